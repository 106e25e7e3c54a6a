"""Trains the confidence network on our own alignments of the training cases, errors and all."""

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
from training.descent import Pass, descend, new_network
from training.samples import Sample

_UNITS = 6


class Example(NamedTuple):
    """The residues of one case."""

    features: Features
    truth: NDArray[np.floating]  # 0 to 1
    weight: float


def train_confidence(samples: Sequence[Sample], pair_weights: Weights, random: np.random.Generator) -> Weights:
    cases_of = Counter(sample.family for sample in samples)
    rounds, task, examples = rounds_of(pair_weights, "pair"), Task(workers=1), []
    for sample in samples:
        aligner = PosteriorAligner(sample.molecules, PosteriorParameters(), task)
        aligner.posteriors = run_rounds(SequencePairs(sample.molecules, True), rounds, Adjustments(), task).posteriors
        positions = aligner.align(sample.group.members, task).positions
        ours = sample._replace(positions=positions, structure=()).alignment
        by_row = [residue_features(aligner.posteriors, positions, member) for member in sample.group.members]
        features = by_row[0]._replace(values=np.hstack([own.values for own in by_row]))
        truth = np.concatenate(residue_accuracy(ours, sample.alignment))
        examples.append(Example(features, truth, 5 * cases_of[sample.family] ** -0.5 / len(truth)))
    names = examples[0].features.names
    weights = new_network("confidence", len(names), _UNITS, [0], random)
    print(f"confidence: {len(examples)} examples; squared error by pass", flush=True)
    descend(weights, examples, _add_gradient, random, passes=10, rate=0.01, decay=0.02)
    return weights | {"confidence.inputs": np.array(names)}


def _add_gradient(weights: Weights, example: Example, gradient: Weights) -> float:
    """Of the cross-entropy, so that the result is calibrated."""
    logits = Pass(weights, "confidence", example.features.values)
    error = (sigmoid(logits.result) - example.truth).astype(np.float32)
    logits.add_gradient(example.weight * error, gradient)
    return float(np.square(error).mean())
