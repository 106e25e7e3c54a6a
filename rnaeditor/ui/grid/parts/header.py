"""Above the cells: the arcs of the consensus pairs, and the ruler on which columns are selected."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter, QPen

from rnaeditor.engine.covariation.results import pair_in_words, support_of
from rnaeditor.model.alignment import codes_at
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.names import Name, counted_names
from rnaeditor.ui.document.analysis_table import COVARIATION
from rnaeditor.ui.document.selection import Cell, Hover, Selection, merged, single, span_between
from rnaeditor.ui.grid.drawing.arc_labels import arc_labels
from rnaeditor.ui.grid.drawing.arcs import Arcs
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT, marker_extents, paint_ruler
from rnaeditor.ui.grid.input.scrolling import ColumnScroll, EdgeScroll
from rnaeditor.ui.grid.parts.surface import ColumnSurface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.paint_cache import LayerMemo
from rnaeditor.ui.widgets.text import counted
from rnaeditor.ui.widgets.theme import label_font, translucent


class Header(ColumnSurface):
    MENU = "columns"

    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Arcs and ruler", across)
        # While columns are being selected: where that began, and the spans that stay selected.
        self._drag: tuple[int, tuple[range, ...]] | None = None
        # The second half of a double click must not close what the first has opened.
        self._clicked_marker = False
        self._arc_layer = LayerMemo()
        self._edge = EdgeScroll(self, across, None, self._drag_to)

    def draw(self, painter: QPainter) -> None:
        theme, shown, arcs = self.state.colouring.theme, self.document.shown, self._arcs()
        if arcs.height:
            self._draw_arcs(painter, arcs)
            self._draw_pairs(painter, arcs)
        painter.fillRect(QRectF(0, arcs.height, self.width(), RULER_HEIGHT), theme.panel)
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), theme.border)
        self._draw_inserts(painter, arcs)
        numbers, cursor = self.state.ruler_numbers(), self.document.cursor.column
        text = str(cursor + 1 if numbers is None else numbers[cursor] or "–")
        badge, title = self._badge(arcs, text), self._title(arcs)
        for number in paint_ruler(painter, arcs.axis, arcs.height, theme, numbers):
            if number.intersects(badge) or number.intersects(title[0]):
                painter.fillRect(number, theme.panel)
        painter.setPen(theme.accent)
        painter.drawText(title[0], Qt.AlignmentFlag.AlignCenter, title[1])
        for spans, colour in (
            (spans_of(locked_columns(shown)), translucent(theme.muted, 0.3)),
            (self.document.selection.spans, theme.selection),
            (single(self.document.hover.columns), translucent(theme.hover, 0.25)),
            (single([self.state.partner]), translucent(theme.accent, 0.45)),
        ):
            self.highlight(painter, spans, colour, arcs.height, RULER_HEIGHT)
        if not badge.isNull():
            self._draw_cursor_number(painter, arcs, badge, text)

    def tip_at(self, point: QPointF) -> str:
        if point.y() >= self._arcs().height:
            return self._ruler_tip(point)
        if name := self._name_at(point):
            return f"{name.text}\nClick to select this {name.kind}; double-click to rename it."
        column = self._arcs().column_at(point)
        if column is None:
            return ""
        counts, pair = self.document.counts, self.state.colouring.pair_table.pair[column]
        left, right = counts.pairs[pair]
        formed = (
            f"{counts.paired_rows[pair]} of {counts.spanning_rows[pair]} rows pair, {counts.broken_rows[pair]} cannot"
        )
        lines = [f"Columns {left + 1} and {right + 1}", formed]
        if helix := counted_names(self.document.shown).get((left, right)):
            lines[0] += f", in {helix}"
        if (report := self.document.analyses.latest(COVARIATION)) and (test := report.by_pair.get((left, right))):
            lines += [f"Covariation: {support_of(test).label}", pair_in_words(test)]
        return "\n".join(lines)

    def select_for_menu(self, point: QPointF) -> None:
        column = self._column_under(point)
        if name := self._name_at(point):
            self._select_named(name, column)
        elif not any(column in span for span in self.document.selection.spans):
            self._select(column, single([column]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        point, selection = event.position(), self.document.selection
        self._clicked_marker = False
        if name := self._name_at(point):
            self._select_named(name, self.column_at(point))
            return
        if point.y() < self._arcs().height and (column := self._arcs().column_at(point)) is not None:
            self._select(column, single(self.with_partner(column)))
            return
        if not event.modifiers() and point.y() >= self._arcs().height and (run := self.marker_at(point)):
            self._clicked_marker = True
            self.document.display.set_opened(run)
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
            point = event.position()
            on_ruler = point.y() >= self._arcs().height
            columns = self.hovered_columns(point) if on_ruler else self.with_partner(self._column_under(point))
            self.document.set_hover(Hover(None, columns))
        else:
            self.document.set_hover(Hover())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        self._edge.stop()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._clicked_marker:
            return
        if name := self._name_at(event.position()):
            self.state.action_requested.emit(f"name_{name.kind}")
        elif self.document.display.opened[self.column_at(event.position())]:
            self.state.action_requested.emit("toggle_marker")
        elif self.state.partner is not None:
            self.state.action_requested.emit("select_helix")

    def _ruler_tip(self, point: QPointF) -> str:
        if run := self.marker_at(point):
            counts = (codes_at(self.document.shown.rows, np.array(run)) != GAP).sum(axis=1)
            columns = f"Column {run.stop} is" if len(run) == 1 else f"Columns {run.start + 1} to {run.stop} are"
            rows = f"Residues in {counted(int((counts > 0).sum()), 'row')}, up to {counts.max():,} in one"
            return f"{columns} collapsed. Click to open.\n{rows if counts.any() else 'No row has a residue here'}."
        if self.document.display.opened[self.column_at(point)]:
            return "Insert columns. Double-click to collapse them again."
        return "Drag to select columns. With Ctrl, add to the selection."

    def _name_at(self, point: QPointF) -> Name | None:
        arcs = self._arcs()
        labels = arc_labels(arcs.colouring, arcs.axis, arcs.height)
        return next((label.name for label in labels if label.place.contains(point)), None)

    def _select_named(self, name: Name, near: int) -> None:
        shown = [column for column in name.columns if not self.document.display.collapsed.hidden[column]]
        self._select(min(shown or name.columns, key=lambda column: abs(column - near)), single(name.columns))

    def _draw_arcs(self, painter: QPainter, arcs: Arcs) -> None:
        """They are kept as a picture, since they stay the same while residues are dragged and rows are scrolled."""
        colouring, shown = arcs.colouring, arcs.colouring.alignment
        looks = colouring.theme, colouring.scheme, colouring.significance, colouring.helix_colours
        painter.drawImage(0, 0, self._arc_layer.image(self, (arcs.axis, shown.tracks, shown.notes, looks), arcs.paint))

    def _draw_inserts(self, painter: QPainter, arcs: Arcs) -> None:
        """A wedge over each marker, and a line under the insert columns that are open."""
        theme, bottom = self.state.colouring.theme, self.height() - 1
        self.highlight(painter, spans_of(self.document.display.opened), theme.muted, bottom - 2, 2)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.muted)
        for left, width in marker_extents(arcs.axis):
            corners = (left, bottom - 4), (left + width, bottom - 4), (left + width / 2, bottom)
            painter.drawPolygon([QPointF(*corner) for corner in corners])
        painter.restore()

    def _title(self, arcs: Arcs) -> tuple[QRectF, str]:
        """What the ruler counts, if not columns, and its place."""
        row, metrics = self.state.reference, QFontMetrics(label_font(10))
        if self.state.ruler_numbers() is None:
            return QRectF(), ""
        text = "match columns" if row is None else metrics.elidedText(row.name, Qt.TextElideMode.ElideMiddle, 150)
        return QRectF(0, arcs.height, metrics.horizontalAdvance(text) + 10, RULER_HEIGHT - 4), text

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

    def _badge(self, arcs: Arcs, text: str) -> QRectF:
        """The place of the cursor's number; null if the cursor is out of view."""
        column = self.document.cursor.column
        if column not in arcs.axis.shown:
            return QRectF()
        width = QFontMetrics(label_font(10)).horizontalAdvance(text) + 8
        left = min(max(arcs.axis.centre(column) - width / 2, 0), self.width() - width)
        return QRectF(left, arcs.height + 1, width, RULER_HEIGHT - 5)

    def _draw_cursor_number(self, painter: QPainter, arcs: Arcs, badge: QRectF, text: str) -> None:
        theme, column = self.state.colouring.theme, self.document.cursor.column
        painter.setFont(label_font(10))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.text)
        painter.drawRoundedRect(badge, 3, 3)
        painter.drawRect(QRectF(arcs.axis.centre(column) - 1, badge.bottom(), 2, 4))
        painter.setPen(theme.base)
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, text)

    def _drag_to(self, point: QPointF) -> None:
        if self._drag is not None:
            column = self.column_at(point)
            self._select(column, [*self._drag[1], span_between(self._drag[0], column)])

    def _select(self, column: int, spans: list[range]) -> None:
        self.document.set_cursor(Cell(self.document.cursor.row, column))
        self.document.set_selection(Selection((), merged(spans)))
