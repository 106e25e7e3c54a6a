"""What is on each line of the grid: the rows that are not hidden, each followed on request by its own annotation."""

from collections.abc import Iterable

import numpy as np

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.differences import changed_numbers
from rnaeditor.model.marks import is_hidden

RESIDUES = -1


class Lines:
    def __init__(self, alignment: Alignment, annotated: bool) -> None:
        self._annotated = annotated
        # By row: how many lines it has, and its first one, which for a hidden row is that of the next.
        self.heights = np.array(self._heights(alignment.rows))
        if not self.heights.any():
            # Only a file can hide every row, and an empty grid would be of no use.
            self.heights[:] = 1
        self.starts = np.cumsum(self.heights) - self.heights
        # By line: its row, and which of the row's tracks it shows, or RESIDUES.
        self.rows = np.repeat(np.arange(len(self.heights)), self.heights)
        self.tracks = np.arange(len(self.rows)) - self.starts[self.rows] + RESIDUES
        self.shown_rows = np.flatnonzero(self.heights)

    def __len__(self) -> int:
        return len(self.rows)

    def updated(self, before: Alignment, after: Alignment) -> "Lines":
        """Itself, if the edit has left every row on its lines."""
        if len(before.rows) == len(after.rows):
            numbers = list(changed_numbers(before, after))
            if self._heights(map(after.rows.__getitem__, numbers)) == self.heights[numbers].tolist():
                return self
        return Lines(after, self._annotated)

    def line_of(self, row: int) -> int:
        return min(int(self.starts[row]), len(self) - 1)

    def row_at(self, line: int) -> int:
        """The nearest row, for a line beyond the ends."""
        return int(self.rows[min(max(line, 0), len(self) - 1)])

    def stepped(self, row: int, steps: int) -> int:
        """The row that is this many further down, not counting hidden ones."""
        place = int(np.searchsorted(self.shown_rows, row)) + steps
        return int(self.shown_rows[min(max(place, 0), len(self.shown_rows) - 1)])

    def between(self, first: int, second: int) -> tuple[int, ...]:
        """The rows from one to the other, without hidden ones."""
        start, stop = np.searchsorted(self.shown_rows, [min(first, second), max(first, second) + 1])
        return tuple(self.shown_rows[start:stop].tolist())

    def _heights(self, rows: Iterable[Row]) -> list[int]:
        annotated = self._annotated
        return [0 if row.notes and is_hidden(row) else 1 + len(row.tracks) if annotated else 1 for row in rows]
