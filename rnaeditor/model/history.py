"""Undo and redo. Recent steps hold whole alignments, which share their rows; older ones shrink to differences."""

import pickle
import zlib
from dataclasses import dataclass, field
from itertools import count, islice, takewhile
from typing import Any, Generic, TypeVar

import numpy as np

from rnaeditor.model.alignment import Alignment, Note, Row, Track, find_track
from rnaeditor.model.differences import changed_numbers, common_start, same_order, unshared_bytes

Place = TypeVar("Place")
# The lengths of the start and of the end that stay, and what goes between them.
_Splice = tuple[int, int, str]

_WHOLE_STEPS = 12
_SHORT_SPLICE = 32
_ROWS_PER_PICKLE = 200
_revisions = count()


class Difference:
    """What turns one alignment into another, compressed. Row keys and the lines of notes are kept too."""

    def __init__(self, base: Alignment, target: Alignment) -> None:
        order = None if same_order(base, target) else _order_of(base, target)
        arranged = base if order is None else Alignment(tuple(_in_order(base, order)))
        splicer = _Splicer()
        changes = []
        for number in changed_numbers(arranged, target):
            old, row = arranged.rows[number], target.rows[number]
            name = None if row.name == old.name else row.name
            text, tracks = splicer.splice(old.text, row.text), splicer.tracks(old.tracks, row.tracks)
            changes.append((number, row.key, name, text, _new_notes(old.notes, row.notes), tracks))
        tracks, notes = splicer.tracks(base.tracks, target.tracks), _new_notes(base.notes, target.notes)
        self._frame = _packed((order, tracks, notes, target.aligned))
        # In parts, because pickle holds the GIL.
        self._rows = [_packed(changes[at : at + _ROWS_PER_PICKLE]) for at in range(0, len(changes), _ROWS_PER_PICKLE)]

    def apply(self, base: Alignment) -> Alignment:
        """The target, from the alignment that this difference was taken against."""
        order, tracks, notes, aligned = _unpacked(self._frame)
        rows = _in_order(base, order)
        for part in self._rows:
            for number, key, name, text, row_notes, row_tracks in _unpacked(part):
                old = rows[number]
                rows[number] = Row(
                    old.name if name is None else name,
                    _spliced(old.text, text),
                    old.notes if row_notes is None else row_notes,
                    _restored_tracks(old.tracks, row_tracks),
                    key,
                )
        notes = base.notes if notes is None else notes
        return Alignment(tuple(rows), _restored_tracks(base.tracks, tracks), notes, aligned)


@dataclass
class Step(Generic[Place]):
    """What leads to a neighbouring state, and where the user was before and after the edit."""

    label: str
    revision: int
    places: tuple[Place, Place]
    _change: tuple[Alignment, Alignment] | Difference = field(repr=False)
    # About what it holds until it is compacted.
    whole_bytes: int

    def compact(self) -> None:
        """Replace the two whole alignments by their difference. It is safe on any thread, at any time."""
        change = self._change
        if not isinstance(change, Difference):
            self._change = Difference(*change)

    def _target(self, base: Alignment) -> Alignment:
        change = self._change
        return change.apply(base) if isinstance(change, Difference) else change[1]


