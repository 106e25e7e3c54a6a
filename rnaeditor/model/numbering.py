"""Numbering columns by a reference row's residues or genome coordinates, and finding a residue by its number."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Row
from rnaeditor.model.edits.coordinates import coordinates_of
from rnaeditor.model.errors import RnaEditorError


def genome_range(row: Row) -> range | None:
    """The coordinate of each residue, falling on the minus strand. None unless the name's /start-end fits the row."""
    found = coordinates_of(row.name)
    if found is None:
        return None
    step = 1 if found[0] <= found[1] else -1
    coordinates = range(found[0], found[1] + step, step)
    return coordinates if len(coordinates) == len(row.residues) else None


def require_genome_range(row: Row) -> range:
    """`genome_range`, or an error that says why there is none."""
    coordinates = genome_range(row)
    if coordinates is None:
        cause = "do not fit its length" if coordinates_of(row.name) else "are not in its name, as /start-end"
        raise RnaEditorError(f"The coordinates of {row.name} {cause}.")
    return coordinates


def row_numbers(row: Row, *, genomic: bool = False) -> NDArray[np.int64]:
    """By column: the number of the row's residue from 1, or its coordinate if it has one; 0 at a gap."""
    coordinates = (genome_range(row) if genomic else None) or range(1, len(row.residues) + 1)
    numbers = np.zeros(len(row.text), np.int64)
    numbers[row.columns] = np.arange(coordinates.start, coordinates.stop, coordinates.step)
    return numbers


def column_of_residue(row: Row, number: int) -> int:
    """The column of the row's residue with this number, counted from 1."""
    if not 1 <= number <= len(row.residues):
        raise RnaEditorError(f"{row.name} has {len(row.residues):,} residues.")
    return int(row.columns[number - 1])


def column_of_coordinate(row: Row, coordinate: int) -> int:
    """The column of the row's residue at this genome coordinate."""
    coordinates = require_genome_range(row)
    if coordinate not in coordinates:
        raise RnaEditorError(f"{row.name} does not reach {coordinate:,}.")
    return int(row.columns[coordinates.index(coordinate)])
