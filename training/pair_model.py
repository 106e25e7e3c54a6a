"""Trains the model that compares two molecules, round by round."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from benchmarks.reference import Case, only
from rnaeditor.engine.learned.lattice import Adjustments, Round
from rnaeditor.engine.learned.network import Weights
from rnaeditor.engine.methods.posterior.pairwise import RoundResult, SequencePairs, run_round
from rnaeditor.engine.runtime.task import Task
from training.rounds import Example, Schedule, train_round
from training.samples import Sample
from training.variations import as_hits, distinct_rows, with_ragged_ends

SCHEDULES = (Schedule(reward=4, passes=1, rate=0.02), Schedule(passes=3))
# With flanks, longer rows would take most of the time and memory.
_LONGEST_VARIED = 200
_FEWEST_PAIRS_PER_SAMPLE, _MOST_PAIRS_PER_SAMPLE = 4, 10
# In the first round, and in later ones.
_MOST_NODES_PER_SAMPLE = (200_000, 40_000)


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
            example
            for sample, compared, last in zip(varied, comparisons, results, strict=True)
            for example in _examples(sample, compared, last, cases_of[sample.family] ** -0.5, random)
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


def _examples(
    sample: Sample, compared: SequencePairs, last: RoundResult | None, weight: float, random: np.random.Generator
) -> Iterator[Example]:
    """Some of the sample's pairs: fewer of those with large lattices, which would take most of the time and memory."""
    room = _MOST_NODES_PER_SAMPLE[last is not None]
    for count, at in enumerate(random.permutation(len(compared.pairs))[:_MOST_PAIRS_PER_SAMPLE]):
        if room < 0 and count >= _FEWEST_PAIRS_PER_SAMPLE:
            break
        members = compared.pairs[at]
        lattice = compared.first_lattice(members) if last is None else last.next_lattice(members)
        room -= lattice.band.size
        yield Example.of(lattice, sample.true_matches(*members), weight)
    if last is not None:
        del last.family_features


def pair_cases(cases: Sequence[Case], seeds: Sequence[Case], random: np.random.Generator) -> list[Case]:
    """The cases and subsets of the seeds, as they are and as a search would return them."""
    subsets = [
        Case(seed.name, only(seed.reference, distinct_rows(seed.reference, count, identity, random)))
        for seed in seeds
        for count, identity in ((10, 0.9), (8, random.choice([0.9, 0.9, 1])))
    ]
    subsets = [case for case in subsets if len(case.reference.rows) > 2]
    found = [*cases, *subsets[::2]]
    for case in (*(case for case in cases if random.random() < 0.45), *subsets):
        reference = case.reference
        if len(reference.rows[0].residues) > _LONGEST_VARIED:
            continue
        if random.random() < 0.15:
            reference = only(reference, range(random.integers(2, 4)))
        if random.random() < 0.15:
            found.append(Case(case.name, with_ragged_ends(reference, random)))
        else:
            found.append(Case(case.name, as_hits(reference, range(len(reference.rows)), random)))
    return found


def variations(samples: Sequence[Sample], random: np.random.Generator) -> Iterator[Sample]:
    """Each sample, and for some smaller ones too: with known structures, a lone pair, or no folds."""
    for sample in samples:
        yield sample
        draw, order = random.random(), random.permutation(len(sample.molecules)).tolist()
        if draw < 0.25:
            yield sample.only(order[:3]).with_known_structure(range(random.choice([1, 3, 3]))[: len(order)], random)
        elif draw < 0.45:
            yield sample.only(order[:2])
        elif draw < 0.53:
            yield sample.only(order[:3]).unfolded()
