"""The Select menu: selecting, finding and going somewhere."""

from functools import partial

import numpy as np

from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, pair_codes
from rnaeditor.model.edits.naming import helix_pairs_at
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import group_of
from rnaeditor.ui.actions import has_selection, has_structure
from rnaeditor.ui.document.selection import Cell, Selection, merged
from rnaeditor.ui.grid.commands.declaring import Section, is_paired
from rnaeditor.ui.grid.dialogs.go_to import GoToDialog
from rnaeditor.ui.grid.input.targets import target_spans
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.messages import run_dialog


def _all(view: AlignmentView) -> None:
    view.state.select_rows(tuple(view.state.lines.shown_rows.tolist()))


def _invert(view: AlignmentView) -> None:
    shown = view.state.lines.shown_rows
    view.state.select_rows(tuple(shown[~view.state.selected[shown]].tolist()))


def _columns(view: AlignmentView) -> None:
    view.document.set_selection(Selection((), target_spans(view.document)))


def _group(view: AlignmentView) -> None:
    rows = view.document.shown.rows
    groups = {group_of(rows[number]) for number in view.document.current_rows} - {None}
    if not groups:
        raise RnaEditorError("This row is in no group. G puts the selected rows in one.")
    view.state.select_rows(tuple(row for row in view.state.lines.shown_rows.tolist() if group_of(rows[row]) in groups))


def _helix(view: AlignmentView) -> None:
    helix = helix_pairs_at(view.document.shown, view.document.cursor.column)
    (left, right), (inner_left, inner_right) = helix[0], helix[-1]
    view.document.set_selection(Selection((), merged([range(left, inner_left + 1), range(inner_right, right + 1)])))


def _jump(view: AlignmentView) -> None:
    if view.state.partner is not None:
        view.jump_to(view.state.partner)


def _go_to(view: AlignmentView, kind: str | None = None) -> None:
    """By default the number is of the kind that the ruler shows."""
    dialog = GoToDialog(view.window(), view.state, kind or view.state.options.numbering)
    if run_dialog(dialog):
        view.jump_to(dialog.cell.column, dialog.cell.row)


def _next_broken(view: AlignmentView, direction: int) -> None:
    """Row by row and round the end, to the first column of each run of broken pairs."""
    document, shown_rows = view.document, view.state.lines.shown_rows
    (row, column), partner = document.cursor, view.state.colouring.pair_table.partner
    opens = partner > np.arange(len(partner))
    order = np.roll(shown_rows[::direction], -int(np.argmax(shown_rows[::direction] == row))).tolist()
    for turn, number in enumerate([*order, row] if document.counts.broken_pairs else ()):
        broken = BREAKS_PAIR[pair_codes(document.shown.rows[number], np.arange(len(partner)), partner)] & opens
        starts = np.flatnonzero(np.diff(broken, prepend=False) & broken)[::direction]
        if turn == 0:
            starts = starts[direction * starts > direction * column]
        if len(starts):
            view.state.go_to(Cell(number, int(starts[0])), Selection())
            return
    raise RnaEditorError("No row in view breaks a pair.")


_select = Section("Select", 10, edits=False)
_find, _go = Section("Select", 20, edits=False, anywhere=True), Section("Select", 30, edits=False)

ACTIONS = (
    _select("select_all", "Select all rows", _all, "Ctrl+A"),
    _select(
        "select_none",
        "Select nothing",
        lambda view: view.document.set_selection(Selection()),
        "Ctrl+Shift+A",
        enabled=has_selection,
    ),
    _select("select_inverse", "Select the other rows", _invert),
    _select("select_rows", "Select whole rows", lambda view: view.state.select_rows(view.document.current_rows), "R"),
    _select("select_columns", "Select whole columns", _columns, "C"),
    _select("select_group", "Select group", _group, tip="All the rows in the group of this one"),
    _select("select_helix", "Select helix", _helix, "X", enabled=is_paired),
    _find("find", "Find…", lambda view: view.find_bar.open(), "Ctrl+F", tip="A name, or a motif in IUPAC codes"),
    _find("find_next", "Find next", lambda view: view.find_bar.step(1), "F3"),
    _find("find_previous", "Find previous", lambda view: view.find_bar.step(-1), "Shift+F3"),
    _find("go_to_column", "Go to…", _go_to, "Ctrl+G", tip="A column, a residue number or a genome coordinate"),
    _find("go_to_residue", "Go to residue…", partial(_go_to, kind="residues"), "Ctrl+Shift+G"),
    _go("jump_to_partner", "Jump to pairing partner", _jump, "J", "Ctrl+J", enabled=is_paired),
    _go("next_broken", "Next broken pair", partial(_next_broken, direction=1), "N", enabled=has_structure),
    _go(
        "previous_broken", "Previous broken pair", partial(_next_broken, direction=-1), "Shift+N", enabled=has_structure
    ),
)
