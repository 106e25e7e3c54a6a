"""Where the user is pointing. Rows are numbers in `Alignment.rows`, hidden ones counted; all is 0-based."""

from dataclasses import dataclass
from typing import NamedTuple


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
