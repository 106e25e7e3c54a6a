"""The Rows menu: order, names, groups, hiding, locks and deleting."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.row_scores import redundant_rows, row_fits
from rnaeditor.formats import newick, write_atomically
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits import labels, locks, residues, rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import group_of, is_locked, note_text
from rnaeditor.ui.actions import Action, is_idle
from rnaeditor.ui.dialogs.prompts import ask_number, ask_text
from rnaeditor.ui.document.analysis_table import TREE
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.commands.declaring import GridWindow, Section
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.text import counted

if TYPE_CHECKING:
    from rnaeditor.model.tree import Tree


def _move(view: AlignmentView, direction: int) -> None:
    document, lines = view.document, view.state.lines
    moving = document.current_rows
    before = lines.stepped(moving[0], -1) if direction < 0 else lines.stepped(moving[-1], 1) + 1
    document.edit("Move rows", lambda alignment: rows.move_rows(alignment, moving, before))
    document.reveal(document.cursor)


def _sort(view: AlignmentView, label: str, sort: Callable[[Alignment], Alignment]) -> None:
    if not view.document.edit(label, sort):
        raise RnaEditorError("The rows are in that order already.")


def _tree_source(view: AlignmentView) -> Callable[[Alignment, Task], "Tree"]:
    """Gives the tree that is shown if that is current, or else computes it."""
    shown, tree = view.document.shown, view.document.analyses.result(TREE)
    if not shown.aligned:
        raise RnaEditorError("Align the sequences first: the tree comes from their alignment.")
    settings, compute = view.document.settings, TREE.compute
    return lambda alignment, task: tree if tree and alignment is shown else compute(alignment, settings, task)


def _sort_by_tree(view: AlignmentView) -> None:
    tree_of = _tree_source(view)

    def sort(alignment: Alignment, task: Task) -> Alignment:
        tree = tree_of(alignment, task)
        return rows.reorder_rows(alignment, tree.leaves(tree.root))

    view.document.edit_in_background("Sort by tree", sort)


def _sort_by_fit(view: AlignmentView) -> None:
    def sort(alignment: Alignment, task: Task) -> Alignment:
        return rows.reorder_rows(alignment, np.argsort(-row_fits(alignment, task), kind="stable").tolist())

    view.document.edit_in_background("Sort by fit", sort)


def _export_tree(window: GridWindow) -> None:
    if window.view is None:
        return
    document, tree_of = window.current, _tree_source(window.view)
    path = window.ask_save_path("Export guide tree", f"{window.file_stem}.nwk", "Newick (*.nwk *.tree)")
    if path is not None:
        shown = document.shown

        def export(task: Task) -> None:
            write_atomically(path, newick.write(tree_of(shown, task), shown.names).encode())

        jobs.start_job("Export tree", export, lambda _: document.message.emit(f"Wrote {path.name}."), document)


def _rename(view: AlignmentView) -> None:
    row = view.document.alignment.rows[view.document.cursor.row]
    name = ask_text(view, "Rename row", "Name", row.name)
    if name is not None:
        view.document.edit("Rename row", lambda old: labels.rename_row(old, old.index(row.name), name))


def _describe(view: AlignmentView) -> None:
    row = view.document.alignment.rows[view.document.cursor.row]
    text = ask_text(view, "Describe row", row.name, note_text(row.notes, labels.DESCRIPTION_TAG) or "")
    if text is not None:
        view.document.edit("Describe row", lambda old: labels.describe_row(old, old.index(row.name), text))


def _group(view: AlignmentView) -> None:
    document = view.document
    groups = [group_of(row) for row in document.alignment.rows]
    known = sorted({group for group in groups if group})
    fresh = next(f"Group {number}" for number in range(1, len(known) + 2) if f"Group {number}" not in known)
    question = f"Name of the group for {counted(len(document.current_rows), 'row')}"
    name = ask_text(view, "Group rows", question, groups[document.current_rows[0]] or fresh, known)
    if name is not None:
        document.edit("Group rows", lambda old: labels.set_group(old, document.current_rows, name))


def _ungroup(view: AlignmentView) -> None:
    if not view.document.edit("Ungroup rows", lambda old: labels.set_group(old, view.document.current_rows, None)):
        raise RnaEditorError("None of these rows is in a group.")


def _lock(view: AlignmentView) -> None:
    document = view.document
    locked = not all(is_locked(document.alignment.rows[row]) for row in document.current_rows)
    document.edit(
        "Lock rows" if locked else "Unlock rows", lambda old: locks.lock_rows(old, document.current_rows, locked)
    )


def _hide(view: AlignmentView, *, others: bool) -> None:
    document = view.document
    chosen = set(document.current_rows)
    hidden = set(range(len(document.alignment.rows))) - chosen if others else chosen
    document.edit("Hide rows", lambda old: labels.hide_rows(old, hidden), selection=Selection())


def _show(view: AlignmentView) -> None:
    if not view.document.edit("Show rows", lambda old: labels.hide_rows(old, range(len(old.rows)), False)):
        raise RnaEditorError("No row is hidden.")


def _delete(view: AlignmentView) -> None:
    document, removed = view.document, view.document.current_rows
    cursor = Cell(removed[0], document.cursor.column)
    if document.edit("Delete rows", partial(rows.delete_rows, rows=removed), changes_residues=True, cursor=cursor):
        document.message.emit(f"Deleted {counted(len(removed), 'row')}.")


def _drop_redundant(view: AlignmentView) -> None:
    shown = view.document.alignment

    def outcome(percent: int, task: Task) -> str:
        removed = [shown.rows[number].name for number in redundant_rows(shown, percent / 100, task)]
        count = f"{len(removed):,} of {counted(len(shown.rows), 'row')} would go"
        return f"{count}: {', '.join(removed[:5])}" if removed else "No row would go."

    def drop(percent: int, alignment: Alignment, task: Task) -> Alignment:
        return rows.delete_rows(alignment, redundant_rows(alignment, percent / 100, task))

    question = "Keep one of any rows that are at least this identical: a locked one, or else the longest."
    percent = ask_number(view, "Drop redundant rows", question, 95, range(30, 101), " %", outcome)
    if percent is not None:
        view.document.edit_in_background("Drop redundant rows", partial(drop, percent), changes_residues=True)


def _reverse_complement(view: AlignmentView) -> None:
    edit = partial(residues.reverse_complement, rows=view.document.current_rows)
    view.document.edit("Reverse complement", edit, changes_residues=True)


_order, _sorts, _naming = Section("Rows", 10), Section("Rows/Sort", 10), Section("Rows", 20)
_keeping, _changing = Section("Rows", 30), Section("Rows", 40)

ACTIONS = (
    _order("rows_up", "Move rows up", partial(_move, direction=-1), "Ctrl+Up"),
    _order("rows_down", "Move rows down", partial(_move, direction=1), "Ctrl+Down"),
    _sorts("sort_by_name", "Sort by name", partial(_sort, label="Sort by name", sort=rows.sort_by_name)),
    _sorts("sort_by_tree", "Sort by tree", _sort_by_tree, "T", tip="Similar rows come together", enabled=is_idle),
    _sorts("sort_by_fit", "Sort by fit", _sort_by_fit, tip="The rows that fit least come last", enabled=is_idle),
    _sorts("sort_by_group", "Sort by group", partial(_sort, label="Sort by group", sort=rows.sort_by_group)),
    _sorts("sort_original", "Original order", partial(_sort, label="Restore row order", sort=rows.restore_order)),
    _naming("rename_row", "Rename row…", _rename, "F2"),
    _naming("describe_row", "Describe row…", _describe, "Shift+F2"),
    _naming("group_rows", "Group rows…", _group, "G", tip="A named group is saved with the file"),
    _naming("ungroup_rows", "Ungroup rows", _ungroup, "Shift+G"),
    _keeping("lock_rows", "Lock or unlock rows", _lock, "L", tip="No edit or realignment moves their residues"),
    _keeping(
        "hide_rows", "Hide rows", partial(_hide, others=False), "H", tip="They stay in the file and in all counts"
    ),
    _keeping("hide_others", "Hide the other rows", partial(_hide, others=True)),
    _keeping("show_rows", "Show hidden rows", _show, "Shift+H"),
    _changing("reverse_complement", "Reverse complement", _reverse_complement),
    _changing("drop_redundant", "Drop redundant rows…", _drop_redundant, enabled=is_idle),
    _changing("delete_rows", "Delete rows", _delete, "Ctrl+Del", "Ctrl+Backspace"),
    Action("export_tree", "Export guide tree…", "File", _export_tree, tip="As Newick", section=35),
)
