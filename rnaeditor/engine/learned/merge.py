"""The stem-aware merge: the matches of two sets of columns with the most expected accuracy and shared base pairs."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import sankoff
from rnaeditor.engine.matrices.groups import Matches
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse, Stack
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.engine.runtime.task import Task

_LEAST_MATCH = 0.003
_LEAST_PAIR = 0.01
_USUAL_PAIR = 0.05
# Matching columns on no evidence is better than a staircase of gaps, but never worth a real match.
_TIE_BREAK = 1e-4


def stem_aware_matches(
    accuracy: Sparse,
    pairs_a: PairProbabilities,
    pairs_b: PairProbabilities,
    bonus: float,
    task: Task,
    ties: Ties | None = None,
) -> Matches:
    """`accuracy` is the probability that each column of A belongs with each of B, by rising column.

    Matching a pair of A with a pair of B gains `bonus` times what their mean probability has over _USUAL_PAIR.
    """
    accuracy = ties.on_sparse(accuracy) if ties else accuracy
    low, high, scores = _banded(*accuracy)
    a, b = pairs_a.above(_LEAST_PAIR), pairs_b.above(_LEAST_PAIR)
    first_of_b = np.searchsorted(b.left, np.arange(b.length + 1))
    arcs, probabilities = _arcs(*accuracy.arrays, a.left, a.right, a.probability, first_of_b, b.right, b.probability)
    gains = (bonus * (probabilities - _USUAL_PAIR)).astype(np.float32)
    matches = sankoff(low, high, scores, arcs, gains, task=task).matches
    return ties.among(matches) if ties else matches


def mean_matches(
    stack: Stack, numbers: NDArray[np.int64], positions_a: NDArray[np.int32], columns_b: NDArray[np.int32], width_b: int
) -> Sparse:
    """The mean, by column, of the stack's matrices `numbers[a, b]`. Residue r of b is in column `columns_b[b, r]`."""
    return Sparse(*_mean_matches(*stack.arrays, numbers, positions_a, columns_b, width_b), width_b)


@vector_kernel
def _mean_matches(
    first_row: NDArray,
    starts: NDArray,
    columns: NDArray,
    values: NDArray,
    numbers: NDArray,
    positions_a: NDArray,
    columns_b: NDArray,
    width_b: int,
) -> tuple[NDArray, NDArray, NDArray]:
    """The arrays of a sparse [column of A, column of B], without entries of 0.0002 or less:

        mean(c, d) = mean over rows a and b of M_ab(residue of a in c, residue of b in d)

    The first four arrays are a `Stack`, in which M_ab is matrix `numbers[a, b]`. `positions_a` is [a, column], with -1
    for a gap, and `columns_b` is [b, residue].
    """
    width_a, weight = positions_a.shape[1], np.float32(1 / numbers.size)
    most = width_a * min(width_b, 400)
    new_starts, found, means = np.zeros(width_a + 1, np.int64), np.empty(most, np.int32), np.empty(most, np.float32)
    sums, count = np.zeros(width_b, np.float32), 0
    for column in range(width_a):
        for a in range(len(positions_a)):
            if positions_a[a, column] >= 0:
                for b in range(len(columns_b)):
                    row, column_of = first_row[numbers[a, b]] + positions_a[a, column], columns_b[b]
                    for entry in range(starts[row], starts[row + 1]):
                        at = np.uint64(entry)
                        sums[np.uint32(column_of[np.uint32(columns[at])])] += weight * values[at]
        for other in range(width_b):
            if sums[other] > 2e-4 and count < most:
                found[count], means[count] = other, sums[other]
                count += 1
            sums[other] = 0
        new_starts[column + 1] = count
    return new_starts, found[:count], means[:count]


@vector_kernel
def _banded(starts: NDArray, columns: NDArray, values: NDArray, width: int) -> tuple[NDArray, NDArray, NDArray]:
    """The narrowest band for `sankoff` that holds a sparse matrix whose rows have rising columns.

    Returns `low` and `high`, [row], and the scores, [cell]: the matrix's value, if any, plus _TIE_BREAK.
    """
    length = len(starts) - 1
    low, high = np.empty(length, np.int32), np.empty(length, np.int32)
    first, last = width, 0
    for i in range(length):
        back = length - 1 - i
        if starts[i] < starts[i + 1]:
            last = max(last, columns[starts[i + 1] - 1] + 1)
        if starts[back] < starts[back + 1]:
            first = min(first, columns[starts[back]])
        low[back], high[i] = first, last
    size = 0
    for i in range(length):
        low[i] = min(low[i], high[i])
        size += high[i] - low[i]
    scores, origin = np.empty(size, np.float32), 0
    scores[:] = _TIE_BREAK
    for i in range(length):
        for entry in range(starts[i], starts[i + 1]):
            scores[origin + columns[entry] - low[i]] += values[entry]
        origin += high[i] - low[i]
    return low, high, scores


@vector_kernel
def _arcs(
    starts: NDArray,
    columns: NDArray,
    values: NDArray,
    left_a: NDArray,
    right_a: NDArray,
    probability_a: NDArray,
    first_of_b: NDArray,
    right_b: NDArray,
    probability_b: NDArray,
) -> tuple[NDArray, NDArray]:
    """[arc, 4]: each (i, j, k, l) whose two ends are likely enough matches; and [arc]: (P_a(i, j) + P_b(k, l)) / 2.

    The first three arrays are the sparse match probabilities, [column of A, column of B]. Those named for a side are
    [pair], except `first_of_b`, [column + 1]: the first pair of B that opens at each column or later.
    """
    arcs, probabilities = np.empty((0, 4), np.int32), np.empty(0, np.float32)
    at_right = np.zeros(len(first_of_b), np.float32)
    for counting in (True, False):
        count = 0
        for a in range(len(left_a)):
            i, j = left_a[a], right_a[a]
            for entry in range(starts[j], starts[j + 1]):
                at_right[columns[entry]] = values[entry]
            for entry in range(starts[i], starts[i + 1]):
                k = columns[entry]
                for b in range(first_of_b[k], first_of_b[k + 1]):
                    if min(values[entry], at_right[right_b[b]]) > _LEAST_MATCH:
                        if not counting:
                            arcs[count, 0], arcs[count, 1], arcs[count, 2], arcs[count, 3] = i, j, k, right_b[b]
                            probabilities[count] = (probability_a[a] + probability_b[b]) / 2
                        count += 1
            for entry in range(starts[j], starts[j + 1]):
                at_right[columns[entry]] = 0
        if counting:
            arcs, probabilities = np.empty((count, 4), np.int32), np.empty(count, np.float32)
    return arcs, probabilities
