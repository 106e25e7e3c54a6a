"""How good an alignment is: against a reference (SPS, MCC), and on its own (SCI)."""

import math

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import diverse_rows
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, GAP, as_rna, encode
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pairs, nested

# RNAalifold's time grows faster than the number of rows.
SCI_SAMPLE = 50


def sps(test: Alignment, reference: Alignment) -> float:
    """The share of the reference's aligned residue pairs that `test` aligns too; 1 if there are none."""
    ours = np.concatenate([row.columns for row in _counterparts(test, reference)]).astype(np.int64)
    theirs = np.concatenate([row.columns for row in reference.rows]).astype(np.int64)
    wanted = _pairs_of_equals(theirs)
    return _pairs_of_equals(theirs * test.width + ours) / wanted if wanted else 1.0


def mcc(test: Alignment, reference: Alignment) -> float:
    """sqrt(sensitivity * precision) of the base pairs that each SS_cons gives the rows (Gorodkin's approximation).

    Pseudoknots are left out, and so are pairs that a row cannot form. It is 0 if either side has no pairs.
    """
    ours, theirs = _main_structure(test), _main_structure(reference)
    shared = predicted = true = 0
    for row, counterpart in zip(_counterparts(test, reference), reference.rows, strict=True):
        found, wanted = _formed(row, ours), _formed(counterpart, theirs)
        shared, predicted, true = shared + len(found & wanted), predicted + len(found), true + len(wanted)
    return shared / math.sqrt(predicted * true) if shared else 0.0


def sci(alignment: Alignment, settings: Settings | None = None, task: Task | None = None) -> float:
    """The structure conservation index: RNAalifold's consensus energy over the rows' mean minimum free energy.

    Of more than SCI_SAMPLE rows, a diverse sample is folded. It is 0 if no row folds.
    """
    settings, task = settings or Settings(), task or Task()
    rows = [row for row in alignment.rows if row.residues]
    if not rows:
        return 0.0
    rows = diverse_rows(rows, SCI_SAMPLE)
    codes = code_matrix(rows)
    filled = (codes != GAP).any(axis=0)
    texts = [np.frombuffer(vienna.spelt(row.text).encode(), np.uint8)[filled].tobytes().decode() for row in rows]
    inputs: list[str | list[str]] = [texts, *(vienna.spelt(row.residues) for row in rows)]

    def energy(sequences: str | list[str]) -> float:
        return vienna.run([("best_structure", (sequences, float(settings.temperature), int(settings.max_span)))], task)[
            0
        ][1]

    consensus, *single = task.map(energy, inputs, "Folding")
    return consensus * len(single) / sum(single) + 0.0 if sum(single) else 0.0


def _counterparts(test: Alignment, reference: Alignment) -> list[Row]:
    """The row of `test` for each row of the reference. `test` may have more."""
    by_name = {row.name: row for row in test.rows}
    for row in reference.rows:
        if row.name not in by_name:
            raise RnaEditorError(f"The reference's row {row.name} is missing from the alignment under test.")
        if as_rna(by_name[row.name].residues) != as_rna(row.residues):
            raise RnaEditorError(f"The row {row.name} has different residues in the two alignments.")
    return [by_name[name] for name in reference.names]


def _pairs_of_equals(values: NDArray[np.int64]) -> int:
    counts = np.unique(values, return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())


def _main_structure(alignment: Alignment) -> Pairs:
    """The consensus structure without its pseudoknots."""
    return nested(alignment.structure or (), alignment.pseudoknots)


def _formed(row: Row, pairs: Pairs) -> set[tuple[int, int]]:
    """The pairs of columns that the row can form, by residue position."""
    if not pairs:
        return set()
    ends = np.array(pairs)
    codes = encode(row.text)[ends]
    return set(map(tuple, row.positions[ends[CAN_PAIR[codes[:, 0], codes[:, 1]]]].tolist()))
