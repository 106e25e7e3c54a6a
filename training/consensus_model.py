"""Trains the consensus and confidence networks on our own alignments of the training cases, errors and all."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import residue_accuracy
from rnaeditor.engine.learned.features import Features
from rnaeditor.engine.learned.lattice import Adjustments, rounds_of
from rnaeditor.engine.learned.network import Weights, sigmoid
from rnaeditor.engine.methods.posterior.aligner import PosteriorAligner
from rnaeditor.engine.methods.posterior.pairwise import SequencePairs, run_rounds
from rnaeditor.engine.methods.posterior.parameters import PosteriorParameters
from rnaeditor.engine.review.confidence import residue_features
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.structure.consensus import PairEvidence, alifolded, candidate_features, collect_pair_evidence
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import CAN_PAIR
from rnaeditor.model.structure import partners
from training.descent import Pass, descend, new_network
from training.samples import Sample


class Items(NamedTuple):
    """Pairs or residues of one case."""

    features: Features
    truth: NDArray[np.floating]  # 0 to 1
    weight: float


def train_consensus_and_confidence(
    samples: Sequence[Sample], pair_weights: Weights, random: np.random.Generator
) -> Weights:
    pairs, residues = gather_examples(samples, pair_weights, random)
    return train_probability("consensus", pairs, 12, random) | train_probability("confidence", residues, 6, random)


def gather_examples(
    samples: Sequence[Sample], pair_weights: Weights, random: np.random.Generator
) -> tuple[list[Items], list[Items]]:
    cases_of = Counter(sample.family for sample in samples)
    rounds, task = rounds_of(pair_weights, "pair"), Task(workers=1)
    pairs, residues = [], []
    for sample in samples:
        aligner = PosteriorAligner(sample.molecules, PosteriorParameters(), task)
        aligner.posteriors = run_rounds(SequencePairs(sample.molecules, True), rounds, Adjustments(), task).posteriors
        positions = aligner.align(sample.group.members, task).positions
        ours, reference = sample._replace(positions=positions, structure=()).alignment, sample.alignment
        weight = cases_of[sample.family] ** -0.5
        pairs += _consensus_examples(ours, reference, weight, random)
        by_row = [residue_features(aligner.posteriors, positions, member) for member in sample.group.members]
        features = by_row[0]._replace(values=np.hstack([own.values for own in by_row]))
        residues.append(Items(features, np.concatenate(residue_accuracy(ours, reference)), weight / ours.width))
    return pairs, residues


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


def _consensus_examples(
    ours: Alignment, reference: Alignment, weight: float, random: np.random.Generator
) -> list[Items]:
    """The case as it is; as a long alignment would look; and sometimes with one or two rows only."""
    task, settings = Task(workers=1), Settings()
    columns, evidence = collect_pair_evidence(ours.rows, settings, task)
    widest = int(len(columns) * random.uniform(0.3, 1))
    as_if_long = evidence._replace(
        folds=[fold.where(fold.right - fold.left <= widest) for fold in evidence.folds],
        alifold=alifolded(evidence.codes, True, settings, task),
        only_best=True,
        widest_folded=widest,
    )
    collected = [(columns, evidence, weight), (columns, as_if_long, weight / 2)]
    if random.random() < 0.3:
        collected.append((*collect_pair_evidence(ours.rows[: random.integers(1, 3)], settings, task), weight))
    return [_pair_items(ours, reference, *each) for each in collected]


def _pair_items(
    ours: Alignment, reference: Alignment, columns: NDArray[np.intp], evidence: PairEvidence, weight: float
) -> Items:
    """A candidate is as true as the share of the rows that can form it whose reference has it."""
    candidates, features = candidate_features(evidence)
    partner = partners(reference.structure or (), reference.width)
    right = formed = np.zeros(len(candidates.left))
    for row, true_row, codes in zip(ours.rows, reference.rows, evidence.codes, strict=False):
        true_columns = true_row.columns[row.positions[columns]]
        can_pair = CAN_PAIR[codes[candidates.left], codes[candidates.right]]
        formed = formed + can_pair
        right = right + can_pair * (partner[true_columns[candidates.left]] == true_columns[candidates.right])
    return Items(features, right / np.maximum(formed, 1), weight / (len(reference.structure or ()) + 5))
