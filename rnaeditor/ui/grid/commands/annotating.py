"""Annotating: lines as text, match columns, and the names of helices and motifs."""

from functools import partial

import numpy as np

from rnaeditor.model.alignment import CONSENSUS_TAG, REFERENCE_TAG, ROW_STRUCTURE_TAG
from rnaeditor.model.collapsing import gappy_columns
from rnaeditor.model.edits import annotation, naming
from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.names import motifs, pair_names
from rnaeditor.ui.actions import has_structure
from rnaeditor.ui.dialogs.prompts import ask_number, ask_text
from rnaeditor.ui.grid.commands.declaring import Section
from rnaeditor.ui.grid.dialogs.line_editor import LineEditor
from rnaeditor.ui.grid.input.targets import target_spans
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.messages import run_dialog
from rnaeditor.ui.widgets.text import counted


def _edit_line(view: AlignmentView, tag: str | None = None, *, of_row: bool = False) -> None:
    """By default the line that was last clicked."""
    if tag is None:
        tag = view.state.row_line or ROW_STRUCTURE_TAG if of_row else view.state.column_line or REFERENCE_TAG
    dialog = LineEditor(view.window(), view.document, tag, of_row=of_row)
    if run_dialog(dialog):
        view.document.edit("Edit annotation line", lambda _: dialog.edited)


def _toggle_match(view: AlignmentView) -> None:
    """Insert columns among those that are pointed at become match columns; if there are none, all become inserts."""
    document, alignment = view.document, view.document.alignment
    chosen = column_mask(target_spans(document), alignment.width)
    # Collapsed columns count only if nothing else is selected.
    shown = chosen & ~document.display.collapsed.hidden
    chosen, is_match = shown if shown.any() else chosen, annotation.usual_match_columns(alignment)
    is_new = reference_columns(alignment) is None
    _set_match_columns(view, np.where(chosen, is_new or not is_match[chosen].all(), is_match))


def _match_by_gaps(view: AlignmentView) -> None:
    alignment, occupancy = view.document.alignment, view.document.counts.occupancy
    paired = view.state.colouring.pair_table.partner >= 0

    def matches(percent: int) -> np.ndarray:
        return np.asarray(~gappy_columns(alignment, percent / 100, occupancy) | paired)

    def outcome(percent: int, _: object) -> str:
        return f"{np.count_nonzero(matches(percent)):,} of {counted(alignment.width, 'column')} would be match columns."

    question = "Unpaired columns with at least this share of gaps are inserts; all others are match columns"
    start = round(100 * annotation.USUAL_INSERT_SHARE)
    if percent := ask_number(view, "Mark match columns", question, start, range(1, 101), "%", outcome):
        _set_match_columns(view, matches(percent))


def _set_match_columns(view: AlignmentView, wanted: np.ndarray) -> None:
    document, is_new = view.document, reference_columns(view.document.alignment) is None
    after = annotation.set_match_columns(document.alignment, wanted)
    document.edit("Mark match columns", lambda _: after)
    is_match = annotation.usual_match_columns(after)
    kept = " Paired columns are always match columns." if (is_match & ~wanted).any() else ""
    line = "The new RF line" if is_new else "RF"
    document.message.emit(f"{line} marks {counted(int(is_match.sum()), 'match column')}.{kept}")


def _name_helix(view: AlignmentView) -> None:
    document, alignment = view.document, view.document.alignment
    chosen = column_mask(document.selection.spans, alignment.width)
    pairs = [pair for pair in alignment.structure or () if chosen[list(pair)].any()]
    pairs = pairs or [*naming.helix_pairs_at(alignment, document.cursor.column)]
    if not pairs:
        raise RnaEditorError("Put the cursor in a helix, or select its columns.")
    question = f"Name for {counted(len(pairs), 'pair')}, such as P1. An empty name removes it."
    text = ask_text(view, "Name helix", question, pair_names(alignment).get(pairs[0], ""))
    if text is not None:
        document.edit("Name helix", lambda old: naming.name_helix(old, pairs, text))


def _name_motif(view: AlignmentView) -> None:
    """The selected columns, or else the motif at the cursor."""
    document, known = view.document, motifs(view.document.alignment)
    chosen = np.flatnonzero(column_mask(document.selection.spans, document.alignment.width))
    shown = set(chosen[~document.display.collapsed.hidden[chosen]].tolist())
    if len(chosen):
        same = (motif for motif in known if shown <= set(motif.columns) <= set(chosen.tolist()))
    else:
        same = (motif for motif in known if document.cursor.column in motif.columns)
    motif = next(same, None)
    columns = motif.columns if motif else sorted(shown) or chosen.tolist()
    if not columns:
        raise RnaEditorError("Select the columns of the motif first.")
    question = f"Name for {counted(len(columns), 'column')}, such as kink-turn. An empty name removes it."
    text = ask_text(view, "Name motif", question, motif.text if motif else "")
    if text is not None:
        document.edit("Name motif", lambda old: naming.name_motif(old, columns, text))


_match, _lines = Section("Columns/Match columns", 15), Section("Columns", 40)
_names = Section("Structure/Names", 50)

ACTIONS = (
    _match(
        "toggle_match",
        "Switch match and insert columns",
        _toggle_match,
        "M",
        tip="In the RF line, by which cmbuild --hand chooses the model's positions",
    ),
    _match("match_by_gaps", "Mark match columns by share of gaps…", _match_by_gaps, tip="Writes the RF line anew"),
    _lines("edit_column_line", "Edit annotation line…", _edit_line, "E", tip="RF or any other #=GC line, as text"),
    Section("Rows", 20)(
        "edit_row_line",
        "Edit row's annotation line…",
        partial(_edit_line, of_row=True),
        "Shift+E",
        tip="SS or any other #=GR line of this row, as text",
    ),
    Section("Structure", 60)(
        "edit_structure",
        "Edit SS_cons as text…",
        partial(_edit_line, tag=CONSENSUS_TAG),
        "S",
        tip="Type or paste WUSS or dot-bracket",
    ),
    _names(
        "name_helix",
        "Name helix…",
        _name_helix,
        "B",
        tip="At the cursor, or all selected pairs as one",
        enabled=has_structure,
    ),
    _names(
        "number_helices",
        "Name all helices P1, P2",
        lambda view: view.document.edit("Name helices", naming.number_helices),
        tip="From the 5' end, with PK1, PK2 for pseudoknots. Names that are given stay",
        enabled=has_structure,
    ),
    _names("name_motif", "Name motif…", _name_motif, "Shift+B", tip="The selected columns, or the motif at the cursor"),
    _names("remove_names", "Remove all names", lambda view: view.document.edit("Remove names", naming.remove_names)),
)
