"""The numbers behind the schemes for pairing probability and confidence, by column of a row."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.pair_probabilities import PairProbabilities
from rnaeditor.model.alignment import Row, find_track
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.placement import CONFIDENCE_TAG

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
