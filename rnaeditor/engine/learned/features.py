"""Ways to give each node of a band a value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.runtime.jit import vector_kernel


class Factors(NamedTuple):
    """One side's half of several features, each of which is a dot product of its rows with the other side's."""

    values: NDArray[np.float32]  # [row, position + 1]
    feature_of_row: NDArray[np.int64]

    @classmethod
    def of(cls, terms: Sequence[NDArray]) -> "Factors":
        """Each term is [position] or [row, position]."""
        sizes = [len(term) if term.ndim == 2 else 1 for term in terms]
        return cls(by_node(np.vstack(terms, dtype=np.float32)), np.repeat(np.arange(len(terms)), sizes))

    def times(self, other: "Factors", band: Band) -> NDArray[np.float32]:
        """[feature, node], with this side as A."""
        return _products(*band, self.values, other.values, self.feature_of_row)


def by_node(values: NDArray) -> NDArray[np.float32]:
    """[feature, position] with a column of zeros in front: position p is matched at node p + 1."""
    padded = np.zeros((len(values), values.shape[1] + 1), np.float32)
    padded[:, 1:] = values
    return padded


def flanking(values: NDArray) -> NDArray[np.float32]:
    """For each boundary, [feature, position] at the two positions before it and the two after; the ends repeat."""
    length = values.shape[1]
    padded = values[:, np.clip(np.arange(-2, length + 2), 0, length - 1)]
    return np.vstack([padded[:, shift : shift + length + 1] for shift in range(4)], dtype=np.float32)


def end_features(length: int, free_ends: bool) -> NDArray[np.float32]:
    """For each boundary: whether it is the first or the last, and how near it is to each. Zeros hide the ends."""
    if not free_ends:
        return np.zeros((4, length + 1), np.float32)
    distance = np.arange(length + 1)
    return np.array([distance == 0, distance == length, 3 / (3 + distance), 3 / (3 + distance[::-1])], np.float32)


def log_scaled(probabilities: NDArray[np.float32]) -> NDArray[np.float32]:
    """0 to 1 again, but with room for the small ones."""
    return np.asarray(np.log(1 + 1000 * probabilities) / np.float32(np.log(1001)), np.float32)


@vector_kernel
def _products(low: NDArray, high: NDArray, origin: NDArray, a: NDArray, b: NDArray, feature_of_row: NDArray) -> NDArray:
    result = np.zeros((feature_of_row[-1] + 1, origin[-1] + high[-1]), np.float32)
    for row in range(len(a)):
        target, other = result[feature_of_row[row]], b[row]
        for i in range(1, len(low)):
            own = a[row, i]
            if own != 0:
                for k in range(low[i], high[i]):
                    target[np.uint64(origin[i] + k)] += own * other[np.uint64(k)]
    return result


@vector_kernel
def along_diagonal(low: NDArray, high: NDArray, origin: NDArray, values: NDArray, near: int, far: int) -> NDArray:
    """[2, node]: the mean of `values` from `near` to `far` steps back along the diagonal, and as many steps ahead."""
    result = np.zeros((2, len(values)), np.float32)
    share = np.float32(1 / (far - near + 1))
    for step in range(near, far + 1):
        for i in range(step, len(low)):
            for k in range(max(low[i], low[i - step] + step), min(high[i], high[i - step] + step)):
                node, earlier = np.uint64(origin[i] + k), np.uint64(origin[i - step] + k - step)
                result[0, node] += share * values[earlier]
                result[1, earlier] += share * values[node]
    return result
