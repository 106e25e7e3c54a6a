"""Adding and removing columns that hold gaps alone."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, code_matrix, codes_at
from rnaeditor.model.alphabet import GAP, as_bytes
from rnaeditor.model.edits.locks import column_mask, held_columns, require_removable_columns, require_unlocked_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.placement import move_columns

# No tag in a file has a space.
_OWN_TAG = "own columns"


def filled_columns(rows: Iterable[Row], among: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
    """The columns in which any of these rows has a residue. Only those `among` are read."""
    if among is None:
        return np.asarray((code_matrix(rows) != GAP).any(axis=0))
    filled = among.copy()
    filled[among] = (codes_at(tuple(rows), np.flatnonzero(among)) != GAP).any(axis=0)
    return filled


def insert_gap_column(alignment: Alignment, column: int) -> Alignment:
    """A new column of gaps before `column`, or at the end if that is the width."""
    if 0 < column < alignment.width and locked_columns(alignment)[column - 1]:
        require_unlocked_columns(alignment, [column])
    targets = np.arange(alignment.width)
    targets[column:] += 1
    return move_columns(alignment, targets, alignment.width + 1)


def gap_columns(alignment: Alignment, spans: Iterable[range] | None = None) -> NDArray[np.bool_]:
    """The columns of gaps alone that no lock holds, within the spans or anywhere. It is an error if there are none."""
    if spans is None:
        removed = ~filled_columns(alignment.rows)
    else:
        asked = column_mask(spans, alignment.width)
        removed = asked & ~filled_columns(alignment.rows, asked)
    if not removed.any():
        raise RnaEditorError(f"No column {'' if spans is None else 'there '}holds only gaps.")
    held = held_columns(alignment)
    if held[removed].all():
        require_removable_columns(alignment, removed)
    return removed & ~held


def keep_columns(alignment: Alignment, kept: NDArray[np.bool_]) -> Alignment:
    """The alignment with only the columns that are true in `kept`. It heeds no lock."""
    if not kept.any():
        raise RnaEditorError("An alignment needs at least one column.")
    return move_columns(alignment, np.where(kept, np.cumsum(kept) - 1, -1), int(kept.sum()))


def with_own_columns_marked(alignment: Alignment) -> Alignment:
    """With a passing line that follows the columns through a job, so that `own_columns` can tell them from new ones."""
    return replace(alignment, tracks=(*alignment.tracks, Track(_OWN_TAG, "x" * alignment.width)))


def own_columns(alignment: Alignment) -> tuple[Alignment, NDArray[np.bool_]]:
    """The alignment without the line of `with_own_columns_marked`, and the columns that were marked."""
    [line] = (track for track in alignment.tracks if track.tag == _OWN_TAG)
    others = tuple(track for track in alignment.tracks if track is not line)
    return replace(alignment, tracks=others), as_bytes(line.symbols) == ord("x")
