"""Above the cells: the arcs of the consensus pairs, and the ruler on which columns are selected."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter, QPen

from rnaeditor.engine.covariation.results import pair_in_words, support_of
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import locked_columns
from rnaeditor.ui.document.analysis_table import COVARIATION
from rnaeditor.ui.document.selection import Cell, Hover, Selection, merged, single, span_between
from rnaeditor.ui.grid.drawing.arcs import Arcs
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT, paint_ruler
from rnaeditor.ui.grid.input.scrolling import ColumnScroll, EdgeScroll
from rnaeditor.ui.grid.parts.surface import ColumnSurface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.theme import label_font, translucent


class Header(ColumnSurface):
    MENU = "columns"

    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Arcs and ruler", across)
        # While columns are being selected: where that began, and the spans that stay selected.
        self._drag: tuple[int, tuple[range, ...]] | None = None
        self._edge = EdgeScroll(self, across, None, self._drag_to)

    def draw(self, painter: QPainter) -> None:
        theme, shown, arcs = self.state.colouring.theme, self.document.shown, self._arcs()
        if arcs.height:
            arcs.paint(painter)
            self._draw_pairs(painter, arcs)
        painter.fillRect(QRectF(0, arcs.height, self.width(), RULER_HEIGHT), theme.panel)
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), theme.border)
        badge = self._badge(arcs)
        for number in filter(badge.intersects, paint_ruler(painter, arcs.axis, arcs.height, theme)):
            painter.fillRect(number, theme.panel)
        for spans, colour in (
            (spans_of(locked_columns(shown)), translucent(theme.muted, 0.3)),
            (self.document.selection.spans, theme.selection),
            (single(self.document.hover.columns), translucent(theme.hover, 0.25)),
            (single([self.state.partner]), translucent(theme.accent, 0.45)),
        ):
            self.highlight(painter, spans, colour, arcs.height, RULER_HEIGHT)
        if not badge.isNull():
            self._draw_cursor_number(painter, arcs, badge)

    def tip_at(self, point: QPointF) -> str:
        if point.y() >= self._arcs().height:
            return "Drag to select columns. With Ctrl, add to the selection."
        column = self._arcs().column_at(point)
        if column is None:
            return ""
        counts, pair = self.document.counts, self.state.colouring.pair_table.pair[column]
        left, right = counts.pairs[pair]
        formed = (
            f"{counts.paired_rows[pair]} of {counts.spanning_rows[pair]} rows pair, {counts.broken_rows[pair]} cannot"
        )
        lines = [f"Columns {left + 1} and {right + 1}", formed]
        if (report := self.document.analyses.latest(COVARIATION)) and (test := report.by_pair.get((left, right))):
            lines += [f"Covariation: {support_of(test).label}", pair_in_words(test)]
        return "\n".join(lines)

    def select_for_menu(self, point: QPointF) -> None:
        column = self._column_under(point)
        if not any(column in span for span in self.document.selection.spans):
            self._select(column, single([column]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        point, selection = event.position(), self.document.selection
        if point.y() < self._arcs().height and (column := self._arcs().column_at(point)) is not None:
            self._select(column, single(self.with_partner(column)))
            return
        extending = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        start = self.document.current_columns.start if extending else self.column_at(point)
        self._drag = start, selection.spans if adding else ()
        self._drag_to(point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is not None:
            self._edge.follow(event.position())
        elif event.position().x() < self.column_axis().length:
            self.document.set_hover(Hover(None, self.with_partner(self._column_under(event.position()))))
        else:
            self.document.set_hover(Hover())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        self._edge.stop()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.state.partner is not None:
            self.state.action_requested.emit("select_helix")

    def _arcs(self) -> Arcs:
        return Arcs(self.state.colouring, self.column_axis(), self.height() - RULER_HEIGHT)

    def _column_under(self, point: QPointF) -> int:
        arcs = self._arcs()
        column = arcs.column_at(point) if point.y() < arcs.height else None
        return self.column_at(point) if column is None else column

    def _draw_pairs(self, painter: QPainter, arcs: Arcs) -> None:
        state, theme, cursor = self.state, self.state.colouring.theme, self.document.cursor.column
        painter.setClipRect(QRectF(0, 0, self.width(), arcs.height))
        if len(self.document.hover.columns) == 2:
            left, right = self.document.hover.columns
            arcs.paint_pair(painter, left, right, QPen(theme.hover, 1.5))
        if state.partner is not None:
            arcs.paint_pair(painter, cursor, state.partner, QPen(theme.text, 1.5))
        if state.pair_start not in (None, cursor):
            arcs.paint_pair(painter, state.pair_start, cursor, QPen(theme.hover, 2, Qt.PenStyle.DashLine))
        painter.setClipping(False)

    def _badge(self, arcs: Arcs) -> QRectF:
        """The place of the cursor's number; null if the cursor is out of view."""
        column = self.document.cursor.column
        if column not in arcs.axis.shown:
            return QRectF()
        width = QFontMetrics(label_font(10)).horizontalAdvance(str(column + 1)) + 8
        left = min(max(arcs.axis.centre(column) - width / 2, 0), self.width() - width)
        return QRectF(left, arcs.height + 1, width, RULER_HEIGHT - 5)

    def _draw_cursor_number(self, painter: QPainter, arcs: Arcs, badge: QRectF) -> None:
        theme, column = self.state.colouring.theme, self.document.cursor.column
        painter.setFont(label_font(10))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.text)
        painter.drawRoundedRect(badge, 3, 3)
        painter.drawRect(QRectF(arcs.axis.centre(column) - 1, badge.bottom(), 2, 4))
        painter.setPen(theme.base)
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(column + 1))

    def _drag_to(self, point: QPointF) -> None:
        if self._drag is not None:
            column = self.column_at(point)
            self._select(column, [*self._drag[1], span_between(self._drag[0], column)])

    def _select(self, column: int, spans: list[range]) -> None:
        self.document.set_cursor(Cell(self.document.cursor.row, column))
        self.document.set_selection(Selection((), merged(spans)))
