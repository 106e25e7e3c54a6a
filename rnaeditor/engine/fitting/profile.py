"""What the fixed rows of an alignment show about each column."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.engine.statistics.core import core_columns
from rnaeditor.model import ends
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN

# [seen, expected]: where an unseen base's share comes from. Transitions are the likeliest change.
_SUBSTITUTIONS = np.array([[4, 1.5, 3, 1.5], [1.5, 4, 1.5, 3], [3, 1.5, 4, 1.5], [1.5, 3, 1.5, 4]], np.float32) / 10
_PAIR_PRIOR = np.array([[1, 1, 1, 18], [1, 1, 22, 1], [1, 24, 1, 6], [17, 1, 6, 1]], np.float32) / 103
_LEAST_PAIR = 0.05
_MOST_ROWS_FOR_CORE = 60


class WeightedCounts(NamedTuple):
    """Weighted counts over the rows. Missing ends are not counted as gaps."""

    codes: NDArray[np.float32]  # [code, column]
    steps: NDArray[np.float32]  # [2 * (comes from a gap) + (arrives in a gap), column]
    pairs: NDArray[np.float32]  # [pair, base, base]

    @property
    def frequencies(self) -> NDArray[np.float32]:
        """[base, column], among the column's residues."""
        return self.codes[:UNKNOWN] / (self.codes[:UNKNOWN].sum(axis=0) + 0.05)

    @property
    def occupancy(self) -> NDArray[np.float32]:
        return (self.codes[:GAP].sum(axis=0) + 0.05) / (self.codes.sum(axis=0) + 0.1)

    def log_odds(self, pseudocount: float) -> NDArray[np.floating]:
        """[base, column], against a uniform background."""
        counts = self.codes[:UNKNOWN]
        expected = _SUBSTITUTIONS @ ((counts + 0.02) / (counts.sum(axis=0) + 0.08))
        return np.log(4 * (counts + pseudocount * expected) / (counts.sum(axis=0) + pseudocount))

    @property
    def log_steps(self) -> NDArray[np.floating]:
        """[step, column]: log probabilities, halved to keep them near the other features in size."""
        counts = self.steps + np.array([[0.5], [0.03], [0.2], [0.2]], np.float32)
        totals = np.repeat(counts[::2] + counts[1::2], 2, axis=0)
        return np.log(counts / totals) / 2

    @property
    def pair_odds(self) -> NDArray[np.float32]:
        """[pair, base, base]: how much likelier two bases are together than each alone."""
        joint = self.pairs + 1.5 * _PAIR_PRIOR
        joint /= joint.sum(axis=(1, 2), keepdims=True)
        return joint / (joint.sum(axis=2, keepdims=True) * joint.sum(axis=1, keepdims=True))

    @property
    def pair_quality(self) -> NDArray[np.float32]:
        """The share of the rows with two bases there that can form each pair."""
        return ((self.pairs * CAN_PAIR[:4, :4]).sum(axis=(1, 2)) + 0.4) / (self.pairs.sum(axis=(1, 2)) + 0.5)


