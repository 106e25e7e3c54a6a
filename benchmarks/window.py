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
from itertools import count
from pathlib import Path

import rnaeditor.ui  # noqa: F401  (as in the application, it configures PySide before that loads)

# isort: split
import numpy as np
from PySide6.QtCore import QCoreApplication

from benchmarks.first_drop import MOMENTS, stall_of_drop
from benchmarks.frames import fresh_application, made_up_family
from benchmarks.reference import load_cases
from benchmarks.stalls import Stall, after, all_quiet, grid_is_painted, milliseconds, report, report_stalls, run_until
from benchmarks.tables import table_head
from rnaeditor.api import aligning
from rnaeditor.api.files import read, write
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.marks import with_structure
from rnaeditor.model.placement import move_columns, place_rows
from rnaeditor.ui import resources
from rnaeditor.ui.commands import opening
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import pick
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
import rnaeditor.cli.parser, rnaeditor.ui.app.display; rnaeditor.ui.app.display.require_display()
from rnaeditor.ui.app.application import Application; app = Application(); window = app.window; app.start([])
"""
_EXAMPLE = resources.EXAMPLES[0].path
_REPEATS = 5
_EDITS = 1000


def close_all(window: MainWindow) -> None:
    for tab in window.tabs:
        window.remove_tab(tab)
    run_until(all_quiet())


def start_up(what: str) -> None:
    def until_painted(script: str) -> float:
        with subprocess.Popen([sys.executable, "-c", script + _UNTIL_PAINTED], stdout=subprocess.PIPE) as process:
            taken = milliseconds(process.stdout.readline)
        assert process.returncode == 0
        return taken

    ours, bare = (statistics.median(until_painted(script) for _ in range(_REPEATS)) for script in (_OURS, _BARE_QT))
    report(f"{what}, until painted", ours, 1500, "an empty Qt window", bare)


def early_drops(*paths: Path) -> dict[str, Stall]:
    return {
        f"dropping {path.name} early in a {'first' if first else 'later'} start": max(
            stall_of_drop(path, moment, first_start=first) for moment in MOMENTS
        )
        for path in paths
        for first in (True, False)
    }


def first_drop(window: MainWindow, path: Path) -> Stall:
    """Sequences are dropped at once, and wait for the kernels."""
    said = set()

    def aligned() -> bool:
        said.add(window.status.activity.text())
        return window.document is not None and window.document.alignment.aligned

    began = time.perf_counter()
    stall = run_until(aligned, partial(opening.open_paths, window, [path], "drop"))
    taken = 1000 * (time.perf_counter() - began)
    assert any("Compiling" in words for words in said)
    stall = max(stall, run_until(all_quiet()))
    close_all(window)
    clear_caches()
    again = milliseconds(partial(aligning.align, read(path)))
    report("first start, until dropped tRNAs are aligned", taken, None, "aligning them again", again)
    return stall


def open_file(window: MainWindow, path: Path, target: int | None) -> Stall:
    """The stall includes the analyses that follow."""
    stalls = []

    def show() -> None:
        stalls.append(run_until(partial(grid_is_painted, window), partial(opening.open_paths, window, [path])))

    reading = milliseconds(partial(read, path))
    clear_caches()
    report(f"open {path.name}, until painted", milliseconds(show), target, "reading it", reading)
    return max(*stalls, run_until(all_quiet()))


def stall_in(window: MainWindow, action: str) -> Stall:
    return run_until(all_quiet(), partial(window.trigger, action))


def stall_in_mutual_information(window: MainWindow) -> Stall:
    panel = window.panel(DotPlotPanel)
    pick(panel.below, "information")
    stall = run_until(all_quiet(), panel.refresh)
    pick(panel.below, "consensus")
    return stall


def stall_in_aligning(window: MainWindow, sequences: Alignment) -> Stall:
    window.open_alignment(sequences, "unaligned")
    run_until(all_quiet())
    clear_caches()
    stall = stall_in(window, "align_all")
    assert window.current.alignment.aligned
    close_all(window)
    return stall


def cancel(window: MainWindow, name: str, sequences: Alignment) -> None:
    """The slowest of three, at different points of the job."""
    window.open_alignment(sequences, name)
    window.current.analyses.set_active(False)
    clear_caches()
    whole, delays = milliseconds(partial(aligning.align, sequences)), []
    for share in (0.2, 0.4, 0.6):
        clear_caches()
        run_until(after(share * whole / 1000), partial(window.trigger, "align_all"))
        assert window.has_job
        window.trigger("cancel_job")
        delays.append(milliseconds(partial(jobs.board().join, 60)))
    report(f"Cancel until the threads have stopped, {name}", max(delays), 1000, "the whole job", whole)
    close_all(window)


def large_file(window: MainWindow, path: Path) -> dict[str, Stall]:
    write(made_up_family(10_000), path)
    stalls = {"opening 10,000 x 2,000": open_file(window, path, None)}
    stalls["sorting it by its tree"] = stall_in(window, "sort_by_tree")
    window.current_tab.mark_unsaved()
    stalls["autosaving it"] = run_until(after(1.5), window.recovery.flush)
    stalls["saving it"] = run_until(lambda: not window.is_saving, partial(window.trigger, "save"))
    close_all(window)
    return stalls


def five_of_a_hundred(window: MainWindow, family: Alignment) -> None:
    """Each time with other parameters, so that only the folds are cached."""
    alignment = aligning.align(unaligned(family.rows[:100]))
    rows, penalties = tuple(range(0, 100, 20)), (step / 10 for step in count(1))
    window.open_alignment(alignment, "preview")
    document, panel = window.current, window.parameters
    document.set_selection(Selection(rows))

    def preview() -> None:
        run_until(lambda: document.previewing, partial(panel.set_values, {"gap_open": next(penalties)}))

    def median_of(work: Callable[[], object]) -> float:
        times = []
        for _ in range(_REPEATS):
            run_until(all_quiet())
            run_until(all_quiet(), document.discard_preview)
            assert not document.previewing
            times.append(milliseconds(work))
        return statistics.median(times)

    engine = median_of(lambda: aligning.realign(alignment, rows, gap_open=next(penalties)))
    whole = median_of(lambda: aligning.align(alignment, gap_open=next(penalties)))
    report("`rnaeditor.realign` of 5 of 100 rows", engine, 200, "aligning all", whole)
    panel.preview_box.setChecked(True)
    report("preview on them", median_of(preview), 200, "`rnaeditor.realign`", engine)
    panel.preview_box.setChecked(False)
    panel.set_values({})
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
        QCoreApplication.processEvents()
    run_until(all_quiet())
    held = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    for _ in range(_EDITS):
        document.undo()
    assert document.alignment == alignment
    copies = _EDITS * len(alignment.rows) * alignment.width
    report(f"undo history of {_EDITS:,} edits, at its peak", held / 1e6, 100, "a copy an edit", copies / 1e6, "MB")
    document.close()


def unaligned(rows: tuple[Row, ...], length: int | None = None) -> Alignment:
    return Alignment.from_sequences({row.name: row.residues[:length] for row in rows})


def run(wide: Path, deep: Path, long: Path) -> None:
    """It starts from an empty cache of kernels, so it needs a process that has not loaded numba."""
    assert "numba" not in sys.modules
    with tempfile.TemporaryDirectory() as folder, fresh_application() as app:
        os.environ["NUMBA_CACHE_DIR"] = folder
        window, stalls = app.window, {}
        table_head("work", "measured", "target", "baseline", "ratio")
        start_up("first start")
        app.start([])
        run_until(window.windowHandle().isExposed)
        run_until(lambda: True)
        stalls["compiling, loading and aligning a first drop"] = first_drop(window, _EXAMPLE)
        start_up("later start")
        stalls |= early_drops(_EXAMPLE, wide)
        idle = run_until(after(2))
        for path in (wide, deep):
            stalls[f"opening {path.name}"] = open_file(window, path, 500)
            stalls[f"measuring mutual information in {path.name}"] = stall_in_mutual_information(window)
            close_all(window)
        family = read(deep)
        for name, sequences in (
            ("5 x 1,000 nt", unaligned(load_cases(long)[0].reference.rows[:5], 1000)),
            (f"{len(family.rows)} rows", unaligned(family.rows)),
        ):
            stalls[f"aligning {name}"] = stall_in_aligning(window, sequences)
            cancel(window, name, sequences)
        five_of_a_hundred(window, family)
        stalls |= large_file(window, Path(folder, "large.sto"))
        undo_memory(read(wide))
        report_stalls(stalls, idle)
        print(f"\nThe window is {window.width()} x {window.height()}, on {app.platformName()}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wide", type=Path, help="an alignment of thousands of columns, with SS_cons")
    parser.add_argument("deep", type=Path, help="an alignment of hundreds of short rows")
    parser.add_argument("long", type=Path, help="cases of five rows of over 1,000 nt")
    run(**vars(parser.parse_args()))


if __name__ == "__main__":
    main()
