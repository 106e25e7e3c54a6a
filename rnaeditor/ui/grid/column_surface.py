"""The base of the widgets that scroll with a pane's columns."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.scrolling import ColumnScroll
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.surface import Surface


class ColumnSurface(Surface):
    def __init__(self, state: GridState, name: str, across: ColumnScroll) -> None:
        super().__init__(state, name)
        self.across = across
        across.valueChanged.connect(self._follow_scroll)

    def column_axis(self) -> Axis:
        return self.across.axis(self.cell_size()[0], self.width(), self.document.shown.width)

    def column_at(self, point: QPointF) -> int:
        """The nearest column, for a point beyond the ends."""
        return min(max(self.column_axis().at(point.x()), 0), self.document.shown.width - 1)

    def with_partner(self, column: int) -> tuple[int, ...]:
        partner = int(self.state.colouring.outline.partner[column])
        return (column,) if partner < 0 else (min(column, partner), max(column, partner))

    def wash(self, painter: QPainter, spans: Iterable[range], colour: QColor, top: float, height: float) -> None:
        axis = self.column_axis()
        for span in spans:
            if span.stop > axis.shown.start and span.start < axis.shown.stop:
                painter.fillRect(QRectF(axis.edge(span.start), top, len(span) * axis.step, height), colour)

    def _follow_scroll(self) -> None:
        self.update()
