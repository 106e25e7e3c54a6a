"""Match posteriors after the probabilistic consistency transformation (equation 3), for groups of any size.

A round replaces P(x, y) by the mean over third sequences z of P(x, z) P(z, y). Each sequence keeps its matrices to
all z side by side, as one sparse matrix R(x), so that a round is one product. The last round, R(x) R(y)', is linear
in both, and is taken only once the rows of each group have been averaged.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Group
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.methods.mxscarna.pair_hmm import PairHmm
from rnaeditor.engine.runtime.task import Task

# With more sequences than this, an evenly spread sample serves as z: the cost then grows linearly.
MOST_INTERMEDIATES = 48
LEAST_POSTERIOR = 0.01
BYTES_PER_RESIDUE_AND_INTERMEDIATE = 200

_Entries = tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.floating]]


class ConsistentPosteriors:
    def __init__(self, sequences: Sequence[str], hmm: PairHmm, rounds: int, task: Task) -> None:
        self._lengths = [len(sequence) for sequence in sequences]
        intermediates = (
            np.linspace(0, len(sequences) - 1, min(len(sequences), MOST_INTERMEDIATES)).round().astype(int).tolist()
        )
        ends = np.cumsum([self._lengths[intermediate] for intermediate in intermediates]).tolist()
        # Where each z begins among the columns of R.
        self._offsets = {
            intermediate: end - self._lengths[intermediate]
            for intermediate, end in zip(intermediates, ends, strict=True)
        }
        self._width = ends[-1]
        self._to_intermediates = self._first_round(sequences, hmm, task.part(0, 0.8))
        for done in range(rounds - 1):
            self._revise(task.part(0.8, 1).part(done / (rounds - 1), (done + 1) / (rounds - 1)))

    def profile(self, group: Group) -> Sparse:
        """The mean R of a group, by its columns."""
        if len(group.members) == 1 and group.width == self._lengths[group.members[0]]:
            return self._to_intermediates[group.members[0]]
        columns = np.nonzero(group.positions >= 0)[1]
        shares = np.full(len(columns), 1 / len(group.members))
        placing = Sparse.of(columns, np.arange(len(columns)), shares, (group.width, len(columns)))
        return placing.times(Sparse.stacked([self._to_intermediates[member] for member in group.members]))

    def between(self, profile: Sparse, transposed_profile: Sparse) -> NDArray[np.float32]:
        """[column, column]: the posterior of a match, averaged over all pairs of rows of two groups."""
        return profile.times(transposed_profile, 1 / len(self._offsets)).dense()

    def _first_round(self, sequences: Sequence[str], hmm: PairHmm, task: Task) -> list[Sparse]:
        def compare(pair: tuple[int, int]) -> _Entries:
            posteriors = hmm.posteriors(sequences[pair[0]], sequences[pair[1]])
            rows, columns = np.nonzero(posteriors > LEAST_POSTERIOR)
            return rows, columns, posteriors[rows, columns]

        pairs = [(x, z) for x in range(len(sequences)) for z in self._offsets if x < z or x not in self._offsets]
        found: list[list[_Entries]] = [[] for _ in sequences]
        for (x, z), (rows, columns, values) in zip(pairs, task.map(compare, pairs, "Comparing sequences"), strict=True):
            found[x].append((rows, columns + self._offsets[z], values))
            if x in self._offsets:
                found[z].append((columns, rows + self._offsets[x], values))
        return task.part(1, 1).map(lambda x: self._assembled(x, found[x]), range(len(found)), "Comparing sequences")

    def _revise(self, task: Task) -> None:
        among_intermediates = Sparse.stacked([self._to_intermediates[intermediate] for intermediate in self._offsets])

        def revised(x: int) -> Sparse:
            product = self._to_intermediates[x].times(among_intermediates, 1 / len(self._offsets), LEAST_POSTERIOR / 10)
            if x not in self._offsets:
                return product
            others = (product.columns < self._offsets[x]) | (product.columns >= self._offsets[x] + self._lengths[x])
            return self._assembled(x, [(product.rows[others], product.columns[others], product.values[others])])

        self._to_intermediates = task.map(revised, range(len(self._lengths)), "Making matches consistent")

    def _assembled(self, x: int, parts: list[_Entries]) -> Sparse:
        """R(x) from its entries. A sequence matches itself with certainty."""
        if x in self._offsets:
            own = np.arange(self._lengths[x])
            parts = [*parts, (own, own + self._offsets[x], np.ones(len(own)))]
        rows, columns, values = (np.concatenate(part) for part in zip(*parts, strict=True))
        return Sparse.of(rows, columns, values, (self._lengths[x], self._width))
