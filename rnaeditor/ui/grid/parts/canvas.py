"""The cells under the mouse and the keys: moving the cursor, selecting, dragging residues and typing."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits.sliding import Slide, run_at
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.selection import Cell, Hover, Selection, shifted, span_between
from rnaeditor.ui.grid.input import typing_mode
from rnaeditor.ui.grid.input.scrolling import ColumnScroll, EdgeScroll
from rnaeditor.ui.grid.input.slide_draft import SlideDraft
from rnaeditor.ui.grid.input.targets import sliding_spans, target_rows
from rnaeditor.ui.grid.parts.cells import Cells
from rnaeditor.ui.grid.state import GridState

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

    def select_for_menu(self, point: QPointF) -> None:
        cell = self.cell_at(point)
        if not self._is_selected(cell):
            self.document.set_selection(Selection())
        self.document.set_cursor(cell)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        document, cell = self.document, self.cell_at(event.position())
        holding = self._can_hold(cell, event.modifiers())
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
        elif not drag.moved and event.modifiers() & _SHIFT:
            self._select_to(drag.anchor, drag.start)
        elif not drag.moved:
            self.document.set_selection(Selection())
        self._hover(event.position(), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Selects the run of residues; or drags it, since the first click has put the cursor there."""
        self.mousePressEvent(event)
        if self._drag is not None and not event.modifiers():
            row, column = self._drag.start
            try:
                self._drag.selection = Selection((row,), (run_at(self.document.shown, [row], column),))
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
        control, last = event.modifiers() & _CONTROL, self.document.shown.width - 1
        page = max(self._down.pageStep() * len(lines.shown_rows) // len(lines) - 1, 1)
        across = max(self.across.pageStep() - 1, 1) if event.modifiers() & Qt.KeyboardModifier.AltModifier else 1
        destinations: dict[int, tuple[int, int]] = {
            key.Key_Left: (0, column - across),
            key.Key_Right: (0, column + across),
            key.Key_Up: (-1, column),
            key.Key_Down: (1, column),
            key.Key_PageUp: (-page, column),
            key.Key_PageDown: (page, column),
            key.Key_Home: (-len(lines), column) if control else (0, 0),
            key.Key_End: (len(lines), column) if control else (0, last),
        }
        if event.key() not in destinations:
            return None
        steps, column = destinations[event.key()]
        return Cell(lines.stepped(row, steps), min(max(column, 0), last))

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
        self.document.set_hover(Hover(cell.row, self.with_partner(cell.column)) if inside else Hover())
        holding = inside and self._can_hold(cell, modifiers)
        self.setCursor(Qt.CursorShape.OpenHandCursor if holding else Qt.CursorShape.ArrowCursor)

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
            self._slide(drag, self.column_axis().at(point.x()) - drag.start.column)
        else:
            self._select_to(drag.start, cell)

    def _slide(self, drag: _Drag, wanted: int) -> None:
        document = self.document
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        if drag.slide is None:
            document.drop_draft()
            drag.distance = 0
            try:
                rows, spans = target_rows(document), sliding_spans(document)
                drag.slide = Slide(document.alignment, rows, spans, push=drag.pushing)
            except RnaEditorError as error:
                document.message.emit(str(error))
                return
        distance = drag.slide.reach(wanted)
        if wanted and not distance:
            hint = "" if drag.pushing else " Hold Shift to push its neighbours along."
            document.message.emit(f"{drag.slide.obstacle(1 if wanted > 0 else -1)}{hint}")
        if distance != drag.distance:
            drag.distance = distance
            cursor = Cell(drag.start.row, drag.start.column + distance)
            self._draft.show(drag.slide, distance, self.line_axis().shown, cursor, shifted(drag.selection, distance))

    def _end_drag(self) -> None:
        self._drag = None
        self._draft.abandon()
        self._edge.stop()
        if self.testAttribute(Qt.WidgetAttribute.WA_SetCursor):
            self.unsetCursor()
