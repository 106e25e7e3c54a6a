"""Puts the outermost branches on a straight line that runs from 5' on the left to 3' on the right."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rnaeditor.engine.drawing.branches import CHANGE_COST, Branch, Stem, lift_cost, lifted
from rnaeditor.engine.drawing.geometry import (
    BASE_RADIUS,
    EIGHTH,
    PAIR_WIDTH,
    Frame,
    Line,
    Obstacles,
    Points,
    Values,
    arc,
    joined,
)
from rnaeditor.engine.drawing.loops import STRETCH_COST
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.stem_turns import Turn

_UPRIGHT = Frame(0j, 1 + 0j)
# Seen from this frame, moving up is moving right.
_RIGHTWARD = Frame(0j, -1j)
# Of hanging a branch below the line unasked.
_FLIP_COST = 14.0
# Of each unit of the drawing's longer side.
_SIZE_COST = 0.25
_BEAM = 3


class _Row(NamedTuple):
    """The drawing from the 5' end to the last base of some stem, which lies at x = `end`."""

    cost: float
    lines: list[Line]
    points: Points
    radii: Values
    end: float
    turns: Mapping[int, Turn]

    @property
    def rank(self) -> float:
        return self.cost + _SIZE_COST * float(max(np.ptp(self.points.real), np.ptp(self.points.imag) / 1.2))


def draw_baseline(bases: Sequence[int], stems: Sequence[Stem], task: Task) -> Branch:
    """The whole drawing, with `bases[k]` bases before stem k. Turning an only stem turns all of it."""
    head = arc(-bases[0] - 1 + 0j, 0j, bases[0])
    rows = [_Row(0.0, [head], head.points, np.full(bases[0], BASE_RADIUS), 0.0, {})]
    for number, stem in enumerate(stems):
        task.check()
        # How far the line runs on each side. Between two stems it may yet be stretched to any length.
        reach = 3 * stem.size + 10
        before, after = bases[0] if number == 0 else reach, bases[-1] if number == len(stems) - 1 else reach
        standing = list(_standing(stem, before, after, alone=len(stems) == 1))
        grown = [_appended(row, bases[number] if number else None, each) for row in rows for each in standing]
        rows = sorted(grown, key=lambda row: row.rank)[:_BEAM]
    best = rows[0]
    tail = [arc(complex(best.end), complex(best.end + bases[-1] + 1), bases[-1])] if stems else []
    line = joined([*best.lines, *tail])
    if len(stems) == 1 and stems[0].fixed is not None:
        line = Line(line.points * np.exp(-1j * EIGHTH * stems[0].fixed.eighths), line.is_base)
    return Branch(line, best.cost, best.turns)


def _standing(stem: Stem, before: int, after: int, *, alone: bool) -> Iterator[_Row]:
    """Each way for the stem to stand clear of the line, with its 5' foot on the origin."""
    x = np.concatenate([-np.arange(1.0, before + 1) - PAIR_WIDTH / 2, np.arange(1.0, after + 1) + PAIR_WIDTH / 2])
    for turn in [stem.fixed] if stem.fixed is not None else [Turn(0, False), Turn(0, True)][: 1 if alone else 2]:
        # A flipped stem is the mirror image of one that leans the other way.
        angle = 0.0 if alone else EIGHTH * min(2, max(-2, -turn.eighths if turn.flipped else turn.eighths))
        extra = _FLIP_COST * (turn.flipped and stem.fixed is None)
        extra += CHANGE_COST * (stem.fixed is None and stem.preferred not in (None, turn))
        for variant in stem.variants:
            bent = _leaning(variant, angle) if angle else variant
            obstacles = Obstacles(_UPRIGHT, x + 0j, np.full(len(x), BASE_RADIUS), [])
            distance = obstacles.clearing_distance(bent.line.points, bent.radii)
            line, radii = lifted(bent, distance)
            points = (line.points.conj() if turn.flipped else line.points) + PAIR_WIDTH / 2
            cost, turns = variant.cost + extra + lift_cost(distance), {**variant.turns, stem.start: turn}
            yield _Row(cost, [Line(points, line.is_base)], points, radii, PAIR_WIDTH, turns)


def _leaning(branch: Branch, angle: float) -> Branch:
    """The branch at the end of two concentric arcs that start upright and turn clockwise by `angle`."""
    centre = np.sign(angle) * (PAIR_WIDTH / 2 + 1)
    turn, distance = np.exp(-1j * angle), 0.0
    while True:
        line = lifted(branch, distance)[0]
        body = centre + (line.points - centre) * turn
        # Whatever reaches back must keep off the legs, and off the way down from them.
        if not Frame(2.2j, -1 + 0j).in_lane(body[np.abs(line.points) > 2.5]):
            break
        distance += 1 + distance / 4
    legs = [
        np.append(foot, arc(foot, end, 0, angle).points)
        for foot, end in ((-PAIR_WIDTH / 2 + 0j, body[0]), (PAIR_WIDTH / 2 + 0j, body[-1]))
    ]
    left, right = (Line(leg, np.zeros(len(leg), np.bool_)) for leg in (legs[0], legs[1][::-1]))
    return Branch(joined([left, Line(body, line.is_base), right]), branch.cost, branch.turns)


def _appended(row: _Row, bases: int | None, standing: _Row) -> _Row:
    """The row, this many bases, and a stem as near as it can come. None stands for the first stem."""
    start, stretch, between = row.end, 0.0, []
    if bases is not None:
        start += bases + 1
        obstacles = Obstacles(_RIGHTWARD, row.points, row.radii, [])
        stretch = obstacles.clearing_distance(_RIGHTWARD.local(standing.points + start), standing.radii)
        start += stretch
        between = [arc(complex(row.end), complex(start), bases)]
    line = Line(standing.points + start, standing.lines[0].is_base)
    return _Row(
        row.cost + standing.cost + STRETCH_COST * stretch,
        [*row.lines, *between, line],
        np.concatenate([row.points, line.points]),
        np.concatenate([row.radii, standing.radii]),
        start + PAIR_WIDTH,
        {**row.turns, **standing.turns},
    )
