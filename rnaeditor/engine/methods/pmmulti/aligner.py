"""PMmulti: PMcomp along a WPGMA tree, each group standing for the geometric mean of its rows' matrices."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import max_weight_structure
from rnaeditor.engine.matrices.groups import Group, Matches, Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods.pmmulti.parameters import PmcompParameters, PmmultiParameters
from rnaeditor.engine.methods.pmmulti.pmcomp import Comparison, Profile, check_memory, pmcomp
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.methods.stral.aligner import StralAligner
from rnaeditor.engine.methods.stral.parameters import StralParameters
from rnaeditor.engine.runtime.all_pairs import BYTES_PER_SCORE, off_diagonal, score_all_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.average_linkage import wpgma
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.structure import Pairs
from rnaeditor.model.tree import Tree

MethodParameters = TypeVar("MethodParameters", bound=PmcompParameters)

# Equation 5 of Hofacker et al. 2004 is one of STRAL's scores.
_STRING_ALIGNMENT = StralParameters(score="nowhere", free_ends=False)


class PmcompAligner(Aligner[MethodParameters]):
    """What PMmulti and FoldalignM have in common."""

    def __init__(self, molecules: Sequence[Molecule], parameters: MethodParameters, task: Task) -> None:
        super().__init__(molecules, parameters, task)
        self.pairs = [molecule.pairs for molecule in molecules]

    @classmethod
    def check_size(cls, lengths: Sequence[int], parameters: MethodParameters) -> None:
        parameters.require_memory(len(lengths) ** 2 * BYTES_PER_SCORE, "Align fewer sequences")
        check_memory(lengths, parameters, all_pairs=parameters.compares_all_pairs)

    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        if self.parameters.tree_scores == "string":
            scores = StralAligner(self.molecules, _STRING_ALIGNMENT, task).pairwise_scores(members, task)
        else:
            profiles = [self.profile(self.single(member)) for member in members]
            scores = score_all_pairs(
                len(members), lambda a, b: pmcomp(profiles[a], profiles[b], self.parameters, task).score, task
            )
        return tree_of_scores(scores)

    def merge(self, a: Group, b: Group) -> Matches:
        return self.compare(a, b).matches

    def compare(self, a: Group, b: Group) -> Comparison:
        return pmcomp(self.profile(a), self.profile(b), self.parameters, self.task, ties=self.ties(a, b))

    def profile(self, group: Group, pairs: PairProbabilities | None = None) -> Profile:
        """With the group's consensus matrix, unless another is given."""
        letters = np.full(group.positions.shape, ord("-"), np.uint8)
        letters[group.positions >= 0] = as_bytes("".join(self.molecules[member].residues for member in group.members))
        return Profile.of(letters, pairs or self.consensus_matrix(group), self.parameters.min_probability)

    def consensus_matrix(self, group: Group) -> PairProbabilities:
        """The geometric mean over the rows: equation 4, with every row counting equally."""
        floor, rows = self.parameters.absent_probability, len(group.members)
        placed = [
            self.pairs[member].above(floor).moved(group.columns(place), group.width)
            for place, member in enumerate(group.members)
        ]
        if rows == 1:
            return placed[0]
        logs = PairProbabilities.mixed([own._replace(probability=np.log(own.probability)) for own in placed])
        present = PairProbabilities.mixed([as_certain(own) for own in placed], [1] * rows).probability
        means = np.exp(logs.probability) * floor ** (1 - present / rows)
        return logs._replace(probability=means.astype(np.float32))


class PmmultiAligner(PmcompAligner[PmmultiParameters]):
    def structure(self, group: Group) -> Pairs:
        """The structure that PMcomp finds in the consensus matrix, with the threshold as the least probability."""
        pairs = self.consensus_matrix(group).above(self.parameters.threshold)
        return max_weight_structure(pairs, np.log(pairs.probability / self.parameters.threshold), self.task)


def tree_of_scores(scores: NDArray[np.float64]) -> Tree:
    """WPGMA, with the best score at distance 0 and the worst at about 1."""
    least, most = off_diagonal(scores).min(), off_diagonal(scores).max()
    return wpgma((most - scores) / (most - least + 1))


def as_certain(pairs: PairProbabilities) -> PairProbabilities:
    return pairs._replace(probability=np.ones_like(pairs.probability))
