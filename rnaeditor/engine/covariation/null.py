"""The scores that descent alone gives, as a distribution."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation import gamma
from rnaeditor.engine.covariation.ancestors import ancestral_states, null_alignments
from rnaeditor.engine.covariation.scores import pair_scores
from rnaeditor.engine.covariation.tree import Level
from rnaeditor.engine.runtime.task import Task

_TAIL_SHARE = 0.0005
_LEAST_IN_TAIL = 10
_LOWEST_SCORE = -10.0
_BIN = 0.05
# Enough null alignments are drawn to put some 250 scores in the tail, within these limits.
_WANTED_SCORES = 500_000
_FEWEST_NULLS, _MOST_NULLS = 20, 200
# An alignment so wide that twenty would give more scores than this gets fewer.
_MOST_SCORES = 20_000_000
_FEWEST_WIDE_NULLS = 4
_NULLS_PER_BATCH = 10
_CELLS_PER_BATCH = 4_000_000


class Null(NamedTuple):
    """A histogram up to `tail_start`, and a gamma distribution of the excess beyond it."""

    # [bin]: the share of the scores that lie in this bin or above.
    survival: NDArray[np.float64]
    tail_start: float
    shape: float
    scale: float

    @classmethod
    def of(cls, histogram: NDArray[np.int64]) -> "Null":
        at_least = np.append(np.cumsum(histogram[::-1])[::-1], 0)
        wanted = min(max(_TAIL_SHARE * at_least[0], _LEAST_IN_TAIL), at_least[0])
        first = int(np.flatnonzero(at_least >= wanted)[-1])
        excess = (np.repeat(np.arange(len(histogram) - first), histogram[first:]) + 0.5) * _BIN
        shape, scale = gamma.fitted(excess)
        # Few rows allow few scores. A tail that is all one of them would make any higher score look impossible.
        if shape > 2:
            shape, scale = 1.0, max(float(excess.mean()), 1.0)
        return cls(at_least[: first + 1] / at_least[0], _LOWEST_SCORE + first * _BIN, shape, scale)

    def log_p(self, score: float) -> float:
        """The logarithm of the chance of a score so high."""
        place = int(max(score - _LOWEST_SCORE, 0) / _BIN)
        if place < len(self.survival):
            return math.log(self.survival[place])
        return math.log(self.survival[-1]) + gamma.log_survival(self.shape, (score - self.tail_start) / self.scale)

    def least_score(self, p: float) -> float:
        """No lower score has a chance below p."""
        if p > self.survival[-1]:
            return _LOWEST_SCORE + _BIN * (int(np.argmax(self.survival < p)) - 1)
        return self.tail_start + self.scale * gamma.inverse_survival(self.shape, math.log(p / self.survival[-1]))


def null_distribution(
    codes: NDArray[np.uint8], weights: NDArray[np.float64], levels: Sequence[Level], seed: int, task: Task
) -> Null:
    """Each batch of null alignments has its own ancestors and its own random numbers, so threads change nothing."""
    width = codes.shape[1]
    count = null_count(width)
    size = max(1, min(_NULLS_PER_BATCH, count // 4, _CELLS_PER_BATCH // codes.size))
    above_diagonal = ~np.tri(width, dtype=np.bool_)

    def histograms(first: int) -> list[NDArray[np.int64]]:
        random = np.random.default_rng([seed, first])
        nulls = null_alignments(ancestral_states(codes, levels, random), levels, min(size, count - first), random)
        return [_histogram(pair_scores(null, weights, task)[above_diagonal]) for null in nulls]

    batches = task.map(histograms, range(0, count, size), "Testing covariation")
    total = np.zeros(max(len(counts) for batch in batches for counts in batch), np.int64)
    for batch in batches:
        for counts in batch:
            total[: len(counts)] += counts
    return Null.of(total)


def null_count(width: int) -> int:
    pairs = width * (width - 1) // 2
    fewest = min(max(_MOST_SCORES // pairs, _FEWEST_WIDE_NULLS), _FEWEST_NULLS)
    return min(max(_WANTED_SCORES // pairs, fewest), _MOST_NULLS)


def _histogram(scores: NDArray[np.float32]) -> NDArray[np.int64]:
    return np.bincount((np.maximum(scores - np.float32(_LOWEST_SCORE), 0) / np.float32(_BIN)).astype(np.int32))
