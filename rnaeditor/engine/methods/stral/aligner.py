"""STRAL's scores, distances and merge.

The sum of equation 1 over all pairs of rows factorises: a column is the mean of its rows' feature vectors, and two
columns score by one bilinear form. A merge therefore costs the same for groups of any size.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp import affine
from rnaeditor.engine.matrices.groups import Group, Matches, Molecule
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.methods.stral.parameters import StralParameters
from rnaeditor.engine.runtime.all_pairs import BYTES_PER_SCORE, off_diagonal, score_all_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.average_linkage import upgma
from rnaeditor.engine.trees.neighbour_joining import bionj, midpoint_rooted, neighbour_joining, weighbor
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes
from rnaeditor.model.tree import Tree

# In the order A, C, G, U. RIBOSUM85-60 (Klein and Eddy 2003) is shifted so that its least entry is 0.
MATRICES = {
    "ribosum": ((4.70, 0.62, 1.02, 1.09), (0.62, 3.64, 0, 1.43), (1.02, 0, 3.51, 0.74), (1.09, 1.43, 0.74, 4.13)),
    "gotoh": ((4, 0, 1, 0), (0, 4, 0, 1), (1, 0, 4, 0), (0, 1, 0, 4)),
}


class StralAligner(Aligner[StralParameters]):
    @classmethod
    def check_size(cls, lengths: Sequence[int], parameters: StralParameters) -> None:
        parameters.require_memory(
            max(lengths) ** 2 * affine.BYTES_PER_CELL + len(lengths) ** 2 * BYTES_PER_SCORE,
            "Align fewer or shorter sequences",
        )

    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        settings = self.parameters
        distances = _distances(self.pairwise_scores(members, task.part(0, 0.9)))
        task = task.part(0.9, 1)
        if settings.tree == "upgma":
            return upgma(distances)
        if settings.tree == "weighbor":
            length = sum(len(self.molecules[member].residues) for member in members) / len(members)
            tree = weighbor(distances, length, task)
        else:
            tree = (bionj if settings.tree == "bionj" else neighbour_joining)(distances, task)
        return midpoint_rooted(tree) if settings.midpoint else tree

    def pairwise_scores(self, members: Sequence[int], task: Task) -> NDArray[np.float64]:
        sides = [self._side(self.single(member)) for member in members]
        weighted = [self._weighted(side) for side in sides]
        return score_all_pairs(
            len(members), lambda a, b: affine.affine_score(weighted[a], sides[b], self.parameters.free_ends, task), task
        )

    def merge(self, a: Group, b: Group) -> Matches:
        sides = self._weighted(self._side(a)), self._side(b)
        return affine.affine_matches(*sides, self.parameters.free_ends, self.task, self.ties(a, b))

    def _side(self, group: Group) -> affine.Side:
        features = np.zeros((group.width, 7), np.float32)
        for place, member in enumerate(group.members):
            features[group.columns(place)] += self._features(self.molecules[member])
        filled = (group.positions >= 0).mean(axis=0, dtype=np.float32)
        opening, extension = np.float32(self.parameters.gap_open), np.float32(self.parameters.gap_extend)
        return affine.Side(features / np.float32(len(group.members)), opening * filled, extension * filled)

    def _features(self, molecule: Molecule) -> NDArray[np.float32]:
        """[residue, 7]: the share of each base, and the roots of paired downstream, paired upstream and unpaired."""
        bases, roots = SHARES_OF_BYTE[as_bytes(molecule.residues)], np.sqrt(molecule.vectors.T)
        return np.hstack([bases * roots[:, 2:] if self.parameters.score == "loops" else bases, roots])

    def _weighted(self, side: affine.Side) -> affine.Side:
        settings = self.parameters
        return side._replace(features=side.features @ _form(settings.score, settings.matrix, settings.alpha))


def _form(score: str, matrix: str, alpha: float) -> NDArray[np.float32]:
    form = np.diag(np.array([0, 0, 0, 0, alpha, alpha, alpha * (score == "nowhere")], np.float32))
    if score != "nowhere":
        form[:4, :4] = MATRICES[matrix]
    return form


def _distances(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """Section 3.2, with 1 added to the denominator so that it is always defined and never negative."""
    least, most = off_diagonal(scores).min(), off_diagonal(scores).max()
    np.fill_diagonal(scores, most)
    return -np.log((scores - least + 1) / (most - least + 1))
