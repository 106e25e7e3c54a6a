"""Trains the model that fits one sequence to a profile."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import Case, only
from rnaeditor.engine.fitting.features import ProfileFeatures
from rnaeditor.engine.fitting.fit import Fit
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.folding.constraints import column_pairs, guided
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.learned.lattice import Adjustments, Round
from rnaeditor.engine.learned.network import Weights
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.review.refits import unfolded
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import as_bytes, as_rna
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.marks import without_structure
from rnaeditor.model.structure import helices
from training.rounds import Example, Schedule, train_round
from training.variations import as_hits

SCHEDULES = (Schedule(reward=4, passes=1, rate=0.02), Schedule(passes=4))
_FITS_PER_CASE = 3
_FITS_PER_SEED = 24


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


def fit_cases_from(cases: Sequence[Case], seeds: Sequence[Case], random: np.random.Generator) -> list[FitCase]:
    """Rows of the cases against the rest of their case, and rows of the seeds against a few to all of the others."""
    found = []
    for case in cases:
        for _ in range(_FITS_PER_CASE):
            rows = random.permutation(len(case.reference.rows))[: random.choice([2, 3, 5, 5, 5, 5])].tolist()
            found.append(_varied_fit_case(case.family, only(case.reference, rows), random))
    for seed in seeds:
        codes = code_matrix(seed.reference.rows)
        likeness = identities(codes, codes)
        for row in random.permutation(len(codes))[:_FITS_PER_SEED].tolist():
            # With a near twin among the others, there is little to learn.
            others = np.flatnonzero(likeness[row] < random.choice([0.75, 0.85, 0.9, 0.9, 0.99]))
            others = random.permutation(others[others != row])[: random.choice([8, 16, 30, 60, 200])].tolist()
            if others:
                found.append(_varied_fit_case(seed.family, only(seed.reference, [row, *others]), random))
    return found


def _varied_fit_case(family: str, reference: Alignment, random: np.random.Generator) -> FitCase:
    """The first row against the others, either of which may be as a search returns them."""
    draw = random.random()
    if draw < 0.12:
        reference = as_hits(reference, range(len(reference.rows)), random, packed=True)
    elif draw < 0.42:
        reference = as_hits(reference, [0], random)
    [row, *others], task, draw = reference.rows, Task(workers=1), random.random()
    if draw < 0.12:
        molecule = unfolded(row.residues)
    else:
        [fold] = fold_rows([row], Settings(), task)
        molecule = Molecule.of(as_rna(row.residues), fold)
        if draw > 0.92:
            molecule = guided(row, fold, helices(reference.structure or ()), random.choice([0.8, 1.0]))
    shown = reference if random.random() < 0.85 else without_structure(reference)
    used = filled_columns(others)
    column_of = np.where(used, np.cumsum(used) - 1, -1)
    pairs = column_pairs(shown, others, Settings(), task).moved(column_of, int(used.sum()))
    columns = ProfileFeatures(Profile(code_matrix(others)[:, used], pairs), free_ends=True)
    matches = np.stack([row.positions, column_of], axis=1)
    # Added residues are in lower case, and belong with nothing even where they share a column.
    is_true = (matches >= 0).all(axis=1) & (as_bytes(row.text) < ord("a"))
    return FitCase(family, Fit.begin(SequenceFeatures(molecule, free_ends=True), columns), matches[is_true])
