"""Where each base of a structure is drawn: on a straight baseline, with stems at multiples of 45°, and no overlap."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.drawing.baseline import draw_baseline
from rnaeditor.engine.drawing.branches import CHANGE_COST, Branch, Stem, draw_branch
from rnaeditor.engine.drawing.geometry import Points
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.stem_turns import Turn
from rnaeditor.model.structure import Pairs, partners, stacks


class Shape(NamedTuple):
    """All that a layout depends on."""

    length: int
    # No two of them cross.
    pairs: Pairs
    # The stems that the curator has turned, by the position of their first base.
    turns: tuple[tuple[int, Turn], ...] = ()


class Layout(NamedTuple):
    """Points are x + iy with y upward, and the unit is the distance between neighbouring bases."""

    backbone: Points
    # [position]: which point of the backbone it is.
    places: NDArray[np.intp]
    # How each stack stands, by the position of its first base.
    turns: Mapping[int, Turn]

    @property
    def points(self) -> Points:
        """[position]"""
        return self.backbone[self.places]


class _Drawn(NamedTuple):
    layout: Layout
    # The ways to draw each stack's branch, which spare a layout with turns most of its work.
    branches: dict[int, list[Branch]]

    @property
    def size(self) -> int:
        return 2 * array_bytes([self.layout, [each.line for ways in self.branches.values() for each in ways]])


_cache: Cache[_Drawn] = Cache(60_000_000, lambda drawn: drawn.size)


def lay_out(shape: Shape, task: Task) -> Layout:
    """A drawing in which no bases overlap and the backbone never crosses itself.

    Stems that the curator has not turned stay as they would be without any turn, unless they are in the way.
    """
    plain = shape._replace(turns=())
    automatic = _cache.fetch(plain, lambda: _draw(plain, None, task))
    if not shape.turns:
        return automatic.layout
    return _cache.fetch(shape, lambda: _draw(shape, automatic, task)._replace(branches={})).layout


def _draw(shape: Shape, automatic: _Drawn | None, task: Task) -> _Drawn:
    partner, fixed = partners(shape.pairs, shape.length).tolist(), dict(shape.turns)
    preferred = automatic.layout.turns if automatic else {}
    branches: dict[int, list[Branch]] = {}

    def loop_inside(first: int, last: int) -> tuple[list[int], list[Stem]]:
        bases, stems, position = [0], [], first + 1
        while position < last:
            if position in branches:
                stems.append(Stem(position, branches[position], fixed.get(position), preferred.get(position)))
                bases.append(0)
            else:
                bases[-1] += 1
            position = max(position, partner[position]) + 1
        return bases, stems

    def with_changes(branch: Branch) -> Branch:
        changed = sum(turn != preferred[start] for start, turn in branch.turns.items())
        return replace(branch, cost=branch.cost + CHANGE_COST * changed)

    for stack in reversed(stacks(shape.pairs)):
        start, stop = stack[0]
        if automatic and not any(start < turned < stop for turned in fixed):
            branches[start] = list(map(with_changes, automatic.branches[start]))
        else:
            branches[start] = draw_branch(len(stack), *loop_inside(*stack[-1]), shape.length, task)
    whole = draw_baseline(*loop_inside(-1, shape.length), task)
    places = np.flatnonzero(whole.line.is_base)
    return _Drawn(Layout(whole.line.points[places[0] : places[-1] + 1], places - places[0], whole.turns), branches)
