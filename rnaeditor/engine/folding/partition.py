"""The partition function over nested structures, and its gradient (McCaskill 1990, Biopolymers 29:1105).

It knows nothing of letters: a structure weighs the product of its pairs' factors, each for the role that the pair plays
in the loop inside it and in the loop outside it, and of the factors for its interior loops' sizes. With P(i,j) the sum
over the structures that the pair closes, and M and M2 over parts of a multiloop with at least one and two branches,

    P(i,j)  = hairpin + sum of P(p,q) interior(i,j,p,q) + M2(i+1,j-1) closes_multiloop
    M2(i,j) = M2(i,j-1) + sum over the pairs (k,j) of M(i,k-1) P(k,j) in_multiloop
    M(i,j)  = M2(i,j) + sum of P(k,l) in_multiloop for i <= k, l <= j
    Z(j)    = Z(j-1) + sum over the pairs (i,j) of Z(i-1) P(i,j) in_exterior

Columns j are filled from left to right, each as vectors along i, and the outside pass runs the same sums backwards.
Base j carries the scale Z(j-1) / Z(j), so no inside sum can overflow. Positions are 0-based.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.roles import (
    ASYMMETRY,
    BULGE,
    CLOSES_HAIRPIN,
    CLOSES_INTERIOR,
    CLOSES_MULTILOOP,
    GENERAL,
    IN_EXTERIOR,
    IN_INTERIOR,
    IN_MULTILOOP,
    KINDS,
    LARGEST_INTERIOR_LOOP,
    ONE_BY_N,
    ROLES,
    SMALL_LOOPS,
    TWO_BY_THREE,
)
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.simd import VECTOR_BYTES, filled, load, store, total
from rnaeditor.engine.runtime.task import Task

# Less likely pairs are left out of results, which then stay within 1e-4 of the whole truth.
_SMALLEST_PROBABILITY = 9.9e-5
_LANES = VECTOR_BYTES // 8
# Interior loops reach back this many columns, which are kept in a ring.
_RING = LARGEST_INTERIOR_LOOP + 2
# Arrays by position begin this far before the first base and end as far after the last, so that no loop needs a test.
_MARGIN = _RING + 2 * _LANES
# Beside the four kinds of interior loop, the ring holds the plain sums for the small loops.
_PLAIN = KINDS
# A smaller inside sum counts as 0, which keeps every outside sum finite.
_TINY = 1e-280
# About 20 ms of work between two looks at Cancel, in multiplications.
_WORK_PER_CALL = 30_000_000

_Sums = NDArray[np.float64]


class Factors(NamedTuple):
    """Boltzmann factors. The pairs that may form are sorted by `right`, and then by falling `left`."""

    length: int
    left: NDArray[np.int32]
    right: NDArray[np.int32]
    roles: NDArray[np.float32]  # [pair, role]
    pairs: NDArray[np.float64]  # [pair], whatever its roles
    loop_sizes: NDArray[np.float64]  # [kind or ASYMMETRY, size]


class Ensemble(NamedTuple):
    """The probabilities are also the gradient of `log_partition` by the logarithms of the factors."""

    log_partition: float
    probability: NDArray[np.float64]  # [pair]
    role_probability: NDArray[np.float64]  # [pair, role], if it was asked for

    def likely_pairs(self, factors: Factors) -> PairProbabilities:
        kept = np.flatnonzero(self.probability >= _SMALLEST_PROBABILITY)
        kept = kept[np.argsort(factors.left[kept], kind="stable")]
        probability = np.minimum(self.probability[kept], 1).astype(np.float32)
        return PairProbabilities(factors.length, factors.left[kept], factors.right[kept], probability)


def bytes_needed(length: int, span: int) -> float:
    """For a fold in which half of all cells are pairs, with the arrays that its factors are made from."""
    span = min(span or length, length)
    return (length - span / 2) * span * (18 + (4 * ROLES + 56) / 2) + 2000 * length


def fold_ensemble(factors: Factors, task: Task, with_roles: bool = False) -> Ensemble:
    ensemble, is_exact = _inside_outside(factors, 0.0, task, with_roles)
    if not is_exact:
        # A helix of over a hundred pairs had a rival further on, whose weight underflowed beside it.
        with np.errstate(all="ignore"):
            scale = float(np.exp(-ensemble.log_partition / factors.length))
            again, is_exact = _inside_outside(factors, scale, task, with_roles)
        if is_exact:
            return again
    return ensemble


def _inside_outside(factors: Factors, fixed_scale: float, task: Task, with_roles: bool) -> tuple[Ensemble, bool]:
    length, left, right, roles, pairs, loop_sizes = factors
    span, padded = int((right - left).max(initial=0)), length + 2 * _MARGIN
    first_pair = np.searchsorted(right, np.arange(length + 1, dtype=np.int32))
    heights = np.minimum(np.arange(length), span)
    ends = np.cumsum(heights + _LANES)
    # M(i,j) is at offsets[j] + i, for j - span <= i < j; a vector of zeros follows each column.
    offsets = ends - _LANES - np.arange(length)
    multi = np.zeros(ends[-1] if length else 0)
    scales, prefix, inside, outside = np.ones(padded), np.ones(length + 1), np.zeros(len(left)), np.zeros(len(left))
    terms = np.zeros((len(left) if with_roles else 0, ROLES))
    model = first_pair, left, roles, pairs, loop_sizes, span, offsets, scales, prefix, multi, inside, terms
    stretches = list(_stretches(heights))

    work = _work_arrays(padded)
    for start, stop in stretches:
        task.check()
        _inside(start, stop, *model, *work, fixed_scale)

    for array in work:
        array.fill(0)
    multi_outside, suffix = np.zeros(len(multi)), np.zeros(length + 1)
    suffix[length] = 1 / prefix[length]
    for start, stop in reversed(stretches):
        task.check()
        _outside(start, stop, *model, *work, multi_outside, suffix, outside)

    log_partition = float(np.log(prefix[length]) - np.log(scales).sum())
    is_exact = bool(np.isfinite(log_partition) and outside.max(initial=0) * _TINY < 1e-9)
    if with_roles:
        terms[:, :IN_INTERIOR] *= outside[:, None]
        terms[:, IN_INTERIOR:] *= inside[:, None]
    return Ensemble(log_partition, inside * outside, terms), is_exact


def _work_arrays(padded: int) -> tuple[_Sums, _Sums, _Sums, _Sums]:
    """The ring [kind, column, i], the running sums [column's parity, size, i], and two more sets of columns."""
    ring, running = np.zeros((KINDS + 1, _RING, padded)), np.zeros((2, _RING, padded))
    return ring, running, np.zeros((KINDS, padded)), np.zeros((2, padded))


def _stretches(heights: NDArray[np.intp]) -> Iterator[tuple[int, int]]:
    step = max(_WORK_PER_CALL // int(heights[-1] * (heights[-1] // 4 + 200) + 1), 1) if len(heights) else 1
    return pairwise([*range(0, len(heights), step), len(heights)])


@kernel
def _interior_sums(j, low, step, ring, running, scales, sizes, sums):  # type: ignore[no-untyped-def]
    """sums[kind, i]: over the loops of each kind between (i,j) and a pair further in (step 1) or out (step -1).

    General loops of one size keep their asymmetry when both sides grow by one, so their sum follows from that of
    (i + step, j - step) and two new terms (Lyngsø, Zuker and Pedersen 1999, Bioinformatics 15:440).
    """
    padded, last = len(scales), _RING - 1
    bulges, ones, generals = BULGE * _RING * padded, ONE_BY_N * _RING * padded, GENERAL * _RING * padded
    odd = TWO_BY_THREE * _RING * padded
    near0, near1 = ((j - step) & last) * padded, ((j - 2 * step) & last) * padded
    near2, near3 = ((j - 3 * step) & last) * padded, ((j - 4 * step) & last) * padded
    new, old = (j & 1) * _RING * padded, (~j & 1) * _RING * padded
    right1 = scales[_MARGIN + j - step]
    right2 = right1 * scales[_MARGIN + j - 2 * step]
    right3 = right2 * scales[_MARGIN + j - 3 * step]
    for i in range(_MARGIN + low, _MARGIN + j, _LANES):
        left1 = load(scales, i + step)
        left2 = left1 * load(scales, i + 2 * step)
        left, right = left1, right1
        bulge = one = general = filled(0.0)
        for side in range(2, LARGEST_INTERIOR_LOOP + 1):
            left *= load(scales, i + side * step)
            right *= scales[np.uintp(_MARGIN + j - side * step)]
            far, column = i + (side + 1) * step, ((j - (side + 1) * step) & last) * padded + i
            both = left * load(ring, bulges + near0 + far) + right * load(ring, bulges + column + step)
            bulge += sizes[BULGE, side] * both
            both = right1 * left * load(ring, ones + near1 + far) + right * left1 * load(ring, ones + column + 2 * step)
            one += sizes[ONE_BY_N, side] * both
            both = right2 * left * load(ring, generals + near2 + far)
            both += right * left2 * load(ring, generals + column + 3 * step)
            # With both sides 2, the two new terms are the same loop.
            both *= sizes[ASYMMETRY, side] * (0.5 if side == 2 else 1.0)
            both += right1 * left1 * load(running, old + (side - 2) * padded + i + step)
            store(running, new + side * padded + i, both)
            general += sizes[GENERAL, side] * both
        both = right3 * load(ring, odd + near3 + i + 3 * step)
        both += right2 * load(scales, i + 3 * step) * load(ring, odd + near2 + i + 4 * step)
        store(sums, BULGE * padded + i, bulge)
        store(sums, ONE_BY_N * padded + i, one)
        store(sums, GENERAL * padded + i, general)
        store(sums, TWO_BY_THREE * padded + i, sizes[TWO_BY_THREE, 3] * left2 * both)


@kernel
def _inside(  # type: ignore[no-untyped-def]
    start, stop, first_pair, left, roles, pairs, sizes, span, offsets, scales, prefix, multi, inside, terms,
    ring, running, sums, columns, fixed_scale,
):  # fmt: skip
    """Fills P, M and Z for these columns. `columns` [2, i] carries M2 and M - M2 from one column to the next."""
    padded, last, term = len(scales), _RING - 1, np.empty(IN_INTERIOR)
    for j in range(start, stop):
        low, slot, at_j = max(j - span, 0), j & last, _MARGIN + j
        _interior_sums(j, low, np.intp(1), ring, running, scales, sizes, sums)
        rights = 1.0, scales[at_j - 1], scales[at_j - 1] * scales[at_j - 2]
        unpaired, reached, exterior = 1.0, at_j - 1, prefix[j]
        for pair in range(first_pair[j], first_pair[j + 1]):
            i = _MARGIN + left[pair]
            while reached > i:
                unpaired *= scales[reached]
                reached -= 1
            lefts = 1.0, scales[i + 1], scales[i + 1] * scales[i + 2]
            for role in range(len(SMALL_LOOPS)):
                a, b = SMALL_LOOPS[role, 0], SMALL_LOOPS[role, 1]
                term[role] = lefts[a] * rights[b] * ring[_PLAIN, (j - 1 - b) & last, i + 1 + a]
            term[CLOSES_HAIRPIN], term[CLOSES_MULTILOOP] = unpaired, columns[0, i + 1]
            for kind in range(KINDS):
                term[CLOSES_INTERIOR + kind] = sums[kind, i]
            closed, own = 0.0, pairs[pair] * scales[i]
            for role in range(IN_INTERIOR):
                closed += term[role] * roles[pair, role]
            if len(terms):
                for role in range(IN_INTERIOR):
                    terms[pair, role] = term[role] * roles[pair, role] * own
            inside[pair] = closed * own
            exterior += prefix[i - _MARGIN] * inside[pair] * roles[pair, IN_EXTERIOR]
        scales[at_j] = scale = fixed_scale if fixed_scale else 1 / exterior
        prefix[j + 1] = exterior * scale

        for kind in range(KINDS + 1):
            for i in range(_MARGIN + max(low - _RING, 0), at_j, _LANES):
                store(ring, (kind * _RING + slot) * padded + i, 0.0)
        for i in range(_MARGIN + low, at_j, _LANES):
            store(columns, i, scale * load(columns, i))
            store(sums, i, 0.0)
        for pair in range(first_pair[j], first_pair[j + 1]):
            k, closed = left[pair], inside[pair] * scale
            inside[pair] = closed = closed if closed > _TINY else 0.0
            ring[_PLAIN, slot, _MARGIN + k] = closed
            for kind in range(KINDS):
                ring[kind, slot, _MARGIN + k] = closed * roles[pair, IN_INTERIOR + kind]
            sums[0, _MARGIN + k] = branch = closed * roles[pair, IN_MULTILOOP]
            before = offsets[k - 1]
            for i in range(low, k - 1, _LANES):
                store(columns, _MARGIN + i, load(columns, _MARGIN + i) + branch * load(multi, before + i))
            if len(terms):
                for role in range(IN_INTERIOR):
                    terms[pair, role] *= scale
        ending_here = 0.0
        for i in range(at_j - 1, _MARGIN + low - 1, -1):
            ending_here = ending_here * scales[i] + sums[0, i]
            columns[1, i] = columns[1, i] * scale + ending_here
            multi[offsets[j] + i - _MARGIN] = columns[0, i] + columns[1, i]


@kernel
def _outside(  # type: ignore[no-untyped-def]
    start, stop, first_pair, left, roles, pairs, sizes, span, offsets, scales, prefix, multi, inside, terms,
    ring, running, sums, columns, multi_outside, suffix, outside,
):  # fmt: skip
    """The derivative of log Z by each sum of `_inside`, for these columns from the last to the first."""
    padded, last, term, branches = len(scales), _RING - 1, np.empty(ROLES), np.empty(len(scales))
    for j in range(stop - 1, start - 1, -1):
        low, slot, at_j = max(j - span, 0), j & last, _MARGIN + j
        _interior_sums(j, low, np.intp(-1), ring, running, scales, sizes, sums)
        ending_here, scale = 0.0, scales[at_j]
        for i in range(_MARGIN + low, at_j):
            whole = multi_outside[offsets[j] + i - _MARGIN]
            columns[0, i] += whole
            columns[1, i] += whole
            branches[i] = ending_here = ending_here * scales[i - 1] + columns[1, i]
        suffix[j] += suffix[j + 1] * scale
        for pair in range(first_pair[j], first_pair[j + 1]):
            k, products = left[pair], filled(0.0)
            before, branch = offsets[k - 1], inside[pair] * roles[pair, IN_MULTILOOP]
            for i in range(low, k - 1, _LANES):
                two = load(columns, _MARGIN + i)
                products += two * load(multi, before + i)
                store(multi_outside, before + i, load(multi_outside, before + i) + branch * two)
            for kind in range(KINDS):
                term[IN_INTERIOR + kind] = sums[kind, _MARGIN + k]
            term[IN_MULTILOOP], term[IN_EXTERIOR] = total(products) + branches[_MARGIN + k], prefix[k] * suffix[j + 1]
            around = ring[_PLAIN, slot, _MARGIN + k]
            for role in range(IN_INTERIOR, ROLES):
                around += term[role] * roles[pair, role]
                if len(terms):
                    terms[pair, role] = term[role] * roles[pair, role]
            outside[pair] = around
            suffix[k] += suffix[j + 1] * inside[pair] * roles[pair, IN_EXTERIOR]

        for kind in range(KINDS + 1):
            for i in range(_MARGIN + low, at_j + _RING, _LANES):
                store(ring, (kind * _RING + slot) * padded + i, 0.0)
        for i in range(_MARGIN + low, at_j, _LANES):
            store(columns, i, scale * load(columns, i))
            store(columns, padded + i, scale * load(columns, padded + i))
        rights = 1.0, scales[at_j - 1], scales[at_j - 1] * scales[at_j - 2]
        for pair in range(first_pair[j], first_pair[j + 1]):
            i = _MARGIN + left[pair]
            around = outside[pair] * (pairs[pair] * scales[i] * scale) if inside[pair] else 0.0
            lefts = 1.0, scales[i + 1], scales[i + 1] * scales[i + 2]
            for role in range(len(SMALL_LOOPS)):
                a, b = SMALL_LOOPS[role, 0], SMALL_LOOPS[role, 1]
                ring[_PLAIN, (j - 1 - b) & last, i + 1 + a] += around * lefts[a] * rights[b] * roles[pair, role]
            for kind in range(KINDS):
                ring[kind, slot, i] = around * roles[pair, CLOSES_INTERIOR + kind]
            columns[0, i + 1] += around * roles[pair, CLOSES_MULTILOOP]
