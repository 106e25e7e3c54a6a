"""How long a frame takes in the real window, with every panel following, while scrolling, dragging and undoing.

    python -m benchmarks.frames 23S.sto tRNAs.sto

Each file is measured, and then two made-up families of 2,000 columns, with 100 and with 10,000 rows: the ratio of their
times shows what the rows out of sight cost. A frame lasts from an input event until all that it changed is painted.
The baseline is a text frame: a plain text editor of the same size being repainted.
"""

import argparse
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import repeat
from pathlib import Path

import rnaeditor.ui  # noqa: F401  (as in the application, it configures PySide before that loads)

# isort: split
import numpy as np
from PySide6.QtCore import QCoreApplication, QPoint, QRectF, QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPlainTextEdit

from benchmarks.tables import table_head, table_row
from rnaeditor.api.aligning import align
from rnaeditor.api.files import read
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.app.application import Application
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.drawing.schemes import SCHEMES
from rnaeditor.ui.panels.dotplot import painting
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.theme import fixed_font
from rnaeditor.ui.window.main_window import MainWindow

_SECONDS_TO_SETTLE = 120
_ROUNDS = 4
Frames = Iterator[Callable[[], object]]
Clock = Callable[[], float]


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


def dragging(window: MainWindow, count: int, block: Selection | None = None) -> Frames:
    """A run of paired residues or a block, into a gap and back."""
    canvas, point = window.view.pane.canvas, _grip(window)
    window.current.set_selection(block or Selection())
    _settle(window)
    aside = point + QPoint(round(canvas.cell_size()[0]), 0)
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=point)
    for step in range(count):
        yield partial(QTest.mouseMove, canvas, point if step % 2 else aside)
        assert window.current.drafting
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=point)
    window.current.set_selection(Selection())


def dragging_a_block(window: MainWindow, count: int) -> Frames:
    """The run in all the rows that have the gap, of which the dot plot overlays as many as it can."""
    rows, run = window.current.alignment.rows, _paired_run(window.current.alignment)
    free = tuple(number for number, row in enumerate(rows) if row.text[run.stop] in GAPS)
    return dragging(window, count, Selection(free, (run,)))


def block_with_letters(window: MainWindow, count: int) -> Frames:
    return _zoomed_on_block(window, count, painting._LETTERS_FROM)


def block_with_squares(window: MainWindow, count: int) -> Frames:
    return _zoomed_on_block(window, count, painting._PIXELS_BELOW)


def _zoomed_on_block(window: MainWindow, count: int, cell: float) -> Frames:
    """The dot plot shows as many columns as it can with cells of this size: the costliest zoom of its kind."""
    plot, run = window.panel(DotPlotPanel).view, _paired_run(window.current.alignment)
    for number, frame in enumerate(dragging_a_block(window, count)):
        # Not sooner: the legend of the overlay changes the plot's size.
        if not number:
            side = int(plot.frames[0].width() / cell)
            start = (run.start + run.stop - side) / 2
            plot.show_region(QRectF(start, start, side, side))
            QCoreApplication.processEvents()
        yield frame
    plot.show_region()


def scrolling_during_a_job(window: MainWindow, count: int) -> Frames:
    window.current.edit_in_background("Align", _align_until_cancelled)
    while not any(job.fraction for job in jobs.board().visible):
        QCoreApplication.processEvents()
    yield from scrolling(window, count)
    assert window.has_job
    window.trigger("cancel_job")


def _align_until_cancelled(alignment: Alignment, task: Task) -> Alignment:
    while True:
        align(alignment, progress=task.report, cancel=task.cancel)


def undoing(window: MainWindow, count: int) -> Frames:
    _grip(window)
    for step in range(count):
        window.trigger("delete_gap_before" if step % 2 else "gap_right")
    _settle(window)
    for _ in range(count):
        assert window.current.history.undo_label
        yield partial(window.trigger, "undo")


def _paired_run(alignment: Alignment) -> range:
    """In the first row, with a gap on its right."""
    paired = {end for pair in alignment.structure or () for end in pair}
    runs = [run for run in spans_of(alignment.rows[0].positions >= 0) if run.stop < alignment.width]
    return max(runs, key=lambda run: len(paired.intersection(run)))


def _grip(window: MainWindow) -> QPoint:
    """Puts the cursor on the first row's `_paired_run`."""
    run, view = _paired_run(window.current.alignment), window.view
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


def frame_times(frames: Frames, clock: Clock) -> np.ndarray:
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


def text_frame(size: QSize, clock: Clock) -> float:
    """The median time in which Qt's own text editor repaints a window of this size, full of residues."""
    editor = QPlainTextEdit("\n".join(row.text for row in made_up_family(100, 400).rows))
    editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    editor.setFont(fixed_font(13))
    editor.resize(size)
    editor.show()
    assert QTest.qWaitForWindowExposed(editor)
    times = frame_times(repeat(editor.viewport().update, 100), clock)
    editor.close()
    return float(np.median(times))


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


def run(
    *files: Path, frames: int = 600, size: tuple[int, int] = (1920, 1080), colours: str = "helix", cpu: bool = False
) -> None:
    clock = time.thread_time if cpu else time.perf_counter
    families = {path.stem: read(path) for path in files}
    families |= {f"{rows:,} made-up rows": made_up_family(rows) for rows in (100, 10_000)}
    works = (scrolling, dragging, undoing, dragging_a_block, block_with_letters, block_with_squares)
    times: dict[tuple[str, Callable], list[float]] = defaultdict(list)
    with fresh_application() as app:
        window, plain = app.window, []
        window.showNormal()
        window.resize(*size)
        # In rounds, so that a slow minute of the machine does not fall on one alignment alone.
        for _ in range(_ROUNDS):
            plain.append(text_frame(QSize(*size), clock))
            for number, (name, alignment) in enumerate(families.items()):
                window.open_alignment(alignment, name)
                window.trigger(f"colour_{colours}")
                _settle(window)
                for work in (*works, scrolling_during_a_job) if number < len(files) else works:
                    times[name, work].extend(frame_times(work(window, frames // _ROUNDS), clock))
                window.remove_tab(window.current_tab)
        place = f"{app.platformName()}, {window.width()} x {window.height()}"
    text = np.median(plain)
    table_head("alignment", "size", "frame", "median (target 16 ms)", "99th percentile (33 ms)", "text frames")
    for (name, work), taken in times.items():
        median, worst = np.percentile(taken, [50, 99])
        shape = f"{len(families[name].rows):,} x {families[name].width:,}"
        table_row(name, shape, _name(work), f"{median:.1f} ms", f"{worst:.1f} ms", f"{median / text:.1f}")
    *_, few, many = families
    growth = (f"{_name(work)} {np.median(times[many, work]) / np.median(times[few, work]):.2f}" for work in works)
    print(f"\nA text frame takes {text:.1f} ms ({place}). 10,000 rows against 100: {', '.join(growth)}.")


def _name(work: Callable) -> str:
    return work.__name__.replace("_", " ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="alignments with SS_cons")
    parser.add_argument("--frames", type=int, default=600)
    parser.add_argument("--size", nargs=2, type=int, default=(1920, 1080), metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--colours", choices=SCHEMES, default="helix")
    parser.add_argument("--cpu", action="store_true", help="count the GUI thread's CPU time, on a busy machine")
    options = vars(parser.parse_args())
    run(*options.pop("files"), **options)


if __name__ == "__main__":
    main()
