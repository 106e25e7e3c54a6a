"""Feeds the schemes for pairing probability and confidence from a document's background analysis."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.model.alignment import Row, find_track
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.placement import CONFIDENCE_TAG
from rnaeditor.ui.document.analysis_table import CONFIDENCE
from rnaeditor.ui.document.document import Document

Values = NDArray[np.float32]

# By the identity of a row, which the entry keeps alive.
_pairing: Cache[tuple[Row, Values]] = Cache(40_000_000, array_bytes)


class LiveValues(QObject):
    arrived = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        # By row key: the row as it was when the values were found, and those values.
        self._confidence: dict[int, tuple[Row, Values]] = {}
        document.analyses.folds_changed.connect(self._take_folds)
        document.analyses.changed(CONFIDENCE).connect(self._take_confidence)
        self._taken: Values | None = None

    def pairing(self, row: Row) -> Values | None:
        analyses = self._document.analyses
        key = id(row), analyses.settings.folding
        known = _pairing.get(key)
        if known is None and (fold := analyses.fold_of(row)) is not None:
            known = row, pairing_values(row, fold)
            _pairing.put(key, known)
        return None if known is None else known[1]

    def confidence(self, row: Row) -> Values | None:
        """Until it has been computed, what the file's PP lines say."""
        known = self._confidence.get(row.key)
        return recorded_confidence(row) if known is None else carried_confidence(row, *known)

    def _take_folds(self) -> None:
        self.arrived.emit("probability")

    def _take_confidence(self) -> None:
        document = self._document
        values = document.analyses.result(CONFIDENCE)
        if values is not None and values is not self._taken:
            self._taken = values
            self._confidence = {row.key: (row, line) for row, line in zip(document.shown.rows, values, strict=True)}
            self.arrived.emit("confidence")


_VALUE_OF_SYMBOL = np.full(256, np.nan, np.float32)
_VALUE_OF_SYMBOL[list(b"0123456789*")] = np.arange(11) / 10


def pairing_values(row: Row, fold: PairProbabilities) -> NDArray[np.float32]:
    return _by_column(row, 1 - fold.vectors()[2])


def recorded_confidence(row: Row) -> NDArray[np.float32] | None:
    """From the row's PP line."""
    track = find_track(row.tracks, CONFIDENCE_TAG)
    return None if track is None else _VALUE_OF_SYMBOL[as_bytes(track.symbols)]


def carried_confidence(row: Row, earlier: Row, values: NDArray[np.float32]) -> NDArray[np.float32] | None:
    """What still holds of the values for an earlier state of the row: nothing for a residue that slid."""
    if row.residues != earlier.residues:
        return None
    if len(row.text) != len(earlier.text):
        return _by_column(row, values[earlier.columns])
    return values if row.text == earlier.text else np.where(row.positions == earlier.positions, values, np.nan)


def _by_column(row: Row, by_residue: NDArray[np.float32]) -> NDArray[np.float32]:
    values = np.full(len(row.text), np.nan, np.float32)
    values[row.columns] = by_residue
    return values
