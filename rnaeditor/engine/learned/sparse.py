"""Sparse matrices between positions (0-based), in compressed rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.jit import vector_kernel
from rnaeditor.engine.learned.band import Band
from rnaeditor.engine.learned.crf import MATCH, Posterior
from rnaeditor.engine.pair_probabilities import PairProbabilities


class Sparse(NamedTuple):
    """Row i has the entries starts[i] to starts[i + 1], by rising column."""

    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float32]

    @classmethod
    def of_matches(cls, posterior: Posterior, least: float) -> "Sparse":
        return cls(*_from_band(*posterior.band, posterior.planes[MATCH], least))

    @classmethod
    def of_pairs(cls, pairs: PairProbabilities) -> "Sparse":
        """Symmetric: each pair stands in the rows of both of its ends."""
        rows, columns = np.concatenate([pairs.right, pairs.left]), np.concatenate([pairs.left, pairs.right])
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(pairs.length + 1))
        return cls(starts, columns[order], np.tile(pairs.probability, 2)[order])

    @property
    def rows(self) -> NDArray[np.int64]:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def transposed(self, width: int) -> "Sparse":
        return Sparse(*_transposed(*self, width))

    def on(self, band: Band) -> NDArray[np.float32]:
        """The value at each node; entries outside the band are left out."""
        return _to_band(*band, *self)

    def times(self, dense: NDArray[np.float32]) -> NDArray[np.float32]:
        """For [feature, column], the weighted sums [feature, row]."""
        return _times(*self, np.ascontiguousarray(dense, np.float32))

    def node_ranges(self, least: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For `Band.around`: the nodes that a path needs to make each match above `least`."""
        return _node_ranges(*self, least)


class Stack(NamedTuple):
    """Many sparse matrices in one set of arrays, so that one kernel call can read them all."""

    first_row: NDArray[np.int64]
    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float32]

    @classmethod
    def of(cls, matrices: Sequence[Sparse]) -> "Stack":
        entries = np.cumsum([0, *(len(matrix.values) for matrix in matrices)])
        starts = [matrix.starts[:-1] + offset for matrix, offset in zip(matrices, entries, strict=False)]
        return cls(
            np.cumsum([0, *(len(part) for part in starts)]),
            np.concatenate([*starts, entries[-1:]]),
            np.concatenate([matrix.columns for matrix in matrices]),
            np.concatenate([matrix.values for matrix in matrices]),
        )

    def matrix(self, number: int) -> Sparse:
        starts = self.starts[self.first_row[number] : self.first_row[number + 1] + 1]
        entries = slice(starts[0], starts[-1])
        return Sparse(starts - starts[0], self.columns[entries], self.values[entries])


@vector_kernel
def _from_band(
    low: NDArray, high: NDArray, origin: NDArray, values: NDArray, least: float
) -> tuple[NDArray, NDArray, NDArray]:
    count = 0
    for value in values:
        count += value > least
    starts, columns, kept = np.zeros(len(low), np.int64), np.empty(count, np.int32), np.empty(count, np.float32)
    count = 0
    for i in range(1, len(low)):
        for k in range(max(low[i], 1), high[i]):
            if values[origin[i] + k] > least:
                columns[count], kept[count] = k - 1, values[origin[i] + k]
                count += 1
        starts[i] = count
    return starts, columns[:count], kept[:count]


@vector_kernel
def _to_band(
    low: NDArray, high: NDArray, origin: NDArray, starts: NDArray, columns: NDArray, values: NDArray
) -> NDArray:
    result = np.zeros(origin[-1] + high[-1], np.float32)
    for i in range(1, len(low)):
        for entry in range(starts[i - 1], starts[i]):
            if low[i] <= columns[entry] + 1 < high[i]:
                result[origin[i] + columns[entry] + 1] = values[entry]
    return result


@vector_kernel
def _transposed(starts: NDArray, columns: NDArray, values: NDArray, width: int) -> tuple[NDArray, NDArray, NDArray]:
    new_starts = np.zeros(width + 2, np.int64)
    for column in columns:
        new_starts[column + 2] += 1
    for column in range(width):
        new_starts[column + 2] += new_starts[column + 1]
    rows, new_values = np.empty(len(columns), np.int32), np.empty(len(columns), np.float32)
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            place = new_starts[columns[entry] + 1]
            rows[place], new_values[place] = row, values[entry]
            new_starts[columns[entry] + 1] += 1
    return new_starts[:-1], rows, new_values


@vector_kernel
def _times(starts: NDArray, columns: NDArray, values: NDArray, dense: NDArray) -> NDArray:
    result = np.zeros((len(dense), len(starts) - 1), np.float32)
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            for feature in range(len(dense)):
                result[feature, row] += values[entry] * dense[feature, columns[entry]]
    return result


@vector_kernel
def _node_ranges(starts: NDArray, columns: NDArray, values: NDArray, least: float) -> tuple[NDArray, NDArray]:
    low, high = np.empty(len(starts), np.int64), np.zeros(len(starts), np.int64)
    low[:] = 1 << 30
    for i in range(len(starts) - 1):
        for entry in range(starts[i], starts[i + 1]):
            if values[entry] > least:
                for step in range(2):
                    low[i + step] = min(low[i + step], columns[entry] + step)
                    high[i + step] = max(high[i + step], columns[entry] + step + 1)
    return low, high
