"""The page that is shown while nothing is open."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QIcon, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.ui import resources
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.icons import icon
from rnaeditor.ui.widgets.text import as_tooltip, plain_label

_CENTRE = Qt.AlignmentFlag.AlignCenter
_MOST_RECENT = 4
_ARROW_FROM_HEIGHT = 530


class Link(QAbstractButton):
    """A title with a quieter line under it."""

    def __init__(self, title: str, summary: str, handler: Callable[[], object]) -> None:
        super().__init__()
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(title)
        self.title, self._summary = title, summary
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(2 * self.fontMetrics().height() + 14)
        self.clicked.connect(lambda: handler())

    def sizeHint(self) -> QSize:
        return QSize(200, self.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = theme.current(), self.fontMetrics()
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.translucent(colours.accent, 0.1))
                painter.drawRoundedRect(self.rect(), 6, 6)
            for line, (text, colour) in enumerate(((self.title, colours.accent), (self._summary, colours.muted))):
                painter.setPen(colour)
                text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, self.width() - 20)
                painter.drawText(10, 6 + metrics.ascent() + line * (metrics.height() + 2), text)


class _DropZone(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lit = False

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colours.accent if self.lit else colours.faint, 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(theme.translucent(colours.accent, 0.1) if self.lit else colours.panel)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 12, 12)


class Welcome(QScrollArea):
    """It scrolls, so that it never makes the window higher than the screen."""

    action_chosen = Signal(str)
    file_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setBackgroundRole(self.palette().ColorRole.Base)
        self._arrow = QLabel(alignment=_CENTRE)
        self._zone = self._make_drop_zone()
        examples = QVBoxLayout()
        examples.setSpacing(0)
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        links = (Link(*example[:2], partial(self.action_chosen.emit, example.action)) for example in resources.EXAMPLES)
        _fill(examples, "Try an example", links)
        lists = QHBoxLayout()
        lists.setSpacing(24)
        lists.addLayout(examples, 1)
        lists.addLayout(self._recent, 1)
        page = QWidget(maximumWidth=660)
        column = QVBoxLayout(page)
        column.setSpacing(22)
        column.addStretch(2)
        column.addLayout(self._make_heading())
        column.addWidget(self._zone)
        column.addLayout(lists)
        column.addStretch(3)
        centred = QWidget()
        QHBoxLayout(centred).addWidget(page)
        self.setWidget(centred)
        self._restyle()
        theme.changed.connect(self._restyle)

    def show_recent(self, paths: list[Path]) -> None:
        while (item := self._recent.takeAt(0)) is not None:
            if (widget := item.widget()) is not None:
                widget.hide()
                widget.deleteLater()
        links: list[QWidget] = []
        for path in paths[:_MOST_RECENT]:
            links.append(Link(path.name, str(path.parent), partial(self.file_chosen.emit, path)))
            links[-1].setToolTip(as_tooltip(str(path)))
        _fill(self._recent, "Recent files", links or [_indented("The files that you open will be listed here.")])

    def light_up(self, lit: bool) -> None:
        """Something that can be dropped is over the window."""
        self._zone.lit = lit
        self._zone.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrow.setVisible(self.height() >= _ARROW_FROM_HEIGHT)
        super().resizeEvent(event)

    def _make_heading(self) -> QHBoxLayout:
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(_larger(plain_label("rnaeditor"), 2.2))
        words.addWidget(_larger(plain_label("Align RNA by structure, and curate the result.", muted=True), 1.15, False))
        heading = QHBoxLayout()
        heading.setSpacing(16)
        heading.addWidget(QLabel(pixmap=QIcon(str(resources.ICON)).pixmap(64)))
        heading.addLayout(words, 1)
        return heading

    def _make_drop_zone(self) -> _DropZone:
        zone = _DropZone()
        column = QVBoxLayout(zone)
        column.setSpacing(8)
        column.setContentsMargins(24, 24, 24, 26)
        column.addWidget(self._arrow)
        column.addWidget(_larger(plain_label("Drop sequences or an alignment here"), 1.35), alignment=_CENTRE)
        formats = "FASTA, Stockholm, Clustal, PHYLIP, NEXUS, GenBank and more. Unaligned sequences are aligned."
        column.addWidget(plain_label(formats, muted=True), alignment=_CENTRE)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for text, name in (("Open a file…", "open"), ("Paste", "paste")):
            button = QPushButton(text)
            button.setMinimumWidth(110)
            button.setMinimumHeight(30)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setProperty("primary", name == "open")
            button.clicked.connect(lambda _=False, name=name: self.action_chosen.emit(name))
            buttons.addWidget(button)
        buttons.addStretch()
        column.addSpacing(6)
        column.addLayout(buttons)
        return zone

    def _restyle(self) -> None:
        self._arrow.setPixmap(icon("drop", 40).pixmap(40))


def _fill(column: QVBoxLayout, heading: str, widgets: Iterable[QWidget]) -> None:
    column.addWidget(_larger(_indented(heading, muted=False), 1))
    for widget in widgets:
        column.addWidget(widget)
    column.addStretch()


def _indented(text: str, *, muted: bool = True) -> QLabel:
    label = plain_label(text, muted=muted)
    label.setContentsMargins(10, 6, 0, 6)
    return label


def _larger(label: QLabel, factor: float, bold: bool = True) -> QLabel:
    font = label.font()
    font.setPointSizeF(label.fontInfo().pointSizeF() * factor)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    label.setFont(font)
    return label
