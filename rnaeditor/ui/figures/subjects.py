"""Makes each kind of figure from an alignment. This folds and lays out, so it runs on a worker."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from rnaeditor.api.predicting import Prediction
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.statistics.mutual_information import mutual_information
from rnaeditor.engine.structure.layout import lay_out
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import is_hidden
from rnaeditor.ui.document.analysis_table import CONFIDENCE, COVARIATION, PREDICTION, TREE
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.figures.alignment import AlignmentFigure, TreeFigure
from rnaeditor.ui.grid.drawing.significance import Significance
from rnaeditor.ui.grid.row_values import recorded_confidence
from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot import painting as dot_painting
from rnaeditor.ui.panels.dotplot.content import Request, Sources, dot_plot
from rnaeditor.ui.panels.structure import content, painting
from rnaeditor.ui.widgets.theme import LIGHT, Theme

_MOST_CELLS = 1_000_000
_BLOCK_COLUMNS = 100
# A longer alignment figure becomes several pages, where the format has pages.
_LINES_PER_PAGE = 150
_STRUCTURE_UNIT = 15


class Figure(Protocol):
    @property
    def size(self) -> QSizeF: ...

    def paint(self, painter: QPainter) -> None: ...


class _Painted(NamedTuple):
    size: QSizeF
    paint: Callable[[QPainter], None]


@dataclass(frozen=True)
class Subject:
    """What to draw. Each view reads the fields that concern it."""

    view: str
    theme: Theme = LIGHT
    settings: EngineSettings = EngineSettings()  # noqa: RUF009
    colours: str = "helix"
    # The alignment: these rows and columns alone. The structure: the first of these rows instead of the consensus.
    rows: tuple[int, ...] = ()
    columns: range | None = None
    dots: Request = Request()  # noqa: RUF009
    region: QRectF | None = None
    # If the window has it already.
    prediction: Prediction | None = None


def make_pages(alignment: Alignment, subject: Subject, task: Task, *, paged: bool = False) -> list[Figure]:
    """One figure, unless it is a long alignment and may be `paged`."""
    if subject.view == "alignment":
        return _alignment(alignment, subject, task, paged)
    return [{"dotplot": _dot_plot, "structure": _structure, "tree": _tree}[subject.view](alignment, subject, task)]


def _require_aligned(alignment: Alignment, what: str) -> None:
    if not alignment.aligned:
        raise RnaEditorError(f"These sequences are not aligned, so they have no {what}. Align them first.")


def _prediction(alignment: Alignment, subject: Subject, task: Task) -> Prediction:
    return subject.prediction or PREDICTION.compute(alignment, subject.settings, task)


def _alignment(alignment: Alignment, subject: Subject, task: Task, paged: bool) -> list[Figure]:
    numbers, columns = list(subject.rows or range(len(alignment.rows))), subject.columns or range(alignment.width)
    drawn = replace(alignment, rows=tuple(alignment.rows[number] for number in numbers))
    lines = sum(not is_hidden(row) for row in drawn.rows)
    if lines * len(columns) > _MOST_CELLS:
        raise RnaEditorError(
            f"{lines:,} rows by {len(columns):,} columns are too many for a figure, which holds {_MOST_CELLS:,} "
            "letters. Choose some rows or columns."
        )
    folds = fold_rows(drawn.rows, subject.settings.folding, task) if subject.colours == "probability" else None
    confidence = None
    if subject.colours == "confidence" and any(recorded_confidence(row) is None for row in drawn.rows):
        _require_aligned(alignment, "confidence")
        confidence = CONFIDENCE.compute(alignment, subject.settings, task)[numbers]
    significance = None
    # The Pairing track shows the test too, whatever the colours.
    if alignment.aligned and (subject.colours == "covariation" or COVARIATION.affordable(alignment)):
        significance = Significance.of(
            COVARIATION.compute(alignment, subject.settings, task), alignment.structure or ()
        )
    step = _BLOCK_COLUMNS * max(1, _LINES_PER_PAGE // (lines + 10)) if paged else len(columns)
    # A few columns more than a block are not worth a block of their own.
    block = len(columns) if len(columns) <= 1.5 * _BLOCK_COLUMNS else _BLOCK_COLUMNS
    return [
        AlignmentFigure(
            drawn,
            subject.theme,
            subject.colours,
            columns=columns[start : start + max(step, block)],
            block_columns=block,
            folds=folds,
            confidence=confidence,
            significance=significance,
        )
        for start in range(0, len(columns), max(step, block))
    ]


def _dot_plot(alignment: Alignment, subject: Subject, task: Task) -> Figure:
    request = subject.dots
    if not request.rows:
        _require_aligned(alignment, "consensus")
    elif not alignment.aligned and isinstance(request.lower, str):
        request = request._replace(lower=request.rows[-1])
    folds = fold_rows([alignment.rows[row] for row in request.folded_rows], subject.settings.folding, task)
    sources = Sources(
        alignment,
        ColumnCounts.of(alignment),
        dict(zip(request.folded_rows, folds, strict=True)).get,
        _prediction(alignment, subject, task).candidates if request.shows_consensus else None,
        mutual_information(alignment, task) if request.lower == "information" else None,
        COVARIATION.compute(alignment, subject.settings, task) if request.lower == "covariation" else None,
    )
    plot = dot_plot(sources, request, subject.theme)
    region = subject.region or QRectF(0, 0, plot.length, plot.length)
    across = math.ceil(math.sqrt(len(plot.facets)))
    # Large enough for the letters if they are few; otherwise small, so that the labels stay legible in print.
    side = (max(7 * region.width(), 360) if region.width() <= 100 else 560) / math.sqrt(across) + 44
    size = QSizeF(across * (side + 16) + legend.column_width(plot.keys), math.ceil(len(plot.facets) / across) * side)
    area = QRectF(0, 0, size.width(), size.height())
    return _Painted(size, lambda painter: dot_painting.paint_whole(painter, area, plot, region, subject.theme))


def _structure(alignment: Alignment, subject: Subject, task: Task) -> Figure:
    counts, theme, pairs = ColumnCounts.of(alignment), subject.theme, alignment.structure
    row = alignment.rows[subject.rows[0]] if subject.rows else None
    if pairs:
        outline = content.Outline.of(counts, pairs, alignment.pseudoknots)
        drawing = content.drawing(outline, lay_out(outline.shape, task), counts, row, subject.colours == "helix", theme)
    else:
        _require_aligned(alignment, "consensus structure")
        predicted = _prediction(alignment, subject, task)
        outline, probabilities = content.Outline.of(counts, predicted.pairs), np.array(predicted.probabilities)
        drawing = content.predicted_drawing(outline, lay_out(outline.shape, task), counts, probabilities, row, theme)
    keys = drawing.keys(theme)
    width, height = (_STRUCTURE_UNIT * (units + 2) for units in painting.extent(drawing.layout))
    frame = QRectF(0, 18 if drawing.title else 0, max(width, 180), max(height, legend.column_height(keys)))
    column = QRectF(frame.right(), frame.top(), legend.column_width(keys), legend.column_height(keys))
    column.moveBottom(frame.bottom())

    def paint(painter: QPainter) -> None:
        camera = painting.Camera.fitting(drawing.layout, frame, largest=_STRUCTURE_UNIT)
        painting.paint_drawing(painter, frame, drawing, camera, theme)
        legend.paint_legend(painter, column, keys, theme)

    return _Painted(QSizeF(column.right(), frame.bottom()), paint)


def _tree(alignment: Alignment, subject: Subject, task: Task) -> Figure:
    _require_aligned(alignment, "guide tree")
    return TreeFigure(TREE.compute(alignment, subject.settings, task), alignment.names, subject.theme)
