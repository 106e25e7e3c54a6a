"""Carries anchors through a job.

Every merge obeys the anchors that its two sides share. That is not always enough: two anchors that no row of either
side has together may get an order which a later row forbids. `Anchoring.met` mends what is left.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import AnchorPlaces, Molecule
from rnaeditor.engine.realignment.workspace import Workspace
from rnaeditor.model.alignment import Alignment, Row, Track, find_track, with_rows
from rnaeditor.model.anchors import Anchor, anchored_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.placement import BLANK, move_columns, place_rows

# During a job, a row's line with the number of each residue's anchor as a character. No tag in a file has a space.
_NUMBERS_TAG = "anchor numbers"
_FIRST_CHARACTER = 0x10000
# While residues are pushed, columns are this far apart, which leaves room for new ones between them.
_SPACING = 1 << 32


class Anchoring(NamedTuple):
    """The anchors that bind a job's moving rows. Their numbers rise along every row."""

    names: tuple[str, ...] = ()
    moving: frozenset[int] = frozenset()

    @classmethod
    def begin(cls, space: Workspace, anchors: Sequence[Anchor], rows: Iterable[int]) -> tuple["Anchoring", Workspace]:
        """Marks the workspace's rows. `anchors` are in order; any that locks or fixed rows rule out are refused.

        Residues of one anchor are bound to each other where they lie in one stretch of free columns.
        """
        alignment, moving = space.alignment, frozenset(rows)
        if not anchors:
            return cls(), space
        columns = {row: alignment.rows[row].columns for row in anchored_rows(anchors)}
        stretch_of, barred = np.cumsum(~space.free), locked_columns(alignment) & ~space.free
        lines: dict[int, list[str]] = defaultdict(lambda: [BLANK] * alignment.width)
        names: list[str] = []
        for anchor in anchors:
            cells = [(row, int(columns[row][position])) for row, position in anchor.residues]
            movable = [(row, column) for row, column in cells if row in moving and space.free[column]]
            if not movable:
                continue
            fixed = [(row, column) for row, column in cells if row not in moving or not space.free[column]]
            usual = _commonest(column for _, column in fixed) if fixed else None
            cells = [*movable, *(cell for cell in fixed if cell[1] == usual)]
            _require_no_lock_between(anchor, cells, barred, alignment)
            for stretch in sorted({stretch_of[column] for _, column in movable}):
                for row, column in cells:
                    if stretch_of[column] == stretch and space.free[column]:
                        lines[row][column] = chr(_FIRST_CHARACTER + len(names))
                names.append(anchor.name)
        marked = {
            number: replace(row, tracks=(*row.tracks, Track(_NUMBERS_TAG, "".join(lines[number]))))
            for number, row in enumerate(alignment.rows)
            if number in lines
        }
        anchoring, space = cls(tuple(names), moving), space._replace(alignment=with_rows(alignment, marked))
        anchoring._planned(space.alignment)
        return anchoring, space

    def on(self, molecule: Molecule, row: Row) -> Molecule:
        """The row's molecule, with its anchors."""
        numbers = _numbers(row)
        return molecule._replace(anchors=self._places(numbers)) if numbers else molecule

    def columns_of(self, rows: Sequence[Row]) -> AnchorPlaces | None:
        """The column in which these rows have each anchor."""
        found = {number: column for row in rows for number, column in _columns(row).items()} if self.names else {}
        return self._places(found) if found else None

    def bringing_more(self, rows: Sequence[Row], others: Sequence[Row]) -> list[int]:
        """The places of those rows that are the first with an anchor which the others lack."""
        known = {number for row in others for number in _numbers(row)} if self.names else set()
        places = []
        for place, row in enumerate(rows):
            if len(known) < len(self.names) and not known.issuperset(numbers := _numbers(row)):
                known.update(numbers)
                places.append(place)
        return places

    def met(self, space: Workspace) -> tuple[Workspace, list[int]]:
        """With each anchor's residues in one column, pushing their neighbours before them; and the rows that moved."""
        alignment, pushed = space.alignment, {}
        planned = self._planned(alignment) if self.names else []
        for number in sorted(self.moving):
            if numbers := _numbers(alignment.rows[number]):
                old = alignment.rows[number].columns.astype(np.int64) * _SPACING
                new = _pushed(old, list(numbers.values()), [planned[anchor] for anchor in numbers])
                if not np.array_equal(old, new):
                    pushed[number] = new
        if not pushed:
            return space, []
        old_places = np.arange(alignment.width, dtype=np.int64) * _SPACING
        places = np.unique(np.concatenate([old_places, *pushed.values()]))
        moved_to = np.searchsorted(places, old_places)
        free, removable = np.ones((2, len(places)), np.bool_)
        free[moved_to], removable[moved_to] = space.free, space.removable
        wider = move_columns(alignment, moved_to, len(places))
        placed = place_rows(wider, {number: np.searchsorted(places, new) for number, new in pushed.items()})
        return space._replace(alignment=placed, free=free, removable=removable), list(pushed)

    def unmarked(self, space: Workspace) -> Workspace:
        if not self.names:
            return space
        rows = tuple(
            replace(row, tracks=tuple(track for track in row.tracks if track.tag != _NUMBERS_TAG))
            for row in space.alignment.rows
        )
        return space._replace(alignment=replace(space.alignment, rows=rows))

    def _places(self, by_number: dict[int, int]) -> AnchorPlaces:
        places = np.full(len(self.names), -1, np.int32)
        places[list(by_number)] = list(by_number.values())
        return places

    def _planned(self, alignment: Alignment) -> list[int]:
        """Each anchor's place, in columns times _SPACING: the fixed rows', or the nearest possible to its commonest."""
        held: dict[int, int] = {}
        votes, later = defaultdict(list), defaultdict(list)
        for number, row in enumerate(alignment.rows):
            if number not in self.moving:
                held |= _columns(row)
                continue
            for anchor, column in _columns(row).items():
                votes[anchor].append(column)
            for (anchor, position), (following, next_position) in pairwise(_numbers(row).items()):
                later[anchor].append((following, next_position - position, row.name))

        # For each anchor, the last place that leaves room before the held ones, and which of those sets it.
        limits = [(2 * alignment.width * _SPACING, -1)] * len(self.names)
        for anchor in reversed(range(len(self.names))):
            for following, distance, name in later[anchor]:
                last, holder = limits[following]
                limits[anchor] = min(limits[anchor], (last - distance, holder))
                if anchor in held and held[anchor] * _SPACING > last - distance:
                    raise RnaEditorError(
                        f"The anchors contradict the rows that stay: {name} needs anchor {self.names[anchor]} before "
                        f"anchor {self.names[holder]}, but those rows have them in columns {held[anchor] + 1} and "
                        f"{held[holder] + 1}."
                    )
            if anchor in held:
                limits[anchor] = held[anchor] * _SPACING, anchor
        places = [0] * len(self.names)
        for anchor, (last, _) in enumerate(limits):
            wanted = last if anchor in held else max(places[anchor], _commonest(votes[anchor]) * _SPACING)
            places[anchor] = min(wanted, last)
            for following, distance, _ in later[anchor]:
                places[following] = max(places[following], places[anchor] + distance)
        return places


