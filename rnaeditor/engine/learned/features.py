"""Named features, and the ways to compute them for the nodes of a band and the boundaries of a sequence.

A trained model finds its inputs by name, so their order here is free, and one that it was not trained on is ignored.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.runtime.jit import vector_kernel

# Each feature's value for every item, by name.
Named = dict[str, NDArray]

_WINDOW = 10


class Features(NamedTuple):
    """The inputs of a model. The last `structural` of them are zero where nothing pairs."""

    names: tuple[str, ...]
    values: NDArray[np.float32]  # [feature, item]
    structural: int

    @classmethod
    def of(cls, plain: Mapping[str, NDArray | float], structural: Named | None = None) -> "Features":
        """A single number holds for every item."""
        structural = structural or {}
        names, rows = (*plain, *structural), (*plain.values(), *structural.values())
        values = np.empty((len(names), next(len(row) for row in rows if isinstance(row, np.ndarray))), np.float32)
        for number, row in enumerate(rows):
            values[number] = row
        return cls(names, values, len(structural))

    def with_constants(self, constants: Mapping[str, float]) -> "Features":
        values = np.empty((len(constants) + len(self.values), self.values.shape[1]), np.float32)
        values[: len(constants)] = np.array(list(constants.values()))[:, None]
        values[len(constants) :] = self.values
        return Features((*constants, *self.names), values, self.structural)

    def with_plain(self, plain: Named) -> "Features":
        values = np.vstack([*plain.values(), self.values], dtype=np.float32)
        return Features((*plain, *self.names), values, self.structural)

    def by_node(self) -> "Features":
        return self._replace(values=by_node(self.values))

    def without_structure(self) -> "Features":
        values = self.values.copy()
        values[len(values) - self.structural :] = 0
        return self._replace(values=values)

    def select(self, names: tuple[str, ...]) -> NDArray[np.float32]:
        """[feature, item] for these features, in this order."""
        if names == self.names:
            return self.values
        if missing := sorted(set(names) - set(self.names)):
            raise AssertionError(f"the weights were trained on features that are not computed: {', '.join(missing)}")
        return self.values[[self.names.index(name) for name in names]]


class Factors(NamedTuple):
    """One side's half of several features, each of which is a dot product of its rows with the other side's."""

    names: tuple[str, ...]
    values: NDArray[np.float32]  # [row, position + 1]
    feature_of_row: NDArray[np.int64]

    @classmethod
    def of(cls, terms: Mapping[str, tuple[NDArray, NDArray]]) -> tuple["Factors", "Factors"]:
        """For side A and for side B. Each half of a term is [position] or [row, position]."""
        sizes = [len(a) if a.ndim == 2 else 1 for a, _ in terms.values()]
        feature_of_row = np.repeat(np.arange(len(terms)), sizes)
        a, b = (by_node(np.vstack(halves, dtype=np.float32)) for halves in zip(*terms.values(), strict=True))
        return cls(tuple(terms), a, feature_of_row), cls(tuple(terms), b, feature_of_row)

    def times(self, other: "Factors", band: Band) -> Named:
        """Each feature by node, with this side as A."""
        return named(self.names, _products(*band, self.values, other.values, self.feature_of_row))


def named(names: Iterable[str], values: Iterable[NDArray], prefix: str = "") -> Named:
    """The rows of [feature, item] under these names."""
    return {prefix + name: row for name, row in zip(names, values, strict=True)}


def by_node(values: NDArray) -> NDArray[np.float32]:
    """[feature, position] with a column of zeros in front: position p is matched at node p + 1."""
    padded = np.zeros((len(values), values.shape[1] + 1), np.float32)
    padded[:, 1:] = values
    return padded


def flanking(features: Named) -> Named:
    """For each boundary, features of positions at the two before it (-2, -1) and the two after; the ends repeat."""
    values = np.array(list(features.values()), np.float32)
    length = values.shape[1]
    padded = values[:, np.clip(np.arange(-2, length + 2), 0, length - 1)]
    return {
        name + offset: row[shift : shift + length + 1]
        for shift, offset in enumerate(("@-2", "@-1", "@+1", "@+2"))
        for name, row in zip(features, padded, strict=True)
    }


def end_features(length: int, free_ends: bool) -> Named:
    """For each boundary: whether it is the first, second or last, and how near it is to each end. Zeros hide them."""
    distance = np.arange(length + 1)
    near, towards = 3 / (3 + distance), 25 / (25 + distance)
    ends = {
        "at_start": distance == 0,
        # A gap over the first residue opens here.
        "after_start": distance == 1,
        "at_end": distance == length,
        "near_start": near,
        "near_end": near[::-1],
        "towards_start": towards,
        "towards_end": towards[::-1],
    }
    return named(ends, np.array(list(ends.values()), np.float32) * free_ends)


def side_means(features: Named) -> Named:
    """For each boundary, the means of features of positions: over the ten on each side of it, and over each whole side.

    What lies beyond an end counts as 0.
    """
    values = np.array(list(features.values()), np.float32)
    length = values.shape[1]
    sums = np.zeros((len(values), length + 1 + 2 * _WINDOW), np.float32)
    np.cumsum(values, axis=1, out=sums[:, _WINDOW + 1 : -_WINDOW])
    sums[:, -_WINDOW:] = sums[:, -_WINDOW - 1, None]
    here, counts = sums[:, _WINDOW:-_WINDOW], np.arange(2, length + 3, dtype=np.float32)
    near = (sums[:, _WINDOW:] - sums[:, :-_WINDOW]) / _WINDOW
    sides = {
        "@-1..10": near[:, :-_WINDOW],
        "@+1..10": near[:, _WINDOW:],
        "@-all": here / counts,
        "@+all": (sums[:, -1:] - here) / counts[::-1],
    }
    return {name + side: row for side, means in sides.items() for name, row in zip(features, means, strict=True)}


def diagonal_means(name: str, values: NDArray[np.float32], band: Band, near: int, far: int) -> Named:
    """For each node, the mean of a feature from `near` to `far` steps back along the diagonal, and as far ahead."""
    before, after = along_diagonal(*band, values, near, far)
    return {f"{name}@-{near}..{far}": before, f"{name}@+{near}..{far}": after}


def log_scaled(probabilities: NDArray[np.float32]) -> NDArray[np.float32]:
    """Probabilities on a logarithmic scale that still runs from 0 to 1, so that small ones can be told apart."""
    return np.asarray(np.log(1 + 1000 * probabilities) / np.float32(np.log(1001)), np.float32)


@vector_kernel
def _products(low: NDArray, high: NDArray, origin: NDArray, a: NDArray, b: NDArray, feature_of_row: NDArray) -> NDArray:
    """[feature, node]: result(f, (i, k)) = sum over the rows r of feature f of a(r, i) * b(r, k).

    `low`, `high` and `origin` are a `Band`. `a` and `b` are [row, length + 1], and `feature_of_row` rises.
    """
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
    """[2, node]: the means of values(i - s, k - s) and of values(i + s, k + s), for s from `near` to `far`.

    `low`, `high` and `origin` are a `Band`. `values` is [node], and counts as 0 outside the band.
    """
    result = np.zeros((2, len(values)), np.float32)
    share = np.float32(1 / (far - near + 1))
    for step in range(near, far + 1):
        for i in range(step, len(low)):
            for k in range(max(low[i], low[i - step] + step), min(high[i], high[i - step] + step)):
                node, earlier = np.uint64(origin[i] + k), np.uint64(origin[i - step] + k - step)
                result[0, node] += share * values[earlier]
                result[1, earlier] += share * values[node]
    return result
