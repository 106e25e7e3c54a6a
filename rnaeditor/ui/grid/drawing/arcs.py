"""The consensus structure as ribbons above its columns: one for each stack of pairs."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from rnaeditor.engine.covariation.results import Support
from rnaeditor.model.alignment import CONSENSUS_TAG
from rnaeditor.model.structure import without
from rnaeditor.ui.grid.drawing.arc_labels import paint_arc_labels
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.pair_table import PairTable, pair_table_of
from rnaeditor.ui.grid.drawing.schemes import Colouring
from rnaeditor.ui.widgets.theme import translucent

# Beyond this an arc runs level, so that one whose far end is out of sight still rises clear of its neighbours.
_WIDEST_RISE = 420
# The span in pixels at which an arc has half of the full height.
_HALF_RISEN = 400
_TOP_MARGIN = 4
_THINNEST = 0.8


@dataclass(frozen=True)
class Arcs:
    """Arcs stand on y = `height`."""

    colouring: Colouring
    axis: Axis
    height: float

    @cached_property
    def _length(self) -> float:
        return self.axis.length

    @cached_property
    def _whole_width(self) -> float:
        return self.axis.edge(self.colouring.alignment.width) - self.axis.edge(0)

    def paint(self, painter: QPainter) -> None:
        """Pseudoknots have a dashed edge. So have alternative structures and base triples, which are grey.

        Coloured by covariation, each significant pair that SS_cons lacks is a thin arc.
        """
        alignment = self.colouring.alignment
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for track in alignment.tracks:
            if track.pairs and track.tag != CONSENSUS_TAG and track.tag.startswith(CONSENSUS_TAG):
                others = without(track.pairs, alignment.structure or ())
                self._paint_ribbons(painter, pair_table_of(others, alignment.width), self.colouring.theme.muted)
        self._paint_ribbons(painter, self.colouring.pair_table, None)
        if self.colouring.scheme == "covariation" and self.colouring.significance is not None:
            pen = QPen(self.colouring.theme.accent, 1.2)
            for pair in self.colouring.significance.outside:
                if any(column in self.axis.shown for column in pair):
                    self.paint_pair(painter, *pair, pen)
        paint_arc_labels(painter, self.colouring, self.axis, self.height)
        painter.restore()

    def paint_pair(self, painter: QPainter, first: int, second: int, pen: QPen) -> None:
        path = QPainterPath()
        self._add_arc(path, min(first, second) + 0.5, max(first, second) + 0.5)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(path, pen)
        painter.restore()

    def column_at(self, point: QPointF) -> int | None:
        """The nearer column of the pair whose ribbon is at this point."""
        for left, right, count in self._in_view(self.colouring.pair_table):
            if self._ribbon(left, right, count).contains(point):
                depth = next(depth for depth in range(count) if self._ribbon(left, right, depth + 1).contains(point))
                return min(left + depth, right - depth, key=lambda column: abs(self.axis.centre(column) - point.x()))
        return None

    def _paint_ribbons(self, painter: QPainter, pair_table: PairTable, only_colour: QColor | None) -> None:
        theme, pseudoknots = self.colouring.theme, set(self.colouring.alignment.pseudoknots)
        by_support = only_colour is None and self.colouring.scheme == "covariation"
        for left, right, count in self._in_view(pair_table):
            colour = theme.muted if by_support else only_colour or theme.helix(self.colouring.helix[left])
            ribbon = self._ribbon(left, right, count)
            apart = (left, right) in pseudoknots or only_colour is not None
            if by_support:
                self._paint_support(painter, left, right, count)
            else:
                painter.fillPath(ribbon, translucent(colour, 0.3 if apart else 0.55))
            if apart:
                painter.strokePath(ribbon, QPen(colour, 1, Qt.PenStyle.DashLine))

    def _paint_support(self, painter: QPainter, left: int, right: int, count: int) -> None:
        """A stack as a ribbon for each run of pairs with the same support."""
        for support, run in groupby(self.colouring.support[left : left + count].tolist()):
            size, colour = len(list(run)), self.colouring.theme.support[Support.NO_POWER if support < 0 else support]
            opacity = 0.85 if support == Support.SIGNIFICANT else 0.5
            painter.fillPath(self._ribbon(left, right, size), translucent(colour, opacity))
            left, right = left + size, right - size

    def _in_view(self, pair_table: PairTable) -> list[list[int]]:
        """The stacks that have a side in view. Those that only pass overhead would say nothing."""
        left, right, count = pair_table.stacks.T
        start, stop = self.axis.shown.start, self.axis.shown.stop
        seen = ((left < stop) & (left + count > start)) | ((right >= start) & (right - count + 1 < stop))
        return list(pair_table.stacks[seen].tolist())

    def _ribbon(self, left: int, right: int, count: int) -> QPainterPath:
        outer, inner = QPainterPath(), QPainterPath()
        self._add_arc(outer, left, right + 1)
        self._add_arc(inner, left + count, right + 1 - count, highest=self._rise(left, right + 1) - _THINNEST)
        outer.connectPath(inner.toReversed())
        outer.closeSubpath()
        return outer

    def _add_arc(self, path: QPainterPath, start: float, stop: float, highest: float = math.inf) -> None:
        rise = max(min(self._rise(start, stop), highest), 0.01)
        left, right = self.axis.edge(start), self.axis.edge(stop)
        run = max(min((right - left) / 2, _WIDEST_RISE), 0.01)
        # An end far out of sight is drawn nearer, since the cost of a path grows with its length.
        left, right = max(left, -2 * run), min(right, self._length + 2 * run)
        path.moveTo(left, self.height)
        path.arcTo(QRectF(left, self.height - rise, 2 * run, 2 * rise), 180, -90)
        path.arcTo(QRectF(right - 2 * run, self.height - rise, 2 * run, 2 * rise), 90, -90)

    def _rise(self, start: float, stop: float) -> float:
        """Rises quickly at first and then levels off, so that hairpins show beside helices that span everything."""
        span, width = self.axis.edge(stop) - self.axis.edge(start), self._whole_width
        halfway = min(_HALF_RISEN, width)
        return (self.height - _TOP_MARGIN) * span / (span + halfway) * (width + halfway) / width
