"""Reference sets: one Stockholm file with a record a case, named by `#=GF ID <family>.<n>`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rnaeditor.api.files import read_all
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.marks import note_text


@dataclass(frozen=True)
class Case:
    name: str
    reference: Alignment

    @property
    def family(self) -> str:
        return self.name.split(".")[0]

    @property
    def sequences(self) -> Alignment:
        """What an aligner is given: no gaps, no structure, and no hint from the case of a letter."""
        return Alignment.from_sequences({row.name: row.residues.upper() for row in self.reference.rows})


def load_cases(path: Path) -> list[Case]:
    records = read_all(path, notify=lambda _notice: None)
    return [Case(note_text(record.notes, "ID") or path.stem, record) for record in records]


def only(alignment: Alignment, rows: Sequence[int]) -> Alignment:
    """These rows, without the columns that they leave empty."""
    kept = tuple(alignment.rows[row] for row in rows)
    return keep_columns(replace(alignment, rows=kept), filled_columns(kept))


def residue_accuracy(ours: Alignment, reference: Alignment) -> list[NDArray[np.float64]]:
    """For each residue of each row, the share of its column mates that the reference aligns with it too.

    For a residue without mates, the share of the other rows that have a gap beside it in the reference.
    """
    rows = list(zip(ours.rows, reference.rows, strict=True))
    true_columns = np.array([np.append(true_row.columns, -1)[row.positions] for row, true_row in rows])
    true_mates = np.bincount(true_columns[true_columns >= 0]) - 1
    shares = []
    for own in true_columns:
        column, truth = true_columns[:, own >= 0], own[own >= 0]
        mates, right = (column >= 0).sum(axis=0) - 1, (column == truth).sum(axis=0) - 1
        shares.append(np.where(mates, right / np.maximum(mates, 1), 1 - true_mates[truth] / (len(rows) - 1)))
    return shares


def identity(alignment: Alignment) -> float:
    """The mean, over pairs of rows, of identical columns over the shorter row's length."""
    codes = code_matrix(alignment.rows)
    return float(identities(codes, codes)[np.triu_indices(len(codes), 1)].mean())
