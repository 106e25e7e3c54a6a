"""Lets a key take back exactly what its opposite has just done.

A step may join two runs of residues. The opposite step would then drag both along, and misalign the second.
"""

from collections import deque
from typing import NamedTuple

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import unshared_bytes
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection

_LONGEST = 30
_MOST_BYTES = 250_000_000


class Checkpoint(NamedTuple):
    alignment: Alignment
    cursor: Cell
    selection: Selection

    @classmethod
    def of(cls, document: Document) -> "Checkpoint":
        return cls(document.alignment, document.cursor, document.selection)

    def is_same(self, other: "Checkpoint") -> bool:
        return self.alignment is other.alignment and self[1:] == other[1:]


class RecentSteps:
    """The latest steps in one direction, for as long as nothing else has happened since."""

    def __init__(self) -> None:
        self._direction = 0
        self._checkpoints: deque[Checkpoint] = deque(maxlen=_LONGEST)

    def record(self, before: Checkpoint, after: Checkpoint, direction: int) -> None:
        if direction != self._direction or not self._ends_at(before):
            self._direction = direction
            fitting = _MOST_BYTES // unshared_bytes(before.alignment, after.alignment)
            self._checkpoints = deque([before], min(max(fitting, 2), _LONGEST))
        self._checkpoints.append(after)

    def step_back(self, now: Checkpoint, direction: int) -> Checkpoint | None:
        """Where the last step began, if a step in this direction is its opposite."""
        if direction != -self._direction or len(self._checkpoints) < 2 or not self._ends_at(now):
            return None
        self._checkpoints.pop()
        return self._checkpoints[-1]

    def _ends_at(self, checkpoint: Checkpoint) -> bool:
        return bool(self._checkpoints) and self._checkpoints[-1].is_same(checkpoint)
