"""Where each base of a structure is drawn.

RNApuzzler draws small structures well, but on some it overlaps, returns nonsense or never ends. So it has a deadline,
its result is checked, and `loop_layout` does the rest.
"""

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.structure.loop_layout import Points, close_pairs, loop_layout
from rnaeditor.model.errors import Cancelled
from rnaeditor.model.structure import Pairs, moved, nested

_PUZZLER_UNIT = 25.0
_PUZZLER_LONGEST = 500
_PUZZLER_SECONDS = 0.5
# RNApuzzler lays the outermost loop on a line, which reads well unless it makes the drawing this much wider.
_PUZZLER_WIDEST = 1.15
_LEAST_DISTANCE = 0.72


class Shape(NamedTuple):
    """All that a layout depends on: how many positions there are, their pairs, and which of those are pseudoknots."""

    length: int
    pairs: Pairs
    pseudoknots: Pairs = ()


class Layout(NamedTuple):
    """Points are x + iy with y upward, and the unit is the distance between neighbouring bases."""

    points: Points
    backbone: Points
    # Whether each of the shape's pairs is a pseudoknot, whose ends may lie far apart.
    is_knot: NDArray[np.bool_]


_cache: Cache[Layout] = Cache(20_000_000, array_bytes)


def drawn_columns(occupancy: NDArray[np.float64], pairs: Pairs) -> NDArray[np.intp]:
    """The columns worth drawing: the paired ones, and those in which half of the rows have a residue."""
    kept = occupancy >= min(0.5, occupancy.max())
    kept[np.array(pairs, np.intp)] = True
    return np.flatnonzero(kept)


def shape_of(columns: NDArray[np.intp], pairs: Pairs, pseudoknots: Pairs = ()) -> Shape:
    places = np.searchsorted(columns, np.arange(columns[-1] + 1))
    return Shape(len(columns), moved(pairs, places), moved(pseudoknots, places))


def cached_layout(shape: Shape) -> Layout | None:
    return _cache.get(shape)


def lay_out(shape: Shape, task: Task) -> Layout:
    """A drawing in which no bases overlap and the backbone never crosses itself."""
    return _cache.fetch(shape, lambda: _best_layout(shape, task))


def _best_layout(shape: Shape, task: Task) -> Layout:
    main = nested(shape.pairs, shape.pseudoknots)
    points, backbone = loop_layout(shape.length, main, task)
    if main and shape.length <= _PUZZLER_LONGEST and all(j - i > SHORTEST_HAIRPIN for i, j in main):
        puzzled = _puzzler(shape.length, main, task)
        if _span(puzzled) <= _PUZZLER_WIDEST * _span(points) and _is_clear(puzzled):
            points = backbone = puzzled
    in_main = set(main)
    return Layout(points, backbone, np.array([pair not in in_main for pair in shape.pairs], np.bool_))


def _puzzler(length: int, pairs: Pairs, task: Task) -> Points:
    """RNApuzzler's points; NaN if it did not finish."""
    # Starts a helper, if none is idle, before the clock does.
    vienna.call("layout", 5, [(0, 4)], task=task)
    overdue = threading.Event()
    clock = threading.Timer(_PUZZLER_SECONDS, overdue.set)
    clock.start()
    try:
        points = vienna.call("layout", length, list(pairs), task=replace(task, cancel=overdue))
    except Cancelled:
        return np.full(length, np.nan, np.complex128)
    finally:
        clock.cancel()
        clock.join()
    return np.array(points) @ np.array([1, 1j]) / _PUZZLER_UNIT


def _span(points: Points) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def _is_clear(points: Points) -> bool:
    """No two bases overlap, and no step is so long that it could cross the backbone unnoticed."""
    steps = np.abs(np.diff(points))
    if not ((steps > 0.9) & (steps < 4)).all():
        return False
    along = np.interp(np.arange(4 * len(steps) + 1) / 4, np.arange(len(points)), points)
    first, second = close_pairs(along, _LEAST_DISTANCE)
    return bool((second - first <= 6).all()) and not len(close_pairs(points, 0.9)[0])
