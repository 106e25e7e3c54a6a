"""A histogram with a cutoff to drag. It loads pyqtgraph, so import it only when it is about to be shown."""

import math

import numpy as np
import pyqtgraph
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent

from rnaeditor.ui.widgets import theme

_FEWEST_BINS, _MOST_BINS = 10, 50
_PIXELS_A_TICK = 60
# A cutoff is rounded to about this share of the axis.
_PRECISION = 0.005


class _ValueAxis(pyqtgraph.AxisItem):
    # Whether only whole numbers get a tick, and whether those stand for powers of ten.
    whole = powers = False

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        least = max((maxVal - minVal) * _PIXELS_A_TICK / max(size, 1), self.whole or self.powers)
        return [(_round_step(least), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"1e{value:.0f}" if self.powers and abs(value) > 3 else self._plain(value) for value in values]

    def _plain(self, value: float) -> str:
        return f"{10**value if self.powers else value + 0:.10g}"


class Histogram(pyqtgraph.PlotWidget):
    """The values on one side of the cutoff, and those at it, pass. Their share of each bar is drawn in the accent."""

    # The user has moved the cutoff to this value, with the mouse or the arrow keys.
    cutoff_moved = Signal(float)

    def __init__(self) -> None:
        self._axis = _ValueAxis("bottom")
        super().__init__(axisItems={"bottom": self._axis}, enableMenu=False)
        self.cutoff = 0.0
        self.passes_above = True
        self._values = self._places = np.empty(0)
        self._edges = np.array([0.0, 1.0])
        self._plot = self.getPlotItem()
        self._box = self._plot.getViewBox()
        self._box.disableAutoRange()
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(0, 10, 16, 4)
        self._plot.getAxis("left").setWidth(40)
        self.all_bars, self.passing_bars = (pyqtgraph.BarGraphItem(x=[], height=[], width=1) for _ in range(2))
        self._plot.addItem(self.all_bars)
        self._plot.addItem(self.passing_bars)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCursor(Qt.CursorShape.SplitHCursor)
        self.setAcceptDrops(False)
        self.setAccessibleName("Histogram")
        self.setToolTip("Click or drag to set the cutoff. The arrow keys move it from value to value.")
        self.setMinimumHeight(90)
        theme.changed.connect(self._redraw)
        self._redraw()

    @property
    def passing(self) -> NDArray[np.bool_]:
        """For each value. NaN never passes."""
        return self._values >= self.cutoff if self.passes_above else self._values <= self.cutoff

    def set_values(self, values: ArrayLike, *, logarithmic: bool = False) -> None:
        """NaN is left out. On a logarithmic axis, as for E-values, 0 counts in the lowest bar."""
        self._values = np.asarray(values, np.float64)
        self._axis.powers = logarithmic
        places = self._place_of(self._values)
        finite = places[np.isfinite(places)]
        self._axis.whole = not logarithmic and bool((finite == np.round(finite)).all())
        self._edges = _bin_edges(finite, self._axis.whole)
        self._places = places.clip(self._edges[0], self._edges[-1])
        self._box.setXRange(self._edges[0], self._edges[-1], padding=0.02)
        self._axis.picture = None
        self._redraw()

    def set_cutoff(self, cutoff: float, *, passes_above: bool | None = None) -> None:
        """It does not emit `cutoff_moved`."""
        self.cutoff = cutoff
        self.passes_above = self.passes_above if passes_above is None else passes_above
        self._redraw()

    def x_of(self, value: float) -> float:
        """In the widget's pixels."""
        place = float(self._place_of(np.array(value)).clip(self._edges[0], self._edges[-1]))
        return float(self._box.mapViewToScene(QPointF(place, 0)).x())

    def sizeHint(self) -> QSize:
        return QSize(440, 190)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            low, high = self._edges[[0, -1]].tolist()
            place = min(max(self._box.mapSceneToView(event.position()).x(), low), high)
            if self._axis.powers:
                self._move_to(float(f"{10 ** min(place, 308):.1e}"))
            else:
                self._move_to(
                    round(place, 0 if self._axis.whole else -math.floor(math.log10((high - low) * _PRECISION)))
                )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The scene has seen no press, so it must see no release."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        values = self._values[np.isfinite(self._values)]
        if event.key() == Qt.Key.Key_Left:
            self._move_to(max(values[values < self.cutoff], default=self.cutoff))
        elif event.key() == Qt.Key.Key_Right:
            self._move_to(min(values[values > self.cutoff], default=self.cutoff))
        else:
            event.ignore()

    def drawBackground(self, painter: QPainter, area: QRectF) -> None:
        painter.fillRect(area, theme.current().base)

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        if np.isnan(self._places).all() or math.isnan(self.cutoff):
            return
        frame, colour = self._box.sceneBoundingRect(), theme.current().warning
        # A whole number's bar lies on both sides of it, and passes as a whole.
        x = self.x_of(self.cutoff + self._axis.whole * (-0.5 if self.passes_above else 0.5))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(round(x) - 1, frame.top(), 2, frame.height()), colour)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(QPointF(round(x), frame.top()), 5, 5)

    def _move_to(self, cutoff: float) -> None:
        if cutoff != self.cutoff:
            self.set_cutoff(float(cutoff) + 0)
            self.cutoff_moved.emit(self.cutoff)

    def _place_of(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        with np.errstate(divide="ignore"):
            return np.log10(np.maximum(values, 0)) if self._axis.powers else values

    def _redraw(self) -> None:
        colours, edges = theme.current(), self._edges
        counts, passing = (np.histogram(each, edges)[0] for each in (self._places, self._places[self.passing]))
        top = max(int(counts.max()), 1)
        for bars, heights, colour in (
            (self.all_bars, counts, colours.faint),
            (self.passing_bars, passing, colours.accent),
        ):
            # A lone outlier beside a bar of thousands must still be seen.
            heights = np.where(heights, np.maximum(heights, 0.02 * top), 0)
            x, width = (edges[:-1] + edges[1:]) / 2, 0.9 * np.diff(edges)
            bars.setOpts(x=x, width=width, height=heights, brush=colour, pen=pyqtgraph.mkPen(None))
        self._box.setYRange(0, 1.05 * top, padding=0)
        ticks = range(0, top + 1, round(_round_step(max(top / 4, 1))))
        self._plot.getAxis("left").setTicks([[(count, f"{count:,}") for count in ticks]])
        for axis in map(self._plot.getAxis, ("left", "bottom")):
            axis.setPen(colours.faint)
            axis.setTextPen(colours.muted)
            axis.setTickFont(theme.label_font(10))
        self.viewport().update()


def _bin_edges(values: NDArray[np.float64], whole: bool) -> NDArray[np.float64]:
    """Each bin of whole numbers holds equally many of them."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if whole:
        step = math.ceil((high - low + 1) / _MOST_BINS)
        return low - 0.5 + step * np.arange((high - low) // step + 2)
    if math.isclose(low, high):
        low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
    return np.linspace(low, high, min(max(round(2 * math.sqrt(len(values))), _FEWEST_BINS), _MOST_BINS) + 1)


def _round_step(least: float) -> float:
    """The first of 1, 2 or 5 times a power of ten that is at least this great."""
    power = 10.0 ** math.floor(math.log10(least or 1))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
