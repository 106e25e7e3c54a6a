"""How long the user waits for the window, for Cancel and for a preview, and what undo costs; each beside a baseline.

python -m benchmarks.window 23S.sto tRNAs.sto
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

from benchmarks.driving import all_quiet, fresh_application, milliseconds, run_until

# isort: split
import numpy as np
from PySide6.QtCore import QCoreApplication

from benchmarks.tables import table_head, table_row
from rnaeditor.api import aligning
from rnaeditor.api.files import read
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import with_structure
from rnaeditor.model.placement import move_columns, place_rows
from rnaeditor.ui import resources
from rnaeditor.ui.commands import opening
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.runtime import jobs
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
_REPEATS = 3
_EDITS = 1000


def _report(what: str, figure: float, baseline: str, base: float, unit: str = "ms") -> None:
    table_row(what, f"{figure:,.0f} {unit}", f"{baseline}: {base:,.0f} {unit}", f"{figure / base:.2f}")


def start_up() -> None:
    def until_painted(script: str) -> float:
        with subprocess.Popen([sys.executable, "-c", script + _UNTIL_PAINTED], stdout=subprocess.PIPE) as process:
            taken = milliseconds(process.stdout.readline)
        assert process.returncode == 0
        return taken

    ours, bare = (statistics.median(until_painted(script) for _ in range(_REPEATS)) for script in (_OURS, _BARE_QT))
    _report("start, until painted", ours, "an empty Qt window", bare)


def first_drop(window: MainWindow) -> None:
    """Sequences are dropped at once, and wait for the kernels to be compiled."""
    path = resources.EXAMPLES[0].path
    drop = partial(opening.open_paths, window, [path], "drop")
    taken = milliseconds(partial(run_until, lambda: window.document and window.document.alignment.aligned, drop))
    run_until(all_quiet())
    clear_caches()
    again = milliseconds(partial(aligning.align, path))
    _report("first start, until dropped tRNAs are aligned", taken, "aligning them again", again)


def cancel_and_preview(window: MainWindow, family: Alignment) -> None:
    window.open_alignment(Alignment.from_sequences({row.name: row.residues for row in family.rows[:100]}), "family")
    document, panel = window.current, window.parameters
    align_all = partial(window.trigger, "align_all")
    clear_caches()
    run_until(lambda: jobs.board().visible[0].fraction > 0.3, align_all)
    window.trigger("cancel_job")
    stopping = milliseconds(partial(jobs.board().join, 60))
    clear_caches()
    whole = milliseconds(partial(run_until, lambda: document.alignment.aligned, align_all))
    _report("Cancel, until the threads have stopped", stopping, "aligning the 100 rows", whole)
    document.set_selection(Selection(tuple(range(0, 100, 20))))
    panel.preview_box.setChecked(True)
    times = []
    # Each time with other parameters, so that only the folds are cached.
    for step in range(1, _REPEATS + 1):
        run_until(all_quiet())
        run_until(all_quiet(), document.discard_preview)
        change = partial(panel.set_values, {"gap_open": step / 10})
        times.append(milliseconds(partial(run_until, lambda: document.previewing, change)))
    _report("a preview of 5 of them", statistics.median(times), "aligning the 100 rows", whole)
    window.remove_tab(window.current_tab)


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
    _report(f"undo history of {_EDITS:,} edits, at its peak", held / 1e6, "a copy an edit", copies / 1e6, "MB")
    document.close()


def run(wide: Path, deep: Path) -> None:
    """It starts from an empty cache of kernels, so it needs a process that has not loaded numba."""
    assert "numba" not in sys.modules
    with tempfile.TemporaryDirectory() as folder, fresh_application() as app:
        os.environ["NUMBA_CACHE_DIR"] = folder
        table_head("work", "measured", "baseline", "ratio")
        start_up()
        app.start([])
        first_drop(app.window)
        cancel_and_preview(app.window, read(deep))
        undo_memory(read(wide))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wide", type=Path, help="an alignment of thousands of columns, with SS_cons")
    parser.add_argument("deep", type=Path, help="an alignment of at least 100 short rows")
    run(**vars(parser.parse_args()))
