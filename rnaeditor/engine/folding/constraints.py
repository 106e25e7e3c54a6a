"""Turns rows into what a method works on, with what the user knows of their structure."""

from collections.abc import Sequence

import numpy as np

from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import diverse_rows
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN, as_rna, encode
from rnaeditor.model.structure import Pairs, as_array, helices
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_cells, with_columns_held

_MOST_GUIDE_WEIGHT = 0.8
_FOLDED_FIXED_ROWS = 10


def molecules_of(rows: Sequence[Row], guide: Pairs, settings: Settings, task: Task) -> list[Molecule]:
    """Each row folded, and drawn towards those helices of `guide` that it forms where it stands."""
    stems = helices(guide)
    folds = fold_rows(rows, settings, task)
    return [guided(row, fold, stems) for row, fold in zip(rows, folds, strict=True)]


def column_pairs(alignment: Alignment, fixed: Sequence[Row], settings: Settings, task: Task) -> PairProbabilities:
    """SS_cons; failing that, what the fixed rows are known or likely to form."""
    if alignment.structure:
        return PairProbabilities.certain(alignment.width, alignment.structure)
    rows = [row for row in fixed if row.structure] or diverse_rows(fixed, _FOLDED_FIXED_ROWS)
    rows = with_columns_held(alignment, rows[:_FOLDED_FIXED_ROWS])
    folds = fold_rows(rows, settings, task)
    return PairProbabilities.mixed(
        [fold.moved(row.columns, alignment.width) for row, fold in zip(rows, folds, strict=True)]
    )


def guided(
    row: Row, fold: PairProbabilities, stems: Sequence[Pairs], most_weight: float = _MOST_GUIDE_WEIGHT
) -> Molecule:
    """A row's own structure, which its fold obeys already, comes before the helices of the alignment."""
    if row.structure:
        opened = held_unpaired(row)
        known = tuple(pair for pair in row.structure if opened is None or not opened[list(pair)].any())
        return Molecule.of(as_rna(row.residues), fold, PairProbabilities.certain(fold.length, known))
    if not stems:
        return Molecule.of(as_rna(row.residues), fold)
    codes, positions = encode(row.text), row.positions
    if (held := held_unpaired_cells(row)) is not None:
        codes[held] = UNKNOWN
    lefts, rights, weights = [], [], []
    for left, right in (as_array(stem).T for stem in stems):
        formed = CAN_PAIR[codes[left], codes[right]]
        present = max(np.count_nonzero((codes[left] != GAP) | (codes[right] != GAP)), 1)
        # A misplaced side still forms three pairs in eight by chance, and gets next to no weight.
        weights.append(np.full(formed.sum(), most_weight * (formed.sum() / present) ** 4))
        lefts.append(positions[left[formed]])
        rights.append(positions[right[formed]])
    guide = PairProbabilities.summed(
        fold.length, np.concatenate(lefts), np.concatenate(rights), np.concatenate(weights)
    )
    free = guide.vectors()[2]
    weakened = fold._replace(probability=fold.probability * np.minimum(free[fold.left], free[fold.right]))
    return Molecule.of(as_rna(row.residues), PairProbabilities.mixed([weakened, guide], [1, 1]), guide)
