"""Trains the pseudoknot model on whole seeds and on a few rows drawn from each, and writes it as JSON.

Seeds have few pseudoknots, so all that judges a pair or a helix by its letters learns from all their helices. Only the
few weights of a helix's setting learn from the pseudoknots alone. Train again when the nested prediction changes.
"""

import argparse
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.pseudoknots import Tally, crossed, drawn_rows
from benchmarks.reference import Case, load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.network import Network
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.pseudoknots.candidates import MODEL_FILE, likely_runs, shares_within_runs, with_pseudoknots
from rnaeditor.engine.pseudoknots.crossing_helices import Helices, crossing_helices, letter_features, possible_pairs
from rnaeditor.engine.pseudoknots.pair_features import Letters, pair_features
from rnaeditor.engine.pseudoknots.prediction import predicted_structure
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.structure import Pair, Pairs, partners
from training.probability import Items, train_probability

_PENALTY = 2.0
_FOLDS = 5
_SURE = 0.9


class Folded(NamedTuple):
    family: int
    whole: bool
    reference: Alignment
    structure: Pairs
    probabilities: PairProbabilities


class Example(NamedTuple):
    family: int
    helices: Helices
    # [helix]: whether it is the right stretch of its run.
    best: NDArray[np.bool_]


def samples_of(cases: Sequence[Case], random: np.random.Generator) -> Iterator[tuple[int, Pairs, Letters]]:
    """Each family's number and structure, with all of its rows, with a few, and with some more."""
    for family, case in enumerate(cases):
        for count in (len(case.reference.rows), random.integers(2, 7), random.integers(7, 16)):
            yield family, case.reference.structure or (), Letters.of(drawn_rows(case.reference, count, random))


def true_and_unpaired(structure: Pairs, letters: Letters) -> Helices:
    """The real helices, and the false ones that a pseudoknot competes with: those among the unpaired columns."""
    partner = partners(structure, max(letters.columns[-1], *map(max, structure)) + 1)[letters.columns]
    allowed = (partner[:, None] == letters.columns) | np.outer(partner < 0, partner < 0)
    return Helices.among(possible_pairs(letters) & allowed, letters.columns)


def are_in(helices: Helices, pairs: Iterable[Pair]) -> NDArray[np.bool_]:
    known = set(pairs)
    return np.array([pair in known for pair in zip(helices.left.tolist(), helices.right.tolist(), strict=True)], bool)


def train_pair_network(samples: Sequence[tuple[int, Pairs, Letters]]) -> Network:
    examples = []
    for _, structure, letters in samples:
        helices = true_and_unpaired(structure, letters)
        if (true := are_in(helices, structure)).any():
            features = pair_features(letters, *np.searchsorted(letters.columns, [helices.left, helices.right]), Task())
            weight = 1 / (true.sum() + len(true) / 25 + 10)
            examples.append(Items(Features.of(features), true, weight))
    return Network.named(train_probability("pairs", examples, 10, np.random.default_rng(3)), "pairs")


def folded_examples(cases: Sequence[Case], random: np.random.Generator) -> list[Folded]:
    examples = []
    for family, case in enumerate(cases):
        for whole in (True, False):
            alignment = case.reference if whole else drawn_rows(case.reference, 5, random)
            bare = Alignment(tuple(replace(row, tracks=()) for row in alignment.rows))
            found = predicted_structure(bare, Settings(), DEFAULT_THRESHOLD, Task(), pseudoknots=False)
            examples.append(Folded(family, whole, alignment, found.pairs, found.candidates))
    return examples


def labelled(family: int, helices: Helices, true: Iterable[Pair]) -> Example:
    """The right stretch of a run has the most true pairs over false ones, if it has more."""
    gain, best = helices.total(2 * are_in(helices, true) - 1), np.zeros(len(helices.run), np.bool_)
    for run in np.unique(helices.run[gain > 0]):
        best[np.where(helices.run == run, gain, 0).argmax()] = True
    return Example(family, helices, best)


