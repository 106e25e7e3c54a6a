"""Using the main window as a person does: with keys, clicks and drops, answering its dialogs."""

import random
import threading

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit, QPushButton

from rnaeditor.ui.commands import opening
from rnaeditor.ui.runtime import jobs

SMALL = """\
# STOCKHOLM 1.0
#=GF ID   small
one          GGGC--AAAAGCCC
two          GGGCU-AAAAGCCC
three        GGAC--GAAAGUCC
four         GCGCUUAAAAGCGC
#=GC SS_cons <<<<......>>>>
//
"""


def click_button(parent, text):
    (button,) = (each for each in parent.findChildren(QPushButton) if each.text() == text and each.isVisible())
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def lay_out():
    """A dock's new size takes several turns of the event loop to reach its panel."""
    for _ in range(4):
        QApplication.processEvents()


def unfold_parameters(window):
    lay_out()
    if window.parameters.folded:
        QTest.mouseClick(window.parameters.fold_button, Qt.MouseButton.LeftButton)
        lay_out()


def texts(alignment):
    return {row.name: row.text for row in alignment.rows}


def long_sequences(count, length):
    chance = random.Random(length)
    return "".join(f">s{number}\n{''.join(chance.choices('ACGU', k=length))}\n" for number in range(count))


class Gate:
    """A job that waits, so that a test can act while it runs."""

    def __init__(self, edit=lambda alignment: alignment):
        self._edit = edit
        self.open = threading.Event()

    def __call__(self, alignment, task):
        while not self.open.wait(0.005):
            task.report(0.5, "Waiting")
        return self._edit(alignment)


class User:
    def __init__(self, window, qtbot):
        self.window = window
        # The text of each dialog that came up.
        self.seen = []
        self.dismisses_dialogs = False
        self._qtbot = qtbot
        self._answers = []
        self._failures = []
        self._timer = QTimer(interval=5)
        # Through a new timer each time: a timer does not fire again while its own slot waits in a dialog.
        self._timer.timeout.connect(lambda: QTimer.singleShot(0, self._timer, self._answer))
        self._timer.start()

    def will(self, *answers):
        """For the next dialogs: a button's text, a path to type, or a function of the dialog."""
        self._answers.extend(answers)

    def finish(self):
        self._timer.stop()
        assert not self._failures
        assert not self._answers, "an expected dialog never came"

    def wait(self, condition=lambda: True):
        """Until the window has finished what it was asked to do, and the condition holds."""
        window = self.window
        self._qtbot.waitUntil(lambda: bool(not (window.has_job or window.is_saving) and condition()))
        assert not self._failures

    def press(self, keys):
        # Without a window manager, nothing hands the focus back after a dialog.
        QApplication.processEvents()
        if QApplication.focusWindow() is not self.window.windowHandle():
            self.window.activateWindow()
            self._qtbot.waitUntil(lambda: QApplication.focusWindow() is self.window.windowHandle())
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    def open(self, path):
        opening.open_paths(self.window, [path])
        self.wait()

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        for event in (QDragEnterEvent(QPointF(400, 300), *how), QDropEvent(QPointF(400, 300), *how)):
            QApplication.sendEvent(self.window.windowHandle(), event)
        self.wait()

    def paste(self, text, keys="Ctrl+V"):
        QApplication.clipboard().setText(text)
        self.press(keys)
        self.wait()

    def click_cell(self, row, column):
        canvas = self.window.view.pane.canvas
        QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=canvas.cell_rect(row, column).center().toPoint())

    def select_rows(self, first, last):
        view = self.window.view
        for row, modifier in ((first, Qt.KeyboardModifier.NoModifier), (last, Qt.KeyboardModifier.ShiftModifier)):
            point = QPoint(40, round(view.pane.canvas.cell_rect(row, 0).center().y()))
            QTest.mouseClick(view.margin.names, Qt.MouseButton.LeftButton, modifier, point)

    def slide_first_row(self):
        """One edit of SMALL: row one becomes GGGC-AAAA-GCCC or the like."""
        self.click_cell(0, 6)
        self.press("Ctrl+Left")

    def start(self, gate, label="Test job"):
        self.window.document.edit_in_background(label, gate)
        assert jobs.board().visible

    def _answer(self):
        dialog = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if dialog is None or not dialog.isVisible() or dialog.property("answered"):
            return
        dialog.setProperty("answered", True)
        self.seen.append("\n".join(label.text() for label in dialog.findChildren(QLabel) if label.text()))
        try:
            if self.dismisses_dialogs:
                dialog.close()
            else:
                assert self._answers, f"an unexpected dialog: {dialog.windowTitle()}: {self.seen[-1]}"
                self._give(dialog, self._answers.pop(0))
        except Exception as failure:
            self._failures.append(failure)
            dialog.close()

    def _give(self, dialog, answer):
        if callable(answer):
            answer(dialog)
        elif isinstance(answer, str):
            click_button(dialog, answer)
        else:
            assert isinstance(dialog, QFileDialog)
            dialog.selectFile(str(answer))
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
            assert not dialog.isVisible()
