"""One stretch of columns: arcs and ruler, cells, tracks and a scroll bar. The split view has two."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QScrollBar, QVBoxLayout, QWidget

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
        """Those that are wholly in view."""
        return range(self.across.value(), self.across.value() + self.across.pageStep())

    def fit_scroll_bar(self) -> None:
        page = max(int(self.canvas.width() / self.canvas.cell_size()[0]), 1)
        self.across.setPageStep(page)
        self.across.setMaximum(max(self._state.document.shown.width - page, 0))
        self.across.setEnabled(self.across.maximum() > 0)

    def centre_on(self, column: int) -> None:
        self.across.setValue(column - len(self.columns) // 2)

    def reveal(self, column: int) -> None:
        scroll_into_view(self.across, column, _LOOK_AHEAD)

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
        width, height = self.canvas.cell_size()
        column, line = self.across.value() + x / width, self._down.value() + y / height
        self._state.configure(zoom=min(max(level, 0), len(CELL_SIZES) - 1))
        width, height = self.canvas.cell_size()
        self.across.setValue(round(column - x / width))
        self._down.setValue(round(line - y / height))


def stack(parent: QWidget, *parts: QWidget) -> None:
    """From top to bottom, with nothing between them."""
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        layout.addWidget(part)


def scroll_into_view(bar: QScrollBar, place: int, margin: int) -> None:
    """By as little as will do if the place is near; if it is far, to the middle."""
    page = bar.pageStep()
    margin = min(margin, (page - 1) // 2)
    nearest = min(max(bar.value(), place + margin + 1 - page), place - margin)
    bar.setValue(nearest if abs(nearest - bar.value()) <= page else place - page // 2)
