"""The profile on screen: a bar for each residue, above a strip with the row's helices and letters."""

import numpy as np
import pyqtgraph
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.probing import REACTIVITY_STEPS, reactivity_classes
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.panels.reactivity.content import Profile
from rnaeditor.ui.widgets import theme

_FEWEST_RESIDUES = 10
_STRIP_HEIGHT = 15
_NARROWEST_LETTER = 7
# The axis reaches at least the first and at most the second, since a few residues react ten times as much as the rest.
_LOWEST_TOP, _HIGHEST_TOP = 1.5, 3.0


class _PositionAxis(pyqtgraph.AxisItem):
    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        """Whole positions only, with room for their numbers."""
        steps = (factor * 10**power for power in range(7) for factor in (1, 2, 5))
        return [(next((step for step in steps if step * size >= 45 * (maxVal - minVal)), 10**7), 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [str(round(value)) for value in values]


class ProfileView(pyqtgraph.PlotWidget):
    """Residue k stands at k + 1. The wheel zooms along the sequence, and dragging pans."""

    def __init__(self) -> None:
        super().__init__(axisItems={"bottom": _PositionAxis("bottom")}, enableMenu=False)
        self.profile: Profile | None = None
        self._bands: list[tuple[range, QColor]] = []
        self._plot = self.getPlotItem()
        self.box = self._plot.getViewBox()
        self.box.setMouseEnabled(x=True, y=False)
        self.box.disableAutoRange()
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(0, 6, 10, 0)
        self._plot.getAxis("left").setWidth(34)
        self._plot.getAxis("bottom").setHeight(_STRIP_HEIGHT + 18)
        self._plot.getAxis("bottom").setStyle(tickTextOffset=_STRIP_HEIGHT + 2, tickLength=0)
        self.bars = [pyqtgraph.BarGraphItem(x=[], height=[], width=0.8) for _ in range(len(REACTIVITY_STEPS) + 1)]
        for item in self.bars:
            self._plot.addItem(item)
        self.pointer = Pointer(self.viewport())
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setAccessibleName("Reactivity profile")

    @property
    def shows_all(self) -> bool:
        return self.profile is None or self.box.viewRect().width() > len(self.profile.values) - 0.01

    def set_profile(self, profile: Profile) -> None:
        old, self.profile, colours = self.profile, profile, theme.current()
        classes, length = reactivity_classes(profile.values), len(profile.values)
        for number, (item, colour) in enumerate(zip(self.bars, colours.reactivity, strict=True)):
            places = np.flatnonzero(classes == number)
            heights = np.maximum(profile.values[places], 0)
            item.setOpts(x=places + 1, height=heights, brush=colour, pen=pyqtgraph.mkPen(None))
        top = min(max(float(np.nan_to_num(profile.values).max()), _LOWEST_TOP), _HIGHEST_TOP)
        self.box.setYRange(0, top, padding=0)
        self._plot.getAxis("left").setTicks([[(value, str(value)) for value in range(int(top) + 1)]])
        for axis in map(self._plot.getAxis, ("left", "bottom")):
            axis.setPen(colours.faint)
            axis.setTextPen(colours.muted)
            axis.setTickFont(theme.label_font(10))
        if old is None or (old.row.key, len(old.values)) != (profile.row.key, length):
            self.box.setLimits(xMin=0.5, xMax=length + 0.5, minXRange=min(_FEWEST_RESIDUES, length))
            self.show_all()
        self.viewport().update()

    def set_bands(self, bands: list[tuple[range, QColor]]) -> None:
        """Stretches of residues to shade."""
        self._bands = bands
        self.viewport().update()

    def show_all(self) -> None:
        if self.profile is not None:
            self.box.setXRange(0.5, len(self.profile.values) + 0.5, padding=0)

    def reveal(self, residue: int) -> None:
        shown = self.box.viewRect()
        if not shown.left() < residue + 1 < shown.right():
            self.box.translateBy(x=residue + 1 - shown.center().x())

    def residue_at(self, position: QPointF) -> int | None:
        frame = self.box.sceneBoundingRect().adjusted(0, 0, 0, _STRIP_HEIGHT)
        if self.profile is None or not frame.contains(position):
            return None
        return min(max(round(self.box.mapSceneToView(position).x()) - 1, 0), len(self.profile.values) - 1)

    def area_of(self, residues: range) -> QRectF:
        """The full height of the plot over these residues."""
        frame = self.box.sceneBoundingRect()
        left, right = (self.box.mapViewToScene(QPointF(end + 0.5, 0)).x() for end in (residues.start, residues.stop))
        return QRectF(left, frame.top(), right - left, frame.height())

    def drawBackground(self, painter: QPainter, area: QRectF) -> None:
        colours, profile = theme.current(), self.profile
        painter.fillRect(area, colours.base)
        if profile is None:
            return
        painter.save()
        frame = self.box.sceneBoundingRect()
        painter.setClipRect(frame.adjusted(0, 0, 0, _STRIP_HEIGHT + 1))
        for run in spans_of(np.isnan(profile.values)):
            painter.fillRect(self.area_of(run), theme.translucent(colours.faint, 0.25))
        for run in _runs(profile.helix):
            if profile.helix[run.start] >= 0:
                painter.fillRect(self._strip_of(run), colours.fill(colours.helix(int(profile.helix[run.start]))))
        for run, colour in self._bands:
            painter.fillRect(self.area_of(run).adjusted(0, 0, 0, _STRIP_HEIGHT), colour)
        shown = self.box.viewRect()
        if frame.width() >= _NARROWEST_LETTER * shown.width():
            painter.setFont(theme.fixed_font(10))
            painter.setPen(colours.text)
            for residue in range(max(int(shown.left()) - 1, 0), min(int(shown.right()) + 1, len(profile.values))):
                cell = self._strip_of(range(residue, residue + 1))
                painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, profile.row.residues[residue])
        painter.restore()

    def _strip_of(self, residues: range) -> QRectF:
        above = self.area_of(residues)
        return QRectF(above.left(), above.bottom() + 2, above.width(), _STRIP_HEIGHT - 2)


def _runs(values: NDArray[np.int32]) -> list[range]:
    """The stretches of equal values."""
    edges = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]
    return list(map(range, edges[:-1], edges[1:]))
