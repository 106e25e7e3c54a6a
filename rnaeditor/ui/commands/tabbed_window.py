"""What the commands that open, save and close files ask of the main window."""

from pathlib import Path
from typing import Protocol

from rnaeditor.ui.actions import Window
from rnaeditor.ui.runtime.jobs import Job
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp
from rnaeditor.ui.storage.recovery import Recovery
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.banners import Banners


class TabbedWindow(Window, Protocol):
    tab: Tab | None
    banners: Banners
    recovery: Recovery
    save_job: Job | None

    @property
    def tabs(self) -> list[Tab]: ...
    @property
    def current_tab(self) -> Tab: ...
    @property
    def is_saving(self) -> bool: ...

    def add_tab(self, tab: Tab) -> None: ...
    def show_tab(self, tab: Tab) -> None: ...
    def remove_tab(self, tab: Tab) -> None: ...
    def show_error(self, text: str) -> None: ...
    def note_file(self, path: Path, *, exists: bool = True) -> None: ...
    def file_at(self, path: Path, stamp: Stamp | None) -> DiskFile | None: ...
