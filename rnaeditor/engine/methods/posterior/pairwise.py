"""Match probabilities among a few dozen molecules, improved round by round."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.lattice import Adjustments, Lattice, Round, shipped_rounds
from rnaeditor.engine.learned.sequence_features import Strand
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse, Stack
from rnaeditor.engine.methods.posterior.consistency import borrowed_pairs, consistent, unbroken
from rnaeditor.engine.methods.posterior.pair_features import InformedStrand, Relatives, first_lattice, later_lattice
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alphabet import CAN_PAIR

LEAST_MATCH = 0.002
LEAST_VISIT = 0.001
_LEAST_BORROWED = 0.003

Link = tuple[int, int]


class Effort(NamedTuple):
    """How many other molecules are heard: about a pair's matches, and about one molecule's structure and letters."""

    detours: int = 5
    relatives: int = 12


class Links:
    """The molecules, and the pairs of them that are compared. Link n's matrices are numbers 2n (a to b) and 2n + 1."""

    def __init__(
        self, molecules: Sequence[Molecule], free_ends: bool, hubs: int | None = None, effort: Effort | None = None
    ) -> None:
        """With `hubs`, only links to the first so many molecules are made."""
        self.effort = effort or Effort()
        self.strands = [Strand(molecule, free_ends) for molecule in molecules]
        self.pairs = [link for link in combinations(range(len(molecules)), 2) if hubs is None or link[0] < hubs]
        self.number = np.full((len(molecules), len(molecules)), -1, np.int64)
        for place, (a, b) in enumerate(self.pairs):
            self.number[a, b], self.number[b, a] = 2 * place, 2 * place + 1

    def neighbours(self, a: int) -> NDArray[np.int64]:
        return np.array(spread_evenly(np.flatnonzero(self.number[a] >= 0).tolist(), self.effort.relatives))

    def stack(self, matrices: Sequence[Sparse]) -> Stack:
        return Stack.of([each for matrix in matrices for each in (matrix, matrix.transposed())])

    def zones(self, link: Link) -> tuple[NDArray[np.int32], NDArray[np.int32]] | None:
        a, b = (self.strands[end].molecule.zones for end in link)
        return None if a is None or b is None else (a, b)

    def first_lattice(self, link: Link) -> Lattice:
        a, b, zones = self.strands[link[0]], self.strands[link[1]], self.zones(link)
        return first_lattice(a, b, Band.full(a.length, b.length) if zones is None else Band.within_zones(*zones))


class _Outcome(NamedTuple):
    matches: Sparse
    likely_rows: tuple[NDArray[np.int64], NDArray[np.int64]]


class Findings(NamedTuple):
    """All that is kept of the last round."""

    number: NDArray[np.int64]  # [a, b]: the number of that matrix in `matches`, or -1
    matches: Stack
    pairs: list[PairProbabilities]
    accuracy: NDArray[np.float64]


_findings: Cache[Findings] = Cache(150_000_000, array_bytes)


