"""Gradient descent on the networks of `rnaeditor.engine.learned`."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.network import Weights

Example = TypeVar("Example")
Values = NDArray[np.float32]


def new_network(name: str, inputs: int, hidden: int, bias: Sequence[float], random: np.random.Generator) -> Weights:
    """A network that starts by giving `bias`, whatever its input."""
    output = np.zeros((len(bias), inputs + hidden + 1), np.float32)
    output[:, -1] = bias
    first = random.normal(0, 1 / np.sqrt(inputs), (hidden, inputs + 1)).astype(np.float32)
    return {f"{name}.hidden": first, f"{name}.output": output}


class Pass:
    """A network's forward pass on some inputs, with what backpropagation needs."""

    def __init__(self, weights: Weights, name: str, inputs: NDArray) -> None:
        self._name = name
        self._inputs = inputs.astype(np.float32, copy=False)
        hidden, output = weights[f"{name}.hidden"], weights[f"{name}.output"]
        self._units = np.maximum(hidden[:, :-1] @ self._inputs + hidden[:, -1:], 0)
        self._from_units = output[:, len(inputs) : -1]
        self.result = output[:, : len(inputs)] @ self._inputs + self._from_units @ self._units + output[:, -1:]

    def add_gradient(self, slope: Values, gradient: Weights) -> None:
        """`slope` is the loss's derivative by `result`."""
        by_unit = np.dot(self._from_units.T, slope) * (self._units > 0)
        gradient[f"{self._name}.output"] += np.hstack(
            [slope @ self._inputs.T, slope @ self._units.T, slope.sum(axis=1, keepdims=True)]
        )
        gradient[f"{self._name}.hidden"] += np.hstack([by_unit @ self._inputs.T, by_unit.sum(axis=1, keepdims=True)])


def descend(
    weights: Weights,
    examples: Sequence[Example],
    add_gradient: Callable[[Weights, Example, Weights], float],
    random: np.random.Generator,
    *,
    passes: int,
    rate: float,
    decay: float,
    batch: int = 8,
) -> None:
    """Adam with decoupled weight decay and a rate that falls to zero. `add_gradient` returns a figure to log."""
    mean = {name: np.zeros_like(values) for name, values in weights.items()}
    square = {name: np.zeros_like(values) for name, values in weights.items()}
    steps, step = passes * -(-len(examples) // batch), 0
    for number in range(passes):
        order, figures = random.permutation(len(examples)), []
        for start in range(0, len(order), batch):
            gradient = {name: np.zeros_like(values) for name, values in weights.items()}
            figures += [add_gradient(weights, examples[at], gradient) for at in order[start : start + batch]]
            step += 1
            now = rate * min(step / 30, 1 - (step - 1) / steps)
            for name, values in weights.items():
                mean[name] += 0.1 * (gradient[name] - mean[name])
                square[name] += 0.01 * (gradient[name] ** 2 - square[name])
                values -= now * mean[name] / (1 - 0.9**step) / (np.sqrt(square[name] / (1 - 0.99**step)) + 1e-6)
                values[:, :-1] *= 1 - now * decay
        print(f"  pass {number + 1}: {np.mean(figures):.4f}", flush=True)
