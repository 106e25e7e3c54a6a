"""The Align menu's entries for anchors: residues that every later alignment puts in one column."""

from functools import partial

from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.edits.tying import columns_as_groups, tie, untie
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.grid.commands.declaring import Section
from rnaeditor.ui.grid.input.targets import target_rows, target_spans
from rnaeditor.ui.grid.state import Run
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted, native_keys


def _anchor(view: AlignmentView) -> None:
    """A block of several rows is tied as it stands. Residues of one row wait for their partners in another."""
    document, state = view.document, view.state
    if len(target_rows(document)) > 1:
        state.set_anchor_start(None)
        _anchor_block(view)
    elif state.anchor_start is None:
        run = _chosen_run(view)
        state.set_anchor_start(run)
        document.set_selection(Selection())
        partner = "its partner" if len(run.positions) == 1 else "the first of their partners"
        document.message.emit(f"Go to {partner} in another row, and press A again. Esc cancels.")
    else:
        _anchor_runs(view, state.anchor_start, _chosen_run(view))


def _anchor_block(view: AlignmentView) -> None:
    document = view.document
    groups = columns_as_groups(document.alignment, target_rows(document), target_spans(document))
    if not groups:
        raise RnaEditorError("No column here has residues in two of these rows.")
    if document.edit("Anchor residues", partial(tie, groups=groups)):
        document.message.emit(f"Anchored {counted(len(groups), 'column')} of these rows. Aligning keeps them together.")


def _anchor_runs(view: AlignmentView, first: Run, second: Run) -> None:
    document, rows = view.document, view.document.alignment.rows
    if first.row == second.row:
        raise RnaEditorError("Choose a residue of another row, or press Esc.")
    positions = range(second.positions.start, second.positions.start + len(first.positions))
    if positions.stop > len(rows[second.row].residues):
        raise RnaEditorError(f"{rows[second.row].name} has fewer than {len(positions)} residues from here on.")
    groups = [[(first.row, a), (second.row, b)] for a, b in zip(first.positions, positions, strict=True)]
    view.state.set_anchor_start(None)
    if document.edit("Anchor residues", partial(tie, groups=groups), selection=Selection((second.row,))):
        again = f"{native_keys(('Ctrl+R',))} realigns this row to meet the anchor, and {native_keys(('Ctrl+L',))} all."
        document.message.emit(f"Anchored {counted(len(groups), 'residue')} to {rows[first.row].name}. {again}")


def _chosen_run(view: AlignmentView) -> Run:
    document, [number] = view.document, target_rows(view.document)
    row = document.alignment.rows[number]
    positions = row.positions[column_mask([document.current_columns], len(row.text))]
    positions = positions[positions >= 0]
    if not len(positions):
        raise RnaEditorError("There are only gaps there. Choose a residue.")
    return Run(number, range(positions[0], positions[-1] + 1))


def _remove(view: AlignmentView) -> None:
    document = view.document
    whole_rows = document.selection.rows and not document.selection.spans
    spans = (range(document.alignment.width),) if whole_rows else target_spans(document)
    document.edit("Remove anchors", partial(untie, rows=target_rows(document), spans=spans))


def _remove_all(view: AlignmentView) -> None:
    alignment = view.document.alignment
    everything = partial(untie, rows=range(len(alignment.rows)), spans=[range(alignment.width)])
    view.document.edit("Remove all anchors", everything)


_anchors = Section("Align", 25)

ACTIONS = (
    _anchors(
        "anchor",
        "Anchor residues",
        _anchor,
        "A",
        tip="Tie a block's residues column by column, or these residues to those that you choose next in another row",
    ),
    _anchors("remove_anchors", "Remove anchors", _remove, "Shift+A", tip="Of the selected residues, or the cursor's"),
    _anchors("remove_all_anchors", "Remove all anchors", _remove_all),
)
