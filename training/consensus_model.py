"""Trains the folding terms of the consensus structure, and writes them as JSON.

The examples are our own alignments of the training cases, errors and all, and parts of the training seeds as their
curators aligned them. The loss is the negative log-likelihood of the reference structure in the ensemble; its gradient
by a term is the probability of that role less the reference's use of it, which the outside pass gives.
"""

import argparse
import os
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

# Small matrices are quicker on one thread, and its sums do not depend on the number of cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from numpy.typing import NDArray

import rnaeditor
from benchmarks.reference import Case, load_cases, only
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.folding.partition import Factors, fold_ensemble
from rnaeditor.engine.folding.roles import IN_INTERIOR, ROLES
from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.network import Network, Weights
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.engine.structure.consensus import best_structure, mixed_probabilities
from rnaeditor.engine.structure.evidence import ENERGY_SCALE, PairEvidence, collect_evidence
from rnaeditor.engine.structure.trained_terms import (
    EXTRA_SCALE,
    PAIR_TERM,
    WEIGHTS_FILE,
    candidate_features,
    factors_of,
)
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR
from rnaeditor.model.structure import as_array, nested, partners
from training.descent import Pass, descend, new_network
from training.train import write_weights

_TASK = Task(workers=1)
_OURS = "five rows, as we align them"
_LONGEST_ALIGNED = 420
_LONGEST_TRAINED = 330
_UNITS = 16


class Example(NamedTuple):
    family: str
    kind: str
    evidence: PairEvidence
    features: Features
    formed: NDArray[np.integer]  # [candidate]: the rows that can form it
    right: NDArray[np.integer]  # [candidate]: those of them whose reference has it
    true_pairs: int  # in all rows of the reference
    roles: NDArray[np.float32]  # [candidate, role]: 1 for each role in the reference structure


def case_examples(cases: Sequence[Case], random: np.random.Generator) -> Iterator[Example]:
    """The few longest cases keep their reference alignment, since they would take as much time as all the others."""
    for case in cases:
        is_long = case.reference.width > _LONGEST_ALIGNED
        ours = case.reference if is_long else rnaeditor.align(case.sequences, notify=lambda _: None)
        yield example_of(case.family, _OURS, ours, case.reference, _widest_folded(ours, random))


def seed_examples(seeds: Sequence[Case], random: np.random.Generator) -> Iterator[Example]:
    """Each seed whole, and in random parts down to single rows."""
    for seed in seeds:
        depth = len(seed.reference.rows)
        for count in (depth, random.integers(10, 30), random.integers(3, 8), 2, 1, 1):
            part = only(seed.reference, random.permutation(depth)[:count].tolist())
            kind = "one row" if count == 1 else "two to nine rows" if count < 10 else "ten rows or more"
            if part.structure:
                yield example_of(seed.family, kind, part, part, _widest_folded(part, random) if count < depth else 0)


def _widest_folded(alignment: Alignment, random: np.random.Generator) -> int:
    return int(alignment.width * random.uniform(0.3, 0.8)) if alignment.width > 90 and random.random() < 0.25 else 0


def example_of(family: str, kind: str, ours: Alignment, reference: Alignment, widest_folded: int = 0) -> Example:
    """With `widest_folded`, the rows' own folds are cut as those of long rows are."""
    evidence = collect_evidence(ours, Settings(), _TASK)
    if widest_folded:
        mean, root = (each.where(each.right - each.left < widest_folded) for each in evidence.folds[:2])
        evidence = evidence._replace(folds=evidence.folds._replace(mean=mean, mean_root=root, span=widest_folded))
    _, left, right = evidence.candidates
    pairs = nested(reference.structure or (), reference.pseudoknots)
    partner, (i, j) = partners(pairs, reference.width), as_array(pairs).T
    codes, true_codes = code_matrix(ours.rows)[:, evidence.columns], code_matrix(reference.rows)
    rows = zip(ours.rows, reference.rows, strict=True)
    true_columns = np.array([true_row.columns[row.positions[evidence.columns]] for row, true_row in rows])
    can_pair = CAN_PAIR[codes[:, left], codes[:, right]]
    formed, agreeing = (
        can_pair.sum(axis=0),
        (can_pair & (partner[true_columns[:, left]] == true_columns[:, right])).sum(0),
    )
    roles = _roles_of(evidence, 2 * agreeing > formed)
    true_pairs = int(CAN_PAIR[true_codes[:, i], true_codes[:, j]].sum())
    return Example(family, kind, evidence, candidate_features(evidence, _TASK), formed, agreeing, true_pairs, roles)


