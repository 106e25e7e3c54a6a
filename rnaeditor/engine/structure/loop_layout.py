"""A drawing without overlaps for any nested structure: loops are circles, widened until their branches are clear.

Points are complex numbers, and the unit is the distance between neighbouring bases.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import Pairs, partners, stacks

Points = NDArray[np.complex128]

PAIR_WIDTH = 1.4

# Backbones have a point at least every unit, so two that are this far apart cannot cross.
_CLEARANCE = 0.98
_CORRIDOR = PAIR_WIDTH / 2 + _CLEARANCE
_SMALLEST_RADIUS = 0.75
# A branch of more points than this is moved out past its neighbours; smaller ones are only moved apart.
_WORTH_LIFTING = 120


class _Branch(NamedTuple):
    """A stack and all that it closes. It stands on the origin, points up, and leaves the way straight down free."""

    backbone: Points
    is_base: NDArray[np.bool_]


def loop_layout(length: int, pairs: Pairs, task: Task) -> tuple[Points, Points]:
    """Each position's point, and the line of the backbone through them."""
    partner = partners(pairs, length).tolist()
    finished: dict[int, _Branch] = {}

    def loop_inside(first: int, last: int) -> _Branch:
        members: list[_Branch | None] = []
        position = first + 1
        while position < last:
            members.append(finished.pop(position, None))
            position = max(position, partner[position]) + 1
        return _loop(members, task)

    for stack in reversed(stacks(pairs)):
        loop, rungs = loop_inside(*stack[-1]), 1j * np.arange(len(stack))
        finished[stack[0][0]] = _Branch(
            np.concatenate([rungs - PAIR_WIDTH / 2, loop.backbone + rungs[-1], rungs[::-1] + PAIR_WIDTH / 2]),
            np.pad(loop.is_base, len(stack), constant_values=True),
        )
    backbone, is_base = loop_inside(-1, length)
    bases = np.flatnonzero(is_base)
    if pairs and all(j <= pairs[0][1] for _, j in pairs):
        # The only outermost helix stands upright.
        across = backbone[bases[pairs[0][1]]] - backbone[bases[pairs[0][0]]]
        backbone = backbone * abs(across) / across
    return backbone[bases], backbone[bases[0] : bases[-1] + 1]


