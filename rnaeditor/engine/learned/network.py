"""Networks with one hidden layer, and the file of trained weights."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.runtime.jit import vector_kernel

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
# By name: numbers, as "pair.2.nodes.hidden", and the names of the features that they weigh, as "pair.2.nodes.inputs".
Weights = dict[str, NDArray[Any]]

_BLOCK = 256  # items at a time, to stay in the processor's first cache


class Network(NamedTuple):
    """output @ [inputs; relu(hidden @ [inputs; 1]); 1]: a linear model, plus what the hidden layer adds to it."""

    hidden: NDArray[np.float32]  # [unit, input + 1]
    output: NDArray[np.float32]  # [result, input + unit + 1]
    inputs: tuple[str, ...] = ()

    @classmethod
    def named(cls, weights: Weights, name: str) -> "Network":
        return cls(weights[f"{name}.hidden"], weights[f"{name}.output"], tuple(weights[f"{name}.inputs"].tolist()))

    def __call__(self, inputs: Features | NDArray[np.float32]) -> NDArray[np.float32]:
        """[result, item]. A bare array is [feature, item], in the order of training."""
        values = inputs.select(self.inputs) if isinstance(inputs, Features) else inputs
        if len(values) + 1 != self.hidden.shape[1]:
            raise AssertionError("the weights were trained on other features")
        return _evaluate(self.hidden, self.output, np.ascontiguousarray(values, np.float32))


@cache
def shipped_weights() -> Weights:
    return read_weights(WEIGHTS_FILE)


def read_weights(path: Path) -> Weights:
    stored = json.loads(path.read_text("utf-8"))
    return {name: np.array(values, str if ".inputs" in name else np.float32) for name, values in stored.items()}


def sigmoid(logits: NDArray[np.float32]) -> NDArray[np.float32]:
    return 0.5 + 0.5 * np.tanh(0.5 * logits)


# Our own loop rather than BLAS, whose threads would compete with ours for the same cores.
@vector_kernel
def _evaluate(hidden: NDArray, output: NDArray, inputs: NDArray) -> NDArray:
    """[result, item]: the formula of `Network`, for `inputs`, [feature, item]."""
    features, items = inputs.shape
    result = np.empty((len(output), items), np.float32)
    block = np.empty((features + len(hidden), _BLOCK), np.float32)
    total = np.empty(_BLOCK, np.float32)
    for start in range(0, items, _BLOCK):
        size = min(_BLOCK, items - start)
        for feature in range(features):
            source = inputs[feature, start : start + size]
            for item in range(size):
                block[feature, item] = source[item]
        for unit in range(len(hidden)):
            _weighted_sum(hidden[unit], block, size, total)
            for item in range(size):
                block[features + unit, item] = max(total[item], np.float32(0))
        for unit in range(len(output)):
            _weighted_sum(output[unit], block, size, result[unit, start : start + size])
    return result


@vector_kernel
def _weighted_sum(weights: NDArray, block: NDArray, size: int, total: NDArray) -> None:
    """total(x) = weights(last) + sum over r of weights(r) * block(r, x), for the first `size` items x.

    `block` is [row, item]. Four rows at a time save most loads and stores of the total.
    """
    rows = len(weights) - 1
    for item in range(size):
        total[item] = weights[rows]
    for row in range(0, rows - 3, 4):
        w0, w1, w2, w3 = weights[row], weights[row + 1], weights[row + 2], weights[row + 3]
        r0, r1, r2, r3 = block[row], block[row + 1], block[row + 2], block[row + 3]
        for item in range(size):
            total[item] += w0 * r0[item] + w1 * r1[item] + w2 * r2[item] + w3 * r3[item]
    for row in range(rows - rows % 4, rows):
        weight, values = weights[row], block[row]
        for item in range(size):
            total[item] += weight * values[item]
