"""A sparse matrix of base-pair probabilities."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A dense matrix is quicker than sorting the entries unless it has more cells than this for each.
_CELLS_PER_SORTED_ENTRY = 16


class PairProbabilities(NamedTuple):
    """Pairs (left < right, 0-based) among `length` residues or columns, sorted by left and then right."""

    length: int
    left: NDArray[np.int32]
    right: NDArray[np.int32]
    probability: NDArray[np.float32]

    @classmethod
    def summed(cls, length: int, left: ArrayLike, right: ArrayLike, probability: ArrayLike) -> "PairProbabilities":
        """From entries in any order; those of one pair add up."""
        places = np.asarray(left, np.int64) * length + np.asarray(right, np.int64)
        values = np.asarray(probability, np.float64)
        if 0 < length**2 <= _CELLS_PER_SORTED_ENTRY * len(places):
            taken = np.zeros(length**2, np.bool_)
            taken[places] = True
            cells = np.flatnonzero(taken)
            sums = np.bincount(places, values)[cells]
        else:
            cells, entry = np.unique(places, return_inverse=True)
            sums = np.bincount(entry, values, len(cells))
        lefts, rights = np.divmod(cells, max(length, 1))
        return cls(length, lefts.astype(np.int32), rights.astype(np.int32), sums.astype(np.float32))

    @classmethod
    def certain(cls, length: int, pairs: Iterable[tuple[int, int]]) -> "PairProbabilities":
        """These pairs, each with probability 1."""
        left, right = np.array(list(pairs), np.int32).reshape(-1, 2).T
        return cls.summed(length, left, right, np.ones(len(left)))

    @classmethod
    def mixed(cls, parts: Sequence["PairProbabilities"], weights: Iterable[float] | None = None) -> "PairProbabilities":
        """The weighted sum of matrices of one size; their mean by default."""
        shares = [1 / len(parts)] * len(parts) if weights is None else weights
        return cls.summed(
            parts[0].length,
            np.concatenate([part.left for part in parts]),
            np.concatenate([part.right for part in parts]),
            np.concatenate([part.probability * share for part, share in zip(parts, shares, strict=True)]),
        )

    def where(self, kept: NDArray[np.bool_]) -> "PairProbabilities":
        """The pairs that a mask of them keeps."""
        if kept.all():
            return self
        return PairProbabilities(self.length, self.left[kept], self.right[kept], self.probability[kept])

    def above(self, least: float) -> "PairProbabilities":
        return self.where(self.probability > least)

    def moved(self, targets: NDArray[np.integer], length: int) -> "PairProbabilities":
        """With position p at `targets[p]`, which must rise, or dropped at -1. A row's `columns` are such targets."""
        left, right = (targets.take(ends).astype(np.int32, copy=False) for ends in (self.left, self.right))
        moved = PairProbabilities(length, left, right, self.probability)
        return moved if targets.min(initial=0) >= 0 else moved.where((left >= 0) & (right >= 0))

    def vectors(self) -> NDArray[np.float32]:
        """[3, position]: the probability to pair downstream, to pair upstream, and to stay unpaired."""
        down = np.bincount(self.left, self.probability, self.length)
        up = np.bincount(self.right, self.probability, self.length)
        return np.clip([down, up, 1 - down - up], 0, 1).astype(np.float32)

    def lookup(self, left: ArrayLike, right: ArrayLike) -> NDArray[np.float32]:
        """The probability of each of these pairs; 0 for those that are absent."""
        wanted = np.asarray(left, np.int64) * self.length + np.asarray(right, np.int64)
        if not len(self.left):
            return np.zeros(wanted.shape, np.float32)
        cells = self.left.astype(np.int64) * self.length + self.right
        at = np.minimum(np.searchsorted(cells, wanted), len(cells) - 1)
        return np.where(cells[at] == wanted, self.probability[at], np.float32(0))
