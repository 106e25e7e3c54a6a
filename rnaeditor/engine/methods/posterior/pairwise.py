"""Match probabilities among a few dozen molecules, improved round by round."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.lattice import Adjustments, Lattice, Round, shipped_rounds
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse, Stack
from rnaeditor.engine.methods.posterior.consistency import consistency_transform, gapless, projected_pairs
from rnaeditor.engine.methods.posterior.pair_features import (
    FamilyFeatures,
    HomologueSummary,
    first_lattice,
    later_lattice,
)
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alphabet import CAN_PAIR

LEAST_MATCH = 0.002
LEAST_VISIT = 0.001
_LEAST_PROJECTED = 0.003

Pairing = tuple[int, int]


class ConsistencyLimits(NamedTuple):
    """How many other molecules are heard: about a pair's matches, and about one molecule's structure and letters."""

    intermediates: int = 5
    homologues: int = 12


class SequencePairs:
    """The molecules, and the pairs of them that are compared. Link n's matrices are numbers 2n (a to b) and 2n + 1."""

    def __init__(
        self,
        molecules: Sequence[Molecule],
        free_ends: bool,
        references: int | None = None,
        limits: ConsistencyLimits | None = None,
    ) -> None:
        """With `hubs`, only links to the first so many molecules are made."""
        self.limits = limits or ConsistencyLimits()
        self.sequences = [SequenceFeatures(molecule, free_ends) for molecule in molecules]
        self.pairs = [
            pairing
            for pairing in combinations(range(len(molecules)), 2)
            if references is None or pairing[0] < references
        ]
        self.number = np.full((len(molecules), len(molecules)), -1, np.int64)
        for place, (a, b) in enumerate(self.pairs):
            self.number[a, b], self.number[b, a] = 2 * place, 2 * place + 1

    def neighbours(self, a: int) -> NDArray[np.int64]:
        return np.array(spread_evenly(np.flatnonzero(self.number[a] >= 0).tolist(), self.limits.homologues))

    def stack(self, matrices: Sequence[Sparse]) -> Stack:
        return Stack.of([each for matrix in matrices for each in (matrix, matrix.transposed())])

    def zones(self, pairing: Pairing) -> tuple[NDArray[np.int32], NDArray[np.int32]] | None:
        a, b = (self.sequences[end].molecule.zones for end in pairing)
        return None if a is None or b is None else (a, b)

    def first_lattice(self, pairing: Pairing) -> Lattice:
        a, b, zones = self.sequences[pairing[0]], self.sequences[pairing[1]], self.zones(pairing)
        return first_lattice(a, b, Band.full(a.length, b.length) if zones is None else Band.within_zones(*zones))


class _PairResult(NamedTuple):
    matches: Sparse
    likely_rows: tuple[NDArray[np.int64], NDArray[np.int64]]


class PairwisePosteriors(NamedTuple):
    """All that is kept of the last round."""

    number: NDArray[np.int64]  # [a, b]: the number of that matrix in `matches`, or -1
    matches: Stack
    pairs: list[PairProbabilities]
    accuracy: NDArray[np.float64]


_posteriors: Cache[PairwisePosteriors] = Cache(150_000_000, array_bytes)


