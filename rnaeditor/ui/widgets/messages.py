"""Questions and reports that wait for the user. All their text is plain."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QListWidget,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.text import plain_label, without_mnemonics

_SHARE_OF_SCREEN = 0.85
_Button = QDialogButtonBox.StandardButton


def run_dialog(dialog: QDialog) -> bool:
    """Whether it was accepted. The dialog can be read afterwards, until control returns to the event loop."""
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        dialog.resize(dialog.size().boundedTo(dialog.screen().availableSize() * _SHARE_OF_SCREEN))
    with jobs.board().asking():
        accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def button_row(dialog: QDialog, accept: str | None = None) -> QDialogButtonBox:
    """This button and Cancel, or else Close alone."""
    buttons = QDialogButtonBox(_Button.Cancel if accept else _Button.Close)
    if accept:
        button = buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole)
        button.setProperty("primary", True)
        button.setDefault(True)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def ask(parent: QWidget, title: str, text: str, choices: Sequence[str], *, warning: bool = False) -> str | None:
    """The choice that was clicked, or None for Cancel. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Warning if warning else QMessageBox.Icon.NoIcon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = [box.addButton(without_mnemonics(choice), QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.setEscapeButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    buttons[0].setProperty("primary", True)
    box.style().polish(buttons[0])
    box.setDefaultButton(buttons[0])
    run_dialog(box)
    return next(
        (choice for choice, button in zip(choices, buttons, strict=True) if button is box.clickedButton()), None
    )


def choose(parent: QWidget, title: str, text: str, items: Sequence[str], accept: str) -> int | None:
    """The number of the item that was chosen."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    listing = QListWidget()
    listing.setSpacing(2)
    listing.setUniformItemSizes(True)
    listing.addItems(items)
    listing.setCurrentRow(0)
    listing.itemDoubleClicked.connect(dialog.accept)
    column = QVBoxLayout(dialog)
    for widget in (plain_label(text, wrap=True), listing, button_row(dialog, accept)):
        column.addWidget(widget)
    dialog.resize(600, 360)
    return listing.currentRow() if run_dialog(dialog) else None


def show_details(parent: QWidget, text: str) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Details")
    page = QPlainTextEdit(readOnly=True)
    page.setPlainText(text)
    column = QVBoxLayout(dialog)
    column.addWidget(page)
    column.addWidget(button_row(dialog))
    dialog.resize(720, 400)
    run_dialog(dialog)


def ask_save_path(parent: QWidget, title: str, suggested: Path, filters: str) -> Path | None:
    """A name without an extension gets the chosen filter's, before the dialog asks about overwriting."""
    dialog = QFileDialog(parent, title, str(suggested.parent), filters, acceptMode=QFileDialog.AcceptMode.AcceptSave)

    def follow(chosen: str) -> None:
        extension = re.search(r"\*\.(\w+)", chosen)
        dialog.setDefaultSuffix(extension[1] if extension else "")

    dialog.filterSelected.connect(follow)
    follow(dialog.selectedNameFilter())
    dialog.selectFile(suggested.name)
    return Path(dialog.selectedFiles()[0]) if run_dialog(dialog) else None
