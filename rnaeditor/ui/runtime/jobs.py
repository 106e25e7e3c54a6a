"""Work on other threads. Every callback here runs on the GUI thread, and never after `cancel()`.

A question must be about the state that it shows. So the result of a visible job waits while a modal dialog or a menu is
open, and while the save that such a dialog may have started is being written.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar

import shiboken6
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import Cancelled, RnaEditorError

Result = TypeVar("Result")
OnError = Callable[[RnaEditorError], object]

_SECONDS_BETWEEN_REPORTS = 0.05
_RETRY_MILLISECONDS = 30


class Job:
    """A handle on one function call on its own thread. Only a job with a `label` is shown to the user."""

    def __init__(self, label: str, owner: QObject) -> None:
        self.label = label
        self.owner = owner
        self.fraction = 0.0
        self.activity = ""
        # While it runs, other jobs' results wait. Its own waits for dialogs, although it may have no label.
        self.exclusive = False
        # A further reason for its result to wait.
        self.must_wait: Callable[[], bool] = lambda: False
        # Its thread is done, and its result waits.
        self.waiting = False
        self._cancelled = threading.Event()
        self._reported_at = 0.0

    @property
    def running(self) -> bool:
        return self in board().jobs

    def cancel(self) -> None:
        self._cancelled.set()
        board().remove(self)

    def _report(self, fraction: float, activity: str) -> None:
        self.fraction, self.activity = fraction, activity
        if self.label and time.monotonic() - self._reported_at > _SECONDS_BETWEEN_REPORTS:
            self._reported_at = time.monotonic()
            board().post(board().progressed.emit)

    def _work(self, function: Callable[[Task], Any], on_result: Callable[[Any], object], on_error: OnError) -> None:
        outcome: Callable[[], object]
        try:
            outcome = partial(on_result, function(Task(self._report, self._cancelled)))
        except Cancelled:
            outcome = self.cancel
        except RnaEditorError as error:
            outcome = partial(on_error, error)
        except MemoryError:
            outcome = partial(on_error, RnaEditorError("The computer ran out of memory. Nothing was changed."))
        except Exception as bug:
            outcome = partial(_fail_by_bug, on_error, bug)
        board().post(partial(self._finish, outcome))

    def _finish(self, outcome: Callable[[], object]) -> None:
        wanted = self.running and shiboken6.isValid(self.owner)
        self.waiting = wanted and (board().holds_back(self) or self.must_wait())
        if self.waiting:
            QTimer.singleShot(_RETRY_MILLISECONDS, board(), partial(self._finish, outcome))
            return
        board().remove(self)
        if wanted:
            outcome()


class JobBoard(QObject):
    """All jobs that have neither finished nor been cancelled."""

    # A visible job has started or ended.
    changed = Signal()
    progressed = Signal()
    # A job without an `on_error` of its own has failed: the Job, and the RnaEditorError.
    failed = Signal(object, object)
    _posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.jobs: list[Job] = []
        self._threads: list[threading.Thread] = []
        self._questions = 0
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def visible(self) -> list[Job]:
        return [job for job in self.jobs if job.label]

    def post(self, function: Callable[[], object]) -> None:
        """From any thread: have the GUI thread call this."""
        if shiboken6.isValid(self):
            self._posted.emit(function)

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Around a modal dialog. Qt's own count misses the system's dialogs, and ends before the answer is read."""
        self._questions += 1
        try:
            yield
        finally:
            self._questions -= 1

    def holds_back(self, job: Job) -> bool:
        if not (job.label or job.exclusive):
            return False
        asked = self._questions or QApplication.activeModalWidget() or QApplication.activePopupWidget()
        return bool(asked) or any(other.exclusive and other is not job for other in self.jobs)

    def add(self, job: Job, work: Callable[[], None]) -> None:
        self.jobs.append(job)
        if job.label:
            self.changed.emit()
        # After the frame that asked for it, whose painting would have to share the GIL with it.
        QTimer.singleShot(0, self, partial(self._start, job, work))

    def remove(self, job: Job) -> None:
        if job in self.jobs:
            self.jobs.remove(job)
            if job.label:
                self.changed.emit()

    def cancel(self, owner: QObject | None = None) -> None:
        """Cancel the jobs of one owner, or all."""
        for job in list(self.jobs):
            if owner is None or job.owner is owner:
                job.cancel()

    def join(self, seconds: float) -> bool:
        """Wait for the threads, those of cancelled jobs too. False if some are still at work."""
        deadline = time.monotonic() + seconds
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
        return not any(thread.is_alive() for thread in self._threads)

    def _start(self, job: Job, work: Callable[[], None]) -> None:
        if job.running:
            thread = threading.Thread(target=work, name=f"job {job.label}", daemon=True)
            self._threads = [*(other for other in self._threads if other.is_alive()), thread]
            thread.start()

    def _call(self, function: Callable[[], object]) -> None:
        function()


@cache
def board() -> JobBoard:
    return JobBoard()


def start_job(
    label: str,
    function: Callable[[Task], Result],
    on_result: Callable[[Result], object],
    owner: QObject,
    on_error: OnError | None = None,
) -> Job:
    """A job with progress and Cancel in the status bar. Background analysis waits while one runs.

    Nothing is delivered once `owner` has been deleted. Without `on_error`, the window shows the error.
    """
    job = Job(label, owner)
    board().add(job, partial(job._work, function, on_result, on_error or partial(board().failed.emit, job)))
    return job


def run_in_background(
    function: Callable[[Task], Result],
    on_result: Callable[[Result], object],
    owner: QObject,
    on_error: OnError | None = None,
) -> Job:
    """As `start_job`, but unseen. Without `on_error`, an error goes to the status bar."""
    return start_job("", function, on_result, owner, on_error)


def _fail_by_bug(on_error: OnError, bug: Exception) -> None:
    """The caller hears that its job is over, and the handler of bugs hears why."""
    try:
        on_error(RnaEditorError("A bug in rnaeditor stopped it. Nothing was changed."))
    finally:
        raise bug
