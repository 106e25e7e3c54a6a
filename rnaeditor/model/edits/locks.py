"""Locking rows and columns, and the checks by which every other edit respects them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, with_track
from rnaeditor.model.alphabet import encode
from rnaeditor.model.edits.labels import with_row_notes
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import LOCK_TAG, LOCKED_SYMBOL, is_locked, locked_columns
from rnaeditor.model.placement import BLANK
from rnaeditor.model.structure import as_array, partners


def lock_rows(alignment: Alignment, rows: Iterable[int], locked: bool = True) -> Alignment:
    return with_row_notes(alignment, LOCK_TAG, dict.fromkeys(rows, "yes" if locked else None))


def lock_columns(alignment: Alignment, spans: Iterable[range], locked: bool = True) -> Alignment:
    before = locked_columns(alignment)
    after = np.where(column_mask(spans, alignment.width), locked, before)
    if np.array_equal(before, after):
        return alignment
    if not after.any():
        return replace(alignment, tracks=tuple(track for track in alignment.tracks if track.tag != LOCK_TAG))
    symbols = "".join(LOCKED_SYMBOL if column else BLANK for column in after)
    return replace(alignment, tracks=with_track(alignment.tracks, Track(LOCK_TAG, symbols)))


def column_mask(spans: Iterable[range], width: int) -> NDArray[np.bool_]:
    """For each column, whether one of the spans has it."""
    mask = np.zeros(width, np.bool_)
    for span in spans:
        mask[span.start : span.stop] = True
    return mask


def spans_of(mask: NDArray[np.bool_]) -> tuple[range, ...]:
    """The runs of true columns."""
    padded = np.zeros(len(mask) + 2, np.bool_)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return tuple(map(range, edges[::2], edges[1::2]))


def held_columns(alignment: Alignment) -> NDArray[np.bool_]:
    """The columns that may not be removed: the locked ones, and those that pair with a locked one."""
    held = locked_columns(alignment).copy()
    if held.any():
        ends = as_array(alignment.structure or ())
        held[ends[held[ends].any(axis=1)]] = True
    return held


def require_removable_columns(alignment: Alignment, removed: NDArray[np.bool_]) -> None:
    """Removing a column unpairs its partner, so a lock on either forbids it."""
    require_unlocked_columns(alignment, np.flatnonzero(removed))
    if (held := removed & held_columns(alignment)).any():
        column = int(held.argmax())
        partner = partners(alignment.structure or (), alignment.width)[column]
        raise RnaEditorError(f"Column {column + 1} pairs with column {partner + 1}, which is locked.")


def require_locks_kept(before: Alignment, after: Alignment) -> None:
    """For a finished result of any kind, whose columns may have other numbers. Rows may have been added or sorted.

    Locked rows must have kept their mutual alignment, and locked columns their residues and their pairs.
    """
    rows = {row.key: row for row in after.rows}
    locked = [row for row in before.rows if row.notes and is_locked(row)]
    kept = [rows[row.key] for row in locked if row.key in rows]
    if kept != locked and not (kept and np.array_equal(_gap_pattern(locked), _gap_pattern(kept))):
        raise RnaEditorError("That would change locked rows, so nothing was changed.")
    old, new = locked_columns(before), locked_columns(after)
    if not old.any():
        return
    rewritten = (row for row in before.rows if row.key in rows and rows[row.key].text != row.text)
    if _locked_pairs(before) != _locked_pairs(after) or not all(
        _same_in_columns(row, old, rows[row.key], new) for row in rewritten
    ):
        raise RnaEditorError("That would change locked columns or their pairs, so nothing was changed.")


def _same_in_columns(before: Row, old: NDArray[np.bool_], after: Row, new: NDArray[np.bool_]) -> bool:
    """A row that was trimmed or extended numbers its residues anew, so there only the letters can be compared."""
    if len(before.residues) == len(after.residues):
        return np.array_equal(before.positions[old], after.positions[new])
    return np.array_equal(encode(before.text)[old], encode(after.text)[new])


def _gap_pattern(rows: list[Row]) -> NDArray[np.bool_]:
    """[row, column]: where these rows have residues, without the columns in which none has."""
    filled = np.array([row.positions >= 0 for row in rows])
    return filled[:, filled.any(axis=0)]


def _locked_pairs(alignment: Alignment) -> list[int | None]:
    """For each locked column: None if it is unpaired, its partner's rank among the locked, or -1 for a free partner."""
    columns = np.flatnonzero(locked_columns(alignment)).tolist()
    rank, partner = (
        {column: at for at, column in enumerate(columns)},
        partners(alignment.structure or (), alignment.width),
    )
    return [None if partner[column] < 0 else rank.get(int(partner[column]), -1) for column in columns]


def require_unlocked_rows(alignment: Alignment, rows: Iterable[int]) -> None:
    for number in rows:
        row = alignment.rows[number]
        if row.notes and is_locked(row):  # most rows have no notes, and a drag may ask about thousands
            raise RnaEditorError(f"Row {row.name} is locked.")


def require_unlocked_columns(alignment: Alignment, columns: Iterable[int]) -> None:
    locked = locked_columns(alignment)
    for column in columns if locked.any() else ():
        if locked[column]:
            raise RnaEditorError(f"Column {column + 1} is locked.")
