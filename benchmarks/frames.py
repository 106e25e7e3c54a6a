"""Whether the real window scrolls and drags at 30 frames a second, and never stalls for over 150 ms during a job.

    python -m benchmarks.frames RF00162.sto RF00010.sto

Each file is measured, and then a made-up family of 10,000 rows by 2,000 columns, with every panel following. Times are
the GUI thread's CPU time, which other programs disturb little. A frame lasts from an input event until all that it
changed is painted. The baseline is Qt's own text editor, repainted at the same size. The exit status is 1 for a miss.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.driving import all_quiet, fresh_application, made_up_family, milliseconds, run_until

# isort: split
import numpy as np
from PySide6.QtCore import QCoreApplication, QPoint, QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPlainTextEdit

from benchmarks.tables import table_head, table_row
from rnaeditor.api.aligning import align
from rnaeditor.api.files import read, write
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.ui.commands import opening
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.settings import home
from rnaeditor.ui.widgets.theme import fixed_font
from rnaeditor.ui.window.main_window import MainWindow

_FRAME_MILLISECONDS, _STALL_MILLISECONDS = 1000 / 30, 150
_FRAMES = 100
_SIZE = QSize(1920, 1080)
Frames = Iterator[Callable[[], object]]


def scrolling(window: MainWindow) -> Frames:
    """Diagonally, there and back."""
    view = window.view

    def scroll(step: int) -> None:
        for bar in (view.down, view.pane.across):
            bar.setValue(abs((3 * step + bar.maximum()) % max(2 * bar.maximum(), 1) - bar.maximum()))

    return (partial(scroll, step) for step in range(1, _FRAMES + 1))


def dragging(window: MainWindow, block: bool = False) -> Frames:
    """A run of paired residues, into a gap and back: in the first row, or as a block in all rows that have the gap."""
    document, canvas = window.current, window.view.pane.canvas
    run = _paired_run(document.alignment, document.display.collapsed)
    if run is None:
        window.trigger("collapse")
        run = _paired_run(document.alignment, document.display.collapsed)
    window.view.state.go_to(Cell(0, run.start))
    rows = tuple(number for number, row in enumerate(document.alignment.rows) if row.text[run.stop] in GAPS)
    document.set_selection(Selection(rows, (run,)) if block else Selection())
    run_until(all_quiet())
    point = canvas.cell_rect(0, run.start).center().toPoint()
    aside = point + QPoint(round(canvas.cell_size()[0]), 0)
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=point)
    for step in range(_FRAMES):
        yield partial(QTest.mouseMove, canvas, point if step % 2 else aside)
        assert document.drafting
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=point)
    document.set_selection(Selection())


def scrolling_during_a_job(window: MainWindow) -> Frames:
    def align_until_cancelled(alignment: Alignment, task: Task) -> Alignment:
        while True:
            align(Alignment(alignment.rows[:100]), progress=task.report, cancel=task.cancel)

    window.current.edit_in_background("Align", align_until_cancelled)
    run_until(lambda: any(job.fraction for job in jobs.board().visible) or not window.has_job)
    yield from scrolling(window)
    assert window.has_job
    window.trigger("cancel_job")


def _paired_run(alignment: Alignment, collapsed: Collapsed) -> range | None:
    """In the first row, with a gap on its right. Neither that gap nor the cells under the mouse are collapsed."""
    paired = {end for pair in alignment.structure or () for end in pair}
    runs = [run for run in spans_of(alignment.rows[0].positions >= 0) if run.stop < alignment.width]
    runs = [run for run in runs if not collapsed.hidden[[run.start, run.start + 1, run.stop]].any()]
    return max(runs, key=lambda run: len(paired.intersection(run)), default=None)


def mean_frame(frames: Iterable[Callable[[], object]]) -> float:
    def show(frame: Callable[[], object]) -> None:
        frame()
        # The second pass paints what the first one's timers asked for.
        QCoreApplication.processEvents()
        QCoreApplication.processEvents()

    return float(np.mean([milliseconds(partial(show, frame), time.thread_time) for frame in frames]))


def text_frame() -> float:
    editor = QPlainTextEdit("\n".join(row.text for row in made_up_family(100, 400).rows))
    editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    editor.setFont(fixed_font(13))
    editor.resize(_SIZE)
    editor.show()
    assert QTest.qWaitForWindowExposed(editor)
    taken = mean_frame([editor.viewport().update] * _FRAMES)
    editor.close()
    return taken


def measure(window: MainWindow, path: Path) -> tuple[list[float], list[float]]:
    """The mean frames and the longest stalls. A stall is looked for until the analyses that follow are done too."""
    stalls = [run_until(all_quiet(), partial(opening.open_paths, window, [path]))]
    works = scrolling(window), scrolling_during_a_job(window), dragging(window), dragging(window, block=True)
    frames = list(map(mean_frame, works))
    # With the first row, so that there is a result to take in.
    window.trigger("gap_right")
    window.current.set_selection(Selection(tuple(range(3))))
    before = window.current.alignment
    stalls.append(run_until(all_quiet(), partial(window.trigger, "realign")))
    assert window.current.alignment is not before
    stalls.append(run_until(all_quiet(), partial(window.trigger, "save")))
    window.remove_tab(window.current_tab)
    # Closing collects all garbage, which must not count towards opening the next file.
    run_until(all_quiet())
    return frames, stalls


def run(files: list[Path]) -> bool:
    """Whether every target is met."""
    families = {path.stem: read(path) for path in files} | {"made up": made_up_family(10_000)}
    met = True
    with fresh_application() as app:
        app.start([])
        app.window.showNormal()
        app.window.resize(_SIZE)
        run_until(all_quiet())
        table_head(
            "alignment", "size", "scrolling", "during a job", "dragging", "a block", "opening", "realigning", "saving"
        )
        for name, alignment in families.items():
            write(alignment, copy := home() / f"{name}.sto", notify=lambda _: None)
            frames, stalls = measure(app.window, copy)
            size = f"{len(alignment.rows):,} x {alignment.width:,}"
            table_row(name, size, *(f"{taken:.0f}" for taken in frames + stalls))
            met &= max(frames) <= _FRAME_MILLISECONDS and max(stalls) <= _STALL_MILLISECONDS
        print(f"\nAll in ms. A text editor's frame takes {text_frame():.0f} ms, on {app.platformName()}.")
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="alignments with SS_cons")
    sys.exit(0 if run(parser.parse_args().files) else "A target was missed.")
