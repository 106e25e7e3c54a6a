"""The rows and columns that an edit acts on."""

from collections.abc import Iterable, Sequence

from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.edits.sliding import Slide, run_at, skipped_columns
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection, shifted


def target_rows(document: Document) -> Sequence[int]:
    """The selected rows; all of them if whole columns are selected; or else the cursor's."""
    selection = document.selection
    return range(len(document.alignment.rows)) if selection.spans and not selection.rows else document.current_rows


def target_spans(document: Document) -> tuple[range, ...]:
    """The selected columns, or else the cursor's."""
    return document.selection.spans or (document.current_columns,)


def skipped_by(document: Document, rows: Iterable[int]) -> Collapsed:
    """The collapsed columns that an edit of these rows passes over."""
    return skipped_columns(document.alignment, rows, document.display.collapsed)


def slide_of(document: Document, *, push: bool) -> Slide:
    """Of the selection, or else of the run of residues at the cursor."""
    alignment, rows = document.alignment, target_rows(document)
    skipped = skipped_by(document, rows)
    spans = document.selection.spans or (run_at(alignment, rows, document.cursor.column, skipped),)
    return Slide(alignment, rows, spans, push=push, skipped=skipped)


def carried(cursor: Cell, selection: Selection, distance: int, skipped: Collapsed) -> tuple[Cell, Selection]:
    """A cursor and a selection that go along with residues, passing over the columns that those do."""
    if not skipped:
        return Cell(cursor.row, cursor.column + distance), shifted(selection, distance)
    ends = (skipped.shown.searchsorted([span.start, span.stop]) + distance for span in selection.spans)
    parts = (skipped.shown[max(start, 0) : max(stop, 0)].tolist() for start, stop in ends)
    spans = tuple(range(part[0], part[-1] + 1) for part in parts if part)
    return Cell(cursor.row, skipped.stepped(cursor.column, distance)), Selection(selection.rows, spans)
