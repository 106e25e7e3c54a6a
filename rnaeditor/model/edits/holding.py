"""Holding residues or columns unpaired, and letting them pair again."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, with_rows
from rnaeditor.model.edits.locks import require_unlocked_columns
from rnaeditor.model.marks import structure_is_predicted, with_structure
from rnaeditor.model.structure import without
from rnaeditor.model.unpaired import with_held, with_residues_held


def hold_residues(
    alignment: Alignment, rows: Iterable[int], columns: NDArray[np.bool_], held: bool = True
) -> Alignment:
    """These rows' residues in the columns that are true may not pair in their rows' folds, or may again."""
    new = {number: with_residues_held(alignment.rows[number], columns, held) for number in rows}
    changed = {number: row for number, row in new.items() if row is not alignment.rows[number]}
    return with_rows(alignment, changed) if changed else alignment


def hold_columns(alignment: Alignment, columns: NDArray[np.bool_], held: bool = True) -> Alignment:
    """The columns that are true may not pair, or may again. Holding takes their pairs out of the consensus."""
    pairs = alignment.structure or ()
    if opened := [pair for pair in pairs if held and columns[list(pair)].any()]:
        require_unlocked_columns(alignment, sorted(end for pair in opened for end in pair))
        alignment = with_structure(alignment, without(pairs, opened), predicted=structure_is_predicted(alignment))
    tracks = with_held(alignment.tracks, columns, held)
    return alignment if tracks is alignment.tracks else replace(alignment, tracks=tracks)
