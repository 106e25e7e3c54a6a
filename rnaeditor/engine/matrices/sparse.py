"""Sparse matrices between positions (0-based), in compressed rows.

The kernels take and return a matrix as the `starts`, [row + 1], `columns`, [entry], and `values`, [entry], of `Sparse`.
`low`, `high` and `origin` are a `Band`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.jit import kernel, vector_kernel

Arrays = tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float32]]


class Sparse(NamedTuple):
    """Row i has the entries from starts[i] up to starts[i + 1], in any order. All values are positive."""

    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float32]
    width: int

    @classmethod
    def of(cls, rows: NDArray, columns: NDArray, values: NDArray, shape: tuple[int, int]) -> "Sparse":
        """From entries in any order."""
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(shape[0] + 1))
        return cls(starts, columns[order].astype(np.int32), values[order].astype(np.float32), shape[1])

    @classmethod
    def of_band(cls, band: Band, values: NDArray[np.float64], least: float) -> "Sparse":
        """The values above `least`, with that of node (i, k) at positions (i - 1, k - 1)."""
        return cls(*_from_band(*band, values, least), int(band.high[-1]) - 1)

    @classmethod
    def of_pairs(cls, pairs: PairProbabilities) -> "Sparse":
        """Symmetric: each pair stands in the rows of both of its ends."""
        rows, columns = np.concatenate([pairs.right, pairs.left]), np.concatenate([pairs.left, pairs.right])
        return cls.of(rows, columns, np.tile(pairs.probability, 2), (pairs.length, pairs.length))

    @classmethod
    def stacked(cls, parts: Sequence["Sparse"]) -> "Sparse":
        """One below the other."""
        stack = Stack.of(parts)
        return cls(stack.starts, stack.columns, stack.values, parts[0].width)

    @property
    def arrays(self) -> Arrays:
        return self.starts, self.columns, self.values

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    @property
    def rows(self) -> NDArray[np.int64]:
        """The row of each entry."""
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def above(self, least: float) -> "Sparse":
        kept = self.values > least
        return Sparse.of(self.rows[kept], self.columns[kept], self.values[kept], (self.height, self.width))

    def transposed(self) -> "Sparse":
        return Sparse(*_transposed(*self), self.height)

    def dense(self) -> NDArray[np.float32]:
        matrix = np.zeros((self.height, self.width), np.float32)
        matrix[self.rows, self.columns] = self.values
        return matrix

    def times(self, other: "Sparse", factor: float = 1.0, least: float = 0.0) -> "Sparse":
        """The matrix product times `factor`, without the entries of `least` or less."""
        product = _product(self.arrays, other.arrays, other.width, np.float32(factor), np.float32(least))
        return Sparse(*product, other.width)

    def weigh(self, dense: NDArray[np.float32]) -> NDArray[np.float32]:
        """For [feature, column], the weighted sums [feature, row]."""
        return _weighed(*self.arrays, np.ascontiguousarray(dense, np.float32))

    def on(self, band: Band) -> NDArray[np.float32]:
        """The value at each node; entries outside the band are left out."""
        return _to_band(*band, *self.arrays)

    def node_ranges(self, least: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For `Band.around`: the nodes that a path needs to make each match above `least`."""
        return _node_ranges(*self.arrays, least)


class Stack(NamedTuple):
    """Many sparse matrices in one set of arrays, so that one kernel call can read them all."""

    first_row: NDArray[np.int64]
    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float32]
    widths: tuple[int, ...]

    @classmethod
    def of(cls, matrices: Sequence[Sparse]) -> "Stack":
        entries = np.cumsum([0, *(len(matrix.values) for matrix in matrices)])
        starts = [matrix.starts[:-1] + offset for matrix, offset in zip(matrices, entries, strict=False)]
        return cls(
            np.cumsum([0, *(len(part) for part in starts)]),
            np.concatenate([*starts, entries[-1:]]),
            np.concatenate([matrix.columns for matrix in matrices]),
            np.concatenate([matrix.values for matrix in matrices]),
            tuple(matrix.width for matrix in matrices),
        )

    @property
    def arrays(self) -> tuple[NDArray[np.int64], *Arrays]:
        return self.first_row, self.starts, self.columns, self.values

    def followed_by(self, other: "Stack") -> "Stack":
        return Stack(
            np.concatenate([self.first_row[:-1], other.first_row + self.first_row[-1]]),
            np.concatenate([self.starts[:-1], other.starts + self.starts[-1]]),
            np.concatenate([self.columns, other.columns]),
            np.concatenate([self.values, other.values]),
            self.widths + other.widths,
        )

    def matrix(self, number: int) -> Sparse:
        starts = self.starts[self.first_row[number] : self.first_row[number + 1] + 1]
        entries = slice(starts[0], starts[-1])
        return Sparse(starts - starts[0], self.columns[entries], self.values[entries], self.widths[number])


