"""Realigning as parameters change, as a preview."""

from PySide6.QtCore import QObject, QTimer

from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.commands.aligning import alignment_of_all, realignment, unselected_keys
from rnaeditor.ui.document.change_summary import Change, summarise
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
        base, selection = document.alignment, document.real_selection
        if selection and base.aligned:
            label, function = "Realign selection", realignment(document, selection, settings)
            fixed = unselected_keys(document)
        else:
            label, function, fixed = "Align all", alignment_of_all(settings), set()

        def show(change: Change) -> None:
            if document.alignment is base and not document.drafting:
                self._proposal = change.result
                document.show_preview(change, label)

        jobs.start_job("Preview", lambda task: summarise(base, function(base, task), fixed), show, self)
