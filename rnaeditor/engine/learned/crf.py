"""Forward-backward over a pair CRF with position-specific gaps (after CONTRAlign: Do, Gross and Batzoglou 2006).

The states are a match M, and for each of two kinds t (short and long) a gap X_t that skips residues of A and a gap
Y_t that skips residues of B. Where gaps touch, X comes first; a gap never changes its kind. With weights as factors,
and i, k counting residues from 1:

    M(i, k)   = match(i, k) * ANY(i-1, k-1)
    X_t(i, k) = openA_t(i) hostOpenB_t(k) M(i-1, k)   + extendA_t(i) hostExtendB_t(k) X_t(i-1, k)
    Y_t(i, k) = openB_t(k) hostOpenA_t(i) MX(i, k-1)  + extendB_t(k) hostExtendA_t(i) Y_t(i, k-1)
    MX        = M + sum over t of closeA_t(i) X_t
    ANY       = MX + sum over t of closeB_t(k) Y_t,     M(0, 0) = 1

A side "hosts" the gap that stands at one of its boundaries; the two outermost boundaries host the end gaps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.runtime.jit import vector_kernel

# A side's gap weights are [GAP_WEIGHTS, length + 1], none above 0. Each name has two rows: short, then long.
# Column p is about skipping residue p, counted from 1, and about hosting a gap after p residues.
OPEN, EXTEND, CLOSE, HOST_OPEN, HOST_EXTEND = 0, 2, 4, 6, 8
GAP_WEIGHTS = 10
# Planes of the result. OPENED_* are the parts of X and Y in which the gap has just opened.
MATCH, X, Y, OPENED_X, OPENED_Y = 0, 1, 3, 5, 7
BYTES_PER_NODE = 32

# Each row is scaled to peak at _PEAK. No value falls below _FLOOR, so that a path always exists and no denormal
# slows the loop; the product of a forward and a backward value still fits a double.
_PEAK, _FLOOR = 1e120, 1e-140
_LARGEST_SCORE = 60.0


class Posterior(NamedTuple):
    band: Band
    # [plane, node]: the probability that the path is in that state at that node.
    planes: NDArray[np.float64]
    log_partition: float

    def matches(self, least: float) -> Sparse:
        """[residue of A, residue of B]: the match probabilities above `least`."""
        return Sparse.of_band(self.band, self.planes[MATCH], least)

    def likely_rows(self, least: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """For each row, the range of nodes that the path visits with more than this probability."""
        return _likely_rows(*self.band, self.planes, least)


def forward_backward(
    band: Band,
    scores: NDArray[np.float32],
    gaps_a: NDArray[np.float32],
    gaps_b: NDArray[np.float32],
    *,
    all_planes: bool = False,
) -> Posterior:
    """Posteriors from log weights. Only MATCH and X are returned, unless `all_planes` asks for what gradients need."""
    if gaps_a.shape != (GAP_WEIGHTS, len(band.low)) or gaps_b.shape != (GAP_WEIGHTS, band.high[-1]):
        raise AssertionError("the gap weights do not fit the band")
    match = np.clip(scores, -_LARGEST_SCORE, _LARGEST_SCORE, dtype=np.float32)
    np.exp(match, out=match)
    factors_a, factors_b = (np.exp(np.ascontiguousarray(gaps.T, np.float64)) for gaps in (gaps_a, gaps_b))
    planes = np.empty((9 if all_planes else 3, band.size))
    log_partition = _forward(*band, match, factors_a, factors_b, planes)
    _backward(*band, match, factors_a, factors_b, planes)
    return Posterior(band, planes, log_partition)


@vector_kernel
def _forward(
    low: NDArray, high: NDArray, origin: NDArray, match: NDArray, gaps_a: NDArray, gaps_b: NDArray, planes: NDArray
) -> float:
    """The recurrence at the head of this file. Fills `planes`, [plane, node], each row to its own scale; returns log Z.

    `low`, `high` and `origin` are a `Band`. `match` is [node], and `gaps_a` and `gaps_b` are [length + 1, GAP_WEIGHTS],
    all as factors.
    """
    # The row above, by k: M, X_0, X_1, ANY.
    above = np.zeros((len(gaps_b), 4))
    scale, log_scale = 1.0, -np.log(_PEAK)
    all_planes = len(planes) > 3
    for i in range(len(low)):
        a = gaps_a[i]
        open_0, open_1 = a[OPEN] * scale, a[OPEN + 1] * scale
        extend_0, extend_1 = a[EXTEND] * scale, a[EXTEND + 1] * scale
        diagonal = above[low[i] - 1, 3] if i > 0 and low[i] > low[i - 1] else 0.0
        y0 = y1 = left = peak = 0.0
        for k in range(np.uint64(low[i]), np.uint64(high[i])):
            node = np.uint64(origin[i] + np.int64(k))
            m = match[node] * scale * diagonal + (_PEAK if node == 0 else _FLOOR)
            opened_x0 = open_0 * gaps_b[k, HOST_OPEN] * above[k, 0]
            opened_x1 = open_1 * gaps_b[k, HOST_OPEN + 1] * above[k, 0]
            x0 = opened_x0 + extend_0 * gaps_b[k, HOST_EXTEND] * above[k, 1]
            x1 = opened_x1 + extend_1 * gaps_b[k, HOST_EXTEND + 1] * above[k, 2]
            opened_y0 = gaps_b[k, OPEN] * a[HOST_OPEN] * left
            opened_y1 = gaps_b[k, OPEN + 1] * a[HOST_OPEN + 1] * left
            y0 = opened_y0 + gaps_b[k, EXTEND] * a[HOST_EXTEND] * y0
            y1 = opened_y1 + gaps_b[k, EXTEND + 1] * a[HOST_EXTEND + 1] * y1
            left = m + a[CLOSE] * x0 + a[CLOSE + 1] * x1
            total = left + gaps_b[k, CLOSE] * y0 + gaps_b[k, CLOSE + 1] * y1
            diagonal = above[k, 3]
            above[k, 0], above[k, 1], above[k, 2], above[k, 3] = m, x0, x1, total
            peak = max(peak, total)
            planes[MATCH, node], planes[X, node], planes[X + 1, node] = m, x0, x1
            if all_planes:
                planes[Y, node], planes[Y + 1, node] = y0, y1
                planes[OPENED_X, node], planes[OPENED_X + 1, node] = opened_x0, opened_x1
                planes[OPENED_Y, node], planes[OPENED_Y + 1, node] = opened_y0, opened_y1
        log_scale -= np.log(scale)
        scale = _PEAK / peak
    return log_scale + np.log(above[-1, 3])


@vector_kernel
def _backward(
    low: NDArray, high: NDArray, origin: NDArray, match: NDArray, gaps_a: NDArray, gaps_b: NDArray, planes: NDArray
) -> None:
    """Multiplies the forward values by the backward ones, with the arrays of `_forward`. Primes mark backward values:

        ANY'(i, k) = match(i+1, k+1) M'(i+1, k+1),     ANY' = 1 at the last node
        Y_t'(i, k) = closeB_t(k) ANY' + extendB_t(k+1) hostExtendA_t(i) Y_t'(i, k+1)
        MX'(i, k)  = ANY' + sum over t of openB_t(k+1) hostOpenA_t(i) Y_t'(i, k+1)
        X_t'(i, k) = closeA_t(i) MX' + extendA_t(i+1) hostExtendB_t(k) X_t'(i+1, k)
        M'(i, k)   = MX' + sum over t of openA_t(i+1) hostOpenB_t(k) X_t'(i+1, k)

    Every path enters a row once, by M or X, which normalises the row.
    """
    # The row below, by k: the backward value of M times its match weight, and those of X_0 and X_1.
    below = np.zeros((len(gaps_b) + 1, 3))
    last, scale = len(low) - 1, 1.0
    all_planes = len(planes) > 3
    for i in range(last, -1, -1):
        a, next_a = gaps_a[i], gaps_a[min(i + 1, last)]
        open_0, open_1 = next_a[OPEN] * scale, next_a[OPEN + 1] * scale
        extend_0, extend_1 = next_a[EXTEND] * scale, next_a[EXTEND + 1] * scale
        diagonal = _PEAK if i == last else below[high[i], 0] if high[i] < high[i + 1] else 0.0
        # What entering Y at the next node is worth, by opening and by extending.
        to_open = to_extend_0 = to_extend_1 = peak = entered = 0.0
        for step in range(high[i] - low[i]):
            k, node = np.uint64(high[i] - 1 - step), np.uint64(origin[i] + high[i] - 1 - step)
            total = diagonal * scale + _FLOOR
            y0, y1 = gaps_b[k, CLOSE] * total + to_extend_0, gaps_b[k, CLOSE + 1] * total + to_extend_1
            left = total + to_open
            m = left + open_0 * gaps_b[k, HOST_OPEN] * below[k, 1] + open_1 * gaps_b[k, HOST_OPEN + 1] * below[k, 2]
            x0 = a[CLOSE] * left + extend_0 * gaps_b[k, HOST_EXTEND] * below[k, 1]
            x1 = a[CLOSE + 1] * left + extend_1 * gaps_b[k, HOST_EXTEND + 1] * below[k, 2]
            to_open = gaps_b[k, OPEN] * a[HOST_OPEN] * y0 + gaps_b[k, OPEN + 1] * a[HOST_OPEN + 1] * y1
            to_extend_0 = gaps_b[k, EXTEND] * a[HOST_EXTEND] * y0
            to_extend_1 = gaps_b[k, EXTEND + 1] * a[HOST_EXTEND + 1] * y1
            diagonal = below[k, 0]
            below[k, 0], below[k, 1], below[k, 2] = m * match[node], x0, x1
            peak = max(peak, m + x0 + x1)
            planes[MATCH, node] *= m
            planes[X, node] *= x0
            planes[X + 1, node] *= x1
            entered += planes[MATCH, node] + planes[X, node] + planes[X + 1, node]
            if all_planes:
                planes[Y, node] *= y0
                planes[Y + 1, node] *= y1
                planes[OPENED_X, node] *= x0
                planes[OPENED_X + 1, node] *= x1
                planes[OPENED_Y, node] *= y0
                planes[OPENED_Y + 1, node] *= y1
        scale = _PEAK / peak
        for plane in range(len(planes)):
            row = planes[plane, origin[i] + low[i] : origin[i] + high[i]]
            for place in range(len(row)):
                row[place] = row[place] / entered if row[place] > entered * 1e-30 else 0.0


@vector_kernel
def _likely_rows(
    low: NDArray, high: NDArray, origin: NDArray, planes: NDArray, least: float
) -> tuple[NDArray, NDArray]:
    """Two arrays [row]: the first node, and one past the last, at which M + X_0 + X_1 of `planes` exceeds `least`."""
    first, last = high - 1, low + 1
    for i in range(len(low)):
        for k in range(low[i], high[i]):
            node = np.uint64(origin[i] + k)
            if planes[MATCH, node] + planes[X, node] + planes[X + 1, node] > least:
                first[i], last[i] = min(first[i], k), k + 1
    # A path runs along its row as far as the place where it enters the next.
    for i in range(len(low) - 1):
        last[i] = max(last[i], last[i + 1])
    return first, last
