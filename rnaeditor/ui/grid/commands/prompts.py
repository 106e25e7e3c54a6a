"""Small dialogs that ask for one value. Each gives None if it is cancelled."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QSpinBox, QVBoxLayout, QWidget

from rnaeditor.ui.dialogs.messages import button_row, run_dialog
from rnaeditor.ui.text import plain_label


def ask_text(parent: QWidget, title: str, question: str, text: str, offers: Sequence[str] = ()) -> str | None:
    line = QLineEdit()
    field: QWidget = line
    if offers:
        field = QComboBox(editable=True)
        field.setLineEdit(line)
        field.setCompleter(None)  # type: ignore[arg-type]
        field.addItems(offers)
    line.setText(text)
    line.selectAll()
    return line.text() if _ask(parent, title, question, field) else None


def ask_number(parent: QWidget, title: str, question: str, value: int, allowed: range, suffix: str = "") -> int | None:
    field = QSpinBox(minimum=allowed[0], maximum=allowed[-1], suffix=suffix)
    field.setValue(value)
    field.selectAll()
    return field.value() if _ask(parent, title, question, field) else None


def _ask(parent: QWidget, title: str, question: str, field: QWidget) -> bool:
    dialog = QDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    column = QVBoxLayout(dialog)
    for widget in (plain_label(question, wrap=True), field, button_row(dialog, "OK")):
        column.addWidget(widget)
    field.setFocus()
    return run_dialog(dialog)
