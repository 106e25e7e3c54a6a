"""Adding and deleting rows, and changing their order."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.edits.locks import require_unlocked_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import group_of, is_hidden, note_text, with_note
from rnaeditor.model.placement import gap_of, move_columns

ROW_COUNT_TAG = "SQ"


def delete_rows(alignment: Alignment, rows: Iterable[int]) -> Alignment:
    removed = set(rows)
    if not removed:
        return alignment
    require_unlocked_rows(alignment, sorted(removed))
    kept = tuple(row for number, row in enumerate(alignment.rows) if number not in removed)
    if not kept:
        raise RnaEditorError("An alignment needs at least one row.")
    if all(map(is_hidden, kept)):
        raise RnaEditorError("Only hidden rows would be left: show them first.")
    return with_row_count(replace(alignment, rows=kept))


def append_rows(alignment: Alignment, new: Sequence[Row]) -> Alignment:
    """The new rows' residues start at the left, not yet aligned; gap columns are added if they need more room."""
    width = max(alignment.width, *(len(row.residues) for row in new))
    wider, gap = move_columns(alignment, np.arange(alignment.width), width), gap_of(alignment.rows)
    packed = []
    for row in new:
        [row] = move_columns(Alignment((row,)), row.positions, width).rows
        # Made anew, so that it gets a key of its own even if it is a copy of a row that is here.
        packed.append(Row(row.name, row.residues.ljust(width, gap), row.notes, row.tracks))
    return with_row_count(replace(wider, rows=(*wider.rows, *packed)))


def with_row_count(alignment: Alignment) -> Alignment:
    """An SQ line, if there is one, brought up to date."""
    if note_text(alignment.notes, ROW_COUNT_TAG) is None:
        return alignment
    return replace(alignment, notes=with_note(alignment.notes, ROW_COUNT_TAG, str(len(alignment.rows))))


def reorder_rows(alignment: Alignment, order: Sequence[int]) -> Alignment:
    """Row `order[k]` becomes row k. A lock holds a row's residues, not its place in the list."""
    unchanged = list(range(len(alignment.rows)))
    if sorted(order) != unchanged:
        raise AssertionError("the order must name each row once")
    return alignment if list(order) == unchanged else replace(alignment, rows=tuple(alignment.rows[n] for n in order))


def move_rows(alignment: Alignment, rows: Iterable[int], before: int) -> Alignment:
    """Gather the rows above the one that is number `before` now; at the end if that is the number of rows."""
    moving = set(rows)
    above = [number for number in range(before) if number not in moving]
    below = [number for number in range(before, len(alignment.rows)) if number not in moving]
    return reorder_rows(alignment, [*above, *sorted(moving), *below])


def sort_by_name(alignment: Alignment) -> Alignment:
    """The rows sorted by name, whatever the case, and with numbers in their order: seq2 before seq10."""
    names = [natural_key(name) for name in alignment.names]
    return reorder_rows(alignment, sorted(range(len(names)), key=names.__getitem__))


def sort_by_group(alignment: Alignment) -> Alignment:
    """The rows sorted by the name of their group, with those that have none last."""
    groups = [(group is None, natural_key(group or "")) for group in map(group_of, alignment.rows)]
    return reorder_rows(alignment, sorted(range(len(groups)), key=groups.__getitem__))


def restore_order(alignment: Alignment) -> Alignment:
    """The rows back in the order in which they were read or added."""
    return reorder_rows(alignment, sorted(range(len(alignment.rows)), key=lambda number: alignment.rows[number].key))


def natural_key(name: str) -> str:
    """For sorting text whatever its case, with numbers in their order."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name.casefold())
