"""The sheet of keys and mouse gestures, for the window and for the manual."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from rnaeditor.ui.actions import Action, in_menu_order
from rnaeditor.ui.dialogs.gestures import GESTURES
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import button_row, run_dialog
from rnaeditor.ui.widgets.text import native_keys

# By heading: what it does, and how.
Sheet = dict[str, list[tuple[str, str]]]


def sheet(actions: Iterable[Action], spell: Callable[[tuple[str, ...]], str]) -> Sheet:
    sections = {heading: list(entries) for heading, entries in GESTURES.items()}
    for action in in_menu_order(actions):
        if action.keys:
            menu, _, submenu = action.menu.partition("/")
            label = action.label.rstrip("…")
            if submenu and not submenu.startswith(label.split()[0]):
                label = f"{submenu}: {label}"
            sections.setdefault(f"{menu} menu", []).append((label, spell(action.keys)))
    return sections


class ShortcutSheet(QDialog):
    def __init__(self, window: QWidget, actions: Iterable[Action]) -> None:
        super().__init__(window)
        self.setWindowTitle("Keys and mouse")
        self.query = QLineEdit(placeholderText="Search")
        self._tree = QTreeWidget(columnCount=2)
        self._tree.setHeaderHidden(True)
        self._tree.setRootIsDecorated(False)
        self._tree.setItemsExpandable(False)
        self._tree.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self._tree.setStyleSheet("QTreeWidget::item { padding: 3px; }")
        self._tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._sheet = sheet(actions, native_keys)
        column = QVBoxLayout(self)
        for widget in (self.query, self._tree, button_row(self)):
            column.addWidget(widget)
        self.resize(820, min(680, window.height() - 60))
        self.query.textChanged.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        self._tree.clear()
        words = self.query.text().casefold().split()
        bold = self.font()
        bold.setBold(True)
        for heading, entries in self._sheet.items():
            found = [entry for entry in entries if all(w in " ".join((heading, *entry)).casefold() for w in words)]
            if found:
                section = QTreeWidgetItem(self._tree, [heading])
                section.setFont(0, bold)
                for entry in found:
                    QTreeWidgetItem(section, list(entry)).setForeground(1, theme.current().accent)
        self._tree.expandAll()


def show_shortcuts(window: QWidget, actions: Iterable[Action]) -> None:
    run_dialog(ShortcutSheet(window, actions))
