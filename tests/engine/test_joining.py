"""Two alignments joined, each kept whole."""

from dataclasses import replace

import pytest

import rnaeditor
from rnaeditor.engine.methods import METHODS
from rnaeditor.model.alignment import Note, Track, find_track
from rnaeditor.model.edits.columns import filled_columns, insert_gap_column, keep_columns
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.marks import with_structure
from rnaeditor.model.structure import moved
from tests.engine.families import family, mutual, unaligned
from tests.formats.helpers import read


def halves(seed=3):
    whole = family(seed, 8, annotated=True)
    parts = (replace(whole, rows=rows) for rows in (whole.rows[:3], whole.rows[3:]))
    return whole, *(keep_columns(part, filled_columns(part.rows)) for part in parts)


def pairs_of(alignment, name, pairs):
    return moved(pairs, alignment.rows[alignment.index(name)].positions)


@pytest.mark.parametrize("method", METHODS)
def test_each_alignment_stays_whole_and_they_fit(method):
    whole, first, second = halves()
    both = rnaeditor.add(first, second, method, keep_aligned=True)
    assert (mutual(both, range(3)), mutual(both, range(3, 8))) == (mutual(first, range(3)), mutual(second, range(5)))
    assert rnaeditor.compare(both, whole).sps > 0.9
    assert all(find_track(row.tracks, "echo").symbols == row.text.lower().replace("-", ".") for row in both.rows)
    assert both.rows[5].notes == whole.rows[5].notes


def test_the_annotation_of_both_is_kept():
    _, first, second = halves()
    second = insert_gap_column(second, 24)
    lines = Track("motif", ("." * 24 + "m").ljust(second.width, ".")), Track("RF", "y" * second.width)
    second = replace(second, tracks=(*lines, second.tracks[-1]), notes=(Note("ID", "other"), Note("AU", "Someone")))
    both = rnaeditor.add(with_structure(first, first.structure[:6]), second, keep_aligned=True)
    symbols = {track.tag: track.symbols for track in both.tracks}
    assert (symbols["RF"].count("x"), symbols["RF_2"].count("y")) == (first.width, second.width)
    assert not filled_columns(both.rows)[symbols["motif"].index("m")]
    assert pairs_of(both, "row5", both.structure) == pairs_of(second, "row5", second.structure)
    assert [note.text for note in both.notes[:3]] == ["toy", "Added alignment: ID other", "Added alignment: AU Someone"]


def test_a_structure_that_disagrees_is_kept_beside_the_first():
    _, first, second = halves()
    second = with_structure(second, [(i, j - 1) for i, j in second.structure[:5]])
    both = rnaeditor.add(first, second, keep_aligned=True, structure_weight=0)
    assert pairs_of(both, "row0", both.structure) == pairs_of(first, "row0", first.structure)
    assert pairs_of(both, "row5", find_track(both.tracks, "SS_cons2").pairs) == pairs_of(
        second, "row5", second.structure
    )


def test_anchored_columns_of_the_two_meet():
    first = read("CLUSTAL W\n\na   GGGCGCAAGCCUAUGC\nb   GGGCGC-AGCCUAUGC\n#A1 ...x............\n")
    second = read("CLUSTAL W\n\nc   GGGCGCAAGCCUAUGC\nd   GGGCGCAAGC-UAUGC\n#A1 ........x.......\n")
    both = rnaeditor.add(first, second, keep_aligned=True)
    assert both.rows[0].columns[3] == both.rows[2].columns[8] == find_track(both.tracks, "A1").symbols.index("x")


def test_an_alignment_on_the_other_strand_is_turned_as_a_whole():
    _, first, second = halves()
    mirrored = reverse_complement(second, range(5))
    both = rnaeditor.add(first, mirrored, keep_aligned=True, orient=True, notify=lambda _: None)
    assert mutual(both, range(3, 8)) == mutual(second, range(5))


def test_dropped_gaps_are_told_of_and_unaligned_rows_cannot_be_kept():
    (_, first, second), notices = halves(), []
    rnaeditor.add(first, unaligned(second), notify=notices.append)
    assert notices == []
    rnaeditor.add(first, second, notify=notices.append)
    assert len(notices) == 1 and "gaps of the added alignment were dropped" in notices[0]
    with pytest.raises(rnaeditor.RnaEditorError, match="not aligned"):
        rnaeditor.add(first, unaligned(second), keep_aligned=True)
