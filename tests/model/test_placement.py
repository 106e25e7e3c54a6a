from dataclasses import replace

import numpy as np
import pytest

from rnaeditor.model import block_placement
from rnaeditor.model.alignment import Alignment, find_track, with_rows
from rnaeditor.model.block_placement import place_block
from rnaeditor.model.differences import column_successors, exchanged_rows, moved_columns
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.edits.rows import move_rows
from rnaeditor.model.edits.sliding import insert_gap
from rnaeditor.model.placement import check_residues, move_columns, place_residues, place_rows
from tests.model.samples import annotated, made_of


def test_confidence_is_blanked_where_residues_moved():
    after = insert_gap(annotated(), [1], 6, 1)
    assert find_track(after.rows[1].tracks, "PP").symbols == "***.9.......5****."
    assert find_track(after.tracks, "PP_cons").symbols == "****.......88.****"


@pytest.mark.parametrize("seed", range(20))
def test_a_block_is_placed_as_its_rows_would_be_one_by_one(seed, monkeypatch):
    monkeypatch.setattr(block_placement, "_CELLS_PER_BATCH", 5 * seed)
    alignment, random = annotated(), np.random.default_rng(seed)
    rows, span = list(range(len(alignment.rows))), range(seed % 5, alignment.width - seed % 3)
    filled = np.array([row.positions >= 0 for row in alignment.rows])
    block = filled[:, span.start : span.stop] = random.permuted(filled[:, span.start : span.stop], axis=1)
    expected = place_rows(alignment, {row: np.flatnonzero(filled[row]) for row in rows})
    assert place_block(alignment, rows, span, block) == expected != alignment


def test_a_block_cannot_lose_residues():
    with pytest.raises(AssertionError, match="would be lost"):
        place_block(made_of("A-C"), [0], range(3), np.array([[True, False, False]]))


@pytest.mark.parametrize("columns", [[0], [1, 0], [1, 1], [2, 3], [-1, 0]])
def test_residues_cannot_be_lost_or_reordered(columns):
    with pytest.raises(AssertionError, match="lost or out of order"):
        place_residues(made_of("A-C").rows[0], np.array(columns))


@pytest.mark.parametrize(("text", "message"), [("C-A", "residues of b changed"), ("A--C", "differ in width")])
def test_the_invariant_notices(text, message):
    before = made_of("ACG", "A-C")
    with pytest.raises(AssertionError, match=message):
        check_residues(before, with_rows(before, {1: replace(before.rows[1], text=text)}))


def test_a_row_that_only_changed_place_is_not_exchanged():
    before = annotated()
    after = move_rows(insert_gap(before, [1], 6, 1), [4], 0)
    assert exchanged_rows(before, after) == ([before.rows[1]], [after.rows[2]])


def test_a_new_column_alone_moves_no_residue():
    before = made_of("AC-GU", "ACCGU", "ACCGU")
    after = insert_gap_column(insert_gap(before, [0], 1, 1), 0)
    successors = column_successors(before, after)
    moved = [moved_columns(old, new, successors).tolist() for old, new in zip(before.rows, after.rows, strict=True)]
    assert moved == [[3], [], []]


def test_two_moved_rows_do_not_outvote_a_still_one_in_a_sparse_column():
    before = made_of("ACG-U-", "ACG-U-", "ACGAU-", "ACG---", "ACG---", "ACG---")
    after = insert_gap_column(insert_gap(before, [0, 1], 0, 1, whole_row=True), 0)
    assert column_successors(before, after)[:5].tolist() == [1, 2, 3, 4, 5]


def test_a_row_without_a_gap_of_its_own_gets_the_alignments_kind():
    alignment = Alignment.from_sequences({"whole": "ACGU", "fragment": "~CGU", "gapped": "A.GU"})
    wider = move_columns(alignment, np.array([0, 1, 2, 4]), 5)
    assert [row.text for row in wider.rows] == ["ACG.U", "~CG.U", "A.G.U"]
    assert place_rows(alignment, {1: np.array([0, 2, 3])}).rows[1].text == "C.GU"
