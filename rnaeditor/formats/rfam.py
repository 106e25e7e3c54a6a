"""Rfam's conventions for a seed alignment."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.formats import brackets
from rnaeditor.model.alignment import (
    CONSENSUS_TAG,
    REFERENCE_TAG,
    Alignment,
    Track,
    code_matrix,
    find_track,
    with_track,
)
from rnaeditor.model.alphabet import GAP, GAPS, as_bytes, encode
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.locks import held_columns
from rnaeditor.model.edits.rows import with_row_count
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import reference_columns, reference_symbols
from rnaeditor.model.structure import as_array

_IN_CONSENSUS = as_bytes("".join("-" if chr(byte) in GAPS else chr(byte).upper() for byte in range(128)))
_IN_INSERT = as_bytes("".join("." if chr(byte) in GAPS else chr(byte).lower() for byte in range(128)))


def in_rfam_conventions(alignment: Alignment) -> Alignment:
    """With an RF line and full WUSS, without all-gap columns, and with case and gaps showing which are inserts."""
    filled = filled_columns(alignment.rows)
    if not filled.any() or (not alignment.aligned and len({len(row.residues) for row in alignment.rows}) > 1):
        raise RnaEditorError("Rfam's conventions are for an alignment. Align the sequences first.")
    alignment = with_row_count(keep_columns(alignment, filled | held_columns(alignment)))
    reference = reference_line(alignment)
    is_consensus = encode(reference) != GAP
    structure = find_track(alignment.tracks, CONSENSUS_TAG) or Track(CONSENSUS_TAG, "." * alignment.width, ())
    symbols = "".join(
        symbol if kept else "." for symbol, kept in zip(brackets.full_wuss(structure), is_consensus, strict=True)
    )
    tracks = with_track(alignment.tracks, replace(structure, symbols=symbols))
    rows = tuple(replace(row, text=cased(row.text, is_consensus)) for row in alignment.rows)
    return Alignment(rows, with_track(tracks, Track(REFERENCE_TAG, reference)), alignment.notes)


def reference_line(alignment: Alignment) -> str:
    """The RF line that is there, or else the columns that half the rows fill. Paired columns always count."""
    is_match = reference_columns(alignment)
    if is_match is None:
        is_match = 2 * (code_matrix(alignment.rows) == GAP).sum(axis=0) <= len(alignment.rows)
    is_match[as_array(alignment.structure or ())] = True
    return reference_symbols(alignment, is_match)


def cased(text: str, is_consensus: NDArray[np.bool_]) -> str:
    """A row's text with upper case and '-' in the consensus columns, and lower case and '.' in the others."""
    letters = as_bytes(text)
    return np.where(is_consensus, _IN_CONSENSUS[letters], _IN_INSERT[letters]).tobytes().decode()
