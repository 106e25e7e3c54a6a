"""Cutting residues away: whole columns, or the ends of rows."""

from collections.abc import Iterable, Mapping

import numpy as np

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.anchors import anchors_of
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.coordinates import with_renamed_rows
from rnaeditor.model.edits.locks import (
    column_mask,
    held_columns,
    require_removable_columns,
    require_unlocked_rows,
    spans_of,
)
from rnaeditor.model.edits.residues import overwritten, relettered
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.marks import is_locked
from rnaeditor.model.placement import gap_in, gap_of, without_column_confidence


def trim(alignment: Alignment, spans: Iterable[range]) -> Alignment:
    """Remove these columns. Names' coordinates follow, half-cut pairs are unpaired, and an emptied row is deleted."""
    removed = column_mask(spans, alignment.width)
    require_removable_columns(alignment, removed)
    filled = filled_columns(alignment.rows, removed)
    cut, merged = {}, [span for span in spans_of(removed) if filled[span.start : span.stop].any()]
    for number, row in enumerate(alignment.rows):
        if not any(row.text[span.start : span.stop].strip(GAPS) for span in merged):
            continue
        text, gap = row.text, gap_in(row.text, "-")
        for span in merged:
            text = text[: span.start] + gap * len(span) + text[span.stop :]
        cut[number] = relettered(row, text)
    require_unlocked_rows(alignment, cut)
    trimmed = keep_columns(with_renamed_rows(alignment, cut), ~removed)
    return delete_rows(trimmed, [number for number, row in cut.items() if not row.text.strip(GAPS)])


def trim_rows(alignment: Alignment, kept: Mapping[int, range]) -> Alignment:
    """Each of these rows keeps this range of its residues, and the columns that are emptied go. Coordinates follow.

    Locked rows stay whole, and a cut stops at a residue that is anchored or that a lock on columns holds.
    """
    held, usual_gap = held_columns(alignment), gap_of(alignment.rows)
    needed = {number: [core.start, core.stop - 1] for number, core in kept.items()}
    for number, position in (residue for anchor in anchors_of(alignment) for residue in anchor.residues):
        needed.get(number, []).append(position)
    cut, touched = {}, np.zeros(alignment.width, np.bool_)
    for number, positions in needed.items():
        row = alignment.rows[number]
        columns, gap = row.columns, gap_in(row.text, usual_gap)
        staying = np.concatenate([columns[positions], columns[held[columns]]])
        start, stop = int(staying.min()), int(staying.max()) + 1
        lost = columns[(columns < start) | (columns >= stop)]
        if len(lost) and not is_locked(row):
            cut[number] = overwritten(row, (gap * start + row.text[start:stop]).ljust(alignment.width, gap))
            touched[lost] = True
    if not cut:
        return alignment
    shorter = without_column_confidence(with_renamed_rows(alignment, cut), np.flatnonzero(touched))
    return keep_columns(shorter, ~touched | filled_columns(shorter.rows, touched))
