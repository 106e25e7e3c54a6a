"""The likely pseudoknots of a nested structure, and the choice among them.

A network gives each pair of columns its log odds of pairing, from the letters alone. A linear model then scores every
stretch of stacked pairs that crosses the structure. The stretches of one run and "no helix here" compete, as a softmax,
and a pair's probability is the sum over the stretches that hold it.
"""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.network import Network
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.pseudoknots.crossing_helices import (
    LEAST_CROSSED,
    SHORTEST_HELIX,
    Helices,
    crossing_helices,
)
from rnaeditor.engine.pseudoknots.pair_features import Letters
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.structure import Pair, Pairs

MODEL_FILE = Path(__file__).with_name("model.json")

_LEAST_CANDIDATE = 0.02
# Wider alignments are searched in overlapping stretches of so many well-filled columns.
_WINDOW = 4000


class Model(NamedTuple):
    pairs: Network
    helices: dict[str, float]


# A helix that crosses the nested structure: each pair's probability, from the outermost inwards.
Pseudoknot = dict[Pair, float]


@cache
def shipped_model() -> Model:
    stored = json.loads(MODEL_FILE.read_text("utf-8"))
    hidden, output = (np.array(stored[part], np.float32) for part in ("hidden", "output"))
    return Model(Network(hidden, output, tuple(stored["inputs"])), stored["helices"])


def pseudoknot_candidates(
    alignment: Alignment, structure: Pairs, probabilities: PairProbabilities, task: Task, model: Model | None = None
) -> list[Pseudoknot]:
    """The likeliest first. They may share columns with each other, and with `structure`, which is nested."""
    if len(structure) < LEAST_CROSSED:
        return []
    model, letters = model or shipped_model(), Letters.of(alignment, structure)
    found: list[Pseudoknot] = []
    starts = range(0, max(len(letters.columns) - _WINDOW // 4, 1), 3 * _WINDOW // 4)
    for number, start in enumerate(starts):
        task.report(number / len(starts), "Looking for pseudoknots")
        window = letters.within(slice(start, start + _WINDOW))
        found += likely_runs(crossing_helices(window, structure, probabilities, model.pairs, task), model.helices)
    return sorted(found, key=lambda knot: -max(knot.values()))


def likely_runs(helices: Helices, weights: dict[str, float]) -> Iterator[Pseudoknot]:
    if not len(helices.run):
        return
    scores = np.sum([weight * helices.features[name] for name, weight in weights.items()], axis=0)
    shares = shares_within_runs(scores, helices.run)
    probability = helices.spread(shares)
    for run in np.flatnonzero(np.bincount(helices.run, shares) > _LEAST_CANDIDATE):
        first, last = np.searchsorted(helices.run, [run, run + 1])
        pairs = slice(helices.start[first], helices.stop[first:last].max())
        columns = zip(helices.left[pairs].tolist(), helices.right[pairs].tolist(), strict=True)
        yield dict(zip(columns, probability[pairs].clip(0, 1).tolist(), strict=True))


def shares_within_runs(scores: NDArray[np.floating], run: NDArray[np.intp]) -> NDArray[np.float64]:
    """The softmax within each run, where having no helix scores 0."""
    odds = np.exp(np.minimum(scores, 300, dtype=np.float64))
    return odds / (1 + np.bincount(run, odds)[run])


def with_pseudoknots(
    structure: Pairs, candidates: Iterable[Pseudoknot], threshold: float
) -> tuple[Pairs, list[Pseudoknot]]:
    """All pairs, and the pseudoknots among them. A pseudoknot takes its columns from nested pairs.

    It needs a pair above the threshold, and then has those of its pairs that are at least half as likely as that one.
    """
    chosen: list[Pseudoknot] = []
    used: set[int] = set()
    for candidate in candidates:
        best = max(candidate.values())
        likely = {pair: p for pair, p in candidate.items() if p > best / 2 and used.isdisjoint(pair)}
        if best <= threshold or len(likely) < SHORTEST_HELIX:
            continue
        wanted = {column for pair in likely for column in pair}
        rest = tuple(pair for pair in structure if wanted.isdisjoint(pair))
        knots = [*chosen, likely]
        if all(crossings(min(knot), rest) >= LEAST_CROSSED for knot in knots):
            structure, chosen, used = rest, knots, used | wanted
    return tuple(sorted((*structure, *(pair for knot in chosen for pair in knot)))), chosen


def crossings(pair: Pair, structure: Pairs) -> int:
    """How many pairs of the structure it crosses."""
    i, j = pair
    return sum((i < k < j) != (i < m < j) for k, m in structure)
