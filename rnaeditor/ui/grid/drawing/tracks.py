"""The lines below the rows: the structure, what is computed from the columns, and the file's own annotation."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from rnaeditor.formats.brackets import spell
from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, Track, find_track
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.edits.residues import REFERENCE_TAG
from rnaeditor.model.marks import LOCK_TAG
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.outline import outline_of
from rnaeditor.ui.grid.drawing.schemes import Cells, Colouring, helix_styles
from rnaeditor.ui.theme import mixed

TRACK_HEIGHT = 17
PREDICTION_LABEL = "Prediction"


class Letters(NamedTuple):
    label: str
    tip: str
    letters: Cells
    styles: Cells


class Bars(NamedTuple):
    label: str
    tip: str
    # Each layer is painted over the one before: its colour, and its height from 0 to 1 in each column.
    layers: tuple[tuple[QColor, NDArray[np.float64]], ...]


TrackLine = Letters | Bars


def track_lines(colouring: Colouring, prediction: Pairs | None = None) -> list[TrackLine]:
    """The most useful first. There is a line for SS_cons even if the file has none, since pairs are drawn on it."""
    alignment = colouring.alignment
    structure = find_track(alignment.tracks, CONSENSUS_TAG) or Track(CONSENSUS_TAG, "." * alignment.width, ())
    tip = "The consensus structure. Drag from one column to another to pair them; double-click to select a helix."
    lines: list[TrackLine] = [Letters(CONSENSUS_TAG, tip, *annotation_cells(structure, colouring))]
    if prediction is not None:
        lines.append(_prediction_line(colouring, prediction))
    own = [track for track in alignment.tracks if track.tag not in (CONSENSUS_TAG, LOCK_TAG)]
    annotation = [Letters(track.tag, f"#=GC {track.tag}", *annotation_cells(track, colouring)) for track in own]
    first = [line for line in annotation if line.label == REFERENCE_TAG or line.label.startswith(CONSENSUS_TAG)][:3]
    return [*lines, *first, *_computed_lines(colouring), *(line for line in annotation if not _is_in(line, first))]


def prepare_tracks(alignment: Alignment) -> None:
    """On a worker: fills the caches that the first painting of this alignment would wait for."""
    for track in alignment.tracks:
        if track.pairs is not None:
            outline_of(track.pairs, alignment.width)
            _spelt(track)


def annotation_cells(track: Track, colouring: Colouring) -> tuple[Cells, Cells]:
    """Letters and styles by column. In a structure, pairs have their helix's colour if the consensus has them too."""
    if track.pairs is None:
        return as_bytes(track.symbols), np.full(len(track.symbols), styles.QUIET, np.uint8)
    partner, consensus = outline_of(track.pairs, len(track.symbols)).partner, colouring.outline
    paired = np.where(partner == consensus.partner, helix_styles(consensus.helix), styles.NOVEL)
    return _spelt(track), np.where(partner < 0, styles.QUIET, paired).astype(np.uint8)


def paint_bars(painter: QPainter, bars: Bars, axis: Axis, top: float) -> None:
    width, bottom = axis.step - (axis.step >= 5), top + TRACK_HEIGHT - 1
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, shares in bars.layers:
        heights = np.rint(shares[axis.shown.start : axis.shown.stop] * (TRACK_HEIGHT - 3))
        places = np.flatnonzero(heights)
        painter.setBrush(colour)
        painter.drawRects(
            [
                QRectF(place * axis.step, bottom - height, width, height)
                for place, height in zip(places.tolist(), heights[places].tolist(), strict=True)
            ]
        )
    painter.restore()


def _is_in(line: Letters, lines: list[Letters]) -> bool:
    return any(line is other for other in lines)


@lru_cache(maxsize=256)
def _spelt(track: Track) -> Cells:
    return as_bytes(spell(track))


def _prediction_line(colouring: Colouring, pairs: Pairs) -> Letters:
    tip = "The predicted structure; violet where SS_cons lacks the pair. Double-click a helix to accept it."
    track = Track(PREDICTION_LABEL, "." * colouring.alignment.width, pairs)
    return Letters(PREDICTION_LABEL, tip, *annotation_cells(track, colouring))


def _computed_lines(colouring: Colouring) -> list[TrackLine]:
    counts, theme, pair = colouring.counts, colouring.theme, colouring.outline.pair
    pale = mixed(theme.base, theme.faint, 0.4)
    # One more entry, which the -1 of unpaired columns picks.
    formed = np.append(counts.paired_rows / counts.row_count, 0)[pair]
    broken = np.append(counts.broken_rows / counts.row_count, 0)[pair]
    kinds = np.append(counts.covariation, 0)[pair]
    by_kind = [
        (mixed(theme.base, colour, 0.75), formed * (kinds == kind)) for kind, colour in enumerate(theme.covariation)
    ]
    by_kind[-1] = (by_kind[0][0], by_kind[-1][1])
    return [
        Letters(
            "Consensus",
            "The commonest base: a capital if three rows in four have it, a dash if most rows have a gap.",
            as_bytes(counts.consensus),
            np.full(len(pair), styles.PLAIN, np.uint8),
        ),
        Bars(
            "Conservation",
            "The share of rows that have the commonest base. Behind it, the share that have a residue.",
            ((pale, counts.occupancy), (mixed(theme.base, theme.muted, 0.8), counts.conservation)),
        ),
        Bars(
            "Pairing",
            "The share of rows that form the pair: dark blue with compensatory changes, light blue with consistent "
            "ones, else grey. Above it in orange, the share that break it.",
            ((theme.covariation[-1], formed + broken), *by_kind),
        ),
    ]
