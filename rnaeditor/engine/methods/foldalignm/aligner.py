"""FoldalignM's additions to PMmulti (section 2.1 of its paper)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import max_weight_structure
from rnaeditor.engine.matrices.groups import Group, Matches, Molecule, interleave, joined
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods.foldalignm.parameters import FoldalignmParameters
from rnaeditor.engine.methods.pmmulti.aligner import PmcompAligner, as_certain, tree_of_scores
from rnaeditor.engine.methods.pmmulti.pmcomp import pmcomp
from rnaeditor.engine.runtime.all_pairs import score_all_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import Pair, Pairs
from rnaeditor.model.tree import Tree


class FoldalignmAligner(PmcompAligner[FoldalignmParameters]):
    def __init__(self, molecules: Sequence[Molecule], parameters: FoldalignmParameters, task: Task) -> None:
        super().__init__(molecules, parameters, task)
        # The pairs of residues that each molecule has had matched.
        self._matched: list[set[Pair]] = [set() for _ in molecules]
        self._pairwise_scores: dict[tuple[int, ...], NDArray[np.float64]] = {}

    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        if self.parameters.pairs_from == "pairwise":
            return tree_of_scores(self._compare_all(members, task))
        return super().guide_tree(members, task)

    def merge(self, a: Group, b: Group) -> Matches:
        found = self.compare(a, b)
        self._note_matched(a, found.arcs[:, :2])
        self._note_matched(b, found.arcs[:, 2:])
        return found.matches

    def follow(self, tree: Tree, members: Sequence[int], task: Task) -> Group:
        if self.parameters.pairs_from == "pairwise":
            self._compare_all(members, task.quiet())
        if not self.parameters.final_pass or len(members) < 2:
            return super().follow(tree, members, task)
        return self._final_pass(super().follow(tree, members, task.part(0, 0.6)), task.part(0.6, 1))

    def structure(self, group: Group) -> Pairs:
        """The nested pairs that were matched in most rows; a lone sequence has only its folding."""
        matrices = self._matched_matrices() if len(group.members) > 1 else self.pairs
        pairs = group.mean_pairs(matrices).above(self.parameters.threshold + 1e-6)
        return max_weight_structure(pairs, pairs.probability, self.task)

    def _compare_all(self, members: Sequence[int], task: Task) -> NDArray[np.float64]:
        """The scores of all pairwise alignments. A member's probabilities become how often each pair was matched."""
        if tuple(members) in self._pairwise_scores:
            return self._pairwise_scores[tuple(members)]
        profiles = [self.profile(self.single(member), self.molecules[member].pairs) for member in members]
        matched: list[list[NDArray[np.int32]]] = [[] for _ in members]

        def compare(a: int, b: int) -> float:
            found = pmcomp(profiles[a], profiles[b], self.parameters, task)
            matched[a].append(found.arcs[:, :2])
            matched[b].append(found.arcs[:, 2:])
            return found.score

        scores = self._pairwise_scores[tuple(members)] = score_all_pairs(len(members), compare, task)
        for member, own in zip(members, matched, strict=True):
            if own:
                left, right = np.vstack(own).T
                shares = np.full(len(left), 1 / len(own))
                self.pairs[member] = PairProbabilities.summed(self.pairs[member].length, left, right, shares)
        return scores

    def _final_pass(self, group: Group, task: Task) -> Group:
        """Each row in turn against the letters of the others and the frequent pairs, which count as certain."""
        members = group.members
        frequent = group.mean_pairs(self._matched_matrices()).above(self.parameters.threshold + 1e-6)
        frequent = as_certain(frequent)
        for done, member in enumerate(members):
            task.report(done / len(members), "Aligning each row to the consensus")
            # The row is always the first, because each one returns as the last.
            kept = (group.positions[1:] >= 0).any(axis=0)
            rest, alone = Group(group.members[1:], group.positions[1:, kept]), self.single(member)
            frequent = frequent.moved(np.where(kept, np.cumsum(kept) - 1, -1), rest.width)
            profiles = self.profile(rest, frequent), self.profile(alone)
            found = pmcomp(*profiles, self.parameters, task, ties=self.ties(rest, alone))
            self._matched[member].clear()
            self._note_matched(alone, found.arcs[:, 2:])
            group = joined(rest, alone, found.matches)
            frequent = frequent.moved(interleave(found.matches, rest.width, alone.width)[0], group.width)
        return group

    def _note_matched(self, group: Group, column_pairs: NDArray[np.int32]) -> None:
        for member, positions in zip(group.members, group.positions, strict=True):
            ends = positions[column_pairs]
            ends = ends[(ends >= 0).all(axis=1)]
            ends = ends[self.molecules[member].pairs.lookup(ends[:, 0], ends[:, 1]) > 0]
            self._matched[member].update((i, j) for i, j in ends.tolist())

    def _matched_matrices(self) -> list[PairProbabilities]:
        return [
            PairProbabilities.certain(own.length, pairs) for own, pairs in zip(self.pairs, self._matched, strict=True)
        ]
