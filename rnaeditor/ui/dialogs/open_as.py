"""The format and the encoding of a file that does not say them itself, with a preview of what they give."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QPlainTextEdit, QVBoxLayout, QWidget

from rnaeditor import formats
from rnaeditor.engine.runtime.task import Task
from rnaeditor.formats.fasta import title_of
from rnaeditor.formats.options import READINGS
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.source import Source
from rnaeditor.ui.widgets.messages import button_row
from rnaeditor.ui.widgets.text import DOT, counted

_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows-1252)",
    "mac_roman": "Western European (Mac Roman)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS 866)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "gb18030": "Chinese, simplified (GBK, GB 18030)",
    "cp950": "Chinese, traditional (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jp": "Japanese (EUC-JP)",
    "iso2022_jp": "Japanese (ISO-2022-JP)",
    "cp949": "Korean (EUC-KR, Windows-949)",
}
_AUTOMATIC = "Automatic"
_MOST_PREVIEWED = 8
_LONGEST_LINE = 200


class OpenAsDialog(QDialog):
    def __init__(self, parent: QWidget, source: Source, suggested_format: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Open {source.name} as")
        self._source = source
        # The readings that notices offer come first.
        labels = READINGS | {name: format.label for name, format in formats.FORMATS.items() if name not in READINGS}
        self.format_box = _choices(labels, suggested_format or source.options.format)
        self.encoding_box = _choices(_ENCODINGS, source.options.encoding)
        self.preview = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.preview.setAccessibleName("Preview")
        form = QFormLayout()
        form.addRow("Format", self.format_box)
        # Pasted text is Unicode already.
        if not isinstance(source.place, bytes):
            form.addRow("Encoding", self.encoding_box)
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addLayout(form)
        column.addWidget(self.preview)
        column.addWidget(button_row(self, "Open"))
        self.resize(600, 380)
        for box in (self.format_box, self.encoding_box):
            box.currentIndexChanged.connect(self._show_preview)
        self.finished.connect(self._stop_preview)
        self._show_preview()

    @property
    def source(self) -> Source:
        chosen = {"format": self.format_box.currentData(), "encoding": self.encoding_box.currentData()}
        return replace(self._source, options=replace(self._source.options, **chosen))

    def _show_preview(self) -> None:
        self._stop_preview()
        jobs.run_in_background(partial(_summary, self.source), self.preview.setPlainText, self)

    def _stop_preview(self) -> None:
        jobs.board().cancel(self)


def _choices(labels: dict[str, str], current: str | None) -> QComboBox:
    box = QComboBox(maxVisibleItems=20)
    box.addItem(_AUTOMATIC, None)
    for name, label in labels.items():
        box.addItem(label, name)
    box.setCurrentIndex(max(0, box.findData(current)))
    return box


def _summary(source: Source, task: Task) -> str:
    """The first rows, and first among them those whose text depends on the encoding."""
    try:
        alignment = source.load().require_alignments(source.name)[0]
    except RnaEditorError as error:
        return error.cause
    titled = sorted(((title_of(row, row.name), row) for row in alignment.rows), key=lambda entry: entry[0].isascii())
    lines = [f"{title}{DOT}{counted(len(row.residues), 'residue')}" for title, row in titled[:_MOST_PREVIEWED]]
    notes = (*alignment.notes, *(note for row in alignment.rows for note in row.notes))
    foreign = [note.text for note in notes if not note.text.isascii()][:_MOST_PREVIEWED]
    others = [text for text in foreign if not any(text in line for line in lines)]
    state = f"aligned in {counted(alignment.width, 'column')}" if alignment.aligned else "not aligned"
    heading = f"{counted(len(alignment.rows), 'row')}, {state}"
    return "\n".join(line[:_LONGEST_LINE] for line in (heading, "", *others, *lines))
