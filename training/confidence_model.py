"""Trains the confidence network on our own alignments of the training cases, errors and all."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from benchmarks.reference import residue_accuracy
from rnaeditor.engine.learned.lattice import Adjustments, rounds_of
from rnaeditor.engine.learned.network import Weights
from rnaeditor.engine.methods.posterior.aligner import PosteriorAligner
from rnaeditor.engine.methods.posterior.pairwise import SequencePairs, run_rounds
from rnaeditor.engine.methods.posterior.parameters import PosteriorParameters
from rnaeditor.engine.review.confidence import residue_features
from rnaeditor.engine.runtime.task import Task
from training.probability import Items, train_probability
from training.samples import Sample

_UNITS = 6


def train_confidence(samples: Sequence[Sample], pair_weights: Weights, random: np.random.Generator) -> Weights:
    cases_of = Counter(sample.family for sample in samples)
    rounds, task, examples = rounds_of(pair_weights, "pair"), Task(workers=1), []
    for sample in samples:
        aligner = PosteriorAligner(sample.molecules, PosteriorParameters(), task)
        aligner.posteriors = run_rounds(SequencePairs(sample.molecules, True), rounds, Adjustments(), task).posteriors(
            task
        )
        positions = aligner.align(sample.group.members, task).positions
        ours = sample._replace(positions=positions, structure=()).alignment
        by_row = [residue_features(aligner.posteriors, positions, member) for member in sample.group.members]
        features = by_row[0]._replace(values=np.hstack([own.values for own in by_row]))
        truth = np.concatenate(residue_accuracy(ours, sample.alignment))
        examples.append(Items(features, truth, 5 * cases_of[sample.family] ** -0.5 / len(truth)))
    return train_probability("confidence", examples, _UNITS, random)
