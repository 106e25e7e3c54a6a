"""The dock for a search's hits: the table beside the histogram of scores, and the buttons that act on them."""

from typing import TYPE_CHECKING

import numpy as np
import shiboken6
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from rnaeditor.engine.search.hits import NEARLY_THE_SAME, Hit
from rnaeditor.model.marks import is_hidden
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.base import Links, Panel
from rnaeditor.ui.panels.hits.choice import HitChoice
from rnaeditor.ui.panels.hits.table import HitTable
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button
from rnaeditor.ui.widgets.text import ElidedLabel, as_tooltip, counted, plain_label

if TYPE_CHECKING:
    from rnaeditor.ui.widgets.histogram import Histogram

_INVITATION = "Search genomes for more members of this family. The hits are listed here, for you to judge and add."
_NOTHING = "Nothing in these files resembles the family."


class HitsPanel(Panel):
    # The id of an action of the window.
    action_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.summary = ElidedLabel()
        self.near_copies = QCheckBox("Skip near-copies")
        self.near_copies.setToolTip(f"Leave out hits with {NEARLY_THE_SAME:.0%} of the bases of a row or a better hit")
        self.near_copies.clicked.connect(self._skip_near_copies)
        search = QPushButton("Search…")
        search.setToolTip("Search genomes with the alignment as it is now")
        search.clicked.connect(lambda: self.action_requested.emit("search"))
        save = button("Save table…", "As tab-separated text", lambda: self.action_requested.emit("save_hits"))
        self.preview_button = button("Preview", "Show the ticked hits in the alignment", self._preview)
        self.add_button = QPushButton()
        self.add_button.setProperty("primary", True)
        self.add_button.setToolTip("Add the ticked hits to the alignment, as one undo step")
        self.add_button.clicked.connect(self._add)
        for control in (search, self.near_copies, self.add_button):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._with_hits = (self.near_copies, save, self.preview_button, self.add_button)
        self.bar.addWidget(search)
        self.bar.addSpacing(4)
        self.bar.addWidget(self.summary, 1)
        for widget in self._with_hits:
            self.bar.addWidget(widget)
        self.table = HitTable()
        self.table.ticked.connect(self._tick)
        self.table.pointed.connect(self._show_row)
        self.histogram: Histogram | None = None
        self.cutoff_label = ElidedLabel()
        self.cutoff_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty = plain_label(muted=True, wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for each in (search, self.summary, self.near_copies, self.add_button, self.cutoff_label):
            each.setFont(theme.label_font(11))
        plot = QWidget()
        self._plot_column = QVBoxLayout(plot)
        self._plot_column.setContentsMargins(0, 0, 0, 2)
        self._plot_column.setSpacing(2)
        self._plot_column.addWidget(self.cutoff_label)
        self._halves = QSplitter(Qt.Orientation.Horizontal, handleWidth=1)
        self._halves.addWidget(self.table)
        self._halves.addWidget(plot)
        self._halves.setSizes([720, 280])
        self._pages = QStackedWidget()
        self._pages.addWidget(self._empty)
        self._pages.addWidget(self._halves)
        self.body.addWidget(self._pages, 1)
        self._choice: HitChoice | None = None

    def links(self, document: Document) -> Links:
        return [(document.preview_changed, self._show_buttons), (jobs.board().changed, self._show_buttons)]

    def pause(self, document: Document) -> None:
        self._take(None)

    def forget(self) -> None:
        self._take(None)

    def refresh(self) -> None:
        self._take(None if self.document is None else HitChoice.of(self.document))
        choice = self._choice
        has_hits = choice is not None and bool(choice.hits)
        self._pages.setCurrentWidget(self._halves if has_hits else self._empty)
        self._empty.setText(_NOTHING if choice else _INVITATION)
        self.summary.setText(choice.summary if choice else "")
        self.summary.setToolTip(as_tooltip(self.summary.text()))
        for widget in self._with_hits:
            widget.setVisible(has_hits)
        if choice is not None and self.histogram is not None:
            self.table.show_hits(choice.hits, choice.chosen, choice.addable)
            self.histogram.set_cutoff(choice.cutoff, passes_above=True)
            self.cutoff_label.setText(_cutoff_in_words(choice))
            self.near_copies.setChecked(choice.skips_near_copies)
        self._show_buttons()

    def _take(self, choice: HitChoice | None) -> None:
        if choice is self._choice:
            return
        if self._choice is not None and shiboken6.isValid(self._choice):
            self._choice.changed.disconnect(self.refresh)
        self._choice = choice
        if choice is None:
            return
        choice.changed.connect(self.refresh)
        if self.histogram is None:
            # pyqtgraph is slow to load, and the window starts without it.
            from rnaeditor.ui.widgets.histogram import Histogram

            self.histogram = Histogram()
            self.histogram.setMinimumHeight(60)
            self.histogram.cutoff_moved.connect(self._move_cutoff)
            self._plot_column.insertWidget(0, self.histogram, 1)
        self.histogram.set_values(choice.scores)

    def _show_buttons(self) -> None:
        document, choice = self.document, self._choice
        if document is not None and choice is not None:
            count = int(choice.chosen.sum())
            self.add_button.setText(f"Add {counted(count, 'hit')}" if count else "Add hits")
            self.add_button.setEnabled(bool(count) and not document.busy)
            self.preview_button.setEnabled(bool(count) and not choice.is_previewed)

    def _tick(self, numbers: list[int], ticked: bool) -> None:
        if self._choice is not None:
            self._choice.tick(numbers, ticked)

    def _move_cutoff(self, score: float) -> None:
        if self._choice is not None:
            self._choice.set_cutoff(score)

    def _skip_near_copies(self, skip: bool) -> None:
        if self._choice is not None:
            self._choice.skip_near_copies(skip)

    def _preview(self) -> None:
        if self._choice is not None:
            self._choice.preview()

    def _add(self) -> None:
        if self._choice is not None:
            self._choice.add()

    def _show_row(self, hit: Hit) -> None:
        document, row = self.document, None if self._choice is None else self._choice.row_of(hit)
        if document is not None and row is not None and not is_hidden(document.shown.rows[row]):
            document.set_selection(Selection((row,)))
            document.set_cursor(Cell(row, document.cursor.column))
            document.reveal(document.cursor)


def _cutoff_in_words(choice: HitChoice) -> str:
    passing = np.flatnonzero(choice.scores >= choice.cutoff)
    worst = f", E-values up to {max(choice.hits[number].evalue for number in passing):.2g}" if len(passing) else ""
    return f"From {choice.cutoff:.1f} bits: {counted(len(passing), 'hit')}{worst}"
