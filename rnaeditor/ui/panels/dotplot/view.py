"""The dot plot on screen: pyqtgraph's view boxes, one for each facet, zoom and pan it, and `painting` draws it."""

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsView

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot import painting
from rnaeditor.ui.panels.dotplot.content import DotPlot, Facet, Spot
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import LayerMemo

_REACH_PIXELS = 4
_FEWEST_CELLS = 10


class DotPlotView(pyqtgraph.GraphicsView):
    zoomed = Signal()

    def __init__(self) -> None:
        # pyqtgraph resizes the view while it is being made.
        self.plot: DotPlot | None = None
        super().__init__(background=None)
        self.region = QRectF(0, 0, 1, 1)
        self.frames: list[QRectF] = []
        self._boxes: list[pyqtgraph.ViewBox] = []
        self.legend_area = QRectF()
        self._bands: list[tuple[range, QColor]] = []
        # The cursor and the hover move between these two layers. Dragging residues changes only the upper one.
        self._background, self._dots = LayerMemo(), LayerMemo()
        self.pointer = Pointer(self.viewport())
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)

    @property
    def shows_all(self) -> bool:
        return self.plot is None or self.region.width() > self.plot.length - 0.01

    def set_plot(self, plot: DotPlot) -> None:
        old, showed_all, self.plot = self.plot, self.shows_all, plot
        while len(self._boxes) < len(plot.facets):
            self._boxes.append(pyqtgraph.ViewBox(invertY=True, enableMenu=False, defaultPadding=0))
            self._boxes[-1].disableAutoRange()
            self.addItem(self._boxes[-1])
            self._boxes[-1].sigRangeChangedManually.connect(self._moved_by_mouse)
        for number, box in enumerate(self._boxes):
            box.setVisible(number < len(plot.facets))
        if old is None or (old.keys, len(old.facets)) != (plot.keys, len(plot.facets)):
            self._arrange()
        if old is None or (old.length, len(old.facets)) != (plot.length, len(plot.facets)):
            self.show_region(None if showed_all else self.region)
        self.viewport().update()

    def set_bands(self, bands: list[tuple[range, QColor]]) -> None:
        self._bands = bands
        self.viewport().update()

    def show_region(self, region: QRectF | None = None) -> None:
        """A square of cells, or all."""
        if self.plot is None:
            return
        length, fewest = self.plot.length, min(_FEWEST_CELLS, self.plot.length)
        region = region or QRectF(0, 0, length, length)
        side = min(max(region.width(), fewest), length)
        x, y = (min(max(start, 0), length - side) for start in (region.left(), region.top()))
        self.region = QRectF(x, y, side, side)
        for box in self._boxes:
            box.setLimits(xMin=0, yMin=0, xMax=length, yMax=length, minXRange=fewest, minYRange=fewest)
            box.setRange(self.region, padding=0)
        self.viewport().update()
        self.zoomed.emit()

    def spot_at(self, position: QPointF) -> tuple[Facet, Spot] | None:
        for facet, frame in self._framed():
            if frame.contains(position):
                cell = frame.width() / self.region.width()
                point = self.region.topLeft() + (position + QPointF(0.5, 0.5) - frame.topLeft()) / cell
                spot = facet.spot(point.x(), point.y(), _REACH_PIXELS / cell)
                return None if spot is None else (facet, spot)
        return None

    def drawBackground(self, painter: QPainter, area: QRectF) -> None:
        shaded = [(facet.title, np.stack(facet.structure[:2]).tobytes()) for facet, _ in self._framed()]
        numbers = [facet.is_collapsed and facet.columns.tobytes() for facet, _ in self._framed()]
        key = shaded, numbers, self.plot and self.plot.keys, self.region, theme.current()
        painter.drawImage(0, 0, self._background.image(self.viewport(), key, self._paint_background))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for facet, frame in self._framed():
            for span, colour in self._bands:
                painting.paint_bands(painter, frame, facet, self.region, span, colour)
        painter.drawImage(0, 0, self._dots.image(self.viewport(), (self.plot, key), self._paint_dots))

    def wheelEvent(self, event: QWheelEvent) -> None:
        # pyqtgraph would zoom for a sideways swipe too.
        if abs(event.angleDelta().y()) > abs(event.angleDelta().x()):
            super().wheelEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _paint_background(self, painter: QPainter) -> None:
        painter.fillRect(self.viewport().rect(), theme.current().base)
        for facet, frame in self._framed():
            painting.paint_axes(painter, frame, facet, self.region, theme.current())
            painting.paint_background(painter, frame, facet, self.region, theme.current(), self.devicePixelRatioF())
        if self.plot is not None:
            legend.paint_legend(painter, self.legend_area, self.plot.keys, theme.current())

    def _paint_dots(self, painter: QPainter) -> None:
        for facet, frame in self._framed():
            painting.paint_dots(painter, frame, facet, self.region, self.devicePixelRatioF())
            painting.paint_letters(painter, frame, facet, self.region, theme.current())

    def _framed(self) -> list[tuple[Facet, QRectF]]:
        return [] if self.plot is None else list(zip(self.plot.facets, self.frames, strict=True))

    def _arrange(self) -> None:
        if self.plot is not None:
            self.frames, self.legend_area = painting.arrange(QRectF(self.rect()).adjusted(0, 2, 0, -2), self.plot)
            for box, frame in zip(self._boxes, self.frames, strict=False):
                box.setGeometry(frame)

    def _moved_by_mouse(self, _: object) -> None:
        moved = [box.viewRect() for box in self._boxes if box.viewRect() != self.region]
        if moved:
            self.show_region(moved[0])
