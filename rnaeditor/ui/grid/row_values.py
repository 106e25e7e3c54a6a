"""Feeds the schemes for pairing probability and confidence from a document's background analysis."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.model.alignment import Row
from rnaeditor.ui.document import Document
from rnaeditor.ui.grid.drawing.values import carried_confidence, pairing_values, recorded_confidence

Values = NDArray[np.float32]

_MOST_REMEMBERED_ROWS = 3000


class LiveValues(QObject):
    arrived = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        # By row key: the row as it was when the values were found, and those values.
        self._pairing: dict[int, tuple[Row, Values | None]] = {}
        self._confidence: dict[int, tuple[Row, Values]] = {}
        self._fold_settings = document.analysis.fold_settings
        document.analysis.folds_changed.connect(self._take_folds)
        document.analysis.state_changed.connect(self._take_confidence)
        document.analysis.confidence_changed.connect(self._take_confidence)
        self._taken: Values | None = None

    def pairing(self, row: Row) -> Values | None:
        if row.key not in self._pairing or self._pairing[row.key][0] is not row:
            if len(self._pairing) > _MOST_REMEMBERED_ROWS:
                self._pairing.clear()
            fold = self._document.analysis.fold_of(row)
            self._pairing[row.key] = row, None if fold is None else pairing_values(row, fold)
        return self._pairing[row.key][1]

    def confidence(self, row: Row) -> Values | None:
        """Until it has been computed, what the file's PP lines say."""
        known = self._confidence.get(row.key)
        return recorded_confidence(row) if known is None else carried_confidence(row, *known)

    def _take_folds(self) -> None:
        settings = self._document.analysis.fold_settings
        valid = self._pairing.items() if settings == self._fold_settings else ()
        self._pairing = {key: entry for key, entry in valid if entry[1] is not None}
        self._fold_settings = settings
        self.arrived.emit("probability")

    def _take_confidence(self) -> None:
        document = self._document
        values = document.analysis.confidence
        fresh = document.analysis.state("confidence") == "current" and document.shown is document.alignment
        if fresh and values is not None and values is not self._taken:
            self._taken = values
            self._confidence = {row.key: (row, line) for row, line in zip(document.shown.rows, values, strict=True)}
            self.arrived.emit("confidence")
