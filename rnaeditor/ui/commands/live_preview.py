"""Realigning as parameters change, as a preview."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.commands.aligning import alignment_of_all, realignment
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.panels.parameters import ParameterPanel
from rnaeditor.ui.runtime import jobs


class LivePreview(QObject):
    def __init__(self, parameters: ParameterPanel) -> None:
        super().__init__(parameters)
        self._parameters = parameters
        self._document: Document | None = None
        self._proposal: Alignment | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        parameters.changed.connect(self._restart)
        parameters.preview_box.toggled.connect(self._restart)

    def set_document(self, document: Document | None) -> None:
        self.stop()
        self._document = document

    def stop(self) -> None:
        self._timer.stop()
        jobs.board().cancel(self)

    def _restart(self) -> None:
        self.stop()
        document = self._document
        if self._parameters.preview_box.isChecked():
            self._timer.start()
        elif document is not None and document.shown is self._proposal:
            document.discard_preview()

    def _start(self) -> None:
        document, settings = self._document, self._parameters.settings
        if document is None or document.busy:
            return
        base = document.alignment
        if document.selection and base.aligned:
            label, function = "Realign selection", realignment(document, document.selection, settings)
        else:
            label, function = "Align all", alignment_of_all(settings)

        def work(task: Task) -> tuple[Alignment, ColumnCounts]:
            result = function(base, task)
            return result, ColumnCounts.of(result)

        jobs.start_job("Preview", work, partial(self._show, document, base, label), self)

    def _show(self, document: Document, base: Alignment, label: str, outcome: tuple[Alignment, ColumnCounts]) -> None:
        if document.alignment is base and not document.drafting:
            self._proposal = outcome[0]
            document.show_preview(outcome[0], label, outcome[1])
