"""One stretch of columns: arcs and ruler, cells, tracks and a scroll bar. The split view has two."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QHBoxLayout, QScrollBar, QVBoxLayout, QWidget

from rnaeditor.ui.grid.input.scrolling import ColumnScroll, Wheel
from rnaeditor.ui.grid.options import CELL_SIZES
from rnaeditor.ui.grid.parts.canvas import Canvas
from rnaeditor.ui.grid.parts.footer import Tracks
from rnaeditor.ui.grid.parts.header import Header
from rnaeditor.ui.grid.state import GridState

SCROLL_BAR_SIZE = 12
# Columns that stay in view beyond the cursor.
_LOOK_AHEAD = 3


class Pane(QWidget):
    def __init__(self, state: GridState, down: QScrollBar) -> None:
        super().__init__()
        self._state, self._down = state, down
        # What the scroll bar was last fitted to.
        self._collapsed = state.document.display.collapsed
        self._wheel, self._zoom_wheel = Wheel(), Wheel()
        self.across = ColumnScroll()
        self.across.setFixedHeight(SCROLL_BAR_SIZE)
        self.header = Header(state, self.across)
        self.canvas = Canvas(state, self.across, down)
        self.tracks = Tracks(state, self.across)
        stack(self, self.header, self.canvas, self.tracks, self.across)
        self.setMinimumWidth(80)
        for part in (self, self.header, self.tracks):
            part.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            part.setFocusProxy(self.canvas)
        self.canvas.resized.connect(self.fit_scroll_bar)

    @property
    def columns(self) -> range:
        """Those that are wholly in view, with the collapsed ones among them."""
        axis = self.canvas.column_axis()
        cut = axis.length > self.canvas.width()
        stop = (self._collapsed.run_at(axis.shown[-1]) or axis.shown[-1:]).start if cut else axis.shown.stop
        return range(axis.shown.start, max(stop, axis.shown.start + 1))

    def fit_scroll_bar(self) -> None:
        """The first column in view stays, should others have opened or collapsed."""
        old, self._collapsed = self._collapsed, self._state.document.display.collapsed
        first = int(old.slot_starts[min(self.across.value(), old.slot_count - 1)])
        edges, room = self._slot_edges(), self.canvas.width()
        self.across.setPageStep(max(int(room * self._collapsed.slot_count / edges[-1]), 1))
        self.across.setMaximum(min(int(edges.searchsorted(edges[-1] - room)), self._collapsed.slot_count - 1))
        self.across.setEnabled(self.across.maximum() > 0)
        self.across.setValue(self._collapsed.slot_of(first))

    def scroll_column_to(self, column: float, x: float) -> None:
        """As near as whole slots allow. A fraction is a point within the column."""
        axis = self.canvas.column_axis()
        self.across.setValue(int(np.abs(self._slot_edges() - (axis.edge(column) - axis.edge(0) - x)).argmin()))

    def centre_on(self, column: int) -> None:
        self.scroll_column_to(column + 0.5, self.canvas.width() / 2)

    def reveal(self, column: int) -> None:
        """By as little as will do if the column is near; if it is far, to the middle."""
        edges, slot, room = self._slot_edges(), self._collapsed.slot_of(column), self.canvas.width()
        ahead = min(_LOOK_AHEAD, (self.across.pageStep() - 1) // 2)
        earliest = int(edges.searchsorted(edges[min(slot + ahead + 1, len(edges) - 1)] - room))
        nearest = min(max(self.across.value(), earliest), slot - ahead)
        if abs(nearest - self.across.value()) <= self.across.pageStep():
            self.across.setValue(nearest)
        else:
            self.centre_on(column)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            point = self.canvas.mapFrom(self, event.position())
            self.zoom(self._state.options.zoom - self._zoom_wheel.notches(event), point.x(), point.y())
            return
        across, down = self._wheel.steps(event, *self.canvas.cell_size())
        if not self._down.maximum() and not across:
            across = 2 * down
        self.across.setValue(self.across.value() + across)
        self._down.setValue(self._down.value() + down)

    def zoom(self, level: int, x: float, y: float) -> None:
        """The cell at this point of the canvas stays there."""
        axis = self.canvas.column_axis()
        column, line = axis.at(x), self._down.value() + y / self.canvas.cell_size()[1]
        within = min(max(x - axis.edge(column), 0) / axis.step, 1)
        self._state.configure(zoom=min(max(level, 0), len(CELL_SIZES) - 1))
        self.scroll_column_to(column + within, x)
        self._down.setValue(round(line - y / self.canvas.cell_size()[1]))

    def _slot_edges(self) -> NDArray[np.float64]:
        """From the alignment's left end: the left edge of each slot, and then the right edge of the last."""
        edges = self.canvas.column_axis().edges(self._state.document.display.collapsed.slot_starts)
        return np.asarray(edges - edges[0])


def beside(*parts: QWidget) -> QWidget:
    """From left to right, with nothing between them. Those whose width is not fixed share the room."""
    together = QWidget()
    layout = QHBoxLayout(together)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        layout.addWidget(part)
    return together


def stack(parent: QWidget, *parts: QWidget) -> None:
    """From top to bottom, with nothing between them."""
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        layout.addWidget(part)
