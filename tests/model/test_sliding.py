from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.sliding import Slide, delete_gap, insert_gap, pack, run_at
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns
from tests.model.samples import alignments, made_of, row_sets, spans, texts


def _stepped(columns, block, direction, walls, push):
    """One row's columns after one step, or None: the slow and obvious way."""
    moving = set(block)
    for residue in sorted(range(len(columns)), reverse=direction < 0):
        if residue in moving:
            target = columns[residue] + direction
            if target in walls or (target in columns and not push and columns.index(target) not in block):
                return None
            if target in columns:
                moving.add(columns.index(target))
    return [column + direction * (residue in moving) for residue, column in enumerate(columns)]


@given(st.data(), alignments(), st.integers(-9, 9), st.booleans(), st.sampled_from([1, 2, 20]))
def test_a_slide_is_so_many_single_steps_however_few_columns_it_first_reads(data, alignment, distance, push, margin):
    rows, span = data.draw(row_sets(alignment)), data.draw(spans(alignment.width))
    locked = data.draw(st.sets(st.integers(0, alignment.width - 1), max_size=1))
    alignment = lock_columns(alignment, [range(column, column + 1) for column in locked])
    places = [row.columns.tolist() for row in alignment.rows]
    blocks = [[k for k, column in enumerate(row) if column in span and n in rows] for n, row in enumerate(places)]
    if not any(blocks) or any(row[k] in locked for row, block in zip(places, blocks, strict=True) for k in block):
        with pytest.raises(RnaEditorError):
            Slide(alignment, rows, [span], push=push)
        return
    direction, steps, walls = (1 if distance > 0 else -1), 0, {-1, alignment.width, *locked}
    while steps != distance:
        following = [_stepped(row, block, direction, walls, push) for row, block in zip(places, blocks, strict=True)]
        if None in following:
            break
        places, steps = following, steps + direction
    with patch("rnaeditor.model.edits.sliding._FIRST_MARGIN", margin):
        slide = Slide(alignment, rows, [span], push=push)
    assert slide.reach(distance) == steps
    whole = slide.by(distance)
    assert [row.columns.tolist() for row in whole.rows] == places
    assert slide.by(distance, np.array([0])).rows == (whole.rows[0], *alignment.rows[1:])


@pytest.mark.parametrize(
    ("column", "direction", "whole_row", "expected"),
    [
        (2, 1, False, "-A-CGU-A-"),
        (2, 1, True, "-A-CG-U-A"),
        (4, 1, False, "-ACG--UA-"),
        (2, -1, False, "AC-G-U-A-"),
        (5, -1, False, "-ACGU--A-"),
        (5, -1, True, "ACG-U--A-"),
    ],
)
def test_a_new_gap_leaves_the_rest_of_the_row_unless_asked(column, direction, whole_row, expected):
    after = insert_gap(made_of("-ACG-U-A-", "ACGUACGUA"), [0], column, direction, whole_row=whole_row)
    assert texts(after) == [expected, "ACGUACGUA"]


def test_a_full_row_opens_a_column_at_its_end_or_at_a_lock():
    full = made_of("GACC", "GUUC", structure="(..)")
    assert texts(insert_gap(full, [0], 2, 1)) == ["GA-CC", "GUUC-"]
    leftward = insert_gap(full, [0], 1, -1)
    assert (texts(leftward), leftward.structure) == (["GA-CC", "-GUUC"], ((1, 4),))
    walled = insert_gap(lock_columns(full, [range(3, 4)]), [0], 1, 1)
    assert texts(walled) == ["G-ACC", "GUU-C"]
    assert locked_columns(walled).tolist() == [False] * 4 + [True]


def test_deleting_a_gap_pulls_one_run_or_the_whole_row():
    alignment = made_of("A--CG-U")
    assert texts(delete_gap(alignment, [0], 1)) == ["A-CG--U"]
    assert texts(delete_gap(alignment, [0], 1, whole_row=True)) == ["A-CG-U-"]
    with pytest.raises(RnaEditorError, match="Column 4 holds a residue"):
        delete_gap(alignment, [0], 3)


@pytest.mark.parametrize(("side", "expected"), [("left", "UACG---U"), ("right", "U---ACGU"), ("outward", "UAC---GU")])
def test_packing(side, expected):
    assert texts(pack(made_of("U-A-CG-U"), [0], [range(1, 7)], side)) == [expected]


def test_packing_stays_on_each_side_of_a_lock():
    locked = lock_columns(made_of("-A-C-G"), [range(3, 4)])
    assert texts(pack(locked, [0], [range(6)], "left")) == ["A--CG-"]


def test_a_run_ends_at_a_gap_that_all_the_rows_share():
    alignment = made_of("AC-G-U", "A-CG-U")
    assert (run_at(alignment, [0], 1), run_at(alignment, [0, 1], 1)) == (range(2), range(4))


def test_a_refusal_names_the_row_in_the_way():
    alignment = made_of("AC--", "ACG-")
    assert "Row b has no gap on the right" in str(Slide(alignment, [0, 1], [range(2)], push=False).obstacle(1))
    with pytest.raises(RnaEditorError, match="Row b is locked"):
        insert_gap(lock_rows(alignment, [1]), [1], 0, 1)


def test_the_mark_of_a_fragment_stays_at_its_ends():
    after = insert_gap(made_of("~~ACG~~"), [0], 3, 1)
    assert texts(after) == ["~~A-CG~"]
    assert texts(delete_gap(after, [0], 1)) == ["~A--CG~"]
