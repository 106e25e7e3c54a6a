"""The grid's part of the table of actions, with a file for each menu."""

from rnaeditor.ui.grid.commands import anchoring, columns, evidence, residues, rows, selecting, structure, viewing

ACTIONS = (
    *residues.ACTIONS,
    *selecting.ACTIONS,
    *rows.ACTIONS,
    *columns.ACTIONS,
    *structure.ACTIONS,
    *evidence.ACTIONS,
    *anchoring.ACTIONS,
    *viewing.ACTIONS,
)
