"""The toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.icons import icon
from rnaeditor.ui.widgets.text import plain_label
from rnaeditor.ui.window.menus import Menus

_COLOUR_MENU = "View/Colour by"
_LEFT = (("open", "save", "export"), ("undo", "redo"), ("align_all", "realign", "realign_loops", "fold", "check"))
_RIGHT = ("zoom_out", "zoom_in", "split_view", "find", "palette")
_LABELLED = {
    "align_all": "Align all",
    "realign": "Realign selection",
    "realign_loops": "Realign loops",
    "fold": "Fold",
    "check": "Suggestions",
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
        for widget in (caption, self._colours, space):
            self.addWidget(widget)
        for name in _RIGHT:
            self._add(name)
        self._restyle()
        theme.changed.connect(self._restyle)

    def _add(self, name: str) -> None:
        action = self._menus.actions[name]
        self.addAction(action)
        button = self.widgetForAction(action)
        if name in _LABELLED and isinstance(button, QToolButton):
            action.setIconText(_LABELLED[name])
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _show_scheme(self) -> None:
        for number, scheme in enumerate(self._schemes):
            action = self._menus.actions[scheme.id]
            self._colours.setEnabled(action.isEnabled())
            if action.isChecked():
                self._colours.setCurrentIndex(number)

    def _restyle(self) -> None:
        for name in (*(name for group in _LEFT for name in group), *_RIGHT):
            self._menus.actions[name].setIcon(icon(name))
