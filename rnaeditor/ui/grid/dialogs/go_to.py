"""Asks for a place: a column, a match column, a residue of a row, or a genome coordinate."""

import re

import numpy as np
from PySide6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.numbering import column_of_coordinate, column_of_residue, genome_range
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import plain_label

# By `Options.numbering`: the label, and an example.
_KINDS = {
    "columns": ("Column", "120"),
    "match": ("Match column (RF)", "120"),
    "residues": ("Residue", "57, or NAME:57"),
    "coordinates": ("Genome coordinate", "3,268,150, or NAME:3268150"),
}
_PLACE = re.compile(r"(?:(.+):)?\s*([0-9][0-9, ]{0,24})")


class GoToDialog(QDialog):
    """It says where the number leads as it is typed. `cell` is that place."""

    def __init__(self, parent: QWidget, state: GridState, kind: str) -> None:
        super().__init__(parent)
        self._state = state
        self.cell = state.document.cursor
        self.setWindowTitle("Go to")
        self.kind, self.field, self.outcome = QComboBox(), QLineEdit(), plain_label(wrap=True)
        for name, (label, _) in _KINDS.items():
            self.kind.addItem(label, name)
        self.kind.setCurrentIndex(self.kind.findData(kind))
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.kind)
        row.addWidget(self.field, 1)
        column.addLayout(row)
        column.addWidget(self.outcome, 1)
        column.addWidget(button_row(self, "Go"))
        self.outcome.setMinimumHeight(2 * self.outcome.fontMetrics().lineSpacing())
        self.setMinimumWidth(460)
        self.kind.currentIndexChanged.connect(self._check)
        self.kind.activated.connect(lambda: self.field.setFocus())
        self.field.textChanged.connect(self._check)
        self.field.setFocus()
        self._check()

    def accept(self) -> None:
        if self._check():
            super().accept()

    def _check(self) -> bool:
        self.field.setPlaceholderText(_KINDS[self.kind.currentData()][1])
        text, found = self.field.text().strip(), False
        try:
            self.cell = self._find(text)
            row, found = self._state.document.shown.rows[self.cell.row], True
            position = row.positions[self.cell.column]
            residue = "a gap" if position < 0 else f"residue {position + 1} ({row.text[self.cell.column]})"
            self.outcome.setText(f"Column {self.cell.column + 1}: {residue} of {row.name}")
        except RnaEditorError as error:
            self.outcome.setText(str(error))
        self.outcome.setProperty("warning", bool(text) and not found)
        self.outcome.style().polish(self.outcome)
        return found

    def _find(self, text: str) -> Cell:
        alignment, kind, parsed = self._state.document.shown, self.kind.currentData(), _PLACE.fullmatch(text)
        if parsed is None:
            raise RnaEditorError("Type a number. NAME: before it chooses a row by the start of its name.")
        number, rows = int(re.sub("[, ]", "", parsed[2])), self._rows((parsed[1] or "").strip())
        if kind == "residues":
            return Cell(rows[0], column_of_residue(alignment.rows[rows[0]], number))
        if kind == "coordinates":
            row = next((row for row in rows if number in (genome_range(alignment.rows[row]) or ())), rows[0])
            return Cell(row, column_of_coordinate(alignment.rows[row], number))
        counted = np.ones(alignment.width, np.bool_) if kind == "columns" else reference_columns(alignment)
        if counted is None:
            raise RnaEditorError("There is no RF line to mark the match columns.")
        columns = np.flatnonzero(counted)
        if not 1 <= number <= len(columns):
            raise RnaEditorError(f"They are numbered from 1 to {len(columns):,}.")
        return Cell(rows[0] if parsed[1] else self._state.document.cursor.row, int(columns[number - 1]))

    def _rows(self, name: str) -> list[int]:
        """The shown rows whose names begin so: an exact name first, then the ruler's row, then the cursor's."""
        rows, reference = self._state.document.shown.rows, self._state.reference
        cursor, start = self._state.document.cursor.row, name.casefold()
        found = [row for row in self._state.lines.shown_rows.tolist() if rows[row].name.casefold().startswith(start)]
        if not found:
            raise RnaEditorError(f"The name of no shown row begins with {name}.")
        return sorted(found, key=lambda row: (rows[row].name != name, rows[row] is not reference, row != cursor))
