"""The main window: it holds the tabs, and points the panels, the menus and the status bar at the one in front."""

from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDragLeaveEvent, QDropEvent, QStatusTipEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget, QVBoxLayout, QWidget

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.commands import opening, saving
from rnaeditor.ui.commands.external_changes import DiskWatcher
from rnaeditor.ui.commands.live_preview import LivePreview
from rnaeditor.ui.document.analysis_table import COVARIATION, SCI
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.grid.view import SETTINGS_KEY, AlignmentView
from rnaeditor.ui.panels.base import Kind
from rnaeditor.ui.panels.hits.panel import HitsPanel
from rnaeditor.ui.panels.parameters import ParameterPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp
from rnaeditor.ui.storage.recovery import Recovery
from rnaeditor.ui.storage.settings import Settings
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.tabs.tab_area import TabArea
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.banners import Banners
from rnaeditor.ui.widgets.messages import ask_save_path
from rnaeditor.ui.widgets.text import without_mnemonics
from rnaeditor.ui.window.action_table import ACTIONS, Shell
from rnaeditor.ui.window.docks import Workspace
from rnaeditor.ui.window.menus import Menus
from rnaeditor.ui.window.status_bar import StatusBar
from rnaeditor.ui.window.toolbar import Toolbar
from rnaeditor.ui.window.welcome import Welcome

_LARGEST_AT_FIRST = QSize(1920, 1150)
# Otherwise each banner would raise the least size, and push the status bar off a small screen.
_SMALLEST = QSize(640, 400)


