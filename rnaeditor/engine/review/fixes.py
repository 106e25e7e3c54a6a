"""Local fixes: where a row's fit to the others disagrees with where its residues stand."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import sankoff
from rnaeditor.engine.review.findings import Suggestion
from rnaeditor.engine.review.refits import Refit
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR
from rnaeditor.model.alphabet import CAN_PAIR, GAP, encode
from rnaeditor.model.ends import spans

# What a residue must gain to be moved at all; it keeps fixes narrow.
_LEAST_GAIN_TO_MOVE = 0.1
# More than any move can gain, so that every residue finds a column.
_PLACED = 4.0
# A fix is shown from this gain, or from the higher one if it restores no pair. Chosen by training/tune_suggestions.py.
LEAST_GAIN = 3.0
LEAST_GAIN_IN_LOOPS = 6.0


def local_fixes(refit: Refit, partner: NDArray[np.int32], locked: NDArray[np.bool_], task: Task) -> list[Suggestion]:
    """`partner` and `locked` are by column."""
    return [
        fix for fix, restored in possible_fixes(refit, partner, locked, task) if is_worth_showing(fix.gain, restored)
    ]


def is_worth_showing(gain: float, restored: int) -> bool:
    return restored >= 0 and gain >= (LEAST_GAIN if restored else LEAST_GAIN_IN_LOOPS)


def possible_fixes(
    refit: Refit, partner: NDArray[np.int32], locked: NDArray[np.bool_], task: Task
) -> Iterator[tuple[Suggestion, int]]:
    """Each smallest change that can be made alone, with the number of base pairs that it restores."""
    row, old = refit.row, refit.row.columns
    new, gains = _best_columns(refit, task)
    codes = encode(row.text)
    # Neighbours belong to one change if the columns that they cover overlap, or if they move as one.
    joined = (np.maximum(old, new)[:-1] >= np.minimum(old, new)[1:]) | (np.diff(new - old) == 0)
    for first, last in pairwise([0, *(np.flatnonzero(~joined) + 1), len(old)]):
        before, after = old[first:last], new[first:last]
        start, stop = int(min(before[0], after[0])), int(max(before[-1], after[-1])) + 1
        if before[0] == after[0] or locked[start:stop].any():
            continue
        changed = codes.copy()
        changed[start:stop] = GAP
        changed[after] = codes[before]
        restored = _pairs_restored(codes, changed, partner)
        gain = float(gains[first:last].sum()) + restored
        description = _described(after - before, restored)
        yield (
            Suggestion(row.name, start, stop, gain, description, row.text[start:stop], tuple(after.tolist())),
            restored,
        )


def _best_columns(refit: Refit, task: Task) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """The best column for each residue among those that exist, and how much more often it is right there."""
    old, posterior, others = refit.row.columns, refit.posterior, refit.others
    residues, columns = posterior.rows, others.filled[posterior.columns]
    low, high = old - 2, old + 3
    np.minimum.at(low, residues, columns - 2)
    np.maximum.at(high, residues, columns + 3)
    low = np.maximum(np.minimum.accumulate(low[::-1])[::-1], 0)
    high = np.minimum(np.maximum.accumulate(high), len(refit.row.text))
    origin = np.cumsum(high - low) - high
    right = np.zeros(origin[-1] + high[-1], np.float32)
    right[origin[residues] + columns] = posterior.values * others.columns.profile.counts.occupancy[posterior.columns]
    scores = right + np.float32(_PLACED)
    scores[origin + old] += _LEAST_GAIN_TO_MOVE
    matches = sankoff(low, high, scores, task=task).matches
    new = matches[:, 1] if len(matches) == len(old) else old
    return new, right[origin + new] - right[origin + old]


def _pairs_restored(before: NDArray[np.uint8], after: NDArray[np.uint8], partner: NDArray[np.int32]) -> int:
    """Less those that are lost; below 0 too if the row would gain more broken pairs than that.

    A pair in a missing end, before or after, is neither formed nor broken.
    """
    codes = np.array([before, after])
    starts, stops = spans(codes)
    left = np.arange(starts.max(), stops.min())
    left = left[(left < partner[left]) & (partner[left] < stops.min())]
    ends = codes[:, left], codes[:, partner[left]]
    formed, broken = (int(np.diff(table[ends].sum(axis=1))[0]) for table in (CAN_PAIR, BREAKS_PAIR))
    return formed if broken <= formed else min(formed, formed - broken)


def _described(shifts: NDArray[np.int32], restored: int) -> str:
    residues = f"{len(shifts)} residue{'s' * (len(shifts) > 1)}"
    least, most = np.abs(shifts).min(), np.abs(shifts).max()
    distance = f"{least}" if least == most else f"{least} to {most}"
    benefit = f"restores {restored} pair{'s' * (restored > 1)}" if restored > 0 else "matches the other rows better"
    return f"shift {residues} {'right' if shifts[0] > 0 else 'left'} by {distance}, {benefit}"
