"""An alignment while rows are being placed in it: which columns may change, and where new ones are opened."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import dense_sankoff
from rnaeditor.engine.matrices.groups import Group
from rnaeditor.engine.realignment.packing import SetAside, packed, without_residues
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, Row, with_rows
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.placement import COLUMN_CONFIDENCE_TAG, CONFIDENCE_TAG, move_columns, place_rows

_NO_ANNOTATION = set(".-_~:, ")
# Far below one residue staying where it was: only decides whether a spare column is used or a new one opened.
_USE_SPARE, _USE_SKIPPED = 2e-3, 1e-3


class Block(NamedTuple):
    """Rows aligned with each other, and the old column that each of their columns must go to, or -1 for any."""

    group: Group  # members are row numbers
    targets: NDArray[np.int64]


class Workspace(NamedTuple):
    """Each step of a job returns a new one; `finished` gives the alignment."""

    alignment: Alignment
    free: NDArray[np.bool_]  # by column: whether residues may leave it or enter it
    removable: NDArray[np.bool_]  # by column: whether it goes if it ends up empty and without annotation
    # By row: the flanks and long insertions that `alignment` lacks until it is finished.
    aside: Mapping[int, SetAside] = MappingProxyType({})

    @property
    def stretches(self) -> tuple[range, ...]:
        """The runs of free columns."""
        return spans_of(self.free)

    @property
    def zones(self) -> NDArray[np.int32] | None:
        """Each stretch has an even number, and each column that is not free an odd one of its own."""
        return None if self.free.all() else (2 * np.cumsum(~self.free) - ~self.free).astype(np.int32)

    def with_blocks(self, blocks: Sequence[Block], anchored: NDArray[np.bool_], task: Task) -> "Workspace":
        """With the blocks' free residues in place. `anchored` columns hold residues of the fixed rows."""
        width, paired = self.alignment.width, _paired_columns(self.alignment)
        spare = np.where(paired, -1, np.where(anchored, _USE_SKIPPED, _USE_SPARE)).astype(np.float32)
        openings = np.zeros(width + 1, np.int64)  # new columns before each old one
        stretches, planned = self.stretches, []
        for block in blocks:
            task.check()
            old = _old_columns(block.group, self.alignment.rows)
            for stretch in stretches:
                inside = (old >= stretch.start) & (old < stretch.stop)
                used = inside.any(axis=0)
                if used.any():
                    places = np.where(inside, old, -1)[:, used]
                    targets = _completed(block.targets[used], places, stretch, anchored, spare, task)
                    before, rank = _slots(targets, stretch)
                    np.maximum.at(openings, before, rank)
                    planned.append(
                        (block.group.members, np.where(inside, block.group.positions, -1)[:, used], before, rank)
                    )

        moved_to = np.arange(width + 1) + np.cumsum(openings)
        wider = move_columns(self.alignment, moved_to[:-1], int(moved_to[-1]))
        columns: dict[int, NDArray[np.int32]] = {}
        for members, positions, before, rank in planned:
            final = moved_to[before] - _spread(before, rank, openings)
            for member, residues in zip(members, positions, strict=True):
                if member not in columns:
                    columns[member] = wider.rows[member].columns
                columns[member][residues[residues >= 0]] = final[residues >= 0]
        free, removable = np.ones((2, wider.width), np.bool_)
        free[moved_to[:-1]], removable[moved_to[:-1]] = self.free, self.removable
        return self._replace(alignment=place_rows(wider, columns), free=free, removable=removable)

    def without(self, aside: Mapping[int, SetAside]) -> "Workspace":
        """With these rows, which are still whole, cut to their cores."""
        cores = {number: without_residues(each.row, each.unrelated) for number, each in aside.items()}
        return self._replace(alignment=with_rows(self.alignment, cores), aside={**self.aside, **aside})

    def finished(self) -> Alignment:
        """The `cores`, with what was set aside packed in."""
        return packed(self.cores(), self.aside)

    def cores(self) -> Alignment:
        """Without the removable columns that are empty and have no annotation, of the alignment or of any row."""
        alignment = self.alignment
        kept = ~self.removable | filled_columns(alignment.rows)
        empty = np.flatnonzero(~kept).tolist()
        for track in (*alignment.tracks, *(track for row in alignment.rows for track in row.tracks)) if empty else ():
            if track.tag not in (CONFIDENCE_TAG, COLUMN_CONFIDENCE_TAG):
                kept[[column for column in empty if track.symbols[column] not in _NO_ANNOTATION]] = True
        return keep_columns(alignment, kept | _paired_columns(alignment))


def _paired_columns(alignment: Alignment) -> NDArray[np.bool_]:
    paired = np.zeros(alignment.width, np.bool_)
    paired[[end for track in alignment.tracks for pair in track.pairs or () for end in pair]] = True
    return paired


def _old_columns(group: Group, rows: Sequence[Row]) -> NDArray[np.int32]:
    """[member, column of the group]: where that residue stands now, or -1."""
    members = zip(group.members, group.positions, strict=True)
    return np.array([np.append(rows[member].columns, -1)[positions] for member, positions in members])


def _completed(
    targets: NDArray[np.int64],
    places: NDArray[np.int32],
    stretch: range,
    anchored: NDArray[np.bool_],
    spare: NDArray[np.float32],
    task: Task,
) -> NDArray[np.int64]:
    """Old columns for as many of the open targets as fit: by preference those that their residues come from.

    That is what keeps a column's annotation over its residues when every row is realigned.
    """
    targets = np.where((targets >= stretch.start) & (targets < stretch.stop), targets, -1)
    for run in spans_of(targets < 0):
        start, stop = run.start, run.stop
        first = targets[start - 1] + 1 if start else stretch.start
        last = targets[stop] if stop < len(targets) else stretch.stop
        if first == last:
            continue
        # Overhanging ends hug the rest of the row.
        nearness = np.linspace(1, 0.9, last - first)[:: -1 if start == 0 and stop < len(targets) else 1]
        scores = np.tile((spare[first:last] * nearness).astype(np.float32), (stop - start, 1))
        old = places[:, start:stop]
        members, columns = np.nonzero((old >= first) & (old < last) & ~anchored[old])
        votes = columns, old[members, columns] - first
        scores[votes] = 0
        np.add.at(scores, votes, 1)
        matches = dense_sankoff(scores, task=task).matches
        targets[start + matches[:, 0]] = first + matches[:, 1]
    return targets


def _slots(targets: NDArray[np.int64], stretch: range) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each column, the old column that it goes before or into, and its rank among new columns there (0: into)."""
    is_old, numbers = targets >= 0, np.arange(len(targets))
    last_old = np.maximum.accumulate(np.where(is_old, numbers, -1))
    first_target = targets[is_old][0] if is_old.any() else stretch.start
    before = np.where(is_old, targets, np.where(last_old >= 0, targets[last_old] + 1, first_target))
    return before, numbers - last_old


def _spread(before: NDArray[np.int64], rank: NDArray[np.int64], openings: NDArray[np.int64]) -> NDArray[np.int64]:
    """How far left of its old column each lands. New columns fill from the left, but a leading run from the right."""
    leading = rank == np.arange(1, len(rank) + 1)
    return np.where(leading, leading.sum() + 1 - rank, np.where(rank > 0, openings[before] + 1 - rank, 0))
