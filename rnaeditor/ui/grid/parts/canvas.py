"""The cells under the mouse and the keys: moving the cursor, selecting, dragging residues and typing."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from rnaeditor.model.alphabet import GAPS, without_gaps
from rnaeditor.model.edits.sliding import Slide, run_at, skipped_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.selection import Cell, Hover, Selection, span_between
from rnaeditor.ui.grid.input import typing_mode
from rnaeditor.ui.grid.input.scrolling import ColumnScroll, EdgeScroll
from rnaeditor.ui.grid.input.slide_draft import SlideDraft
from rnaeditor.ui.grid.input.targets import carried, slide_of
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.parts.cells import Cells
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.text import counted

_LONGEST_TIP = 60
_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


@dataclass
class _Drag:
    start: Cell
    # Where the selection starts, should it turn out to be a click with Shift.
    anchor: Cell
    point: QPointF
    # Whether it began on something that can slide. It does so once it goes sideways.
    holding: bool
    selection: Selection
    moved: bool = False
    pushing: bool = False
    slide: Slide | None = None
    distance: int = 0


class Canvas(Cells):
    MENU = "cells"

    def __init__(self, state: GridState, across: ColumnScroll, down: QScrollBar) -> None:
        super().__init__(state, across)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._down = down
        self._drag: _Drag | None = None
        self._edge = EdgeScroll(self, across, down, self._drag_to)
        self._draft = SlideDraft(state, self)
        # A drag holds on to the alignment that it began with.
        self.document.edited.connect(self._end_drag)

    def cell_at(self, point: QPointF) -> Cell:
        return Cell(self.state.lines.row_at(self.line_axis().at(point.y())), self.column_at(point))

    def tip_at(self, point: QPointF) -> str:
        run = self.marker_at(point)
        if run is None or point.y() >= self.line_axis().length:
            return ""
        row = self.document.shown.rows[self.cell_at(point).row]
        hidden, changed = without_gaps(row.text[run.start : run.stop]), self.document.display.changed_cells(row)
        letters = hidden if len(hidden) <= _LONGEST_TIP else f"{hidden[:_LONGEST_TIP]}…"
        lines = [
            f"{counted(len(hidden), 'residue')} in {counted(len(run), 'collapsed column')}. Click to open.",
            letters,
        ]
        if changed is not None and changed[run.start : run.stop].any():
            lines.append("The last change reached in here.")
        return "\n".join(filter(None, lines))

    def select_for_menu(self, point: QPointF) -> None:
        cell = self.cell_at(point)
        if not self._is_selected(cell):
            self.document.set_selection(Selection())
        self.document.set_cursor(cell)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        document, cell = self.document, self.cell_at(event.position())
        self.state.row_line = self._line_tag_at(event.position())
        holding = self._can_hold(cell, event.modifiers())
        in_block = holding and bool(document.selection.spans)
        if not (event.modifiers() or in_block) and (run := self.marker_at(event.position())):
            self._open_marker(cell.row, run)
            return
        if event.modifiers() & _SHIFT and not (holding and document.selection.spans):
            anchor = self._anchor()
            self._drag = _Drag(anchor, anchor, event.position(), False, document.selection, moved=True)
            self._select_to(anchor, cell)
            return
        if not (holding and self._is_selected(cell)):
            document.set_selection(Selection())
        self._drag = _Drag(cell, self._anchor(), event.position(), holding, document.selection)
        document.set_cursor(cell)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, drag = event.position(), self._drag
        if drag is None:
            self._hover(point, event.modifiers())
        elif drag.moved or (point - drag.point).manhattanLength() >= QApplication.startDragDistance() / 2:
            if drag.pushing != bool(event.modifiers() & _SHIFT):
                drag.pushing, drag.slide = not drag.pushing, None
            self._edge.follow(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        if drag is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self._draft.complete()
        self._end_drag()
        if self.document.drafting:
            self.document.commit_draft("Slide residues")
            # Columns that have opened may have pushed the dropped residues out of view.
            if self.document.cursor.column not in self.column_axis().shown:
                self.document.reveal(self.document.cursor)
        elif not drag.moved and event.modifiers() & _SHIFT:
            self._select_to(drag.anchor, drag.start)
        elif not drag.moved:
            self.document.set_selection(Selection())
        self._hover(event.position(), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Selects the run of residues; or drags it, since the first click has put the cursor there."""
        if self.state.row_line and self.state.row_line == self._line_tag_at(event.position()):
            self.state.action_requested.emit("edit_row_line")
            return
        self.mousePressEvent(event)
        if self._drag is not None and not event.modifiers():
            row, column = self._drag.start
            skipped = skipped_columns(self.document.shown, [row], self.document.display.collapsed)
            try:
                self._drag.selection = Selection((row,), (run_at(self.document.shown, [row], column, skipped),))
            except RnaEditorError:
                return
            self._drag.moved = True
            self.document.set_selection(self._drag.selection)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._claims(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._escape()
        elif self._drag is not None:
            return
        elif self._is_typed(event):
            typing_mode.type_letter(self.document, event.text())
        elif (cell := self._destination(event)) is None:
            super().keyPressEvent(event)
        elif event.modifiers() & _SHIFT:
            self._select_to(self._anchor(), cell)
            self.document.reveal(cell)
        else:
            selection = self.document.selection
            within_rows = not selection.spans and cell.row == self.document.cursor.row
            self.state.go_to(cell, selection if within_rows else Selection())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._drag is not None:
            self._end_drag()
            self.document.drop_draft()
        super().focusOutEvent(event)

    def _line_tag_at(self, point: QPointF) -> str:
        """That of the #=GR line at this point, or "" if residues are there."""
        lines, line = self.state.lines, self.line_axis().at(point.y())
        if not 0 <= line < len(lines) or lines.tracks[line] == RESIDUES:
            return ""
        return str(self.document.shown.rows[lines.rows[line]].tracks[lines.tracks[line]].tag)

    def _open_marker(self, row: int, run: range) -> None:
        """The cursor goes to the row's first residue there."""
        text = self.document.shown.rows[row].text
        self.document.display.set_opened(run)
        self.state.go_to(Cell(row, next((at for at in run if text[at] not in GAPS), run.start)), Selection())

    def _claims(self, event: QKeyEvent) -> bool:
        """Keys that would otherwise be shortcuts."""
        return self._drag is not None or self._is_typed(event)

    def _is_typed(self, event: QKeyEvent) -> bool:
        plain = not event.modifiers() & (_CONTROL | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier)
        text = event.text()
        typing = self.state.options.typing and not self.document.previewing
        return typing and plain and len(text) == 1 and (text.isalpha() or text in GAPS)

    def _escape(self) -> None:
        if self._drag is not None:
            self._end_drag()
            self.document.drop_draft()
        elif self.state.anchor_start is not None:
            self.state.set_anchor_start(None)
        elif self.state.pair_start is not None:
            self.state.set_pair_start(None)
        elif self.document.selection:
            self.document.set_selection(Selection())
        elif self.state.options.typing:
            self.state.action_requested.emit("typing")

    def _destination(self, event: QKeyEvent) -> Cell | None:
        (row, column), lines, key = self.document.cursor, self.state.lines, Qt.Key
        control, width = event.modifiers() & _CONTROL, self.document.shown.width
        page = max(self._down.pageStep() * len(lines.shown_rows) // len(lines) - 1, 1)
        across = max(self.across.pageStep() - 1, 1) if event.modifiers() & Qt.KeyboardModifier.AltModifier else 1
        # As steps down and to the right.
        destinations: dict[int, tuple[int, int]] = {
            key.Key_Left: (0, -across),
            key.Key_Right: (0, across),
            key.Key_Up: (-1, 0),
            key.Key_Down: (1, 0),
            key.Key_PageUp: (-page, 0),
            key.Key_PageDown: (page, 0),
            key.Key_Home: (-len(lines), 0) if control else (0, -width),
            key.Key_End: (len(lines), 0) if control else (0, width),
        }
        if event.key() not in destinations:
            return None
        down, right = destinations[event.key()]
        return Cell(lines.stepped(row, down), self.document.display.collapsed.stepped(column, right))

    def _anchor(self) -> Cell:
        """The corner of the selection that is opposite the cursor."""
        selection, (row, column) = self.document.selection, self.document.cursor
        if selection.rows:
            row = selection.rows[-1] if row == selection.rows[0] else selection.rows[0]
        if (extent := selection.extent) is not None:
            column = extent[-1] if column == extent[0] else extent[0]
        return Cell(row, column)

    def _select_to(self, anchor: Cell, cell: Cell) -> None:
        rows = self.state.lines.between(anchor.row, cell.row)
        self.document.set_cursor(cell)
        self.document.set_selection(Selection(rows, (span_between(anchor.column, cell.column),)))

    def _is_selected(self, cell: Cell) -> bool:
        selection = self.document.selection
        in_rows = not selection.rows or self.state.selected[cell.row]
        in_spans = not selection.spans or any(cell.column in span for span in selection.spans)
        return bool(selection and in_rows and in_spans)

    def _can_hold(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> bool:
        document = self.document
        if document.previewing:
            return False
        if document.selection.spans and self._is_selected(cell):
            return bool(document.selection.rows)
        if document.shown.rows[cell.row].text[cell.column] in GAPS:
            return False
        return cell == document.cursor or self._is_selected(cell) or bool(modifiers & _CONTROL)

    def _hover(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        cell = self.cell_at(point)
        inside = 0 <= point.x() < self.column_axis().length and 0 <= point.y() < self.line_axis().length
        self.document.set_hover(Hover(cell.row, self.hovered_columns(point)) if inside else Hover())
        holding, shape = inside and self._can_hold(cell, modifiers), Qt.CursorShape
        if inside and self.marker_at(point) and not (holding and self.document.selection.spans):
            self.setCursor(shape.PointingHandCursor)
        else:
            self.setCursor(shape.OpenHandCursor if holding else shape.ArrowCursor)

    def _drag_to(self, point: QPointF) -> None:
        drag, cell = self._drag, self.cell_at(point)
        if drag is None or (cell == drag.start and not drag.moved):
            return
        if not drag.moved:
            way = point - drag.point
            drag.moved = True
            drag.holding = drag.holding and (bool(drag.selection.spans) or abs(way.x()) >= abs(way.y()))
        self.document.set_hover(Hover())
        if drag.holding:
            self._slide(drag, cell.column)
        else:
            self._select_to(drag.start, cell)

    def _slide(self, drag: _Drag, column: int) -> None:
        document = self.document
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        if drag.slide is None:
            document.drop_draft()
            drag.distance = 0
            try:
                drag.slide = slide_of(document, push=drag.pushing)
            except RnaEditorError as error:
                document.message.emit(str(error))
                return
        skipped = drag.slide.skipped
        start, end = skipped.shown.searchsorted([drag.start.column, column]).tolist()
        distance = drag.slide.reach(wanted := end - start)
        if wanted and not distance:
            hint = "" if drag.pushing else " Hold Shift to push its neighbours along."
            document.message.emit(f"{drag.slide.obstacle(1 if wanted > 0 else -1)}{hint}")
        if distance != drag.distance:
            drag.distance = distance
            cursor, selection = carried(drag.start, drag.selection, distance, skipped)
            self._draft.show(drag.slide, distance, self.line_axis().shown, cursor, selection)

    def _end_drag(self) -> None:
        self._drag = None
        self._draft.abandon()
        self._edge.stop()
        if self.testAttribute(Qt.WidgetAttribute.WA_SetCursor):
            self.unsetCursor()
