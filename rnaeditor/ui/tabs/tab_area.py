"""The row of tabs. It shows only when several documents are open."""

from typing import cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget

from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.icons import IconButton
from rnaeditor.ui.widgets.text import as_tooltip, without_mnemonics


class TabArea(QTabWidget):
    close_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__(documentMode=True, movable=True, tabBarAutoHide=True, usesScrollButtons=True)
        self.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def tabs(self) -> list[Tab]:
        return [cast(Tab, self.widget(number)) for number in range(self.count())]

    def add(self, tab: Tab) -> None:
        close = IconButton("close", "Close", 12)
        close.clicked.connect(lambda: self.close_requested.emit(tab))
        self.tabBar().setTabButton(self.addTab(tab, ""), QTabBar.ButtonPosition.RightSide, close)
        tab.state_changed.connect(self._retitle)
        self._retitle()
        self.setCurrentWidget(tab)

    def _retitle(self) -> None:
        for number, tab in enumerate(self.tabs):
            title = without_mnemonics(tab.title) + " •" * tab.modified
            if title != self.tabText(number):
                self.setTabText(number, title)
            self.setTabToolTip(number, as_tooltip(str(tab.file.path) if tab.file else tab.title))
