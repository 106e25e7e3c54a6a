"""Timing what the window does from inside its event loop."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks.tables import table_head, table_row
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.window.main_window import MainWindow

# Longer than any of the window's delays before background work.
_QUIET_SECONDS = 0.6


class Stall(NamedTuple):
    """The longest wait of a 1 ms timer, and the most CPU time that the GUI thread spent in one wait, in ms."""

    wall: float
    cpu: float


def report(what: str, figure: float, target: int | None, baseline: str, base: float, unit: str = "ms") -> None:
    goal = "" if target is None else f"{target:,} {unit}"
    table_row(what, f"{figure:,.0f} {unit}", goal, f"{baseline}: {base:,.0f} {unit}", f"{figure / base:.2f}")


def report_stalls(stalls: dict[str, Stall], idle: Stall) -> None:
    table_head("longest stall while", "wall time (target 50 ms)", "GUI thread's CPU time", "idle stalls")
    for work, stall in {"idle": idle, **stalls}.items():
        table_row(work, f"{stall.wall:.0f} ms", f"{stall.cpu:.0f} ms", f"{stall.wall / idle.wall:.1f}")


def milliseconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return 1000 * (time.perf_counter() - start)


def run_until(done: Callable[[], object], start: Callable[[], object] = lambda: None) -> Stall:
    """Calls `start` from the event loop, and runs that until `done`."""
    loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    ticks: list[tuple[float, float]] = []

    def tick() -> None:
        ticks.append((time.perf_counter(), time.thread_time()))
        if len(ticks) == 1:
            start()
        # Never the next tick, so that what `start` did is painted.
        elif len(ticks) > 2 and done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return Stall(*(1000 * np.diff(ticks, axis=0).max(axis=0)))


def after(seconds: float) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() > deadline


def grid_is_painted(window: MainWindow) -> bool:
    """With its names, ruler and tracks: the overview's turn comes after theirs."""
    view = window.view
    return view is not None and view.pane.canvas._on_sheet is not None


def all_quiet() -> Callable[[], bool]:
    """No job, visible or not, has run for a while."""
    last_busy = time.monotonic()

    def quiet() -> bool:
        nonlocal last_busy
        if jobs.board().jobs:
            last_busy = time.monotonic()
        return time.monotonic() - last_busy > _QUIET_SECONDS

    return quiet
