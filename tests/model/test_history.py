import gc
import random
import weakref
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.model.alignment import Alignment, Note, Row, Track
from rnaeditor.model.history import Difference, History
from rnaeditor.model.placement import move_columns


@st.composite
def alignments(draw):
    width = draw(st.integers(1, 50))
    texts = st.text("ACgu-.", min_size=width, max_size=width)
    notes = st.lists(st.builds(Note, st.sampled_from(["DE", "#"]), st.text("aé", max_size=2), st.integers(0, 2)))
    pairs = st.sampled_from([None, (), ((0, 9), (1, 8), (3, 40))])
    track = st.builds(Track, st.sampled_from(["SS", "PP"]), st.text("é𝔸.", min_size=width, max_size=width), pairs)
    tracks = st.lists(track, unique_by=lambda each: each.tag, max_size=2).map(tuple)
    keys = draw(st.lists(st.integers(0, 5), min_size=1, unique=True))
    rows = [
        Row(draw(st.sampled_from("ab")) + str(key), draw(texts), tuple(draw(notes)), draw(tracks), key) for key in keys
    ]
    return Alignment(tuple(rows), draw(tracks), tuple(draw(notes)), draw(st.booleans()))


def exactly(alignment):
    """With what equality leaves out."""
    notes = [*alignment.notes, *(note for row in alignment.rows for note in row.notes)]
    return alignment, [row.key for row in alignment.rows], [note.line for note in notes]


def with_gap_column(alignment, column):
    targets = np.arange(alignment.width)
    return move_columns(alignment, targets + (targets >= column), alignment.width + 1)


def random_alignment(rows, width):
    chance = random.Random(1)
    return Alignment.from_sequences({f"r{row}": "".join(chance.choices("ACGU-", k=width)) for row in range(rows)})


@given(alignments(), alignments())
def test_a_difference_turns_any_alignment_into_any_other(base, target):
    assert exactly(Difference(base, target).apply(base)) == exactly(target)


def test_untouched_rows_are_shared():
    base = random_alignment(3, 20)
    target = replace(base, rows=(base.rows[2], replace(base.rows[1], name="new"), base.rows[0]))
    restored = Difference(base, target).apply(base)
    assert restored == target
    assert restored.rows[0] is base.rows[2]


def test_undo_and_redo_pass_through_every_state_when_old_steps_are_compacted():
    states = [random_alignment(450, 30)]
    history = History(states[0])
    revisions = [history.revision]
    for number in range(30):
        states.append(with_gap_column(states[-1], number * 7 % 30))
        history.push(f"edit {number}", states[-1], ("before", number), ("after", number))
        revisions.append(history.revision)
        for step in history.aged():
            step.compact()
    for number in reversed(range(30)):
        assert history.undo_label == f"edit {number}"
        assert history.undo() == ("before", number)
        assert (exactly(history.current), history.revision) == (exactly(states[number]), revisions[number])
        for step in history.aged():
            step.compact()
    assert history.undo_label is None
    for number in range(30):
        assert history.redo() == ("after", number)
        assert (exactly(history.current), history.revision) == (exactly(states[number + 1]), revisions[number + 1])
    assert history.redo_label is None


def test_compacting_lets_go_of_old_alignments():
    history = History(random_alignment(5, 30))
    first = weakref.ref(history.current)
    for _ in range(20):
        history.push("edit", with_gap_column(history.current, 3), None, None)
        for step in history.aged():
            step.compact()
    gc.collect(0)
    assert first() is None


def test_an_edit_after_undo_drops_the_redo_steps_and_gets_a_new_revision():
    history = History(random_alignment(2, 10))
    history.push("first", with_gap_column(history.current, 1), None, None)
    undone = history.revision
    history.undo()
    history.push("second", with_gap_column(history.current, 2), None, None)
    assert history.redo_label is None
    assert history.revision != undone
