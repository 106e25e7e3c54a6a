"""The core that a family shares, as against the flanks beside it, read from the alignment as it stands."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN
from rnaeditor.model.ends import missing_ends
from rnaeditor.model.structure import as_array

# A column speaks for the core if two rows agree in it by this share of the way from chance to always.
_LEAST_AGREEMENT = 0.15
# Trimming asks for less, since a residue that is cut off wrongly is worse than one that is left on.
_LEAST_AGREEMENT_TO_KEEP = 0.08
# What one column can say against the core, and for it.
_WORST, _BEST = -1.0, 1.5
# An end counts as a flank only if its columns say this much against the core.
_FLANK_COST = 4.0
_SHORTEST_CORE = 10


def row_cores(alignment: Alignment) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each row, its first residue in the family's core and the one after its last. They are equal if it has none.

    An insertion between two columns of the core belongs to it, however long it is, and so does every pair of SS_cons.
    """
    codes, (left, right) = code_matrix(alignment.rows), as_array(alignment.structure or ()).T
    core, filled = core_columns(codes, left, right, _LEAST_AGREEMENT_TO_KEEP), codes != GAP
    start, stop = left.min(initial=core.start), right.max(initial=core.stop - 1) + 1
    return filled[:, :start].sum(axis=1), filled[:, :stop].sum(axis=1)


def core_columns(
    codes: NDArray[np.uint8],
    left: NDArray[np.integer],
    right: NDArray[np.integer],
    least_agreement: float = _LEAST_AGREEMENT,
) -> range:
    """From the first to the last column that most rows fill with related residues. `left` and `right` are paired.

    Residues are related if they agree more often than chance has it, or if they form the pair of their column.
    """
    counts = np.array([np.count_nonzero(codes == base, axis=0) for base in range(UNKNOWN)], float)
    present = counts.sum(axis=0)
    usual = np.flatnonzero(usual_columns(codes))
    if not len(usual):
        return range(codes.shape[1])
    chance = min(np.square(counts.sum(axis=1) / max(present.sum(), 1)).sum(), 0.9)
    agreement = ((counts * (counts - 1)).sum(axis=0) / np.maximum(present * (present - 1), 1) - chance) / (1 - chance)
    scores = np.clip(np.clip(present - 1, 0, 10) * (agreement - least_agreement), _WORST, _BEST)
    formed = CAN_PAIR[codes[:, left], codes[:, right]].sum(axis=0)
    holds = 3 * formed > 2 * np.minimum(present[left], present[right])
    scores[left[holds]] = scores[right[holds]] = _BEST
    found = _heaviest_range(scores[usual], _FLANK_COST)
    kept = usual[found.start : found.stop] if len(found) >= _SHORTEST_CORE else usual
    return range(int(kept[0]), int(kept[-1]) + 1)


def usual_columns(codes: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """The columns that most rows fill, of those that do not lack that end."""
    return 2 * np.count_nonzero(codes != GAP, axis=0) > np.count_nonzero(~missing_ends(codes), axis=0)


def family_columns(
    codes: NDArray[np.uint8], left: NDArray[np.integer], right: NDArray[np.integer]
) -> NDArray[np.bool_]:
    """The `usual_columns` of the core."""
    family, core = usual_columns(codes), core_columns(codes, left, right)
    family[: core.start] = family[core.stop :] = False
    return family


def _heaviest_range(scores: NDArray[np.floating], cost: float) -> range:
    """The range with the largest sum, where each end that is left out has this cost."""
    sums = np.concatenate([[0], np.cumsum(scores)])
    before, after = sums.copy(), sums.copy()
    before[1:] += cost
    after[:-1] -= cost
    stop = int((after - np.minimum.accumulate(before)).argmax())
    return range(int(before[: stop + 1].argmin()), stop)
