"""Turns rows into what a method works on, with what the user knows of their structure."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding import FoldSettings, fold_rows
from rnaeditor.engine.groups import Molecule
from rnaeditor.engine.pair_probabilities import PairProbabilities
from rnaeditor.engine.similarity import diverse_rows, spread_evenly
from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import CAN_PAIR, GAP, as_rna, encode
from rnaeditor.model.structure import Pairs, as_array, helices

_MOST_TRUST = 0.8
_FOLDED_FIXED_ROWS = 10
_WORD = 4
_MOST_CANDIDATES = 500


def molecules_of(rows: Sequence[Row], guide: Pairs, settings: FoldSettings, task: Task) -> list[Molecule]:
    """Each row folded, and drawn towards those helices of `guide` that it forms where it stands."""
    stems = helices(guide)
    folds = fold_rows(rows, settings, task)
    return [guided(row, fold, stems) for row, fold in zip(rows, folds, strict=True)]


def column_pairs(alignment: Alignment, fixed: Sequence[Row], settings: FoldSettings, task: Task) -> PairProbabilities:
    """SS_cons; failing that, what the fixed rows are known or likely to form."""
    if alignment.structure:
        return PairProbabilities.certain(alignment.width, alignment.structure)
    rows = [row for row in fixed if row.structure] or diverse_rows(fixed, _FOLDED_FIXED_ROWS)
    rows = rows[:_FOLDED_FIXED_ROWS]
    folds = fold_rows(rows, settings, task)
    return PairProbabilities.mixed(
        [fold.moved(row.columns, alignment.width) for row, fold in zip(rows, folds, strict=True)]
    )


def typical_rows(rows: Sequence[Row], count: int) -> list[int]:
    """The places of `count` rows that stand for all, by the short words that they share; no alignment is needed.

    Each pick is the row that most raises the likeness of all rows to their nearest pick, so clusters come before
    outliers. Rows with a known structure come first.
    """
    places = np.array(spread_evenly(range(len(rows)), _MOST_CANDIDATES))
    known = [place for place, row in enumerate(rows) if row.structure][: count // 2]
    words = np.array([_words(rows[place]) for place in places])
    words -= words.mean(axis=0)
    words /= np.linalg.norm(words, axis=1, keepdims=True) + 1e-9
    likeness = np.einsum("aw,bw->ab", words, words)
    chosen, nearest = list(known), np.full(len(places), -1.0)
    while len(chosen) < count:
        gains = np.maximum(likeness, nearest).sum(axis=1)
        gains[np.isin(places, chosen)] = -np.inf
        chosen.append(int(places[gains.argmax()]))
        nearest = np.maximum(nearest, likeness[gains.argmax()])
    return sorted(chosen)


def _words(row: Row) -> NDArray[np.float64]:
    digits = np.convolve(encode(row.residues) % 4, 4 ** np.arange(_WORD))[_WORD - 1 : len(row.residues)]
    return np.sqrt(np.bincount(digits, minlength=4**_WORD))


def guided(row: Row, fold: PairProbabilities, stems: Sequence[Pairs], most_trust: float = _MOST_TRUST) -> Molecule:
    """A row's own structure, which its fold obeys already, comes before the helices of the alignment."""
    if row.structure:
        return Molecule.of(as_rna(row.residues), fold, PairProbabilities.certain(fold.length, row.structure))
    if not stems:
        return Molecule.of(as_rna(row.residues), fold)
    codes, positions = encode(row.text), row.positions
    lefts, rights, trusts = [], [], []
    for left, right in (as_array(stem).T for stem in stems):
        formed = CAN_PAIR[codes[left], codes[right]]
        present = max(np.count_nonzero((codes[left] != GAP) | (codes[right] != GAP)), 1)
        # A misplaced side still forms three pairs in eight by chance, and earns next to no trust.
        trusts.append(np.full(formed.sum(), most_trust * (formed.sum() / present) ** 4))
        lefts.append(positions[left[formed]])
        rights.append(positions[right[formed]])
    guide = PairProbabilities.summed(fold.length, np.concatenate(lefts), np.concatenate(rights), np.concatenate(trusts))
    free = guide.vectors()[2]
    weakened = fold._replace(probability=fold.probability * np.minimum(free[fold.left], free[fold.right]))
    return Molecule.of(as_rna(row.residues), PairProbabilities.mixed([weakened, guide], [1, 1]), guide)
