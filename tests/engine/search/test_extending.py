"""Extending rows from their genomes."""

import numpy as np
import pytest

import rnaeditor
from rnaeditor import RnaEditorError
from rnaeditor.model import marks
from rnaeditor.model.edits.locks import lock_columns, lock_rows, require_locks_kept
from rnaeditor.model.edits.residues import reverse_complemented
from rnaeditor.model.edits.trimming import trim_rows
from tests.engine.search.genomes import GENES, planted, residues, seed, small_genome


@pytest.fixture
def genome(tmp_path):
    return tmp_path / "genome.fa"


def as_named(genome, name):
    text = "".join(genome.read_text().splitlines()[1:])
    first, last = map(int, name.split("/")[1].split("-"))
    return (text[first - 1 : last] if first < last else reverse_complemented(text[last - 1 : first])).replace("T", "U")


def test_rows_gain_their_own_flanks_on_either_strand_and_the_core_stays(genome):
    start = seed(small_genome(genome))
    longer = rnaeditor.extend(start, genome, 7, 12)
    assert longer.names == ("chr/494-543", "chr/1738-1689", "chr/2894-2943", "chr/4138-4089")
    assert all(row.residues == as_named(genome, row.name) for row in longer.rows)
    shift = longer.structure[0][0]
    assert [row.text[shift : shift + start.width] for row in longer.rows] == GENES
    assert longer.pseudoknots == tuple((i + shift, j + shift) for i, j in start.pseudoknots)
    assert [track.tag for track in longer.tracks] == ["SS_cons"]


def test_a_missing_helix_comes_into_register(genome):
    stems, spacers = ("GCGGCUGC", "GCGGCAGC", "GCGCCUGC", "GCGGCUGC"), ("A", "AAA", "AA", "")
    wholes = [
        stem + spacer + gene + "A" + reverse_complemented(stem + "U")[1:]
        for stem, spacer, gene in zip(stems, spacers, GENES, strict=True)
    ]
    genome.write_text(planted(2000, [(400 * n + 100, whole, "+") for n, whole in enumerate(wholes)])[0])
    firsts = [400 * n + 109 + len(spacer) for n, spacer in enumerate(spacers)]
    start = seed({f"chr/{first}-{first + 30}": gene for first, gene in zip(firsts, GENES, strict=True)})
    longer = rnaeditor.extend(start, genome, 12, 12)
    [left] = {row.columns[4 - len(spacer) + 3] for row, spacer in zip(longer.rows, spacers, strict=True)}
    assert dict(rnaeditor.consensus(longer).pairs)[left] == longer.rows[0].columns[12 + 31 + 1 + 4]


def test_a_fragment_gets_its_missing_part_back_in_the_right_columns(genome):
    whole = seed(small_genome(genome))
    longer = rnaeditor.extend(trim_rows(whole, {1: range(9, 31)}), genome, 9, rows=1)
    assert longer.rows == whole.rows


def test_rows_that_do_not_match_are_listed_and_left(genome):
    small_genome(genome)
    rows = {
        "chr/501-531": GENES[0],
        "plain": GENES[0],
        "chr/1701-1731": GENES[1],
        "chr/2901-2931": "A" + GENES[2][1:],
        "chr/501-530": GENES[0],
        "chr2/501-531": GENES[0],
        "chr/6001-6031": GENES[0],
        "chr/4131-4101": GENES[3],
    }
    told = []
    longer = rnaeditor.extend(lock_rows(seed(rows), [7]), genome, 3, notify=told.append)
    assert list(residues(longer).items())[1:] == list(rows.items())[1:]
    assert longer.names[0] == "chr/498-531"
    assert [sentence.partition(" is not extended: ")[2] for sentence in told] == [
        "its name does not end in /start-end.",
        "it is the other strand of its /start-end.",
        "it differs from the genome at 1 of its 31 bases.",
        "its /start-end spans 30 bases, but it has 31.",
        "chr2 is not in the database.",
        "chr has only 6,000 bases.",
        "it is locked.",
    ]
    with pytest.raises(RnaEditorError, match=r"No row can be extended\.\nplain is not extended"):
        rnaeditor.extend(seed(rows), genome, 3, rows="plain")


def test_a_flank_stops_at_the_end_of_its_contig(genome):
    text, genes = planted(40, [(4, GENES[0], "-")])
    genome.write_text(text)
    assert rnaeditor.extend(genes, genome, 50, 2).names == ("chr/40-3",)


def test_a_row_across_two_pieces_of_the_genome_is_found(genome, monkeypatch):
    monkeypatch.setattr("rnaeditor.api.extending._PIECE_BASES", 11)
    longer = rnaeditor.extend(seed(small_genome(genome)), genome, 4, 4)
    assert all(len(row.residues) == 39 and row.residues == as_named(genome, row.name) for row in longer.rows)


def test_locks_and_probing_data_stay_with_their_residues(genome):
    start = lock_columns(seed(small_genome(genome)), [range(3)])
    start = rnaeditor.attach(start, np.linspace(0, 1, 31), row=0)
    longer = rnaeditor.extend(start, genome, 5, 5)
    require_locks_kept(start, longer)
    assert np.array_equal(np.flatnonzero(marks.locked_columns(longer)), longer.rows[0].columns[5:8])
    assert np.array_equal(rnaeditor.reactivities(longer, 0)[5:-5], rnaeditor.reactivities(start, 0))


@pytest.mark.parametrize("ends", [(0, 0), (-1, 5), (2.5, 0), (10**9, 0)])
def test_the_lengths_are_checked(genome, ends):
    with pytest.raises(RnaEditorError, match="bases to add"):
        rnaeditor.extend(seed(small_genome(genome)), genome, *ends)
