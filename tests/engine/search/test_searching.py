"""Searches with the real engines."""

import csv
import gzip
import io
import random
import subprocess
import tracemalloc
from pathlib import Path

import pytest

import rnaeditor
from rnaeditor import RnaEditorError
from rnaeditor.engine.search.hits import status_of
from rnaeditor.engine.search.hmmer import HmmerModel
from rnaeditor.engine.search.query import PIECE_BASES
from rnaeditor.model import marks
from rnaeditor.model.edits.locks import lock_columns, lock_rows, require_locks_kept
from rnaeditor.model.edits.residues import reverse_complemented
from tests.conftest import ROOT
from tests.engine.families import mutual
from tests.engine.search.genomes import GENES, SEEDS, planted, random_bases, residues, seed, small_genome
from tests.formats.helpers import read

TRNA = rnaeditor.read(ROOT / "resources" / "examples" / "trna.fa").rows[0].residues


@pytest.fixture
def genome(tmp_path):
    return tmp_path / "genome.fa"


def added(result, old=4):
    return dict(list(residues(result.alignment).items())[old:])


def test_hits_on_both_strands_are_added_under_their_coordinates(engine, genome):
    genes, start = small_genome(genome), seed()
    result = rnaeditor.search(start, genome, **engine)
    assert (result.engine, result.bases, added(result)) == (engine["engine"], 6000, genes)
    assert result.alignment.rows[:4] == start.rows
    assert (result.alignment.structure, result.alignment.pseudoknots) == (start.structure, start.pseudoknots)
    assert len(start.pseudoknots) == 3
    for hit in (hit for hit in result.hits if hit.accepted):
        notes = result.alignment.rows[result.alignment.index(hit.name)].notes
        assert float(marks.note_text(notes, "score")) == hit.score
        assert float(marks.note_text(notes, "evalue")) == pytest.approx(hit.evalue, rel=0.05)
        assert (hit.pairs_formed, hit.truncated, hit.identity) == (1, "", pytest.approx(29 / 31))


def test_no_place_is_added_twice(engine, genome, tmp_path):
    genes = small_genome(genome)
    (copy := tmp_path / "copy.fa.gz").write_bytes(gzip.compress(genome.read_bytes()))
    first = rnaeditor.search(seed(), [genome, genome, copy], **engine)
    assert (first.bases, added(first)) == (12_000, genes)
    again = rnaeditor.search(first.alignment, genome, **engine)
    assert again.alignment == first.alignment
    assert {hit.known_as for hit in again.hits if hit.evalue < 0.01} == set(genes)


def test_a_row_under_another_accession_is_known_but_another_strain_is_new(genome):
    first, second = (planted(900, [(100, GENES[0], "+")], name)[0] for name in ("one", "two"))
    genome.write_text(first + second)
    for name, new in (("CP1.1/101-131", "two/101-131"), ("two/101-131", "one/101-131")):
        result = rnaeditor.search(seed(SEEDS | {name: GENES[0]}), genome, engine="hmmer")
        assert list(added(result, 5)) == [new]


def test_a_database_that_holds_the_rows_themselves_does_not_add_them_again(genome):
    rows = small_genome(genome)
    genome.write_text("".join(f">{name}\n{gene}\n" for name, gene in rows.items()))
    result = rnaeditor.search(seed(rows), genome, engine="hmmer")
    assert (result.alignment, {hit.known_as for hit in result.hits}) == (seed(rows), set(rows))


def test_a_shuffled_genome_adds_nothing(engine, genome):
    small_genome(genome)
    letters = list("".join(genome.read_text().splitlines()[1:]))
    random.Random(1).shuffle(letters)
    genome.write_text(f">chr\n{''.join(letters)}\n")
    result = rnaeditor.search(seed(), genome, rounds=3, **engine)
    assert (result.alignment, result.rounds) == (seed(), 1)


def test_genes_where_the_genome_is_cut_into_pieces_are_found_once_and_whole(engine, genome):
    starts = range(PIECE_BASES - 1415, PIECE_BASES + 200, 50)
    text, genes = planted(PIECE_BASES + 2000, [(start, GENES[0], "+-"[n % 2]) for n, start in enumerate(starts)])
    genome.write_text(text)
    result = rnaeditor.search(seed(), genome, **engine)
    assert (result.bases, added(result)) == (PIECE_BASES + 2000, genes)


