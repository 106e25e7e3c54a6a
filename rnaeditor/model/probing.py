"""A row's chemical probing data: how readily each residue reacted, which is high where it is unpaired."""

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Note, Row, with_rows
from rnaeditor.model.alphabet import BASES, encode
from rnaeditor.model.marks import DMS_TAG, PROBABILITIES_TAG, SHAPE_TAG
from rnaeditor.model.residue_values import VALUE_TAGS, has_values, residue_values, with_values

# The usual limits between low, medium and high reactivity in figures.
REACTIVITY_STEPS = (0.4, 0.85)
REACTIVITY_LABELS = ("< 0.4", "0.4 to 0.85", "≥ 0.85")


class Reagent(Enum):
    """The kinds of probing, each with the tag of its note."""

    SHAPE = SHAPE_TAG
    DMS = DMS_TAG


class Probing(NamedTuple):
    """A row's data as they were attached: a value for each residue, or NaN."""

    reagent: Reagent
    values: NDArray[np.float64]


def probing_of(row: Row) -> Probing | None:
    """The row's data as they were attached, or None."""
    for reagent in Reagent if has_values(row) else ():
        values = residue_values(row, reagent.value)
        if values is not None:
            return Probing(reagent, values)
    return None


def reactivities(row: Row) -> NDArray[np.float64] | None:
    """The reactivity of each residue as folding and drawing use it, NaN where nothing is known; None without data.

    DMS methylates only A and C, so its silence at any other base is no sign of a pair.
    """
    probing = probing_of(row)
    if probing is None:
        return None
    if probing.reagent is Reagent.DMS:
        return np.where(reacts_with_dms(row.residues), probing.values, np.nan)
    return probing.values.copy()


def reactivities_by_column(row: Row) -> NDArray[np.float64] | None:
    """`reactivities` for each column, with NaN at gaps."""
    values = reactivities(row)
    return None if values is None else np.append(values, np.nan)[row.positions]


def reactivity_classes(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each value, its place in REACTIVITY_LABELS, or -1 for NaN."""
    return np.where(np.isnan(values), -1, np.digitize(values, REACTIVITY_STEPS))


def probed_rows(alignment: Alignment) -> list[int]:
    """The numbers of the rows that have probing data."""
    return [number for number, row in enumerate(alignment.rows) if row.notes and probing_of(row) is not None]


def reacts_with_dms(residues: str) -> NDArray[np.bool_]:
    """For each residue, whether it is A or C."""
    return np.isin(encode(residues), (BASES.index("A"), BASES.index("C")))


def with_probing(row: Row, probing: Probing | None) -> Row:
    """The row with these data in the place of any that it had."""
    notes = row.notes
    for reagent in Reagent:
        notes = with_values(notes, reagent.value, probing.values if probing and probing.reagent is reagent else None)
    return row if notes == row.notes else replace(row, notes=notes)


def remove_probing(alignment: Alignment, rows: Iterable[int]) -> Alignment:
    """The alignment without the probing data of these rows."""
    probed = [number for number in rows if has_values(alignment.rows[number])]
    return with_rows(alignment, {n: with_probing(alignment.rows[n], None) for n in probed}) if probed else alignment


def folding_evidence(row: Row) -> tuple[Note, ...]:
    """The row's notes that change how it folds: attached pair probabilities and probing data."""
    return tuple(note for note in row.notes if note.tag in (PROBABILITIES_TAG, *VALUE_TAGS))
