"""The short cuts that read only what an edit changed agree with reading everything."""

import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, code_matrix, codes_at, with_rows
from rnaeditor.model.alphabet import without_gaps
from rnaeditor.model.differences import changed_numbers, kept_ends
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.marks import with_structure
from rnaeditor.model.placement import check_residues
from tests.model.samples import alignments, made_of, spans, structures, texts


@st.composite
def rewritings(draw):
    """An alignment, and one with any letters in the place of some columns, in some rows or in all."""
    before = draw(alignments(most_rows=8))
    span = draw(spans(before.width))
    size = draw(st.just(len(span)) | st.integers(1, 4))
    rows = []
    for row in before.rows:
        old = row.text[span.start : span.stop]
        middles = st.text("AC-", min_size=size, max_size=size)
        if len(without_gaps(old)) <= size:
            middles |= st.just(without_gaps(old).rjust(size, "-"))
        text = row.text[: span.start] + draw(middles) + row.text[span.stop :]
        rows.append(row if text == row.text else replace(row, text=text))
    after = Alignment(tuple(rows))
    kept = size == len(span) and draw(st.booleans())
    return before, with_structure(after, before.structure if kept else draw(structures(after.width)))


@given(rewritings())
def test_the_kept_ends_are_the_same_in_every_row_and_do_not_overlap(edit):
    head, tail = kept_ends(*edit)
    assert head + tail <= min(alignment.width for alignment in edit)
    for old, new in zip(*map(texts, edit), strict=True):
        assert (old[:head], old[::-1][:tail]) == (new[:head], new[::-1][:tail])


def test_a_new_column_leaves_all_the_old_ones_as_kept_ends():
    before = made_of("ACGUA", "AC-UA", "A--UA")
    assert kept_ends(before, insert_gap_column(before, 2)) == (2, 3)


@given(rewritings())
def test_the_invariant_fails_exactly_when_residues_differ(edit):
    if all(old.residues == new.residues for old, new in zip(edit[0].rows, edit[1].rows, strict=True)):
        check_residues(*edit)
    else:
        with pytest.raises(AssertionError, match="residues of"):
            check_residues(*edit)


@given(rewritings())
def test_updated_counts_equal_fresh_ones(edit):
    updated, fresh = ColumnCounts.of(edit[0]).updated(*edit), ColumnCounts.of(edit[1])
    assert updated.pairs == fresh.pairs
    assert np.array_equal(updated.bases, fresh.bases)
    assert np.array_equal(updated.reached, fresh.reached)
    assert np.array_equal(updated.pair_kinds, fresh.pair_kinds)


@given(st.sets(st.integers(0, 899)))
def test_some_columns_read_as_in_the_whole_matrix(chosen):
    random, columns = np.random.default_rng(0), np.array(sorted(chosen), np.intp)
    rows = made_of(*("".join(random.choice(list("ACGUn-."), 900)) for _ in range(3))).rows
    assert np.array_equal(codes_at(rows, columns), code_matrix(rows)[:, columns])


def test_a_remembered_comparison_keeps_no_alignment_alive_and_answers_for_no_other():
    before = made_of("AC", "GU")
    for number in (0, 1, 0):
        after = with_rows(before, {number: replace(before.rows[number], name="new")})
        assert changed_numbers(before, after) == (number,)
        gone = weakref.ref(after)
        del after
        assert gone() is None
