"""Which columns collapse, and what edits do to them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Track, code_matrix
from rnaeditor.model.collapse_state import MOST_OPENED, CollapseState, changed_cells
from rnaeditor.model.collapsing import Collapsed, CollapseRule, collapse, counts_in_runs, is_gappy
from rnaeditor.model.edits import columns, labels, sliding
from rnaeditor.model.marks import with_structure
from tests.model.samples import alignments, made_of, row_sets, spans

EMPTY, REFERENCE = CollapseRule("empty"), CollapseRule("reference")


def with_reference(alignment, symbols):
    return replace(alignment, tracks=(*alignment.tracks, Track("RF", symbols)))


def drawn(collapsed):
    return "".join("|" if hidden else "x" for hidden in collapsed.hidden)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [(None, "x|||xx|x"), (EMPTY, "xxx|xxxx"), (CollapseRule("gaps", 0.6), "x|||xxxx")],
)
def test_the_rules_spare_paired_columns(rule, expected):
    alignment = with_reference(made_of("AC--G-UA", "A-C-G-UA", "A---G-UA", structure="(....).."), "x...x..x")
    assert drawn(collapse(alignment, rule)) == expected


@pytest.mark.parametrize(("rows", "expected"), [([0], "x|x|x"), ([0, 1], "x|||x")])
def test_hidden_rows_do_not_count(rows, expected):
    alignment = labels.hide_rows(made_of("AC--G", "A-C-G", "A---G"), rows)
    assert drawn(collapse(alignment, EMPTY)) == expected


def test_fragments_do_not_make_columns_gappy():
    alignment, rule = made_of("ACGU-A", "ACGUCA", "ACG---", "AC----", "---U-A"), CollapseRule("gaps", 0.6)
    for occupancy in (None, ColumnCounts.of(alignment).occupancy):
        assert drawn(CollapseState.of(alignment, rule, occupancy).collapsed) == "xxxx|x"
    assert not collapse(made_of("ACGU", "ACGU", "AC--", "AC--", "AC--"), rule)


def test_something_always_stays_in_view():
    assert not collapse(with_reference(made_of("ACG"), "..."), REFERENCE)
    assert not collapse(replace(made_of("AC--", "A---"), aligned=False), EMPTY)


def test_a_file_is_gappy_if_collapsing_saves_much():
    assert is_gappy(made_of("A" * 100 + "-" * 50))
    assert not is_gappy(made_of("A" * 200 + "-" * 50)) and not is_gappy(made_of("A" * 10 + "-" * 20))


def test_slots_and_steps():
    collapsed = Collapsed(np.array([1, 0, 1, 1, 1, 0, 0, 1], bool))
    assert [collapsed.slot_of(column) for column in range(8)] == [0, 1, 2, 2, 2, 3, 4, 5]
    assert (collapsed.run_at(3), collapsed.run_at(5)) == (range(2, 5), None)
    assert [collapsed.stepped(3, steps) for steps in (-5, -1, 0, 1, 2, 9)] == [1, 1, 5, 5, 6, 6]
    assert collapsed.runs_in(range(3, 8)) == [range(3, 5), range(7, 8)]
    assert counts_in_runs(np.array([[1, 1, 0, 1, 1, 1, 0, 0]], bool), collapsed.runs).tolist() == [[1, 2, 0]]


def test_an_edit_opens_the_columns_that_it_changes_or_adds():
    state = CollapseState.of(with_reference(made_of("AC---G", "AC---G"), "xx...x"), REFERENCE)
    state = state.after_edit(sliding.Slide(state.alignment, [0], [range(1, 2)], push=False).by(2))
    assert drawn(state.collapsed) == "xx|x|x"
    state = state.after_edit(columns.insert_gap_column(state.alignment, 1))
    assert drawn(state.collapsed) == "xxx|x|x"
    assert drawn(state.with_opened(range(7), False).collapsed) == "x|x|||x"


def test_an_insert_column_stays_in_view_when_it_loses_its_pair():
    state = CollapseState.of(with_reference(made_of("GGAA-ACC", structure="((....))"), "x.xx.xxx"), REFERENCE)
    state = state.after_edit(with_structure(state.alignment, [(0, 7)]))
    assert drawn(state.collapsed) == "xxxx|xxx"


def test_a_large_change_is_flagged_instead():
    count = MOST_OPENED + 1
    before = with_reference(made_of("A" * count + "-" * count), "x" * count + "." * count)
    after = sliding.Slide(before, [0], [range(count)], push=False).by(count)
    state = CollapseState.of(before, REFERENCE)
    assert state.after_edit(after).collapsed is state.collapsed
    assert changed_cells(before.rows[0], after.rows[0], None).all()


@given(st.data(), alignments(), st.integers(-6, 6), st.booleans())
def test_a_slide_passes_over_skipped_columns_as_if_they_were_deleted(data, alignment, distance, push):
    rows, span = data.draw(row_sets(alignment)), data.draw(spans(alignment.width))
    hidden = np.array(data.draw(st.lists(st.booleans(), min_size=alignment.width, max_size=alignment.width)))
    skipped = sliding.skipped_columns(alignment, rows, Collapsed(hidden))
    assume(any(alignment.rows[row].text[span.start : span.stop].strip("-.") for row in rows))
    after = sliding.Slide(alignment, rows, [span], push=push, skipped=skipped).by(distance)
    narrow, narrow_span = (
        columns.keep_columns(alignment, ~skipped.hidden),
        skipped.shown.searchsorted([span.start, span.stop]),
    )
    expected = sliding.Slide(narrow, rows, [range(*narrow_span)], push=push).by(distance)
    assert np.array_equal(code_matrix(after.rows)[:, skipped.shown], code_matrix(expected.rows))
