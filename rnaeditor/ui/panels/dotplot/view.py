"""The dot plot on screen: a pyqtgraph view box for each facet, all zoomed and panned together."""

from typing import Any

import pyqtgraph
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsView

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot import painting
from rnaeditor.ui.panels.dotplot.content import DotPlot, Facet, Spot
from rnaeditor.ui.panels.dotplot.scatter import Scatter
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import Backdrop, Same

_REACH_PIXELS = 4
_FEWEST_CELLS = 10


class _Box(pyqtgraph.ViewBox):
    """Keeps its dots as a picture, so that the cursor and the hover move over them at no cost."""

    def __init__(self, view: "DotPlotView") -> None:
        super().__init__(invertY=True, enableMenu=False, defaultPadding=0)
        self.facet: Facet | None = None
        self._view = view
        self._dots = Scatter()
        self.disableAutoRange()
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.facet is not None:
            dots = self._dots.follow(self.facet.layers, len(self.facet.columns))
            painting.paint_dots(painter, self.rect(), dots, self._view.region, self._view.devicePixelRatioF())


class DotPlotView(pyqtgraph.GraphicsView):
    zoomed = Signal()

    def __init__(self) -> None:
        # pyqtgraph resizes the view while it is being made.
        self.plot: DotPlot | None = None
        super().__init__(background=None)
        self.region = QRectF(0, 0, 1, 1)
        self.frames: list[QRectF] = []
        self._boxes: list[_Box] = []
        self.legend_area = QRectF()
        self._bands: list[tuple[range, QColor]] = []
        self._backdrop = Backdrop()
        self.pointer = Pointer(self.viewport())
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.BoundingRectViewportUpdate)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)

    @property
    def shows_all(self) -> bool:
        return self.plot is None or self.region.width() > self.plot.length - 0.01

    def set_plot(self, plot: DotPlot) -> None:
        old, showed_all, self.plot = self.plot, self.shows_all, plot
        while len(self._boxes) < len(plot.facets):
            self._boxes.append(_Box(self))
            self.addItem(self._boxes[-1])
            self._boxes[-1].sigRangeChangedManually.connect(self._moved_by_mouse)
        for number, box in enumerate(self._boxes):
            box.facet = plot.facets[number] if number < len(plot.facets) else None
            box.setVisible(box.facet is not None)
            box.update()
        if old is None or (old.keys, len(old.facets)) != (plot.keys, len(plot.facets)):
            self._arrange()
        if old is None or (old.length, len(old.facets)) != (plot.length, len(plot.facets)):
            self.show_region(None if showed_all else self.region)
        # The axes and the legend are left alone by most edits.
        if old is None or old.keys != plot.keys or len(old.facets) + len(plot.facets) > 2 or self._has_letters():
            self.viewport().update()

    def set_bands(self, bands: list[tuple[range, QColor]]) -> None:
        self._bands = bands
        for frame in self.frames:
            # On a scaled screen, a band's end tints the pixel that the frame's edge runs through.
            self.viewport().update(frame.toAlignedRect().adjusted(-1, -1, 1, 1))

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
            box.update()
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
        look, facets = theme.current(), self._framed()
        grounds = [(facet.title, Same(facet.structure), frame) for facet, frame in facets]
        sources = look, self.region, grounds, self.plot and self.plot.keys
        painter.drawImage(0, 0, self._backdrop.image(self.viewport(), look.base, sources, self._paint_backdrop))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for facet, frame in facets:
            painting.paint_letters(painter, frame, facet, self.region, look)
            for span, colour in self._bands:
                painting.paint_bands(painter, frame, facet, self.region, span, colour)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # pyqtgraph would zoom for a sideways swipe too.
        if abs(event.angleDelta().y()) > abs(event.angleDelta().x()):
            super().wheelEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _paint_backdrop(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for facet, frame in self._framed():
            painting.paint_axes(painter, frame, facet, self.region, theme.current())
            painting.paint_ground(painter, frame, facet, self.region, theme.current(), self.devicePixelRatioF())
        if self.plot is not None:
            legend.paint_legend(painter, self.legend_area, self.plot.keys, theme.current())

    def _has_letters(self) -> bool:
        return any(painting.has_letters(frame, self.region) for frame in self.frames)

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
