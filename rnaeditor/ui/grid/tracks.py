"""The lines below the rows: the structure, what is computed from the columns, and the file's own annotation."""

from collections.abc import Callable
from functools import lru_cache, partial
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
from rnaeditor.ui.widgets.theme import Theme, mixed

TRACK_HEIGHT = 17
PREDICTION_LABEL = "Prediction"

_TALLEST_BAR = TRACK_HEIGHT - 3


class Letters(NamedTuple):
    letters: Cells
    styles: Cells


class Bars(NamedTuple):
    # Each layer is painted over the one before: its colour, and its height from 0 to 1 in each column.
    layers: tuple[tuple[QColor, NDArray[np.float64]], ...]


class TrackLine(NamedTuple):
    label: str
    tip: str
    # Of some columns: most of a long alignment is out of view.
    content: Callable[[range], Letters | Bars]


def track_lines(colouring: Colouring, prediction: Pairs | None = None) -> list[TrackLine]:
    """The most useful first. There is a line for SS_cons even if the file has none, since pairs are drawn on it."""
    alignment = colouring.alignment
    structure = find_track(alignment.tracks, CONSENSUS_TAG) or Track(CONSENSUS_TAG, "." * alignment.width, ())
    tip = "The consensus structure. Drag from one column to another to pair them; double-click to select a helix."
    lines = [_annotation_line(structure, tip, colouring)]
    if prediction is not None:
        tip = "The predicted structure; violet where SS_cons lacks the pair. Double-click a helix to accept it."
        lines.append(_annotation_line(Track(PREDICTION_LABEL, "." * alignment.width, prediction), tip, colouring))
    own = [track for track in alignment.tracks if track.tag not in (CONSENSUS_TAG, LOCK_TAG)]
    annotation = [_annotation_line(track, f"#=GC {track.tag}", colouring) for track in own]
    first = [line for line in annotation if line.label == REFERENCE_TAG or line.label.startswith(CONSENSUS_TAG)][:3]
    return [*lines, *first, *_computed_lines(colouring), *(line for line in annotation if line not in first)]


def prepare_tracks(alignment: Alignment) -> None:
    """On a worker: fills the caches that the first painting of this alignment would wait for."""
    for track in alignment.tracks:
        if track.pairs is not None:
            outline_of(track.pairs, alignment.width)
            _spelt(track)


def annotation_cells(track: Track, colouring: Colouring, columns: range) -> Letters:
    """In a structure, pairs have their helix's colour if the consensus has them too."""
    shown = slice(columns.start, columns.stop)
    if track.pairs is None:
        return Letters(as_bytes(track.symbols[shown]), np.full(len(columns), styles.QUIET, np.uint8))
    partner, consensus = outline_of(track.pairs, len(track.symbols)).partner[shown], colouring.outline
    paired = np.where(partner == consensus.partner[shown], helix_styles(consensus.helix[shown]), styles.NOVEL)
    return Letters(_spelt(track)[shown], np.where(partner < 0, styles.QUIET, paired).astype(np.uint8))


def paint_bars(painter: QPainter, bars: Bars, axis: Axis, top: float) -> None:
    width, bottom = axis.step - (axis.step >= 5), top + TRACK_HEIGHT - 1
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, shares in bars.layers:
        heights = np.rint(shares * _TALLEST_BAR)
        places = np.flatnonzero(heights)
        painter.setBrush(colour)
        painter.drawRects(
            [
                QRectF(place * axis.step, bottom - height, width, height)
                for place, height in zip(places.tolist(), heights[places].tolist(), strict=True)
            ]
        )
    painter.restore()


@lru_cache(maxsize=256)
def _spelt(track: Track) -> Cells:
    return as_bytes(spell(track))


def _annotation_line(track: Track, tip: str, colouring: Colouring) -> TrackLine:
    return TrackLine(track.tag, tip, partial(annotation_cells, track, colouring))


def _computed_lines(colouring: Colouring) -> list[TrackLine]:
    return [
        TrackLine(
            "Consensus",
            "The commonest base: a capital if three rows in four have it, a dash if most rows have a gap.",
            partial(_consensus, colouring),
        ),
        TrackLine(
            "Conservation",
            "The share of rows that have the commonest base. Behind it, the share that have a residue.",
            partial(_conservation, colouring),
        ),
        TrackLine(
            "Pairing",
            "The share of rows that form the pair: dark blue with compensatory changes, light blue with consistent "
            "ones, else grey. Above it in orange, the share that break it.",
            partial(_pairing, colouring),
        ),
    ]


def _consensus(colouring: Colouring, columns: range) -> Letters:
    letters = as_bytes(colouring.counts.of_columns(columns).consensus)
    return Letters(letters, np.full(len(columns), styles.PLAIN, np.uint8))


def _conservation(colouring: Colouring, columns: range) -> Bars:
    counts, (pale, dark) = colouring.counts.of_columns(columns), _conservation_colours(colouring.theme)
    return Bars(((pale, counts.occupancy), (dark, counts.conservation)))


@lru_cache(maxsize=4)
def _conservation_colours(theme: Theme) -> tuple[QColor, QColor]:
    return mixed(theme.base, theme.faint, 0.4), mixed(theme.base, theme.muted, 0.8)


def _pairing(colouring: Colouring, columns: range) -> Bars:
    pair, theme = colouring.outline.pair[columns.start : columns.stop], colouring.theme
    paired = pair >= 0
    counts = colouring.counts.of_pairs(pair[paired].tolist())
    by_column = np.zeros((3, len(columns)))
    by_column[:, paired] = (
        counts.paired_rows / counts.row_count,
        counts.broken_rows / counts.row_count,
        counts.covariation,
    )
    formed, broken, kinds = by_column
    by_kind = ((colour, formed * (kinds == kind)) for kind, colour in enumerate(_pairing_colours(theme)))
    return Bars(((theme.covariation[-1], formed + broken), *by_kind))


@lru_cache(maxsize=4)
def _pairing_colours(theme: Theme) -> tuple[QColor, ...]:
    """By `Covariation`. The few rows that form a pair which most break are as grey as conserved ones."""
    colours = [mixed(theme.base, colour, 0.75) for colour in theme.covariation[:-1]]
    return (*colours, colours[0])
