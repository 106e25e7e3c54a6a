"""The command palette: every action, found by typing."""

from collections.abc import Iterable

from PySide6.QtCore import QCoreApplication, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from rnaeditor.ui.actions import Action, AnyWindow
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.messages import run_dialog
from rnaeditor.ui.widgets.text import ElidedLabel, native_keys

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def matching(actions: Iterable[Action], query: str) -> list[Action]:
    """Those that have every word, best first: in the label before the menu, and in the menu before the tip."""
    words = query.casefold().split()
    found = []
    for action in actions:
        label = action.label.casefold()
        texts = label, f"{label} {action.menu.casefold()}", f"{label} {action.menu} {action.tip}".casefold()
        rank = next((rank for rank, text in enumerate(texts) if all(word in text for word in words)), None)
        if rank is not None:
            inside_words = sum(f" {word}" not in f" {label}" for word in words)
            found.append(((rank, inside_words, not label.startswith(" ".join(words)), "/" in action.menu), action))
    return [action for _, action in sorted(found, key=lambda entry: entry[0])]


class Palette(QDialog):
    def __init__(self, window: QWidget, actions: list[Action], enabled: set[str]) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self.setObjectName("palette")
        self._actions, self._enabled = actions, enabled
        self._listed: list[Action] = []
        self.query = QLineEdit(placeholderText="Type a command")
        self._list = QTreeWidget(columnCount=3)
        self._list.setHeaderHidden(True)
        self._list.setRootIsDecorated(False)
        self._list.setUniformRowHeights(True)
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        self._list.header().setStretchLastSection(False)
        self._list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._list.setColumnWidth(1, 200)
        self._list.setColumnWidth(2, 120)
        self._tip = ElidedLabel()
        self._tip.setProperty("muted", True)
        colours = theme.current()
        self.setStyleSheet(
            f"#palette {{ background: {colours.base.name()}; border: 1px solid {colours.faint.name()}; }}"
            "QLineEdit { padding: 7px; } QTreeWidget::item { padding: 4px; }"
            f"QTreeWidget::item:selected {{ background: {theme.mixed(colours.base, colours.accent, 0.22).name()};"
            f" color: {colours.text.name()}; }}"
        )
        column = QVBoxLayout(self)
        for widget in (self.query, self._list, self._tip):
            column.addWidget(widget)
        self.resize(680, 420)
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 70)))
        self.query.textChanged.connect(self._fill)
        self.query.returnPressed.connect(self._run)
        self._list.itemClicked.connect(self._run)
        self._list.currentItemChanged.connect(self._show_tip)
        self.query.setFocus()
        self._fill()

    @property
    def chosen(self) -> Action | None:
        row = self._list.currentIndex().row()
        return self._listed[row] if 0 <= row < len(self._listed) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            QCoreApplication.sendEvent(self._list, event)
            event.accept()
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        self._list.clear()
        found = matching(self._actions, self.query.text())
        self._listed = sorted(found, key=lambda action: action.id not in self._enabled)
        colours = theme.current()
        for action in self._listed:
            item = QTreeWidgetItem([action.label, action.menu.replace("/", " › "), native_keys(action.keys[:1])])
            item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for column in range(3):
                usable = action.id in self._enabled
                item.setForeground(column, (colours.muted if column else colours.text) if usable else colours.faint)
            self._list.addTopLevelItem(item)
        self._list.setCurrentIndex(self._list.model().index(0, 0))
        self._show_tip()

    def _show_tip(self) -> None:
        action = self.chosen
        if action is None:
            self._tip.setText("No command matches.")
        else:
            self._tip.setText(action.tip if action.id in self._enabled else f"Not available now. {action.tip}")

    def _run(self) -> None:
        if self.chosen is not None and self.chosen.id in self._enabled:
            self.accept()


def show_palette(window: AnyWindow, actions: Iterable[Action[AnyWindow]]) -> None:
    listed = [action for action in actions if action.id != "palette"]
    palette = Palette(window.widget, listed, {action.id for action in listed if action.enabled(window)})
    if run_dialog(palette) and palette.chosen is not None:
        window.trigger(palette.chosen.id)
