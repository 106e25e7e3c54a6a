"""What makes scores comparable across lengths: how far one lies above the score that unrelated sequences reach."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

CALIBRATION_FILE = Path(__file__).with_name("calibration.json")
# The standard deviations above chance at which similarity is 1 - 1/e.
_SCALE = 8.0
_SHORTEST, _WIDEST_RATIO = 20, 3


class SequenceTraits(NamedTuple):
    """Of some sequences: all that the score of unrelated ones depends on."""

    lengths: NDArray[np.float64]
    composition: NDArray[np.float64]  # [sequence, base]
    pairing: NDArray[np.float64]  # the expected sum of psi over its pairs


class Calibration(NamedTuple):
    scoring: dict[str, Any]  # PMcomp's parameters
    # The weights of `chance_terms` in the mean score of unrelated sequences; those of the first two in the log of its
    # standard deviation.
    mean: list[float]
    spread: list[float]
    cutoff: float
    # The cutoff for merging two clusters, as a share of the first.
    merging: float

    def similarity(self, scores: NDArray[np.float64], terms: NDArray[np.float64]) -> NDArray[np.float64]:
        """From 0, no better than chance, towards 1."""
        deviations = (scores - terms @ self.mean) / np.exp(terms[:, :2] @ self.spread)
        return -np.expm1(-np.maximum(deviations, 0) / _SCALE)


def comparable(length_a: int, length_b: int, local: bool) -> bool:
    """Whether the calibration holds for these lengths. Where it does not, different sequences count as unrelated."""
    shorter, longer = sorted((length_a, length_b))
    return shorter >= _SHORTEST and (local or longer <= _WIDEST_RATIO * shorter)


def chance_terms(traits: SequenceTraits, a: NDArray[np.intp], b: NDArray[np.intp]) -> NDArray[np.float64]:
    """[pair, term] for the pairs of sequences (a, b)."""
    shorter = np.minimum(traits.lengths[a], traits.lengths[b])
    excess = np.abs(traits.lengths[a] - traits.lengths[b])
    chance_identity = (traits.composition[a] * traits.composition[b]).sum(axis=1)
    return np.column_stack(
        [
            np.ones(len(a)),
            np.log(shorter * (shorter + excess)),
            shorter,
            excess,
            np.sqrt(shorter * excess),
            shorter * (chance_identity - 0.25),
            np.minimum(traits.pairing[a], traits.pairing[b]),
        ]
    )


@cache
def fitted_calibration(local: bool) -> Calibration:
    """As written by training/tune_clustering.py."""
    return Calibration(**json.loads(CALIBRATION_FILE.read_text("utf-8"))["local" if local else "global"])
