"""From letters to the factors of the partition function: for each pair, the weighted mean of the rows' terms.

One sequence is an alignment of one row. The mean is that of RNAalifold (Bernhart et al. 2008, BMC Bioinformatics
9:474), but over the rows that are known at both columns.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.energies import CLOSES_TRILOOP, CODES, LANES, PAIR_TYPE, Terms
from rnaeditor.engine.folding.roles import CLOSES_HAIRPIN, ROLES, SHORTEST_HAIRPIN, SMALL_LOOPS
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.simd import filled, load, store
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, GAP

# About 20 ms of work between two looks at Cancel, in pairs times rows.
_WORK_PER_CALL = 1_000_000
_LONGEST_SPECIAL_HAIRPIN = 6
# For each code, one bit for each base that it can pair with.
PARTNER_BITS = (CAN_PAIR @ (1 << np.arange(len(CAN_PAIR)))).astype(np.uint8)


class Letters(NamedTuple):
    """All are [column, row]. A neighbour is the row's next residue, however many gaps lie between."""

    codes: NDArray[np.uint8]
    before: NDArray[np.uint8]
    after: NDArray[np.uint8]
    weights: NDArray[np.float32]  # 0 where the row is unknown

    @classmethod
    def of(cls, codes: NDArray[np.uint8], weights: NDArray[np.floating]) -> "Letters":
        """From arrays [row, column]."""
        codes = np.array(codes.T, order="C")
        before, after = np.empty_like(codes), np.empty_like(codes)
        _find_neighbours(codes, before, after)
        return cls(codes, before, after, np.array(weights.T, np.float32, order="C"))

    def at(self, columns: NDArray[np.intp]) -> "Letters":
        return Letters._make(each[columns] for each in self)


class Candidates(NamedTuple):
    """The pairs that may form, as a mask and as lists in the mask's order."""

    allowed: NDArray[np.bool_]  # [right, right - left]
    left: NDArray[np.int32]
    right: NDArray[np.int32]

    @classmethod
    def of(cls, allowed: NDArray[np.bool_]) -> "Candidates":
        """Clears the pairs that are too close, in place."""
        allowed[:, : SHORTEST_HAIRPIN + 1] = False
        right, distance = np.divmod(np.flatnonzero(allowed), max(allowed.shape[1], 1))
        return cls(allowed, (right - distance).astype(np.int32), right.astype(np.int32))


def at_left_ends(values: NDArray, band: int, beyond: float) -> NDArray:
    """A view [right, right - left] of values[left], for distances below `band`; `beyond` before the first position."""
    # numpy's sliding_window_view would take a twentieth of a tRNA's whole fold.
    backwards, step = np.concatenate([values[::-1], np.full(band - 1, beyond, values.dtype)]), values.itemsize
    return np.ndarray((len(values), band), values.dtype, backwards, strides=(step, step))[::-1]


def mean_terms(letters: Letters, candidates: Candidates, terms: Terms, task: Task) -> NDArray[np.float32]:
    """[pair, role]: the logarithms of the factors."""
    found = np.empty((len(candidates.left), ROLES), np.float32)
    hairpins, step = terms.hairpins(candidates.allowed.shape[1]), max(_WORK_PER_CALL // letters.codes.shape[1], 1)
    for start in range(0, len(found), step):
        task.check()
        part = slice(start, start + step)
        pairs = candidates.allowed, candidates.left[part], candidates.right[part]
        _mean_terms(*letters, *pairs, *terms[:9], hairpins, found[part])
    return found


@kernel
def _find_neighbours(codes, before, after):  # type: ignore[no-untyped-def]
    """Fills `before` and `after` with the nearest code that is no gap, or GAP. All are [column, row]."""
    width, rows = codes.shape
    for column in range(width):
        mirrored = width - 1 - column
        for row in range(rows):
            before[column, row] = after[mirrored, row] = GAP
            if column:
                code = codes[column - 1, row]
                before[column, row] = before[column - 1, row] if code == GAP else code
                code = codes[mirrored + 1, row]
                after[mirrored, row] = after[mirrored + 1, row] if code == GAP else code


@kernel
def _mean_terms(  # type: ignore[no-untyped-def]
    codes, before, after, weights, allowed, left, right,
    inner, outer, stack, single_bulge, one_by_one, one_by_two, two_by_two, special, special_bonus, hairpins, found,
):  # fmt: skip
    """found[pair, role] = sum over the rows of weight x term / sum of weights. Shapes: `Letters` and `Terms`."""
    rows, lanes = codes.shape[1], np.empty(LANES, np.float32)
    shares, types = np.empty(rows, np.float32), np.empty(rows, np.uint8)
    for pair in range(len(left)):
        i, j, sums, weight = left[pair], right[pair], filled(np.float32(0)), np.float32(1e-12)
        for row in range(rows):
            a, b = codes[i, row], codes[j, row]
            shares[row], types[row] = min(weights[i, row], weights[j, row]), PAIR_TYPE[a, b]
            within = ((a * CODES + after[i, row]) * CODES + before[j, row]) * CODES + b
            without = ((before[i, row] * CODES + a) * CODES + b) * CODES + after[j, row]
            sums += shares[row] * (load(inner, np.intp(within) * LANES) + load(outer, np.intp(without) * LANES))
            weight += shares[row]
        store(lanes, 0, sums * (1 / weight))
        for role in range(CLOSES_HAIRPIN, ROLES):
            found[pair, role] = lanes[role - CLOSES_HAIRPIN]

        size = j - i - 1
        hairpin = hairpins[size] + lanes[CLOSES_TRILOOP - CLOSES_HAIRPIN if size == SHORTEST_HAIRPIN else 0]
        for row in range(rows if size <= _LONGEST_SPECIAL_HAIRPIN else 0):
            word = 1
            for column in range(i, j + 1):
                word = word * CODES + np.intp(codes[column, row])
            for number in range(len(special)):
                if special[number] == word:
                    hairpin += special_bonus[number] * shares[row] / weight
        found[pair, CLOSES_HAIRPIN] = hairpin

        for role in range(len(SMALL_LOOPS)):
            on_left, on_right = SMALL_LOOPS[role, 0], SMALL_LOOPS[role, 1]
            p, q, summed = i + 1 + on_left, j - 1 - on_right, np.float32(0)
            for row in range(rows if q > p and allowed[q, q - p] else 0):
                own, other = types[row], PAIR_TYPE[codes[q, row], codes[p, row]]
                if on_left == 0 or on_right == 0:
                    term = stack[own, other] if on_left == on_right else single_bulge[own, other]
                elif on_left == 1 and on_right == 1:
                    term = one_by_one[own, other, after[i, row], before[j, row]]
                elif on_left == 1:
                    term = one_by_two[own, other, after[i, row], after[q, row], before[j, row]]
                elif on_right == 1:
                    term = one_by_two[other, own, after[q, row], after[i, row], before[p, row]]
                else:
                    term = two_by_two[own, other, after[i, row], before[p, row], after[q, row], before[j, row]]
                summed += shares[row] * term
            found[pair, role] = summed / weight
