"""Residues and columns that the user holds unpaired. They are marked on tracks, which follow every edit."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, find_track
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.marks import UNPAIRED_SYMBOL, UNPAIRED_TAG


def held_unpaired(row: Row) -> NDArray[np.bool_] | None:
    """For each residue, whether the row holds it unpaired; None if it holds none."""
    marked = _marked(row.tracks) if row.tracks else None
    held = None if marked is None else marked[row.columns]
    return held if held is not None and held.any() else None


def held_unpaired_columns(alignment: Alignment) -> NDArray[np.bool_]:
    """For each column, whether it is held unpaired."""
    marked = _marked(alignment.tracks)
    return np.zeros(alignment.width, np.bool_) if marked is None else marked


def _marked(tracks: tuple[Track, ...]) -> NDArray[np.bool_] | None:
    track = find_track(tracks, UNPAIRED_TAG)
    return None if track is None else as_bytes(track.symbols) == ord(UNPAIRED_SYMBOL)
