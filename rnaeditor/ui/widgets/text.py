"""Text for widgets. Qt guesses whether a string is markup; nothing that a user or a file wrote may be taken as such."""

import html
import sys

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

DOT = "  ·  "


def plain_label(text: str = "", *, muted: bool = False, wrap: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setProperty("muted", muted)
    return label


def as_tooltip(text: str) -> str:
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def without_mnemonics(text: str) -> str:
    """For menus, tabs and buttons, where & underlines the next letter."""
    return text.replace("&", "&&")


def key_sequence(keys: str) -> QKeySequence:
    """On macOS, Qt's Ctrl is Cmd and its Meta is Control. Cmd+Tab belongs to the system, so tabs are on Control+Tab."""
    return QKeySequence(keys.replace("Ctrl", "Meta") if sys.platform == "darwin" and keys.endswith("+Tab") else keys)


def native_keys(keys: tuple[str, ...]) -> str:
    return "  or  ".join(key_sequence(key).toString(QKeySequence.SequenceFormat.NativeText) for key in keys)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class ElidedLabel(QLabel):
    """One line of plain text that ends in … where there is no room, and never widens its window."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment() | Qt.TextFlag.TextSingleLine, text)