def fit_helix_weights(examples: Sequence[Example]) -> dict[str, float]:
    """Newton's method on the softmax's likelihood, with a penalty on the weights. A feature that is absent is 0."""
    usable = [helices for _, helices, _ in examples if len(helices.run)]
    names = list(max((helices.features for helices in usable), key=len))
    features = np.hstack([[each.features.get(name, 0 * each.run) for name in names] for each in usable]).T
    target = np.concatenate([example.best for example in examples])
    firsts = np.concatenate([np.diff(helices.run, prepend=-1) > 0 for helices in usable])
    run, starts = np.cumsum(firsts) - 1, np.flatnonzero(firsts)
    penalty = np.diag([0.01 if name in ("constant", "crossing") else _PENALTY for name in names])

    def loss(weights: NDArray[np.float64]) -> float:
        scores = np.minimum(features @ weights, 300)
        return np.log1p(np.bincount(run, np.exp(scores))).sum() - scores[target].sum() + weights @ penalty @ weights / 2

    weights = np.where(np.array(names) == "constant", np.log(target.mean()), 0)
    while True:
        shares = shares_within_runs(features @ weights, run)
        weighted = features * shares[:, None]
        means = np.add.reduceat(weighted, starts)
        slope = features.T @ (shares - target) + penalty @ weights
        step = np.linalg.solve(features.T @ weighted - means.T @ means + penalty, slope)
        if slope @ step < 1e-3:
            return dict(zip(names, weights.round(4).tolist(), strict=True))
        before = loss(weights)
        while loss(weights - step) > before:
            step /= 2
        weights = weights - step


def helix_weights(crossing: Sequence[Example], general: Sequence[Example]) -> dict[str, float]:
    """Fitted twice, the second time without the families that list no pseudoknot but seem sure to have one.

    Rfam leaves out some known pseudoknots, such as the fluoride riboswitch's, and each would count heavily against all.
    """
    examples = [*crossing, *general]
    first = fit_helix_weights(examples)
    doubted = {
        family
        for family, helices, best in crossing
        if not best.any() and any(max(knot.values()) > _SURE for knot in likely_runs(helices, first))
    }
    return fit_helix_weights([each for each in examples if each.family not in doubted])


def cross_validate(folded: Sequence[Folded], crossing: Sequence[Example], general: Sequence[Example]) -> None:
    """Prints what each threshold gives on the families that the helix model was not fitted to."""
    thresholds = (1.0, 0.7, 0.5, 0.3, 0.2, 0.15, 0.1, 0.05)
    tallies = {(whole, threshold): Tally() for whole in (True, False) for threshold in thresholds}
    for fold in range(_FOLDS):
        weights = helix_weights(
            *([each for each in kind if each.family % _FOLDS != fold] for kind in (crossing, general))
        )
        for case, example in zip(folded, crossing, strict=True):
            if case.family % _FOLDS == fold:
                candidates = sorted(likely_runs(example.helices, weights), key=lambda knot: -max(knot.values()))
                for threshold in thresholds:
                    pairs, _ = with_pseudoknots(case.structure, candidates, threshold)
                    tallies[case.whole, threshold].add(case.reference, pairs)
    table_head("rows", "threshold", *Tally.TITLES)
    for (whole, threshold), tally in tallies.items():
        table_row("all" if whole else "five", str(threshold), *tally.cells)


def train(cases: Sequence[Case], folded: Sequence[Folded], output: Path) -> None:
    samples = [sample for sample in samples_of(cases, np.random.default_rng(2)) if sample[1]]
    network = train_pair_network(samples)
    general, crossing = [], []
    for family, structure, letters in samples:
        if len((helices := true_and_unpaired(structure, letters)).run):
            features = letter_features(helices, letters, network, Task())
            general.append(labelled(family, helices._replace(features=features), structure))
    folded = [case for case in folded if case.structure]
    for family, _, reference, structure, probabilities in folded:
        helices = crossing_helices(Letters.of(reference, structure), structure, probabilities, network, Task())
        # A real helix that crosses only a wrong one is no pseudoknot.
        true = set(reference.structure or ())
        crossing.append(labelled(family, helices, crossed(true, true)))
    cross_validate(folded, crossing, general)
    hidden, last = (values.astype(float).round(4).tolist() for values in (network.hidden, network.output))
    model = {"inputs": network.inputs, "hidden": hidden, "output": last}
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in model.items()]
    lines.append(f'"helices": {json.dumps(helix_weights(crossing, general), indent=2)}')
    output.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="Stockholm, one whole seed a record, with its pseudoknots")
    parser.add_argument("-o", "--output", type=Path, default=MODEL_FILE, help="default: the shipped file")
    options = parser.parse_args()
    seeds = load_cases(options.data)
    train(seeds, folded_examples(seeds, np.random.default_rng(1)), options.output)
