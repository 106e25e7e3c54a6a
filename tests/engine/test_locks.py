"""A pair with an end in a locked column stays, and no new pair enters one, whatever the job."""

from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.methods import METHODS
from rnaeditor.model.alignment import Alignment, Row, Track
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.marks import locked_columns, structure_is_predicted, with_structure, without_structure
from rnaeditor.model.placement import place_rows
from rnaeditor.model.structure import crosses
from tests.engine.families import family, unaligned

# Nothing would predict these: one has both ends locked, one a single end, and one is free.
ODD_PAIRS = ((0, 24), (1, 23), (48, 50))
LOCKS = [range(2), range(24, 25), range(28, 30)]


def in_locked_columns(alignment, rows=6):
    """Each locked column's residues, and those of the column that it pairs with."""
    partner = {a: b for pair in alignment.structure or () for a, b in (pair, pair[::-1])}
    locked = np.flatnonzero(locked_columns(alignment)).tolist()
    residues = [[int(row.positions[column]) for row in alignment.rows[:rows]] for column in locked]
    return residues, [partner.get(column) in locked if column in partner else None for column in locked]


def locked_family(predicted, rows=6):
    return lock_columns(with_structure(family(0, rows, change=0.1), ODD_PAIRS, predicted=predicted), LOCKS)


@pytest.mark.parametrize("predicted", [False, True])
def test_folding_replaces_only_the_free_pairs(predicted):
    before = locked_family(predicted)
    after = rnaeditor.fold(before)
    free = rnaeditor.consensus(before).pairs
    assert {28, 29} <= set(np.ravel(free))
    assert set(after.structure) == {*ODD_PAIRS[:2], *(pair for pair in free if {0, 1, 23, 24, 28, 29}.isdisjoint(pair))}
    assert structure_is_predicted(after) == predicted


def test_new_pairs_do_not_cross_a_locked_one():
    before = lock_columns(with_structure(family(0), [(12, 36)]), [range(12, 13)])
    assert any(crosses(pair, (12, 36)) for pair in rnaeditor.consensus(before).pairs)
    after = rnaeditor.fold(before)
    assert (12, 36) in after.structure
    assert not any(crosses(pair, (12, 36)) for pair in after.structure)


def test_with_every_column_locked_nothing_changes():
    before = locked_family(False)
    before = lock_columns(before, [range(before.width)])
    assert rnaeditor.fold(before) == before


@pytest.mark.parametrize(("method", "rows"), [*((name, 6) for name in METHODS), ("posterior", 42)])
def test_aligning_all_keeps_the_locked_pairs_of_a_prediction(method, rows):
    before = locked_family(True, rows)
    after = rnaeditor.align(before, method)
    assert in_locked_columns(after) == in_locked_columns(before)
    assert len(after.structure) > 6
    assert structure_is_predicted(after)
    assert {track.tag for track in after.tracks} == {track.tag for track in before.tracks}


def test_a_first_prediction_stays_out_of_locked_columns():
    before = lock_columns(without_structure(family(0)), [range(3, 6)])
    after = rnaeditor.align(before)
    assert after.structure
    assert in_locked_columns(after) == in_locked_columns(before)


@pytest.mark.parametrize(
    "job",
    [
        rnaeditor.realign,
        lambda alignment: rnaeditor.realign(alignment, loops=True),
        lambda alignment: rnaeditor.realign(alignment, columns=(0, 35)),
        lambda alignment: rnaeditor.add(alignment, unaligned(family(1, 2)), notify=lambda _: None),
    ],
)
def test_realigning_and_adding_leave_locked_columns_alone(job):
    before = locked_family(True)
    assert in_locked_columns(job(before)) == in_locked_columns(before)


def test_a_lone_rows_structure_does_not_enter_locked_columns():
    row = Row("a", "GGGGAAAACCCC", tracks=(Track("SS", "." * 12, tuple((k, 11 - k) for k in range(4))),))
    after = rnaeditor.add(lock_columns(Alignment((row,)), [range(1)]), {"b": "GGGGAAAACCCC"})
    assert after.structure == ((1, 10), (2, 9), (3, 8))


def test_suggestions_are_neither_made_nor_applied_in_locked_columns():
    truth = family(2, 10, change=0.1)
    columns = truth.rows[0].columns
    wide = replace(truth, rows=tuple(replace(row, text=row.text + "--") for row in truth.rows))
    wide = replace(wide, tracks=tuple(replace(track, symbols=track.symbols + "..") for track in wide.tracks))
    broken = place_rows(wide, {0: columns + 2 * (columns > 36)})
    fix = rnaeditor.check(broken).suggestions[0]
    locked = lock_columns(broken, [range(fix.start, fix.start + 1)])
    assert not any(other.start <= fix.start < other.stop for other in rnaeditor.check(locked).suggestions)
    with pytest.raises(rnaeditor.RnaEditorError, match="is locked"):
        fix.apply(locked)
