"""What the profile shows of a row. Everything is by residue, from 0."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import CAN_PAIR, encode
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.model.probing import Reagent, probing_of, reactivities
from rnaeditor.ui.grid.drawing.pair_table import pair_table_of
from rnaeditor.ui.widgets.text import DOT


class Profile(NamedTuple):
    row: Row
    reagent: Reagent
    values: NDArray[np.float64]
    # The colour number of the consensus helix in which the row pairs each residue, or -1.
    helix: NDArray[np.int32]

    @classmethod
    def of(cls, alignment: Alignment, row: Row, colours: HelixColours) -> "Profile | None":
        probing, values = probing_of(row), reactivities(row)
        if probing is None or values is None:
            return None
        table, codes = pair_table_of(alignment.structure or (), alignment.width), encode(row.text)
        formed = (table.partner >= 0) & CAN_PAIR[codes, codes[table.partner]]
        return cls(row, probing.reagent, values, np.where(formed, colours.by_column, -1)[row.columns])

    @property
    def summary(self) -> str:
        """A structure that suits the data has a far lower mean where it is paired."""
        known = ~np.isnan(self.values)
        parts = [f"{self.reagent.name}, {known.sum():,} of {len(known):,} nt"]
        paired, unpaired = self.values[known & (self.helix >= 0)], self.values[known & (self.helix < 0)]
        if len(paired) and len(unpaired):
            parts.append(f"mean {paired.mean():.2f} paired, {unpaired.mean():.2f} unpaired")
        return DOT.join(parts)

    def describe(self, residue: int) -> str:
        value = self.values[residue]
        return DOT.join(
            (
                f"{self.row.residues[residue]}{residue + 1}",
                "no data" if np.isnan(value) else f"{value:.2f}",
                "paired" if self.helix[residue] >= 0 else "unpaired",
                f"column {self.row.columns[residue] + 1}",
            )
        )
