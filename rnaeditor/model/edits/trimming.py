"""Cutting columns away with the residues that they hold."""

from collections.abc import Iterable

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.coordinates import with_renamed_rows
from rnaeditor.model.edits.locks import column_mask, require_removable_columns, require_unlocked_rows, spans_of
from rnaeditor.model.edits.residues import relettered
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.placement import gap_in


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
