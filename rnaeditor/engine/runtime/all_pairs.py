"""Scores for all pairs of some items, on all workers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task

# The matrix, and the copies that building a tree takes.
BYTES_PER_SCORE = 48


def score_all_pairs(count: int, score: Callable[[int, int], float], task: Task) -> NDArray[np.float64]:
    """The symmetric matrix of `score(a, b)`, called once for each a < b; 0 on the diagonal."""
    scores = np.zeros((count, count))

    def fill(row: int) -> None:
        # Each row takes the half circle after it, so that rows are equal work.
        for other in range(row + 1, row + 1 + (count - (2 * row >= count)) // 2):
            task.check()
            a, b = sorted((row, other % count))
            scores[a, b] = scores[b, a] = score(a, b)

    task.map(fill, range(count), "Comparing sequences")
    return scores


def off_diagonal(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    return matrix[~np.eye(len(matrix), dtype=np.bool_)]
