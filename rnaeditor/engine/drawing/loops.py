"""The shapes that one loop can take, each with a cost that says how untidy it looks.

A loop is closed by a pair on the origin and runs clockwise. Given the direction of each stem, every single strand
between two stems would ideally be an arc that turns evenly from one to the next. Such arcs rarely close the loop, so
the gap is shared out among them by least squares: long strands bulge and swing easily, and short ones can only stretch.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.drawing.geometry import (
    BASE_RADIUS,
    EIGHTH,
    PAIR_WIDTH,
    Frame,
    Line,
    Points,
    Values,
    arc,
    close_pairs,
    teardrop,
    turn_of,
)

# A stem turns at most this many eighths of a circle either way from the stem that closes its loop.
WIDEST_TURN = 3
# The closing stem, which points down.
CLOSING = Frame(0j, -1 + 0j)
# Of each unit of bare backbone.
STRETCH_COST = 0.45

_MOST_STEMS_ENUMERATED = 7
# Between parallel stems, so that their hairpin loops have room.
_PARALLEL_GAP = 3.4
# By the size of the turn in eighths: of a stem at a junction, and of a bend at a bulge or an inner loop.
_JUNCTION_COSTS = np.array([0.0, 1.1, 0.2, 1.5])
_BEND_COSTS = np.array([0.0, 2.2, 2.6, 7.0])
_DIAGONAL_COST = 1.2
# From this many steps on a loop stays round, and its stems lean by up to this angle.
_LARGE_LOOP, _MOST_LEAN = 24, 0.45
_OFF_GRID_COST = 12.0
# An arc that turns further would lean over the stems at its ends.
_ROUNDEST_ARC = 4.0


class Plan(NamedTuple):
    """A loop before its points are worked out."""

    cost: float
    # [stem]: clockwise from straight up, in eighths of a circle.
    turns: Values
    # [strand]: from its start to its end, and the least angle by which it turns.
    chords: Points
    curves: Values


class Loop(NamedTuple):
    frames: list[Frame]
    strands: list[Line]
    # The strands' points, and both ends of every pair.
    points: Points


def hairpin(bases: int) -> Line:
    return arc(-PAIR_WIDTH / 2, PAIR_WIDTH / 2, bases, max(turn_of(bases + 1, PAIR_WIDTH), 0.8 * math.pi))


def grid_plans(bases: Sequence[int], least: Values, fixed: dict[int, int], radius: float = 0) -> list[Plan]:
    """Plans with every stem at a multiple of 45°.

    Strand k has `bases[k]` bases and is at least `least[k]` long. `fixed` holds the turns of some stems, by number.
    With a `radius`, a strand is also as long as the arc between its stems on a circle of that size.
    """
    steps = np.array(bases) + 1.0
    turns = _grid_turns(np.maximum(steps, least), fixed)
    sweeps = np.diff(turns, prepend=-4, append=4) * EIGHTH
    lengths = np.maximum(np.maximum(steps, least), _PARALLEL_GAP * (sweeps == 0))
    lengths = np.maximum(lengths, radius * sweeps - PAIR_WIDTH)
    headings, leaning = np.cumsum(sweeps, axis=1) - np.pi, np.zeros(len(turns))
    if len(bases) > 2 and steps.sum() >= _LARGE_LOOP:
        # The strands follow a circle whatever the turns, and the stems lean from it.
        sweeps = 2 * np.pi * (lengths + PAIR_WIDTH) / (lengths + PAIR_WIDTH).sum(axis=1, keepdims=True)
        leans = headings - (np.cumsum(sweeps, axis=1) - np.pi)
        leans -= leans.mean(axis=1, keepdims=True)
        leans = np.clip(leans, -_MOST_LEAN, _MOST_LEAN)
        headings, leaning = headings - leans, 4 * (leans**2).sum(axis=1)
        sweeps = np.diff(headings, prepend=headings[:, -1:] - 2 * np.pi)
    curves = sweeps * lengths / (lengths + PAIR_WIDTH)
    spans = lengths * np.sinc(curves / 2 / np.pi) / np.sinc(curves / lengths / 2 / np.pi)
    tangents = np.exp(-1j * (headings - sweeps / 2))
    gaps = (spans * tangents).sum(axis=1) + PAIR_WIDTH * (np.exp(-1j * EIGHTH * turns).sum(axis=1) - 1)
    changes, costs = _closing_changes(gaps, tangents, spans, lengths)
    chords = spans * tangents + changes
    if len(bases) == 2:
        curves = curves * (lengths > steps)
        costs += _BEND_COSTS[np.abs(turns[:, 0])] * (1 + 4 / steps.sum())
        straight = turns[:, 0] == 0
        narrowest = np.minimum(0.7 * spans.max(axis=1), 1.7 + 0.09 * lengths.max(axis=1))
        rise = np.maximum(np.minimum(spans.mean(axis=1), lengths.min(axis=1)), narrowest)
        chords[straight], costs[straight] = rise[straight, None] * np.array([1j, -1j]), 0
    else:
        roundness = sweeps - 2 * np.pi * (lengths + PAIR_WIDTH) / (lengths + PAIR_WIDTH).sum(axis=1, keepdims=True)
        costs += _JUNCTION_COSTS[np.abs(turns)].sum(axis=1) + _DIAGONAL_COST * (turns % 2).any(axis=1)
        # The larger a loop is, the more it shows if it is not round.
        costs += leaning + steps.sum() / 15 * (roundness**2).sum(axis=1)
    costs += STRETCH_COST * np.maximum(np.abs(chords) - steps, 0).sum(axis=1)
    usable = np.flatnonzero(((chords / tangents).real > 0).all(axis=1))
    best = usable[np.argsort(costs[usable], kind="stable")[:40]]
    return [Plan(float(costs[k]), turns[k].astype(float), chords[k], np.minimum(curves[k], 2.0)) for k in best]


def round_plan(bases: Sequence[int], least: Values) -> Plan:
    """The loop as a circle, from which the stems point straight out at whatever angles result."""
    steps = np.array(bases) + 1.0
    lengths = np.maximum(steps, least)

    def angles(radius: float) -> tuple[Values, float]:
        return lengths * 2 * math.asin(0.5 / radius), 2 * math.asin(PAIR_WIDTH / 2 / radius)

    radius, too_large = PAIR_WIDTH / 2, float(lengths.sum()) + PAIR_WIDTH * len(bases)
    for _ in range(50):
        middle = (radius + too_large) / 2
        curves, pair = angles(middle)
        radius, too_large = (middle, too_large) if curves.sum() + pair * len(bases) > 2 * math.pi else (radius, middle)
    curves, pair = angles(radius)
    headings = np.cumsum(curves + pair) - np.pi
    chords = 2 * radius * np.sin(curves / 2) * np.exp(-1j * (headings - (curves + pair) / 2))
    cost = _OFF_GRID_COST * len(bases) + STRETCH_COST * float((lengths - steps).sum())
    return Plan(cost, headings[:-1] / EIGHTH, chords, curves)


def build(plan: Plan, bases: Sequence[int]) -> Loop | None:
    """The plan's points; None if the loop would touch itself or stand in the way of a stem."""
    frames, strands, pieces = [], [], []
    start = complex(-PAIR_WIDTH / 2)
    for number, (count, chord, curve) in enumerate(zip(bases, plan.chords.tolist(), plan.curves.tolist(), strict=True)):
        stop = start + chord
        needed = turn_of(count + 1, round(abs(chord), 3))
        # A stretched strand keeps some of its curve, so that the loop still looks round.
        turn = max(needed, curve * min(1.0, max(0.0, abs(chord) - count - 1) / 2))
        flares = count > 3 and needed > max(_ROUNDEST_ARC, curve + 0.3)
        strands.append(teardrop(start, stop, count) if flares else arc(start, stop, count, turn))
        pieces += [np.array([start]), strands[-1].points, np.array([stop])]
        if number < len(plan.turns):
            across = complex(np.exp(-1j * EIGHTH * plan.turns[number]))
            frames.append(Frame(stop + across * PAIR_WIDTH / 2, across))
            start = stop + across * PAIR_WIDTH
    points = np.concatenate(pieces)
    first, second = close_pairs(points, 2 * BASE_RADIUS)
    cramped = (second - first > 1).any() or np.abs(plan.chords).min() < 2 * BASE_RADIUS
    if cramped or any(frame.in_lane(points) for frame in (CLOSING, *frames)):
        return None
    return Loop(frames, strands, points)


