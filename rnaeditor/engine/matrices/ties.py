"""What anchors demand of one alignment of two sides, be they molecules, groups or fixed rows."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import AnchorPlaces, Matches

if TYPE_CHECKING:
    # It loads numba, which commands such as --help must start without.
    from rnaeditor.engine.matrices.sparse import Sparse

Zones = NDArray[np.int32]

# Far above any method's score of a match or cost of a gap, and low enough for sums to stay precise.
_DECISIVE = 1000.0


class Ties(NamedTuple):
    """The positions that must match. The zones are as in `Molecule`: odd at a tie, and even between two."""

    matches: Matches
    zones_a: Zones
    zones_b: Zones

    @classmethod
    def between(cls, a: AnchorPlaces | None, b: AnchorPlaces | None, length_a: int, length_b: int) -> "Ties | None":
        """None if the sides share no anchor. Of anchors that the sides have in different orders, the first counts."""
        if a is None or b is None:
            return None
        chain = [(-1, -1)]
        for i, k in sorted(zip(a.tolist(), b.tolist(), strict=True)):
            if i > chain[-1][0] and k > chain[-1][1]:
                chain.append((i, k))
        if len(chain) == 1:
            return None
        matches = np.array(chain[1:], np.int32)
        return cls(matches, _zones(matches[:, 0], length_a), _zones(matches[:, 1], length_b))

    def within(self, zones_a: Zones | None, zones_b: Zones | None) -> tuple[Zones, Zones]:
        """The zones of the ties, divided further by those that the sides have already."""
        if zones_a is None or zones_b is None:
            return self.zones_a, self.zones_b
        return self.zones_a + zones_a, self.zones_b + zones_b

    def on_dense(
        self, scores: NDArray[np.float32], start: int = 0, tied: float = _DECISIVE, barred: float = -_DECISIVE
    ) -> NDArray[np.float32]:
        """Rows of a matrix of scores, from `start` on, with these values at the ties and at matches that cross one."""
        zones = self.zones_a[start : start + len(scores), None]
        return np.where(zones == self.zones_b, np.where(zones % 2, np.float32(tied), scores), np.float32(barred))

    def on_sparse(self, probabilities: "Sparse") -> "Sparse":
        """Match probabilities with the ties as certain, and without the matches that cross one."""
        rows, columns = probabilities.rows, probabilities.columns
        kept = self._between_ties(rows, columns)
        return type(probabilities).of(
            np.concatenate([rows[kept], self.matches[:, 0]]),
            np.concatenate([columns[kept], self.matches[:, 1]]),
            np.concatenate([probabilities.values[kept], np.ones(len(self.matches))]),
            (probabilities.height, probabilities.width),
        )

    def among(self, matches: Matches) -> Matches:
        """The ties, with those of these matches that cross none."""
        both = np.concatenate([matches[self._between_ties(*matches.T)], self.matches]).astype(np.int32)
        return both[np.argsort(both[:, 0])]

    def _between_ties(self, a: NDArray[np.integer], b: NDArray[np.integer]) -> NDArray[np.bool_]:
        return (self.zones_a[a] == self.zones_b[b]) & (self.zones_a[a] % 2 == 0)


def _zones(tied: NDArray[np.int32], length: int) -> Zones:
    positions = np.arange(length)
    return (np.searchsorted(tied, positions) + np.searchsorted(tied, positions, side="right")).astype(np.int32)
