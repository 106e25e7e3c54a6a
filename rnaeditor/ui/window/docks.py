"""The area of the tabs with the panels round it, and their layout."""

from PySide6.QtCore import QByteArray, QMargins, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QMenu, QTabWidget, QWidget

from rnaeditor.ui.document.document import Document
from rnaeditor.ui.panels.base import Kind, Panel
from rnaeditor.ui.panels.parameters import ParameterPanel
from rnaeditor.ui.panels.table import PANELS, PanelEntry
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.icons import IconButton
from rnaeditor.ui.widgets.text import plain_label

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
# Qt refuses a layout of another version. A new dock needs none: see `_restore_layout`.
_LAYOUT_VERSION = 1
_TABLE_SHARE = 0.33
_FRAME = 4
# The share of the window's height that a lower panel opens with.
_LOWER_SHARE = 0.28


class _Dock(QDockWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        # With a title bar of ours, the system gives a floating dock no frame.
        if self.isFloating():
            with QPainter(self) as painter:
                painter.setPen(theme.current().muted)
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class _TitleBar(QWidget):
    """Under a tab, which has the title already, it shrinks to a strip to drag the dock by."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__()
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self._title = plain_label(dock.windowTitle())
        self._title.setStyleSheet("font-weight: 600;")
        self._close = IconButton("close", "Close this panel", 12)
        self._close.setCursor(Qt.CursorShape.ArrowCursor)
        self._close.clicked.connect(dock.close)
        self._tabbed = False
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 4, 0)
        row.addWidget(self._title, 1)
        row.addWidget(self._close)

    def set_tabbed(self, tabbed: bool) -> None:
        if tabbed != self._tabbed:
            self._tabbed = tabbed
            self._title.setVisible(not tabbed)
            self._close.setVisible(not tabbed)
            self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(100, 4 if self._tabbed else self.fontMetrics().height() + 7)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class Workspace(QMainWindow):
    def __init__(self, centre: QWidget, layout: str) -> None:
        """`layout` is what `saved_layout` gave last time, or empty."""
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockNestingEnabled(True)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setDocumentMode(True)
        self.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        self.setCentralWidget(centre)
        self.panels = {entry.id: entry.widget() for entry in PANELS}
        self.docks = {entry.id: self._make_dock(entry) for entry in PANELS}
        self._unused_layout: str | None = layout
        self._parameters = self.find_panel(ParameterPanel)[1]
        self._parameters.height_wanted.connect(self._set_lower_height, Qt.ConnectionType.QueuedConnection)
        # Whether the parameters were last in front of the other lower panels, and the height that goes with each case.
        self._parameters_in_front: bool | None = None
        self._lower_heights: dict[bool, int] = {}

    @property
    def saved_layout(self) -> str:
        if self._unused_layout is not None:
            return self._unused_layout
        return bytes(self.saveState(_LAYOUT_VERSION).toBase64().data()).decode()

    def find_panel(self, kind: type[Kind]) -> tuple[str, Kind]:
        """The id and the widget of the panel of this class."""
        return next((name, panel) for name, panel in self.panels.items() if isinstance(panel, kind))

    def set_document(self, document: Document | None) -> None:
        for panel in self.panels.values():
            if isinstance(panel, Panel):
                panel.set_document(document)

    def is_in_view(self, name: str) -> bool:
        return self.docks[name].isVisible() and not self.docks[name].visibleRegion().isEmpty()

    def show_panel(self, name: str) -> None:
        self.docks[name].show()
        self.docks[name].raise_()
        self._fit_lower_height()

    def enlarge_panel(self, name: str) -> None:
        """Gives a lower panel room for a long table, unless it has that already."""
        dock, height = self.docks[name], round(self.window().height() * _TABLE_SHARE)
        if self.dockWidgetArea(dock) == _BOTTOM and not dock.isFloating() and dock.height() < height:
            self.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def toggle_panel(self, name: str) -> None:
        self.docks[name].hide() if self.is_in_view(name) else self.show_panel(name)

    def reset_layout(self) -> None:
        right: list[QDockWidget] = []
        bottom: list[QDockWidget] = []
        width, height = self.window().width(), self.window().height()
        for entry in PANELS:
            self._place(entry)
            if entry.behind is None:
                (right if entry.area == "right" else bottom).append(self.docks[entry.id])
        if len(bottom) > 1:
            self.resizeDocks(bottom, [width // (len(bottom) + 1)] * len(bottom), Qt.Orientation.Horizontal)
        self.resizeDocks(right[:1], [round(width * 0.28)], Qt.Orientation.Horizontal)
        self.resizeDocks(right, [height // len(right)] * len(right), Qt.Orientation.Vertical)
        self._fold_parameters()

    def showEvent(self, event: QShowEvent) -> None:
        # Not sooner: sizes can only be dealt out once the window has its own.
        layout, self._unused_layout = self._unused_layout, None
        if layout is not None:
            self.reset_layout()
            self._restore_layout(QByteArray.fromBase64(layout.encode("ascii", "ignore")))
            self._parameters_in_front = None
            self._fit_title_bars()
        super().showEvent(event)

    def createPopupMenu(self) -> QMenu | None:
        return None

    def _restore_layout(self, state: QByteArray) -> None:
        if not self.restoreState(state, _LAYOUT_VERSION):
            return
        # Qt has no place for a dock that is newer than the layout, which names its docks in UTF-16.
        newer = [entry for entry in PANELS if entry.id.encode("utf-16-be") not in bytes(state.data())]
        lower = [entry for entry in PANELS if self._is_lower(self.docks[entry.id]) and entry not in newer]
        # In a layout from before the lower panels were tabs, they stand side by side, and the parameters are tall.
        untabbed = any(entry.id == "covariation" for entry in newer) and self._is_lower(self.docks["parameters"])
        for entry in lower + newer if untabbed else newer:
            self._place(entry)
        if untabbed:
            self._fold_parameters()

    def _is_lower(self, dock: QDockWidget) -> bool:
        return self.dockWidgetArea(dock) == _BOTTOM and not dock.isFloating() and not dock.isHidden()

    def _fold_parameters(self) -> None:
        self._parameters_in_front, self._lower_heights = None, {}
        self._fit_lower_height()
        self.resizeDocks([self.docks["parameters"]], [1], Qt.Orientation.Vertical)

    def _place(self, entry: PanelEntry) -> None:
        dock = self.docks[entry.id]
        dock.setFloating(False)
        self.removeDockWidget(dock)
        self.addDockWidget(_RIGHT if entry.area == "right" else _BOTTOM, dock)
        dock.show()
        if entry.behind is not None and not self.docks[entry.behind].isFloating():
            self.tabifyDockWidget(self.docks[entry.behind], dock)
            self.docks[entry.behind].raise_()

    def _make_dock(self, entry: PanelEntry) -> QDockWidget:
        dock = _Dock(entry.title, self)
        dock.setObjectName(entry.id)
        dock.setWidget(self.panels[entry.id])
        dock.setTitleBarWidget(_TitleBar(dock))
        for signal in (dock.visibilityChanged, dock.topLevelChanged, dock.dockLocationChanged):
            signal.connect(self._fit_title_bars, Qt.ConnectionType.QueuedConnection)
            signal.connect(self._fit_lower_height, Qt.ConnectionType.QueuedConnection)
        return dock

    def _fit_lower_height(self) -> None:
        """The parameters have a height of their own, at first one line, and the tabs beside them have another."""
        own = self.docks["parameters"]
        tabs = [own, *self.tabifiedDockWidgets(own)]
        lower = list(filter(self._is_lower, self.docks.values()))
        alone = bool(lower) and all(dock in tabs for dock in lower)
        in_front = alone and own in lower and not any(self._in_front(dock) for dock in lower if dock is not own)
        self._parameters.fold_button.setVisible(alone and own in lower)
        for name, panel in self.panels.items():
            # Tabs are otherwise as high as the highest of them must be.
            panel.setMinimumHeight(int(in_front and self.docks[name] in tabs[1:]))
        before, self._parameters_in_front = self._parameters_in_front, in_front
        if lower and before not in (None, in_front):
            self._lower_heights[not in_front] = self._lower_height
            usual = 1 if in_front else round(self.window().height() * _LOWER_SHARE)
            self.resizeDocks(lower[:1], [self._lower_heights.get(in_front, usual)], Qt.Orientation.Vertical)

    @property
    def _lower_height(self) -> int:
        """Of all below the line that parts the lower panels from the grid."""
        grid = self.centralWidget()
        assert grid is not None
        return self.height() - grid.geometry().bottom() - 2

    def _in_front(self, dock: QDockWidget) -> bool:
        """Qt moves a dock that is behind a tab out of the window."""
        return dock.geometry().right() >= 0

    def _set_lower_height(self, height: int) -> None:
        """`height` is that of the parameters, without their tab and title."""
        if self._parameters_in_front:
            above = self._lower_height - self._parameters.height()
            self.resizeDocks([self.docks["parameters"]], [height + above], Qt.Orientation.Vertical)

    def _fit_title_bars(self) -> None:
        for dock in self.docks.values():
            dock.setContentsMargins(QMargins() + _FRAME * dock.isFloating())
            bar = dock.titleBarWidget()
            if isinstance(bar, _TitleBar):
                bar.set_tabbed(any(not other.isHidden() for other in self.tabifiedDockWidgets(dock)))
