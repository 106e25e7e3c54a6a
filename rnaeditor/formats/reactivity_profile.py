"""Probing data as a file gives them, and fitting them to the residues of a row."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, with_rows
from rnaeditor.model.alphabet import BASES, SHARES_OF_BYTE, as_bytes, encode
from rnaeditor.model.edits.coordinates import without_coordinates
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import with_probabilities
from rnaeditor.model.probing import Probing, Reagent, reacts_with_dms, with_probing

Notify = Callable[[str], object]

# Files say -999; RNAstructure takes anything this low as missing.
MISSING_BELOW = -500
# The share of a row that a file may leave out at the 3' end, where a primer often hides the last residues.
_SHORT_END_WITH_LETTERS = 0.05
_SHORT_END_IF_SPARSE = 0.25
# Normalised reactivities lie mostly between 0 and 2. Mutation rates stay far below, and counts far above.
_HIGHEST_RATE, _LOWEST_MEAN_COUNT = 0.3, 10
_FEWEST_TO_NORMALISE = 20
# G and U count as silent if there are this many of each, and their highest values are this share of A's and C's.
_FEWEST_SILENT, _SILENT_SHARE = 5, 0.1


@dataclass(frozen=True)
class ReactivityProfile:
    """A value, or NaN, for each of some positions, which rise and are numbered as in the file."""

    positions: tuple[int, ...]
    values: tuple[float, ...]
    # The base at each of the positions, if the file has them.
    letters: str | None = None
    # None if the file does not say.
    reagent: Reagent | None = None
    # The file's name without its extension, which may be the name of a row.
    name: str = ""

    @classmethod
    def of_values(cls, values: NDArray[np.float64], reagent: Reagent | None) -> "ReactivityProfile":
        """From a value for each residue."""
        known = np.where(values > MISSING_BELOW, values, np.nan)
        return cls(tuple(range(1, len(values) + 1)), tuple(known.tolist()), reagent=reagent)

    @property
    def is_unbroken(self) -> bool:
        return self.positions[-1] - self.positions[0] + 1 == len(self.positions)

    def misfit(self, row: Row) -> str | None:
        """Why these cannot be the row's data, or None if they can."""
        length, places = len(row.residues), self._places(row)
        if places[0] < 0 or places[-1] >= length or length - 1 - places[-1] > self._short_end * length:
            size = f"has {len(self.positions)} positions"
            if self.positions[0] != 1 or not self.is_unbroken:
                size = f"covers positions {self.positions[0]} to {self.positions[-1]}"
            return f"The reactivity profile {size}, but {row.name} has {length} residues."
        differing = self._differing(row)
        if not len(differing):
            return None
        first, others = differing[0], len(differing) - 1
        more = f" {others} more {'letter differs' if others == 1 else 'letters differ'} too." if others else ""
        return (
            f"The reactivity profile is for another sequence: it has {(self.letters or '')[first]} at position "
            f"{self.positions[first]}, where {row.name} has {row.residues[places[first]]}.{more}"
        )

    def fitting_rows(self, alignment: Alignment) -> list[int]:
        """The numbers of the rows whose data these can be."""
        return [number for number, row in enumerate(alignment.rows) if self.misfit(row) is None]

    def own_rows(self, alignment: Alignment) -> list[int]:
        """The rows that the letters or the name point to; none if the user must say. It is an error if none fits."""
        rows = alignment.rows
        named = [number for number, row in enumerate(rows) if self.name == without_coordinates(row.name)]
        fitting = self.fitting_rows(alignment)
        if len(rows) == 1 or (len(named) == 1 and (named[0] in fitting or not fitting)):
            return named or [0]
        if fitting:
            return fitting if self.letters else []
        as_long = [row for row in rows if self.is_unbroken and len(row.residues) == len(self.positions)]
        if as_long:
            nearest = min(as_long, key=lambda row: len(self._differing(row)))
        else:
            nearest = min(rows, key=lambda row: abs(len(row.residues) - self.positions[-1]))
        raise RnaEditorError(f"No row fits; the nearest is {nearest.name}. {self.misfit(nearest)}")

    def attached(self, alignment: Alignment, row: int | None, notify: Notify) -> Alignment:
        """The alignment with these data on that row; without one, on those that the letters or the name point to."""
        numbers = self.own_rows(alignment) if row is None else [row]
        if not numbers:
            raise RnaEditorError("This reactivity profile has no letters to go by. Choose the row that it is for.")
        return self.attached_to(alignment, numbers, notify)

    def attached_to(self, alignment: Alignment, numbers: list[int], notify: Notify) -> Alignment:
        """The alignment with these data on each of these rows. It is an error if they do not fit one."""
        notices: list[str] = []
        rows = {number: self._given_to(alignment.rows[number], notices.append) for number in numbers}
        for notice in dict.fromkeys(notices):
            notify(notice)
        return with_rows(alignment, rows)

    @property
    def _short_end(self) -> float:
        """Only its letters, or its habit of skipping positions, tell a file that ends early from another RNA's."""
        if self.is_unbroken and self.positions[0] <= 1:
            return _SHORT_END_WITH_LETTERS if self.letters else 0
        return 1 if self.letters else _SHORT_END_IF_SPARSE

    def _places(self, row: Row) -> NDArray[np.intp]:
        """The residue of each position. A list of just the row's length may be numbered from anywhere."""
        is_whole = self.is_unbroken and len(self.positions) == len(row.residues)
        return np.array(self.positions, np.intp) - (self.positions[0] if is_whole or not self.positions[0] else 1)

    def _differing(self, row: Row) -> NDArray[np.intp]:
        """Which of the file's letters cannot be the row's base. An ambiguity code is each of its bases."""
        if self.letters is None:
            return np.empty(0, np.intp)
        shared = SHARES_OF_BYTE[as_bytes(self.letters)] * SHARES_OF_BYTE[as_bytes(row.residues)[self._places(row)]]
        return np.flatnonzero(~shared.any(axis=1))

    def _given_to(self, row: Row, notify: Notify) -> Row:
        if cause := self.misfit(row):
            raise RnaEditorError(cause)
        places, values = self._places(row), np.full(len(row.residues), np.nan)
        values[places] = self.values
        if places[0] + 1 != self.positions[0]:
            notify(f"Position {self.positions[0]} of the reactivity profile was taken as the first residue.")
        if places[-1] + 1 < len(values):
            notify(f"The reactivity profile ends at residue {places[-1] + 1} of {len(values)}; the rest have no data.")
        reagent = self.reagent or _likely_reagent(row.residues, values)
        if reagent is Reagent.DMS and self.reagent is None:
            notify("G and U have no signal, so the data were taken as DMS, which speaks only of A and C.")
        used = values[~np.isnan(values) & (reacts_with_dms(row.residues) | (reagent is not Reagent.DMS))]
        if not len(used):
            wanted = "A or C" if reagent is Reagent.DMS else "residue"
            raise RnaEditorError(f"The reactivity profile has no value for any {wanted}.")
        if scale := _normalising_scale(used):
            notify(f"The values, up to {used.max():.3g}, are not normalised; they were divided by {scale:.3g}.")
            values = np.round(values / scale, 4)
        # Probabilities from an earlier attachment would overrule the data.
        return with_probing(with_probabilities(row, []), Probing(reagent, values))


def _likely_reagent(residues: str, values: NDArray[np.float64]) -> Reagent:
    codes, known = encode(residues), np.nan_to_num(values)
    g, u, reactive = codes == BASES.index("G"), codes == BASES.index("U"), reacts_with_dms(residues)
    if min(g.sum(), u.sum()) < _FEWEST_SILENT or not reactive.any():
        return Reagent.SHAPE
    is_silent = np.percentile(known[g | u], 98) < _SILENT_SHARE * np.percentile(known[reactive], 98)
    return Reagent.DMS if is_silent else Reagent.SHAPE


def _normalising_scale(values: NDArray[np.float64]) -> float | None:
    """What to divide rates or counts by, or None for values that are reactivities already or have no spread.

    This is the 2%/8% rule: the mean of the highest tenth, without the top 2%, which are taken as outliers.
    """
    if len(values) < _FEWEST_TO_NORMALISE or (values.max() > _HIGHEST_RATE and values.mean() < _LOWEST_MEAN_COUNT):
        return None
    scale = float(np.sort(values)[::-1][len(values) // 50 : len(values) // 10].mean())
    return scale if scale > max(2 * np.percentile(values, 25), 0) else None
