"""Edits of 10,000 rows by 2,000 columns that read or change every row, and undoing each, from the key to the frame.

The rows have PP lines, as Infernal's have. The baseline is reading the alignment's columns once, to count them.
"""

import statistics
from functools import partial

from benchmarks.driving import all_quiet, fresh_application, made_up_family, milliseconds, run_until
from benchmarks.files import with_confidence_lines
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.window.main_window import MainWindow

_EDITS = {
    "move a row": "rows_down",
    "delete a row": "delete_rows",
    "remove a helix": "remove_helix",
    "insert a column": "insert_column",
    "slide a block in every row": "slide_right",
    "delete 14 columns": "cut_columns",
    "remove all gap columns": "remove_gap_columns",
    "trim to 14 columns": "trim_to",
}
_REPEATS = 3
_OLD_STEPS = 12


def edit_and_undo(window: MainWindow, action: str) -> list[float]:
    document, times = window.current, []
    before = document.alignment
    document.set_cursor(Cell(3, 22))
    document.set_selection(Selection(spans=(range(20, 34),)))
    for name in (action, "undo"):
        run_until(all_quiet())
        times.append(milliseconds(partial(run_until, lambda: True, partial(window.trigger, name))))
        assert (document.alignment is before) == (name == "undo")
    return times


def undo_long_after(window: MainWindow) -> list[float]:
    """Of new columns whose steps have been compacted."""
    for _ in range(_OLD_STEPS + _REPEATS):
        run_until(lambda: True, partial(window.trigger, "insert_column"))
    run_until(all_quiet())
    undo = partial(run_until, lambda: True, partial(window.trigger, "undo"))
    return [milliseconds(undo) for _ in range(_OLD_STEPS + _REPEATS)][-_REPEATS:]


def main() -> None:
    alignment = with_confidence_lines(made_up_family(10_000))
    with fresh_application() as app:
        window = app.window
        window.show()
        window.open_alignment(alignment, "large")
        run_until(all_quiet())
        window.current.analyses.set_active(False)
        counting = statistics.median(milliseconds(partial(ColumnCounts.of, alignment)) for _ in range(_REPEATS))
        table_head("edit", "measured", "counts", "undo", "counts")
        for what, action in _EDITS.items():
            times = map(statistics.median, zip(*(edit_and_undo(window, action) for _ in range(_REPEATS)), strict=True))
            table_row(what, *(cell for time in times for cell in (f"{time:.0f} ms", f"{time / counting:.1f}")))
        old = statistics.median(undo_long_after(window))
        table_row(f"insert a column, over {_OLD_STEPS} steps ago", "", "", f"{old:.0f} ms", f"{old / counting:.1f}")
    print(f"\nOne count of all columns takes {counting:.0f} ms.")


if __name__ == "__main__":
    main()
