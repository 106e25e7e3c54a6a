"""Builds the drawing of a stem and all that it closes from the drawings of the stems inside it.

Each branch is drawn in a few ways that lean differently, and the loop that holds it picks among them. Where no choice
keeps the branches apart, the loop is widened, or a branch is moved out on two legs of bare backbone. A branch keeps out
of the lanes of the closing stem and of its larger neighbours, so moving out far enough always succeeds.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from rnaeditor.engine.drawing import loops
from rnaeditor.engine.drawing.geometry import (
    BASE_RADIUS,
    PAIR_WIDTH,
    Frame,
    Line,
    Obstacles,
    Points,
    Values,
    arc,
    joined,
)
from rnaeditor.engine.drawing.loops import Loop, Plan
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.stem_turns import Turn

# Of drawing a stem otherwise than in the automatic layout, when the curator has turned another.
CHANGE_COST = 15.0

# Away from its foot a branch keeps this distance from others, which leaves room for labels.
_WIDEST_RADIUS = 1.5
# In a long molecule, a branch of so many points that sprawls must be moved out on very long legs.
_LARGE_BRANCH, _LONG_MOLECULE = 250, 800
_MOST_VARIANTS = 6
# For a loop with small branches, and with large ones.
_MOST_PLANS = (22, 50)
# How much a loop's strands are lengthened, for each unit of the width of the branches beside them.
_WIDENINGS = (0.0, 0.3, 0.8, 1.5)
# Of the circle that a loop with a turned stem may follow, against the one that its bases would fill.
_ROUNDINGS = (0.8, 1.0, 1.2)


@dataclass(frozen=True, eq=False)
class Branch:
    """A stem and all that it closes, in the stem's frame. The way straight down from it is free."""

    line: Line
    cost: float
    # How each stem inside it stands, by the position of its first base.
    turns: Mapping[int, Turn]

    @cached_property
    def radii(self) -> Values:
        """How far each point keeps from other branches."""
        places = np.arange(len(self.line.points))
        from_foot = np.maximum(np.abs(self.line.points), 0.3 * np.minimum(places, places[::-1]))
        return np.clip(BASE_RADIUS + 0.14 * (from_foot - 1.4), BASE_RADIUS, _WIDEST_RADIUS)

    def rank(self, *, is_large: bool) -> float:
        """The cost, with a guess at what its size and its reach backward will cost further out."""
        points = self.line.points
        for_size, for_reach = (3.0, 1.5) if is_large else (0.28, 0.28)
        return self.cost + float(for_size * points.std() - for_reach * points.imag.min())

    @cached_property
    def lean(self) -> tuple[float, float]:
        """The angles that it fills to the left and to the right, as seen from the loop that holds it."""
        angles = np.angle((self.line.points + 3j) / 1j)
        return float(angles.max()), float(-angles.min())


class Stem(NamedTuple):
    """A branch that is still to be placed in a loop."""

    start: int
    variants: Sequence[Branch]
    # What the curator has set, and else what should be kept if it can be.
    fixed: Turn | None = None
    preferred: Turn | None = None

    @property
    def size(self) -> int:
        return len(self.variants[0].line.points)

    @property
    def flipped(self) -> bool:
        return self.fixed is not None and self.fixed.flipped


class _Placing(NamedTuple):
    """Some of a loop's branches in their places."""

    cost: float
    placed: dict[int, tuple[Branch, Line]]
    points: Points
    radii: Values


def lift_cost(distance: float) -> float:
    """Long legs look worse than several short ones."""
    return 1.5 + loops.STRETCH_COST * distance + 0.03 * distance**2 if distance else 0.0


