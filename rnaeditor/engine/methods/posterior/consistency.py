"""Consistency transformations: what other molecules show about two molecules' matches, and about one's base pairs.

M is a matrix of match probabilities between two molecules, [residue, residue], and C the same after the transformation;
P and Q are pair probabilities. Many matrices arrive as a `Stack`'s four arrays, and as their numbers in it. One
arrives, or is returned, as the three arrays of `Sparse`.
"""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.sparse import Arrays
from rnaeditor.engine.runtime.jit import vector_kernel

# The rows of `partner_support`.
SUPPORTS = ("support", "broad_support", "strict_support", "covarying_support")
_SUPPORT_COUNT = len(SUPPORTS)


@vector_kernel
def consistency_transform(
    first_row: NDArray,
    starts: NDArray,
    columns: NDArray,
    values: NDArray,
    direct: int,
    intermediates: NDArray,
    covered: NDArray,
    width: int,
    least: float,
) -> Arrays:
    """The transformation of ProbCons (Do et al. 2005), without entries of `least` or less:

        C_ab(i, k) = (2 M_ab + sum over z of M_az M_zb)(i, k) / (2 + sum over z of covered(z, i))

    `covered` is the `coverage` of a, so that a fragment has no say where it is missing.
    `direct` is the number of M_ab, `intermediates` is [z, 3] with those of M_az and M_zb and then z, and b has
    `width` residues. If the two were not compared, `direct` is -1, and M_ab and its 2 are left out.
    """
    length = covered.shape[1]
    result = _empty_result(length, width, least)
    sums = np.zeros(width, np.float32)
    for i in range(length):
        count = 0.0
        if direct >= 0:
            count = 2.0
            for entry in _entries(starts, first_row[direct] + i):
                sums[columns[entry]] += 2 * values[entry]
        for intermediate in range(len(intermediates)):
            there, back = first_row[intermediates[intermediate, 0]] + i, first_row[intermediates[intermediate, 1]]
            count += covered[intermediates[intermediate, 2], i]
            for step in _entries(starts, there):
                weight = values[step]
                for entry in _entries(starts, back + columns[step]):
                    sums[np.uint32(columns[entry])] += weight * values[entry]
        _close_row(result, i, sums, 1 / max(count, 1.0), least)
    return _trimmed(result)


@vector_kernel
def projected_pairs(
    first_row: NDArray,
    starts: NDArray,
    columns: NDArray,
    values: NDArray,
    first_pair_row: NDArray,
    pair_starts: NDArray,
    partners: NDArray,
    probabilities: NDArray,
    homologues: NDArray,
    least: float,
) -> Arrays:
    """The upper triangle of the mean over z of C_az P_z C_za: the homologues' pairs, projected onto molecule a.

    The first stack holds C and the second the symmetric P. `homologues` is [z, 3], with the numbers of the three
    factors.
    """
    length = first_row[homologues[0, 0] + 1] - first_row[homologues[0, 0]]
    result = _empty_result(length, length, least)
    sums = np.zeros(length, np.float32)
    for i in range(length):
        for homologue in range(len(homologues)):
            there, back = first_row[homologues[homologue, 0]] + i, first_row[homologues[homologue, 2]]
            for step in _entries(starts, there):
                for pair in _entries(pair_starts, first_pair_row[homologues[homologue, 1]] + columns[step]):
                    if partners[pair] > columns[step]:
                        weight = values[step] * probabilities[pair]
                        for entry in _entries(starts, back + partners[pair]):
                            sums[np.uint32(columns[entry])] += weight * values[entry]
        sums[: i + 1] = 0
        _close_row(result, i, sums, 1 / len(homologues), least)
    return _trimmed(result)


@vector_kernel
def coverage(
    first_row: NDArray, starts: NDArray, columns: NDArray, values: NDArray, back: NDArray, length: int
) -> NDArray:
    """[z, residue of a]: the probability that molecule z has begun by that residue, and has not yet ended.

        covered(z, i) = 1 - sum over k > i of M_za(first, k) - sum over k < i of M_za(last, k)

    `back` is [z], with the number of M_za, or -1 where the two are not compared; then z covers nothing.
    """
    result = np.zeros((len(back), length), np.float32)
    for z in range(len(back)):
        if back[z] >= 0:
            row, covered = result[z], 1.0
            for entry in _entries(starts, first_row[back[z]]):
                covered -= values[entry]
                row[columns[entry]] += values[entry]
            for entry in _entries(starts, first_row[back[z] + 1] - 1):
                if columns[entry] + 1 < length:
                    row[columns[entry] + 1] -= values[entry]
            for i in range(length):
                covered += row[i]
                row[i] = max(covered, 0.0)
    return result


