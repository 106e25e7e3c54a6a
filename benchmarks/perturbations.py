"""Known faults for suggestions to find: one side of one helix of one row, moved out of place."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rnaeditor.engine.review.findings import Suggestion
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.placement import move_columns, place_rows
from rnaeditor.model.structure import stacks

_SHORTEST_HELIX = 3


class Perturbation(NamedTuple):
    alignment: Alignment
    row: str
    columns: range

    def is_among(self, suggestions: Sequence[Suggestion]) -> bool:
        return any(
            fix.row == self.row and fix.start < self.columns.stop and self.columns.start < fix.stop
            for fix in suggestions
        )


def perturbed(alignment: Alignment, random: np.random.Generator) -> Perturbation | None:
    """Moved by one to three columns, pushing its neighbours as far as the next gaps. None if there is no helix.

    Where the row has no such gaps within ten residues, gap columns are opened beside the helix to make room.
    """
    sides = [
        (number, min(side), max(side) + 1)
        for stack in stacks(alignment.structure or ())
        for side in zip(*stack, strict=True)
        for number, row in enumerate(alignment.rows)
        if len(side) >= _SHORTEST_HELIX and "-" not in row.text[min(side) : max(side) + 1]
    ]
    if not sides:
        return None
    number, start, stop = sides[random.integers(len(sides))]
    shift = int(random.choice([-3, -2, -1, 1, 2, 3]))
    old = alignment.rows[number].columns
    inside = (old >= start) & (old < stop)
    new = _pushed(old + shift * inside, shift)
    if new[0] < 0 or new[-1] >= alignment.width or np.count_nonzero(new != old) > inside.sum() + 10:
        targets = np.arange(alignment.width)
        targets[stop if shift > 0 else start :] += abs(shift)
        alignment = move_columns(alignment, targets, alignment.width + abs(shift))
        old = alignment.rows[number].columns
        new = old + shift * inside
    covered = np.concatenate([old[inside], new[inside]])
    return Perturbation(
        place_rows(alignment, {number: new}), alignment.rows[number].name, range(covered.min(), covered.max() + 1)
    )


def _pushed(columns: np.ndarray, direction: int) -> np.ndarray:
    slack = columns - np.arange(len(columns))
    slack = np.maximum.accumulate(slack) if direction > 0 else np.minimum.accumulate(slack[::-1])[::-1]
    return slack + np.arange(len(columns))
