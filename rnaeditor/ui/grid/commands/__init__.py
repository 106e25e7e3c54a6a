"""The grid's part of the table of actions, with a file for each menu."""

from rnaeditor.ui.grid.commands import columns, evidence, residues, rows, selecting, structure, viewing

ACTIONS = (
    *residues.ACTIONS,
    *selecting.ACTIONS,
    *rows.ACTIONS,
    *columns.ACTIONS,
    *structure.ACTIONS,
    *evidence.ACTIONS,
    *viewing.ACTIONS,
)