class Evidence:
    """One round's result: direct matches M, consistent matches C, and shared pair probabilities Q."""

    def __init__(self, links: Links, outcomes: Sequence[_Outcome], task: Task) -> None:
        self.links = links
        self._likely_rows = [outcome.likely_rows for outcome in outcomes]
        self.direct = links.stack([outcome.matches for outcome in outcomes])
        # The expected share of the shorter molecule that is matched rightly.
        self.accuracy = np.zeros(links.number.shape)
        for (a, b), outcome in zip(links.pairs, outcomes, strict=True):
            shorter = min(links.strands[a].length, links.strands[b].length)
            self.accuracy[a, b] = self.accuracy[b, a] = np.square(outcome.matches.values).sum() / shorter
        self.relayed = links.stack(task.part(0, 0.7).map(self._consistent, links.pairs, "Comparing"))
        own_pairs = Stack.of([strand.pairs for strand in links.strands])
        self.pairs = task.part(0.7, 1).map(
            lambda a: self._shared_pairs(a, own_pairs), range(len(links.strands)), "Comparing"
        )

    @property
    def findings(self) -> Findings:
        return Findings(self.links.number, self.relayed, self.pairs, self.accuracy)

    def next_lattice(self, link: Link) -> Lattice:
        number = self.links.number[link]
        relayed = self.relayed.matrix(number)
        (low, high), (other_low, other_high) = self._likely_rows[number // 2], relayed.node_ranges(2 * LEAST_MATCH)
        length_b = self.links.strands[link[1]].length
        band = Band.around(np.minimum(low, other_low) - 1, np.maximum(high, other_high) + 1, length_b)
        a, b = self.informed[link[0]], self.informed[link[1]]
        return later_lattice(a, b, band, self.direct.matrix(number), relayed, self.relayed.matrix(number + 1))

    @cached_property
    def informed(self) -> list[InformedStrand]:
        return [InformedStrand(strand, self._relatives(a)) for a, strand in enumerate(self.links.strands)]

    def _consistent(self, link: Link) -> Sparse:
        a, b = link
        number = self.links.number
        others = np.flatnonzero((number[a] >= 0) & (number[b] >= 0))
        closeness = self.accuracy[a, others] * self.accuracy[b, others]
        others = others[np.argsort(-closeness, kind="stable")[: self.links.effort.detours]]
        detours = np.stack([number[a, others], number[others, b]], axis=1)
        width = self.links.strands[b].length
        return Sparse(*consistent(*self.direct.arrays, number[a, b], detours, width, LEAST_MATCH), width)

    def _shared_pairs(self, a: int, own_pairs: Stack) -> PairProbabilities:
        strand, others = self.links.strands[a], self.links.neighbours(a)
        lenders = np.stack([self.links.number[a, others], others, self.links.number[others, a]], axis=1)
        found = Sparse(
            *borrowed_pairs(*self.relayed.arrays, *own_pairs.arrays, lenders, _LEAST_BORROWED), strand.length
        )
        borrowed = PairProbabilities(strand.length, found.rows.astype(np.int32), found.columns, found.values)
        borrowed = borrowed.where(CAN_PAIR[strand.codes[borrowed.left], strand.codes[borrowed.right]])
        own_share = max(1 / (len(others) + 1), 0.15)
        return PairProbabilities.mixed([strand.molecule.pairs, borrowed], [own_share, 1 - own_share])

    def _relatives(self, a: int) -> Relatives:
        others = self.links.neighbours(a)
        matrices = [self.direct.matrix(self.links.number[a, z]) for z in others]
        letters = [matrix.weigh(self.links.strands[z].letters) for matrix, z in zip(matrices, others, strict=True)]
        return Relatives(
            self.pairs[a], np.mean(letters, axis=0), np.mean([unbroken(*each.arrays) for each in matrices], axis=0)
        )


def next_evidence(links: Links, last: Evidence | None, model: Round, adjustments: Adjustments, task: Task) -> Evidence:
    def compare(link: Link) -> _Outcome:
        lattice = links.first_lattice(link) if last is None else last.next_lattice(link)
        posterior = model.posterior(lattice, adjustments, links.zones(link))
        return _Outcome(posterior.matches(LEAST_MATCH), posterior.likely_rows(LEAST_VISIT))

    return Evidence(links, task.part(0, 0.8).map(compare, links.pairs, "Comparing"), task.part(0.8, 1))


def gather_evidence(links: Links, rounds: Sequence[Round], adjustments: Adjustments, task: Task) -> Evidence:
    parts = task.parts(len(rounds))
    evidence = next_evidence(links, None, rounds[0], adjustments, parts[0])
    for model, part in zip(rounds[1:], parts[1:], strict=True):
        evidence = next_evidence(links, evidence, model, adjustments, part)
    return evidence


def findings_for(
    molecules: Sequence[Molecule], adjustments: Adjustments, task: Task, hubs: int | None = None
) -> Findings:
    """With the shipped weights; cached, so that a change of refinement or threshold costs little."""

    def compute() -> Findings:
        links = Links(molecules, adjustments.free_ends, hubs)
        return gather_evidence(links, shipped_rounds("pair"), adjustments, task).findings

    return _findings.fetch(fingerprint(list(molecules), adjustments, hubs), compute)
