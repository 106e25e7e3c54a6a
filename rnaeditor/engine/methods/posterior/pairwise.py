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
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.methods.posterior.compared import MoleculePair, compared_pairs
from rnaeditor.engine.methods.posterior.consistency import (
    consistency_transform,
    coverage,
    gapless,
    matched_shares,
    projected_pairs,
)
from rnaeditor.engine.methods.posterior.pair_features import (
    FamilyFeatures,
    HomologueSummary,
    first_lattice,
    later_lattice,
    length_contexts,
)
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alphabet import CAN_PAIR

# A match, and a path's visit of a node, count from these probabilities. Many molecules make up for what is dropped.
_FINE, _COARSE = (0.002, 0.001), (0.012, 0.02)
_FINE_UP_TO = 16
_LEAST_PROJECTED = 0.003
# A mean over the molecules that reach a residue is taken over at least this share of all.
_LEAST_COVERED = 0.4


class ConsistencyLimits(NamedTuple):
    """How many other molecules count: for two molecules' matches, and for one molecule's structure and letters."""

    intermediates: int = 5
    homologues: int = 12


class SequencePairs:
    """The molecules, and the pairs of them that are compared. Pair n has the matrices 2n (a to b) and 2n + 1."""

    def __init__(
        self,
        molecules: Sequence[Molecule],
        free_ends: bool,
        references: int | None = None,
        limits: ConsistencyLimits | None = None,
    ) -> None:
        """With `references`, each molecule is compared only with the first so many."""
        self.limits = limits or ConsistencyLimits()
        self.sequences = [SequenceFeatures(molecule, free_ends) for molecule in molecules]
        wanted = [pair for pair in combinations(range(len(molecules)), 2) if references is None or pair[0] < references]
        self.pairs = compared_pairs(molecules) if references is None else wanted
        # Their matches are inferred after the last round, through molecules that both are compared with.
        self.inferred = sorted(set(wanted) - set(self.pairs))
        self.number = _matrix_numbers(self.pairs, len(molecules))
        is_coarse = references is None and len(molecules) > _FINE_UP_TO
        self.least_match, self.least_visit = _COARSE if is_coarse else _FINE
        self.lengths = [sequence.length for sequence in self.sequences]
        self.contexts = length_contexts(self.lengths)

    def homologues_of(self, a: int) -> NDArray[np.int64]:
        """An even sample of the molecules that `a` is compared with."""
        return np.array(spread_evenly(np.flatnonzero(self.number[a] >= 0).tolist(), self.limits.homologues))

    def stack(self, matrices: Sequence[Sparse]) -> Stack:
        return Stack.of([each for matrix in matrices for each in (matrix, matrix.transposed())])

    def zones(self, members: MoleculePair) -> tuple[NDArray[np.int32], NDArray[np.int32]] | None:
        a, b = (self.sequences[end].molecule for end in members)
        if ties := Ties.between(a.anchors, b.anchors, len(a.residues), len(b.residues)):
            return ties.within(a.zones, b.zones)
        return None if a.zones is None or b.zones is None else (a.zones, b.zones)

    def first_lattice(self, members: MoleculePair) -> Lattice:
        a, b, zones = self.sequences[members[0]], self.sequences[members[1]], self.zones(members)
        band = Band.full(a.length, b.length) if zones is None else Band.within_zones(*zones)
        return first_lattice(a, b, band, self.contexts[members[0]], self.contexts[members[1]])


def _matrix_numbers(pairs: Sequence[MoleculePair], count: int) -> NDArray[np.int64]:
    number = np.full((count, count), -1, np.int64)
    for place, (a, b) in enumerate(pairs):
        number[a, b], number[b, a] = 2 * place, 2 * place + 1
    return number


class _PairResult(NamedTuple):
    matches: Sparse
    likely_rows: tuple[NDArray[np.int64], NDArray[np.int64]]


class PairwisePosteriors(NamedTuple):
    """What the last round leaves for aligning: match probabilities, base pairs, and the expected accuracies."""

    number: NDArray[np.int64]  # [a, b]: the number of that matrix in `matches`, or -1
    matches: Stack
    pairs: list[PairProbabilities]
    accuracy: NDArray[np.float64]
    # For each molecule, the probability that each residue has a homologue among the others.
    related: list[NDArray[np.float32]]


_posteriors: Cache[PairwisePosteriors] = Cache(150_000_000, array_bytes)


