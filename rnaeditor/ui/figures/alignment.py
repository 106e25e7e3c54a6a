"""The alignment as a figure: in blocks as wide as the page, on as many pages as it takes."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from rnaeditor.engine.drawing.outline import outline_of
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.collapsing import USUAL_GAP_SHARE, Collapsed, CollapseRule, collapse, is_gappy, usual_rule
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.model.marks import is_hidden
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.names import Name, motifs, with_names
from rnaeditor.ui.document.analysis_table import CONFIDENCE, COVARIATION
from rnaeditor.ui.figures.alignment_legend import alignment_legend
from rnaeditor.ui.figures.figure import Figure, placed, stacked, text_line
from rnaeditor.ui.figures.subject import Subject, require_aligned
from rnaeditor.ui.grid.drawing import markers
from rnaeditor.ui.grid.drawing.arcs import Arcs
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT, Axis, paint_ruler
from rnaeditor.ui.grid.drawing.schemes import Cells, Colouring
from rnaeditor.ui.grid.drawing.significance import Significance
from rnaeditor.ui.grid.drawing.styles import paint_cell, styles_of
from rnaeditor.ui.grid.row_values import pairing_values, recorded_confidence
from rnaeditor.ui.grid.tracks import TRACK_HEIGHT, Bars, Letters, TrackInputs, TrackType, figure_tracks, paint_bars
from rnaeditor.ui.panels.shapes import figure_font
from rnaeditor.ui.panels.structure.annotation import helix_names
from rnaeditor.ui.panels.structure.content import column_numbers
from rnaeditor.ui.widgets.theme import fixed_font

_MOST_CELLS = 1_000_000
# The figure is made at this font size and then scaled.
_FONT, _CELL_WIDTH, _DIGIT_WIDTH, _LINE = 12, 8.5, 6.0, 14
_ARCS_HEIGHT = 52
_NAME_GAP, _TRACK_GAP, _BLOCK_GAP = 10, 3, 12
# Longer names lose their middle.
_NAMES_SHARE = 0.42
_FEWEST_COLUMNS = 10


def collapse_rule(alignment: Alignment, choice: str, gap_share: float = USUAL_GAP_SHARE) -> CollapseRule | None:
    """For one of COLLAPSES."""
    if choice == "auto":
        return usual_rule(alignment)._replace(gap_share=gap_share) if is_gappy(alignment) else None
    if choice == "reference" and reference_columns(alignment) is None:
        raise RnaEditorError("The alignment has no RF line to say which columns are insertions.")
    return next((CollapseRule(by, gap_share) for by in ("reference", "gaps", "empty") if by == choice), None)


def track_ids(alignment: Alignment, labels: Sequence[str]) -> tuple[str, ...]:
    """Of the tracks with these labels, in any case. "all" and "none" stand for what they say."""
    tracks, ids = figure_tracks(alignment), []
    for label in labels:
        found = [track.id for track in tracks if label.lower() in (track.label.lower(), track.id.lower(), "all")]
        if not found and label.lower() != "none":
            known = ", ".join(track.label for track in tracks)
            raise RnaEditorError(f"There is no track named {label!r}. Choose from: {known}, all, none.")
        ids += found
    return tuple(dict.fromkeys(ids))


def alignment_pages(alignment: Alignment, subject: Subject, down: float, task: Task) -> list[Figure]:
    """Each page has the legend. Hidden rows are left out, unless they were asked for."""
    page, columns = subject.page, subject.columns or range(alignment.width)
    rows = [alignment.rows[number] for number in subject.rows] or [row for row in alignment.rows if not is_hidden(row)]
    rows = rows or list(alignment.rows)
    whole = Axis(columns, _CELL_WIDTH, _collapsed(alignment, rows, subject.collapse), _DIGIT_WIDTH)
    if not len(whole.columns):
        raise RnaEditorError("All of the chosen columns are collapsed. Choose others, or show the insertions.")
    if len(rows) * len(whole.columns) > _MOST_CELLS:
        raise RnaEditorError(
            f"{len(rows):,} rows by {len(whole.columns):,} columns are too many for a figure, which holds "
            f"{_MOST_CELLS:,} letters. Choose some rows or columns."
        )
    known = {track.id: track for track in figure_tracks(alignment)}
    tracks = [known[each] for each in (known if subject.tracks is None else subject.tracks) if each in known]
    colouring, scale = _colouring(alignment, rows, tracks, subject, task), page.font_units / _FONT
    across, arcs = page.across / scale, subject.arcs and bool(alignment.structure)
    widest = max(
        map(
            QFontMetricsF(figure_font(_FONT)).horizontalAdvance,
            [*(row.name for row in rows), *(each.label for each in tracks)],
        )
    )
    left = min(widest + 1, _NAMES_SHARE * across) + _NAME_GAP
    if across - left < (_FEWEST_COLUMNS + 1) * _CELL_WIDTH:
        raise page.too_small("the alignment")
    blocks = _Blocks(colouring, _numbers(alignment, subject, task), arcs, left)
    legend = Figure(0, 0)
    if subject.legend:
        width = min(across, max(left + whole.length, across / 2)) if page.width is None else across
        legend = alignment_legend(
            colouring, tracks, width, arcs=arcs, collapsed=bool(whole.markers), shown_rows=len(rows)
        )
    room = down / scale - legend.height - _BLOCK_GAP
    most_rows = min((room - blocks.head - blocks.foot(tracks)) / _LINE, len(rows))
    if most_rows < 1:
        raise page.too_small("the alignment and its legend")
    step = math.ceil(len(rows) / math.ceil(len(rows) / int(most_rows)))
    parts = [
        blocks.figure(axis, rows[start : start + step], tracks)
        for axis in _cut(whole, across - left - _CELL_WIDTH)
        for start in range(0, len(rows), step)
    ]
    each = int(min((room + _BLOCK_GAP) / (parts[0].height + _BLOCK_GAP), len(parts))) or 1
    return [
        stacked([*parts[start : start + each], legend], _BLOCK_GAP).scaled(scale)
        for start in range(0, len(parts), each)
    ]


def _collapsed(alignment: Alignment, rows: Sequence[Row], rule: CollapseRule | None) -> Collapsed | None:
    """The rule looks at the drawn rows alone, and a run in which they have no residue needs no marker."""
    if rule is None:
        return None
    collapsed = collapse(replace(alignment, rows=tuple(replace(row, notes=()) for row in rows)), rule)
    filled, unmarked = filled_columns(rows), np.zeros(alignment.width, np.bool_)
    for run in collapsed.runs:
        unmarked[run.start : run.stop] = not filled[run.start : run.stop].any()
    return replace(collapsed, unmarked=unmarked)


def _cut(whole: Axis, room: float) -> Iterator[Axis]:
    """Into the fewest blocks that fit, of about one length. None ends inside a marker."""
    starts = np.append(whole.slots, whole.shown.stop)
    edges = whole.edges(starts)
    widest_slot = float(np.diff(edges).max())
    count = 1 if whole.length <= room else math.ceil(whole.length / (room - widest_slot))
    cuts = starts[np.searchsorted(edges, np.linspace(0, whole.length, count + 1) - 1e-6)].tolist()
    for start, stop in itertools.pairwise(cuts):
        yield whole._replace(shown=range(start, stop))


def _numbers(alignment: Alignment, subject: Subject, task: Task) -> NDArray[np.intp] | None:
    consensus = np.arange(0)
    if subject.numbers == "position":
        require_aligned(alignment, "consensus positions")
        consensus = outline_of(
            alignment, alignment.structure or (), alignment.pseudoknots, task, ranges=False
        ).consensus
    return (
        None
        if subject.numbers == "none"
        else column_numbers(subject.numbers, consensus, alignment.rows[subject.reference])
    )


def _colouring(
    alignment: Alignment, rows: Sequence[Row], tracks: Sequence[TrackType], subject: Subject, task: Task
) -> Colouring:
    """All of the alignment's rows count in it, whichever are drawn."""
    values = {row.key: recorded_confidence(row) for row in rows} if subject.colours == "confidence" else {}
    if any(known is None for known in values.values()):
        require_aligned(alignment, "confidence")
        computed = CONFIDENCE.compute(alignment, subject.settings, task)
        values = {row.key: each for row, each in zip(alignment.rows, computed, strict=True)}
    if subject.colours == "probability":
        folds = fold_rows(rows, subject.settings.folding, task)
        values = {row.key: pairing_values(row, fold) for row, fold in zip(rows, folds, strict=True)}
    significance = None
    in_track = any(track.id == "pairing" for track in tracks) and COVARIATION.affordable(alignment)
    if alignment.aligned and (subject.colours == "covariation" or in_track):
        significance = Significance.of(subject.tested(alignment, task), alignment.structure or ())
    helix_colours = subject.helix_colours or HelixColours.of(alignment)
    return Colouring(
        with_names(alignment, _names(alignment) if subject.names else []),
        ColumnCounts.of(alignment),
        subject.theme,
        subject.colours,
        lambda row: values.get(row.key),
        significance,
        helix_colours,
    )


