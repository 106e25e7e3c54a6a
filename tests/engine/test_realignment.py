"""What realigning and adding promise to leave alone, for any selection and every method."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rnaeditor
from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.statistics.metrics import mcc, sps
from rnaeditor.model.alignment import Alignment, Row, Track, find_track
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.marks import locked_columns, without_structure
from rnaeditor.model.placement import place_rows
from rnaeditor.model.structure import moved
from tests.engine.families import family, mutual, unaligned

ROWS = 5


def scrambled(alignment, rows, seed):
    random = np.random.default_rng(seed)
    lengths = {number: len(alignment.rows[number].residues) for number in rows}
    return place_rows(
        alignment, {n: np.sort(random.choice(alignment.width, size, False)) for n, size in lengths.items()}
    )


def in_columns(alignment, columns):
    return [row.positions[list(columns)].tolist() for row in alignment.rows]


def assert_whole(before, after):
    for old, new in zip(before.rows, after.rows, strict=False):
        assert (new.name, new.residues, new.notes) == (old.name, old.residues, old.notes)
        assert new.tracks[0].symbols == new.text.lower().replace("-", ".")
    assert set(before.notes) <= set(after.notes)
    assert find_track(after.tracks, "RF").symbols.count("x") == before.width
    assert len(after.structure) == len(before.structure)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=30)
@given(
    seed=st.integers(0, 3),
    rows=st.sets(st.integers(0, ROWS - 1), min_size=1),
    span=st.none() | st.tuples(st.integers(0, 30), st.integers(7, 18)),
    loops=st.booleans(),
    mode=st.sampled_from(["group", "rigid", "each"]),
    lock=st.booleans(),
)
def test_only_the_selection_moves(method, seed, rows, span, loops, mode, lock):
    before = scrambled(family(seed, ROWS, annotated=True), rows, seed)
    before = lock_columns(before, [range(24, 26)]) if lock else before
    columns = span and range(span[0], sum(span))
    mode = "group" if mode == "rigid" and len(rows) == ROWS else mode
    if loops and columns and set(columns) <= {*np.ravel(before.structure), 24, 25}:
        return

    after = rnaeditor.realign(before, rows, columns, loops=loops, mode=mode, method=method)

    assert_whole(before, after)
    others = sorted(set(range(ROWS)) - rows)
    assert mutual(after, others) == mutual(before, others)
    for number in others:
        old, new = before.rows[number], after.rows[number]
        assert moved(after.structure, new.positions) == moved(before.structure, old.positions)
    if mode == "rigid":
        assert mutual(after, rows) == mutual(before, rows)
    if columns:
        tail = before.width - columns.stop
        for old, new in zip(before.rows, after.rows, strict=True):
            assert new.text[: columns.start] == old.text[: columns.start]
            assert new.text[after.width - tail :] == old.text[columns.stop :]
    if loops:
        assert in_columns(after, np.ravel(after.structure)) == in_columns(before, np.ravel(before.structure))
    assert in_columns(after, np.flatnonzero(locked_columns(after))) == in_columns(before, [24, 25] * lock)


@pytest.mark.parametrize("method", METHODS)
def test_added_rows_leave_the_others_alone_and_find_their_helices(method):
    truth = family(1, 8, annotated=True)
    before = replace(truth, rows=truth.rows[:6])
    after = rnaeditor.add(before, replace(truth, rows=truth.rows[6:], tracks=(), aligned=False), method)
    assert_whole(truth, after)
    assert mutual(after, range(6)) == mutual(before, range(6))
    assert mcc(after, truth) > 0.9


@pytest.mark.parametrize("mode", ["group", "each"])
def test_scrambled_rows_are_put_right(mode):
    truth = family(2, 10)
    broken = scrambled(truth, [1, 4], 0)
    repaired = rnaeditor.realign(broken, ["row1", "row4"], mode=mode)
    assert mcc(repaired, truth) == 1 > mcc(broken, truth)
    assert sps(repaired, truth) > 0.95 > sps(broken, truth)


def test_refining_the_whole_mends_a_row():
    truth = family(2, 10)
    assert mcc(rnaeditor.realign(scrambled(truth, [3], 0)), truth) == 1


def test_one_side_of_a_helix_is_realigned_by_its_partners_outside_the_block():
    sides = [("GGACUC", "GAGUCC"), ("CUGAGC", "GCUCAG"), ("ACGCUG", "CAGCGU"), ("UCCGAG", "CUCGGA")]
    texts = {f"r{n}": f"AA{left}GAAA-{right}-AA" for n, (left, right) in enumerate(sides)}
    truth = Alignment.from_sequences(texts | {"odd": "AACAUGGCGAAA-GCCAUG-AA"})
    truth = replace(truth, tracks=(Track("SS_cons", "." * 22, tuple((2 + k, 18 - k) for k in range(6))),))
    broken = replace(truth, rows=(*truth.rows[:4], replace(truth.rows[4], text="AACAUGGCGAAAGCCAUG--AA")))
    assert mutual(rnaeditor.realign(broken, ["odd"], range(12, 20)), range(5)) == mutual(truth, range(5))


def test_aligning_all_keeps_the_users_structure_and_labels_over_their_residues():
    truth = family(0, annotated=True)
    column = truth.structure[2][0]
    label = Track("R2R_LABEL", "." * column + "j" + "." * (truth.width - column - 1))
    after = rnaeditor.align(replace(truth, tracks=(*truth.tracks, label)))
    assert_whole(truth, after)
    assert mcc(after, truth) == 1
    assert in_columns(after, [find_track(after.tracks, "R2R_LABEL").symbols.index("j")]) == in_columns(truth, [column])


def test_locked_rows_stay_when_all_is_aligned():
    before = lock_rows(scrambled(family(0), [0, 1], 1), [0, 1])
    assert mutual(rnaeditor.align(before), [0, 1]) == mutual(before, [0, 1])


def test_our_own_structure_is_predicted_again_but_the_users_is_not():
    ours = rnaeditor.align(unaligned(family(0)))
    assert len(rnaeditor.align(ours, threshold=0.99).structure) < len(ours.structure)
    theirs = replace(ours, notes=())
    assert len(rnaeditor.align(theirs, threshold=0.99).structure) == len(ours.structure)


def test_a_fragment_lands_in_one_piece():
    truth = family(3, 9, change=0.1)
    segment = truth.rows[8].text[24:48].replace("-", "")
    after = rnaeditor.add(replace(truth, rows=truth.rows[:8]), Alignment.from_sequences({"piece": segment}))
    assert after.rows[8].columns[0] >= 23
    assert len(moved(after.structure, after.rows[8].positions)) == 7


def test_adding_to_one_sequence_with_its_structure():
    truth = family(1, 3)
    first = truth.rows[0]
    known = Track("SS", "." * len(first.residues), moved(truth.structure, first.positions))
    alone = Alignment((Row(first.name, first.residues, tracks=(known,)),), aligned=False)
    after = rnaeditor.add(alone, unaligned(replace(truth, rows=truth.rows[1:])))
    assert mcc(after, truth) > 0.95


def test_adding_without_a_structure_and_under_a_taken_name():
    before = without_structure(family(1, 4))
    with pytest.warns(UserWarning, match="The name 'row2' is taken"):
        after = rnaeditor.add(before, Alignment.from_sequences({"row2": before.rows[2].residues, "empty": ""}))
    assert after.names[4:] == ("row2_2", "empty")
    assert after.rows[4].text == after.rows[2].text
    assert after.structure is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": ["nobody"]}, "No row is named 'nobody'"),
        ({"rows": [6]}, "no row 6"),
        ({"rows": []}, "no residues to align"),
        ({"rows": [0]}, "rows are locked"),
        ({"columns": range(40, 99)}, "one unbroken stretch"),
        ({"loops": True}, "needs a consensus structure"),
        ({"mode": "other"}, "no mode 'other'"),
        ({"method": "other"}, "no method 'other'"),
        ({"alpha": 3}, "belongs to stral"),
        ({"structure_weight": -1}, "from 0 to 3"),
        ({"max_memory": float("nan")}, "max_memory must be"),
    ],
)
def test_bad_requests_name_their_cause(arguments, message):
    with pytest.raises(rnaeditor.RnaEditorError, match=message):
        rnaeditor.realign(lock_rows(without_structure(family(0)), [0]), **arguments)


def test_unaligned_sequences_must_be_aligned_first():
    with pytest.raises(rnaeditor.RnaEditorError, match="not aligned yet"):
        rnaeditor.realign(unaligned(family(0)), [0])


def test_rows_can_be_added_to_an_alignment_that_another_process_pickled():
    # The other process has given out the keys that this one would use next.
    next_key = Row("", "").key + 1
    rows = tuple(Row(f"old{number}", "GGGCGCGAAAGCGCCC", key=next_key + number) for number in range(12))
    after = rnaeditor.add(pickle.loads(pickle.dumps(Alignment(rows))), {"new": "GGACGCGAAAGCGUCC"})
    assert [row.key for row in after.rows[:12]] == [row.key for row in rows]
    assert after.rows[12].key > rows[-1].key
