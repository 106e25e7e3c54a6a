"""Alignment of two strings of feature vectors with affine gap costs (Gotoh). Two columns score by their dot product."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Matches
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.task import Task

BYTES_PER_CELL = 1

_CELLS_PER_CALL = 1_000_000
# A cell's move: where its best value came from, and whether each kind of gap was extended there.
_FROM_E, _FROM_F, _E_EXTENDS, _F_EXTENDS = 1, 2, 4, 8


class Side(NamedTuple):
    """One of the two strings. A run of its columns opposite a gap costs the first one's opening and each extension."""

    features: NDArray[np.float32]  # [column, feature]
    opening: NDArray[np.float32]
    extension: NDArray[np.float32]


def affine_score(a: Side, b: Side, free_ends: bool, task: Task) -> float:
    """The score of the best alignment, in memory that is linear in the lengths."""
    return _fill(a, b, free_ends, np.zeros((0, 0), np.uint8), task)[0]


def affine_matches(a: Side, b: Side, free_ends: bool, task: Task, ties: Ties | None = None) -> Matches:
    """The matched columns of the best alignment."""
    moves = np.empty((len(a.opening), len(b.opening)), np.uint8)
    _, i, k = _fill(a, b, free_ends, moves, task, ties)
    return ties.among(_trace(moves, i, k)) if ties else _trace(moves, i, k)


def _fill(
    a: Side, b: Side, free_ends: bool, moves: NDArray[np.uint8], task: Task, ties: Ties | None = None
) -> tuple[float, int, int]:
    """The best score, and how many columns of either side come before the free gap at the end, if any."""
    rows, columns = len(a.opening), len(b.opening)
    first_column, row = (_leading(side, free_ends) for side in (a, b))
    last_column = np.full(rows + 1, row[-1])
    below = np.full(columns, -np.inf, np.float32)
    step = max(1, _CELLS_PER_CALL // columns)
    for start in range(0, rows, step):
        task.check()
        scores = a.features[start : start + step] @ b.features.T
        scores = ties.on_dense(scores, start) if ties else scores
        _advance(scores, start, a, b, first_column, last_column, row, below, moves)
    if not free_ends:
        return float(row[-1]), rows, columns
    # Of equal ends the latest, so that sequences with nothing in common still lie on each other.
    i, k = rows - int(last_column[::-1].argmax()), columns - int(row[::-1].argmax())
    return (float(row[k]), rows, k) if row[k] >= last_column[i] else (float(last_column[i]), i, columns)


def _leading(side: Side, free_ends: bool) -> NDArray[np.float32]:
    """[column + 1]: the score of leaving out so many columns at the start."""
    values = np.zeros(len(side.opening) + 1, np.float32)
    if not free_ends:
        values[1:] = -side.opening[0] - np.cumsum(side.extension)
    return values


@kernel
def _advance(
    scores: NDArray[np.float32],
    start: int,
    a: Side,
    b: Side,
    first_column: NDArray[np.float32],
    last_column: NDArray[np.float32],
    row: NDArray[np.float32],
    below: NDArray[np.float32],
    moves: NDArray[np.uint8],
) -> None:
    """Some more rows of equation 2 of STRAL (Dalli et al. 2006), from row `start` of A on.

        E(i, k) = max(E(i, k-1), V(i, k-1) - open) - extend
        F(i, k) = max(F(i-1, k), V(i-1, k) - open) - extend
        V(i, k) = max(V(i-1, k-1) + s(i, k), E(i, k), F(i, k))

    With n columns in A and m in B, `scores` is s as [these rows, m]. `first_column` and `last_column` are [n + 1] of V.
    `row` is [m + 1] of V and `below` is [m] of F, both updated in place. `moves` is [n, m], or empty for no traceback.
    """
    for i in range(start, start + len(scores)):
        diagonal, value, e = row[0], first_column[i + 1], np.float32(-np.inf)
        row[0] = value
        own, opening, extension = scores[i - start], a.opening[i], a.extension[i]
        for k in range(len(below)):
            above = row[k + 1]
            new_e, new_f, matched = value - b.opening[k], above - opening, diagonal + own[k]
            move = (e >= new_e) * _E_EXTENDS + (below[k] >= new_f) * _F_EXTENDS
            e = (e if e > new_e else new_e) - b.extension[k]
            f = (below[k] if below[k] > new_f else new_f) - extension
            value = matched if matched > f else f
            if len(moves):
                moves[i, k] = move + (e > value) * _FROM_E + (f > matched) * _FROM_F
            value = value if value > e else e
            below[k], row[k + 1], diagonal = f, value, above
        last_column[i + 1] = value


@kernel
def _trace(moves: NDArray[np.uint8], i: int, k: int) -> Matches:
    """Follows `moves`, [n, m], back from the cell after i columns of A and k of B. Returns [match, 2]."""
    matches = np.empty((min(i, k), 2), np.int32)
    place, gap = len(matches), 0
    while i > 0 and k > 0:
        move = moves[i - 1, k - 1]
        way = gap if gap else move & (_FROM_E | _FROM_F)
        if way & _FROM_E:
            k, gap = k - 1, _FROM_E if move & _E_EXTENDS else 0
        elif way:
            i, gap = i - 1, _FROM_F if move & _F_EXTENDS else 0
        else:
            i, k, place = i - 1, k - 1, place - 1
            matches[place, 0], matches[place, 1] = i, k
    return matches[place:]
