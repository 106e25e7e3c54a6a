"""One tab: a document, its view, and where it stands with its file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractSpinBox, QVBoxLayout, QWidget

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import note_text
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.disk_file import DiskFile
from rnaeditor.ui.storage.recovery import Recovery
from rnaeditor.ui.storage.snapshot import Origin
from rnaeditor.ui.tabs.preview_bar import PreviewBar
from rnaeditor.ui.widgets.banners import Banners


def name_within_file(alignment: Alignment, index: int) -> str:
    return note_text(alignment.notes, "ID") or f"alignment {index + 1}"


class Tab(QWidget):
    # Its title, its file, or whether it is saved.
    state_changed = Signal()

    def __init__(self, alignment: Alignment, name: str, recovery: Recovery, counts: ColumnCounts | None = None) -> None:
        super().__init__()
        self.document = Document(alignment, self, counts)
        self.view = AlignmentView(self.document)
        self.banners = Banners()
        self.preview_bar = PreviewBar(self.document)
        self.file: DiskFile | None = None
        # Which of the file's alignments this is.
        self.index = 0
        # What the user has agreed to lose by saving in the file's format.
        self.accepted_losses: set[str] = set()
        self.recovery_file = recovery.new_file()
        self._name = name
        self._recovery = recovery
        self._saved_revision: int | None = self.document.history.revision
        column = QVBoxLayout(self)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.banners)
        column.addWidget(self.view, 1)
        column.addWidget(self.preview_bar)
        self.setFocusProxy(self.view)
        self.document.edited.connect(self._note_change)
        self.document.edited.connect(self._leave_number_fields)
        self.document.job_started.connect(self._dismiss_offers)
        self.document.job_conflicted.connect(self._offer_again)

    @property
    def title(self) -> str:
        if self.file is None:
            return self._name
        if len(self.file.alignments) == 1:
            return self.file.path.name
        return f"{self.file.path.name} ({name_within_file(self.file.alignments[self.index], self.index)})"

    @property
    def stem(self) -> str:
        """For suggesting the names of files."""
        name = self._name if self.file is None else self.file.path.name
        return Path(name.removesuffix(".gz")).stem or "alignment"

    @property
    def modified(self) -> bool:
        return self.document.history.revision != self._saved_revision

    def set_file(self, file: DiskFile, index: int, saved_revision: int | None) -> None:
        """The file holds the document's state of that revision; None if it holds none of them."""
        self.file, self.index, self._saved_revision = file, index, saved_revision
        self._note_change()

    def mark_unsaved(self) -> None:
        self._saved_revision = None
        self._note_change()

    def discard(self) -> None:
        """Stop all work, and delete the recovery file."""
        self.document.close()
        for owner in (self, self.preview_bar):
            jobs.board().cancel(owner)
        self._recovery.forget(self.recovery_file)

    def _note_change(self) -> None:
        if self.modified:
            place = (self.file.path, self.index, self.file.stamp) if self.file else ()
            self._recovery.keep(self.recovery_file, Origin(self.title, *place), self.document.alignment)
        else:
            self._recovery.forget(self.recovery_file)
        self.state_changed.emit()

    def _leave_number_fields(self) -> None:
        """After a preview is accepted from the parameters, where Undo would only undo the typing."""
        if self.isVisible() and isinstance(self.window().focusWidget(), QAbstractSpinBox):
            self.setFocus()

    def _dismiss_offers(self) -> None:
        """Banners that offer a job are overtaken by whichever job starts next."""
        for key in ("conflict", "ragged", "tree", "strands", "gaps"):
            self.banners.dismiss(key)

    def _offer_again(self, label: str, reason: str, again: Callable[[], None]) -> None:
        text = f"“{label}” was not applied, because {reason} while it ran. Your edit is kept."
        self.banners.post("conflict", text, {"Run again": again}, warning=True)