def _roles_of(evidence: PairEvidence, is_true: NDArray[np.bool_]) -> NDArray[np.float32]:
    """From an ensemble of the true pairs alone, each so favoured that it forms if the model allows it."""
    _, left, right = evidence.candidates
    roles, pairs = np.ones_like(evidence.energies), 1e8 * is_true
    factors = Factors(len(evidence.columns), left, right, roles, pairs, np.exp(evidence.loop_sizes))
    return fold_ensemble(factors, _TASK, with_roles=True).role_probability.astype(np.float32)


def train_terms(examples: Sequence[Example], random: np.random.Generator) -> Weights:
    cases_of = Counter(example.family for example in examples if example.kind == _OURS)

    def add_gradient(weights: Weights, example: Example, gradient: Weights) -> float:
        evidence, terms = example.evidence, Pass(weights, "terms", example.features.values)
        ensemble = fold_ensemble(factors_of(evidence, terms.result), _TASK, with_roles=True)
        excess, slope = ensemble.role_probability.astype(np.float32) - example.roles, np.empty_like(terms.result)
        slope[:ROLES], slope[PAIR_TERM] = excess.T, excess[:, :IN_INTERIOR].sum(axis=1)
        bounded = np.tanh(terms.result[EXTRA_SCALE])
        by_scale = ENERGY_SCALE * np.exp(bounded) * (1 - bounded**2)
        slope[EXTRA_SCALE] = np.einsum("pr,pr->p", excess, evidence.energies) * by_scale
        truth = example.right / np.maximum(example.formed, 1)
        if example.kind == _OURS:
            share = cases_of[example.family] ** -0.5
        else:
            share = 0.3 if evidence.letters.codes.shape[1] < 3 else 0.7
        terms.add_gradient(np.float32(share * 30 / (truth.sum() + 15)) * slope, gradient)
        return float(np.square(ensemble.probability - truth).sum() / (truth.sum() + 5))

    names = examples[0].features.names
    weights = new_network("terms", len(names), _UNITS, [0] * (EXTRA_SCALE + 1), random)
    used = [each for each in examples if len(each.formed) and len(each.evidence.columns) < _LONGEST_TRAINED]
    print(f"terms: {len(used)} examples; squared error by pass", flush=True)
    descend(weights, used, add_gradient, random, passes=3, rate=0.004, decay=0.5)
    return weights | {"terms.inputs": np.array(names)}


def report_held_out(examples: Sequence[Example], random: np.random.Generator) -> None:
    """Trains without a quarter of the families, and prints their MCC with the trained terms and without."""
    held = {each.family for each in examples if zlib.crc32(each.family.encode()) % 4 == 0}
    network = Network.named(train_terms([each for each in examples if each.family not in held], random), "terms")
    table_head("held-out families", "Turner's terms alone", "with the trained terms")
    for kind in sorted({each.kind for each in examples}):
        scores = []
        for each in (each for each in examples if each.family in held and each.kind == kind):
            evidence = each.evidence
            trained = fold_ensemble(factors_of(evidence, network(each.features)), _TASK).probability
            both = evidence.broad.lookup(*evidence.candidates[1:]), trained
            scores.append([_mcc(each, mixed_probabilities(evidence, own)) for own in both])
        table_row(kind, *(f"{mean:.3f}" for mean in np.mean(scores, axis=0)))


def _mcc(example: Example, probabilities: PairProbabilities) -> float:
    found = PairProbabilities.certain(probabilities.length, best_structure(probabilities, DEFAULT_THRESHOLD, _TASK))
    chosen = found.lookup(*example.evidence.candidates[1:]) > 0
    return float(example.right[chosen].sum() / (np.sqrt(example.formed[chosen].sum() * example.true_pairs) or 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="the training set: Stockholm, one record of five rows a case")
    parser.add_argument("seeds", type=Path, help="the training seeds: Stockholm, one record a family")
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS_FILE, help="default: the shipped file")
    options, random = parser.parse_args(), np.random.default_rng(0)
    examples = [*case_examples(load_cases(options.cases), random), *seed_examples(load_cases(options.seeds), random)]
    report_held_out(examples, random)
    write_weights(train_terms(examples, random), options.output)


if __name__ == "__main__":
    main()
