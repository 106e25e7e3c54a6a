"""The running program: one window, with the engine loading behind it."""

import contextlib
import signal
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import stop_compilers, warm_up
from rnaeditor.ui import resources
from rnaeditor.ui.app import bugs
from rnaeditor.ui.commands import external_changes, opening
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.runtime.responsiveness import Responsiveness
from rnaeditor.ui.window.main_window import MainWindow

# Time for the first frame, and for the files on the command line, before imports compete with them.
_LOADING_DELAY_MILLISECONDS = 150
_SECONDS_FOR_THREADS = 2.0


class Application(QApplication):
    def __init__(self) -> None:
        # Cocoa reports each word of the command line as a file to open, and Qt drops those that it was given.
        super().__init__(["rnaeditor", *sys.argv])
        self.setDesktopFileName("rnaeditor")
        self.setWindowIcon(QIcon(str(resources.ICON)))
        # numba and pyqtgraph enter this package by different modules, which fails if two threads do so at once.
        with contextlib.suppress(ImportError):
            import_module("colorama")
        responsiveness = Responsiveness(self)
        self.window = MainWindow()
        self.window.tab_closed.connect(responsiveness.collect_everything_soon)
        bugs.install_handler(self.window)

    def start(self, paths: Sequence[str]) -> None:
        self.window.show()
        external_changes.offer_recovery(self.window)
        opening.open_paths(self.window, [Path(path) for path in paths])
        QTimer.singleShot(_LOADING_DELAY_MILLISECONDS, self._load_behind)

    def stop(self) -> None:
        bugs.remove_handler()
        self.window.shut_down()
        jobs.board().join(_SECONDS_FOR_THREADS)
        vienna.stop_helpers()
        stop_compilers()

    def run(self, paths: Sequence[str]) -> int:
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
                # Nobody is there to ask, so unsaved work goes to its recovery file.
                signal.signal(getattr(signal, name), lambda number, _: self.exit(128 + number))
        try:
            self.start(paths)
            return self.exec()
        finally:
            self.stop()

    def event(self, event: QEvent) -> bool:
        # How macOS hands over a file from the Finder.
        if isinstance(event, QFileOpenEvent):
            opening.open_paths(self.window, [Path(event.file())])
            return True
        return super().event(event)

    def _load_behind(self) -> None:
        show = self.window.status.show_background_work

        def load(task: Task) -> None:
            import_module("rnaeditor.ui.panels.dotplot.view")
            warm_up(Task(lambda _, activity: jobs.board().post(partial(show, activity)), task.cancel))

        show("Loading the engine")
        jobs.run_in_background(load, lambda _: show(""), self.window, lambda error: show(str(error)))
