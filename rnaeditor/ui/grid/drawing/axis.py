"""Where columns or lines lie along a painter's x or y, and the ruler that numbers columns."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.ui.widgets.theme import Theme, label_font

RULER_HEIGHT = 18
_LABEL_SPACING = 64


class Axis(NamedTuple):
    """The columns or lines in view, each `step` wide, with the first at 0.

    `shown` includes collapsed columns. Those of one run share the width of its marker.
    """

    shown: range
    step: float
    collapsed: Collapsed | None = None
    # A marker is this wide for each digit of its number of columns. With 0 it is as wide as a cell.
    marker_step: float = 0

    @property
    def length(self) -> float:
        return self.edge(self.shown.stop)

    @property
    def columns(self) -> NDArray[np.intp]:
        """Those of `shown` that are not collapsed."""
        columns = np.arange(self.shown.start, self.shown.stop)
        return columns[~self.collapsed.hidden[columns]] if self.collapsed else columns

    @property
    def markers(self) -> list[range]:
        """The runs of `shown` that are collapsed."""
        return self.collapsed.runs_in(self.shown) if self.collapsed else []

    @property
    def stretches(self) -> list[range]:
        """The runs of `shown` between the markers."""
        if not self.collapsed:
            return [self.shown]
        start, stop = self.shown.start, self.shown.stop
        return [range(start + run.start, start + run.stop) for run in spans_of(~self.collapsed.hidden[start:stop])]

    @property
    def slots(self) -> NDArray[np.intp]:
        """`columns`, and among them the first column of each marker."""
        return np.union1d(self.columns, np.array([run.start for run in self.markers], np.intp))

    def edge(self, number: float) -> float:
        if not self.collapsed:
            return (number - self.shown.start) * self.step
        edges = _listed_edges(self.collapsed, self.step, self.marker_step)
        column = min(max(math.floor(number), 0), len(edges) - 2)
        return edges[column] + (number - column) * (edges[column + 1] - edges[column]) - edges[self.shown.start]

    def edges(self, columns: NDArray[np.intp]) -> NDArray[np.float64]:
        if not self.collapsed:
            return np.asarray((columns - self.shown.start) * self.step, np.float64)
        edges = column_edges(self.collapsed, self.step, self.marker_step)
        return np.asarray(edges[columns] - edges[self.shown.start])

    def centre(self, number: float) -> float:
        return self.edge(number + 0.5)

    def extent(self, span: range) -> tuple[float, float]:
        """The left edge and the width. A span that has part of a marker has all of it."""
        start, stop = span.start, span.stop
        if self.collapsed:
            start = (self.collapsed.run_at(start) or span).start
            stop = (self.collapsed.run_at(stop - 1) or span).stop
        return self.edge(start), self.edge(stop) - self.edge(start)

    def at(self, position: float) -> int:
        """The number at this position, which may lie outside of those in view."""
        if not self.collapsed:
            return self.shown.start + math.floor(position / self.step)
        edges = column_edges(self.collapsed, self.step, self.marker_step)
        return int(edges.searchsorted(edges[self.shown.start] + position, "right")) - 1


@lru_cache(maxsize=8)
def column_edges(collapsed: Collapsed, step: float, marker_step: float) -> NDArray[np.float64]:
    """The left edge of every column of the alignment, and then the right edge of the last."""
    starts = collapsed.slot_starts
    digits = np.floor(np.log10(np.diff(starts))) + 1
    widths = np.where(collapsed.hidden[starts[:-1]], digits * marker_step if marker_step else step, step)
    if collapsed.unmarked is not None:
        widths[collapsed.unmarked[starts[:-1]]] = 0
    return np.interp(np.arange(starts[-1] + 1), starts, np.append(0, np.cumsum(widths)))


@lru_cache(maxsize=8)
def _listed_edges(collapsed: Collapsed, step: float, marker_step: float) -> list[float]:
    """A frame looks up hundreds of single edges, which is several times faster in a list."""
    return list(column_edges(collapsed, step, marker_step).tolist())


@lru_cache(maxsize=8)
def marker_extents(axis: Axis) -> list[tuple[float, float]]:
    """The left edge and the width of each of `axis.markers`. The parts of the grid share them."""
    return list(map(axis.extent, axis.markers))


def paint_ruler(
    painter: QPainter, axis: Axis, top: float, theme: Theme, numbers: NDArray[np.integer] | None = None
) -> list[QRectF]:
    """`numbers` has each column's, or 0 for none; by default they count from 1. The result is the labels' places."""
    columns = axis.columns
    values = columns + 1 if numbers is None else numbers[columns]
    centres = np.floor(axis.edges(columns) + axis.step / 2) + 0.5
    painter.setFont(label_font(10))
    painter.setPen(QPen(theme.muted, 1))
    metrics, bottom = painter.fontMetrics(), top + RULER_HEIGHT
    spacing = max(_LABEL_SPACING, 1.6 * metrics.horizontalAdvance(str(values.max(initial=0))))
    steps = (factor * 10**power for power in range(1, 9) for factor in (1, 2, 5))
    step = next(step for step in steps if step * axis.step >= spacing)
    ticks = [QLineF(x, bottom - 2, x, bottom - 0.5) for x in centres[(values > 0) & (values % (step // 2) == 0)]]
    # Round numbers come first. Where those are collapsed, the column after a marker says where the count has got to.
    rounds, jumps = np.flatnonzero(values % step == 0), np.flatnonzero(np.diff(columns, prepend=-1) > 1)
    labels: list[QRectF] = []
    for places, clearance in ((rounds, 6), (jumps if axis.collapsed else jumps[:0], spacing * 0.7)):
        for x, number in zip(centres[places].tolist(), values[places].tolist(), strict=True):
            width = metrics.horizontalAdvance(str(number)) + 4
            label = QRectF(max(x - width / 2, 0), top, width, RULER_HEIGHT - 4)
            if number and not any(map(label.adjusted(-clearance, 0, clearance, 0).intersects, labels)):
                labels.append(label)
                ticks.append(QLineF(x, bottom - 4, x, bottom - 0.5))
                painter.drawText(label, Qt.AlignmentFlag.AlignCenter, str(number))
    painter.drawLines(ticks)
    return labels
