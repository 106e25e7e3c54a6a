"""MXSCARNA's guide tree, merge and consensus structure."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import dense_sankoff, max_weight_structure, sankoff
from rnaeditor.engine.matrices.groups import Group, Matches, Molecule
from rnaeditor.engine.methods.mxscarna import pair_hmm, stems
from rnaeditor.engine.methods.mxscarna.consistency import (
    BYTES_PER_RESIDUE_AND_INTERMEDIATE,
    MOST_INTERMEDIATES,
    ConsistentPosteriors,
)
from rnaeditor.engine.methods.mxscarna.parameters import MxscarnaParameters
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.runtime.task import Task, usable_cores
from rnaeditor.engine.trees.average_linkage import bucketed_upgma
from rnaeditor.model.structure import Pairs
from rnaeditor.model.tree import Tree

# Faint posteriors hardly move a distance, but would be most of the work of finding it.
_LEAST_FOR_TREE = 0.03


class MxscarnaAligner(Aligner[MxscarnaParameters]):
    def __init__(self, molecules: Sequence[Molecule], parameters: MxscarnaParameters, task: Task) -> None:
        super().__init__(molecules, parameters, task)
        self._posteriors: ConsistentPosteriors | None = None

    @classmethod
    def check_size(cls, lengths: Sequence[int], parameters: MxscarnaParameters) -> None:
        at_once = min(usable_cores(), len(lengths) * (len(lengths) - 1) // 2)
        parameters.require_memory(
            at_once * np.prod(sorted(lengths)[-2:], dtype=float) * pair_hmm.BYTES_PER_CELL
            + sum(lengths) * min(len(lengths), MOST_INTERMEDIATES) * BYTES_PER_RESIDUE_AND_INTERMEDIATE,
            "Align fewer or shorter sequences, use the method stral",
        )

    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        """UPGMA on the expected share of rightly matched residues."""
        posteriors = self._consistent(task.part(0, 0.8))
        profiles = [posteriors.profile(self.single(member)).above(_LEAST_FOR_TREE) for member in members]

        def distances(these: NDArray[np.intp], those: NDArray[np.intp]) -> NDArray[np.float64]:
            square = np.array_equal(these, those)

            def column(place: int) -> NDArray[np.float64]:
                transposed, found = profiles[those[place]].transposed(), np.zeros(len(these))
                for row, item in enumerate(these[:place] if square else these):
                    matrix = posteriors.between(profiles[item], transposed)
                    found[row] = 1 - dense_sankoff(matrix, task=task).score / min(matrix.shape)
                return found

            matrix = np.column_stack(task.quiet().map(column, range(len(those)), "Building the tree"))
            return matrix + matrix.T if square else matrix

        return bucketed_upgma(len(members), distances, task.part(0.8, 1), exact_up_to=MOST_INTERMEDIATES, seeds=12)

    def merge(self, a: Group, b: Group) -> Matches:
        consistent = self._consistent(self.task.quiet())
        posteriors = consistent.between(consistent.profile(a), consistent.profile(b).transposed())
        if ties := self.ties(a, b):
            posteriors = ties.on_dense(posteriors, tied=1, barred=0)
        stem_length = self.parameters.stem_length
        likely = posteriors * (posteriors > self.parameters.min_posterior)
        found = stems.component_matches(self._fragments(a), self._fragments(b), likely, self.task)
        _, chain = stems.align_components(found, stem_length)
        in_stems = stems.consistent_stems(found, chain, stem_length)
        return _with_loops(ties.among(in_stems) if ties else in_stems, posteriors, self.task)

    def structure(self, group: Group) -> Pairs:
        """McCaskill-MEA: a pair earns 2 alpha p, and its two columns lose their probability of being unpaired."""
        pairs = group.mean_pairs([molecule.pairs for molecule in self.molecules])
        unpaired = pairs.vectors()[2]
        gains = 2 * self.parameters.pair_preference * pairs.probability - unpaired[pairs.left] - unpaired[pairs.right]
        return max_weight_structure(pairs, gains, self.task)

    def _consistent(self, task: Task) -> ConsistentPosteriors:
        if self._posteriors is None:
            sequences = [molecule.residues for molecule in self.molecules]
            # The fixed rows of a realignment were not counted before folding.
            self.check_size([len(sequence) for sequence in sequences], self.parameters)
            self._posteriors = ConsistentPosteriors(sequences, pair_hmm.fitted_hmm(), self.parameters.consistency, task)
        return self._posteriors

    def _fragments(self, group: Group) -> stems.Fragments:
        pairs = group.mean_pairs([molecule.pairs for molecule in self.molecules])
        return stems.Fragments.of(pairs, self.parameters.stem_length, self.parameters.min_probability)


def _with_loops(anchors: Matches, posteriors: NDArray[np.float32], task: Task) -> Matches:
    """The anchors, and between them the matches of maximum expected accuracy."""
    rows, columns = posteriors.shape
    bounds = np.concatenate([[-1], anchors[:, 1], [columns]])
    passed = np.searchsorted(anchors[:, 0], np.arange(rows))
    low, high = bounds[passed] + 1, bounds[passed + 1]
    low[anchors[:, 0]], high[anchors[:, 0]] = anchors[:, 1], anchors[:, 1] + 1
    scores = np.concatenate([posteriors[row, low[row] : high[row]] for row in range(rows)])
    scores[np.cumsum(high - low)[anchors[:, 0]] - 1] = 1
    return sankoff(low, high, scores, task=task).matches
