"""The score of every pair of columns: a weighted G-test, less the average product.

With c(a, b) the weight of the rows that have base a in column i and base b in column j, and n the sum of c:

    G(i, j) = 2 sum c(a, b) ln[c(a, b) / (n q_i(a) q_j(b))]
    S(i, j) = G(i, j) - m_i m_j / m

q_i is the mean over j of column i's frequencies among those rows; m_i is the mean of G(i, j) over j, and m the mean of
all. The correction is that of Dunn, Wahl and Gloor (2008).
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, UNKNOWN

_Array = NDArray[np.float32]

# The sixteen counts of so many columns by as many stay in the processor's cache.
_TILE = 96
_TINY = np.float32(1e-20)
_FEW_ROWS = 8
_FEW_COLUMNS = 50
_CANONICAL = CAN_PAIR[:UNKNOWN, :UNKNOWN].astype(np.float32)


def is_pooled(rows: int, columns: int) -> bool:
    """Whether there is so little data that the sixteen pairs of bases count as two: canonical, and other."""
    return rows <= _FEW_ROWS or columns <= _FEW_COLUMNS


def pair_scores(codes: NDArray[np.uint8], weights: NDArray[np.float64], task: Task) -> _Array:
    """S as a symmetric matrix, whose diagonal means nothing. `codes` is [row, column], with two columns or more."""
    scores = g_statistics(codes, weights, task)
    means = scores.sum(axis=1) / np.float32(len(scores) - 1)
    scaled = means / max(means.mean(), np.float32(1e-3))
    for tile in _tiles(len(scores)):
        scores[tile] -= means[tile, None] * scaled
    return scores


def g_statistics(codes: NDArray[np.uint8], weights: NDArray[np.float64], task: Task) -> _Array:
    """G as a symmetric matrix, with 0 on the diagonal."""
    width = codes.shape[1]
    # Each is [base, column, row] or [column, row].
    has_base = (np.ascontiguousarray(codes.T) == np.arange(UNKNOWN, dtype=np.uint8)[:, None, None]).astype(np.float32)
    known = has_base.sum(axis=0)
    weighted = has_base * weights.astype(np.float32)
    # It holds n until each tile is overwritten with G.
    result = weighted.sum(axis=0) @ known.T
    np.fill_diagonal(result, 0)
    frequencies = _frequencies(weighted, known, result)
    pooled = is_pooled(*codes.shape)
    log_chance = np.einsum("bcr,bc->cr", weighted, np.log(frequencies + _TINY))
    for left in _tiles(width):
        task.check()
        lefts = weighted[:, left].reshape(-1, len(codes))
        for right in _tiles(width, left.start):
            total = result[left, right]
            # [right base, left base, left column, right column]
            counts = (lefts @ has_base[:, right].swapaxes(1, 2)).reshape(UNKNOWN, UNKNOWN, *total.shape)
            if pooled:
                chance = frequencies[:, left].T @ _CANONICAL @ frequencies[:, right]
                canonical = np.tensordot(_CANONICAL, counts, 2)
                half = _log_ratio(canonical, total * chance) + _log_ratio(total - canonical, total * (1 - chance))
            else:
                half = _x_log_x(counts).sum(axis=(0, 1)) - _x_log_x(total)
                half -= log_chance[left] @ known[right].T + known[left] @ log_chance[right].T
            result[left, right] = 2 * half
            result[right, left] = 2 * half.T
    np.fill_diagonal(result, 0)
    return result


def _frequencies(weighted: _Array, known: _Array, totals: _Array) -> _Array:
    """q as [base, column]."""
    frequencies = np.empty(weighted.shape[:2], np.float32)
    for tile in _tiles(len(known)):
        inverse = np.divide(1, totals[tile], out=np.zeros_like(totals[tile]), where=totals[tile] > 0)
        frequencies[:, tile] = np.einsum("bcr,cr->bc", weighted[:, tile], inverse @ known)
    return frequencies / (frequencies.sum(axis=0) + _TINY)


def _tiles(width: int, start: int = 0) -> Iterator[slice]:
    return (slice(first, min(first + _TILE, width)) for first in range(start, width, _TILE))


def _x_log_x(values: _Array) -> _Array:
    terms = values + _TINY
    np.log(terms, out=terms)
    terms *= values
    return terms


def _log_ratio(observed: _Array, expected: _Array) -> _Array:
    """Rounding may leave either a little below zero."""
    observed = np.maximum(observed, 0)
    return _x_log_x(observed) - observed * np.log(np.maximum(expected, np.float32(1e-6)))
