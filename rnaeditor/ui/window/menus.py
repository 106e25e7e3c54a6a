"""The table of actions as QActions and menus."""

import time
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Generic

from PySide6.QtCore import QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.actions import Action, AnyWindow, in_menu_order
from rnaeditor.ui.widgets.text import as_tooltip, key_sequence, native_keys, without_mnemonics

# Half of the time between two repeats of a held key.
_SLOW_SECONDS = 0.015
_MNEMONICS = {"Structure": "S&tructure"}
# macOS moves these to the application's menu; it would move others too, by guessing from their words.
_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


class Menus(QObject, Generic[AnyWindow]):
    def __init__(self, window: AnyWindow, bar: QMenuBar, actions: Sequence[Action[AnyWindow]]) -> None:
        super().__init__(window.widget)
        self._window, self._bar = window, bar
        self.table = {action.id: action for action in in_menu_order(actions)}
        self.actions = {action.id: self._make(action) for action in self.table.values()}
        self.menus: dict[str, QMenu] = {}
        self._last_section: dict[str, int] = {}
        for action in self.table.values():
            self._place(action.menu, action.section).addAction(self.actions[action.id])

    def refresh(self) -> None:
        # Many actions share a condition.
        holds = cache(lambda condition: bool(condition(self._window)))
        for name, action in self.table.items():
            self.actions[name].setEnabled(holds(action.enabled))
            if action.checked is not None:
                self.actions[name].setChecked(holds(action.enabled) and holds(action.checked))

    def trigger(self, name: str) -> None:
        action = self.table[name]
        began = time.monotonic()
        try:
            if action.enabled(self._window):
                action.handler(self._window)
        except RnaEditorError as error:
            self._window.tell(str(error))
        finally:
            self.refresh()
            if time.monotonic() - began >= _SLOW_SECONDS:
                self._drop_queued_repeats(self.actions[name])

    def attach_grid_keys(self, view: QWidget) -> None:
        view.addActions([self.actions[name] for name, action in self.table.items() if action.in_grid])

    def show_context_menu(self, names: Iterable[str | None], place: QPoint) -> None:
        """`names` are ids of actions or paths of submenus, with None for a separator."""
        menu = QMenu(self._window.widget, toolTipsVisible=False)
        menu.aboutToHide.connect(menu.deleteLater)
        for name in names:
            if name in self.menus:
                menu.addMenu(self.menus[name].title()).addActions(self.menus[name].actions())
            else:
                menu.addAction(self.actions[name]) if name else menu.addSeparator()
        menu.popup(place)

    def _drop_queued_repeats(self, action: QAction) -> None:
        """A held key would otherwise go on editing long after its release, with nothing painted or autosaved."""
        action.setAutoRepeat(False)
        # Not 0 ms: Qt would run that before the key events that are waiting.
        QTimer.singleShot(1, action, partial(action.setAutoRepeat, True))

    def _make(self, action: Action[AnyWindow]) -> QAction:
        made = QAction(without_mnemonics(action.label), self)
        made.setCheckable(action.checked is not None)
        made.setShortcuts([key_sequence(keys) for keys in action.keys])
        made.setMenuRole(_ROLES.get(action.id, QAction.MenuRole.NoRole))
        made.setIconVisibleInMenu(False)
        made.setShortcutVisibleInContextMenu(True)
        if action.in_grid:
            made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        heading = action.label.rstrip("…") + (f"  ({native_keys(action.keys[:1])})" if action.keys else "")
        made.setToolTip(as_tooltip(f"{heading}\n{action.tip}".strip()))
        made.setStatusTip(action.tip)
        made.triggered.connect(lambda: self.trigger(action.id))
        return made

    def _place(self, path: str, section: int) -> QMenu:
        """The menu with this path, ready for an item of this section."""
        if path not in self.menus:
            parent, _, title = path.rpartition("/")
            if parent:
                self.menus[path] = self._place(parent, section).addMenu(without_mnemonics(title))
            else:
                self.menus[path] = self._bar.addMenu(_MNEMONICS.get(title, f"&{title}"))
                self.menus[path].aboutToShow.connect(self.refresh)
        if self._last_section.setdefault(path, section) != section:
            self.menus[path].addSeparator()
        self._last_section[path] = section
        return self.menus[path]
