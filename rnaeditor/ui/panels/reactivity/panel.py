"""The reactivity dock: the probing data of the cursor's row, or of the last row that had any."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.probing import probed_rows, remove_probing
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, single
from rnaeditor.ui.panels.base import Links, Panel
from rnaeditor.ui.panels.reactivity.content import Profile
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button, choice
from rnaeditor.ui.widgets.text import ElidedLabel, plain_label

if TYPE_CHECKING:
    from rnaeditor.ui.panels.reactivity.view import ProfileView

_NO_DATA = "No row has probing data. Drop a .shape, .map or CSV file of SHAPE or DMS reactivities on the window."


class ReactivityPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.view: ProfileView | None = None
        self.rows = choice({}, "The rows that have probing data", self._row_chosen)
        self.rows.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.rows.setMaximumWidth(220)
        self.summary = ElidedLabel()
        self.summary.setProperty("muted", True)
        self.summary.setFont(theme.label_font(11))
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.fit = button("Fit", "Show the whole row. The wheel zooms, and dragging pans.", self._show_all)
        self.remove = button("Remove", "Take the probing data off this row", self._remove)
        for control in (self.rows, self.summary, self.fit, self.remove):
            self.bar.addWidget(control, control is self.summary)
        self.notice = plain_label(muted=True, wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.body.addWidget(self.notice, 1)
        self._loading: jobs.Job | None = None
        self.forget()

    def forget(self) -> None:
        # The key of the row on show, and the numbers of all that have data.
        self._key: int | None = None
        self._probed: list[int] = []

    def links(self, document: Document) -> Links:
        return [
            (document.changed, self.refresh),
            (document.cursor_changed, self._cursor_moved),
            (document.selection_changed, self._mark),
            (document.hover_changed, self._mark),
        ]

    def pause(self, document: Document) -> None:
        """Nothing is computed for this panel."""

    def refresh(self) -> None:
        document = self.document
        self._probed = [] if document is None else probed_rows(document.shown)
        has_plot = bool(self._probed) and self.view is not None
        for control in (self.rows, self.summary, self.fit, self.remove, self.view):
            if control is not None:
                control.setVisible(has_plot)
        self.notice.setText("Loading the plot…" if self._probed else _NO_DATA)
        self.notice.setVisible(not has_plot)
        if document is None or not self._probed:
            return
        if self.view is None:
            self._load_view()
            return
        names = [document.shown.rows[number].name for number in self._probed]
        if names != [self.rows.itemText(place) for place in range(self.rows.count())]:
            with QSignalBlocker(self.rows):
                self.rows.clear()
                self.rows.addItems(names)
        earlier = [number for number in self._probed if document.shown.rows[number].key == self._key]
        self._show(document.cursor.row if document.cursor.row in self._probed else (earlier or self._probed)[0])

    @property
    def _row(self) -> int:
        return self._probed[self.rows.currentIndex()]

    @property
    def _profile(self) -> Profile | None:
        return self.view.profile if self.view is not None and self.document is not None and self._probed else None

    def _show(self, number: int) -> None:
        if self.document is None or self.view is None:
            return
        shown = self.document.shown
        if profile := Profile.of(shown, shown.rows[number], self.document.display.helix_colours):
            self._key = profile.row.key
            with QSignalBlocker(self.rows):
                self.rows.setCurrentIndex(self._probed.index(number))
            self.view.set_profile(profile)
            self._mark()

    def _load_view(self) -> None:
        """pyqtgraph takes most of a second to import, so that happens on a worker."""
        if self._loading is None or not self._loading.running:
            self._loading = jobs.run_in_background(_view_class, self._add_view, self)

    def _add_view(self, view_class: "type[ProfileView]") -> None:
        self.view = view = view_class()
        self.body.addWidget(view, 1)
        view.pointer.pointed.connect(self._pointed)
        view.pointer.clicked.connect(self._clicked)
        view.box.sigXRangeChanged.connect(self._zoomed)
        self.refresh()

    def _row_chosen(self) -> None:
        if self.document is not None and self._probed:
            number = self._row
            self.document.set_cursor(Cell(number, self.document.cursor.column))
            self.document.reveal(self.document.cursor)
            self._show(number)

    def _cursor_moved(self) -> None:
        if self.document is None or self.view is None or self._profile is None:
            return
        row, column = self.document.cursor
        if row in self._probed and row != self._row:
            self._show(row)
        self.view.reveal(int(np.searchsorted(self._profile.row.columns, column)))
        self._mark()

    def _mark(self) -> None:
        document, profile, colours = self.document, self._profile, theme.current()
        if document is None or self.view is None or profile is None:
            return
        columns = profile.row.columns

        def residues(spans: Sequence[range]) -> list[range]:
            return [range(*np.searchsorted(columns, (span.start, span.stop)).tolist()) for span in spans]

        chosen = residues(document.selection.spans or single([document.cursor.column]))
        hovered = [run for run in residues(single(document.hover.columns)) if run]
        self.view.set_bands(
            [(run, theme.translucent(colours.accent, 0.18)) for run in chosen]
            + [(run, theme.translucent(colours.hover, 0.25)) for run in hovered]
        )
        self.summary.setText(profile.describe(hovered[0].start) if len(hovered) == 1 else profile.summary)

    def _column_at(self, position: QPointF) -> int | None:
        residue = None if self.view is None else self.view.residue_at(position)
        return None if residue is None or self._profile is None else int(self._profile.row.columns[residue])

    def _pointed(self, position: QPointF) -> None:
        column = self._column_at(position)
        self.point_at(None, ()) if column is None else self.point_at(self._row, [column])

    def _clicked(self, position: QPointF) -> None:
        if self.document is not None and (column := self._column_at(position)) is not None:
            self.document.set_cursor(Cell(self._row, column))
            self.document.reveal(self.document.cursor)

    def _zoomed(self) -> None:
        self.fit.setEnabled(self.view is not None and not self.view.shows_all)

    def _show_all(self) -> None:
        if self.view is not None:
            self.view.show_all()

    def _remove(self) -> None:
        if self.document is not None and self._probed:
            self.document.edit_as_shown("Remove probing data", partial(remove_probing, rows=[self._row]))


def _view_class(task: Task) -> "type[ProfileView]":
    from rnaeditor.ui.panels.reactivity.view import ProfileView

    return ProfileView
