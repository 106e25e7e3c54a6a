"""Plane geometry for layouts. Points are x + iy with y upward; the unit is the distance between neighbouring bases."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Values = NDArray[np.float64]

PAIR_WIDTH = 1.6
# Two points keep at least twice this distance.
BASE_RADIUS = 0.45
# Lines have a point at least this often, so two lines whose points keep their distance cannot cross.
LONGEST_STEP = 1.2
EIGHTH = math.pi / 4

_LANE_START = 0.5
_LANE_HALF_WIDTH = PAIR_WIDTH / 2 + BASE_RADIUS


class Line(NamedTuple):
    """A stretch of backbone: the bases on it, and points between those that lie far apart."""

    points: Points
    is_base: NDArray[np.bool_]


class Frame(NamedTuple):
    """The place of a stem: the middle of its first pair, and the unit vector from that pair's 5' base to its 3' base.

    In its own frame a stem stands on the origin and points up. Its lane is the endless strip in which it points.
    """

    origin: complex
    across: complex

    def place(self, points: Points) -> Points:
        return self.origin + self.across * points

    def local(self, points: Points) -> Points:
        return (points - self.origin) / self.across

    def in_lane(self, points: Points) -> bool:
        local = self.local(points)
        return bool(((np.abs(local.real) < _LANE_HALF_WIDTH + BASE_RADIUS) & (local.imag > _LANE_START)).any())


def joined(lines: list[Line]) -> Line:
    return Line(np.concatenate([line.points for line in lines]), np.concatenate([line.is_base for line in lines]))


def arc(start: complex, stop: complex, bases: int, turn: float = 0.0) -> Line:
    """Evenly spaced bases between two points, which are left out, on an arc that turns clockwise by `turn`."""
    steps = bases + 1
    step = abs(stop - start) / chord_of(steps, turn)
    parts = math.ceil(step / LONGEST_STEP)
    numbers = np.arange(1, steps * parts)
    shares = numbers / (steps * parts)
    along = np.expm1(-1j * turn * shares) / np.expm1(-1j * turn) if abs(turn) > 1e-6 else shares + 0j
    return Line(start + (stop - start) * along, numbers % parts == 0)


def teardrop(start: complex, stop: complex, bases: int) -> Line:
    """Bases a unit apart that bulge to the left between two points that are too near each other for an arc.

    The strand leaves at little more than a right angle and flares out later, so it keeps clear of stems at its ends.
    """
    shares = (np.arange(bases + 1) + 0.5) / (bases + 1)
    flares = np.linspace(0, 1.4, 29)

    def steps(flare: Values) -> Points:
        return np.exp(1j * (1.95 * (1 - 2 * shares) + flare[:, None] * np.sin(2 * np.pi * shares)))

    flare = np.interp([-abs(stop - start)], -steps(flares).sum(axis=1).real, flares)
    walk = np.cumsum(steps(flare)[0])
    return Line(start + (stop - start) * walk[:-1] / walk[-1], np.ones(bases, np.bool_))


def chord_of(steps: int, turn: float) -> float:
    """How far apart the ends of an arc of unit steps are."""
    return math.sin(turn / 2) / math.sin(turn / 2 / steps) if abs(turn) > 1e-6 else steps


@lru_cache(maxsize=4096)
def turn_of(steps: int, chord: float) -> float:
    """The inverse of `chord_of`; 0 if the steps cannot span the chord."""
    if steps == 1 or chord >= steps:
        return 0.0
    low, high = 0.0, 2 * math.pi
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if chord_of(steps, middle) > chord else (low, middle)
    return low


def close_pairs(points: Points, distance: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The numbers of every two points that are nearer than `distance`, the lower one first."""
    order = np.argsort(points.real)
    x = points.real[order]
    first, second = _ranges(np.arange(1, len(x) + 1), np.searchsorted(x, x + distance, "right"))
    first, second = order[first], order[second]
    near = np.abs(points[first] - points[second]) < distance
    return np.minimum(first, second)[near], np.maximum(first, second)[near]


class Obstacles:
    """Discs and lanes, as seen from the frame of something that may move straight up to get clear of them."""

    def __init__(self, frame: Frame, points: Points, radii: Values, lanes: list[Frame]) -> None:
        local = frame.local(points)
        order = np.argsort(local.real)
        self._x, self._y, self._radii = local.real[order], local.imag[order], radii[order]
        self._largest = float(radii.max(initial=0))
        self._origins = np.array([(lane.origin - frame.origin) / frame.across for lane in lanes], complex)[:, None]
        self._turns = np.array([frame.across / lane.across for lane in lanes], complex)[:, None]

    def clearing_distance(self, points: Points, radii: Values) -> float:
        """The least distance that these discs must move up to touch nothing; infinite if none will do."""
        x, reach = points.real, radii + self._largest
        own, other = _ranges(np.searchsorted(self._x, x - reach), np.searchsorted(self._x, x + reach))
        squares = (radii[own] + self._radii[other]) ** 2 - (x[own] - self._x[other]) ** 2
        meet = squares > 0
        rise, half = self._y[other[meet]] - points.imag[own[meet]], np.sqrt(squares[meet])
        enters, leaves = self._in_lanes(points, radii)
        starts, stops = np.concatenate([rise - half, enters]), np.concatenate([rise + half, leaves])
        ahead = stops > 0
        starts, stops = starts[ahead], stops[ahead]
        if not (starts < 0).any():
            return 0.0
        order = np.argsort(starts)
        reached = np.maximum.accumulate(stops[order])
        return float(reached[np.append(starts[order][1:] > reached[:-1], True).argmax()])

    def _in_lanes(self, points: Points, radii: Values) -> tuple[Values, Values]:
        """For each disc and lane that meet: after what distance the disc enters the lane, and leaves it."""
        local, velocity = (points - self._origins) * self._turns, 1j * self._turns
        # A speed of zero would give 0 / 0; a tiny one gives distances that count as infinite.
        sideways, forward = (np.where(np.abs(part) < 1e-9, 1e-9, part) for part in (velocity.real, velocity.imag))
        half = (_LANE_HALF_WIDTH + radii) * np.sign(sideways)
        at_start = (_LANE_START - local.imag) / forward
        enters = np.maximum((-half - local.real) / sideways, np.where(forward > 0, at_start, -np.inf))
        leaves = np.minimum((half - local.real) / sideways, np.where(forward > 0, np.inf, at_start))
        meet = enters < leaves
        return enters[meet], np.where(leaves[meet] > 1e6, np.inf, leaves[meet])


def _ranges(starts: NDArray[np.intp], stops: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every (k, n) with n in range(starts[k], stops[k])."""
    sizes = stops - starts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (stops - np.cumsum(sizes))[owners]
