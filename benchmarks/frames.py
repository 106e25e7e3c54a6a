"""How long a frame takes in the real window, with every panel following, while scrolling, dragging and undoing.

    python -m benchmarks.frames 23S.sto tRNAs.sto

Each file is measured, and then two made-up families of 2,000 columns, with 100 and with 10,000 rows: the ratio of their
times shows what the rows out of sight cost. A frame lasts from an input event until all that it changed is painted.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QCoreApplication, QPoint, Qt
from PySide6.QtTest import QTest

from rnaeditor.api.files import read
from rnaeditor.engine import vienna
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import with_structure
from rnaeditor.ui import jobs
from rnaeditor.ui.application import Application
from rnaeditor.ui.grid.drawing.schemes import SCHEMES
from rnaeditor.ui.selection import Cell
from rnaeditor.ui.window.main_window import MainWindow

MEDIAN_BUDGET, WORST_BUDGET = 16, 33
_SECONDS_TO_SETTLE = 120
Frames = Iterator[Callable[[], object]]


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


def scrolling(window: MainWindow, count: int) -> Frames:
    """Diagonally, there and back."""
    view = window.view

    def scroll(step: int) -> None:
        for bar in (view.down, view.pane.across):
            bar.setValue(abs((3 * step + bar.maximum()) % max(2 * bar.maximum(), 1) - bar.maximum()))

    return (partial(scroll, step) for step in range(1, count + 1))


def dragging(window: MainWindow, count: int) -> Frames:
    """A run of paired residues, into a gap and back."""
    canvas, point = window.view.pane.canvas, _grip(window)
    aside = point + QPoint(round(canvas.cell_size()[0]), 0)
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=point)
    for step in range(count):
        yield partial(QTest.mouseMove, canvas, point if step % 2 else aside)
        assert window.current.drafting
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=point)


def undoing(window: MainWindow, count: int) -> Frames:
    _grip(window)
    for step in range(count):
        window.trigger("delete_gap_before" if step % 2 else "gap_right")
    for _ in range(count):
        assert window.current.history.undo_label
        yield partial(window.trigger, "undo")


def _grip(window: MainWindow) -> QPoint:
    """Puts the cursor on the first row, in a run that has a paired residue and a gap on its right."""
    alignment, view = window.current.alignment, window.view
    paired = {end for pair in alignment.structure or () for end in pair}
    runs = [run for run in spans_of(alignment.rows[0].positions >= 0) if run.stop < alignment.width]
    run = max(runs, key=lambda run: len(paired.intersection(run)))
    view.state.go_to(Cell(0, run.start))
    _settle(window)
    return view.pane.canvas.cell_rect(0, run.start).center().toPoint()


def _settle(window: MainWindow) -> None:
    """Until the row is folded for the dot plot, and background analysis is done."""
    deadline, quiet = time.monotonic() + _SECONDS_TO_SETTLE, 0
    while quiet < 60 and time.monotonic() < deadline:
        QCoreApplication.processEvents()
        time.sleep(0.01)
        quiet = 0 if jobs.board().jobs else quiet + 1


def frame_times(frames: Frames, clock: Callable[[], float]) -> np.ndarray:
    """In milliseconds."""
    times = []
    for frame in frames:
        start = clock()
        frame()
        # The second pass paints what the first one's timers asked for.
        QCoreApplication.processEvents()
        QCoreApplication.processEvents()
        times.append(1000 * (clock() - start))
    return np.array(times)


def measure(window: MainWindow, name: str, alignment: Alignment, options: argparse.Namespace) -> dict[str, float]:
    window.open_alignment(alignment, name)
    window.trigger(f"colour_{options.colours}")
    _settle(window)
    medians = {}
    for work in (scrolling, dragging, undoing):
        times = frame_times(work(window, options.frames), time.thread_time if options.cpu else time.perf_counter)
        median, worst = np.percentile(times, [50, 99])
        medians[work.__name__] = median
        shares = f"{median / MEDIAN_BUDGET:.2f}, {worst / WORST_BUDGET:.2f}"
        size = f"{len(alignment.rows):,} x {alignment.width:,}"
        print(f"| {name} | {size} | {work.__name__} | {median:.1f} | {worst:.1f} | {shares} |", flush=True)
    window.remove_tab(window.current_tab)
    return medians


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="alignments with SS_cons")
    parser.add_argument("--frames", type=int, default=300)
    parser.add_argument("--size", nargs=2, type=int, default=(1920, 1080), metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--colours", choices=SCHEMES, default="helix")
    parser.add_argument("--cpu", action="store_true", help="count the GUI thread's CPU time, on a busy machine")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["RNAEDITOR_HOME"] = home
        app = Application()
        window = app.window
        window.showNormal()
        window.resize(*options.size)
        QCoreApplication.processEvents()
        print(f"Platform {app.platformName()}, {window.width()} x {window.height()}\n")
        print(f"| alignment | size | work | median, ms | 99th, ms | of {MEDIAN_BUDGET} and {WORST_BUDGET} ms |")
        print("| --- " * 6 + "|")
        try:
            for path in options.files:
                measure(window, path.stem, read(path), options)
            few, many = (measure(window, "made up", made_up_family(rows), options) for rows in (100, 10_000))
        finally:
            window.shut_down()
            jobs.board().join(10)
            vienna.stop_helpers()
    print("\n10,000 rows against 100: " + ", ".join(f"{work} {many[work] / few[work]:.2f}" for work in few))


if __name__ == "__main__":
    main()
