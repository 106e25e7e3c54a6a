"""What the weighted rows of an alignment have in a pair of columns."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.factors import PARTNER_BITS, Candidates, Letters
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN

# All but the last two are shares of the rows that are known at both columns. `compensatory` is the chance that two such
# rows pair and differ at both ends, and `known` is their weight.
SHARES = ("canonical", "mismatched", "one_gap", "GC", "GU", "GA", "compensatory", "covariance", "known")
# About 20 ms of work between two looks at Cancel, in pairs times rows.
_WORK_PER_CALL = 4_000_000


def stacking_candidates(letters: Letters, band: int, least_share: float, task: Task) -> Candidates:
    """The pairs that this share of the rows can form, and that stack on another such pair."""
    width, rows = letters.codes.shape
    allowed, step = np.zeros((width, band), np.bool_), max(10 * _WORK_PER_CALL // (band * (rows + 30)), 1)
    bases, partners = (1 << letters.codes).astype(np.uint8), PARTNER_BITS[letters.codes]
    for start in range(0, width, step):
        task.check()
        _mark_formed(bases, partners, letters.weights, start, min(start + step, width), least_share, allowed)
    stacked = np.zeros_like(allowed)
    stacked[1:, 2:] = stack = allowed[1:, 2:] & allowed[:-1, :-2]
    stacked[:-1, :-2] |= stack
    return Candidates.of(stacked)


def pair_shares(
    letters: Letters, left: NDArray[np.int32], right: NDArray[np.int32], task: Task
) -> dict[str, NDArray[np.float32]]:
    """Each of SHARES for these pairs."""
    found, step = (
        np.empty((len(left), len(SHARES)), np.float32),
        max(_WORK_PER_CALL // (letters.codes.shape[1] + 30), 1),
    )
    for start in range(0, len(left), step):
        task.check()
        part = slice(start, start + step)
        _count_pairs(letters.codes, letters.weights, left[part], right[part], found[part])
    return dict(zip(SHARES, found.T, strict=True))


@vector_kernel
def _mark_formed(bases, partners, weights, start, stop, least_share, allowed):  # type: ignore[no-untyped-def]
    """allowed[j, j - i], for j from start to stop. The others are [column, row]; bases and partners are bit sets."""
    for j in range(start, stop):
        for distance in range(SHORTEST_HAIRPIN + 1, min(j + 1, allowed.shape[1])):
            i, known, formed = np.uintp(j - distance), np.float32(0), np.float32(0)
            for row in range(bases.shape[1]):
                weight = min(weights[i, row], weights[np.uintp(j), row])
                known += weight
                formed += weight * np.float32(bases[i, row] & partners[np.uintp(j), row] != 0)
            allowed[j, distance] = formed > least_share * known


@vector_kernel
def _count_pairs(codes, weights, left, right, found):  # type: ignore[no-untyped-def]
    """found[pair, share], from `codes` and `weights`, [column, row].

    With f the shares of two letters, covariance = sum over the canonical pairs ab of f(ab) - f(a) f(b).
    """
    joint = np.empty((GAP + 1, GAP + 1), np.float32)
    for pair in range(len(left)):
        i, j, known = left[pair], right[pair], np.float32(1e-12)
        for a in range(GAP + 1):
            for b in range(GAP + 1):
                joint[a, b] = 0
        for row in range(codes.shape[1]):
            weight = min(weights[i, row], weights[j, row])
            joint[codes[i, row], codes[j, row]] += weight
            known += weight
        au, ua, cg, gc, gu, ug = joint[0, 3], joint[3, 0], joint[1, 2], joint[2, 1], joint[2, 3], joint[3, 2]
        canonical, one_gap, by_chance, bases = au + ua + cg + gc + gu + ug, 0.0, 0.0, 1e-12
        for a in range(UNKNOWN):
            one_gap += joint[a, GAP] + joint[GAP, a]
            on_left = joint[a, 0] + joint[a, 1] + joint[a, 2] + joint[a, 3]
            bases += on_left
            for b in range(UNKNOWN):
                by_chance += CAN_PAIR[a, b] * on_left * (joint[0, b] + joint[1, b] + joint[2, b] + joint[3, b])
        differing = au * (ua + cg + gc + ug) + ua * (cg + gc + gu) + cg * (gc + gu) + ug * (gc + gu)
        found[pair, 0] = canonical / known
        found[pair, 1] = (known - canonical - one_gap - joint[GAP, GAP]) / known
        found[pair, 2] = one_gap / known
        found[pair, 3] = (gc + cg) / known
        found[pair, 4] = (gu + ug) / known
        found[pair, 5] = (joint[0, 2] + joint[2, 0]) / known
        found[pair, 6] = 2 * differing / known**2
        found[pair, 7] = (canonical - by_chance / bases) / known
        found[pair, 8] = known
