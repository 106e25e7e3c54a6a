"""Networks with one hidden layer, and the file of trained weights."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.simd import VECTOR_BYTES, filled, load, rectified, store

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
# By name: numbers, as "pair.2.nodes.hidden", and the names of the features that they weigh, as "pair.2.nodes.inputs".
Weights = dict[str, NDArray[Any]]

_LANES = VECTOR_BYTES // 4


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
        items = values.shape[1]
        if items < _LANES:
            values = np.pad(values, ((0, 0), (0, _LANES - items)))
        result = np.empty((len(self.output), values.shape[1]), np.float32)
        _evaluate(self.hidden, self.output, np.ascontiguousarray(values, np.float32), result)
        return np.ascontiguousarray(result[:, :items])


@cache
def shipped_weights() -> Weights:
    return read_weights(WEIGHTS_FILE)


def read_weights(path: Path) -> Weights:
    stored = json.loads(path.read_text("utf-8"))
    return {name: np.array(values, str if ".inputs" in name else np.float32) for name, values in stored.items()}


def sigmoid(logits: NDArray[np.float32]) -> NDArray[np.float32]:
    return 0.5 + 0.5 * np.tanh(0.5 * logits)


# Our own loop rather than BLAS, whose threads would compete with ours for the same cores.
@kernel
def _evaluate(hidden, output, inputs, result):  # type: ignore[no-untyped-def]
    """Fills `result`, [result, item], by the formula of `Network`. `inputs` is [feature, item], with a vector or more.

    A vector of items goes through four units at a time, whose sums stay in registers. The last vector overlaps the one
    before it, and the last four units repeat one if there are too few.
    """
    (features, items), units = inputs.shape, len(hidden)
    block = np.empty((features + units) * _LANES, np.float32)
    for first in range(0, items, _LANES):
        start = min(first, items - _LANES)
        for feature in range(features):
            store(block, feature * _LANES, load(inputs, feature * items + start))
        for a in range(0, units, 4):
            b, c, d = min(a + 1, units - 1), min(a + 2, units - 1), min(a + 3, units - 1)
            sum_a, sum_b, sum_c, sum_d = _four_sums(hidden, a, b, c, d, block)
            store(block, (features + a) * _LANES, rectified(sum_a))
            store(block, (features + b) * _LANES, rectified(sum_b))
            store(block, (features + c) * _LANES, rectified(sum_c))
            store(block, (features + d) * _LANES, rectified(sum_d))
        for a in range(0, len(output), 4):
            b, c, d = min(a + 1, len(output) - 1), min(a + 2, len(output) - 1), min(a + 3, len(output) - 1)
            sum_a, sum_b, sum_c, sum_d = _four_sums(output, a, b, c, d, block)
            store(result, a * items + start, sum_a)
            store(result, b * items + start, sum_b)
            store(result, c * items + start, sum_c)
            store(result, d * items + start, sum_d)


@kernel
def _four_sums(weights, a, b, c, d, block):  # type: ignore[no-untyped-def]
    """For these four rows u of `weights`: weights(u, last) + sum over r of weights(u, r) * vector r of `block`."""
    a, b, c, d, last = np.uintp(a), np.uintp(b), np.uintp(c), np.uintp(d), np.uintp(weights.shape[1] - 1)
    sum_a, sum_b = filled(weights[a, last]), filled(weights[b, last])
    sum_c, sum_d = filled(weights[c, last]), filled(weights[d, last])
    for row in range(last):
        values = load(block, np.intp(row) * _LANES)
        sum_a += weights[a, row] * values
        sum_b += weights[b, row] * values
        sum_c += weights[c, row] * values
        sum_d += weights[d, row] * values
    return sum_a, sum_b, sum_c, sum_d
