"""The table of tracks: the lines below the rows, with the structure, column statistics and the file's annotation."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from rnaeditor.engine.covariation.results import Support
from rnaeditor.formats.brackets import spell
from rnaeditor.model.alignment import CONSENSUS_TAG, CONSTRAINT_TAG, Alignment, Track, find_track, with_pairs
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.edits.residues import REFERENCE_TAG
from rnaeditor.model.marks import LOCK_TAG, structure_is_predicted
from rnaeditor.model.names import NAME_LINE
from rnaeditor.model.stem_turns import TURNS_TAG
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.document.analyses import Analyses
from rnaeditor.ui.document.analysis_table import PREDICTION, Analysis
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.pair_table import pair_table_of
from rnaeditor.ui.grid.drawing.schemes import Cells, Colouring, helix_styles
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.widgets.theme import mixed

TRACK_HEIGHT = 17

_TALLEST_BAR = TRACK_HEIGHT - 3
# The ranks of the file's own #=GC lines: RF and further structures, at most this many, come before the statistics.
_LEADING_RANK, _MOST_LEADING, _LAST_RANK = 30, 3, 90
_LEADING_TAGS = (REFERENCE_TAG, CONSTRAINT_TAG)
_WITHOUT_PREDICTION = {
    "pending": "Predicting…",
    "held": "This alignment is large: double-click here to predict",
    "current": "No pairs are predicted",
    "preview": "Accept or discard the preview to see the prediction",
}


class Letters(NamedTuple):
    letters: Cells
    styles: Cells


class Bars(NamedTuple):
    # Each layer is painted over the one before: its colour, and its height from 0 to 1 in each column.
    layers: tuple[tuple[QColor, NDArray[np.float64]], ...]


# A string is a notice that stands in for the track, such as "Predicting…".
TrackContent = Letters | Bars | str


class TrackInputs(NamedTuple):
    colouring: Colouring
    # None in a figure, which leaves out the tracks that need an analysis.
    analyses: Analyses | None = None


class TrackType(NamedTuple):
    # Code tells tracks apart by this: a file may have a #=GC line with any label.
    id: str
    label: str
    tooltip: str
    # Called in every frame, for the columns in view.
    content: Callable[[TrackInputs, range], TrackContent]
    # Tracks are sorted by it, from the top.
    rank: int
    is_shown: Callable[[Alignment, Options], bool] = lambda alignment, options: True
    # The grid subscribes to it while the track is shown, and fades the track while the result is outdated.
    analysis: Analysis[Any] | None = None
    # A figure of an alignment without pairs leaves the track out.
    needs_pairs: bool = False
    # The tag of the #=GC line that it shows, if it shows one.
    tag: str = ""


def grid_tracks(alignment: Alignment, options: Options) -> list[TrackType]:
    """The tracks to show, from the top: those of `TRACKS`, and one with the id `GC:tag` for each other #=GC line."""
    own = [track for track in alignment.tracks if track.tag not in (CONSENSUS_TAG, LOCK_TAG, TURNS_TAG)]
    own = [track for track in own if not NAME_LINE.fullmatch(track.tag)]
    leading = [track.tag for track in own if track.tag in _LEADING_TAGS or track.tag.startswith(CONSENSUS_TAG)]
    tracks = [track for track in TRACKS if track.is_shown(alignment, options)]
    for track in own:
        rank = _LEADING_RANK if track.tag in leading[:_MOST_LEADING] else _LAST_RANK
        tooltip, content = f"#=GC {track.tag}. Double-click to edit it.", partial(_annotation, track)
        tracks.append(TrackType(f"GC:{track.tag}", track.tag, tooltip, content, rank, tag=track.tag))
    return sorted(tracks, key=lambda track: track.rank)


def figure_tracks(alignment: Alignment) -> list[TrackType]:
    """The tracks that can be drawn from the alignment alone."""
    tracks = grid_tracks(alignment, Options())
    return [track for track in tracks if track.analysis is None and (alignment.structure or not track.needs_pairs)]


def annotation_cells(track: Track, colouring: Colouring, columns: range) -> Letters:
    """In a structure, pairs have their helix's colour if the consensus has them too."""
    shown = slice(columns.start, columns.stop)
    if track.pairs is None:
        return Letters(as_bytes(track.symbols[shown]), np.full(len(columns), styles.MUTED, np.uint8))
    partner, consensus = pair_table_of(track.pairs, len(track.symbols)).partner[shown], colouring.pair_table
    paired = np.where(
        partner == consensus.partner[shown], helix_styles(colouring.helix[shown]), styles.NOT_IN_CONSENSUS
    )
    return Letters(_spelt(track)[shown], np.where(partner < 0, styles.MUTED, paired).astype(np.uint8))


