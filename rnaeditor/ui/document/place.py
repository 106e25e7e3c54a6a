"""Where the user is in an alignment, and how that follows the rows and columns that an edit moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import same_order
from rnaeditor.ui.document.selection import Cell, Selection, merged


class ColumnMap(NamedTuple):
    """The old and the new numbers of the columns that an edit kept. Both rise, from -1 to the alignment's width."""

    old: NDArray[np.intp]
    new: NDArray[np.intp]

    @classmethod
    def of(cls, successors: NDArray[np.intp], width: int) -> "ColumnMap":
        """From what `column_successors` gives, and the new width."""
        kept = np.flatnonzero((successors >= 0) & (successors < width))
        return cls(np.r_[-1, kept, len(successors)], np.r_[-1, successors[kept], width])

    def reversed(self) -> "ColumnMap":
        return ColumnMap(self.new, self.old)

    def span(self, span: range) -> range:
        """A span keeps its distance from the nearest kept column outside each end, so it takes in new columns."""
        old, new = self
        left, right = int(np.searchsorted(old, span.start)) - 1, int(np.searchsorted(old, span.stop))
        start, stop = span.start + new[left] - old[left], span.stop + new[right] - old[right]
        if left + 1 < right:
            start, stop = min(start, new[left + 1]), max(stop, new[right - 1] + 1)
        return range(max(int(start), 0), int(min(stop, new[-1])))


class Place(NamedTuple):
    cursor: Cell
    selection: Selection

    def with_columns(self, columns: ColumnMap) -> "Place":
        cursor = Cell(self.cursor.row, round(float(np.interp(self.cursor.column, *columns))))
        spans = merged(list(filter(None, map(columns.span, self.selection.spans))))
        return Place(cursor, Selection(self.selection.rows, spans))

    def with_rows(self, before: Alignment, after: Alignment) -> "Place":
        """On the same rows, wherever they are now. A selection whose rows are all gone is dropped."""
        old, new, ((row, column), selected) = before.rows, after.rows, self
        if same_order(before, after) or all(n < len(new) and new[n].key == old[n].key for n in (row, *selected.rows)):
            return self
        numbers = {each.key: number for number, each in enumerate(new)}
        rows = tuple(sorted(numbers[old[each].key] for each in selected.rows if old[each].key in numbers))
        selection = Selection(rows, selected.spans) if rows or not selected.rows else Selection()
        return Place(Cell(numbers.get(old[row].key, row), column), selection)


def cell_within(cell: Cell, alignment: Alignment) -> Cell:
    row, column = min(cell[0], len(alignment.rows) - 1), min(cell[1], alignment.width - 1)
    return Cell(max(int(row), 0), max(int(column), 0))


def selection_within(selection: Selection, alignment: Alignment) -> Selection:
    rows = selection.rows
    if rows and rows[-1] >= len(alignment.rows):
        rows = tuple(row for row in rows if row < len(alignment.rows))
    spans = (range(max(span.start, 0), min(span.stop, alignment.width)) for span in selection.spans)
    return Selection(rows, tuple(span for span in spans if span))
