"""The toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.icons import icon
from rnaeditor.ui.widgets.text import plain_label
from rnaeditor.ui.window.menus import Menus

_COLOUR_MENU = "View/Colour by"
_LEFT = (
    ("open", "save", "export"),
    ("undo", "redo"),
    ("align_all", "realign", "realign_loops", "fold", "check", "search"),
)
_RIGHT = ("collapse", "zoom_out", "zoom_in", "split_view", "find", "palette")
_LABELLED = {
    "align_all": "Align all",
    "realign": "Realign selection",
    "realign_loops": "Realign loops",
    "fold": "Fold",
    "check": "Suggestions",
    "search": "Search",
}


class Toolbar(QToolBar):
    def __init__(self, menus: Menus) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._menus = menus
        for group in _LEFT:
            for name in group:
                self._add(name)
            self.addSeparator()
        self._schemes = [action for action in menus.table.values() if action.menu == _COLOUR_MENU]
        self._colours = QComboBox()
        self._colours.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._colours.setAccessibleName("Colour by")
        for action in self._schemes:
            self._colours.addItem(action.label)
            self._colours.setItemData(self._colours.count() - 1, action.tip, Qt.ItemDataRole.ToolTipRole)
            menus.actions[action.id].changed.connect(self._show_scheme)
        self._colours.activated.connect(lambda number: menus.trigger(self._schemes[number].id))
        caption = plain_label("Colour by", muted=True)
        caption.setContentsMargins(4, 0, 6, 0)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._caption = self.addWidget(caption)
        for widget in (self._colours, space):
            self.addWidget(widget)
        for name in _RIGHT:
            self._add(name)
        self._restyle()
        theme.changed.connect(self._restyle)
        self._show_labels(True)
        self._labelled_width = self.sizeHint().width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        # In a narrow window the words go, rather than the last buttons.
        self._show_labels(self.width() >= self._labelled_width)
        super().resizeEvent(event)

    def _show_labels(self, shown: bool) -> None:
        self._caption.setVisible(shown)
        for name in _LABELLED:
            button, style = self.widgetForAction(self._menus.actions[name]), Qt.ToolButtonStyle
            if isinstance(button, QToolButton):
                labelled = shown or name == "align_all"
                button.setToolButtonStyle(style.ToolButtonTextBesideIcon if labelled else style.ToolButtonIconOnly)

    def _add(self, name: str) -> None:
        action = self._menus.actions[name]
        self.addAction(action)
        if name in _LABELLED:
            action.setIconText(_LABELLED[name])

    def _show_scheme(self) -> None:
        for number, scheme in enumerate(self._schemes):
            action = self._menus.actions[scheme.id]
            self._colours.setEnabled(action.isEnabled())
            if action.isChecked():
                self._colours.setCurrentIndex(number)

    def _restyle(self) -> None:
        for name in (*(name for group in _LEFT for name in group), *_RIGHT):
            self._menus.actions[name].setIcon(icon(name))
