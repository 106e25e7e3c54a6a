"""Trains a network whose result is a probability for each item."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.network import Weights, sigmoid
from training.descent import Pass, descend, new_network


class Items(NamedTuple):
    """Pairs or residues of one case."""

    features: Features
    truth: NDArray[np.floating]  # 0 to 1
    weight: float


def train_probability(name: str, examples: Sequence[Items], units: int, random: np.random.Generator) -> Weights:
    """By cross-entropy, so that the result is calibrated."""

    def add_gradient(weights: Weights, items: Items, gradient: Weights) -> float:
        logits = Pass(weights, name, items.features.values)
        error = (sigmoid(logits.result) - items.truth).astype(np.float32)
        logits.add_gradient(items.weight * error, gradient)
        return float(np.square(error).mean())

    weights = new_network(name, len(examples[0].features.names), units, [0], random)
    print(f"{name}: {len(examples)} examples; squared error by pass", flush=True)
    descend(
        weights,
        [items for items in examples if len(items.truth)],
        add_gradient,
        random,
        passes=10,
        rate=0.01,
        decay=0.02,
    )
    return weights | {f"{name}.inputs": np.array(examples[0].features.names)}