def paint_bars(painter: QPainter, bars: Bars, axis: Axis, top: float) -> None:
    """`bars` are those of `axis.shown`."""
    columns = axis.columns
    lefts = axis.edges(columns)
    width, bottom = axis.step - (axis.step >= 5), top + TRACK_HEIGHT - 1
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, shares in bars.layers:
        heights = np.rint(shares[columns - axis.shown.start] * _TALLEST_BAR)
        places = np.flatnonzero(heights)
        painter.setBrush(colour)
        painter.drawRects(
            [
                QRectF(left, bottom - height, width, height)
                for left, height in zip(lefts[places].tolist(), heights[places].tolist(), strict=True)
            ]
        )
    painter.restore()


@lru_cache(maxsize=256)
def _spelt(track: Track) -> Cells:
    return as_bytes(spell(track))


def _annotation(track: Track, inputs: TrackInputs, columns: range) -> Letters:
    return annotation_cells(track, inputs.colouring, columns)


def _structure(inputs: TrackInputs, columns: range) -> Letters:
    """There is a line for SS_cons even if the file has none, since pairs are drawn on it."""
    alignment = inputs.colouring.alignment
    track = find_track(alignment.tracks, CONSENSUS_TAG) or Track(CONSENSUS_TAG, "." * alignment.width, ())
    return _annotation(track, inputs, columns)


@lru_cache(maxsize=4)
def _predicted_track(pairs: Pairs, pseudoknots: Pairs, width: int) -> Track:
    return with_pairs((), CONSENSUS_TAG, pairs, width, pseudoknots)[0]


def _prediction(inputs: TrackInputs, columns: range) -> TrackContent:
    analyses = inputs.analyses
    if analyses is None:
        return ""
    if (prediction := analyses.latest(PREDICTION)) is not None and prediction.pairs:
        track = _predicted_track(prediction.pairs, prediction.pseudoknots, inputs.colouring.alignment.width)
        return _annotation(track, inputs, columns)
    if error := analyses.error(PREDICTION):
        return f"{error} Double-click here to predict again"
    return _WITHOUT_PREDICTION.get(analyses.state(PREDICTION), "")


def _shows_prediction(alignment: Alignment, options: Options) -> bool:
    return options.prediction and alignment.aligned and not structure_is_predicted(alignment)


def _shows_statistics(alignment: Alignment, options: Options) -> bool:
    return options.statistics


def _consensus(inputs: TrackInputs, columns: range) -> Letters:
    letters = as_bytes(inputs.colouring.counts.consensus[columns.start : columns.stop])
    return Letters(letters, np.full(len(columns), styles.PLAIN, np.uint8))


def _conservation(inputs: TrackInputs, columns: range) -> Bars:
    counts, theme, shown = inputs.colouring.counts, inputs.colouring.theme, slice(columns.start, columns.stop)
    pale, dark = mixed(theme.base, theme.faint, 0.4), mixed(theme.base, theme.muted, 0.8)
    return Bars(((pale, counts.occupancy[shown]), (dark, counts.conservation[shown])))


def _pairing(inputs: TrackInputs, columns: range) -> Bars:
    counts, theme = inputs.colouring.counts, inputs.colouring.theme
    by_pair = counts.paired_rows / counts.spanning_rows, counts.broken_rows / counts.spanning_rows
    # An unpaired column has pair -1, which finds the appended zero.
    pair = inputs.colouring.pair_table.pair[columns.start : columns.stop]
    formed, broken = (np.append(values, 0)[pair] for values in by_pair)
    support = inputs.colouring.support[columns.start : columns.stop]
    support = np.where(support < 0, Support.NO_POWER, support)
    by_support = ((mixed(theme.base, theme.support[kind], 0.75), formed * (support == kind)) for kind in Support)
    return Bars(((theme.covariation[-1], formed + broken), *by_support))


STRUCTURE_TRACK = TrackType(
    "structure",
    CONSENSUS_TAG,
    "The consensus structure. Drag from one column to another to pair them; double-click to select a helix.",
    _structure,
    rank=10,
    tag=CONSENSUS_TAG,
    needs_pairs=True,
)
PREDICTION_TRACK = TrackType(
    "prediction",
    "Prediction",
    "The predicted structure; violet where SS_cons lacks the pair. Double-click a helix to accept it.",
    _prediction,
    rank=20,
    is_shown=_shows_prediction,
    analysis=PREDICTION,
)
TRACKS = (
    STRUCTURE_TRACK,
    PREDICTION_TRACK,
    TrackType(
        "consensus",
        "Consensus",
        "The commonest base: a capital if three rows in four have it, a dash if most rows have a gap.",
        _consensus,
        rank=40,
        is_shown=_shows_statistics,
    ),
    TrackType(
        "conservation",
        "Conservation",
        "The share of rows that have the commonest base. Behind it, the share that have a residue.",
        _conservation,
        rank=50,
        is_shown=_shows_statistics,
    ),
    TrackType(
        "pairing",
        "Pairing",
        "The share of rows that form the pair: green if it covaries significantly, magenta if it does not in spite of "
        "enough power, else grey. Above it in orange, the share that break it.",
        _pairing,
        rank=60,
        is_shown=_shows_statistics,
        needs_pairs=True,
    ),
)