def close_pairs(points: Points, distance: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The numbers of every two points that are nearer than `distance`, the lower one first."""
    x = ((points.real - points.real.min()) // distance).astype(np.int64)
    y = ((points.imag - points.imag.min()) // distance).astype(np.int64)
    stride = int(y.max()) + 3
    order = np.argsort(x * stride + y)
    cells = (x * stride + y)[order]
    # Each point meets the rest of its cell and the next one up, then three cells of the next column.
    starts = np.concatenate([np.arange(1, len(cells) + 1), np.searchsorted(cells, cells + stride - 1)])
    sizes = np.searchsorted(cells, np.concatenate([cells + 1, cells + stride + 1]), "right") - starts
    first = np.repeat(np.tile(order, 2), sizes)
    second = order[np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)]
    near = np.abs(points[first] - points[second]) < distance
    return np.minimum(first, second)[near], np.maximum(first, second)[near]


def _loop(members: list[_Branch | None], task: Task) -> _Branch:
    """All between the ends of a pair that lies on the origin. A member is a branch, or None for an unpaired base."""
    branches = {place: member for place, member in enumerate(members) if member is not None}
    is_branch = np.array([member is not None for member in members], np.bool_)
    # Arc length added to the step before each member and after the last, and how far each stands off the circle.
    slack, lifts = np.zeros(len(members) + 1), np.zeros(len(members))
    while True:
        task.check()
        radius, corners = _circle(is_branch, slack)
        centre = 1j * math.sqrt(radius**2 - PAIR_WIDTH**2 / 4)
        outward = np.exp(1j * (corners[1:-1:2] + corners[2:-1:2]) / 2)
        placed = {
            place: centre + outward[place] * (centre.imag + lifts[place] - 1j * _lifted(branch, lifts[place]).backbone)
            for place, branch in branches.items()
        }
        if not _make_room(placed, centre, radius, slack, lifts):
            break
    backbone: list[Points] = []
    is_base: list[NDArray[np.bool_]] = []
    for place, (start, stop) in enumerate(corners.reshape(-1, 2)):
        steps = math.ceil((start - stop) * radius) if slack[place] else 1
        ends_on_base = place < len(members) and place not in branches
        arc = np.arange(1, steps + ends_on_base)
        backbone.append(centre + radius * np.exp(1j * (start + (stop - start) * arc / steps)))
        is_base.append(arc == steps)
        if place in branches:
            backbone.append(placed[place])
            is_base.append(_lifted(branches[place], lifts[place]).is_base)
    return _Branch(np.concatenate(backbone), np.concatenate(is_base))


def _circle(is_branch: NDArray[np.bool_], slack: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
    """The radius, and the angles at which each step along the backbone starts and stops, clockwise."""
    pairs, added = 1 + int(is_branch.sum()), float(slack.sum())
    radius, too_large = _SMALLEST_RADIUS, pairs * PAIR_WIDTH + len(slack) + added
    while too_large - radius > 1e-6:
        middle = (radius + too_large) / 2
        turn = pairs * math.asin(PAIR_WIDTH / 2 / middle) + len(slack) * math.asin(0.5 / middle) + added / middle / 2
        radius, too_large = (middle, too_large) if turn > math.pi else (radius, middle)
    across = 2 * math.asin(PAIR_WIDTH / 2 / radius)
    turns = np.zeros(2 * len(slack))
    turns[1::2] = 2 * math.asin(0.5 / radius) + slack / radius
    turns[2::2] = across * is_branch
    return radius, -math.pi / 2 - across / 2 - np.cumsum(turns)


def _lifted(branch: _Branch, lift: float) -> _Branch:
    """The branch on two legs of backbone that reach down to the circle."""
    if not lift:
        return branch
    leg = 1j * np.linspace(-lift, 0, math.ceil(lift), endpoint=False)
    return _Branch(
        np.concatenate([leg - PAIR_WIDTH / 2, branch.backbone, leg[::-1] + PAIR_WIDTH / 2]),
        np.pad(branch.is_base, len(leg)),
    )


def _make_room(
    placed: dict[int, Points], centre: complex, radius: float, slack: NDArray[np.float64], lifts: NDArray[np.float64]
) -> bool:
    """Add slack and lift wherever a branch is in the way of something. False if none is."""
    growth = 0.6 + 0.2 * radius
    widened, raised = np.zeros(len(slack)), set()

    def widen(steps: slice) -> None:
        widened[steps] = np.maximum(widened[steps], growth / len(widened[steps]))

    for place, points in placed.items():
        # The stack and its legs lie on two parallel lines, and may touch the circle.
        sideways = ((points - points[0]) / (points[-1] - points[0])).real
        body = points[np.abs(np.abs(sideways - 0.5) - 0.5) > 1e-6]
        if (np.abs(body - centre) < radius + 0.95).any():
            raised.add(place)
        if ((np.abs(points.real) < _CORRIDOR) & (points.imag < 0)).any():
            widen(slice(0, place + 1) if (points[0] + points[-1]).real < 0 else slice(place + 1, None))
    if len(placed) > 1:
        owners = np.repeat(list(placed), [len(points) for points in placed.values()])
        first, second = (owners[side] for side in close_pairs(np.concatenate(list(placed.values())), _CLEARANCE))
        for one, other in set(zip(first[first != second].tolist(), second[first != second].tolist(), strict=True)):
            within_half_a_turn = ((placed[one][0] - centre) / (placed[other][0] - centre)).imag > 0
            if within_half_a_turn:
                widen(slice(one + 1, other + 1))
            else:
                widen(slice(0, one + 1))
                widen(slice(other + 1, None))
            larger = max(one, other, key=lambda place: len(placed[place]))
            if len(placed[larger]) > _WORTH_LIFTING:
                raised.add(larger)
    slack += widened
    for place in raised:
        lifts[place] += 1 + 0.2 * lifts[place]
    return bool(raised) or bool(widened.any())
