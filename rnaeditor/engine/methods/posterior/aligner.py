"""The default method, as the progressive driver and realignment see it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.features import ProfileFeatures
from rnaeditor.engine.fitting.fit import Fit, best_matches
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.learned.crf import BYTES_PER_NODE
from rnaeditor.engine.learned.lattice import Adjustments, shipped_rounds
from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.groups import FixedRows, Group, Matches
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.methods.posterior.pairwise import PairwisePosteriors, pairwise_posteriors
from rnaeditor.engine.methods.posterior.parameters import PosteriorParameters
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.average_linkage import upgma
from rnaeditor.model.tree import Tree

_BYTES_PER_COMPARED_RESIDUE = 400
_STEM_BONUS = 2.0
_fits: Cache[Sparse] = Cache(100_000_000, array_bytes)


class _Fits(NamedTuple):
    profile: Profile
    posteriors: list[Sparse]  # for each molecule, residue by column


class PosteriorAligner(Aligner[PosteriorParameters]):
    """Maximum expected accuracy on learned match probabilities; docs/default-method.md has the steps."""

    honours_zones = True
    finds_unrelated = True
    most_fixed_rows = 400
    # Made when first needed, with the shipped weights; training puts in its own.
    posteriors: PairwisePosteriors | None = None
    _last_fits: tuple[FixedRows, _Fits] | None = None

    @classmethod
    def check_size(cls, lengths: Sequence[int], parameters: PosteriorParameters) -> None:
        parameters.require_memory(BYTES_PER_NODE * max(lengths) ** 2, "Cut the sequences to the region of interest")

    @classmethod
    def most_rows(cls, lengths: Sequence[int]) -> int:
        """All pairs are compared, at a cost that grows with the square of the length."""
        return int(np.clip(12_000 / np.mean(lengths), 12, 40))

    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        return upgma(1 - self._all_posteriors(task).accuracy[np.ix_(members, members)])

    def merge(self, a: Group, b: Group) -> Matches:
        posteriors = self._all_posteriors(self.task)
        return merge_groups(posteriors, a, b, self.parameters.structure_weight, self.task, self.ties(a, b))

    def align(self, members: Sequence[int], task: Task) -> Group:
        if len(members) == 1:
            return self.single(members[0])
        return self.follow(self.guide_tree(members, task.part(0, 0.85)), members, task.part(0.85, 1))

    def follow(self, tree: Tree, members: Sequence[int], task: Task) -> Group:
        self._all_posteriors(task)
        group = super().follow(tree, members, task.part(0, 0.3))
        for part in task.part(0.3, 1).parts(self.parameters.refinement):
            before, group = group, self.refine(tree, group, part)
            if np.array_equal(before.positions, group.positions):
                break
        return group

    def attach(self, fixed_rows: FixedRows, groups: Sequence[Group], task: Task) -> list[Matches]:
        profile, fits = self._fitted(fixed_rows, task.part(0, 0.9))
        pairs, bonus = [molecule.pairs for molecule in self.molecules], self.parameters.structure_weight

        def place(group: Group) -> Matches:
            posteriors = [fits[member] for member in group.members]
            return best_matches(
                group, posteriors, group.mean_pairs(pairs), profile, bonus, task, self._ties_with(fixed_rows, group)
            )

        return task.part(0.9, 1).map(place, groups, "Fitting")

    def related(self, fixed_rows: FixedRows | None, task: Task) -> list[NDArray[np.floating]]:
        if fixed_rows is None:
            return list(self._all_posteriors(task).related)
        fits = self._fitted(fixed_rows, task).posteriors
        return [np.bincount(fit.rows, fit.values, fit.height).astype(np.float32) for fit in fits]

    def _fitted(self, fixed_rows: FixedRows, task: Task) -> _Fits:
        """Kept for the last fixed rows, which both `related` and `attach` ask about."""
        if self._last_fits is not None and self._last_fits[0] is fixed_rows:
            return self._last_fits[1]
        adjustments = self._adjustments
        columns = ProfileFeatures(Profile(fixed_rows.codes, fixed_rows.pairs), adjustments.free_ends)
        setting = fingerprint(fixed_rows, adjustments)

        def fit(member: int) -> Sparse:
            def compute() -> Sparse:
                molecule, zones = self.molecules[member], fixed_rows.zones
                if ties := self._ties_with(fixed_rows, self.single(member)):
                    own_zones, zones = ties.within(molecule.zones, zones)
                    molecule = molecule._replace(zones=own_zones)
                sequence = SequenceFeatures(molecule, adjustments.free_ends)
                return Fit.begin(sequence, columns, zones).finish(shipped_rounds("fit"), adjustments, task)

            return _fits.fetch(fingerprint(setting, self.molecules[member]), compute)

        posteriors = self._within_memory(task, columns.profile.width).map(fit, range(len(self.molecules)), "Fitting")
        self._last_fits = fixed_rows, _Fits(columns.profile, posteriors)
        return self._last_fits[1]

    def _ties_with(self, fixed_rows: FixedRows, group: Group) -> Ties | None:
        return Ties.between(group.anchors(self.molecules), fixed_rows.anchors, group.width, fixed_rows.codes.shape[1])

    @property
    def _adjustments(self) -> Adjustments:
        return Adjustments(*(getattr(self.parameters, name) for name in Adjustments._fields))

    def _all_posteriors(self, task: Task) -> PairwisePosteriors:
        if self.posteriors is None:
            lengths = [len(molecule.residues) for molecule in self.molecules]
            needed = _BYTES_PER_COMPARED_RESIDUE * len(lengths) * sum(lengths) / 2
            self.parameters.require_memory(needed, "Leave out the guide tree, so that not all pairs are compared")
            self.posteriors = pairwise_posteriors(
                self.molecules, self._adjustments, self._within_memory(task, max(lengths))
            )
        return self.posteriors

    def _within_memory(self, task: Task, width: int) -> Task:
        """Each worker holds a whole lattice, so large ones get fewer workers."""
        lattice = BYTES_PER_NODE * width * max(len(molecule.residues) for molecule in self.molecules)
        return self.parameters.within_memory(task, lattice, "Cut the sequences to the region of interest")


def merge_groups(
    posteriors: PairwisePosteriors, a: Group, b: Group, structure_weight: float, task: Task, ties: Ties | None = None
) -> Matches:
    """The matches of maximum expected accuracy between two groups, with a bonus for base pairs that they share."""
    numbers = posteriors.number[np.ix_(a.members, b.members)]
    columns_b = np.argsort(b.positions < 0, axis=1, kind="stable").astype(np.int32)
    accuracy = mean_matches(posteriors.matches, numbers, a.positions, columns_b, b.width)
    pairs_a, pairs_b = a.mean_pairs(posteriors.pairs), b.mean_pairs(posteriors.pairs)
    return stem_aware_matches(accuracy, pairs_a, pairs_b, _STEM_BONUS * structure_weight, task, ties)
