"""Fits one round of a pair CRF to reference matches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned import crf
from rnaeditor.engine.learned.lattice import Lattice, bilinear_scores, gap_weights
from rnaeditor.engine.learned.network import Weights, sigmoid
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.runtime.jit import vector_kernel
from training.descent import Pass, descend, new_network

# Before softplus: open, extend, close, host open and host extend, each short and long.
_FIRST_GAP_COSTS = (2.0, 3.0, -0.5, -3.5, -1.0, -1.0, 1.0, 2.5, -0.5, -3.5)


class Schedule(NamedTuple):
    """How one round is trained, and how large its networks are."""

    # The loss is log Z less log Z with this much added to each reference match and taken from every other match.
    # A large reward is maximum likelihood; a small one approaches expected accuracy, and forgives noisy references.
    reward: float = 2.0
    passes: int = 3
    rate: float = 0.01
    decay: float = 0.02
    node_units: int = 28
    gap_units: int = 16


class Example(NamedTuple):
    """One lattice with its reference matches."""

    band: Band
    # Half precision, so that all examples fit in memory.
    matches: tuple[NDArray[np.float16], ...]
    gaps_a: NDArray[np.float16]
    gaps_b: NDArray[np.float16]
    true_nodes: NDArray[np.int64]
    weight: float
    # Of the features in each of `matches`, then in `gaps_a` and in `gaps_b`.
    names: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, lattice: Lattice, true_matches: NDArray[np.integer], weight: float) -> "Example":
        """`true_matches` is [match, 2], in positions of either side."""
        band, (i, k) = lattice.band, true_matches.T + 1
        inside = (band.low[i] <= k) & (k < band.high[i])
        parts = *lattice.matches, lattice.gaps_a, lattice.gaps_b
        *matches, gaps_a, gaps_b = (features.values.astype(np.float16) for features in parts)
        names = tuple(features.names for features in parts)
        return cls(band, tuple(matches), gaps_a, gaps_b, (band.origin[i] + k)[inside], weight / max(len(i), 30), names)


def train_round(
    name: str, examples: Sequence[Example], schedule: Schedule, random: np.random.Generator, *, symmetric: bool
) -> Weights:
    """The weights of one round, with the names of their features. `symmetric`: both sides share a gap network."""
    first = examples[0]
    weights = new_network(f"{name}.gaps_a", len(first.gaps_a), schedule.gap_units, _FIRST_GAP_COSTS, random)
    if not symmetric:
        weights |= new_network(f"{name}.gaps_b", len(first.gaps_b), schedule.gap_units, _FIRST_GAP_COSTS, random)
    if len(first.matches) == 2:
        weights[f"{name}.form"] = np.zeros([len(side) for side in first.matches], np.float32)
    else:
        weights |= new_network(f"{name}.nodes", len(first.matches[0]), schedule.node_units, [0], random)

    def gradient_of(weights: Weights, example: Example, gradient: Weights) -> float:
        return add_gradient(name, weights, example, schedule.reward, gradient)[1]

    print(f"{name}: {len(examples)} examples; expected accuracy by pass", flush=True)
    descend(weights, examples, gradient_of, random, passes=schedule.passes, rate=schedule.rate, decay=schedule.decay)
    scorers = ("form.inputs_a", "form.inputs_b") if len(first.matches) == 2 else ("nodes.inputs",)
    inputs = dict(zip((*scorers, "gaps_a.inputs", "gaps_b.inputs"), first.names, strict=True))
    if symmetric:
        del inputs["gaps_b.inputs"]
    return weights | {f"{name}.{part}": np.array(names) for part, names in inputs.items()}


def add_gradient(
    name: str, weights: Weights, example: Example, reward: float, gradient: Weights
) -> tuple[float, float]:
    """Adds the example's gradient. Returns its loss and its expected accuracy."""
    band, form = example.band, weights.get(f"{name}.form")
    inputs = [features.astype(np.float32) for features in example.matches]
    if form is None:
        nodes = Pass(weights, f"{name}.nodes", inputs[0])
        scores = nodes.result[0]
    else:
        scores = bilinear_scores(*band, inputs[0], form, inputs[1])
    second = "gaps_b" if f"{name}.gaps_b.hidden" in weights else "gaps_a"
    sides = Pass(weights, f"{name}.gaps_a", example.gaps_a), Pass(weights, f"{name}.{second}", example.gaps_b)
    gaps_a, gaps_b = (gap_weights(side.result) for side in sides)

    rewarded = scores - np.float32(reward)
    rewarded[example.true_nodes] += 2 * reward
    free, guided = (crf.forward_backward(band, each, gaps_a, gaps_b, all_planes=True) for each in (scores, rewarded))
    by_node, *by_gap = expected_counts(*band, free.planes - guided.planes)

    for side, slope in zip(sides, by_gap, strict=True):
        side.add_gradient(-example.weight * slope * sigmoid(side.result), gradient)
    if form is None:
        nodes.add_gradient(example.weight * by_node[None], gradient)
    else:
        by_cell = np.zeros((len(band.low), band.high[-1]), np.float32)
        by_cell[band.nodes()] = by_node
        gradient[f"{name}.form"] += example.weight * inputs[0] @ by_cell @ inputs[1].T
    accuracy = free.planes[crf.MATCH, example.true_nodes].sum() / max(len(example.true_nodes), 1)
    return example.weight * (free.log_partition - guided.log_partition), accuracy


@vector_kernel
def expected_counts(low: NDArray, high: NDArray, origin: NDArray, planes: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """How often each match score and each side's gap weights are used: the derivatives of log Z.

    `low`, `high` and `origin` are a `Band`. From all nine `planes`, [plane, node], come [node] and, for each side,
    [GAP_WEIGHTS, length + 1].
    """
    a, b = np.zeros((crf.GAP_WEIGHTS, len(low)), np.float32), np.zeros((crf.GAP_WEIGHTS, high[-1]), np.float32)
    for kind in range(2):
        for i in range(len(low)):
            for k in range(low[i], high[i]):
                node = origin[i] + k
                _count_gap(a, b, kind, i, k, planes[crf.X + kind, node], planes[crf.OPENED_X + kind, node])
                _count_gap(b, a, kind, k, i, planes[crf.Y + kind, node], planes[crf.OPENED_Y + kind, node])
        for side in (a, b):
            # A gap closes at a residue unless it extends over the next.
            for place in range(side.shape[1]):
                extended = side[crf.EXTEND + kind, place + 1] if place + 1 < side.shape[1] else 0
                side[crf.CLOSE + kind, place] = side[crf.OPEN + kind, place] + side[crf.EXTEND + kind, place] - extended
    return planes[crf.MATCH].astype(np.float32), a, b


@vector_kernel
def _count_gap(
    skipping: NDArray, hosting: NDArray, kind: int, residue: int, boundary: int, total: float, opened: float
) -> None:
    """Adds one node's probability of a gap to the counts, [GAP_WEIGHTS, length + 1], of the two sides."""
    skipping[crf.OPEN + kind, residue] += opened
    skipping[crf.EXTEND + kind, residue] += total - opened
    hosting[crf.HOST_OPEN + kind, boundary] += opened
    hosting[crf.HOST_EXTEND + kind, boundary] += total - opened
