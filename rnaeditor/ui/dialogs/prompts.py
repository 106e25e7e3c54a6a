"""Small dialogs that ask for one value. Each gives None if it is cancelled."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QSizePolicy, QSpinBox, QVBoxLayout, QWidget

from rnaeditor.engine.runtime.task import Task
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.messages import button_row, run_dialog
from rnaeditor.ui.widgets.text import ElidedLabel, plain_label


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


def ask_number(
    parent: QWidget,
    title: str,
    question: str,
    value: int,
    allowed: range,
    suffix: str = "",
    outcome: Callable[[int, Task], str] | None = None,
) -> int | None:
    """`outcome` says what a value would do. It runs on a worker, as the value changes."""
    field = QSpinBox(minimum=allowed[0], maximum=allowed[-1], suffix=suffix)
    field.setValue(value)
    field.selectAll()
    notes = [] if outcome is None else [_Outcome(field, outcome)]
    return field.value() if _ask(parent, title, question, field, *notes) else None


def _ask(parent: QWidget, title: str, question: str, field: QWidget, *notes: QWidget) -> bool:
    dialog = QDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    column = QVBoxLayout(dialog)
    for widget in (plain_label(question, wrap=True), field, *notes, button_row(dialog, "OK")):
        column.addWidget(widget)
    field.setFocus()
    return run_dialog(dialog)


class _Outcome(ElidedLabel):
    def __init__(self, field: QSpinBox, describe: Callable[[int, Task], str]) -> None:
        super().__init__()
        self.setProperty("muted", True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._describe = describe
        field.valueChanged.connect(self._follow)
        self._follow(field.value())

    def hideEvent(self, event: QHideEvent) -> None:
        jobs.board().cancel(self)

    def _follow(self, value: int) -> None:
        jobs.board().cancel(self)
        self.setText("…")
        jobs.run_in_background(partial(self._describe, value), self.setText, self)
