"""The grid's part of the table of actions, with a file for each menu."""

from rnaeditor.ui.grid.commands import columns, residues, rows, selecting, structure, viewing

ACTIONS = (
    *residues.ACTIONS,
    *selecting.ACTIONS,
    *rows.ACTIONS,
    *columns.ACTIONS,
    *structure.ACTIONS,
    *viewing.ACTIONS,
)
