"""How soon the window is there, how long it ever stalls, and what undo costs; each beside a baseline of the same run.

    python -m benchmarks.window 23S.sto tRNAs.sto long.sto

`long.sto` holds cases of rRNA length; the first 1,000 residues of five of its rows are aligned.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks.frames import made_up_family
from benchmarks.reference import load_cases
from rnaeditor.api import aligning
from rnaeditor.api.files import read, write
from rnaeditor.engine.cache import clear_caches
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.marks import with_structure
from rnaeditor.model.placement import move_columns, place_rows
from rnaeditor.ui import jobs
from rnaeditor.ui.application import Application
from rnaeditor.ui.commands import opening
from rnaeditor.ui.document import Document
from rnaeditor.ui.selection import Selection
from rnaeditor.ui.window.main_window import MainWindow

_UNTIL_PAINTED = """
while not window.windowHandle().isExposed():
    app.processEvents()
app.processEvents()
print(flush=True)
import os; os._exit(0)
"""
_BARE_QT = "from PySide6.QtWidgets import *; app = QApplication(); window = QMainWindow(); window.show()"
_OURS = """
import rnaeditor.cli.parser, rnaeditor.ui.display; rnaeditor.ui.display.require_display()
from rnaeditor.ui.application import Application; app = Application(); window = app.window; window.show()
"""
_REPEATS = 5
_EDITS = 1000
# Longer than any of the window's delays before background work.
_QUIET_SECONDS = 0.6


def report(what: str, figure: float, unit: str, target: float, baseline: str, base: float) -> None:
    print(f"| {what} | {figure:.0f} {unit} | {target:g} {unit} | {baseline}: {base:.0f} {unit} | {figure / base:.2f} |")
    sys.stdout.flush()


def milliseconds(function: Callable[[], object]) -> float:
    start = time.perf_counter()
    function()
    return 1000 * (time.perf_counter() - start)


def run_until(done: Callable[[], object], start: Callable[[], object] = lambda: None) -> float:
    """Runs the event loop, and returns the longest that a 1 ms timer had to wait, in milliseconds."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer), [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        # Never the first tick, so that what `start` did is painted.
        if len(ticks) > 2 and done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    start()
    loop.exec()
    timer.stop()
    return 1000 * float(np.diff(ticks).max())


def after(seconds: float) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() > deadline


def all_quiet() -> Callable[[], bool]:
    """No job, visible or not, has run for a while."""
    last_busy = time.monotonic()

    def quiet() -> bool:
        nonlocal last_busy
        if jobs.board().jobs:
            last_busy = time.monotonic()
        return time.monotonic() - last_busy > _QUIET_SECONDS

    return quiet


def close_all(window: MainWindow) -> None:
    for tab in window.tabs:
        window.remove_tab(tab)
    run_until(all_quiet())


def start_up() -> None:
    def until_painted(script: str) -> float:
        with subprocess.Popen([sys.executable, "-c", script + _UNTIL_PAINTED], stdout=subprocess.PIPE) as process:
            taken = milliseconds(process.stdout.readline)
        assert process.returncode == 0
        return taken

    ours, bare = (statistics.median(until_painted(script) for _ in range(_REPEATS)) for script in (_OURS, _BARE_QT))
    report("start to a painted window", ours, "ms", 1500, "an empty Qt window", bare)


def open_file(window: MainWindow, path: Path, idle: float) -> None:
    def show() -> None:
        run_until(lambda: window.tab is not None, partial(opening.open_paths, window, [path]))
        run_until(lambda: True)

    reading = milliseconds(partial(read, path))
    clear_caches()
    report(f"open {path.name}, until painted", milliseconds(show), "ms", 500, "reading it", reading)
    report("stall in the analysis that follows", run_until(all_quiet()), "ms", 50, "idle", idle)
    close_all(window)


def stall_while_aligning(window: MainWindow, name: str, sequences: Alignment, idle: float) -> None:
    window.open_alignment(sequences, name)
    run_until(all_quiet())
    clear_caches()
    stall = run_until(lambda: not window.has_job, partial(window.trigger, "align_all"))
    assert window.current.alignment.aligned
    report(f"stall while aligning {name}", stall, "ms", 50, "idle", idle)
    close_all(window)


def cancel(window: MainWindow, name: str, sequences: Alignment) -> None:
    """At a quarter, a half and three quarters of the job."""
    window.open_alignment(sequences, name)
    window.current.analysis.set_active(False)
    clear_caches()
    whole, delays = milliseconds(partial(aligning.align, sequences)), []
    for share in (0.25, 0.5, 0.75):
        clear_caches()
        run_until(after(share * whole / 1000), partial(window.trigger, "align_all"))
        window.trigger("cancel_job")
        delays.append(milliseconds(partial(jobs.board().join, 60)))
    report(f"Cancel until the threads have stopped, {name}", max(delays), "ms", 1000, "the whole job", whole)
    close_all(window)