class Profile:
    """Fixed rows as a code matrix, and the pairs of their columns: certain where there is an SS_cons."""

    def __init__(self, codes: NDArray[np.uint8], pairs: PairProbabilities) -> None:
        self.codes = np.array(codes, order="C")
        self.pairs = pairs.above(_LEAST_PAIR)
        self.width = codes.shape[1]
        self._starts, self._stops = ends.spans(self.codes)
        reached = ends.reach(self._starts, self._stops, self.width)
        self._overhangs = ends.overhangs(reached)
        # [column]: the share of the rows that have begun there and not yet ended.
        self.reached = reached / len(codes)

    @cached_property
    def core(self) -> range:
        """The columns between the flanks, if the rows have any."""
        likely = self.pairs.above(0.5)
        return core_columns(self.codes[:: 1 + len(self.codes) // _MOST_ROWS_FOR_CORE], likely.left, likely.right)

    @cached_property
    def typical_length(self) -> float:
        """Of a whole row without flanks."""
        return max(float(np.count_nonzero(self.counts.occupancy[self.core.start : self.core.stop] >= 0.5)), 1.0)

    @cached_property
    def weights(self) -> NDArray[np.float32]:
        """Position-based weights (Henikoff and Henikoff 1994). Their sum is about the number of distinct rows."""
        shares, distinct_bases = _henikoff(self.codes)
        distinct = min(len(shares), 1 + 12 * (distinct_bases - 1), 24)
        return (shares * (distinct / shares.sum())).astype(np.float32)

    @cached_property
    def counts(self) -> WeightedCounts:
        """With the rows weighted so that near copies count as one."""
        return self.weighted_counts(self.weights)

    def weighted_counts(self, weights: NDArray[np.float32]) -> WeightedCounts:
        """With one weight for each row."""
        spans, pairs = (self._starts, self._stops, self._overhangs), (self.pairs.left, self.pairs.right)
        return WeightedCounts(*_weighted_counts(self.codes, weights.astype(np.float32), *spans, *pairs))

    def identities(self, letters: NDArray[np.float32]) -> NDArray[np.float32]:
        """Each row's identity, 0 to 1, with a sequence that has so much of each base in each column.

        Only the columns that the sequence reaches count, so that a fragment is not likened to other fragments alone.
        """
        reached = np.flatnonzero(letters.sum(axis=0) > 0.3)
        start, stop = (int(reached[0]), int(reached[-1]) + 1) if len(reached) else (0, self.width)
        return _identities(self.codes, np.ascontiguousarray(letters, np.float32), start, stop)


@vector_kernel
def _weighted_counts(
    codes: NDArray, weights: NDArray, starts: NDArray, stops: NDArray, overhangs: NDArray, left: NDArray, right: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """The arrays of `WeightedCounts`: each count is the sum of the weights of the rows that show the thing counted.

    A row counts within its span, and under the overhanging ends of others. `codes` is [row, column]; `weights`,
    `starts` and `stops` are [row]; `overhangs` is [column]; `left` and `right` are [pair].
    """
    width = codes.shape[1]
    counts, steps = np.zeros((GAP + 1, width), np.float32), np.zeros((4, width), np.float32)
    pairs = np.zeros((len(left), 4, 4), np.float32)
    for number in range(len(codes)):
        row, weight, start, stop = codes[number], weights[number], starts[number], stops[number]
        was_gap = False
        for column in range(width):
            if start <= column < stop or overhangs[column]:
                is_gap = row[column] == GAP
                counts[row[column], column] += weight
                steps[2 * was_gap + is_gap, column] += weight
                was_gap = is_gap
        for pair in range(len(left)):
            if row[left[pair]] < UNKNOWN and row[right[pair]] < UNKNOWN:
                pairs[pair, row[left[pair]], row[right[pair]]] += weight
    return counts, steps, pairs


@vector_kernel
def _henikoff(codes: NDArray) -> tuple[NDArray, float]:
    """For `codes`, [row, column]: each row's share, and the mean number of different bases in a residue's column.

        share(r) = sum over c of filled(c)^2 / (distinct_bases(c) * count(c, base of r))  /  sum over c of filled(c)

    The sums are over the columns in which r has a base.
    """
    rows, width = codes.shape
    counts = np.zeros((width, GAP + 1))
    for row in range(rows):
        for column in range(width):
            counts[column, codes[row, column]] += 1
    distinct_bases, filled = np.zeros(width), np.zeros(width)
    for column in range(width):
        for base in range(UNKNOWN):
            distinct_bases[column] += counts[column, base] > 0
            filled[column] += counts[column, base]
    shares = np.zeros(rows)
    for row in range(rows):
        seen = 0.0
        for column in range(width):
            if codes[row, column] < UNKNOWN:
                # Weighted by occupancy, or a row's own insertions would make it look unique.
                shares[row] += (
                    filled[column] / (distinct_bases[column] * counts[column, codes[row, column]]) * filled[column]
                )
                seen += filled[column]
        shares[row] = (shares[row] + 1e-3) / (seen + 1)
    return shares, max(1.0, (distinct_bases * filled).sum() / max(filled.sum(), 1.0))


@vector_kernel
def _identities(codes: NDArray, letters: NDArray, start: int, stop: int) -> NDArray:
    """[row], for `codes`, [row, column], and `letters`, [base, column], over the columns from `start` to `stop`:

    identity(r) = 2 * sum over c of letters(base of r, c) / (sum of letters + residues of r + 1)
    """
    result = np.empty(len(codes), np.float32)
    length = letters.sum()
    for row in range(len(codes)):
        same = residues = 0.0
        for column in range(start, stop):
            residues += codes[row, column] != GAP
            if codes[row, column] < UNKNOWN:
                same += letters[codes[row, column], column]
        result[row] = 2 * same / (length + residues + 1)
    return result
