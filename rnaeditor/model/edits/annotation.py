"""Editing lines of annotation (#=GC and #=GR), and the match columns that the RF line marks."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import CONSENSUS_TAG, REFERENCE_TAG, Alignment, Track, find_track, with_rows, with_track
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.collapsing import gappy_columns
from rnaeditor.model.edits.locks import require_unlocked_columns, require_unlocked_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import PREDICTED, is_locked
from rnaeditor.model.match_columns import match_columns, recased, reference_columns, reference_symbols
from rnaeditor.model.structure import as_array

# Without --hand, cmbuild too takes the columns that half of the rows fill.
USUAL_INSERT_SHARE = 0.51
_OUR_PREFIX = "rnaeditor_"


def is_editable(tag: str) -> bool:
    """Whether a line is the user's to type. Our own have their commands."""
    return not tag.startswith(_OUR_PREFIX)


def set_line(alignment: Alignment, line: Track, row: int | None = None) -> Alignment:
    """With this line in the place of the one with its tag: among the #=GC lines, or among the #=GR lines of `row`."""
    if not (_is_word(line.tag) and is_editable(line.tag)):
        raise RnaEditorError(f"A line's tag is one word of ASCII that does not begin with {_OUR_PREFIX}.")
    if len(line.symbols) != alignment.width:
        raise RnaEditorError(f"The line has {len(line.symbols):,} symbols for {alignment.width:,} columns.")
    if not _is_word(line.symbols):
        column, symbol = next(found for found in enumerate(line.symbols) if not _is_word(found[1]))
        raise RnaEditorError(f"Stockholm has no place for {symbol!r}, in column {column + 1}.")
    if row is None:
        return _with_column_lines(alignment, line.tag, with_track(alignment.tracks, line))
    old = alignment.rows[row]
    known = find_track(old.tracks, line.tag)
    for pair in sorted(set(line.pairs or ()) - set((known and known.pairs) or ())):
        if gaps := [column for column in pair if old.text[column] in GAPS]:
            raise RnaEditorError(f"{old.name} has a gap in column {gaps[0] + 1}, which cannot pair.")
    return _with_row_lines(alignment, row, with_track(old.tracks, line))


def remove_line(alignment: Alignment, tag: str, row: int | None = None) -> Alignment:
    """Without the #=GC line of this tag, or without that #=GR line of `row`."""
    kept = tuple(line for line in (alignment if row is None else alignment.rows[row]).tracks if line.tag != tag)
    return _with_column_lines(alignment, tag, kept) if row is None else _with_row_lines(alignment, row, kept)


def usual_match_columns(alignment: Alignment) -> NDArray[np.bool_]:
    """Those of the RF line, or else those that half of the rows fill."""
    is_match = reference_columns(alignment)
    return ~gappy_columns(alignment, USUAL_INSERT_SHARE) if is_match is None else is_match


def set_match_columns(alignment: Alignment, is_match: NDArray[np.bool_]) -> Alignment:
    """An RF line that marks these columns and every paired one, since cmbuild drops pairs of insert columns."""
    if not alignment.aligned:
        raise RnaEditorError("Align the sequences first: match columns belong to an alignment.")
    is_match = is_match.copy()
    is_match[as_array(alignment.structure or ())] = True
    if not is_match.any():
        raise RnaEditorError("A model needs at least one match column.")
    return set_line(alignment, Track(REFERENCE_TAG, reference_symbols(alignment, is_match)))


def _with_column_lines(alignment: Alignment, tag: str, lines: tuple[Track, ...]) -> Alignment:
    if lines == alignment.tracks:
        return alignment
    after = replace(alignment, tracks=lines)
    changed = set(after.structure or ()) ^ set(alignment.structure or ())
    changed |= set(after.pseudoknots) ^ set(alignment.pseudoknots)
    require_unlocked_columns(alignment, sorted(end for pair in changed for end in pair))
    if changed or tag == CONSENSUS_TAG:
        after = replace(after, notes=tuple(note for note in after.notes if note != PREDICTED))
    is_match = reference_columns(after) if tag == REFERENCE_TAG else None
    if is_match is None or (was_match := match_columns(alignment)) is None:
        return after
    # Case tells match columns from inserts in this file. `recased` passes over the rows that are shared.
    rows = tuple(row if is_locked(row) else replace(row) for row in after.rows)
    return recased(alignment, was_match, replace(after, rows=rows), is_match)


def _with_row_lines(alignment: Alignment, row: int, lines: tuple[Track, ...]) -> Alignment:
    if lines == alignment.rows[row].tracks:
        return alignment
    require_unlocked_rows(alignment, [row])
    return with_rows(alignment, {row: replace(alignment.rows[row], tracks=lines)})


def _is_word(text: str) -> bool:
    return bool(text) and text.isascii() and text.isprintable() and " " not in text
