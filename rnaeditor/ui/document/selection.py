"""Where the user is pointing. Rows are numbers in `Alignment.rows`, hidden ones counted; all is 0-based."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rnaeditor.model.edits.locks import column_mask, spans_of


class Cell(NamedTuple):
    row: int
    column: int


class Hover(NamedTuple):
    """What the mouse is over, in any panel: a cell, a column, a pair of columns, or a row."""

    row: int | None = None
    columns: tuple[int, ...] = ()


@dataclass(frozen=True)
class Selection:
    """Rows alone select whole rows, spans alone whole columns, and both a block. Both are sorted."""

    rows: tuple[int, ...] = ()
    spans: tuple[range, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.rows or self.spans)

    @property
    def extent(self) -> range | None:
        """From the first selected column to the last."""
        return range(self.spans[0].start, self.spans[-1].stop) if self.spans else None


def shifted(selection: Selection, distance: int) -> Selection:
    spans = tuple(range(span.start + distance, span.stop + distance) for span in selection.spans)
    return Selection(selection.rows, spans)


def span_between(first: int, second: int) -> range:
    return range(min(first, second), max(first, second) + 1)


def merged(spans: Sequence[range]) -> tuple[range, ...]:
    """Sorted, and joined where they touch."""
    return spans_of(column_mask(spans, max((span.stop for span in spans), default=0)))


def single(columns: Iterable[int | None]) -> list[range]:
    """A span for each of these columns."""
    return [range(column, column + 1) for column in columns if column is not None]
