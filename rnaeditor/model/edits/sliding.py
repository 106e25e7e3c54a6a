"""Moving residues along their rows: sliding, packing, and inserting or deleting a gap.

A direction is 1 for right and -1 for left. No residue enters, leaves or passes a locked column.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import filled_columns, insert_gap_column
from rnaeditor.model.edits.locks import column_mask, require_unlocked_columns, require_unlocked_rows, spans_of
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.placement import place_rows

Side = Literal["left", "right", "outward"]


class Slide:
    """The residues of a block, ready to move as one. With `push` they shove those in their way on to the next gaps."""

    def __init__(self, alignment: Alignment, rows: Iterable[int], spans: Iterable[range], *, push: bool) -> None:
        self._alignment, self._push = alignment, push
        self._inside = column_mask(spans, alignment.width)
        placed = ((number, alignment.rows[number].columns) for number in rows)
        self._columns = {number: columns for number, columns in placed if self._inside[columns].any()}
        if not self._columns:
            raise RnaEditorError("There are no residues there to move.")
        require_unlocked_rows(alignment, self._columns)
        self._locked = locked_columns(alignment)
        held = self._inside & self._locked
        for columns in self._columns.values() if held.any() else ():
            require_unlocked_columns(alignment, columns[held[columns]])
        self._rooms: dict[int, tuple[int, int]] = {}

    def reach(self, distance: int) -> int:
        """As much of this distance, negative for left, as there is room for."""
        direction = 1 if distance > 0 else -1
        return direction * min(abs(distance), self._room(direction)[0])

    def obstacle(self, direction: int) -> RnaEditorError:
        name = self._alignment.rows[self._room(direction)[1]].name
        free = "unlocked gap" if self._locked.any() else "gap"
        return RnaEditorError(f"Row {name} has no {free} on the {'right' if direction > 0 else 'left'} to slide into.")

    def by(self, distance: int) -> Alignment:
        """The alignment with the block moved by `reach(distance)`."""
        distance = self.reach(distance)
        direction = 1 if distance > 0 else -1
        moved = {}
        for number, columns in self._columns.items():
            # Mirrored for a move to the left, so that the residues ahead always come later.
            wanted = direction * (columns + distance * self._inside[columns])[::direction]
            rank = np.arange(len(columns))
            moved[number] = direction * (np.maximum.accumulate(wanted - rank) + rank)[::direction]
        return place_rows(self._alignment, moved)

    def _room(self, direction: int) -> tuple[int, int]:
        """How far the block can go, and the row that stops it."""
        if direction not in self._rooms:
            width = self._alignment.width
            inside, locked = self._inside[::direction], self._locked[::direction]
            walls = np.append(np.flatnonzero(locked), width)
            rooms = []
            for number, columns in self._columns.items():
                columns = columns if direction > 0 else width - 1 - columns[::-1]
                fixed = locked[columns] if self._push else ~inside[columns]
                furthest = np.where(fixed, columns, walls[np.searchsorted(walls, columns)] - 1)
                rank = np.arange(len(columns))
                furthest = np.minimum.accumulate((furthest - rank)[::-1])[::-1] + rank
                rooms.append((int((furthest - columns)[inside[columns]].min()), number))
            self._rooms[direction] = min(rooms)
        return self._rooms[direction]


def run_at(alignment: Alignment, rows: Iterable[int], column: int) -> range:
    """The unlocked columns round this one without a gap that all the rows share."""
    require_unlocked_columns(alignment, [column])
    filled = filled_columns(alignment.rows[number] for number in rows)
    for run in spans_of(filled & ~locked_columns(alignment)):
        if column in run:
            return run
    raise RnaEditorError("There are no residues there to move.")


def insert_gap(
    alignment: Alignment, rows: Sequence[int], column: int, direction: int, *, whole_row: bool = False
) -> Alignment:
    """Push the residues from this column on by one: as far as the next gap, or with `whole_row` all of them.

    Where a row has no gap left before the end or a lock, a column is opened there.
    """
    ahead, filled = _ahead(alignment, rows, column, direction)
    if not filled:
        raise RnaEditorError("There are no residues there to push.")
    span = ahead if whole_row else range(filled[0], filled[0] + 1)
    slide = Slide(alignment, rows, [span], push=True)
    if not slide.reach(direction):
        alignment = insert_gap_column(alignment, ahead.stop if direction > 0 else ahead.start)
        shift = int(direction < 0)
        slide = Slide(alignment, rows, [range(span.start + shift, span.stop + shift)], push=True)
    return slide.by(direction)


def delete_gap(alignment: Alignment, rows: Sequence[int], column: int, *, whole_row: bool = False) -> Alignment:
    """Close the gap in this column with the next run of residues on its right, or with `whole_row` all of them."""
    ahead, filled = _ahead(alignment, rows, column, 1)
    if column in filled[:1]:
        raise RnaEditorError(f"Column {column + 1} holds a residue. Only gaps are deleted, unless typing is on.")
    if not filled:
        raise RnaEditorError("No residues follow that could close the gap.")
    return Slide(alignment, rows, [ahead if whole_row else run_at(alignment, rows, filled[0])], push=False).by(-1)


def pack(alignment: Alignment, rows: Sequence[int], spans: Iterable[range], side: Side) -> Alignment:
    """Close the gaps within each span. Outward, half of the residues go to each side, and an odd one to the left."""
    require_unlocked_rows(alignment, rows)
    inside = column_mask(spans, alignment.width)
    free = spans_of(inside & ~locked_columns(alignment))
    if not free:
        require_unlocked_columns(alignment, np.flatnonzero(inside))
    packed = {number: alignment.rows[number].columns for number in rows}
    for columns in packed.values():
        for span in free:
            first, last = np.searchsorted(columns, [span.start, span.stop])
            count = last - first
            leftward = {"left": count, "right": 0, "outward": (count + 1) // 2}[side]
            columns[first:last] = span.start + np.arange(count)
            columns[first + leftward : last] += len(span) - count
    return place_rows(alignment, packed)


def _ahead(alignment: Alignment, rows: Sequence[int], column: int, direction: int) -> tuple[range, list[int]]:
    """The columns from this one to the end or a lock, and those of them that hold residues, nearest first."""
    require_unlocked_columns(alignment, [column])
    free = next(span for span in spans_of(~locked_columns(alignment)) if column in span)
    ahead = range(column, free.stop) if direction > 0 else range(free.start, column + 1)
    filled: NDArray[np.bool_] = filled_columns(alignment.rows[number] for number in rows)
    return ahead, (ahead.start + np.flatnonzero(filled[ahead.start : ahead.stop]))[::direction].tolist()
