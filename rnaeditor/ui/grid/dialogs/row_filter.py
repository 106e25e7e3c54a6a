"""Filtering the rows by a field: by a cutoff on its histogram, or by a piece of its text."""

import math
from typing import Literal

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.grid.fields import Field, Values, offered_fields
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.histogram import Histogram
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import ElidedLabel, counted, plain_label

Outcome = Literal["select", "keep", "hide"]

_NUMBER_TESTS = {"is at least": True, "is at most": False}
_TEXT_TESTS = {"contains": True, "does not contain": False}
# The cutoff starts where this share of the rows pass.
_FIRST_SHARE = 0.05
_MOST_NAMED = 8
_NAME = Field("name", "Name", "The row's name", lambda row, _: row.name)


class RowFilterDialog(QDialog):
    """Only the rows that are not hidden take part, so one filter can follow another."""

    def __init__(self, parent: QWidget, state: GridState, first: Field) -> None:
        super().__init__(parent)
        self.setWindowTitle("Filter rows")
        self.outcome: Outcome = "select"
        self.rows: tuple[int, ...] = ()
        self._state, self._alignment, self._numbers = state, state.document.shown, state.lines.shown_rows
        self._fields = [*offered_fields(self._alignment), _NAME]
        self._values: Values | None = None
        self.field_box, self.test_box, self.entry = QComboBox(), QComboBox(), QLineEdit()
        self.histogram, self.notice = Histogram(), plain_label(muted=True, wrap=True)
        self.count, self._tip = ElidedLabel(), plain_label(muted=True, wrap=True)
        self._lay_out()
        self.field_box.addItems([field.label for field in self._fields])
        self.field_box.setCurrentIndex(next((at for at, each in enumerate(self._fields) if each.id == first.id), 0))
        self.field_box.currentIndexChanged.connect(self._load)
        self.test_box.activated.connect(self._filter)
        self.entry.textChanged.connect(self._filter)
        self.histogram.cutoff_moved.connect(self._show_cutoff)
        self.entry.setFocus()
        self._load()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            jobs.board().cancel(self)

    def _lay_out(self) -> None:
        condition = QHBoxLayout()
        for widget, name in ((self.field_box, "Number or note"), (self.test_box, "Test"), (self.entry, "Value")):
            widget.setAccessibleName(name)
            condition.addWidget(widget, widget is self.entry)
        self.test_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.count.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self.histogram)
        buttons = button_row(self, "Select them")
        labels: dict[Outcome, str] = {"keep": "Show only them", "hide": "Hide them"}
        for outcome, label in labels.items():
            added = buttons.addButton(label, QDialogButtonBox.ButtonRole.ActionRole)
            added.clicked.connect(lambda _=False, outcome=outcome: self._finish(outcome))
        cancel = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        self._buttons = [button for button in buttons.buttons() if button is not cancel]
        column = QVBoxLayout(self)
        column.addLayout(condition)
        for part in (self._tip, self._pages, self.count, buttons):
            column.addWidget(part, part is self._pages)
        self.resize(580, 380)

    def _finish(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.accept()

    def _load(self) -> None:
        field = self._fields[self.field_box.currentIndex()]
        source, alignment = self._state.table.source([field]), self._alignment
        self._tip.setText(f"{field.tip}.")
        self._say("Computing…")
        jobs.board().cancel(self)
        jobs.run_in_background(lambda task: source(alignment, task)[0], self._show, self, self._fail)

    def _fail(self, error: RnaEditorError) -> None:
        self._say(str(error))

    def _say(self, text: str) -> None:
        self._values = None
        self.notice.setText(text)
        self._pages.setCurrentWidget(self.notice)
        self._filter()

    def _show(self, of_all: Values) -> None:
        values = self._values = Values([of_all.texts[number] for number in self._numbers.tolist()])
        self.test_box.clear()
        self.test_box.addItems(list(_TEXT_TESTS if values.numbers is None else _NUMBER_TESTS))
        if values.numbers is None:
            self.entry.clear()
        else:
            high = self._fields[self.field_box.currentIndex()].starts_high(values)
            self.test_box.setCurrentIndex(int(not high))
            self.histogram.set_values(values.numbers, logarithmic=values.logarithmic)
            self._pages.setCurrentWidget(self.histogram)
            share = 1 - _FIRST_SHARE if high else _FIRST_SHARE
            self._show_cutoff(float(np.nanquantile(values.numbers, share, method="nearest")))
            self.entry.selectAll()
        self._filter()

    def _show_cutoff(self, cutoff: float) -> None:
        self.entry.setText(f"{cutoff:.15g}")

    def _filter(self) -> None:
        passing = self._passing()
        self.rows = () if passing is None else tuple(self._numbers[passing].tolist())
        names = [self._alignment.rows[number].name for number in self.rows[:_MOST_NAMED]]
        if passing is not None:
            self.count.setText(f"{len(self.rows):,} of {counted(len(passing), 'row')}   {', '.join(names)}".strip())
        else:
            self.count.setText("" if self._values is None else "The cutoff must be a number.")
        for button in self._buttons:
            button.setEnabled(bool(self.rows))

    def _passing(self) -> np.ndarray | None:
        """For each row that takes part. None while the values or the cutoff are lacking."""
        values, wanted, typed = self._values, self.test_box.currentIndex() == 0, self.entry.text()
        if values is None:
            return None
        if values.numbers is None:
            passing = np.array([typed.casefold() in text.casefold() for text in values.texts]) == wanted
            found = list(dict.fromkeys(text for text, passes in zip(values.texts, passing, strict=True) if passes))
            lines = [text[:80] or "(none)" for text in found[:_MOST_NAMED]]
            self.notice.setText("\n".join(lines + ["…"] * (len(found) > _MOST_NAMED)))
            return np.asarray(passing)
        try:
            cutoff = float(typed.replace(",", "."))
        except ValueError:
            cutoff = math.nan
        self.histogram.set_cutoff(cutoff, passes_above=wanted)
        return None if math.isnan(cutoff) else self.histogram.passing
