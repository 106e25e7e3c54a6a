"""One pair of columns: its test, and a count for each two bases that the rows have there."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from rnaeditor.engine.covariation.pair_counts import RowsOfKind
from rnaeditor.engine.covariation.results import PairTest, pair_in_words, support_of
from rnaeditor.model.structure import Pair, described
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import ElidedLabel, as_tooltip, counted

_COUNT_HEIGHT = 19


class PairView(QWidget):
    # The numbers of the rows behind the counts that are selected.
    rows_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._kinds: list[RowsOfKind] = []
        self.title, self.test, self.counts = ElidedLabel(), ElidedLabel(), QListWidget()
        self.test.setProperty("muted", True)
        self.counts.setAccessibleName("Rows by their bases at this pair")
        self.counts.setFrameShape(QFrame.Shape.NoFrame)
        self.counts.setFlow(QListWidget.Flow.LeftToRight)
        self.counts.setWrapping(True)
        self.counts.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.counts.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.counts.setSpacing(1)
        self.counts.setMinimumHeight(_COUNT_HEIGHT)
        self.counts.viewport().setAutoFillBackground(False)
        self.counts.itemSelectionChanged.connect(self._choose)
        self.counts.itemClicked.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 0, 4, 0)
        column.setSpacing(1)
        for widget, pixels in ((self.title, 12), (self.test, 11), (self.counts, 11)):
            widget.setFont(theme.label_font(pixels))
            column.addWidget(widget)
        self.clear()

    def clear(self) -> None:
        self._show("Counts for a pair", "Click a pair, or select two columns.", [])

    def show_pair(self, pair: Pair, test: PairTest | None, kinds: list[RowsOfKind]) -> None:
        """`test` is None while the report is not known."""
        title = f"Pair {described((pair,))}"
        if test is not None:
            title += f"{'' if test.in_structure else ', not in SS_cons'}: {support_of(test).label}"
        self._show(title, "" if test is None else pair_in_words(test), kinds)

    def _show(self, title: str, test: str, kinds: list[RowsOfKind]) -> None:
        for label, text in ((self.title, title), (self.test, test)):
            label.setText(text)
            label.setToolTip(as_tooltip(text))
        if kinds != self._kinds:
            self._kinds = kinds
            self.counts.blockSignals(True)
            self.counts.clear()
            for kind in kinds:
                QListWidgetItem(f"{kind.label} {len(kind.rows):,}", self.counts)
            self.counts.blockSignals(False)
        colours = theme.current()
        for number, kind in enumerate(kinds):
            item = self.counts.item(number)
            tint = colours.good if kind.formed else colours.warning if kind.broken else colours.muted
            item.setBackground(theme.translucent(tint, 0.2 if kind.rows else 0.06))
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            item.setSizeHint(
                QSize(max(self.counts.fontMetrics().horizontalAdvance(item.text()) + 12, 48), _COUNT_HEIGHT)
            )
            if kind.rows:
                item.setToolTip(f"Click to select {counted(len(kind.rows), 'row')}. With Ctrl, add to them.")
            else:
                item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _choose(self) -> None:
        kinds = (self._kinds[index.row()] for index in self.counts.selectedIndexes())
        self.rows_chosen.emit(tuple(sorted(row for kind in kinds for row in kind.rows)))
