"""What all panels share: following a document only while they can be seen, and their small controls."""

import weakref
from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeVar

import shiboken6
from PySide6.QtCore import QEvent, QPoint, Qt, SignalInstance
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMenu, QVBoxLayout, QWidget

from rnaeditor.ui.actions import Window
from rnaeditor.ui.document.analysis_table import Analysis
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.pair_edits import Commands
from rnaeditor.ui.document.selection import Cell, Hover, Selection, merged, single
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button
from rnaeditor.ui.widgets.text import plain_label, without_mnemonics

Links = list[tuple[SignalInstance, Callable[[], None]]]

UNALIGNED = "These sequences are not aligned yet."


Kind = TypeVar("Kind", bound=QWidget)


class PanelWindow(Window, Protocol):
    def panel(self, kind: type[Kind]) -> Kind:
        """The window's panel of this class, brought into view."""


class Panel(QWidget):
    """A slim bar of controls above the content. `document` is None while the panel is out of sight."""

    def __init__(self) -> None:
        super().__init__()
        self.document: Document | None = None
        self._assigned: Document | None = None
        self._links: Links = []
        self._dock: QDockWidget | None = None
        self._behind_a_tab = False
        self.bar = QHBoxLayout()
        self.bar.setContentsMargins(6, 1, 6, 3)
        self.bar.setSpacing(4)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)
        self.body.addLayout(self.bar)
        theme.changed.connect(self.refresh)

    def set_document(self, document: Document | None) -> None:
        if document is not self._assigned:
            self._assigned = document
            self._follow(None)
            self.forget()
            self._follow_if_seen()

    def links(self, document: Document) -> Links:
        """The signals to listen to while the panel can be seen."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Bring everything up to date with `document`."""
        raise NotImplementedError

    def pause(self, document: Document) -> None:
        """Stop all work for a document that goes out of sight."""
        raise NotImplementedError

    def forget(self) -> None:
        """Drop what is remembered about the last document."""
        raise NotImplementedError

    def point_at(self, row: int | None, columns: Iterable[int]) -> None:
        if self.document is not None:
            self.document.set_hover(Hover(row, tuple(columns)))

    def select_columns(self, row: int | None, columns: list[int]) -> None:
        """Select them, and put the cursor on the first, in this row or else its own."""
        if self.document is not None:
            cursor = Cell(self.document.cursor.row if row is None else row, columns[0])
            self.document.set_selection(Selection(spans=merged(single(columns))))
            self.document.set_cursor(cursor)
            self.document.reveal(cursor)

    def offer(self, commands: Commands, place: QPoint) -> None:
        """A context menu."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for label, command in commands:
            menu.addAction(without_mnemonics(label)).triggered.connect(lambda _=False, command=command: command())
        menu.popup(place)

    def showEvent(self, event: QShowEvent) -> None:
        # Qt counts a dock behind another's tab as visible; only the dock's own signal tells.
        parent = self.parentWidget()
        if isinstance(parent, QDockWidget) and parent is not self._dock:
            self._dock = parent
            parent.visibilityChanged.connect(self._dock_shown)
        self._follow_if_seen()

    def hideEvent(self, event: QHideEvent) -> None:
        self._follow(None)

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(None, ())

    def _dock_shown(self, shown: bool) -> None:
        self._behind_a_tab = not shown
        self._follow_if_seen()

    def _follow_if_seen(self) -> None:
        self._follow(self._assigned if self.isVisible() and not self._behind_a_tab else None)
        if self.isVisible() and not self._behind_a_tab:
            self.refresh()

    def _follow(self, document: Document | None) -> None:
        old, self.document = self.document, document
        if old is document:
            return
        if old is not None and shiboken6.isValid(old):
            for signal, slot in self._links:
                signal.disconnect(slot)
            self.pause(old)
        self._links = [] if document is None else self.links(document)
        for signal, slot in self._links:
            signal.connect(slot)


class AnalysisNotice(QWidget):
    """A line that appears when an analysis has failed or is too costly to start unasked, with a button to start it."""

    def __init__(self, analysis: Analysis[Any], subject: str, verb: str) -> None:
        super().__init__()
        self._analysis, self._subject = analysis, subject
        # Weak, or the last document would outlive its tab.
        self._document: Callable[[], Document | None] = lambda: None
        self.label = plain_label(muted=True, wrap=True)
        self.label.setFont(theme.label_font(11))
        self.button = button(verb, "It runs in the background; you can go on editing.", self._force)
        line = QHBoxLayout(self)
        line.setContentsMargins(8, 0, 4, 0)
        line.addWidget(self.label, 1)
        line.addWidget(self.button)
        self.hide()

    def follow(self, document: Document, wanted: bool = True) -> None:
        self._document, state = weakref.ref(document), document.analyses.state(self._analysis)
        error = document.analyses.error(self._analysis)
        self.label.setText(str(error) if error else f"At this size, {self._subject} takes a while.")
        self.setVisible(wanted and state in ("held", "failed"))

    def _force(self) -> None:
        if (document := self._document()) is not None:
            document.analyses.force(self._analysis)