class RoundResult:
    """One round's result: direct matches M, consistent matches C, and shared pair probabilities Q."""

    def __init__(self, comparisons: SequencePairs, results: Sequence[_PairResult], task: Task) -> None:
        self.comparisons = comparisons
        self._likely_rows = [result.likely_rows for result in results]
        self.direct = comparisons.stack([result.matches for result in results])
        # The expected number of right matches.
        self._right = np.zeros(comparisons.number.shape)
        for (a, b), result in zip(comparisons.pairs, results, strict=True):
            self._right[a, b] = self._right[b, a] = np.square(result.matches.values).sum()
        self._coverage = [
            coverage(*self.direct.arrays, comparisons.number[:, a].copy(), length)
            for a, length in enumerate(comparisons.lengths)
        ]
        self._completeness = _completeness(self._coverage, comparisons.number >= 0)
        self.consistent = comparisons.stack(task.part(0, 0.7).map(self._consistent, comparisons.pairs, "Comparing"))
        own_pairs = Stack.of(
            [
                sequence.pairs._replace(values=sequence.pairs.values * weight)
                for sequence, weight in zip(comparisons.sequences, self._completeness, strict=True)
            ]
        )
        self.pairs = task.part(0.7, 1).map(
            lambda a: self._shared_pairs(a, own_pairs), range(len(comparisons.sequences)), "Comparing"
        )

    def posteriors(self, task: Task) -> PairwisePosteriors:
        comparisons, lengths, matches = self.comparisons, self.comparisons.lengths, self.consistent
        accuracy = self._right / np.minimum.outer(lengths, lengths)
        related = [self._related(a) for a in range(len(lengths))]
        if inferred := comparisons.inferred:
            matches = matches.followed_by(comparisons.stack(task.quiet().map(self._consistent, inferred, "")))
            # Two molecules are as close as the weaker link of the best path through a third.
            a, b = np.transpose(inferred)
            accuracy[a, b] = accuracy[b, a] = np.minimum(accuracy[a], accuracy[b]).max(axis=1)
        number = _matrix_numbers([*comparisons.pairs, *inferred], len(lengths))
        return PairwisePosteriors(number, matches, self.pairs, accuracy, related)

    def next_lattice(self, members: MoleculePair) -> Lattice:
        """The features of the next round, in a band around what this one found likely."""
        number = self.comparisons.number[members]
        consistent = self.consistent.matrix(number)
        low, high = self._likely_rows[number // 2]
        other_low, other_high = consistent.node_ranges(2 * self.comparisons.least_match)
        length_b = self.comparisons.sequences[members[1]].length
        band = Band.around(np.minimum(low, other_low) - 1, np.maximum(high, other_high) + 1, length_b)
        a, b = self.family_features[members[0]], self.family_features[members[1]]
        return later_lattice(a, b, band, self.direct.matrix(number), consistent, self.consistent.matrix(number + 1))

    @cached_property
    def family_features(self) -> list[FamilyFeatures]:
        return [
            FamilyFeatures(sequence, self._homologue_summary(a), self.comparisons.contexts[a])
            for a, sequence in enumerate(self.comparisons.sequences)
        ]

    def _consistent(self, members: MoleculePair) -> Sparse:
        a, b = members
        number = self.comparisons.number
        others = np.flatnonzero((number[a] >= 0) & (number[b] >= 0))
        closeness = self._right[a, others] * self._right[b, others]
        others = others[np.argsort(-closeness, kind="stable")[: self.comparisons.limits.intermediates]]
        intermediates = np.stack([number[a, others], number[others, b], others], axis=1)
        width = self.comparisons.sequences[b].length
        arrays = consistency_transform(
            *self.direct.arrays, number[a, b], intermediates, self._coverage[a], width, self.comparisons.least_match
        )
        return Sparse(*arrays, width)

    def _related(self, a: int) -> NDArray[np.float32]:
        numbers = self.comparisons.number[a]
        return matched_shares(*self.direct.arrays, numbers[numbers >= 0], self.comparisons.lengths[a]).max(axis=0)

    def _shared_pairs(self, a: int, own_pairs: Stack) -> PairProbabilities:
        sequence, others = self.comparisons.sequences[a], self.comparisons.homologues_of(a)
        homologues = np.stack([self.comparisons.number[a, others], others, self.comparisons.number[others, a]], axis=1)
        found = Sparse(
            *projected_pairs(*self.consistent.arrays, *own_pairs.arrays, homologues, _LEAST_PROJECTED), sequence.length
        )
        projected = PairProbabilities(sequence.length, found.rows.astype(np.int32), found.columns, found.values)
        projected = projected.where(CAN_PAIR[sequence.codes[projected.left], sequence.codes[projected.right]])
        # Only the homologues that reach both ends of a pair can speak for it or against it.
        covered, weights = self._coverage[a][others], self._completeness[others]
        spanning = weights @ np.minimum(covered[:, projected.left], covered[:, projected.right])
        scale = len(others) / np.maximum(spanning, _LEAST_COVERED * weights.sum())
        projected = projected._replace(probability=projected.probability * scale)
        own_share = float(self._completeness[a] * max(1 / (self._completeness[a] + weights.sum()), 0.15))
        return PairProbabilities.mixed([sequence.molecule.pairs, projected], [own_share, 1 - own_share])

    def _homologue_summary(self, a: int) -> HomologueSummary:
        others = self.comparisons.homologues_of(a)
        matrices = [self.direct.matrix(self.comparisons.number[a, z]) for z in others]
        seen = np.sum([matrix.weigh(self._shown[z]) for matrix, z in zip(matrices, others, strict=True)], axis=0)
        covered, weights = self._coverage[a][others], self._completeness[others]
        count = np.maximum(covered.sum(axis=0), _LEAST_COVERED * len(others))
        return HomologueSummary(
            self.pairs[a],
            seen[:4] / count,
            seen[4:] / np.maximum(weights @ covered, _LEAST_COVERED * weights.sum()),
            np.sum([gapless(*each.arrays) for each in matrices], axis=0) / count,
            covered.mean(axis=0),
            float(self._completeness[a]),
        )

    @cached_property
    def _shown(self) -> list[NDArray[np.float32]]:
        """What each molecule shows its homologues, [6, residue]: its letters, and its pairing as far as it is whole."""
        return [
            np.vstack([sequence.letters, sequence.molecule.vectors[:2] * weight])
            for sequence, weight in zip(self.comparisons.sequences, self._completeness, strict=True)
        ]


def _completeness(coverages: Sequence[NDArray[np.float32]], compared: NDArray[np.bool_]) -> NDArray[np.float32]:
    """For each molecule: about 1 if it is whole, and far less for a fragment, whose own fold is not to be trusted."""
    shares = np.zeros(len(coverages))
    for covered in coverages:
        # What few others reach is a flank of this molecule, and no part of the family.
        usual = np.square(covered.sum(axis=0)) + 1e-3
        shares += covered @ usual / usual.sum()
    shares /= compared.sum(axis=0)
    return np.maximum((shares / max(shares.max(), 1e-3)) ** 3, 0.05).astype(np.float32)


def run_round(
    comparisons: SequencePairs, last: RoundResult | None, model: Round, adjustments: Adjustments, task: Task
) -> RoundResult:
    """One round on all compared pairs; `last` is None for the first."""

    def compare(members: MoleculePair) -> _PairResult:
        lattice = comparisons.first_lattice(members) if last is None else last.next_lattice(members)
        posterior = model.posterior(lattice, adjustments, comparisons.zones(members))
        return _PairResult(posterior.matches(comparisons.least_match), posterior.likely_rows(comparisons.least_visit))

    return RoundResult(comparisons, task.part(0, 0.8).map(compare, comparisons.pairs, "Comparing"), task.part(0.8, 1))


def run_rounds(
    comparisons: SequencePairs, rounds: Sequence[Round], adjustments: Adjustments, task: Task
) -> RoundResult:
    parts = task.parts(len(rounds))
    result = run_round(comparisons, None, rounds[0], adjustments, parts[0])
    for model, part in zip(rounds[1:], parts[1:], strict=True):
        result = run_round(comparisons, result, model, adjustments, part)
    return result


def pairwise_posteriors(
    molecules: Sequence[Molecule], adjustments: Adjustments, task: Task, references: int | None = None
) -> PairwisePosteriors:
    """With the shipped weights; cached, so that a change of refinement or threshold costs little."""

    def compute() -> PairwisePosteriors:
        comparisons = SequencePairs(molecules, adjustments.free_ends, references)
        return run_rounds(comparisons, shipped_rounds("pair"), adjustments, task).posteriors(task)

    return _posteriors.fetch(fingerprint(list(molecules), adjustments, references), compute)
