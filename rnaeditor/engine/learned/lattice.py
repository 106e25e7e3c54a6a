"""From features to match posteriors: one round of a learned model on one pair of sides."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.crf import EXTEND, GAP_WEIGHTS, OPEN, Posterior, forward_backward
from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.network import Network, Weights, shipped_weights
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.runtime.jit import vector_kernel

Values = NDArray[np.float32]
# What a match across zones loses, and a match of two pinned positions gains: enough to decide the matter.
_ZONE_SCORE = 40.0


class Lattice(NamedTuple):
    """All that a round sees. A side's features have a column for each node along it, so column 0 is no residue."""

    band: Band
    # A first round scores a match by a bilinear form of one set of features a side; later ones have one for the nodes.
    matches: tuple[Features, ...]
    gaps_a: Features
    gaps_b: Features


class Adjustments(NamedTuple):
    """The user's changes to a trained model."""

    structure_weight: float = 1.0
    gap_open: float = 0.0
    gap_extend: float = 0.0
    free_ends: bool = True


class BilinearForm(NamedTuple):
    """Scores a match as a @ form @ b, for the features a and b of its two positions."""

    form: Values
    inputs_a: tuple[str, ...]
    inputs_b: tuple[str, ...]

    @classmethod
    def named(cls, weights: Weights, name: str) -> "BilinearForm":
        return cls(weights[name], *(tuple(weights[f"{name}.inputs_{side}"].tolist()) for side in "ab"))

    def __call__(self, band: Band, a: Features, b: Features) -> Values:
        return bilinear_scores(*band, a.select(self.inputs_a), self.form, b.select(self.inputs_b))


class Round(NamedTuple):
    """The trained part of one round: what scores the matches, and what sets each side's gap weights."""

    matches: Network | BilinearForm
    gaps_a: Network
    gaps_b: Network

    @classmethod
    def named(cls, weights: Weights, name: str) -> "Round":
        """A model whose sides are of one kind has one gap network for both."""
        is_first = f"{name}.form" in weights
        matches = BilinearForm.named(weights, f"{name}.form") if is_first else Network.named(weights, f"{name}.nodes")
        second = "gaps_b" if f"{name}.gaps_b.hidden" in weights else "gaps_a"
        return cls(matches, Network.named(weights, f"{name}.gaps_a"), Network.named(weights, f"{name}.{second}"))

    def posterior(
        self, lattice: Lattice, adjustments: Adjustments, zones: tuple[NDArray[np.int32], NDArray[np.int32]] | None
    ) -> Posterior:
        """Positions match only within their zones, if there are any; those of an odd zone are pinned together."""

        def match_scores(*features: Features) -> Values:
            if isinstance(self.matches, Network):
                return self.matches(*features)[0]
            return self.matches(lattice.band, *features)

        scores = _weighing_structure(match_scores, lattice.matches, adjustments.structure_weight)
        if zones is not None:
            _apply_zones(*lattice.band, *zones, scores)
        gaps = []
        for network, features in ((self.gaps_a, lattice.gaps_a), (self.gaps_b, lattice.gaps_b)):
            costs = _weighing_structure(network.__call__, (features,), adjustments.structure_weight)
            gaps.append(_adjusted(gap_weights(costs), adjustments))
        return forward_backward(lattice.band, scores, *gaps)


def rounds_of(weights: Weights, model: str) -> list[Round]:
    """The rounds of the model "pair" or "fit", in order."""
    numbers = sorted({name.split(".")[1] for name in weights if name.startswith(f"{model}.")})
    return [Round.named(weights, f"{model}.{number}") for number in numbers]


@cache
def shipped_rounds(model: str) -> list[Round]:
    return rounds_of(shipped_weights(), model)


def gap_weights(costs: Values) -> Values:
    """Minus softplus: no gap can be a gain, which bounds what a row of the lattice can grow to."""
    return -np.minimum(np.maximum(costs, 0) + np.log1p(np.exp(-np.abs(costs))), 20)


def _adjusted(weights: Values, adjustments: Adjustments) -> Values:
    """Gap weights, [GAP_WEIGHTS, length + 1], less the user's extra costs."""
    if not (adjustments.gap_open or adjustments.gap_extend):
        return weights
    offsets = np.zeros((GAP_WEIGHTS, 1), np.float32)
    offsets[OPEN : OPEN + 2] = adjustments.gap_open + adjustments.gap_extend
    offsets[EXTEND : EXTEND + 2] = adjustments.gap_extend
    # A gap opens only once, so a bonus for that is safe.
    adjusted = weights - offsets
    adjusted[EXTEND : EXTEND + 2] = np.minimum(adjusted[EXTEND : EXTEND + 2], 0)
    return adjusted


def _weighing_structure(score: Callable[..., Values], features: tuple[Features, ...], weight: float) -> Values:
    """Scales the difference that structure makes to the score."""
    trained = score(*features)
    if weight == 1:
        return trained
    plain = score(*(part.without_structure() for part in features))
    return plain + np.float32(weight) * (trained - plain)


@vector_kernel
def bilinear_scores(low: NDArray, high: NDArray, origin: NDArray, a: NDArray, form: NDArray, b: NDArray) -> NDArray:
    """[node]: a[:, i] @ form @ b[:, k] at node (i, k).

    `low`, `high` and `origin` are a `Band`. `a` and `b` are [feature, length + 1], and `form` is [feature of a, feature
    of b].
    """
    scores = np.zeros(origin[-1] + high[-1], np.float32)
    weights = np.empty(len(b), np.float32)
    for i in range(len(low)):
        weights[:] = 0
        for own in range(len(a)):
            if a[own, i] != 0:
                for other in range(len(b)):
                    weights[other] += a[own, i] * form[own, other]
        row = scores[origin[i] + low[i] : origin[i] + high[i]]
        for other in range(len(b)):
            weight, values = weights[other], b[other, low[i] : high[i]]
            for place in range(len(row)):
                row[place] += weight * values[place]
    return scores


@vector_kernel
def _apply_zones(
    low: NDArray, high: NDArray, origin: NDArray, zones_a: NDArray, zones_b: NDArray, scores: NDArray
) -> None:
    """Overwrites `scores`, [node], so that no match joins two zones and those within an odd zone are certain.

    `low`, `high` and `origin` are a `Band`. `zones_a` and `zones_b` are [position].
    """
    for i in range(1, len(low)):
        for k in range(max(low[i], 1), high[i]):
            if zones_a[i - 1] != zones_b[k - 1]:
                scores[origin[i] + k] = -_ZONE_SCORE
            elif zones_a[i - 1] % 2:
                scores[origin[i] + k] = _ZONE_SCORE