def test_evalues_are_those_of_the_engine_for_the_whole_database(engine, genome, tmp_path, monkeypatch):
    small_genome(genome)
    (other := tmp_path / "other.fa").write_text(f">other\n{random_bases(54_000, 5)}\n")
    alone = rnaeditor.search(seed(), genome, **engine).hits[0]
    monkeypatch.setattr(HmmerModel, "batch_bases", 1000)
    monkeypatch.setattr("rnaeditor.engine.search.infernal.InfernalModel.batch_bases", 1000)
    among_more = rnaeditor.search(seed(), [genome, other], **engine).hits[0]
    assert among_more.evalue == pytest.approx(10 * alone.evalue, rel=0.1)


def test_the_evalues_are_those_that_cmsearch_gives_by_itself(infernal, genome, tmp_path, shared_models):
    small_genome(genome)
    ours = {hit.name: hit.evalue for hit in rnaeditor.search(seed(), genome, **infernal).hits if hit.accepted}
    kept = max((shared_models / "models").iterdir(), key=lambda path: path.stat().st_mtime_ns)
    (tmp_path / "kept.cm").write_bytes(gzip.decompress(kept.read_bytes()))
    subprocess.run(["cmsearch", "--tblout", "hits", "-o", "out", "kept.cm", genome], cwd=tmp_path, check=True)
    lines = [line.split() for line in (tmp_path / "hits").read_text().splitlines() if line[0] != "#"]
    assert ours == {f"chr/{line[7]}-{line[8]}": float(line[15]) for line in lines[:4]}
    # It also reports each hairpin on the opposite strand, which is the same place.
    assert sum(line[16] == "!" for line in lines) == 8


def test_one_sequence_is_a_start_and_is_not_added_to_itself(engine, genome):
    variant = TRNA[:30] + "AAA" + TRNA[33:]
    text, genes = planted(3000, [(200, TRNA, "-"), (900, TRNA, "+"), (2000, variant, "-")])
    genome.write_text(text)
    result = rnaeditor.search({"my gene": TRNA}, genome, **engine)
    [known] = (hit.name for hit in result.hits if hit.known_as == "my gene")
    assert added(result, 1) == {name: gene for name, gene in genes.items() if name != known}
    assert sorted(status_of(hit) for hit in result.hits[:3]) == ["identical", "in the alignment", "nearly the same"]


def test_a_lone_sequence_brings_its_own_structure(genome):
    genes = small_genome(genome)
    result = rnaeditor.search(read(f">a\n{SEEDS['a']}\n(((((((.........)))))))........\n"), genome, engine="hmmer")
    assert (added(result, 1), len(result.alignment.structure)) == (genes, 7)


def test_a_gene_cut_by_the_end_of_its_contig_is_truncated(engine, genome):
    flank = random_bases(300)
    genome.write_text(
        f">left\n{TRNA[20:]}{flank}\n>right\n{reverse_complemented(flank + TRNA[:-20].replace('U', 'T'))}\n"
    )
    hits = rnaeditor.search({"gene": TRNA}, genome, **engine).hits[:2]
    assert {(hit.sequence, hit.strand, hit.truncated) for hit in hits} == {("left", "+", "5'"), ("right", "-", "3'")}