def stall_on_a_large_file(window: MainWindow, folder: Path, idle: float) -> None:
    path = folder / "large.sto"
    write(made_up_family(10_000), path)
    stall = run_until(lambda: window.tab is not None, partial(opening.open_paths, window, [path]))
    report("stall while opening 10,000 x 2,000", stall, "ms", 50, "idle", idle)
    run_until(all_quiet())
    window.current_tab.mark_unsaved()
    report("stall while autosaving it", run_until(after(1.5), window.recovery.flush), "ms", 50, "idle", idle)
    stall = run_until(lambda: not window.is_saving, partial(window.trigger, "save"))
    report("stall while saving it", stall, "ms", 50, "idle", idle)
    close_all(window)


def preview(window: MainWindow, family: Alignment) -> None:
    alignment = aligning.align(Alignment.from_sequences({row.name: row.residues for row in family.rows[:100]}))
    rows, times, bare = tuple(range(0, 100, 20)), [], []
    window.open_alignment(alignment, "preview")
    document, panel = window.current, window.parameters
    document.set_selection(Selection(rows))
    panel.preview_box.setChecked(True)
    for step in range(1, _REPEATS + 1):
        run_until(all_quiet())
        document.discard_preview()
        change = partial(panel.set_values, {"gap_open": step / 2})
        times.append(milliseconds(partial(run_until, lambda: document.previewing, change)))
        run_until(all_quiet())
        bare.append(milliseconds(partial(aligning.realign, alignment, rows, gap_open=step / 2 + 0.1)))
    panel.preview_box.setChecked(False)
    panel.set_values({})
    report("preview on 5 of 100 rows", statistics.median(times), "ms", 200, "the engine", statistics.median(bare))
    close_all(window)


def _edited(alignment: Alignment, number: int) -> Alignment:
    """In turn: a gap column, a slide in one row, a pair less, and another slide."""
    random = np.random.default_rng(number)
    if number % 4 == 0:
        columns = np.arange(alignment.width)
        return move_columns(alignment, columns + (columns >= random.integers(alignment.width)), alignment.width + 1)
    if number % 4 == 2:
        return with_structure(alignment, alignment.structure[1:])
    row = int(random.integers(len(alignment.rows)))
    columns = alignment.rows[row].columns
    columns[random.choice(np.flatnonzero(np.diff(columns) > 1))] += 1
    return place_rows(alignment, {row: columns})


def undo_memory(alignment: Alignment) -> None:
    document = Document(alignment)
    tracemalloc.start()
    for number in range(_EDITS):
        assert document.edit("Edit", partial(_edited, number=number))
    run_until(all_quiet())
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    for _ in range(_EDITS):
        document.undo()
    assert document.alignment == alignment
    copies = _EDITS * len(alignment.rows) * alignment.width
    report(f"undo history of {_EDITS:,} edits", held / 1e6, "MB", 100, "a copy an edit", copies / 1e6)
    document.close()


def unaligned(rows: tuple[Row, ...], length: int | None = None) -> Alignment:
    return Alignment.from_sequences({row.name: row.residues[:length] for row in rows})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wide", type=Path, help="an alignment of thousands of columns, with SS_cons")
    parser.add_argument("deep", type=Path, help="an alignment of hundreds of short rows")
    parser.add_argument("long", type=Path, help="cases of five rows of over 1,000 nt")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["RNAEDITOR_HOME"] = home
        print("| work | measured | target | baseline | ratio |\n" + "| --- " * 5 + "|")
        start_up()
        app = Application()
        window = app.window
        try:
            app.start([])
            run_until(window.windowHandle().isExposed)
            loading, idle = run_until(all_quiet()), run_until(after(2))
            report("stall while the engine loads", loading, "ms", 50, "idle", idle)
            for path in (options.wide, options.deep):
                open_file(window, path, idle)
            long, deep = unaligned(load_cases(options.long)[0].reference.rows[:5], 1000), read(options.deep)
            for name, sequences in (("5 x 1,000 nt", long), (f"{len(deep.rows)} rows", unaligned(deep.rows))):
                stall_while_aligning(window, name, sequences, idle)
                cancel(window, name, sequences)
            stall_on_a_large_file(window, Path(home), idle)
            preview(window, deep)
            undo_memory(read(options.wide))
            print(f"\nPlatform {app.platformName()}, {window.width()} x {window.height()}")
        finally:
            app.stop()


if __name__ == "__main__":
    main()