class MainWindow(QMainWindow):
    tab_closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.settings = Settings()
        self.set_theme(self.theme_mode)
        self.recovery = Recovery(self)
        self.tab: Tab | None = None
        self.save_job: jobs.Job | None = None
        self._running: list[jobs.Job] = []
        self.banners, self.welcome = Banners(), Welcome()
        self.status: StatusBar = StatusBar()
        self._tab_area = TabArea()
        self.workspace: Workspace = Workspace(self._tab_area, self.settings.get("layout", ""))
        self.parameters: ParameterPanel = self.workspace.find_panel(ParameterPanel)[1]
        self._pages = QStackedWidget()
        self.menus: Menus[Shell] = Menus(self, self.menuBar(), ACTIONS)
        self._recent_menu = QMenu("Open recent", self)
        self._watcher, self._live_preview = DiskWatcher(self), LivePreview(self.parameters)
        self._lay_out()
        self._connect()
        self._show_recent_files()
        self._follow_front_tab()

    @property
    def widget(self) -> QWidget:
        return self

    @property
    def tabs(self) -> list[Tab]:
        return self._tab_area.tabs

    @property
    def document(self) -> Document | None:
        return self.tab.document if self.tab else None

    @property
    def view(self) -> AlignmentView | None:
        return self.tab.view if self.tab else None

    @property
    def current_tab(self) -> Tab:
        if self.tab is None:
            raise RnaEditorError("Open an alignment first.")
        return self.tab

    @property
    def current(self) -> Document:
        return self.current_tab.document

    @property
    def file_stem(self) -> str:
        return self.current_tab.stem

    @property
    def has_job(self) -> bool:
        return bool(jobs.board().visible)

    @property
    def is_saving(self) -> bool:
        return self.save_job is not None and self.save_job.running

    @property
    def theme_mode(self) -> str:
        mode = self.settings.get("theme", "system")
        return mode if mode in theme.MODES else "system"

    def set_theme(self, mode: str) -> None:
        if mode != self.theme_mode:
            self.settings.set("theme", mode)
        theme.apply(cast(QApplication, QApplication.instance()), mode)

    def trigger(self, name: str) -> None:
        self.menus.trigger(name)

    def panel(self, kind: type[Kind]) -> Kind:
        name, panel = self.workspace.find_panel(kind)
        self.workspace.show_panel(name)
        return panel

    def enlarge_panel(self, kind: type[QWidget]) -> None:
        self.workspace.enlarge_panel(self.workspace.find_panel(kind)[0])

    def tell(self, text: str) -> None:
        self.status.tell(text)

    def show_error(self, text: str) -> None:
        self.banners.post("error", text, warning=True)

    def ask_save_path(self, title: str, suggested_name: str, filters: str) -> Path | None:
        beside = self.tab.file.path.parent if self.tab and self.tab.file else Path(self.settings.get("folder", ""))
        path = ask_save_path(self, title, beside / suggested_name, filters)
        if path is not None:
            self.settings.set("folder", str(path.parent))
        return path

    def note_file(self, path: Path, *, exists: bool = True) -> None:
        self.settings.note_file(path, exists=exists)
        self._show_recent_files()
        self._watcher.check_soon()

    def file_at(self, path: Path, stamp: Stamp | None) -> DiskFile | None:
        """The file that a tab has open at this path, if it was read in this state."""
        files = (tab.file for tab in self.tabs if tab.file is not None and tab.file.stamp == stamp)
        return next((file for file in files if file.path.resolve() == path.resolve()), None)

    def open_alignment(self, alignment: Alignment, title: str) -> None:
        """In a new tab, as unsaved work."""
        tab = Tab(alignment, title, self.recovery)
        tab.mark_unsaved()
        self.add_tab(tab)

    def add_tab(self, tab: Tab) -> None:
        document = tab.document
        document.analyses.configure(self.parameters.settings)
        tab.view.state.set_options(Options.recalled(self.settings.get(SETTINGS_KEY, {})))
        tab.view.menu_requested.connect(self.menus.show_context_menu)
        tab.view.action_requested.connect(self.trigger)
        self.menus.attach_grid_keys(tab.view)
        document.message.connect(partial(self._tell_about, tab))
        for analysis in (COVARIATION, SCI):
            document.analyses.subscribe(analysis, self)
            document.analyses.changed(analysis).connect(self.status.refresh)
        document.analyses.started.connect(self.status.watch_analysis)
        document.settled.connect(self._follow_document)
        tab.state_changed.connect(self._show_title)
        document.edited.connect(self._live_preview.stop)
        self._tab_area.add(tab)
        tab.view.collapse_if_gappy()
        self._watcher.check_soon()

    def show_tab(self, tab: Tab) -> None:
        self._tab_area.setCurrentWidget(tab)

    def step_tab(self, step: int) -> None:
        self.show_tab(self.tabs[(self._tab_area.currentIndex() + step) % len(self.tabs)])

    def remove_tab(self, tab: Tab) -> None:
        """Without asking: `saving.close` does that."""
        self._tab_area.removeTab(self._tab_area.indexOf(tab))
        tab.discard()
        tab.deleteLater()
        self.tab_closed.emit()

    def shut_down(self) -> None:
        """Stop all work and finish writing. Tabs that are still open keep their recovery files."""
        for tab in self.tabs:
            tab.document.close()
        jobs.board().cancel()
        self.settings.set("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self.settings.set("layout", self.workspace.saved_layout)
        self.settings.save()
        self.recovery.close()

    def event(self, event: QEvent) -> bool:
        # Qt would show the tip as a message of its own, over our text.
        if isinstance(event, QStatusTipEvent):
            self.status.show_tip(event.tip())
            return True
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        # Unsaved tabs first, so that Cancel leaves as many open as can be.
        if all(saving.close(self, tab, self.close) for tab in sorted(self.tabs, key=lambda tab: not tab.modified)):
            self.shut_down()
        else:
            event.ignore()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if opening.can_receive(event.mimeData()) and event.source() is None:
            # Never a move, which would tell the file manager to delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.welcome.light_up(True)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.welcome.light_up(False)

    def dropEvent(self, event: QDropEvent) -> None:
        self.welcome.light_up(False)
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        opening.receive(self, event.mimeData(), "drop")

    def changeEvent(self, event: QEvent) -> None:
        # Network file systems send no word of changes.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self._watcher.check_soon()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.banners)
        column.addWidget(self._pages, 1)
        self.setCentralWidget(centre)
        self.setMinimumSize(_SMALLEST)
        self.addToolBar(Toolbar(self.menus))
        self.setStatusBar(self.status)
        self.menus.menus["File"].insertMenu(self.menus.menus["File/Open example"].menuAction(), self._recent_menu)
        if not self.restoreGeometry(QByteArray.fromBase64(self.settings.get("geometry", "").encode("ascii", "ignore"))):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(_LARGEST_AT_FIRST))
            if room.width() <= _LARGEST_AT_FIRST.width():
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        self._tab_area.currentChanged.connect(self._follow_front_tab)
        self._tab_area.close_requested.connect(partial(saving.close, self))
        self.welcome.action_chosen.connect(self.trigger)
        self.welcome.file_chosen.connect(partial(opening.open_recent, self))
        self.menus.menus["Edit"].aboutToShow.connect(self._name_undo_and_redo)
        self.parameters.changed.connect(self._hand_out_settings)
        self.workspace.find_panel(HitsPanel)[1].action_requested.connect(self.trigger)
        self.recovery.failed.connect(self._report_autosave)
        jobs.board().changed.connect(self._follow_jobs)
        jobs.board().failed.connect(self._report_failure)

    def _follow_front_tab(self) -> None:
        front = cast(Tab | None, self._tab_area.currentWidget())
        if front is not self.tab:
            if self.tab is not None:
                self.tab.document.analyses.set_active(False)
            self.tab = front
            for follower in (self.workspace, self.status, self._live_preview):
                follower.set_document(self.document)
        self._pages.setCurrentWidget(self.workspace if front else self.welcome)
        (front or self.welcome).setFocus()
        if front is not None:
            front.document.analyses.set_active(True)
        self._show_title()
        self.menus.refresh()

    def _tell_about(self, tab: Tab, text: str) -> None:
        """A job may end while another tab is in front."""
        self.tell(text if tab is self.tab else f"{tab.title}: {text}")

    def _hand_out_settings(self) -> None:
        settings = self.parameters.settings
        for tab in self.tabs:
            tab.document.analyses.configure(settings)

    def _follow_document(self) -> None:
        self.status.clear_message()
        if self.document is not None and not self.document.drafting:
            self.menus.refresh()

    def _follow_jobs(self) -> None:
        self.menus.refresh()
        # A new job outdates the report of the last one's failure.
        running, self._running = self._running, jobs.board().visible
        if any(job not in running for job in self._running):
            self.banners.dismiss("job")

    def _show_title(self) -> None:
        # Qt shows [*] as a star if the window is modified, and reads two of them as one in the text.
        title = f"{self.tab.title.replace('[*]', '[*][*]')}[*] – rnaeditor" if self.tab else "rnaeditor[*]"
        modified = self.tab is not None and self.tab.modified
        if (title, modified) != (self.windowTitle(), self.isWindowModified()):
            self.setWindowTitle(title)
            self.setWindowModified(modified)
            self.menus.refresh()

    def _name_undo_and_redo(self) -> None:
        """Only for the menu: at each edit, a new text would have the toolbar laid out again."""
        history = self.document.history if self.document else None
        for name, label in (("undo", history and history.undo_label), ("redo", history and history.redo_label)):
            what = f" {label[0].lower()}{label[1:]}" if label else ""
            self.menus.actions[name].setText(without_mnemonics(name.capitalize() + what))

    def _show_recent_files(self) -> None:
        paths = self.settings.recent_files
        self.welcome.show_recent(paths)
        self._recent_menu.setEnabled(bool(paths))
        for action in self._recent_menu.actions():
            self._recent_menu.removeAction(action)
            action.deleteLater()
        for path in paths:
            self._recent_menu.addAction(without_mnemonics(str(path)), partial(opening.open_recent, self, path))

    def _report_failure(self, job: jobs.Job, error: RnaEditorError) -> None:
        if job.label:
            self.banners.post("job", f"{job.label} failed. {error}", warning=True)
        else:
            self.tell(str(error))

    def _report_autosave(self, cause: str) -> None:
        text = f"Autosave does not work, so a crash would lose your unsaved changes. {cause}"
        if self.banners.texts.get("autosave") != text:
            self.banners.post("autosave", text, warning=True)