def test_later_rounds_reach_further(genome):
    chance, steps = random.Random(3), [random_bases(90, 7).replace("T", "U")]
    for _ in range(8):
        steps.append("".join(chance.choice("ACGU") if chance.random() < 0.2 else base for base in steps[-1]))
    genome.write_text(planted(9000, [(1000 * n + 100, gene, "+") for n, gene in enumerate(steps[1:])])[0])
    one, four = (rnaeditor.search({"s": steps[0]}, genome, engine="hmmer", rounds=count) for count in (1, 4))
    assert one.alignment.names == four.alignment.names[: len(one.alignment.rows)]
    places = [hit.start // 1000 for hit in four.hits if hit.accepted]
    assert len(one.alignment.rows) - 1 < len(places) == len(set(places))
    assert max(hit.round for hit in four.hits if hit.accepted) > 1


def test_any_choice_of_hits_leaves_the_old_rows_and_no_idle_columns(genome):
    longer = GENES[0][:25] + "CC" + GENES[0][25:]
    genome.write_text(planted(3000, [(100, GENES[1], "+"), (1000, longer, "-")])[0])
    start = lock_columns(lock_rows(seed(), [0]), [range(2, 5)])
    result = rnaeditor.search(start, genome, engine="hmmer", evalue=0.1)
    require_locks_kept(start, result.alignment)
    assert (len(result.alignment.rows), mutual(result.alignment, range(4))) == (6, mutual(start, range(4)))
    assert result.alignment.width > start.width == result.with_hits(result.hits[:1]).width
    assert result.with_hits([]) == start
    with pytest.raises(RnaEditorError, match="some of this search's hits"):
        result.with_hits(["chr/101-131"])


def test_awkward_names_never_reach_the_tools_and_stay_text_in_the_table(engine, genome):
    text, genes = planted(2000, [(700, GENES[0], "-")], name="=cmd|#1")
    genome.write_text(text)
    result = rnaeditor.search({f"#=GC {name}": text for name, text in SEEDS.items()}, genome, **engine)
    assert added(result) == genes
    best = next(csv.DictReader(io.StringIO(result.table()), delimiter="\t"))
    assert (best["sequence"], best["start"], best["end"], best["added"]) == ("'=cmd|#1", "731", "701", "yes")


def test_contigs_of_one_name_in_two_assemblies_are_two_places(genome, tmp_path):
    genome.write_text(planted(900, [(100, GENES[0], "+")])[0])
    (other := tmp_path / "other.fa").write_text(planted(900, [(100, GENES[1], "+")], seed=1)[0])
    result = rnaeditor.search(seed(), [genome, other], engine="hmmer", rounds=2)
    assert sorted(added(result).values()) == sorted(GENES[:2])


def test_memory_does_not_grow_with_the_database(genome, monkeypatch):
    monkeypatch.setattr(HmmerModel, "batch_bases", PIECE_BASES)
    peaks = []
    for size in (700_000, 700_000, 4_000_000):
        genome.write_text(">chr\n" + "ACGT" * (size // 4))
        tracemalloc.start()
        rnaeditor.search(seed(), genome, engine="hmmer")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1] < 4_000_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"engine": "blast"}, "no engine 'blast'"),
        ({"evalue": 0}, "above 0"),
        ({"evalue": float("nan")}, "above 0"),
        ({"rounds": 0}, "whole number from 1"),
        ({"calibration": 0}, "megabases"),
        ({"databases": []}, "at least one"),
        ({"databases": 5}, "path of a FASTA file"),
        ({"databases": "absent.fa"}, "absent.fa: There is no such file"),
        ({"alignment": {"a": "GGGAAACCC", "b": "GGAACC"}}, "not aligned"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(genome, arguments, cause):
    small_genome(genome)
    with pytest.raises(RnaEditorError, match=cause):
        rnaeditor.search(**{"alignment": seed(), "databases": genome} | arguments)


def test_stored_hits_keep_their_scores():
    path = Path(__file__).with_name("hits1.sto")
    notes = rnaeditor.read(path).rows[1].notes
    assert [marks.note_text(notes, tag) for tag in (marks.SCORE_TAG, marks.EVALUE_TAG)] == ["31.5", "2.4e-09"]


def test_three_rounds_of_hmmer_find_most_trnas_of_a_real_genome(shared):
    lines = (shared / "data" / "mrum-tRNA-hits.tsv").read_text().splitlines()[1:]
    files = shared / "formats" / "infernal_tRNA5.sto", shared / "data" / "mrum-genome.fa.gz"
    hits = [hit for hit in rnaeditor.search(*files, engine="hmmer", rounds=3).hits if hit.accepted]
    counts = [
        sum(abs(hit.start - int(start)) < 40 and abs(hit.end - int(end)) < 40 for hit in hits)
        for start, end in map(str.split, lines)
    ]
    assert max(counts) == 1
    assert sum(counts) >= 48