@vector_kernel
def matched_shares(
    first_row: NDArray, starts: NDArray, columns: NDArray, values: NDArray, numbers: NDArray, length: int
) -> NDArray:
    """[z, residue of a]: the sum over k of M_az(i, k), for the matrices with these `numbers`, [z]."""
    result = np.zeros((len(numbers), length), np.float32)
    for z in range(len(numbers)):
        for i in range(length):
            for entry in _entries(starts, first_row[numbers[z]] + i):
                result[z, i] += values[entry]
    return result


@vector_kernel
def gapless(starts: NDArray, columns: NDArray, values: NDArray) -> NDArray:
    """[residue]: about the probability that a residue and the one before match two neighbours.

    gapless(i) = sum over k of min(M(i, k), M(i-1, k-1))
    """
    result = np.zeros(len(starts) - 1, np.float32)
    for i in range(1, len(starts) - 1):
        for entry in range(starts[i], starts[i + 1]):
            for earlier in range(starts[i - 1], starts[i]):
                if columns[earlier] + 1 == columns[entry]:
                    result[i] += min(values[entry], values[earlier])
    return result


@vector_kernel
def partner_support(
    low: NDArray,
    high: NDArray,
    origin: NDArray,
    matches: Arrays,
    pairs_a: Arrays,
    pairs_b: Arrays,
    codes_a: NDArray,
    codes_b: NDArray,
) -> NDArray:
    """[one of SUPPORTS, node]: how well the partners j of i and l of k match, where both lie on the same side.

        support(i, k)     = sum over j, l of sqrt(Q_a(i, j) Q_b(k, l)) C(j, l)
        broad_support     = the same with sqrt(C)
        strict_support    = the same without any root
        covarying_support = support, counted only where the letters at j and l differ

    `low`, `high` and `origin` are a `Band`. `matches` is C, `pairs_a` and `pairs_b` are the symmetric Q, and the codes
    are [residue].
    """
    result = np.zeros((_SUPPORT_COUNT, origin[-1] + high[-1]), np.float32)
    starts, columns, values = matches
    starts_a, partners_a, probabilities_a = pairs_a
    starts_b, partners_b, probabilities_b = pairs_b
    roots, roots_a, roots_b = np.sqrt(values), np.sqrt(probabilities_a), np.sqrt(probabilities_b)
    for i in range(len(codes_a)):
        first, stop, first_node = low[i + 1] - 1, high[i + 1] - 1, origin[i + 1] + 1
        for pair_a in _entries(starts_a, i):
            j = partners_a[pair_a]
            for entry in _entries(starts, j):
                partner = columns[entry]
                for pair_b in _entries(starts_b, partner):
                    k = partners_b[pair_b]
                    if (first <= k) & (k < stop) & ((j > i) == (partner > k)):
                        node, both = np.uint64(first_node + k), roots_a[pair_a] * roots_b[pair_b]
                        result[0, node] += both * values[entry]
                        result[1, node] += both * roots[entry]
                        result[2, node] += both * both * values[entry]
                        result[3, node] += both * values[entry] * (codes_a[j] != codes_b[partner])
    return result


@vector_kernel
def _entries(starts: NDArray, row: int) -> range:
    """The numbers of a row's entries; unsigned, so that numba need not allow for indices that count from the end."""
    return range(np.uint64(starts[np.uint64(row)]), np.uint64(starts[np.uint64(row + 1)]))


@vector_kernel
def _empty_result(length: int, width: int, least: float) -> Arrays:
    """The arrays of a sparse [length, width], with room for all the entries that `_close_row` can add."""
    # A row's probabilities sum to about 1, which bounds how many can pass `least`.
    most = length * min(width, int(3 / max(least, 1e-6)))
    return np.zeros(length + 1, np.int64), np.empty(most, np.int32), np.empty(most, np.float32)


@vector_kernel
def _close_row(result: Arrays, row: int, sums: NDArray, scale: float, least: float) -> None:
    """Appends `sums`, [column], times `scale` as the next row, without values of `least` or less, and zeroes it."""
    starts, columns, values = result
    count = starts[row]
    for column in range(len(sums)):
        if sums[column] * scale > least and count < len(columns):
            columns[np.uint64(count)], values[np.uint64(count)] = column, sums[column] * scale
            count += 1
    sums[:] = 0
    starts[row + 1] = count


@vector_kernel
def _trimmed(result: Arrays) -> Arrays:
    """The arrays of a sparse matrix without their spare room."""
    starts, columns, values = result
    return starts, columns[: starts[-1]].copy(), values[: starts[-1]].copy()
