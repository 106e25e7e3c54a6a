"""What the letters of two columns say about whether they pair, over all weighted rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation.pair_counts import known_codes
from rnaeditor.engine.covariation.scores import pair_scores
from rnaeditor.engine.covariation.weights import position_weights
from rnaeditor.engine.learned.features import Named
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN
from rnaeditor.model.structure import Pair, Pairs, as_array

_CODES = GAP + 1
_CELLS_PER_BATCH = 1_000_000
_LEAST_OCCUPANCY = 0.25
_LEAST_PAIRING = 0.6
_TINY = 1e-9


class Letters(NamedTuple):
    """The well-filled columns of an alignment. A row's missing ends are UNKNOWN, and count neither way."""

    columns: NDArray[np.intp]
    codes: NDArray[np.uint8]
    weights: NDArray[np.float64]

    @classmethod
    def of(cls, alignment: Alignment, structure: Pairs = ()) -> "Letters":
        """The columns with more bases than gaps, and those of the structure however empty they are."""
        codes = known_codes(row for row in alignment.rows if row.residues).reshape(-1, alignment.width)
        filled = np.count_nonzero(codes < UNKNOWN, axis=0)
        kept = (filled >= np.count_nonzero(codes == GAP, axis=0)) & (filled >= _LEAST_OCCUPANCY * len(codes))
        kept[as_array(structure)] = True
        codes = codes.compress(kept, axis=1)
        return cls(np.flatnonzero(kept), codes, position_weights(codes))

    def within(self, places: slice) -> "Letters":
        return Letters(self.columns[places], self.codes[:, places], self.weights)

    def mostly_pairing(self) -> NDArray[np.bool_]:
        """[left, right]: whether most rows that have a residue in either column have a canonical pair."""
        weights = self.weights.astype(np.float32)[:, None]
        a, c, g, u, unknown, gap = ((self.codes == code).astype(np.float32) for code in range(_CODES))
        known = 1 - unknown
        # One product gives the pairing weight less its least share of the weight that counts.
        lefts = np.vstack([part * weights for part in (a, c, g, u, -_LEAST_PAIRING * known, _LEAST_PAIRING * gap)])
        return lefts.T @ np.vstack([u, g, c + u, a + g, known, gap]) > 1e-3

    def pairing_share(self, pair: Pair) -> float:
        """The weighted share of the rows with a residue in either of two of the columns that have a canonical pair."""
        left, right = self.codes[:, self.columns.searchsorted(pair)].T
        counted = (left != UNKNOWN) & (right != UNKNOWN) & ((left != GAP) | (right != GAP))
        return float(self.weights @ CAN_PAIR[left, right] / max(self.weights @ counted, _TINY))

    def joint_shares(self, left: NDArray[np.intp], right: NDArray[np.intp], task: Task) -> NDArray[np.float64]:
        """[pair, left code, right code], among the rows that are known in both columns."""
        by_column, size = np.ascontiguousarray(self.codes.T), _CODES * _CODES
        joint = np.empty((len(left), _CODES, _CODES))
        step = max(1, _CELLS_PER_BATCH // len(self.codes))
        for start in range(0, len(left), step):
            task.check()
            kinds = by_column[left[start : start + step]] * _CODES + by_column[right[start : start + step]]
            cells = (kinds + size * np.arange(len(kinds))[:, None]).ravel()
            counts = np.bincount(cells, np.tile(self.weights, len(kinds)), size * len(kinds))
            joint[start : start + step] = counts.reshape(-1, _CODES, _CODES)
        joint[:, UNKNOWN] = joint[:, :, UNKNOWN] = 0
        return joint / (joint.sum(axis=(1, 2), keepdims=True) + _TINY)

    @property
    def diversity(self) -> float:
        """The chance that two rows differ in a column."""
        counts = np.array([np.einsum("r,rc->c", self.weights, self.codes == base) for base in range(UNKNOWN)])
        return float(1 - np.square(counts).sum() / max(np.square(counts.sum(axis=0)).sum(), _TINY))


def pair_features(letters: Letters, left: NDArray[np.intp], right: NDArray[np.intp], task: Task) -> Named:
    """By name, for these pairs of places among the letters' columns."""
    joint = letters.joint_shares(left, right, task)
    bases = joint[:, :UNKNOWN, :UNKNOWN]
    filled = bases.sum(axis=(1, 2))
    bases = bases / (filled[:, None, None] + _TINY)
    lefts, rights = bases.sum(axis=2), bases.sum(axis=1)
    independent = lefts[:, :, None] * rights[:, None, :]
    canonical = bases * CAN_PAIR[:UNKNOWN, :UNKNOWN]
    pairing = canonical.sum(axis=(1, 2))
    excess = pairing - (independent * CAN_PAIR[:UNKNOWN, :UNKNOWN]).sum(axis=(1, 2))
    same_end = np.square(canonical.sum(axis=2)).sum(axis=1) + np.square(canonical.sum(axis=1)).sum(axis=1)
    sameness = np.square(lefts).sum(axis=1), np.square(rights).sum(axis=1)
    scores = pair_scores(letters.codes, letters.weights, task)
    depth = np.log(min(len(letters.codes), 200)) / 3
    return {
        "clash": 1 - pairing,
        "clash_root": np.sqrt(np.maximum(1 - pairing, 0)),
        "one_gap": joint[:, GAP, :GAP].sum(axis=1) + joint[:, :GAP, GAP].sum(axis=1),
        "two_gaps": joint[:, GAP, GAP],
        "gc": bases[:, 1, 2] + bases[:, 2, 1],
        "gu": bases[:, 2, 3] + bases[:, 3, 2],
        "excess_pairing": 3 * excess,
        "excess_root": 2 * np.sign(excess) * np.sqrt(np.abs(excess)),
        "both_ends_differ": 2 * (pairing**2 - same_end + np.square(canonical).sum(axis=(1, 2))),
        "information": (bases * np.log2((bases + _TINY) / (independent + _TINY))).sum(axis=(1, 2)),
        "corrected_score": np.arcsinh(scores[left, right] / (scores[:: 1 + len(scores) // 500].std() + 0.1)) / 2,
        "least_conserved": np.minimum(*sameness),
        "most_conserved": np.maximum(*sameness),
        "depth": np.full(len(left), depth),
        "diversity": np.full(len(left), 2 * letters.diversity),
    }


def stacked_pairs(possible: NDArray[np.bool_], least: int) -> tuple[NDArray[np.intp], ...]:
    """Left ends, right ends and run numbers of the possible pairs that stack in runs of `least` or more.

    Each run is contiguous, from its outermost pair inwards.
    """
    left, right = np.nonzero(possible)
    order = np.argsort(left + right, kind="stable")
    left, right = left[order], right[order]
    run = np.cumsum((np.diff(left, prepend=-2) != 1) | (np.diff(right, prepend=-2) != -1)) - 1
    kept = np.bincount(run)[run] >= least
    return left[kept], right[kept], run[kept]
