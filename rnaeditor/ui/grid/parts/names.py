"""The rows' names, with their groups and locks. Rows are selected and moved here."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QScrollBar

from rnaeditor.model.alignment import Row
from rnaeditor.model.edits.labels import DESCRIPTION_TAG
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.edits.rows import move_rows
from rnaeditor.model.marks import group_of, is_locked, note_text
from rnaeditor.ui.document.selection import Cell, Hover
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.styles import FOUND
from rnaeditor.ui.grid.input.scrolling import EdgeScroll
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.paint_cache import LayerMemo, Memo, Same
from rnaeditor.ui.widgets.theme import label_font, translucent

_NAME_SIZE = 12
_LOWEST_NAMED_LINE = 8
_GROUP_WIDTH = 9
_LOCK_WIDTH = 14


@dataclass
class _Drag:
    row: int
    # Whether it moves the selected rows; else it selects, and `kept` stay selected.
    moving: bool
    kept: tuple[int, ...] = ()
    # The row above which they would land.
    before: int | None = None


class Names(Surface):
    MENU = "rows"
    # On the left, for the colours of groups.
    MARKS_WIDTH = _GROUP_WIDTH

    def __init__(self, state: GridState, down: QScrollBar) -> None:
        super().__init__(state, "Row names")
        self._drag: _Drag | None = None
        self._edge = EdgeScroll(self, None, down, self._drag_to)
        # Each group keeps its colour for as long as the document is open.
        self._group_numbers: dict[str, int] = {}
        self._text_width: Memo[int] = Memo()
        self._labels = LayerMemo()
        state.scrolled.connect(self.update)
        self.document.edited.connect(self._end_drag)

    @property
    def are_legible(self) -> bool:
        return self.cell_size()[1] >= _LOWEST_NAMED_LINE

    def natural_width(self) -> int:
        shown = self.document.shown

        def measure() -> int:
            longest = sorted(shown.names, key=len)[-20:]
            return max(map(QFontMetrics(label_font(_NAME_SIZE)).horizontalAdvance, longest))

        return self._text_width.get(Same(shown.rows), measure) + _GROUP_WIDTH + 10

    def draw(self, painter: QPainter) -> None:
        state, theme, axis = self.state, self.state.colouring.theme, self.line_axis()
        painter.fillRect(self.rect(), theme.panel)
        shown = slice(axis.shown.start, axis.shown.stop)
        numbers, tracks = state.lines.rows[shown], state.lines.tracks[shown].tolist()
        for lines, colour in (
            (numbers == self.document.cursor.row, translucent(theme.text, 0.08)),
            (state.selected[numbers], theme.selection),
            (numbers == self.document.hover.row, translucent(theme.hover, 0.12)),
        ):
            for run in spans_of(lines):
                painter.fillRect(QRectF(0, run.start * axis.step, self.width(), len(run) * axis.step), colour)
        painter.setFont(self.label_font())
        self.draw_lines(painter, [self.document.shown.rows[number] for number in numbers.tolist()], tracks, axis.step)
        self._draw_breaks(painter, axis)

    def label_font(self) -> QFont:
        return label_font(min(round(self.cell_size()[1] * 0.72), _NAME_SIZE + 2) or 1)

    def draw_lines(self, painter: QPainter, rows: list[Row], tracks: list[int], step: float) -> None:
        """The lines in view: each one's row, and which of its tracks it shows."""
        lines, font = [QRectF(0, place * step, self.width(), step) for place in range(len(rows))], painter.font()
        for line, row in zip(lines, rows, strict=True):
            self._draw_marks(painter, line, row)

        def paint(layer: QPainter) -> None:
            layer.setFont(font)
            for line, row, track in zip(lines, rows, tracks, strict=True):
                self._draw_label(layer, line, row, track)

        if self.are_legible:
            # The labels stay as they are while residues are dragged.
            shown = zip(rows, tracks, strict=True)
            labels = [
                (row.name, is_locked(row)) if track == RESIDUES else row.tracks[track].tag for row, track in shown
            ]
            key = labels, step, font.key(), self.state.colouring.theme
            painter.drawImage(0, 0, self._labels.image(self, key, paint))

    def tip_at(self, point: QPointF) -> str:
        if point.y() >= self.line_axis().length:
            return ""
        row = self.document.shown.rows[self._row_at(point)]
        group = group_of(row)
        parts = (
            row.name,
            note_text(row.notes, DESCRIPTION_TAG),
            f"{len(row.residues)} residues" + (", locked" if is_locked(row) else ""),
            group and f"Group: {group} (click its colour to select it)",
        )
        return "\n".join(part for part in parts if part)

    def select_for_menu(self, point: QPointF) -> None:
        row = self._row_at(point)
        self._point_at(row)
        if not self.state.selected[row]:
            self.state.select_rows((row,))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        row, selection = self._row_at(event.position()), self.document.selection
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            rows = self.document.current_rows
            self._drag = _Drag(rows[-1] if row < rows[0] else rows[0], moving=False)
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            if self.state.selected[row]:
                self.state.select_rows(tuple(other for other in selection.rows if other != row))
                return
            self._drag = _Drag(row, moving=False, kept=selection.rows)
        elif event.position().x() < self.MARKS_WIDTH and group_of(self.document.shown.rows[row]):
            self._point_at(row)
            self.state.select_rows((row,))
            self.state.action_requested.emit("select_group")
            return
        else:
            self._drag = _Drag(row, moving=bool(self.state.selected[row]) and not selection.spans)
        self._drag_to(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is not None:
            self._edge.follow(event.position())
            return
        row, inside = self._row_at(event.position()), event.position().y() < self.line_axis().length
        self.document.set_hover(Hover(row) if inside else Hover())
        movable = inside and self.state.selected[row] and not self.document.selection.spans
        self.setCursor(Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._end_drag()
        self.update()
        if drag is None or not drag.moving:
            return
        rows, before = self.document.selection.rows, drag.before
        if before is None:
            self._point_at(drag.row)
            self.state.select_rows((drag.row,))
        else:
            self.document.edit_as_shown("Move rows", lambda alignment: move_rows(alignment, rows, before))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.modifiers() or self._row_at(event.position()) != self.document.cursor.row:
            self.mousePressEvent(event)
        elif event.position().x() >= self.MARKS_WIDTH:
            self.state.action_requested.emit("rename_row")

    def _draw_marks(self, painter: QPainter, line: QRectF, row: Row) -> None:
        theme, group = self.state.colouring.theme, group_of(row)
        if group is not None:
            number = self._group_numbers.setdefault(group, len(self._group_numbers))
            painter.fillRect(QRectF(1, line.top(), 5, line.height()), theme.helix(number))
        if row.key in self.state.matches.names:
            painter.fillRect(line.adjusted(_GROUP_WIDTH - 2, 0, 0, 0), FOUND)

    def _draw_label(self, painter: QPainter, line: QRectF, row: Row, track: int) -> None:
        theme = self.state.colouring.theme
        locked = track == RESIDUES and is_locked(row)
        text = line.adjusted(_GROUP_WIDTH, 0, -(_LOCK_WIDTH if locked else 4), 0)
        label, side = row.name, Qt.AlignmentFlag.AlignLeft
        if track != RESIDUES:
            label, side = row.tracks[track].tag, Qt.AlignmentFlag.AlignRight
        painter.setPen(theme.text if track == RESIDUES else theme.muted)
        label = painter.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, int(text.width()))
        painter.drawText(text, side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, label)
        if locked:
            _draw_padlock(painter, QPointF(line.right() - _LOCK_WIDTH / 2, line.center().y()), theme.muted)

    def _draw_breaks(self, painter: QPainter, axis: Axis) -> None:
        """A dashed line where rows are hidden, and a solid one where dragged rows would land."""
        lines, theme = self.state.lines, self.state.colouring.theme
        painter.setPen(QPen(theme.accent, 1, Qt.PenStyle.DashLine))
        breaks = np.unique(lines.starts[lines.heights == 0])
        for line in breaks[(breaks >= axis.shown.start) & (breaks <= axis.shown.stop)].tolist():
            painter.drawLine(QPointF(0, axis.edge(line)), QPointF(self.width(), axis.edge(line)))
        if self._drag is not None and self._drag.before is not None:
            line = lines.starts[self._drag.before] if self._drag.before < len(lines.starts) else len(lines)
            painter.fillRect(QRectF(0, axis.edge(line) - 1, self.width(), 3), theme.accent)

    def _row_at(self, point: QPointF) -> int:
        return self.state.lines.row_at(self.line_axis().at(point.y()))

    def _point_at(self, row: int) -> None:
        self.document.set_cursor(Cell(row, self.document.cursor.column))

    def _drag_to(self, point: QPointF) -> None:
        drag, row = self._drag, self._row_at(point)
        if drag is None:
            return
        if not drag.moving:
            self._point_at(row)
            self.state.select_rows(tuple(sorted({*drag.kept, *self.state.lines.between(drag.row, row)})))
        elif row != drag.row or drag.before is not None:
            drag.before = row + (row > drag.row)
            self.update()

    def _end_drag(self) -> None:
        self._drag = None
        self._edge.stop()


def _draw_padlock(painter: QPainter, centre: QPointF, colour: QColor) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(centre)
    painter.setPen(QPen(colour, 1.3))
    painter.drawRoundedRect(QRectF(-2.3, -4.8, 4.6, 7), 2.3, 2.3)
    painter.fillRect(QRectF(-4, -1, 8, 6), colour)
    painter.restore()
