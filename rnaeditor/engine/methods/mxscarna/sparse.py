"""Sparse matrices by rows, with the few operations that the consistency transformation needs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.jit import kernel


class Sparse(NamedTuple):
    """Row r holds the entries from `starts[r]` up to `starts[r + 1]`, in any order. All values are positive."""

    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    values: NDArray[np.float32]
    width: int

    @classmethod
    def of(cls, rows: NDArray, columns: NDArray, values: NDArray, shape: tuple[int, int]) -> "Sparse":
        """From entries in any order."""
        order = np.argsort(rows, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=shape[0]))])
        return cls(starts, columns[order].astype(np.int32), values[order].astype(np.float32), shape[1])

    @classmethod
    def stacked(cls, parts: Sequence["Sparse"]) -> "Sparse":
        sizes = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
        columns, values = np.concatenate([p.columns for p in parts]), np.concatenate([p.values for p in parts])
        return cls(np.cumsum(sizes), columns, values, parts[0].width)

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def rows(self) -> NDArray[np.int64]:
        """The row of each entry."""
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def above(self, least: float) -> "Sparse":
        kept = self.values > least
        return Sparse.of(self.rows()[kept], self.columns[kept], self.values[kept], (self.height, self.width))

    def transposed(self) -> "Sparse":
        return Sparse.of(self.columns, self.rows(), self.values, (self.width, self.height))

    def dense(self) -> NDArray[np.float32]:
        matrix = np.zeros((self.height, self.width), np.float32)
        matrix[self.rows(), self.columns] = self.values
        return matrix

    def times(self, other: "Sparse", factor: float = 1.0, least: float = 0.0) -> "Sparse":
        """The matrix product times `factor`, without the entries of `least` or less."""
        return Sparse(*_product(self, other, np.float32(factor), np.float32(least)), other.width)


@kernel
def _product(a: Sparse, b: Sparse, factor: np.float32, least: np.float32) -> tuple[NDArray, NDArray, NDArray]:
    starts = np.zeros(len(a.starts), np.int64)
    columns, values = np.empty(2 * b.width, np.int32), np.empty(2 * b.width, np.float32)
    sums, touched = np.zeros(b.width, np.float32), np.empty(b.width + 1, np.int32)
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
def _add_row(a: Sparse, b: Sparse, row: int, sums: NDArray[np.float32], touched: NDArray[np.int32]) -> int:
    """One row of the product into `sums`. Returns how many of its columns are now listed in `touched`."""
    count = 0
    for entry in range(a.starts[row], a.starts[row + 1]):
        middle, weight = a.columns[entry], a.values[entry]
        for other in range(np.uint64(b.starts[middle]), np.uint64(b.starts[middle + 1])):
            column = np.uint32(b.columns[other])
            touched[count] = column
            count += sums[column] == 0
            sums[column] += weight * b.values[other]
    return count
