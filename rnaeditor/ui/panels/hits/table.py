"""The table of hits, with a tick for each that is to be added."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QTableView

from rnaeditor.engine.search.hits import NEARLY_THE_SAME, Hit, status_of
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import as_tooltip

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_LINE = 19
_PADDING, _TICK, _WIDEST = 16, 22, 260
_MOST_MEASURED = 200
# A hit that forms less of the structure than this is pointed out.
_FEW_PAIRS = 0.75


class Column(NamedTuple):
    title: str
    tip: str
    text: Callable[[Hit], str]
    # What it is sorted by, if not by its text.
    order: Callable[[Hit], Any] | None = None


def _share(value: float | None) -> str:
    return "" if value is None else f"{value:.0%}"


# fmt: off
COLUMNS = (
    Column("Place", "The sequence, and where the hit starts and ends in it. Ticked hits are added.",
           lambda hit: hit.name, lambda hit: (hit.sequence, min(hit.start, hit.end))),
    Column("Strand", "On the minus strand, the start is above the end", lambda hit: hit.strand.replace("-", "−")),
    Column("Score", "In bits", lambda hit: f"{hit.score:.1f}", lambda hit: hit.score),
    Column("E-value", "How many hits as good as this one chance alone would give in the whole database",
           lambda hit: f"{hit.evalue:.2g}", lambda hit: hit.evalue),
    Column("Pairs", "The share of the consensus structure's pairs that it forms, pseudoknots included",
           lambda hit: _share(hit.pairs_formed), lambda hit: hit.pairs_formed or 0),
    Column("Truncated", "Which end of the family it lacks, as where a contig ends",
           lambda hit: hit.truncated.replace("'", "′")),
    Column("Status", f"Whether it is a row already, or has at least {NEARLY_THE_SAME:.0%} of the bases of its nearest",
           status_of),
    Column("Identity", "The share of bases that it has in common with its nearest",
           lambda hit: "" if hit.known_as else _share(hit.identity), lambda hit: hit.identity or 0),
    Column("Nearest", "The most similar among the alignment's rows and the better hits",
           lambda hit: hit.known_as or hit.nearest or ""),
    Column("Round", "The round of the search that its score is from", lambda hit: str(hit.round),
           lambda hit: hit.round),
    Column("Description", "The rest of the sequence's header", lambda hit: hit.description),
)
# fmt: on
_PLACE, _SCORE, _PAIRS, _ROUND = (
    [column.title for column in COLUMNS].index(title) for title in ("Place", "Score", "Pairs", "Round")
)


class _Hits(QAbstractTableModel):
    def __init__(self, table: "HitTable") -> None:
        super().__init__(table)
        self._ticked = table.ticked
        self.hits: Sequence[Hit] = ()
        # For each line, the number of its hit.
        self.numbers: list[int] = []
        self.chosen = self.addable = np.zeros(0, np.bool_)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.numbers)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> str | None:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = COLUMNS[section]
        return (
            column.title if role == _Role.DisplayRole else as_tooltip(column.tip) if role == _Role.ToolTipRole else None
        )

    def flags(self, index: _Index) -> Qt.ItemFlag:
        can_tick = index.isValid() and index.column() == _PLACE and self.addable[self.numbers[index.row()]]
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable if can_tick else super().flags(index)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> object:
        number, column = self.numbers[index.row()], index.column()
        hit = self.hits[number]
        if role == _Role.DisplayRole:
            return COLUMNS[column].text(hit)
        if role == _Role.CheckStateRole and column == _PLACE and self.addable[number]:
            return Qt.CheckState.Checked if self.chosen[number] else Qt.CheckState.Unchecked
        if role == _Role.ToolTipRole and column == _PLACE:
            return as_tooltip(f"{hit.name} in {hit.file}\n{hit.description}".strip())
        if role == _Role.ForegroundRole and not self.addable[number]:
            return theme.current().muted
        if role == _Role.ForegroundRole and column == _PAIRS and (hit.pairs_formed or 0) < _FEW_PAIRS:
            return theme.current().warning
        return None

    def setData(self, index: _Index, value: object, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            self._ticked.emit([self.numbers[index.row()]], Qt.CheckState(value) == Qt.CheckState.Checked)
        return role == _Role.CheckStateRole


class HitTable(QTableView):
    # The numbers of some hits, and whether the user has ticked or unticked them.
    ticked = Signal(object, bool)
    # The hit whose line was clicked, or reached with the keys.
    pointed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Hits(self)
        self.setModel(self._model)
        self.setAccessibleName("Hits")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFont(theme.label_font(11))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(_LINE)
        self.verticalHeader().setDefaultSectionSize(_LINE)
        header = self.horizontalHeader()
        header.setFont(theme.label_font(11))
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(_SCORE, Qt.SortOrder.DescendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.clicked.connect(self._point)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 2 * _LINE)

    def show_hits(self, hits: Sequence[Hit], chosen: NDArray[np.bool_], addable: NDArray[np.bool_]) -> None:
        model = self._model
        if len(hits) == len(model.hits) and all(a.name == b.name for a, b in zip(hits, model.hits, strict=True)):
            # The lines stay where they are, and so does the selection.
            model.hits, model.chosen, model.addable = hits, chosen, addable
            self.viewport().update()
            return
        model.beginResetModel()
        model.hits, model.chosen, model.addable = hits, chosen, addable
        model.numbers = self._in_order()
        model.endResetModel()
        self.setColumnHidden(_ROUND, all(hit.round == 1 for hit in hits))
        # Qt's own fitting would ask the model about every role of every cell.
        for number, column in enumerate(COLUMNS):
            texts = [column.title, *map(column.text, hits[:_MOST_MEASURED])]
            if column.text is status_of:
                texts.append("in the alignment")
            width = min(max(map(self.fontMetrics().horizontalAdvance, set(texts))), _WIDEST)
            self.setColumnWidth(number, width + _PADDING + _TICK * (number == _PLACE))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        model, before = self._model, self.currentIndex().row()
        if event.key() == Qt.Key.Key_Space:
            numbers = [model.numbers[index.row()] for index in self.selectionModel().selectedRows()]
            if addable := [number for number in numbers if model.addable[number]]:
                self.ticked.emit(addable, not model.chosen[addable].all())
            return
        super().keyPressEvent(event)
        if self.currentIndex().row() != before:
            self._point(self.currentIndex())

    def _point(self, index: _Index) -> None:
        self.pointed.emit(self._model.hits[self._model.numbers[index.row()]])

    def _in_order(self) -> list[int]:
        header, hits = self.horizontalHeader(), self._model.hits
        column = COLUMNS[header.sortIndicatorSection()]
        key, falling = column.order or column.text, header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(range(len(hits)), key=lambda number: key(hits[number]), reverse=falling)

    def _sort(self) -> None:
        self._model.beginResetModel()
        self._model.numbers = self._in_order()
        self._model.endResetModel()
