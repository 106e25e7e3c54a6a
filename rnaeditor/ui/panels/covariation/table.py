"""The helices or the pairs of a covariation report, as a table that can be sorted."""

import math
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from rnaeditor.engine.covariation.results import (
    CovariationReport,
    Support,
    format_evalue,
    helix_support,
    support_of,
)
from rnaeditor.model.structure import Pairs, described
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import as_tooltip

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_LINE = 18
_PADDING, _SWATCH = 10, 18

# Each column's title and tooltip.
HELIX_COLUMNS = {
    "Helix": "Its name, or else its number from the 5′ end. PK is a pseudoknot.",
    "Pairs": "Its pairs of columns",
    "Significant": "Its pairs that covary significantly in the two-set test",
    "Expected": "How many would, if the helix is real: the sum of their power",
    "Broken": "How often a row cannot form one of its pairs",
    "E-value": "Of the helix as a whole, taking SS_cons as given. Below 0.05 is significant.",
    "Support": "That of its best pair, or of the helix as a whole",
    "Columns": "Its two sides",
}
PAIR_COLUMNS = {
    "Pair": "Every pair of SS_cons, and every significant one",
    "Helix": "The helix of SS_cons that has it",
    "E one-set": "Among all pairs of columns. Below 0.05 is significant.",
    "E two-set": "Among the pairs of SS_cons, or among the others for a pair outside it",
    "Substitutions": "In its two columns, along the rows' tree",
    "Power": "The chance that a real pair with so many substitutions is significant",
    "Support": "What the tests and the power say together",
}


class Line(NamedTuple):
    pairs: Pairs
    support: Support
    # Each cell's text, and what it is sorted by.
    cells: tuple[tuple[str, Any], ...]


def helix_lines(report: CovariationReport) -> list[Line]:
    lines = []
    for helix in report.helices:
        support = helix_support(helix, report)
        cells = (
            (helix.name, helix.pairs[0]),
            _number(len(helix.pairs)),
            _number(helix.significant),
            _number(helix.expected, ".1f"),
            _number(helix.broken),
            _evalue(helix.evalue),
            (support.label, support),
            (described(helix.pairs), helix.pairs[0]),
        )
        lines.append(Line(helix.pairs, support, cells))
    return lines


def pair_lines(report: CovariationReport) -> list[Line]:
    helix_of = {pair: (helix.name, helix.pairs[0]) for helix in report.helices for pair in helix.pairs}
    lines = []
    for pair, test in report.by_pair.items():
        support = support_of(test)
        cells = (
            (described((pair,)), pair),
            helix_of.get(pair, ("not in SS_cons", (-1, -1))),
            _evalue(test.evalue),
            _evalue(test.evalue_given),
            _number(test.substitutions),
            _number(test.power, ".2f"),
            (support.label, support),
        )
        lines.append(Line((pair,), support, cells))
    return lines


def _number(value: float | None, form: str = ",") -> tuple[str, float]:
    return ("-", -1) if value is None else (format(value, form), value)


def _evalue(value: float | None) -> tuple[str, float]:
    return format_evalue(value), math.inf if value is None else value


class _Lines(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: dict[str, str] = {}
        self.lines: list[Line] = []

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> str | None:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        title, tip = list(self.columns.items())[section]
        return title if role == _Role.DisplayRole else as_tooltip(tip) if role == _Role.ToolTipRole else None

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        if role == _Role.DisplayRole:
            return self.lines[index.row()].cells[index.column()][0]
        if role == _Role.DecorationRole and index.column() == 0:
            return theme.current().support[self.lines[index.row()].support]
        return None


class SupportTable(QTableView):
    # The pairs of the line that was clicked, or reached with the keys.
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Lines(self)
        self.setModel(self._model)
        self.setAccessibleName("Covariation of helices or pairs")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFont(theme.label_font(11))
        self.setIconSize(QSize(10, 10))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(_LINE)
        self.verticalHeader().setDefaultSectionSize(_LINE)
        header = self.horizontalHeader()
        header.setFont(theme.label_font(11))
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.clicked.connect(self._choose)

    @property
    def lines(self) -> list[Line]:
        return self._model.lines

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 2 * _LINE)

    def show_lines(self, columns: dict[str, str], lines: list[Line]) -> None:
        model, header = self._model, self.horizontalHeader()
        column = header.sortIndicatorSection() if columns is model.columns else 0
        backwards = columns is model.columns and header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        lines = sorted(lines, key=lambda line: line.cells[column][1], reverse=backwards)
        if columns is model.columns and len(lines) == len(model.lines):
            model.lines = lines
            self.viewport().update()
        else:
            other_table = columns is not model.columns
            model.beginResetModel()
            model.columns, model.lines = columns, lines
            model.endResetModel()
            if other_table:
                header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        # Qt's own fitting would ask the model about every role of every cell.
        for number, title in enumerate(columns):
            longest = max((line.cells[number][0] for line in lines), key=len, default="")
            width = max(map(self.fontMetrics().horizontalAdvance, (title, longest)))
            header.resizeSection(number, min(width, 220) + _PADDING + _SWATCH * (number == 0))

    def mark(self, pair: tuple[int, int] | None) -> None:
        """Selects the line that has this pair, without telling anyone."""
        number = next((number for number, line in enumerate(self.lines) if pair in line.pairs), None)
        if number is None:
            self.clearSelection()
        elif not self.selectionModel().isRowSelected(number):
            self.setCurrentIndex(self._model.index(number, max(self.columnAt(0), 0)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != before:
            self._choose(self.currentIndex())

    def _choose(self, index: _Index) -> None:
        self.chosen.emit(self.lines[index.row()].pairs)

    def _sort(self) -> None:
        selected = [self.lines[index.row()].pairs[0] for index in self.selectionModel().selectedRows()]
        self.show_lines(self._model.columns, self.lines)
        self.mark(selected[0] if selected else None)