def _columns(row: Row) -> dict[int, int]:
    """The column of each anchor that the row has, by rising number."""
    line = find_track(row.tracks, _NUMBERS_TAG)
    if line is None:
        return {}
    numbers = np.frombuffer(line.symbols.encode("utf-32-le"), np.int32) - _FIRST_CHARACTER
    return {int(numbers[column]): int(column) for column in np.flatnonzero(numbers >= 0)}


def _numbers(row: Row) -> dict[int, int]:
    """The residue of each anchor that the row has, by rising number."""
    columns = _columns(row)
    return dict(zip(columns, row.positions[list(columns.values())].tolist(), strict=True)) if columns else {}


def _commonest(columns: Iterable[int]) -> int:
    return Counter(columns).most_common(1)[0][0]


def _pushed(places: NDArray[np.int64], positions: Sequence[int], targets: Sequence[int]) -> NDArray[np.int64]:
    """Rising places, with these positions at their targets and the others moved no further than that needs."""
    ranks, far = np.arange(len(places)), 1 << 62
    low, high = np.full(len(places), -far), np.full(len(places), far)
    low[positions] = high[positions] = np.subtract(targets, positions)
    return np.clip(places - ranks, np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]) + ranks


def _require_no_lock_between(
    anchor: Anchor, cells: Collection[tuple[int, int]], locked: NDArray[np.bool_], alignment: Alignment
) -> None:
    (first, first_row), (last, last_row) = (end((column, row) for row, column in cells) for end in (min, max))
    if locked[first : last + 1].any():
        raise RnaEditorError(
            f"Anchor {anchor.name} cannot be met: {alignment.names[first_row]} has it in column {first + 1} and "
            f"{alignment.names[last_row]} in column {last + 1}, and column "
            f"{first + int(locked[first:].argmax()) + 1} is locked."
        )
