"""Finds room for labels and insets, clear of the drawing and of each other. Sizes are width + i height."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.drawing.geometry import Points, Values

# From the middle of a base, or from the backbone, to the edge of a label.
CLEARANCE = 0.56

_BETWEEN_LABELS = 0.25
# What lies this near to a label's anchors is what it labels.
_OWN_REACH = 1.1
# A label goes to the first of these rings that has room: distances, and the number of directions that are tried.
_RINGS = (((0.0, 0.35, 0.8), 16), ((1.4, 2.1, 3.0), 16), ((4.0, 5.5, 7.0, 9.0), 16))
# For a label that is shut in, as between two stems, whose leader must find a way out between two bases.
_LAST_RING = (2.0, 3.5, 5.0, 7.0, 10.0, 14.0), 72
_LEADER_CLEARANCE = 0.42
_LEADER_STEP = 0.3


class Wish(NamedTuple):
    """Where a label would like to be."""

    size: complex
    # The points that it may stand beside, the best first, and the best direction from each as a unit vector.
    anchors: Points
    directions: Points
    # From the anchor to the label's edge.
    distance: float = 0.7
    # Whether it should move far away, on a leader line, rather than be left out.
    needed: bool = True
    # Whether it has a leader line even when it is near.
    ticked: bool = False
    # The cost of each unit by which it comes too near to what it does not label.
    aloofness: float = 3.0


class Place(NamedTuple):
    centre: complex
    size: complex
    # The ends of its leader line.
    leader: tuple[complex, complex] | None = None

    @property
    def corners(self) -> Points:
        return self.centre + np.array([self.size, -self.size]) / 2


class Room:
    """What is taken so far: the points of the drawing, and the labels that have been placed."""

    def __init__(self, points: Points, solid: Points) -> None:
        """A leader keeps off all `points` if it can, and always off those that are `solid`."""
        self._points, self._solid = points, solid
        self._centres, self._halves = np.empty(0, complex), np.empty(0, complex)

    def place(self, wish: Wish, *, last_try: bool = False) -> Place | None:
        """Takes the best free place, if there is one."""
        for distances, directions in [_LAST_RING] if last_try else _RINGS if wish.needed else _RINGS[:1]:
            if found := self._best(wish, wish.distance + np.array(distances), directions, last_try):
                self._centres = np.append(self._centres, found.centre)
                self._halves = np.append(self._halves, found.size / 2)
                if found.leader:
                    self._points = np.append(self._points, _along(*found.leader))
                return found
        return None

    def _best(self, wish: Wish, distances: Values, count: int, last_try: bool) -> Place | None:
        half, turns = wish.size / 2, np.exp(2j * np.pi * np.arange(count) / count)
        number, way, ring = np.indices((len(wish.anchors), count, len(distances))).reshape(3, -1)
        turn, distance = turns[way], distances[ring]
        anchors, directions = wish.anchors[number], wish.directions[number] * turn
        centres = anchors + directions * _reach(directions, half, distance)
        reach = distances[-1] + 2 * abs(half) + 2
        from_anchors = np.abs(self._points[:, None] - wish.anchors).min(axis=1)
        near, is_foreign = self._points[from_anchors < reach], from_anchors[from_anchors < reach] > _OWN_REACH
        gaps = _box_distances(centres[:, None] - near, half)
        room, from_others = gaps.min(axis=1, initial=np.inf), gaps[:, is_foreign].min(axis=1, initial=np.inf)
        apart = _box_distances(centres[:, None] - self._centres, half + self._halves).min(axis=1, initial=np.inf)
        # A label that is as near to something else as to its anchor could be misread.
        crowding = wish.aloofness * np.maximum(1.5 - from_others, 0) + np.maximum(1 - apart, 0)
        costs = distance + 0.6 * np.abs(np.angle(turn)) + 0.15 * number + crowding
        free = np.flatnonzero((room >= CLEARANCE) & (apart >= _BETWEEN_LABELS))
        avoided = self._solid if last_try else near
        for best in free[np.argsort(costs[free], kind="stable")].tolist():
            anchor, direction, centre = complex(anchors[best]), complex(directions[best]), complex(centres[best])
            edge = centre - direction * float(_reach(directions[best], half, np.array(0.08)))
            leader = anchor + direction * min(0.5, wish.distance - 0.25), edge
            if self._is_clear(_along(*leader), avoided[np.abs(avoided - anchor) > 0.3]):
                is_far = distance[best] > wish.distance + 0.5
                return Place(centre, wish.size, leader if wish.ticked or is_far else None)
        return None

    def _is_clear(self, line: Points, near: Points) -> bool:
        crosses_label = (_box_distances(line[:, None] - self._centres, self._halves) < 0.1).any()
        return not crosses_label and not (np.abs(line[:, None] - near) < _LEADER_CLEARANCE).any()


def free_place(taken: Points, size: complex, margin: float, near: complex, widest: float = np.inf) -> Place:
    """For an inset that keeps `margin` from all points: where it enlarges the picture least, and then nearest `near`.

    The picture grows wider than `widest` only if it or the inset is so already.
    """
    low, high = bounds(taken)
    cell = max(0.5, abs(high - low) / 200)
    padded = size + 2 * margin * (1 + 1j)
    origin, extent = low - padded - cell * (1 + 1j), high - low + 2 * padded
    counts = np.zeros((int(extent.real / cell) + 5, int(extent.imag / cell) + 5), np.intp)
    cells = (taken - origin) / cell
    counts[cells.real.astype(int) + 1, cells.imag.astype(int) + 1] = 1
    sums, across, up = counts.cumsum(axis=0).cumsum(axis=1), int(padded.real / cell) + 1, int(padded.imag / cell) + 1
    x, y = np.nonzero(sums[across:, up:] - sums[:-across, up:] - sums[across:, :-up] + sums[:-across, :-up] == 0)
    centres = origin + cell * (x + across / 2 + 1j * (y + up / 2))
    width = np.maximum(high.real, centres.real + size.real / 2) - np.minimum(low.real, centres.real - size.real / 2)
    height = np.maximum(high.imag, centres.imag + size.imag / 2) - np.minimum(low.imag, centres.imag - size.imag / 2)
    costs = width + height + 0.2 * np.abs(centres - near) + 1000 * np.maximum(width - widest, 0)
    return Place(complex(centres[costs.argmin()]), size)


def bounds(points: Points) -> tuple[complex, complex]:
    """The lower left and the upper right corner."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def filled(place: Place) -> Points:
    """Points all over a place, at most a unit apart."""
    x, y = (np.linspace(-side / 2, side / 2, int(side) + 2) for side in (place.size.real, place.size.imag))
    return (place.centre + x[:, None] + 1j * y).ravel()


def _along(start: complex, stop: complex) -> Points:
    return np.linspace(start, stop, int(abs(stop - start) / _LEADER_STEP) + 2, dtype=np.complex128)


def _box_distances(offsets: Points, halves: Points | complex) -> NDArray[np.float64]:
    """From points to boxes around the origin; 0 inside."""
    x, y = np.abs(offsets.real) - np.real(halves), np.abs(offsets.imag) - np.imag(halves)
    return np.hypot(np.maximum(x, 0), np.maximum(y, 0))


def _reach(directions: Points, half: complex, distances: Values) -> Values:
    """How far a box must move from a point, in each direction, to be at these distances from it."""
    x, y = np.maximum(np.abs(directions.real), 1e-9), np.maximum(np.abs(directions.imag), 1e-9)
    by_side = np.minimum((half.real + distances) / x, (half.imag + distances) / y)
    by_corner = (
        x * half.real + y * half.imag + np.sqrt(np.maximum(distances**2 - (x * half.imag - y * half.real) ** 2, 0))
    )
    return np.where((by_side * x > half.real) & (by_side * y > half.imag), by_corner, by_side)