def _grid_turns(lengths: Values, fixed: dict[int, int]) -> NDArray[np.intp]:
    """[plan, stem]: turns that never fall from one stem to the next."""
    stems = len(lengths) - 1
    if stems <= _MOST_STEMS_ENUMERATED:
        turns = _all_turns(stems)
    else:
        on_circle = 8 * np.cumsum(lengths + PAIR_WIDTH)[:-1] / (lengths + PAIR_WIDTH).sum() - 4
        varied = [scale * on_circle + shift for scale in (0.8, 0.9, 1.0) for shift in np.linspace(-0.5, 0.5, 9)]
        turns = np.clip(np.round(varied), -WIDEST_TURN, WIDEST_TURN).astype(np.intp)
        for stem, turn in fixed.items():
            turns[:, : stem + 1] = np.minimum(turns[:, : stem + 1], turn)
            turns[:, stem:] = np.maximum(turns[:, stem:], turn)
        turns = np.unique(turns, axis=0)
    return turns[(turns[:, list(fixed)] == list(fixed.values())).all(axis=1)]


@cache
def _all_turns(stems: int) -> NDArray[np.intp]:
    return np.array(list(combinations_with_replacement(range(-WIDEST_TURN, WIDEST_TURN + 1), stems)), np.intp)


def _closing_changes(gaps: Points, tangents: Points, spans: Values, lengths: Values) -> tuple[Points, Values]:
    """The changes of the chords [plan, strand] that close each plan's gap at the least cost, and that cost.

    A change costs its square over the strand's compliance, which differs across the chord, along it and against it.
    """
    swing, stretch = 0.25 * spans**1.4, (0.55 + 0.03 * lengths) ** 2
    bulge = 0.12 * (lengths - 1) ** 1.6 + 1e-3
    along = (stretch + bulge) / 2
    for _ in range(4):
        # The compliances sum to the map force -> mean * force + skew * conjugate(force), which is inverted here.
        mean, skew = (along + swing).sum(axis=1) / 2, ((along - swing) * tangents**2).sum(axis=1) / 2
        force = (skew * gaps.conj() - mean * gaps) / (mean**2 - np.abs(skew) ** 2)
        local = force[:, None] / tangents
        changes = (along * local.real + 1j * swing * local.imag) * tangents
        along = np.where(local.real > 0, stretch, bulge)
    return changes, -0.5 * (force * gaps.conj()).real
