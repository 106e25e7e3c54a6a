"""The one handler for exceptions that nobody expected. It secures the user's work, and the window goes on."""

import contextlib
import platform
import sys
import threading
import traceback
from functools import partial
from types import TracebackType

import rnaeditor
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.settings import home
from rnaeditor.ui.window.main_window import MainWindow


def install_handler(window: MainWindow) -> None:
    reported: set[str] = set()

    def handle(kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        if isinstance(error, RnaEditorError):
            jobs.board().post(partial(window.show_error, str(error)))
            return
        report = "".join(traceback.format_exception(kind, error, trace))
        # A bug in painting comes back with every frame, also with the frames that show its own message.
        if report not in reported or "bug" not in window.banners.texts:
            reported.add(report)
            jobs.board().post(partial(_report, window, report))

    sys.excepthook = handle
    threading.excepthook = lambda failure: handle(failure.exc_type, failure.exc_value, failure.exc_traceback)


def remove_handler() -> None:
    """Without an event loop, its report would never be shown."""
    sys.excepthook, threading.excepthook = sys.__excepthook__, threading.__excepthook__


def _report(window: MainWindow, trace: str) -> None:
    window.recovery.flush()
    report = f"rnaeditor {rnaeditor.__version__}, Python {platform.python_version()}, {platform.platform()}\n{trace}"
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(report, file=sys.stderr)
    with contextlib.suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
        (home() / "last-bug.txt").write_text(report, encoding="utf-8", errors="replace")
    text = "rnaeditor ran into a bug. Your work is still here, and can be saved. Please report it with the details."
    window.banners.post("bug", text, warning=True, details=report)
