"""What an edit acts on, and how the cursor and the selection move along with it."""

from collections.abc import Sequence

from rnaeditor.model.edits.locks import column_mask, spans_of
from rnaeditor.model.edits.sliding import run_at
from rnaeditor.ui.document import Document
from rnaeditor.ui.selection import Selection


def target_rows(document: Document) -> Sequence[int]:
    """The selected rows; all of them if whole columns are selected; or else the cursor's."""
    selection = document.selection
    return range(len(document.alignment.rows)) if selection.spans and not selection.rows else document.current_rows


def target_spans(document: Document) -> tuple[range, ...]:
    """The selected columns, or else the cursor's."""
    return document.selection.spans or (document.current_columns,)


def sliding_spans(document: Document) -> tuple[range, ...]:
    """The selected columns, or else the run of residues at the cursor."""
    return document.selection.spans or (run_at(document.alignment, document.current_rows, document.cursor.column),)


def shifted(selection: Selection, distance: int) -> Selection:
    spans = tuple(range(span.start + distance, span.stop + distance) for span in selection.spans)
    return Selection(selection.rows, spans)


def span_between(first: int, second: int) -> range:
    return range(min(first, second), max(first, second) + 1)


def merged(spans: Sequence[range]) -> tuple[range, ...]:
    """Sorted, and joined where they touch."""
    return spans_of(column_mask(spans, max((span.stop for span in spans), default=0)))