def lifted(branch: Branch, distance: float) -> tuple[Line, Values]:
    """The branch this much higher, on two legs that reach down to where it stood; and its points' radii."""
    if not distance:
        return branch.line, branch.radii
    leg = np.append(0j, arc(0j, 1j * distance, 0).points)
    bare, radii = np.zeros(len(leg), np.bool_), np.full(len(leg), BASE_RADIUS)
    body = Line(branch.line.points + 1j * distance, branch.line.is_base)
    line = joined([Line(leg - PAIR_WIDTH / 2, bare), body, Line(leg[::-1] + PAIR_WIDTH / 2, bare)])
    return line, np.concatenate([radii, branch.radii, radii])


def draw_branch(rungs: int, bases: Sequence[int], stems: Sequence[Stem], length: int, task: Task) -> list[Branch]:
    """Ways to draw a stack of `rungs` pairs that closes a loop of these stems, with `bases[k]` bases before stem k.

    `length` is that of the whole molecule.
    """
    if not stems:
        return [Branch(_on_stack(rungs, [loops.hairpin(bases[0])]), 0.0, {})]
    found: list[Branch] = []
    size = sum(stem.size for stem in stems)
    margin, is_large = 3 + size / 40, size > _LARGE_BRANCH and length > _LONG_MOLECULE
    floor = sum(min(variant.cost for variant in stem.variants) for stem in stems)
    tried = 0
    for plan in _plans(bases, stems):
        task.check()
        bound = min((branch.cost for branch in found), default=math.inf) + margin
        if plan.cost + floor > bound or tried == _MOST_PLANS[is_large]:
            break
        if loop := loops.build(plan, bases):
            tried += 1
            found += _branches(rungs, plan, loop, stems, bound)
    for plan in () if found else _wider_plans(bases, stems):
        task.check()
        if (loop := loops.build(plan, bases)) and (found := list(_branches(rungs, plan, loop, stems, math.inf))):
            break
    if not found:
        # A branch that reaches back past its own foot fits into no loop, however wide.
        upright = [stem._replace(fixed=stem.fixed and stem.fixed._replace(flipped=False)) for stem in stems]
        return draw_branch(rungs, bases, upright, length, task)
    return _distinct(found, margin, is_large=is_large)


def _plans(bases: Sequence[int], stems: Sequence[Stem]) -> list[Plan]:
    """The cheapest first."""
    widths = np.sqrt([20, *(stem.size for stem in stems), 20])
    widenings = _WIDENINGS if len(stems) > 1 else _WIDENINGS[:1]
    sizes, fixed = [(share, 0.0) for share in widenings], _fixed_turns(stems)
    if fixed and len(stems) > 1:
        # A turned stem should stretch the strand behind it, and not the whole loop.
        radius = (sum(bases) + (1 + PAIR_WIDTH) * len(bases)) / (2 * math.pi)
        sizes = [(0.0, share * radius) for share in _ROUNDINGS] + sizes
    plans: dict[bytes, Plan] = {}
    for share, radius in sizes:
        for plan in loops.grid_plans(bases, share * np.minimum(widths[1:], widths[:-1]) * 2, fixed, radius):
            changed = sum(
                stem.fixed is None and stem.preferred is not None and stem.preferred.eighths != turn
                for stem, turn in zip(stems, plan.turns.tolist(), strict=True)
            )
            cost = plan.cost + CHANGE_COST * (changed + share * bool(fixed))
            plans.setdefault(plan.chords.tobytes(), plan._replace(cost=cost))
    return sorted(plans.values(), key=lambda plan: plan.cost)


def _wider_plans(bases: Sequence[int], stems: Sequence[Stem]) -> Iterator[Plan]:
    """Without end, unless a stem is flipped. The last resort gives up the grid, and with it the curator's turns."""
    roomy = 2 * max((float(np.abs(stem.variants[0].line.points).max()) for stem in stems if stem.flipped), default=0)
    for attempt in count():
        least = np.full(len(bases), 2 * 1.3**attempt)
        yield from loops.grid_plans(bases, least, _fixed_turns(stems))[:4]
        if least[0] > 8 + 2 * roomy:
            if roomy:
                return
            yield loops.round_plan(bases, least - 8)


