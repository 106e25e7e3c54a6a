"""Driving the real window from inside its event loop, for the benchmarks that time it."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rnaeditor.ui  # noqa: F401  (as in the application, it configures PySide before that loads)

# isort: split
import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.app.application import Application
from rnaeditor.ui.runtime import jobs

# Longer than any of the window's delays before background work.
_QUIET_SECONDS = 0.6


def made_up_family(rows: int, width: int = 2000) -> Alignment:
    """A hairpin and some gaps in every 40 columns, with a tenth of the bases mutated."""
    random = np.random.default_rng(0)
    pairs = [(start + step, start + 23 - step) for start in range(0, width - 39, 40) for step in range(8)]
    ancestor = random.integers(4, size=width)
    for left, right in pairs:
        ancestor[right] = 3 - ancestor[left]
    ancestor[np.arange(width) % 40 >= 34] = 4
    made = []
    for number in range(rows):
        codes = np.where((random.random(width) < 0.1) & (ancestor < 4), random.integers(4, size=width), ancestor)
        made.append(Row(f"row{number}", np.frombuffer(b"ACGU-", np.uint8)[codes].tobytes().decode()))
    return with_structure(Alignment(tuple(made)), pairs)


@contextmanager
def fresh_application() -> Iterator[Application]:
    """With settings of its own."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["RNAEDITOR_HOME"] = home
        app = Application()
        try:
            yield app
        finally:
            app.stop()


def milliseconds(function: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    start = clock()
    function()
    return 1000 * (clock() - start)


def run_until(done: Callable[[], object], start: Callable[[], object] = lambda: None) -> float:
    """Calls `start` from the event loop, and runs that until `done`.

    It returns the longest stall: the most CPU time, in ms, that the GUI thread spent between two ticks of a timer.
    """
    loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    ticks: list[float] = []

    def tick() -> None:
        ticks.append(time.thread_time())
        if len(ticks) == 1:
            start()
        # Never the next tick, so that what `start` did is painted.
        elif len(ticks) > 2 and done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return 1000 * float(np.diff(ticks).max())


def all_quiet() -> Callable[[], bool]:
    """No job, visible or not, has run for a while."""
    last_busy = time.monotonic()

    def quiet() -> bool:
        nonlocal last_busy
        if jobs.board().jobs:
            last_busy = time.monotonic()
        return time.monotonic() - last_busy > _QUIET_SECONDS

    return quiet
