"""The rows and columns that an edit acts on."""

from collections.abc import Sequence

from rnaeditor.model.edits.sliding import run_at
from rnaeditor.ui.document.document import Document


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
