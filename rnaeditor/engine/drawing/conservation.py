"""How conserved each column is, by the conventions of R2R (Weinberg and Breaker, BMC Bioinformatics 12:3, 2011)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import BASES, GAP, UNKNOWN, as_bytes
from rnaeditor.model.ends import missing_ends

IDENTITY_LEVELS = (0.97, 0.9, 0.75)
PRESENCE_LEVELS = (0.97, 0.9, 0.75, 0.5)
# Stands for a column in which neither a base, nor R, nor Y reaches the lowest level.
NO_LETTER = "n"

# Sums of weights are rounded, and three rows of four must still reach 75%.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Conservation:
    # [row]
    weights: NDArray[np.float64]
    # [column, code]: the weighted share of the rows, among those whose ends are not missing there.
    shares: NDArray[np.float64]

    @classmethod
    def of(cls, codes: NDArray[np.uint8], task: Task) -> "Conservation":
        """For a code matrix, [row, column]."""
        # It loads numba, which the window starts without.
        from rnaeditor.engine.covariation.weights import row_weights

        weights, known = row_weights(codes), ~missing_ends(codes)
        sums = np.empty((codes.shape[1], GAP + 1))
        for code in range(GAP + 1):
            task.check()
            sums[:, code] = np.einsum("rc,r->c", (codes == code) & known, weights)
        sums[~sums.any(axis=1), GAP] = 1
        return cls(weights, sums / sums.sum(axis=1, keepdims=True))

    @cached_property
    def presence(self) -> NDArray[np.float64]:
        """[column]: the share that has a residue."""
        return 1 - self.shares[:, GAP] + _ROUNDING

    @cached_property
    def letters(self) -> str:
        """For each column a base, or else R or Y, or else NO_LETTER."""
        return as_bytes(BASES + "RY" + NO_LETTER)[self._best[0]].tobytes().decode()

    @cached_property
    def levels(self) -> NDArray[np.intp]:
        """[column]: the first of IDENTITY_LEVELS that its letter reaches; without a letter, of PRESENCE_LEVELS."""
        identity = (self._best[1][:, None] < IDENTITY_LEVELS).sum(axis=1)
        return np.where(self.has_letter, identity, (self.presence[:, None] < PRESENCE_LEVELS).sum(axis=1))

    @property
    def has_letter(self) -> NDArray[np.bool_]:
        return self._best[1] >= IDENTITY_LEVELS[-1]

    @cached_property
    def _best(self) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """Each column's letter as a number, and its share."""
        bases = self.shares[:, :UNKNOWN]
        purines, pyrimidines = bases[:, 0] + bases[:, 2], bases[:, 1] + bases[:, 3]
        shares = np.column_stack([bases, purines, pyrimidines, np.zeros(len(bases))]) + _ROUNDING
        reached = shares >= IDENTITY_LEVELS[-1]
        reached[:, -1] = True
        best = reached.argmax(axis=1)
        return best, shares[np.arange(len(best)), best]