def _fixed_turns(stems: Sequence[Stem]) -> dict[int, int]:
    return {number: stem.fixed.eighths for number, stem in enumerate(stems) if stem.fixed is not None}


def _branches(rungs: int, plan: Plan, loop: Loop, stems: Sequence[Stem], bound: float) -> Iterator[Branch]:
    """The best few ways to put the stems on this loop, the smallest first, that cost less than `bound`."""
    order = sorted(range(len(stems)), key=lambda number: stems[number].size)
    least = [min(variant.cost for variant in stems[number].variants) for number in order]
    placings = [_Placing(plan.cost, {}, loop.points, np.full(len(loop.points), BASE_RADIUS))]
    for step, number in enumerate(order):
        lanes = [loops.CLOSING, *(loop.frames[later] for later in order[step + 1 :] if not stems[later].flipped)]
        limit = bound - sum(least[step + 1 :])
        grown = [
            new for old in placings for new in _placings(old, number, stems[number], loop.frames[number], lanes, limit)
        ]
        placings = sorted(grown, key=lambda placing: placing.cost)[: _MOST_VARIANTS if len(stems) == 1 else 2]
    for placing in placings:
        lines, turns = [loop.strands[0]], dict[int, Turn]()
        for number, stem in enumerate(stems):
            variant, line = placing.placed[number]
            lines += [line, loop.strands[number + 1]]
            turns |= {**variant.turns, stem.start: Turn(round(plan.turns[number]), stem.flipped)}
        yield Branch(_on_stack(rungs, lines), placing.cost, turns)


def _placings(
    old: _Placing, number: int, stem: Stem, frame: Frame, lanes: list[Frame], limit: float
) -> Iterator[_Placing]:
    """`old` with each variant of one more stem."""
    local = frame.local(old.points)
    # The stem's own feet, and the bare backbone that leads to them, are not in its way.
    apart = np.hypot(np.abs(local.real) - PAIR_WIDTH / 2, local.imag) > 2 * BASE_RADIUS - 1e-6
    obstacles = Obstacles(frame, old.points[apart], old.radii[apart], [] if stem.flipped else lanes)
    for variant in stem.variants:
        if old.cost + variant.cost > limit:
            continue
        points = variant.line.points.conj() if stem.flipped else variant.line.points
        distance = obstacles.clearing_distance(points, variant.radii)
        cost = old.cost + variant.cost + lift_cost(distance)
        if cost > limit or math.isinf(distance) or (distance and stem.flipped):
            continue
        # Legs too short to be seen would look like a mistake.
        if 0 < distance < 0.7 and not obstacles.clearing_distance(points + 0.7j, variant.radii):
            distance = 0.7
        line, radii = lifted(variant, distance)
        line = Line(frame.place(points if stem.flipped else line.points), line.is_base)
        placed = {**old.placed, number: (variant, line)}
        yield _Placing(cost, placed, np.concatenate([old.points, line.points]), np.concatenate([old.radii, radii]))


def _on_stack(rungs: int, loop: list[Line]) -> Line:
    heights, bases, inside = 1j * np.arange(rungs), np.ones(rungs, np.bool_), joined(loop)
    top = Line(inside.points + heights[-1], inside.is_base)
    return joined([Line(heights - PAIR_WIDTH / 2, bases), top, Line(heights[::-1] + PAIR_WIDTH / 2, bases)])


def _distinct(found: list[Branch], margin: float, *, is_large: bool) -> list[Branch]:
    """The best, and those after it that leave clearly more room on one side than any better one."""
    kept: list[Branch] = []
    ranks = {branch: branch.rank(is_large=is_large) for branch in found}
    for branch in sorted(found, key=ranks.__getitem__):
        left, right = branch.lean
        if all(left < other.lean[0] - 0.15 or right < other.lean[1] - 0.15 for other in kept):
            kept.append(branch)
    return [branch for branch in kept[:_MOST_VARIANTS] if ranks[branch] <= ranks[kept[0]] + margin]
