"""Giving a structure, a constraint, a dot plot, probing data or a tree from another file to a row or an alignment."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rnaeditor.formats import newick
from rnaeditor.formats.contents import Attachment
from rnaeditor.model.alignment import ROW_STRUCTURE_TAG, Alignment, Row, with_pairs, with_rows
from rnaeditor.model.alphabet import as_rna
from rnaeditor.model.edits.holding import hold_columns
from rnaeditor.model.edits.pairing import set_structure
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import with_note, with_probabilities, with_structure
from rnaeditor.model.structure import moved
from rnaeditor.model.unpaired import with_residues_held

TREE_TAG = "NH"


def attach(
    alignment: Alignment,
    attachment: Attachment,
    row: int | None = None,
    notify: Callable[[str], object] = lambda notice: None,
) -> Alignment:
    """To that row; without one, to the rows with the attachment's sequence, or if it has none, to the alignment."""
    if attachment.profile is not None:
        return attachment.profile.attached(alignment, row, notify)
    if attachment.newick is not None:
        text = newick.write(newick.read(attachment.newick, alignment.names), alignment.names)
        return replace(alignment, notes=with_note(alignment.notes, TREE_TAG, text.strip()))
    if row is not None:
        return with_rows(alignment, {row: _attached(alignment.rows[row], attachment)})
    if attachment.sequence is not None:
        wanted = as_rna(attachment.sequence)
        rows = {number: row for number, row in enumerate(alignment.rows) if as_rna(row.residues) == wanted}
        if not rows:
            raise RnaEditorError(f"No row has the sequence of this {attachment.kind}. Choose the row that it is for.")
        return with_rows(alignment, {number: _attached(row, attachment) for number, row in rows.items()})
    if attachment.length != alignment.width:
        raise RnaEditorError(
            f"The {attachment.kind} has {attachment.length} positions, but the alignment has {alignment.width} "
            "columns. If it is for one row, choose that row."
        )
    if attachment.unpaired:
        alignment = hold_columns(alignment, np.isin(np.arange(alignment.width), attachment.unpaired))
        if attachment.pairs is None:
            return alignment
    if attachment.pairs is not None:
        set_structure(alignment, attachment.pairs, attachment.pseudoknots)  # refuses to change locked columns
        return with_structure(alignment, attachment.pairs, pseudoknots=attachment.pseudoknots)
    return replace(alignment, rows=tuple(_attached(row, attachment) for row in alignment.rows))


def _attached(row: Row, attachment: Attachment) -> Row:
    """The attachment's positions are the row's residues or, if there are as many as those, its columns."""
    by_residue = attachment.length == len(row.residues)
    if not by_residue and attachment.length != len(row.text):
        raise RnaEditorError(
            f"The {attachment.kind} has {attachment.length} positions, but {row.name} has {len(row.residues)} residues."
        )
    columns = row.columns if by_residue else np.where(row.positions >= 0, np.arange(len(row.text)), -1)
    if attachment.unpaired:
        row = with_residues_held(row, np.isin(np.arange(len(row.text)), columns[list(attachment.unpaired)]))
        if attachment.pairs is None:
            return row
    if attachment.pairs is not None:
        pairs, pseudoknots = moved(attachment.pairs, columns), moved(attachment.pseudoknots, columns)
        tracks = with_pairs(row.tracks, ROW_STRUCTURE_TAG, pairs, len(row.text), pseudoknots)
        # Probabilities from an earlier attachment would overrule the structure.
        return with_probabilities(replace(row, tracks=tracks), [])
    at = range(attachment.length) if by_residue else row.positions.tolist()
    entries = [(at[i], at[j], p) for i, j, p in attachment.probabilities or () if at[i] >= 0 and at[j] >= 0]
    return with_probabilities(row, entries)