class RoundResult:
    """One round's result: direct matches M, consistent matches C, and shared pair probabilities Q."""

    def __init__(self, pairings: SequencePairs, outcomes: Sequence[_PairResult], task: Task) -> None:
        self.pairings = pairings
        self._likely_rows = [outcome.likely_rows for outcome in outcomes]
        self.direct = pairings.stack([outcome.matches for outcome in outcomes])
        # The expected share of the shorter molecule that is matched rightly.
        self.accuracy = np.zeros(pairings.number.shape)
        for (a, b), outcome in zip(pairings.pairs, outcomes, strict=True):
            shorter = min(pairings.sequences[a].length, pairings.sequences[b].length)
            self.accuracy[a, b] = self.accuracy[b, a] = np.square(outcome.matches.values).sum() / shorter
        self.consistent = pairings.stack(task.part(0, 0.7).map(self._consistent, pairings.pairs, "Comparing"))
        own_pairs = Stack.of([sequence.pairs for sequence in pairings.sequences])
        self.pairs = task.part(0.7, 1).map(
            lambda a: self._shared_pairs(a, own_pairs), range(len(pairings.sequences)), "Comparing"
        )

    @property
    def posteriors(self) -> PairwisePosteriors:
        return PairwisePosteriors(self.pairings.number, self.consistent, self.pairs, self.accuracy)

    def next_lattice(self, pairing: Pairing) -> Lattice:
        number = self.pairings.number[pairing]
        consistent = self.consistent.matrix(number)
        (low, high), (other_low, other_high) = self._likely_rows[number // 2], consistent.node_ranges(2 * LEAST_MATCH)
        length_b = self.pairings.sequences[pairing[1]].length
        band = Band.around(np.minimum(low, other_low) - 1, np.maximum(high, other_high) + 1, length_b)
        a, b = self.family_features[pairing[0]], self.family_features[pairing[1]]
        return later_lattice(a, b, band, self.direct.matrix(number), consistent, self.consistent.matrix(number + 1))

    @cached_property
    def family_features(self) -> list[FamilyFeatures]:
        return [
            FamilyFeatures(sequence, self._homologue_summary(a)) for a, sequence in enumerate(self.pairings.sequences)
        ]

    def _consistent(self, pairing: Pairing) -> Sparse:
        a, b = pairing
        number = self.pairings.number
        others = np.flatnonzero((number[a] >= 0) & (number[b] >= 0))
        closeness = self.accuracy[a, others] * self.accuracy[b, others]
        others = others[np.argsort(-closeness, kind="stable")[: self.pairings.limits.intermediates]]
        intermediates = np.stack([number[a, others], number[others, b]], axis=1)
        width = self.pairings.sequences[b].length
        return Sparse(
            *consistency_transform(*self.direct.arrays, number[a, b], intermediates, width, LEAST_MATCH), width
        )

    def _shared_pairs(self, a: int, own_pairs: Stack) -> PairProbabilities:
        sequence, others = self.pairings.sequences[a], self.pairings.neighbours(a)
        homologues = np.stack([self.pairings.number[a, others], others, self.pairings.number[others, a]], axis=1)
        found = Sparse(
            *projected_pairs(*self.consistent.arrays, *own_pairs.arrays, homologues, _LEAST_PROJECTED), sequence.length
        )
        projected = PairProbabilities(sequence.length, found.rows.astype(np.int32), found.columns, found.values)
        projected = projected.where(CAN_PAIR[sequence.codes[projected.left], sequence.codes[projected.right]])
        own_share = max(1 / (len(others) + 1), 0.15)
        return PairProbabilities.mixed([sequence.molecule.pairs, projected], [own_share, 1 - own_share])

    def _homologue_summary(self, a: int) -> HomologueSummary:
        others = self.pairings.neighbours(a)
        matrices = [self.direct.matrix(self.pairings.number[a, z]) for z in others]
        letters = [matrix.weigh(self.pairings.sequences[z].letters) for matrix, z in zip(matrices, others, strict=True)]
        return HomologueSummary(
            self.pairs[a], np.mean(letters, axis=0), np.mean([gapless(*each.arrays) for each in matrices], axis=0)
        )


def run_round(
    pairings: SequencePairs, last: RoundResult | None, model: Round, adjustments: Adjustments, task: Task
) -> RoundResult:
    def compare(pairing: Pairing) -> _PairResult:
        lattice = pairings.first_lattice(pairing) if last is None else last.next_lattice(pairing)
        posterior = model.posterior(lattice, adjustments, pairings.zones(pairing))
        return _PairResult(posterior.matches(LEAST_MATCH), posterior.likely_rows(LEAST_VISIT))

    return RoundResult(pairings, task.part(0, 0.8).map(compare, pairings.pairs, "Comparing"), task.part(0.8, 1))


def run_rounds(pairings: SequencePairs, rounds: Sequence[Round], adjustments: Adjustments, task: Task) -> RoundResult:
    parts = task.parts(len(rounds))
    evidence = run_round(pairings, None, rounds[0], adjustments, parts[0])
    for model, part in zip(rounds[1:], parts[1:], strict=True):
        evidence = run_round(pairings, evidence, model, adjustments, part)
    return evidence


def pairwise_posteriors(
    molecules: Sequence[Molecule], adjustments: Adjustments, task: Task, references: int | None = None
) -> PairwisePosteriors:
    """With the shipped weights; cached, so that a change of refinement or threshold costs little."""

    def compute() -> PairwisePosteriors:
        pairings = SequencePairs(molecules, adjustments.free_ends, references)
        return run_rounds(pairings, shipped_rounds("pair"), adjustments, task).posteriors

    return _posteriors.fetch(fingerprint(list(molecules), adjustments, references), compute)
