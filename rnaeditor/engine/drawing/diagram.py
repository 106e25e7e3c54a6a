"""A structure laid out in full: the bases, the lines of variable stretches, and the pseudoknots' callouts."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.drawing.geometry import Points
from rnaeditor.engine.drawing.labels import Place, bounds, filled, free_place
from rnaeditor.engine.drawing.layout import Layout, Shape, lay_out
from rnaeditor.engine.drawing.outline import ON_A_LINE, Outline
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.stem_turns import Turn
from rnaeditor.model.structure import Pairs, as_array, helices, moved, partners

# Around a callout's bases: room for its name and its ends' labels, and then for the labels of the drawing itself.
_CALLOUT_PADDING = 3.6 + 2.6j
_CALLOUT_MARGIN = 2.4
_LOOP_LEFT_OUT = 3


class Callout(NamedTuple):
    """A pseudoknot's helix, drawn by itself."""

    # As positions of the outline.
    pairs: Pairs
    strands: tuple[range, range]
    # Of the positions of one strand and then of the other.
    points: Points

    @property
    def positions(self) -> list[int]:
        return [*self.strands[0], *self.strands[1]]


@dataclass(frozen=True, eq=False)
class Diagram:
    """A glyph is a base as it is drawn. Those of a pseudoknot have two: one in their loop, and one in the callout."""

    outline: Outline
    shape: Shape
    layout: Layout
    callouts: tuple[Callout, ...]

    @classmethod
    def of(cls, outline: Outline, turned: Mapping[int, Turn], task: Task) -> "Diagram":
        """`turned` holds the curator's turns by column."""
        turns = []
        for helix in helices(outline.stem_pairs):
            columns = outline.columns[[i for i, _ in helix]].tolist()
            turns += [(helix[0][0], turned[column]) for column in columns if column in turned][:1]
        shape = Shape(len(outline.columns), tuple(sorted(outline.stem_pairs + outline.symbol_pairs)), tuple(turns))
        layout = lay_out(shape, task)
        return cls(outline, shape, layout, _callouts(outline, layout, task))

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        """[glyph]"""
        return self.outline.columns[self._positions[self._is_glyph]]

    @cached_property
    def points(self) -> Points:
        """[glyph]"""
        return np.concatenate([self.layout.points, *(callout.points for callout in self.callouts)])[self._is_glyph]

    @cached_property
    def rungs(self) -> NDArray[np.intp]:
        """[pair of the outline, 2]: its two glyphs, which for a pseudoknot are those in the callout."""
        first, last = dict[int, int](), dict[int, int]()
        for glyph, column in enumerate(self.columns.tolist()):
            first.setdefault(column, glyph)
            last[column] = glyph
        knots = set(self.outline.pseudoknots)
        glyphs = [(last if pair in knots else first)[end] for pair in self.outline.pairs for end in pair]
        return np.array(glyphs, np.intp).reshape(-1, 2)

    @cached_property
    def taken(self) -> Points:
        """Points on all that is drawn, so close together that no label fits between them."""
        line, rungs = self.layout.backbone, self.layout.points[as_array(self.shape.pairs)]
        middles = [(line[1:] + line[:-1]) / 2, rungs.mean(axis=1), self.points[self.rungs].mean(axis=1)]
        return np.concatenate([line, *middles, *(callout.points for callout in self.callouts)])

    @cached_property
    def is_mirrored(self) -> NDArray[np.bool_]:
        """[position]: whether the backbone runs anticlockwise there, since it lies in a flipped branch."""
        mirrored = np.zeros(self.shape.length, np.bool_)
        for start, turn in self.layout.turns.items():
            mirrored[start : self.partner[start] + 1] ^= turn.flipped
        return mirrored

    @cached_property
    def partner(self) -> NDArray[np.int32]:
        """[position]: in the shape, or -1."""
        return partners(self.shape.pairs, self.shape.length)

    @cached_property
    def outward(self) -> Points:
        """[position]: the unit vector that points away from its partner, out of its loop, or down from the baseline."""
        points = self.layout.points
        along = np.gradient(self.layout.backbone)[self.layout.places] if len(points) > 1 else np.ones(1)
        opened = np.sign(self.partner - np.arange(len(points))) * (self.partner >= 0)
        outward = along * np.where(self.is_mirrored | (np.cumsum(opened) == 0), -1j, 1j)
        outward = np.where(self.partner >= 0, points - points[self.partner], outward)
        return np.asarray(outward / np.abs(outward), np.complex128)

    @cached_property
    def _positions(self) -> NDArray[np.intp]:
        return np.concatenate([np.arange(self.shape.length), *(callout.positions for callout in self.callouts)])

    @cached_property
    def _is_glyph(self) -> NDArray[np.bool_]:
        return self.outline.columns[self._positions] != ON_A_LINE


def _callouts(outline: Outline, layout: Layout, task: Task) -> tuple[Callout, ...]:
    callouts, taken = [], layout.backbone
    for helix in _knot_helices(outline):
        strands = range(helix[0][0], helix[-1][0] + 1), range(helix[-1][1], helix[0][1] + 1)
        # It is laid out as a hairpin that lies on its side, of which the loop is then left out.
        shift = strands[1].start - strands[0].stop - _LOOP_LEFT_OUT
        pairs = tuple((i - strands[0].start, j - strands[0].start - shift) for i, j in helix)
        points = -1j * lay_out(Shape(pairs[0][1] + 1, pairs), task).points
        points = np.delete(points, len(strands[0]) + np.arange(_LOOP_LEFT_OUT))
        low, high = bounds(points)
        near = complex(layout.points[strands[1].start])
        place: Place = free_place(taken, high - low + _CALLOUT_PADDING, _CALLOUT_MARGIN, near)
        callouts.append(Callout(helix, strands, points - (low + high) / 2 + place.centre - 0.5j))
        taken = np.append(taken, filled(place._replace(size=high - low + 1j)))
    return tuple(callouts)


def _knot_helices(outline: Outline) -> list[Pairs]:
    """A helix ends where a stem or a line comes between two of its pairs."""
    is_break = outline.columns == ON_A_LINE
    is_break[as_array(outline.stem_pairs)] = True
    found: list[Pairs] = []
    for helix in helices(moved(outline.pseudoknots, outline.positions)):
        found.append(helix[:1])
        for (i, j), (k, m) in itertools.pairwise(helix):
            if is_break[i:k].any() or is_break[m:j].any():
                found.append(())
            found[-1] += ((k, m),)
    return found
