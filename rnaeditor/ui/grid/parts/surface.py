"""The base of the widgets that make up the grid: they paint from one state, and share its tooltips and scrolling."""

from collections.abc import Iterable
from typing import ClassVar

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from rnaeditor.ui.document.selection import Hover, Selection
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.markers import marker_step
from rnaeditor.ui.grid.input.scrolling import ColumnScroll
from rnaeditor.ui.grid.options import CELL_SIZES
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import as_tooltip


class Surface(QWidget):
    resized = Signal()
    # The kind of context menu, if it has one.
    MENU: ClassVar[str] = ""

    def __init__(self, state: GridState, name: str) -> None:
        super().__init__()
        self.state, self.document = state, state.document
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (state.changed, state.marks_changed):
            signal.connect(self.update)

    def cell_size(self) -> tuple[float, float]:
        """Whole numbers of the screen's own pixels."""
        ratio = self.devicePixelRatioF()
        width, height = CELL_SIZES[self.state.options.zoom]
        return max(round(width * ratio), 1) / ratio, max(round(height * ratio), 1) / ratio

    def line_axis(self) -> Axis:
        """For a widget that is as high as the cells."""
        step, count = self.cell_size()[1], len(self.state.lines)
        top = min(self.state.top, count - 1)
        return Axis(range(top, min(top + int(self.height() / step) + 1, count)), step)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def tip_at(self, point: QPointF) -> str:
        """Plain text."""
        return ""

    def select_for_menu(self, point: QPointF) -> None:
        """Select what a right click here is about."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.current().base)
            self.draw(painter)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), as_tooltip(self.tip_at(QPointF(event.pos()))), self)
            return True
        if event.type() == QEvent.Type.Resize:
            self.resized.emit()
        return super().event(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.MENU and not self.document.drafting:
            if event.reason() == QContextMenuEvent.Reason.Mouse:
                self.select_for_menu(QPointF(event.pos()))
            self.state.menu_requested.emit(self.MENU, event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self.document.set_hover(Hover())


class ColumnSurface(Surface):
    def __init__(self, state: GridState, name: str, across: ColumnScroll) -> None:
        super().__init__(state, name)
        self.across = across
        across.valueChanged.connect(self._follow_scroll)

    def column_axis(self) -> Axis:
        step = self.cell_size()[0]
        digit = marker_step(step, self.devicePixelRatioF())
        return self.across.axis(self.document.display.collapsed, step, digit, self.width())

    def column_at(self, point: QPointF) -> int:
        """The nearest shown column, for a point on a marker or beyond the ends."""
        column = min(max(self.column_axis().at(point.x()), 0), self.document.shown.width - 1)
        collapsed = self.document.display.collapsed
        run = collapsed.run_at(column)
        return column if run is None else collapsed.stepped(column, -1 if run.index(column) < len(run) / 2 else 1)

    def marker_at(self, point: QPointF) -> range | None:
        """The collapsed columns at this point."""
        return self.document.display.collapsed.run_at(self.column_axis().at(point.x()))

    def hovered_columns(self, point: QPointF) -> tuple[int, ...]:
        run = self.marker_at(point)
        return self.with_partner(self.column_at(point)) if run is None else (run.start,)

    def with_partner(self, column: int) -> tuple[int, ...]:
        partner = int(self.state.colouring.pair_table.partner[column])
        return (column,) if partner < 0 else (min(column, partner), max(column, partner))

    def highlight(self, painter: QPainter, spans: Iterable[range], colour: QColor, top: float, height: float) -> None:
        axis = self.column_axis()
        for span in spans:
            if span.stop > axis.shown.start and span.start < axis.shown.stop:
                left, width = axis.extent(span)
                painter.fillRect(QRectF(left, top, width, height), colour)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse and not self.document.drafting
        if by_mouse and (run := self.marker_at(QPointF(event.pos()))):
            self.document.set_selection(Selection((), (run,)))
            self.state.menu_requested.emit("marker", event.globalPos())
        else:
            super().contextMenuEvent(event)

    def _follow_scroll(self) -> None:
        self.update()
