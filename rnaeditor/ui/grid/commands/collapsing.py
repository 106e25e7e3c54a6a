"""Collapsing insert columns, and what the ruler counts."""

from functools import partial

import numpy as np

from rnaeditor.model.collapsing import USUAL_GAP_SHARE, CollapseRule, insert_columns, usual_rule
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.numbering import require_genome_range
from rnaeditor.ui.actions import Condition
from rnaeditor.ui.dialogs.prompts import ask_number
from rnaeditor.ui.grid.commands.declaring import GridWindow, Section, option_is
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted

_NO_REFERENCE = "There is no RF line. Columns > Match columns makes one."


def _collapse(view: AlignmentView, rule: CollapseRule) -> None:
    if not view.document.shown.aligned:
        raise RnaEditorError("Align the sequences first: only an alignment has insert columns.")
    if rule.by == "reference" and reference_columns(view.document.shown) is None:
        raise RnaEditorError(_NO_REFERENCE)
    view.last_rule = rule
    view.collapse(rule)
    view.document.message.emit(view.document.display.summary())


def _toggle(view: AlignmentView) -> None:
    if view.document.display.rule is not None:
        view.collapse(None)
    elif view.last_rule is None or view.last_rule.by == "reference":
        _collapse(view, usual_rule(view.document.shown))
    else:
        _collapse(view, view.last_rule)


def _by_gaps(view: AlignmentView) -> None:
    shown, occupancy = view.document.shown, view.document.counts.occupancy

    def outcome(percent: int, _: object) -> str:
        count = np.count_nonzero(insert_columns(shown, CollapseRule("gaps", percent / 100), occupancy))
        return f"{count:,} of {counted(shown.width, 'column')} would be collapsed."

    start = round(100 * (view.last_rule.gap_share if view.last_rule else USUAL_GAP_SHARE))
    question = "Collapse the unpaired columns that have at least this share of gaps"
    if percent := ask_number(view, "Collapse columns", question, start, range(1, 101), "%", outcome):
        _collapse(view, CollapseRule("gaps", percent / 100))


def _toggle_marker(view: AlignmentView) -> None:
    """Opens the selected markers, or else closes the open columns at the cursor, or else opens a marker beside it."""
    display, column = view.document.display, view.document.cursor.column
    runs = [run for span in view.document.selection.spans for run in display.collapsed.runs_in(span)]
    if not runs and display.opened[column]:
        display.set_opened(
            next(run for run in spans_of(display.opened | display.collapsed.hidden) if column in run), False
        )
        view.document.reveal(view.document.cursor)
        return
    runs = runs or [*filter(None, (display.collapsed.run_at(column + side) for side in (1, -1)))][:1]
    if not runs:
        raise RnaEditorError("There are no insert columns at the cursor.")
    for run in runs:
        display.set_opened(run)


def _close_markers(view: AlignmentView) -> None:
    view.collapse(view.document.display.rule)


def _number(view: AlignmentView, numbering: str) -> None:
    row = view.document.shown.rows[view.document.cursor.row]
    if numbering == "match" and reference_columns(view.document.shown) is None:
        raise RnaEditorError(_NO_REFERENCE)
    if numbering == "coordinates":
        require_genome_range(row)
    view.state.configure(numbering=numbering, reference=row.key)


def _is_collapsed(window: GridWindow) -> bool:
    return window.document is not None and window.document.display.rule is not None


def _has_open_markers(window: GridWindow) -> bool:
    return window.document is not None and bool(window.document.display.opened.any())


def _rule_is(by: str) -> Condition[GridWindow]:
    return lambda window: _is_collapsed(window) and (window.current.display.rule or [""])[0] == by


_inserts, _rules = Section("Columns", 5, edits=False), Section("Columns/Collapse by", 5, edits=False)
_ruler = Section("View/Number the ruler by", 10, edits=False)

ACTIONS = (
    _inserts(
        "collapse",
        "Collapse insert columns",
        _toggle,
        "K",
        tip="Each run of them becomes a thin marker, which shows how many residues each row has there",
        checked=_is_collapsed,
    ),
    _rules(
        "collapse_by_reference",
        "Insert columns of RF",
        partial(_collapse, rule=CollapseRule("reference")),
        tip="Collapse the columns that the RF line does not mark as match columns",
        checked=_rule_is("reference"),
    ),
    _rules("collapse_by_gaps", "Share of gaps…", _by_gaps, tip="Collapse gappy columns", checked=_rule_is("gaps")),
    _rules(
        "collapse_empty",
        "Empty in the shown rows",
        partial(_collapse, rule=CollapseRule("empty")),
        tip="Collapse the columns in which only hidden rows have residues, or none does",
        checked=_rule_is("empty"),
    ),
    _inserts(
        "toggle_marker",
        "Open or close marker",
        _toggle_marker,
        "Shift+K",
        tip="The insert columns at the cursor or in the selection",
        enabled=_is_collapsed,
    ),
    _inserts(
        "close_markers",
        "Close all markers",
        _close_markers,
        tip="Collapse again the insert columns that were opened",
        enabled=_has_open_markers,
    ),
    *(
        _ruler(f"number_{name}", label, partial(_number, numbering=name), tip=tip, checked=option_is("numbering", name))
        for name, label, tip in (
            ("columns", "Columns", "Number the ruler by column"),
            ("match", "Match columns of RF", "Number the ruler by the positions of the model"),
            ("residues", "Residues of this row", "Number the ruler by the residues of the cursor's row"),
            ("coordinates", "Genome coordinates of this row", "Number the ruler by the /start-end of the row's name"),
        )
    ),
)
