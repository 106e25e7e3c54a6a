"""Match posteriors of two sequences from their letters alone, by a pair HMM with short and long gaps."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned import crf
from rnaeditor.engine.matrices.band import Band
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes

MODEL_FILE = Path(__file__).with_name("pair_hmm.json")
BYTES_PER_CELL = crf.BYTES_PER_NODE + 8


class PairHmm(NamedTuple):
    """Each kind of gap value is a pair: short, then long. An opening is the probability for one of the two sides."""

    emission: NDArray[np.float64]  # [base, base], summing to 1; a gap emits by its margin
    opening: NDArray[np.float64]
    extension: NDArray[np.float64]
    end_opening: NDArray[np.float64]
    end_extension: NDArray[np.float64]

    def posteriors(self, a: str, b: str) -> NDArray[np.float64]:
        """[i, k]: the probability that residue i of `a` is aligned with residue k of `b`."""
        background = self.emission.sum(axis=0)
        odds = self.emission / np.outer(background, background) * (1 - 2 * self.opening.sum())
        # The lattice has a row and a column before the first residues; any letter will do there.
        shares_a, shares_b = (SHARES_OF_BYTE[as_bytes("N" + text)] for text in (a, b))
        scores = np.log(shares_a @ odds.astype(np.float32) @ shares_b.T)
        found = crf.forward_backward(Band.full(len(a), len(b)), scores.ravel(), self._gaps(len(a)), self._gaps(len(b)))
        return found.planes[crf.MATCH].reshape(scores.shape)[1:, 1:]

    def _gaps(self, length: int) -> NDArray[np.float32]:
        """A gap's closing is charged when it opens, in place of the step from match to match that it replaces."""
        weights = np.zeros((crf.GAP_WEIGHTS, length + 1), np.float32)
        for places, opening, extension in (
            (np.s_[:], self.opening, self.extension),
            (np.s_[::length], self.end_opening, self.end_extension),
        ):
            closed = opening * (1 - extension) / (1 - 2 * opening.sum())
            weights[crf.HOST_OPEN : crf.HOST_OPEN + 2, places] = np.log(closed)[:, None]
            weights[crf.HOST_EXTEND : crf.HOST_EXTEND + 2, places] = np.log(extension)[:, None]
        return weights


@cache
def fitted_hmm() -> PairHmm:
    """As written by training/fit_mxscarna.py."""
    return PairHmm(**{name: np.array(values) for name, values in json.loads(MODEL_FILE.read_text("utf-8")).items()})
