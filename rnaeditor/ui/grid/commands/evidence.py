"""The Structure menu's entries for what guides folding: bases that are held unpaired, and probing data."""

from functools import partial

import numpy as np

from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.edits.holding import hold_columns, hold_residues
from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.probing import remove_probing
from rnaeditor.model.residue_values import has_values
from rnaeditor.model.unpaired import held_unpaired_columns
from rnaeditor.ui.grid.commands.declaring import Section
from rnaeditor.ui.grid.input.targets import target_rows, target_spans
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted

_AGAIN = "Fold or realign to use that."


def _hold_residues(view: AlignmentView) -> None:
    """If all of them are held already, they are set free."""
    document, before = view.document, view.document.alignment
    rows, columns = target_rows(document), column_mask(target_spans(document), before.width)
    if not filled_columns([before.rows[number] for number in rows], columns).any():
        raise RnaEditorError("There are only gaps there. Select residues, or hold the columns unpaired.")
    after = hold_residues(before, rows, columns)
    if after is before:
        document.edit("Let residues pair", partial(hold_residues, rows=rows, columns=columns, held=False))
    elif document.edit("Hold residues unpaired", lambda _: after):
        document.message.emit(f"These residues no longer pair when their rows fold. {_AGAIN}")


def _hold_columns(view: AlignmentView) -> None:
    document, before = view.document, view.document.alignment
    columns = column_mask(target_spans(document), before.width)
    if held_unpaired_columns(before)[columns].all():
        document.edit("Let columns pair", partial(hold_columns, columns=columns, held=False))
    elif document.edit("Hold columns unpaired", partial(hold_columns, columns=columns)):
        lost = len(before.structure or ()) - len(document.alignment.structure or ())
        also = f", and took {counted(lost, 'pair')} out of SS_cons" if lost else ""
        document.message.emit(f"Held {counted(int(columns.sum()), 'column')} unpaired{also}. {_AGAIN}")


def _free_all(view: AlignmentView) -> None:
    before = view.document.alignment
    every = np.ones(before.width, np.bool_)
    after = hold_columns(hold_residues(before, range(len(before.rows)), every, False), every, False)
    if not view.document.edit("Let everything pair", lambda _: after):
        raise RnaEditorError("Nothing is held unpaired.")


def _remove_probing(view: AlignmentView) -> None:
    document = view.document
    rows = [number for number in target_rows(document) if has_values(document.alignment.rows[number])]
    if not rows:
        raise RnaEditorError("None of these rows has probing data.")
    if document.edit("Remove probing data", partial(remove_probing, rows=rows)):
        document.message.emit(f"Removed the probing data of {counted(len(rows), 'row')}.")


_evidence = Section("Structure", 55)

ACTIONS = (
    _evidence(
        "hold_residues",
        "Hold residues unpaired",
        _hold_residues,
        "O",
        tip="They do not pair when their row folds, wherever they move. Once more sets them free",
    ),
    _evidence(
        "hold_columns",
        "Hold columns unpaired",
        _hold_columns,
        "Shift+O",
        tip="They lose their pairs, and folding gives them none. Once more sets them free",
    ),
    _evidence("free_all", "Let all residues and columns pair", _free_all),
    _evidence("remove_probing", "Remove probing data", _remove_probing, tip="Of the selected rows, or the cursor's"),
)
