"""Editing the file's annotation: its #=GF lines and comments."""

from collections import defaultdict

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from rnaeditor.model.alignment import COMMENT_TAG, Alignment, Note
from rnaeditor.model.edits.labels import set_file_notes
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.actions import Window
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import button_row, run_dialog
from rnaeditor.ui.widgets.text import plain_label

_FIELDS = {"ID": "ID (one word)", "AC": "Accession", "DE": "Description", "AU": "Author"}


class AnnotationsDialog(QDialog):
    """The commonest tags have a field each; all other lines are edited as text. What is not edited stays as it was."""

    def __init__(self, parent: QWidget, alignment: Alignment) -> None:
        super().__init__(parent)
        self.setWindowTitle("File annotations")
        self._alignment = alignment
        notes = alignment.notes
        self._places = {tag: next((at for at, note in enumerate(notes) if note.tag == tag), None) for tag in _FIELDS}
        self._others = [note for at, note in enumerate(notes) if at not in self._places.values()]
        self.fields = {tag: QLineEdit("" if at is None else notes[at].text) for tag, at in self._places.items()}
        self.lines = QPlainTextEdit(tabChangesFocus=True)
        self.lines.setFont(theme.fixed_font(13))
        self.lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.lines.setPlainText("\n".join(map(_spelt, self._others)))
        self.problem = plain_label(wrap=True)
        self.problem.setProperty("warning", True)
        form = QFormLayout()
        for tag, label in _FIELDS.items():
            form.addRow(label, self.fields[tag])
        column = QVBoxLayout(self)
        column.addLayout(form)
        column.addWidget(plain_label("Other lines: a tag such as CC, then its text. # begins a comment.", muted=True))
        for widget in (self.lines, self.problem, button_row(self, "Apply")):
            column.addWidget(widget)
        self.resize(720, 480)

    @property
    def notes(self) -> list[Note]:
        unused = defaultdict(list)
        for note in self._others:
            unused[_spelt(note)].append(note)
        lines = [line.rstrip() for line in self.lines.toPlainText().split("\n") if line.strip()]
        notes = [unused[line].pop(0) if unused[line] else _parsed(line) for line in lines]
        old, removed = self._alignment.notes, 0
        for at, tag in sorted((at, tag) for tag, at in self._places.items() if at is not None):
            text = self.fields[tag].text()
            if text == old[at].text or text.strip():
                notes.insert(at - removed, old[at] if text == old[at].text else Note(tag, text, old[at].line))
            else:
                removed += 1
        new = [Note(tag, self.fields[tag].text()) for tag, at in self._places.items() if at is None]
        after_id = next((at + 1 for at, note in enumerate(notes) if note.tag == "ID"), 0)
        notes[after_id:after_id] = [note for note in new if note.text.strip()]
        return notes

    def accept(self) -> None:
        try:
            set_file_notes(self._alignment, self.notes)
        except RnaEditorError as error:
            self.problem.setText(str(error))
        else:
            super().accept()


def edit_annotations(window: Window) -> None:
    document = window.current
    dialog = AnnotationsDialog(window.widget, document.alignment)
    if run_dialog(dialog):
        document.edit("Edit annotations", lambda alignment: set_file_notes(alignment, dialog.notes))


def _spelt(note: Note) -> str:
    return (COMMENT_TAG + note.text if note.tag == COMMENT_TAG else f"{note.tag:<4} {note.text}").rstrip()


def _parsed(line: str) -> Note:
    line = line.strip().removeprefix("#=GF ")
    if line.startswith(COMMENT_TAG):
        return Note(COMMENT_TAG, line[1:])
    tag, *text = line.split(maxsplit=1)
    return Note(tag, "".join(text))
