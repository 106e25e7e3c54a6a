"""The grid's part of the table of actions, with a file for each menu or subject."""

from rnaeditor.ui.grid.commands import (
    anchoring,
    annotating,
    collapsing,
    columns,
    evidence,
    querying,
    residues,
    rows,
    selecting,
    structure,
    tabulating,
    viewing,
)

ACTIONS = (
    *residues.ACTIONS,
    *selecting.ACTIONS,
    *rows.ACTIONS,
    *tabulating.ACTIONS,
    *querying.ACTIONS,
    *columns.ACTIONS,
    *structure.ACTIONS,
    *evidence.ACTIONS,
    *anchoring.ACTIONS,
    *annotating.ACTIONS,
    *viewing.ACTIONS,
    *collapsing.ACTIONS,
)
