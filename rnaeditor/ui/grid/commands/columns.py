"""The Columns menu: gap columns, trimming and locks."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alphabet import GAP
from rnaeditor.model.collapsing import USUAL_GAP_SHARE, CollapseRule, insert_columns
from rnaeditor.model.edits import columns, locks, trimming
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns
from rnaeditor.ui.dialogs.prompts import ask_number
from rnaeditor.ui.document.selection import Cell, Selection, shifted
from rnaeditor.ui.grid.commands.declaring import Section, has_columns
from rnaeditor.ui.grid.input.targets import target_spans
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted


def insert(view: AlignmentView) -> None:
    document = view.document
    place, (row, column) = document.current_columns.start, document.cursor
    edit = partial(columns.insert_gap_column, column=place)
    document.edit("Insert gap column", edit, cursor=Cell(row, column + 1), selection=shifted(document.selection, 1))
    document.reveal(document.cursor)


def delete_gaps(view: AlignmentView, *, everywhere: bool = False) -> None:
    document, before = view.document, view.document.alignment
    removed = columns.gap_columns(before, None if everywhere else target_spans(document))
    _remove(view, "Remove gap columns", locks.spans_of(removed))


def _remove(view: AlignmentView, label: str, spans: Sequence[range]) -> None:
    document, before, (row, column) = view.document, view.document.alignment, view.document.cursor
    removed = locks.column_mask(spans, before.width)
    if not removed.any():
        raise RnaEditorError("There are no columns there to remove.")
    after = trimming.trim(before, spans)
    unseen = int(document.counts.bases[removed & document.display.collapsed.hidden, :GAP].sum())
    cursor = Cell(row, column - int(np.count_nonzero(removed[:column])))
    document.edit(label, lambda _: after, changes_residues=True, cursor=cursor, selection=Selection())
    document.reveal(document.cursor)
    emptied = len(before.rows) - len(after.rows)
    also = f", and {counted(emptied, 'row')} with no residues left" if emptied else ""
    hidden = f" The collapsed ones among them held {counted(unseen, 'residue')}." if unseen else ""
    document.message.emit(f"Removed {counted(before.width - after.width, 'column')}{also}.{hidden}")


def _delete_gappy(view: AlignmentView) -> None:
    alignment, counts = view.document.alignment, view.document.counts
    if not alignment.aligned:
        raise RnaEditorError("Align the sequences first: their gaps are only padding.")
    held, start = locks.held_columns(alignment), round(100 * USUAL_GAP_SHARE)

    def gappy(percent: int) -> NDArray[np.bool_]:
        return insert_columns(alignment, CollapseRule("gaps", percent / 100), counts.occupancy) & ~held

    def outcome(percent: int, _: object) -> str:
        removed = gappy(percent)
        residues = counted(int(counts.bases[removed, :GAP].sum()), "residue")
        return f"{np.count_nonzero(removed):,} of {counted(alignment.width, 'column')} would go, with {residues}."

    question = "Delete the columns that have at least this share of gaps. Paired and locked columns stay."
    if percent := ask_number(view, "Delete gappy columns", question, start, range(1, 101), "%", outcome):
        _remove(view, "Delete gappy columns", locks.spans_of(gappy(percent)))


def _trim(view: AlignmentView, *, left: bool, right: bool) -> None:
    kept, width = view.document.current_columns, view.document.alignment.width
    _remove(view, "Trim columns", [range(kept.start * left), range(kept.stop, width * right)])


def _cut(view: AlignmentView) -> None:
    _remove(view, "Delete columns", view.document.selection.spans)


def _lock(view: AlignmentView) -> None:
    alignment, spans = view.document.alignment, target_spans(view.document)
    locked = not locked_columns(alignment)[locks.column_mask(spans, alignment.width)].all()
    view.document.edit(
        "Lock columns" if locked else "Unlock columns", lambda old: locks.lock_columns(old, spans, locked)
    )


def _unlock_all(view: AlignmentView) -> None:
    old = view.document.alignment
    unlocked = locks.lock_columns(locks.lock_rows(old, range(len(old.rows)), False), [range(old.width)], False)
    if not view.document.edit("Unlock everything", lambda _: unlocked):
        raise RnaEditorError("Nothing is locked.")


_gaps, _trims, _locks = Section("Columns", 10), Section("Columns/Trim and delete", 20), Section("Columns", 30)
_TRIM_TIP = "Removes residues. The /start-end of names follows, and a pair that loses one side is unpaired"

ACTIONS = (
    _gaps("insert_column", "Insert gap column", insert, "I", tip="On the left of the cursor or the selection"),
    _gaps("delete_column", "Delete gap column", delete_gaps, "D", tip="At the cursor, or among the selected columns"),
    _gaps("remove_gap_columns", "Remove all-gap columns", partial(delete_gaps, everywhere=True), "Shift+D"),
    _trims("trim_to", "Trim to selection", partial(_trim, left=True, right=True), tip=_TRIM_TIP, enabled=has_columns),
    _trims("trim_left", "Trim all on the left", partial(_trim, left=True, right=False), tip=_TRIM_TIP),
    _trims("trim_right", "Trim all on the right", partial(_trim, left=False, right=True), tip=_TRIM_TIP),
    _trims("cut_columns", "Delete selected columns", _cut, tip=_TRIM_TIP, enabled=has_columns),
    _trims("delete_gappy", "Delete columns by share of gaps…", _delete_gappy, tip="Removes their residues too"),
    _locks("lock_columns", "Lock or unlock columns", _lock, "Shift+L", tip="No edit or realignment changes them"),
    _locks("unlock_all", "Unlock all rows and columns", _unlock_all),
)