class History(Generic[Place]):
    """The current alignment with its undo and redo stacks. `Place` is the caller's record of cursor and selection."""

    def __init__(self, alignment: Alignment) -> None:
        self.current = alignment
        # Names the current state: undoing back to a state brings its number back.
        self.revision = next(_revisions)
        self._past: list[Step[Place]] = []
        self._future: list[Step[Place]] = []

    @property
    def undo_label(self) -> str | None:
        return self._past[-1].label if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1].label if self._future else None

    def push(self, label: str, alignment: Alignment, before: Place, after: Place) -> None:
        """Make the alignment current, as one undo step, and forget what could be redone."""
        size = unshared_bytes(self.current, alignment)
        self._past.append(Step(label, self.revision, (before, after), (alignment, self.current), size))
        self._future.clear()
        self.current, self.revision = alignment, next(_revisions)

    def undo(self) -> Place:
        """Go back a step, and return where the user was before that edit."""
        return self._take_step(self._past, self._future).places[0]

    def redo(self) -> Place:
        """Go forward a step, and return where the user was after that edit."""
        return self._take_step(self._future, self._past).places[1]

    def aged(self) -> list[Step[Place]]:
        """The old steps that are still whole, oldest first. The caller compacts them in that order, on any thread."""
        return [*_aged(self._past), *_aged(self._future)]

    def _take_step(self, ahead: list[Step[Place]], behind: list[Step[Place]]) -> Step[Place]:
        target = ahead[-1]._target(self.current)
        step = ahead.pop()
        behind.append(Step(step.label, self.revision, step.places, (target, self.current), step.whole_bytes))
        self.current, self.revision = target, step.revision
        return step


def _aged(steps: list[Step[Place]]) -> list[Step[Place]]:
    """Steps are compacted oldest first, so the search ends at the first that has been."""
    newest_first = islice(reversed(steps), _WHOLE_STEPS - 1, None)
    return list(takewhile(lambda step: not isinstance(step._change, Difference), newest_first))[::-1]


class _Splicer:
    """Remembers the last short splice, because an edit of columns makes the same one in every row."""

    def __init__(self) -> None:
        self._kept = (0, 0)

    def splice(self, old: str, new: str) -> _Splice:
        head, tail = self._kept
        shorter = min(len(old), len(new))
        fits = len(new) - _SHORT_SPLICE <= head + tail <= shorter
        if not (fits and old[:head] == new[:head] and old[len(old) - tail :] == new[len(new) - tail :]):
            head = common_start(old, new)
            tail = common_start(old[head:][::-1], new[head:][::-1])
            self._kept = head, tail
        return head, tail, new[head : len(new) - tail]

    def tracks(self, old: tuple[Track, ...], new: tuple[Track, ...]) -> list[Any] | None:
        if old == new:
            return None
        changes = []
        for track in new:
            before = find_track(old, track.tag)
            # The steps from one pair to the next are mostly (1, -1), which compresses well.
            pairs = track.pairs and np.diff(np.array(track.pairs, np.int32), axis=0, prepend=np.int32(0)).tobytes()
            changes.append((track.tag, self.splice(before.symbols if before else "", track.symbols), pairs))
        return changes


_NO_ROW = Row("", "")


def _order_of(base: Alignment, target: Alignment) -> np.ndarray:
    """Each row's number in `base`, or -1, as the step from the one before: that is mostly 1, and compresses well."""
    numbers = {row.key: number for number, row in enumerate(base.rows)}
    return np.diff(np.array([numbers.get(row.key, -1) for row in target.rows], np.int32), prepend=0)


def _in_order(base: Alignment, order: np.ndarray | None) -> list[Row]:
    if order is None:
        return list(base.rows)
    return [base.rows[source] if source >= 0 else _NO_ROW for source in np.cumsum(order).tolist()]


def _spliced(old: str, splice: _Splice) -> str:
    head, tail, middle = splice
    return old[:head] + middle + old[len(old) - tail :]


def _new_notes(old: tuple[Note, ...], new: tuple[Note, ...]) -> tuple[Note, ...] | None:
    same = old is new or (old == new and all(a.line == b.line for a, b in zip(old, new, strict=True)))
    return None if same else new


def _restored_tracks(old: tuple[Track, ...], changes: list[Any] | None) -> tuple[Track, ...]:
    if changes is None:
        return old
    tracks = []
    for tag, splice, pairs in changes:
        before = find_track(old, tag)
        if pairs:
            pairs = tuple(map(tuple, np.frombuffer(pairs, np.int32).reshape(-1, 2).cumsum(axis=0).tolist()))
        tracks.append(Track(tag, _spliced(before.symbols if before else "", splice), pairs))
    return tuple(tracks)


def _packed(value: object) -> bytes:
    return zlib.compress(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), 3)


def _unpacked(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))
