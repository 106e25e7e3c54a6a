"""Realigning as parameters change, as a preview."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.commands.aligning import alignment_of_all, realignment
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.runtime import jobs

if TYPE_CHECKING:
    from rnaeditor.ui.window.main_window import MainWindow


class LivePreview(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._proposal: Alignment | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        window.parameters.changed.connect(self._restart)
        window.parameters.preview_box.toggled.connect(self._restart)

    def stop(self) -> None:
        self._timer.stop()
        jobs.board().cancel(self)

    def _restart(self) -> None:
        self.stop()
        document = self._window.document
        if self._window.parameters.preview_box.isChecked():
            self._timer.start()
        elif document is not None and document.shown is self._proposal:
            document.discard_preview()

    def _start(self) -> None:
        document, choices = self._window.document, self._window.parameters.choices
        if document is None or document.busy:
            return
        base = document.alignment
        if document.selection and base.aligned:
            label, function = "Realign selection", realignment(document, document.selection, choices)
        else:
            label, function = "Align all", alignment_of_all(choices)

        def work(task: Task) -> tuple[Alignment, ColumnCounts]:
            result = function(base, task)
            return result, ColumnCounts.of(result)

        jobs.start_job("Preview", work, partial(self._show, document, base, label), self)

    def _show(self, document: Document, base: Alignment, label: str, outcome: tuple[Alignment, ColumnCounts]) -> None:
        if document.alignment is base and not document.drafting:
            self._proposal = outcome[0]
            document.show_preview(outcome[0], label, outcome[1])
