"""Messages that stay in view until they are dealt with, and do not stop the user's work."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.icons import IconButton
from rnaeditor.ui.widgets.messages import show_details
from rnaeditor.ui.widgets.text import plain_label

_LONGEST_TEXT = 320


class Strip(QWidget):
    """A tinted bar across the window."""

    def __init__(self, *, warning: bool = False) -> None:
        super().__init__()
        self._warning = warning
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(14, 5, 8, 6)
        self.setMinimumHeight(36)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def add_button(self, text: str, handler: Callable[[], object], *, primary: bool = False) -> QPushButton:
        button = QPushButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setProperty("primary", primary)
        button.clicked.connect(lambda: handler())
        self.row.addWidget(button)
        return button

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        colour = colours.warning if self._warning else colours.accent
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.mixed(colours.base, colour, 0.13))
            painter.fillRect(0, self.height() - 1, self.width(), 1, colours.border)
            painter.fillRect(0, 0, 3, self.height(), colour)


class Banners(QWidget):
    """A stack of messages, at most one for each key."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, str] = {}
        self._strips: dict[str, Strip] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    def post(
        self,
        key: str,
        text: str,
        choices: Mapping[str, Callable[[], object]] | None = None,
        *,
        warning: bool = False,
        details: str = "",
    ) -> None:
        """Each choice is a button, which also removes the message. The first is the one that we recommend."""
        self.dismiss(key)
        self.texts[key] = text
        if len(text) > _LONGEST_TEXT:
            text, details = text[:_LONGEST_TEXT] + "…", details or text
        strip = self._strips[key] = Strip(warning=warning)
        label = plain_label(text, wrap=True)
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        strip.row.addWidget(label, 1)
        for number, (name, handler) in enumerate((choices or {}).items()):
            strip.add_button(name, partial(self._choose, key, handler), primary=number == 0)
        if details:
            strip.add_button("Details…", lambda: show_details(self, details))
        close = IconButton("close", "Dismiss")
        close.clicked.connect(lambda: self.dismiss(key))
        strip.row.addWidget(close)
        self._column.addWidget(strip)
        strip.show()

    def post_notices(
        self, key: str, heading: str, notices: list[str], choices: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """Repairs or losses: the first in full, and all of them a click away."""
        if notices:
            more = f" (and {len(notices) - 1:,} more)" if len(notices) > 1 else ""
            self.post(
                key, f"{heading} {notices[0]}{more}".lstrip(), choices, details="\n".join(notices) if more else ""
            )
        else:
            self.dismiss(key)

    def dismiss(self, key: str) -> None:
        if key in self._strips:
            del self.texts[key]
            strip = self._strips.pop(key)
            strip.hide()
            strip.deleteLater()

    def _choose(self, key: str, handler: Callable[[], object]) -> None:
        self.dismiss(key)
        handler()