@vector_kernel
def _from_band(low: NDArray, high: NDArray, origin: NDArray, values: NDArray, least: float) -> Arrays:
    """result(i - 1, k - 1) = values(node (i, k)) where that exceeds `least`; `values` is [node]."""
    count = 0
    for value in values:
        count += value > least
    starts, columns, kept = np.zeros(len(low), np.int64), np.empty(count, np.int32), np.empty(count, np.float32)
    count = 0
    for i in range(1, len(low)):
        first = max(low[i], 1)
        row = values[origin[i] + first : origin[i] + high[i]]
        for place in range(len(row)):
            if row[place] > least:
                columns[count], kept[count] = first + place - 1, row[place]
                count += 1
        starts[i] = count
    return starts, columns[:count], kept[:count]


@vector_kernel
def _to_band(
    low: NDArray, high: NDArray, origin: NDArray, starts: NDArray, columns: NDArray, values: NDArray
) -> NDArray:
    """[node]: matrix(i - 1, k - 1) at node (i, k), or 0."""
    result = np.zeros(origin[-1] + high[-1], np.float32)
    for i in range(1, len(low)):
        for entry in range(starts[i - 1], starts[i]):
            if low[i] <= columns[entry] + 1 < high[i]:
                result[origin[i] + columns[entry] + 1] = values[entry]
    return result


@vector_kernel
def _transposed(starts: NDArray, columns: NDArray, values: NDArray, width: int) -> Arrays:
    """result(k, i) = matrix(i, k), by a counting sort, so that each row has rising columns."""
    new_starts = np.zeros(width + 2, np.int64)
    for column in columns:
        new_starts[np.uint64(column + 2)] += 1
    for column in range(width):
        new_starts[column + 2] += new_starts[column + 1]
    rows, new_values = np.empty(len(columns), np.int32), np.empty(len(columns), np.float32)
    for row in range(len(starts) - 1):
        for entry in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            after = np.uint64(columns[entry] + 1)
            place = np.uint64(new_starts[after])
            rows[place], new_values[place] = row, values[entry]
            new_starts[after] += 1
    return new_starts[:-1], rows, new_values


@kernel
def _weighed(starts: NDArray, columns: NDArray, values: NDArray, dense: NDArray) -> NDArray:
    """[feature, row]: result(f, i) = sum over k of matrix(i, k) * dense(f, k)."""
    result = np.zeros((len(dense), len(starts) - 1), np.float32)
    for row in range(len(starts) - 1):
        for feature in range(len(dense)):
            total = np.float32(0)
            for entry in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                total += values[entry] * dense[feature, np.uint32(columns[entry])]
            result[feature, row] = total
    return result


@vector_kernel
def _node_ranges(starts: NDArray, columns: NDArray, values: NDArray, least: float) -> tuple[NDArray, NDArray]:
    """Two arrays [row + 1] that bound the nodes (i, k) and (i + 1, k + 1) of each entry (i, k) above `least`."""
    low, high = np.empty(len(starts), np.int64), np.zeros(len(starts), np.int64)
    low[:] = 1 << 30
    for i in range(len(starts) - 1):
        for entry in range(starts[i], starts[i + 1]):
            if values[entry] > least:
                for step in range(2):
                    low[i + step] = min(low[i + step], columns[entry] + step)
                    high[i + step] = max(high[i + step], columns[entry] + step + 1)
    return low, high


@kernel
def _product(a: Arrays, b: Arrays, width: int, factor: np.float32, least: np.float32) -> Arrays:
    """result(i, k) = factor * sum over j of a(i, j) * b(j, k), where that exceeds `least`. `b` has `width` columns."""
    starts = np.zeros(len(a[0]), np.int64)
    columns, values = np.empty(2 * width, np.int32), np.empty(2 * width, np.float32)
    sums, touched = np.zeros(width, np.float32), np.empty(width + 1, np.int32)
    for row in range(len(starts) - 1):
        count, size = _add_row(a, b, row, sums, touched), starts[row]
        if size + count > len(columns):
            columns, values = np.concatenate((columns, columns)), np.concatenate((values, values))
        for place in range(count):
            column = touched[place]
            if sums[column] * factor > least:
                columns[size], values[size] = column, sums[column] * factor
                size += 1
            sums[column] = 0
        starts[row + 1] = size
    return starts, columns[: starts[-1]].copy(), values[: starts[-1]].copy()


@kernel
def _add_row(a: Arrays, b: Arrays, row: int, sums: NDArray[np.float32], touched: NDArray[np.int32]) -> int:
    """Adds one row of a @ b to `sums`, [column of b]. Returns how many of its columns are now listed in `touched`."""
    (starts_a, columns_a, values_a), (starts_b, columns_b, values_b) = a, b
    count = 0
    for entry in range(starts_a[row], starts_a[row + 1]):
        middle, weight = columns_a[entry], values_a[entry]
        for other in range(np.uint64(starts_b[middle]), np.uint64(starts_b[middle + 1])):
            column = np.uint32(columns_b[other])
            touched[count] = column
            count += sums[column] == 0
            sums[column] += weight * values_b[other]
    return count
