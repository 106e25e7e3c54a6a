"""Trains the model that fits one sequence to a profile."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.features import ProfileFeatures
from rnaeditor.engine.fitting.fit import Fit
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.learned.lattice import Adjustments, Round, rounds_of
from rnaeditor.engine.learned.network import Weights
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.groups import Group, interleave, joined
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods.posterior.aligner import merge_groups
from rnaeditor.engine.methods.posterior.pairwise import ConsistencyLimits, SequencePairs, run_rounds
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import moved
from training.rounds import Example, Schedule, train_round
from training.samples import Sample

SCHEDULES = (Schedule(reward=4, passes=2, rate=0.02), Schedule(passes=4))
# These joins become references, so they get more care than users would wait for.
_THOROUGH = ConsistencyLimits(intermediates=8, homologues=100)


class FitCase(NamedTuple):
    """One row, the profile of some others, and where the reference puts its residues."""

    family: str
    fit: Fit
    true_matches: NDArray[np.int64]  # residue, column


def train_fit_model(
    fit_cases: Sequence[FitCase], random: np.random.Generator, schedules: Sequence[Schedule] = SCHEDULES
) -> Weights:
    """Each round is trained on what the rounds before it make of the cases."""
    cases_of = Counter(fit_case.family for fit_case in fit_cases)
    fits = [fit_case.fit for fit_case in fit_cases]
    weights: Weights = {}
    for number, schedule in enumerate(schedules, 1):
        examples = [
            Example.of(fit.lattice(), fit_case.true_matches, cases_of[fit_case.family] ** -0.5)
            for fit, fit_case in zip(fits, fit_cases, strict=True)
        ]
        weights |= train_round(f"fit.{number}", examples, schedule, random, symmetric=False)
        del examples
        if number < len(schedules):
            fits = [fit.advanced(Round.named(weights, f"fit.{number}"), Adjustments()) for fit in fits]
    return weights


def joined_families(samples: Sequence[Sample], pair_weights: Weights) -> list[Sample]:
    """Each sample with the rows of its family's other samples below its own.

    The training cases have five rows and users' alignments have more. The cases are joined by the pair model, each as a
    rigid block, so a sample's own rows keep the reference's columns.
    """
    families = defaultdict(list)
    for sample in samples:
        families[sample.family].append(sample)
    return [deep for family in families.values() for deep in _joined_family(family, rounds_of(pair_weights, "pair"))]


def _joined_family(family: Sequence[Sample], rounds: Sequence[Round]) -> Iterator[Sample]:
    task, molecules = Task(workers=1), [molecule for sample in family for molecule in sample.molecules]
    posteriors = run_rounds(
        SequencePairs(molecules, free_ends=True, limits=_THOROUGH), rounds, Adjustments(), task
    ).posteriors
    whole, placed = family[0].group, [np.arange(family[0].group.width, dtype=np.int32)]
    for sample in family[1:]:
        block = Group(tuple(member + len(whole.members) for member in sample.group.members), sample.positions)
        matches = merge_groups(posteriors, whole, block, 1.0, task)
        old, new, _ = interleave(matches, whole.width, block.width)
        whole, placed = joined(whole, block, matches), [*(old[columns] for columns in placed), new]
    start = 0
    for sample, columns in zip(family, placed, strict=True):
        own = range(start, start + len(sample.molecules))
        seen = {molecule.residues for molecule in sample.molecules}
        others = {
            molecule.residues: number for number, molecule in enumerate(molecules) if molecule.residues not in seen
        }
        deep = Sample(sample.family, molecules, whole.positions, moved(sample.structure, columns))
        yield deep.only([*own, *others.values()])
        start = own.stop


def fit_cases_from(deep: Sequence[Sample], rows_per_case: int, random: np.random.Generator) -> list[FitCase]:
    """Each of a case's own rows against all the others, and once more against a few, or as a fragment."""
    found = []
    for sample in deep:
        for member in range(rows_per_case):
            others = [other for other in range(len(sample.molecules)) if other != member]
            found.append(fit_case(sample, member, others, with_structure=random.random() < 0.8))
            few = others[: rows_per_case - 1]
            draw = random.random()
            if draw < 0.15:
                found.append(fit_case(sample.with_fragment(member, random), member, others, with_structure=True))
            elif draw < 0.25:
                found.append(fit_case(sample.unfolded(), member, others, with_structure=random.random() < 0.5))
            elif draw < 0.4:
                found.append(fit_case(sample, member, random.permutation(few)[: random.integers(1, 4)].tolist(), True))
            elif draw < 0.52:
                found.append(fit_case(sample.with_known_structure([member], random), member, others, True))
            elif len(few) < len(others):
                found.append(fit_case(sample, member, few, with_structure=random.random() < 0.8))
    return found


def fit_case(sample: Sample, member: int, others: Sequence[int], with_structure: bool) -> FitCase:
    used = (sample.positions[list(others)] >= 0).any(axis=0)
    column_of = np.where(used, np.cumsum(used) - 1, -1)
    fixed = sample.group.only(others)
    if with_structure:
        pairs = PairProbabilities.certain(fixed.width, moved(sample.structure, column_of))
    else:
        pairs = fixed.mean_pairs([molecule.pairs for molecule in sample.molecules])
    columns = ProfileFeatures(Profile(fixed.codes(sample.molecules), pairs), free_ends=True)
    matches = np.stack([sample.positions[member], column_of], axis=1)
    fit = Fit.begin(SequenceFeatures(sample.molecules[member], free_ends=True), columns)
    return FitCase(sample.family, fit, matches[(matches >= 0).all(axis=1)])
