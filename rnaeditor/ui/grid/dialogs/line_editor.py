"""Typing a line of annotation as text, below a ruler and the lines that it should agree with."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent, QTextCursor
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.formats import brackets
from rnaeditor.model.alignment import CONSENSUS_TAG, REFERENCE_TAG, ROW_STRUCTURE_TAG, Track, find_track
from rnaeditor.model.edits.annotation import is_editable, remove_line, set_line
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import BLANK
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import ElidedLabel, counted, plain_label

_FONT_SIZE, _LABEL_WIDTH, _RULER_STEP = 14, 150, 10


class LineEditor(QDialog):
    """For the #=GC lines, or with `of_row` for the #=GR lines of the cursor's row. It gives the result as `edited`."""

    def __init__(self, parent: QWidget, document: Document, tag: str, *, of_row: bool) -> None:
        super().__init__(parent)
        self._alignment = self.edited = alignment = document.alignment
        self._row = alignment.rows[document.cursor.row]
        self._row_number = document.cursor.row if of_row else None
        self._lines = self._row.tracks if of_row else alignment.tracks
        self._collapsed, self._start = document.display.collapsed, document.cursor.column
        # The columns that the text stands for, and the symbols of all columns before the typing that it holds.
        self._columns, self._symbols = self._collapsed.shown, ""
        self.setWindowTitle("Edit a row's annotation (#=GR)" if of_row else "Edit column annotation (#=GC)")
        self.tags = QComboBox(editable=True, minimumContentsLength=14, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.tags.setCompleter(None)  # type: ignore[arg-type]
        usual = [ROW_STRUCTURE_TAG] if of_row else [CONSENSUS_TAG, REFERENCE_TAG]
        self.tags.addItems([*dict.fromkeys([*usual, *filter(is_editable, (line.tag for line in self._lines))])])
        self.tags.setCurrentText(tag)
        self.all_columns = QCheckBox("Show collapsed columns")
        self.context, self.text = _fixed_text(QPlainTextEdit(readOnly=True), 3), _fixed_text(_Symbols(self), 1)
        self.status = plain_label(wrap=True)
        self._label = ElidedLabel()
        self.buttons = button_row(self, "Apply")
        self.remove = self.buttons.addButton("Remove line", QDialogButtonBox.ButtonRole.ResetRole)
        self.remove.setAutoDefault(False)
        self._lay_out()
        self.tags.currentTextChanged.connect(self._load)
        self.all_columns.toggled.connect(self._choose_columns)
        self.remove.clicked.connect(self._remove)
        self.text.textChanged.connect(self._check)
        self.text.cursorPositionChanged.connect(self._check)
        self.text.horizontalScrollBar().valueChanged.connect(self.context.horizontalScrollBar().setValue)
        self._load()

    @property
    def tag(self) -> str:
        return self.tags.currentText().strip()

    def take_whole_line(self, text: str) -> bool:
        """A pasted line that has a symbol for each column, each shown column or each residue of the row."""
        for columns in (np.arange(self._alignment.width), self._columns, self._row.columns):
            if len(text) == len(columns):
                kept = self._symbols if columns is self._columns else BLANK * self._alignment.width
                self._symbols = _with_symbols(kept, columns, text)
                self._show(0)
                return True
        return False

    def accept(self) -> None:
        if self._check():
            super().accept()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        bar = self.text.horizontalScrollBar()
        bar.setValue(bar.value() + self.text.cursorRect().x() - self.text.width() // 2)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for part in (plain_label("Line"), self.tags, plain_label("Type a new tag to add a line.", muted=True)):
            top.addWidget(part)
        top.addStretch()
        top.addWidget(self.all_columns)
        self.all_columns.setVisible(bool(self._collapsed))
        self.context.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.context.setEnabled(False)
        self.context.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.context.setContentsMargins(*[self.text.frameWidth()] * 4)
        self.context.setStyleSheet(f"color: {theme.current().muted.name()}")
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.text.setFixedHeight(self.text.height() + self.text.horizontalScrollBar().sizeHint().height())
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        above = [ElidedLabel(text) for text in ("Column", self._row.name, f"{CONSENSUS_TAG} now")]
        for place, (labels, field) in enumerate(((above, self.context), ([self._label], self.text))):
            beside = QVBoxLayout()
            beside.setContentsMargins(0, 4, 0, 0)
            beside.setSpacing(0)
            for label in labels:
                label.setFixedSize(_LABEL_WIDTH, field.fontMetrics().lineSpacing() + 1)
                label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                beside.addWidget(label)
            beside.addStretch()
            grid.addLayout(beside, place, 0)
            grid.addWidget(field, place, 1)
        hint = "Typing overwrites, and Insert switches that. Paste a line for all columns, or for the row's residues."
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addLayout(grid)
        for widget in (plain_label(hint, muted=True, wrap=True), self.status, self.buttons):
            column.addWidget(widget)
        self.resize(min(1100, self.screen().availableSize().width() - 80), 0)
        self.text.setFocus()

    def _load(self) -> None:
        line = find_track(self._lines, self.tag)
        self._symbols = BLANK * self._alignment.width if line is None else brackets.spell(line)
        self.remove.setEnabled(line is not None and is_editable(self.tag))
        self._label.setText(self.tag)
        self._show(self._start)

    def _choose_columns(self, every: bool) -> None:
        column = self._cursor_column()
        if len(self.text.toPlainText()) != len(self._columns):
            self.all_columns.blockSignals(True)
            self.all_columns.setChecked(not every)
            self.all_columns.blockSignals(False)
            return
        self._symbols = _with_symbols(self._symbols, self._columns, self.text.toPlainText())
        self._columns = np.arange(self._alignment.width) if every else self._collapsed.shown
        self._show(column)
        self.text.setFocus()

    def _show(self, column: int) -> None:
        columns, structure = self._columns.tolist(), find_track(self._alignment.tracks, CONSENSUS_TAG)
        others = self._row.text, brackets.spell(structure) if structure else BLANK * self._alignment.width
        self.context.setPlainText("\n".join([_ruler(columns), *(_picked(text, columns) for text in others)]))
        self.text.setPlainText(_picked(self._symbols, columns))
        cursor = self.text.textCursor()
        cursor.setPosition(int(self._columns.searchsorted(column)))
        self.text.setTextCursor(cursor)
        self.context.horizontalScrollBar().setValue(self.text.horizontalScrollBar().value())

    def _cursor_column(self) -> int:
        return int(self._columns.take(self.text.textCursor().position(), mode="clip"))

    def _typed(self) -> Track:
        text = self.text.toPlainText()
        if extra := len(text) - len(self._columns):
            raise RnaEditorError(f"The line is {counted(abs(extra), 'symbol')} too {'long' if extra > 0 else 'short'}.")
        symbols = _with_symbols(self._symbols, self._columns, text)
        return Track(self.tag, symbols, brackets.parse(symbols) if brackets.is_structure_tag(self.tag) else None)

    def _check(self) -> bool:
        """Says what the text would do, or what is wrong with it."""
        try:
            line = self._typed()
            self.edited = set_line(self._alignment, line, self._row_number)
        except RnaEditorError as error:
            self._say(str(error), warning=True)
            return False
        column = self._cursor_column()
        partner = next((f" pairs with {sum(pair) - column + 1}" for pair in line.pairs or () if column in pair), "")
        total = "" if line.pairs is None else f" The line has {counted(len(line.pairs), 'pair')}."
        self._say(f"Column {column + 1}{partner}.{total}", warning=False)
        return True

    def _remove(self) -> None:
        try:
            self.edited = remove_line(self._alignment, self.tag, self._row_number)
        except RnaEditorError as error:
            self._say(str(error), warning=True)
        else:
            super().accept()

    def _say(self, text: str, *, warning: bool) -> None:
        self.status.setText(text)
        self.status.setProperty("warning", warning)
        self.status.style().polish(self.status)


class _Symbols(QPlainTextEdit):
    """One line. While typing overwrites, deleting leaves blanks, so that the other symbols stay in their columns."""

    def __init__(self, editor: LineEditor) -> None:
        super().__init__(overwriteMode=True, tabChangesFocus=True)
        self._editor = editor

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, cursor = event.key(), self.textCursor()
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._editor.accept()
        elif key == Qt.Key.Key_Insert and plain:
            self.setOverwriteMode(not self.overwriteMode())
        elif self.overwriteMode() and key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            if not cursor.hasSelection():
                moves = QTextCursor.MoveOperation
                way = moves.Left if key == Qt.Key.Key_Backspace else moves.Right
                cursor.movePosition(way, QTextCursor.MoveMode.KeepAnchor)
            start = cursor.selectionStart()
            cursor.insertText(BLANK * len(cursor.selectedText()))
            cursor.setPosition(start if key == Qt.Key.Key_Backspace else cursor.position())
            self.setTextCursor(cursor)
        elif event.text().isprintable() and event.text() and not event.matches(QKeySequence.StandardKey.Paste):
            self._write(event.text().replace(" ", BLANK) * max(len(cursor.selectedText()) * self.overwriteMode(), 1))
        else:
            super().keyPressEvent(event)

    def insertFromMimeData(self, source: QMimeData) -> None:
        words = source.text().split()
        # A line that was copied from a Stockholm file comes with its label.
        text = words[-1] if words[:1] in (["#=GC"], ["#=GR"]) else "".join(words)
        if not self._editor.take_whole_line(text):
            self._write(text)

    def _write(self, text: str) -> None:
        cursor = self.textCursor()
        if self.overwriteMode() and not cursor.hasSelection():
            cursor.setPosition(min(cursor.position() + len(text), len(self.toPlainText())), cursor.MoveMode.KeepAnchor)
        cursor.insertText(text)
        self.setTextCursor(cursor)


def _fixed_text(field: QPlainTextEdit, lines: int) -> QPlainTextEdit:
    field.setFont(theme.fixed_font(_FONT_SIZE))
    field.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    field.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    field.setFixedHeight(lines * (field.fontMetrics().lineSpacing() + 1) + 10)
    return field


def _picked(text: str, columns: list[int]) -> str:
    return "".join(map(text.__getitem__, columns))


def _with_symbols(symbols: str, columns: NDArray[np.integer], text: str) -> str:
    letters = list(symbols)
    for column, symbol in zip(columns.tolist(), text, strict=True):
        letters[column] = symbol
    return "".join(letters)


def _ruler(columns: list[int]) -> str:
    """Every tenth of the columns has a tick and its number."""
    ticks = (f"|{column + 1}".ljust(_RULER_STEP) for column in columns[_RULER_STEP - 1 :: _RULER_STEP])
    return (f"|{columns[0] + 1}".ljust(_RULER_STEP - 1) + "".join(ticks)).ljust(len(columns))[: len(columns)]
