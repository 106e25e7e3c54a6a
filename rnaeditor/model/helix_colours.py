"""Which colour each helix has, so that it keeps it while others come and go."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.names import Helix, named_helices
from rnaeditor.model.rebase import column_map
from rnaeditor.model.structure import as_array

COLOUR_COUNT = 8


@dataclass(frozen=True, eq=False)
class HelixColours:
    helices: tuple[Helix, ...]
    # By column: the number of its helix's colour, below COLOUR_COUNT. A column that is no longer paired keeps the one
    # that it last had, for a helix that comes back; the others have -1.
    by_column: NDArray[np.int32]

    @classmethod
    def of(cls, alignment: Alignment) -> "HelixColours":
        """The colours in turn, from left to right."""
        helices, colours = named_helices(alignment), np.full(alignment.width, -1, np.int32)
        for number, helix in enumerate(helices):
            colours[as_array(helix.pairs)] = number % COLOUR_COUNT
        return cls(helices, colours)

    def updated(self, before: Alignment, after: Alignment) -> "HelixColours":
        """The colours of `after`, given that these are those of `before`."""
        helices = named_helices(after)
        if helices == self.helices and before.width == after.width:
            return self
        if not (self.by_column >= 0).any():
            return HelixColours.of(after)
        old, colours = self._carried(before, after), np.full(after.width, -1, np.int32)
        new = []
        for helix in helices:
            left, right = old[as_array(helix.pairs)].T
            if votes := Counter(left[(left == right) & (left >= 0)].tolist()):
                colours[as_array(helix.pairs)] = votes.most_common(1)[0][0]
            else:
                new.append(helix)
        for helix in new:
            colours[as_array(helix.pairs)] = _most_distant_colour(colours, helix)
        return HelixColours(helices, np.where(colours >= 0, colours, old))

    def _carried(self, before: Alignment, after: Alignment) -> NDArray[np.int32]:
        if before.width == after.width and before.rows is after.rows:
            return self.by_column
        colours = np.full(after.width, -1, np.int32)
        old, new = as_array(before.structure or ()), as_array(after.structure or ())
        if len(old) == len(new) and np.array_equal(old.argsort(axis=None), new.argsort(axis=None)):
            # The same structure in other columns, which takes no reading of the rows.
            colours[new] = self.by_column[old]
        else:
            targets = column_map(before, after)
            colours[targets[targets >= 0]] = self.by_column[targets >= 0]
        return colours


def _most_distant_colour(colours: NDArray[np.int32], helix: Helix) -> int:
    """One that no helix has, or else the one whose nearest column is furthest from this helix."""
    ends = np.array([*helix.pairs[0], *helix.pairs[-1]])

    def distance(colour: int) -> int:
        return int(np.abs(np.flatnonzero(colours == colour)[:, None] - ends).min(initial=len(colours)))

    return max(range(COLOUR_COUNT), key=distance)
