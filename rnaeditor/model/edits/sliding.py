"""Moving residues along their rows: sliding, packing, and inserting or deleting a gap.

A direction is 1 for right and -1 for left. No residue enters, leaves or passes a locked column.
`skipped`, from `skipped_columns`, are passed over as if they were not there, and count for no distance.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, codes_at
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.block_placement import place_block
from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.edits.columns import filled_columns, insert_gap_column
from rnaeditor.model.edits.locks import column_mask, require_unlocked_columns, require_unlocked_rows, spans_of
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns

Side = Literal["left", "right", "outward"]
# [row, column]: whether there is a residue.
_Cells = NDArray[np.bool_]

_CELLS_PER_BATCH = 1_000_000
_FIRST_MARGIN = 8


def skipped_columns(alignment: Alignment, rows: Iterable[int], collapsed: Collapsed) -> Collapsed:
    """The collapsed columns that an edit of these rows passes over: all but those with their residues or a lock."""
    if not collapsed:
        return collapsed
    filled = filled_columns((alignment.rows[number] for number in rows), collapsed.hidden)
    return Collapsed(collapsed.hidden & ~filled & ~locked_columns(alignment))


class Slide:
    """The residues of a block, ready to move as one. With `push` they shove those in their way on to the next gaps."""

    def __init__(
        self,
        alignment: Alignment,
        rows: Iterable[int],
        spans: Iterable[range],
        *,
        push: bool,
        skipped: Collapsed | None = None,
    ) -> None:
        self._alignment, self._push = alignment, push
        self._inside, self._locked = column_mask(spans, alignment.width), locked_columns(alignment)
        self.skipped = skipped or Collapsed.nothing(alignment.width)
        self._usable = self.skipped.shown
        self.rows, places = np.fromiter(dict.fromkeys(rows), np.intp), np.flatnonzero(self._inside[self._usable])
        # Among the usable columns.
        self._extent = range(places[0], places[-1] + 1) if len(places) else range(0)
        self._read_columns(_FIRST_MARGIN)
        filled = self._filled[:, self._inside[self._near]]
        occupied = filled.any(axis=1)
        if not occupied.any():
            raise RnaEditorError("There are no residues there to move.")
        self.rows = self.rows[occupied]
        self._filled: _Cells = self._filled[occupied]
        require_unlocked_rows(alignment, self.rows.tolist())
        require_unlocked_columns(alignment, self._usable[places][filled.any(axis=0)])

    def reach(self, distance: int) -> int:
        """As much of this distance, negative for left, as there is room for."""
        direction = 1 if distance > 0 else -1
        while (room := self._free_distance(direction)[0]) < abs(distance) and len(self._near) < len(self._usable):
            if room < self._margin and not self._push:
                break  # a residue within the columns that were read stops it
            self._read_columns(4 * self._margin)
        return direction * min(abs(distance), room)

    def obstacle(self, direction: int) -> RnaEditorError:
        """The error that names the row which has no gap to slide into, once `reach` has returned 0."""
        name = self._alignment.rows[self._free_distance(direction)[1]].name
        free = "unlocked gap" if self._locked.any() else "gap"
        return RnaEditorError(f"Row {name} has no {free} on the {'right' if direction > 0 else 'left'} to slide into.")

    def by(self, distance: int, only: NDArray[np.intp] | None = None) -> Alignment:
        """The alignment with the block moved by `reach(distance)`: in all its rows, or in those among `only`."""
        distance = self.reach(distance)
        chosen = slice(None) if only is None else np.flatnonzero(np.isin(self.rows, only))
        rows, near, direction = self.rows[chosen].tolist(), self._near, 1 if distance > 0 else -1
        if not (rows and distance):
            return self._alignment
        # Mirrored for a move to the left, so that the residues ahead always come later.
        filled, inside = self._filled[chosen, ::direction], self._inside[near][::direction]
        start, stop = _affected_columns(filled, inside, abs(distance))
        block, steps = filled[:, start:stop], abs(distance) * inside[start:stop]
        batch = max(_CELLS_PER_BATCH // (stop - start), 1)
        moved = np.concatenate([_pushed(block[at : at + batch], steps) for at in range(0, len(block), batch)])
        affected = near[::direction][start:stop]
        span = range(affected.min(), affected.max() + 1)
        if len(span) == len(affected):
            return place_block(self._alignment, rows, span, moved[:, ::direction])
        spread = np.zeros((len(rows), len(span)), np.bool_)
        spread[:, affected - span.start] = moved
        return place_block(self._alignment, rows, span, spread)

    def _read_columns(self, margin: int) -> None:
        """Read the columns this near the block. Whole rows would cost far more than most moves do."""
        self._margin = margin
        self._near = self._usable[max(self._extent.start - margin, 0) : self._extent.stop + margin]
        self._filled = _filled_cells(self._alignment, self.rows.tolist(), self._near)
        self._free_distances: dict[int, tuple[int, int]] = {}

    def _free_distance(self, direction: int) -> tuple[int, int]:
        """How far the block can go within the columns that were read, and the row that stops it."""
        if direction not in self._free_distances:
            near = self._near[::direction]
            filled, inside, locked = self._filled[:, ::direction], self._inside[near], self._locked[near]
            locks = np.append(np.flatnonzero(locked), len(locked))
            distances = np.full(len(filled), len(locked))
            for span in spans_of(inside & ~locked):
                next_lock = locks[np.searchsorted(locks, span.stop)]
                block, ahead = filled[:, span.start : span.stop], filled[:, span.stop : next_lock]
                free = _gap_counts(ahead) if self._push else _leading_gaps(ahead & ~inside[span.stop : next_lock])
                np.minimum(distances, _leading_gaps(block[:, ::-1]) + free, out=distances, where=block.any(axis=1))
            self._free_distances[direction] = int(distances.min()), int(self.rows[distances == distances.min()].min())
        return self._free_distances[direction]


def run_at(alignment: Alignment, rows: Iterable[int], column: int, skipped: Collapsed | None = None) -> range:
    """The unlocked columns round this one without a gap that all the rows share."""
    require_unlocked_columns(alignment, [column])
    filled = filled_columns(alignment.rows[number] for number in rows)
    usable = (skipped or Collapsed.nothing(alignment.width)).shown
    for run in spans_of((filled & ~locked_columns(alignment))[usable]):
        if usable[run.start] <= column <= usable[run[-1]]:
            return range(int(usable[run.start]), int(usable[run[-1]]) + 1)
    raise RnaEditorError("There are no residues there to move.")


def insert_gap(
    alignment: Alignment,
    rows: Sequence[int],
    column: int,
    direction: int,
    *,
    whole_row: bool = False,
    skipped: Collapsed | None = None,
) -> Alignment:
    """Push the residues from this column on by one: as far as the next gap, or with `whole_row` all of them.

    Where a row has no gap left before the end or a lock, a skipped one will do, or else a column is opened there.
    """
    ahead, filled = _ahead(alignment, rows, column, direction)
    if not filled:
        raise RnaEditorError("There are no residues there to push.")
    span = ahead if whole_row else range(filled[0], filled[0] + 1)
    slide = Slide(alignment, rows, [span], push=True, skipped=skipped)
    if skipped and not slide.reach(direction):
        slide = Slide(alignment, rows, [span], push=True)
    if not slide.reach(direction):
        alignment = insert_gap_column(alignment, ahead.stop if direction > 0 else ahead.start)
        shift = int(direction < 0)
        slide = Slide(alignment, rows, [range(span.start + shift, span.stop + shift)], push=True)
    return slide.by(direction)


def delete_gap(
    alignment: Alignment, rows: Sequence[int], column: int, *, whole_row: bool = False, skipped: Collapsed | None = None
) -> Alignment:
    """Close the gap in this column with the next run of residues on its right, or with `whole_row` all of them."""
    ahead, filled = _ahead(alignment, rows, column, 1)
    if column in filled[:1]:
        raise RnaEditorError(f"Column {column + 1} holds a residue. Only gaps are deleted, unless typing is on.")
    if not filled:
        raise RnaEditorError("No residues follow that could close the gap.")
    span = ahead if whole_row else run_at(alignment, rows, filled[0], skipped)
    return Slide(alignment, rows, [span], push=False, skipped=skipped).by(-1)


def pack(
    alignment: Alignment, rows: Sequence[int], spans: Iterable[range], side: Side, collapsed: Collapsed | None = None
) -> Alignment:
    """Close the gaps within each span. Outward, half of the residues go to each side, and an odd one to the left.

    No residue enters a collapsed column in which its row has a gap.
    """
    require_unlocked_rows(alignment, rows)
    inside = column_mask(spans, alignment.width)
    free = spans_of(inside & ~locked_columns(alignment))
    if not free:
        require_unlocked_columns(alignment, np.flatnonzero(inside))
        return alignment
    extent = range(free[0].start, free[-1].stop)
    filled = _filled_cells(alignment, rows, np.array(extent))
    for span in free:
        cells = filled[:, span.start - extent.start : span.stop - extent.start]
        usable = cells | ~collapsed.hidden[span.start : span.stop] if collapsed else np.ones((1, len(span)), np.bool_)
        places, count = usable.cumsum(axis=1, dtype=np.int32) - 1, cells.sum(axis=1, keepdims=True)
        leftward = {"left": count, "right": 0, "outward": (count + 1) // 2}[side]
        cells[:] = usable & ((places < leftward) | (places > places[:, -1:] - count + leftward))
    return place_block(alignment, rows, extent, filled)


def _filled_cells(alignment: Alignment, rows: Iterable[int], columns: NDArray[np.intp]) -> _Cells:
    return np.not_equal(codes_at([alignment.rows[number] for number in rows], columns), GAP)


def _gap_counts(filled: _Cells) -> NDArray[np.intp]:
    return filled.shape[1] - filled.sum(axis=1, dtype=np.int32).astype(np.intp)


def _leading_gaps(filled: _Cells) -> NDArray[np.intp]:
    return np.column_stack([filled, np.ones(len(filled), np.bool_)]).argmax(axis=1)


def _affected_columns(filled: _Cells, inside: NDArray[np.bool_], distance: int) -> tuple[int, int]:
    """The columns that a move to the right changes: from the block until every row has had enough gaps."""
    columns = np.flatnonzero(inside)
    end, beyond = int(columns[-1]) + 1, distance
    while end + beyond < len(inside) and _gap_counts(filled[:, end : end + beyond]).min() < distance:
        beyond *= 2
    return int(columns[0]), min(end + beyond, len(inside))


def _pushed(filled: _Cells, steps: NDArray[np.intp]) -> _Cells:
    """Each residue goes right by its column's step, or as far as it is pushed. Every row has the room."""
    cells = np.flatnonzero(filled)
    rank, moved = np.arange(len(cells)), np.zeros(filled.size, np.bool_)
    moved[np.maximum.accumulate(cells + steps[cells % len(steps)] - rank) + rank] = True
    return moved.reshape(filled.shape)


def _ahead(alignment: Alignment, rows: Sequence[int], column: int, direction: int) -> tuple[range, list[int]]:
    """The columns from this one to the end or a lock, and those of them that hold residues, nearest first."""
    require_unlocked_columns(alignment, [column])
    free = next(span for span in spans_of(~locked_columns(alignment)) if column in span)
    ahead = range(column, free.stop) if direction > 0 else range(free.start, column + 1)
    filled: NDArray[np.bool_] = filled_columns(alignment.rows[number] for number in rows)
    return ahead, (ahead.start + np.flatnonzero(filled[ahead.start : ahead.stop]))[::direction].tolist()
