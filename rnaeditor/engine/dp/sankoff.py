"""The sparse Sankoff alignment that all methods share: matched positions, and nested matches of base pairs.

Gaps are free. A linear gap cost folds into the scores: add twice the cost to every cell.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Matches
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import Pairs, normalised

# For callers that estimate memory; each includes the caller's own input.
BYTES_PER_CELL = 12
BYTES_PER_ARC = 56

# Cells and arcs visited between two looks at Cancel: about a tenth of a second.
_STEPS_PER_CALL = 40_000_000
_ARCS_PER_CALL = 2_000_000
# In a kernel, int() would leave an unsigned index unsigned.
_signed: Callable[[Any], int] = cast(Any, np.int64)
_NO_ARCS = np.zeros((0, 4), np.int32)
_NO_SCORES = np.zeros(0, np.float32)


class Solution(NamedTuple):
    score: float
    matches: Matches  # those at the ends of the chosen arcs included
    arcs: NDArray[np.int32]  # the numbers of the chosen arcs, rising


class _Table(NamedTuple):
    """The band, and the arcs in the order of their right cells."""

    low: NDArray[np.int32]
    high: NDArray[np.int32]
    offset: NDArray[np.int64]  # (i, k) is cell offset[i] + k
    scores: NDArray[np.float32]
    before: NDArray[np.float32]  # by cell: the best score strictly above and left of it, in the current frame
    first_arc: NDArray[np.int32]  # by cell: the first arc that closes there or later
    ends: NDArray[np.uint32]  # [arc, 4]: i, k, l and the left cell
    rights: NDArray[np.int32]  # by arc: j
    totals: NDArray[np.float32]  # by arc: its bonus; once solved, with its two cells and all between them
    row: NDArray[np.float32]  # by k: the best score so far with columns before k
    closing: NDArray[np.float32]  # by l: the best score of an arc that closes there in the current row


def sankoff(
    low: NDArray[np.int32],
    high: NDArray[np.int32],
    scores: NDArray[np.float32],
    arcs: NDArray[np.int32] = _NO_ARCS,
    arc_scores: NDArray[np.float32] = _NO_SCORES,
    *,
    task: Task | None = None,
    local_gap: float = 0.0,
) -> Solution:
    """The rising matches and nested arcs with the largest sum of scores.

    Position i of A may match k of B for `low[i] <= k < high[i]`, and neither bound falls as i rises; `scores` holds
    those cells row after row. An arc (i, j, k, l), i < j and k < l, earns its score on top of the cells (i, k) and
    (j, l); it is ignored if either lies outside the band. A cell that scores 0 is matched if that costs nothing.

    With `local_gap`, each position from the first match to the last costs that much, on either side, which finds
    the best pair of subsequences as Smith-Waterman does.
    """
    low, high = np.require(low, np.int32, ["C", "W"]), np.require(high, np.int32, ["C", "W"])
    scores, arcs = np.require(scores, np.float32, ["C", "W"]), np.require(arcs, np.int32, ["C", "W"])
    if (high < low).any() or (np.diff(low, prepend=0) < 0).any() or (np.diff(high) < 0).any():
        raise ValueError("the bounds of the band must not fall")
    if len(scores) != (high - low).sum(dtype=np.int64) or len(arcs) != len(arc_scores):
        raise ValueError("there must be one score a cell and one an arc")
    if not len(scores):
        return Solution(0.0, np.zeros((0, 2), np.int32), np.zeros(0, np.int32))
    task = task or Task(workers=1)
    table, numbers, openings = _prepare(low, high, scores, arcs, np.require(arc_scores, np.float32, ["C", "W"]), task)
    solved = 0
    while solved < len(openings):
        task.check()
        solved = _solve_arcs(table, openings, solved)
    partner, chosen = np.full(len(low), -1, np.int32), np.empty(len(low), np.int32)
    score, count = _trace_outside(table, np.float32(local_gap), partner, chosen)
    traced = 0
    while traced < count:
        task.check()
        traced, count = _trace_insides(table, partner, chosen, traced, count)
    matched = np.flatnonzero(partner >= 0).astype(np.int32)
    return Solution(float(score), np.column_stack([matched, partner[matched]]), np.sort(numbers[chosen[:count]]))


def dense_sankoff(
    scores: NDArray[np.float32],
    arcs: NDArray[np.int32] = _NO_ARCS,
    arc_scores: NDArray[np.float32] = _NO_SCORES,
    *,
    task: Task | None = None,
    local_gap: float = 0.0,
) -> Solution:
    """`sankoff` for a full matrix of scores."""
    low = np.zeros(len(scores), np.int32)
    return sankoff(low, low + scores.shape[1], scores.ravel(), arcs, arc_scores, task=task, local_gap=local_gap)


def max_weight_structure(pairs: PairProbabilities, weights: NDArray[np.floating], task: Task) -> Pairs:
    """The nested pairs with the largest sum of weights: a sequence aligned to itself along the diagonal."""
    diagonal = np.arange(pairs.length, dtype=np.int32)
    arcs = np.column_stack([pairs.left, pairs.right, pairs.left, pairs.right])
    scores = np.zeros(pairs.length, np.float32)
    chosen = sankoff(diagonal, diagonal + 1, scores, arcs, weights.astype(np.float32), task=task).arcs
    return normalised(arcs[chosen, :2].tolist())


def _prepare(
    low: NDArray[np.int32],
    high: NDArray[np.int32],
    scores: NDArray[np.float32],
    arcs: NDArray[np.int32],
    arc_scores: NDArray[np.float32],
    task: Task,
) -> tuple[_Table, NDArray[np.int32], NDArray[np.int32]]:
    """The table, the caller's number for each of its arcs, and its arcs in falling order of their left cells.

    Both orders come from counting sorts; the second borrows the memory of `before`.
    """
    offset = np.cumsum(high - low, dtype=np.int64) - high
    first_arc, opened = np.zeros(len(scores) + 1, np.int32), np.zeros(len(scores), np.int32)
    usable = np.zeros(len(arcs), np.bool_)
    blocks = [np.s_[start : start + _ARCS_PER_CALL] for start in range(0, len(arcs), _ARCS_PER_CALL)]
    for block in blocks:
        task.check()
        _count_arcs(low, high, offset, arcs[block], arc_scores[block], usable[block], first_arc, opened)
    if blocks:
        _accumulate(first_arc, opened)
    count = first_arc[-1]
    ends, totals = np.empty((count, 4), np.uint32), np.empty(count, np.float32)
    rights, numbers, openings = (np.empty(count, np.int32) for _ in range(3))
    row, closing = np.zeros((2, high[-1] + 1), np.float32)
    table = _Table(low, high, offset, scores, opened.view(np.float32), first_arc, ends, rights, totals, row, closing)
    for block in blocks:
        task.check()
        _place_arcs(table, arcs, arc_scores, block.start + np.flatnonzero(usable[block]), opened, numbers, openings)
    opened.fill(0)
    return table, numbers, openings


@kernel
def _count_arcs(
    low: NDArray[np.int32],
    high: NDArray[np.int32],
    offset: NDArray[np.int64],
    arcs: NDArray[np.int32],
    arc_scores: NDArray[np.float32],
    usable: NDArray[np.bool_],
    closed: NDArray[np.int32],
    opened: NDArray[np.int32],
) -> None:
    """The first pass of two counting sorts.

    `arcs` is [arc, 4], and `arc_scores` and `usable` are [arc]; an arc is marked usable if it gains and both its cells
    lie in the band. `closed`, [cell + 1], and `opened`, [cell], count those by right and by left cell.
    """
    for arc in range(len(arcs)):
        i, j, k, m = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2], arcs[arc, 3]
        if arc_scores[arc] > 0 and 0 <= i < j < len(low) and k < m and low[i] <= k < high[i] and low[j] <= m < high[j]:
            usable[arc] = True
            closed[offset[j] + m] += 1
            opened[offset[i] + k] += 1


@kernel
def _accumulate(closed: NDArray[np.int32], opened: NDArray[np.int32]) -> None:
    """In place: closed(c) += closed(c - 1) from the first cell on, and opened(c) += opened(c + 1) from the last."""
    for cell in range(len(opened)):
        closed[cell + 1] += closed[cell]
    for cell in range(len(opened) - 1, 0, -1):
        opened[cell - 1] += opened[cell]


@kernel
def _place_arcs(
    table: _Table,
    arcs: NDArray[np.int32],
    arc_scores: NDArray[np.float32],
    usable: NDArray[np.intp],
    opened: NDArray[np.int32],
    numbers: NDArray[np.int32],
    openings: NDArray[np.int32],
) -> None:
    """The second pass of both sorts, for the arcs whose numbers are in `usable`.

    The table gets them in the order of their right cells. By place in the table, `numbers` is the caller's number for
    each; `openings` lists those places in falling order of left cells.
    """
    _, _, offset, _, _, first_arc, ends, rights, totals, _, _ = table
    for arc in usable:
        i, j, k, m = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2], arcs[arc, 3]
        left, right = offset[i] + k, offset[j] + m
        first_arc[right] -= 1
        opened[left] -= 1
        place = first_arc[right]
        ends[place, 0], ends[place, 1], ends[place, 2], ends[place, 3] = i, k, m, left
        rights[place], totals[place], numbers[place], openings[opened[left]] = j, arc_scores[arc], arc, place


@kernel
def _fill(table: _Table, top: int, bottom: int, left: int, right: int, restart: np.float32) -> tuple[np.float32, int]:
    """Fills `before` for rows [top, bottom) and columns [left, right). Returns the best score and the steps taken.

        M(j, l) = max(M(j-1, l), M(j, l-1), M(j-1, l-1) + score(j, l), M(i-1, k-1) + total(i, j, k, l) over arcs inside)

    This is PMcomp's recursion (Hofacker et al. 2004) as LocARNA orders it; `_Table` has the arrays. A `restart` above 0
    is the gap cost of a local alignment. Indices are unsigned to spare numba's wraparound.
    """
    low, high, offset, scores, before, first_arc, ends, _, totals, row, closing = table
    one = np.uint64(1)
    row[left] = 0
    reach, steps = left, 0
    for j in range(top, bottom):
        start, stop = max(_signed(low[j]), left), min(_signed(high[j]), right)
        if start >= stop:
            continue
        while reach < stop:
            row[reach + 1] = row[reach]
            reach += 1
        if restart > 0:
            for k in range(start, stop):
                row[k] = max(row[k], restart * np.float32(j + k))
        first, last = first_arc[offset[j] + start], first_arc[offset[j] + stop]
        steps += stop - start + last - first
        for arc in range(np.uint64(first), np.uint64(last)):
            inside = (_signed(ends[arc, 0]) >= top) & (_signed(ends[arc, 1]) >= left)
            value = (before[ends[arc, 3]] + totals[arc]) * np.float32(inside)
            other = closing[ends[arc, 2]]
            closing[ends[arc, 2]] = value if value > other else other
        cell = np.uint64(offset[j] + start)
        diagonal = best = row[start]
        for column in range(np.uint64(start), np.uint64(stop)):
            above, value, closed = row[column + one], diagonal + scores[cell], closing[column]
            before[cell] = diagonal
            closing[column] = 0
            value = value if value > above else above
            value = value if value > closed else closed
            best = best if best > value else value
            row[column + one] = best
            diagonal = above
            cell += one
    return row[reach], steps


@kernel
def _solve_arcs(table: _Table, openings: NDArray[np.int32], solved: int) -> int:
    """Completes the totals of some more arcs of `openings`, innermost first, and returns how many are now solved.

        total(i, j, k, l) = bonus + score(i, k) + M(j-1, l-1) + score(j, l),  with M filled from (i+1, k+1)

    One filling of M serves all arcs with a common left cell.
    """
    ends, rights = table.ends, table.rights
    steps = 0
    while solved < len(openings) and steps < _STEPS_PER_CALL:
        i, k, cell = ends[openings[solved], 0], ends[openings[solved], 1], ends[openings[solved], 3]
        stop, bottom, right = solved, 0, 0
        while stop < len(openings) and ends[openings[stop], 3] == cell:
            bottom, right = max(bottom, rights[openings[stop]] + 1), max(right, _signed(ends[openings[stop], 2]) + 1)
            stop += 1
        steps += _fill(table, _signed(i) + 1, bottom, _signed(k) + 1, right, np.float32(0))[1]
        for place in range(solved, stop):
            arc = openings[place]
            last = table.offset[rights[arc]] + _signed(ends[arc, 2])
            table.totals[arc] += table.scores[cell] + table.before[last] + table.scores[last]
        solved = stop
    return solved


@kernel
def _trace(
    table: _Table,
    frame: tuple[int, int, int, int],
    target: np.float32,
    restart: np.float32,
    partner: NDArray[np.int32],
    chosen: NDArray[np.int32],
    count: int,
) -> int:
    """Follows a filled frame (top, bottom, left, right) back from a score of `target`.

    `partner`, [position of A], gets the matched position of B. The frame's outermost arcs go to `chosen[count:]`, and
    the new count is returned.
    """
    low, high, offset, scores, before, first_arc, ends, _, totals, _, _ = table
    top, j, left, right = frame
    while j > top:
        j -= 1
        for m in range(min(_signed(high[j]), right) - 1, max(_signed(low[j]), left) - 1, -1):
            cell, found = offset[j] + m, -1
            for arc in range(first_arc[cell], first_arc[cell + 1]):
                if ends[arc, 0] >= top and ends[arc, 1] >= left and before[ends[arc, 3]] + totals[arc] == target:
                    found = arc
            if found < 0 and before[cell] + scores[cell] != target:
                continue
            partner[j], right = m, m
            if found >= 0:
                chosen[count] = found
                count += 1
                j, right, cell = _signed(ends[found, 0]), _signed(ends[found, 1]), _signed(ends[found, 3])
                partner[j] = right
            target = before[cell]
            if restart > 0 and target == restart * np.float32(j + right):
                return count
            break
    return count


@kernel
def _trace_outside(
    table: _Table, gap: np.float32, partner: NDArray[np.int32], chosen: NDArray[np.int32]
) -> tuple[float, int]:
    """Fills and follows the whole band, with `partner` and `chosen` as in `_trace`. Returns the score and the count.

    A local alignment may start at (i, k) with gap * (i + k), and the best one ends where M(j, l) - gap * (j + l + 2) is
    largest.
    """
    low, high, offset, scores, before, first_arc, ends, _, totals, _, _ = table
    zero, bottom, right = _signed(0), len(low), _signed(high[-1])
    target = _fill(table, zero, bottom, zero, right, gap)[0]
    score = float(target)
    if gap > 0:
        score, bottom = 0.0, 0
        for j in range(len(low)):
            for m in range(low[j], high[j]):
                cell = offset[j] + m
                value = before[cell] + scores[cell]
                for arc in range(first_arc[cell], first_arc[cell + 1]):
                    value = max(value, before[ends[arc, 3]] + totals[arc])
                if value - gap * (j + m + 2) > score:
                    score, target, bottom, right = value - gap * (j + m + 2), value, j + 1, m + 1
    return score, _trace(table, (zero, bottom, zero, right), target, gap, partner, chosen, zero)


@kernel
def _trace_insides(
    table: _Table, partner: NDArray[np.int32], chosen: NDArray[np.int32], traced: int, count: int
) -> tuple[int, int]:
    """Fills and follows what lies inside some more of `chosen[traced:count]`. Returns both numbers, updated."""
    steps = 0
    while traced < count and steps < _STEPS_PER_CALL:
        arc = chosen[traced]
        top, bottom = _signed(table.ends[arc, 0]) + 1, _signed(table.rights[arc])
        left, right = _signed(table.ends[arc, 1]) + 1, _signed(table.ends[arc, 2])
        target, taken = _fill(table, top, bottom, left, right, np.float32(0))
        count = _trace(table, (top, bottom, left, right), target, np.float32(0), partner, chosen, count)
        steps += 2 * taken
        traced += 1
    return traced, count
