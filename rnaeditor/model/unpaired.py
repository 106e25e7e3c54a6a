"""Residues and columns that the user holds unpaired: an x on a row's constraint line, or on the alignment's."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import CONSTRAINT_TAG, Alignment, Row, Track, find_track, with_track
from rnaeditor.model.alphabet import GAP, as_bytes, encode
from rnaeditor.model.marks import UNPAIRED_SYMBOL
from rnaeditor.model.placement import BLANK


def held_unpaired(row: Row) -> NDArray[np.bool_] | None:
    """For each residue, whether the row holds it unpaired; None if it holds none."""
    cells = held_unpaired_cells(row)
    return None if cells is None else cells[row.columns]


def held_unpaired_cells(row: Row) -> NDArray[np.bool_] | None:
    """For each column, whether the row has a residue there that it holds unpaired; None if it holds none."""
    marked = _marked(row.tracks) if row.tracks else None
    if marked is None:
        return None
    marked &= encode(row.text) != GAP
    return marked if marked.any() else None


def held_unpaired_columns(alignment: Alignment) -> NDArray[np.bool_]:
    """For each column, whether it is held unpaired."""
    marked = _marked(alignment.tracks)
    return np.zeros(alignment.width, np.bool_) if marked is None else marked


def holds_any(alignment: Alignment) -> bool:
    """Whether any column or residue is marked as held unpaired."""
    lines = chain(alignment.tracks, (track for row in alignment.rows for track in row.tracks))
    return any(track.tag == CONSTRAINT_TAG and UNPAIRED_SYMBOL in track.symbols for track in lines)


def with_columns_held(alignment: Alignment, rows: Iterable[Row]) -> list[Row]:
    """These rows of the alignment, for folding: each also holds the residues that stand in held columns."""
    columns = held_unpaired_columns(alignment)
    return [with_residues_held(row, columns) for row in rows] if columns.any() else list(rows)


def with_residues_held(row: Row, columns: NDArray[np.bool_], held: bool = True) -> Row:
    """The row with its residues in these columns held unpaired, or free to pair again."""
    tracks = with_held(row.tracks, columns & (encode(row.text) != GAP) if held else columns, held)
    return row if tracks is row.tracks else replace(row, tracks=tracks)


def with_held(tracks: tuple[Track, ...], columns: NDArray[np.bool_], held: bool) -> tuple[Track, ...]:
    """The tracks with an x put in these columns of the constraint line, or taken out. An empty line is dropped."""
    marked = _marked(tracks)
    changed = columns & (held if marked is None else marked != held)
    if not changed.any():
        return tracks
    track = find_track(tracks, CONSTRAINT_TAG) or Track(CONSTRAINT_TAG, BLANK * len(columns))
    symbols = "".join(np.where(changed, UNPAIRED_SYMBOL if held else BLANK, list(track.symbols)).tolist())
    if not symbols.strip(BLANK):
        return tuple(other for other in tracks if other is not track)
    return with_track(tracks, Track(CONSTRAINT_TAG, symbols))


def _marked(tracks: tuple[Track, ...]) -> NDArray[np.bool_] | None:
    track = find_track(tracks, CONSTRAINT_TAG)
    return None if track is None else as_bytes(track.symbols) == ord(UNPAIRED_SYMBOL)
