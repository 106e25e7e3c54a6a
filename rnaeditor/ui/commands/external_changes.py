"""Keeping work safe from what happens outside the window: crashes, and other programs that change an open file."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.commands.opening import LoadedFile, post_notices, read_file
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage import snapshot
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp, stamp_of
from rnaeditor.ui.tabs.tab import Tab, name_within_file
from rnaeditor.ui.widgets.messages import ask

# Other programs write in several steps.
_SETTLE_MILLISECONDS = 250


def offer_recovery(window: TabbedWindow) -> None:
    origins, unreadable = {}, []
    for file in window.recovery.claim_orphans():
        try:
            origins[file] = snapshot.read_origin(file)
        except RnaEditorError as error:
            unreadable.append(str(error))
    if unreadable:
        window.banners.post("unreadable", "\n".join(unreadable), warning=True)
    if origins:
        _offer(window, origins)


def _offer(window: TabbedWindow, origins: dict[Path, snapshot.Origin]) -> None:
    titles = ", ".join(origin.title for origin in origins.values())

    def recover() -> None:
        for file, origin in origins.items():
            jobs.start_job(
                "Recovering", partial(_read, file, origin), partial(_restore, window, file, origin), window.widget
            )

    def discard() -> None:
        if ask(window.widget, "Discard unsaved work", f"Delete the unsaved work on {titles} for good?", ["Delete"]):
            for file in origins:
                window.recovery.forget(file)
        else:
            _offer(window, origins)

    text = f"rnaeditor did not close properly. It kept your unsaved work on {titles}."
    window.banners.post("recovery", text, {"Recover": recover, "Discard…": discard})


def _read(file: Path, origin: snapshot.Origin, task: Task) -> tuple[Alignment, LoadedFile | None]:
    """The unsaved work, and the file that it belongs in, unless that has changed or gone since."""
    alignment = snapshot.read_alignment(file)
    if origin.path is None or origin.stamp is None or stamp_of(origin.path) != origin.stamp:
        return alignment, None
    try:
        return alignment, read_file(origin.path)
    except RnaEditorError:
        return alignment, None


def _restore(
    window: TabbedWindow, file: Path, origin: snapshot.Origin, work: tuple[Alignment, LoadedFile | None]
) -> None:
    alignment, loaded = work
    tab = Tab(alignment, origin.title, window.recovery)
    # It goes on using the file that it came from, so that at no moment is there none.
    tab.recovery_file = file
    if loaded is not None and loaded.path is not None:
        tab.set_file(window.file_at(loaded.path, loaded.stamp) or loaded.disk_file(), origin.index, None)
    else:
        tab.mark_unsaved()
        if origin.path is not None:
            tab.banners.post(
                "disk", f"{origin.path} has changed or gone since. Saving will ask where to put this work."
            )
    window.add_tab(tab)


class DiskWatcher(QObject):
    def __init__(self, window: TabbedWindow) -> None:
        super().__init__(window.widget)
        self._window = window
        self._reported: dict[Tab, Stamp | None] = {}
        self._watcher = QFileSystemWatcher(self)
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._check)
        self._watcher.fileChanged.connect(self.check_soon)

    def check_soon(self) -> None:
        self._timer.start()

    def _check(self) -> None:
        if self._window.is_saving:
            self.check_soon()
            return
        files = {tab: tab.file for tab in self._window.tabs if tab.file is not None}
        # Anew each time: a watch ends when its file is replaced.
        if self._watcher.files():
            self._watcher.removePaths(self._watcher.files())
        self._reported = {tab: stamp for tab, stamp in self._reported.items() if tab in files}
        for tab, file in files.items():
            stamp = stamp_of(file.path)
            if stamp is not None:
                self._watcher.addPath(str(file.path))
            if stamp not in (file.stamp, self._reported.get(tab, file.stamp)):
                self._reported[tab] = stamp
                self._report(tab, file, gone=stamp is None)

    def _report(self, tab: Tab, file: DiskFile, *, gone: bool) -> None:
        if gone:
            tab.mark_unsaved()
            tab.banners.post("disk", f"{file.path.name} was deleted or moved. Save to keep your copy.", warning=True)
        else:
            choices = {"Reload": lambda: reload(self._window, tab), "Keep mine": lambda: tab.mark_unsaved()}
            tab.banners.post("disk", f"Another program has changed {file.path.name}.", choices, warning=True)


def reload(window: TabbedWindow, tab: Tab) -> None:
    """Show the file as it is on disk. That is an undo step, so unsaved work is not lost."""
    old = tab.file
    if old is None:
        return
    name = name_within_file(old.alignments[tab.index], tab.index)

    def show(loaded: LoadedFile) -> None:
        alignments = loaded.contents.alignments
        names = list(map(name_within_file, alignments, range(len(alignments))))
        if name not in names and (len(names), len(old.alignments)) != (1, 1):
            tab.mark_unsaved()
            tab.banners.post("disk", f"{old.path.name} no longer holds {name}.", warning=True)
            return
        index = tab.index if names[tab.index : tab.index + 1] == [name] else names.index(name) if name in names else 0
        tab.document.edit("Reload", lambda _: alignments[index], changes_residues=True)
        tab.set_file(loaded.disk_file(), index, tab.document.history.revision)
        tab.banners.dismiss("disk")
        post_notices(window, tab, loaded)

    jobs.start_job("Reading", lambda _: read_file(old.path, old.options), show, tab)
