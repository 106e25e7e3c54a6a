"""Trains the model that compares two molecules, round by round."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from rnaeditor.engine.learned.lattice import Adjustments, Round
from rnaeditor.engine.learned.network import Weights
from rnaeditor.engine.methods.posterior.pairwise import RoundResult, SequencePairs, run_round
from rnaeditor.engine.runtime.task import Task
from training.rounds import Example, Schedule, train_round
from training.samples import Sample

SCHEDULES = (Schedule(reward=4, passes=2, rate=0.02), Schedule(passes=4))


def train_pair_model(
    samples: Sequence[Sample], random: np.random.Generator, schedules: Sequence[Schedule] = SCHEDULES
) -> Weights:
    cases_of = Counter(sample.family for sample in samples)
    varied = list(variations(samples, random))
    comparisons = [SequencePairs(sample.molecules, free_ends=True) for sample in varied]
    results: list[RoundResult | None] = [None] * len(varied)
    weights: Weights = {}
    for number, schedule in enumerate(schedules, 1):
        examples = [
            Example.of(
                compared.first_lattice(members) if last is None else last.next_lattice(members),
                sample.true_matches(*members),
                cases_of[sample.family] ** -0.5,
            )
            for sample, compared, last in zip(varied, comparisons, results, strict=True)
            for members in compared.pairs
        ]
        weights |= train_round(f"pair.{number}", examples, schedule, random, symmetric=True)
        del examples
        if number < len(schedules):
            model = Round.named(weights, f"pair.{number}")
            results = [
                run_round(compared, last, model, Adjustments(), Task(workers=1))
                for compared, last in zip(comparisons, results, strict=True)
            ]
    return weights


def variations(samples: Sequence[Sample], random: np.random.Generator) -> Iterator[Sample]:
    """Each sample, and for some smaller ones too: with known structures, a lone pair, no folds, or fragments."""
    for sample in samples:
        yield sample
        if random.random() < 0.5:
            few = sample.only(random.permutation(len(sample.molecules))[:3].tolist())
            yield few.with_known_structure(range(random.choice([1, 3, 3])), random)
        draw, order = random.random(), random.permutation(len(sample.molecules)).tolist()
        if draw < 0.3:
            yield sample.only(order[:2])
        elif draw < 0.45:
            yield sample.only(order[:3]).unfolded()
        elif draw < 0.65:
            yield sample.only(order[:3]).with_fragment(int(random.integers(3)), random)
        elif draw < 0.8:
            yield sample.only(order[:3]).with_fragment(0, random).with_fragment(int(random.integers(1, 3)), random)