def _names(alignment: Alignment) -> list[Name]:
    """The same as in the drawing of the structure."""
    columns = defaultdict[str, list[int]](list)
    for pair, name in helix_names(alignment).items():
        columns[name] += pair
    return [*(Name(name, "helix", tuple(sorted(each))) for name, each in columns.items()), *motifs(alignment)]


@dataclass(frozen=True)
class _Blocks:
    colouring: Colouring
    numbers: NDArray[np.intp] | None
    arcs: bool
    # The room for names.
    left: float

    @property
    def head(self) -> float:
        return _ARCS_HEIGHT * self.arcs + RULER_HEIGHT * (self.numbers is not None) + 1

    def foot(self, tracks: Sequence[TrackType]) -> float:
        return len(tracks) * TRACK_HEIGHT + _TRACK_GAP * bool(tracks)

    def figure(self, axis: Axis, rows: Sequence[Row], tracks: Sequence[TrackType]) -> Figure:
        height = self.head + len(rows) * _LINE + self.foot(tracks)
        return Figure(self.left + axis.length + _CELL_WIDTH, height, partial(self._paint, axis, rows, tracks))

    def _paint(self, axis: Axis, rows: Sequence[Row], tracks: Sequence[TrackType], painter: QPainter) -> None:
        theme, top = self.colouring.theme, self.head
        painter.translate(self.left, 0)
        if self.arcs:
            painter.save()
            painter.setClipRect(QRectF(0, 0, axis.length, _ARCS_HEIGHT), Qt.ClipOperation.IntersectClip)
            Arcs(self.colouring, axis, _ARCS_HEIGHT).paint(painter)
            painter.restore()
        if self.numbers is not None:
            paint_ruler(painter, axis, _ARCS_HEIGHT * self.arcs, theme, self.numbers)
        markers.paint_markers(painter, axis, markers.hidden_residues(rows, axis), top, _LINE, theme)
        for row, letters, styles in zip(rows, *self.colouring.cells(rows, np.array(axis.shown)), strict=True):
            self._paint_name(painter, row.name, top, _LINE, theme.text)
            self._paint_letters(painter, axis, letters, styles, top, _LINE)
            top += _LINE
        top += _TRACK_GAP
        for track in tracks:
            self._paint_name(painter, track.label, top, TRACK_HEIGHT, theme.muted)
            content = track.content(TrackInputs(self.colouring), axis.shown)
            if isinstance(content, Bars):
                paint_bars(painter, content, axis, top)
            elif isinstance(content, Letters):
                self._paint_letters(painter, axis, content.letters, content.styles, top + 1.5, _LINE)
            top += TRACK_HEIGHT

    def _paint_name(self, painter: QPainter, name: str, top: float, height: float, colour: QColor) -> None:
        line = text_line(name, figure_font(_FONT), colour, height, self.left - _NAME_GAP)
        placed([(line, QPointF(-self.left, top))]).paint(painter)

    def _paint_letters(
        self, painter: QPainter, axis: Axis, letters: Cells, styles: Cells, top: float, height: float
    ) -> None:
        """Those of `axis.shown`. Each has its own place, so that the columns hold in a viewer that lacks the font."""
        theme, text, places = self.colouring.theme, letters.tobytes().decode(), axis.columns - axis.shown.start
        lefts, styles = axis.edges(axis.columns), styles[places]
        starts = np.flatnonzero(np.append(True, (styles[1:] != styles[:-1]) | (np.diff(lefts) > _CELL_WIDTH + 0.01)))
        painter.setFont(fixed_font(_FONT))
        for run in np.split(np.arange(len(places)), starts[1:]) if len(places) else ():
            style = styles_of(theme)[styles[run[0]]]
            # One background for the run: viewers show seams between rectangles that touch.
            if style.background is not None:
                painter.fillRect(QRectF(lefts[run[0]], top, len(run) * _CELL_WIDTH, height), style.background)
            plain = style._replace(background=None)
            for left, place in zip(lefts[run].tolist(), places[run].tolist(), strict=True):
                paint_cell(painter, QRectF(left, top, _CELL_WIDTH, height), text[place], plain, theme)
