"""The dot plot as a figure, with titles on its axes."""

import math
from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.statistics.mutual_information import mutual_information
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures.figure import Figure, paint_text
from rnaeditor.ui.figures.subject import Subject, require_aligned
from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot import painting
from rnaeditor.ui.panels.dotplot.content import DotPlot, Sources, dot_plot
from rnaeditor.ui.widgets.theme import label_font

# The plot is made at this font size and then scaled.
_FONT = 11
_AXIS_TITLE = 16
_NARROWEST = 200


def dot_plot_pages(alignment: Alignment, subject: Subject, down: float, task: Task) -> list[Figure]:
    plot, page, theme = _plot(alignment, subject, task), subject.page, subject.theme
    plot = replace(plot, keys=tuple(key._replace(room=0) for key in plot.keys if subject.legend))
    region = subject.region or _region(plot, subject.columns)
    scale, across = page.font_units / _FONT, math.ceil(math.sqrt(len(plot.facets)))
    most_width, most_height = page.across / scale - _AXIS_TITLE, down / scale - _AXIS_TITLE
    if min(most_width, most_height) < _NARROWEST:
        raise page.too_small("a dot plot")
    # Large enough for the letters if they are few.
    side = (max(7 * region.width(), 360) if region.width() <= 100 else 560) / math.sqrt(across) + 44
    beside = legend.column_width(plot.keys)
    width = most_width if page.width else min(across * (side + 16) + beside, most_width)
    rows = math.ceil(len(plot.facets) / across)
    # On a narrow page the legend goes below the plot.
    height = (
        (width - beside) / across * rows
        if width > 3.5 * beside
        else width / across * rows + legend.flow_height(plot.keys, width) + 8
    )
    area = QRectF(_AXIS_TITLE, _AXIS_TITLE, width, min(height, most_height))
    unit = "Residue" if subject.dots.by_residue and subject.dots.rows else "Alignment column"
    unit += " (insertions collapsed)" * plot.facets[0].is_collapsed

    def paint(painter: QPainter) -> None:
        painting.paint_whole(painter, area, plot, region, theme)
        frames = painting.arrange(area, plot)[0]
        whole = frames[0].united(frames[-1]).united(frames[min(across, len(frames)) - 1])
        painter.setFont(label_font(_FONT))
        painter.setPen(theme.text)
        paint_text(painter, unit, whole.center().x(), whole.top() - 25 - 14 * bool(plot.facets[0].title), align=0.5)
        painter.rotate(-90)
        paint_text(painter, unit, -whole.center().y(), whole.left() - 38, align=0.5)

    return [Figure(area.right(), area.bottom(), paint).scaled(scale)]


def _region(plot: DotPlot, columns: range | None) -> QRectF:
    """The cells that stand for these columns, or all."""
    if columns is None:
        return QRectF(0, 0, plot.length, plot.length)
    start, stop = plot.facets[0].columns.searchsorted([columns.start, columns.stop]).tolist()
    if start == stop:
        raise RnaEditorError("The plot has none of the chosen columns: they are collapsed, or gaps in its row.")
    return QRectF(start, start, stop - start, stop - start)


def _plot(alignment: Alignment, subject: Subject, task: Task) -> DotPlot:
    request = subject.dots
    if not request.rows:
        require_aligned(alignment, "consensus")
    elif not alignment.aligned and isinstance(request.lower, str):
        request = request._replace(lower=request.rows[-1])
    folds = fold_rows([alignment.rows[row] for row in request.folded_rows], subject.settings.folding, task)
    sources = Sources(
        alignment,
        ColumnCounts.of(alignment),
        dict(zip(request.folded_rows, folds, strict=True)).get,
        subject.predicted(alignment, task).candidates if request.shows_consensus else None,
        mutual_information(alignment, task) if request.lower == "information" else None,
        subject.tested(alignment, task) if request.lower == "covariation" else None,
        subject.dots_collapsed,
    )
    return dot_plot(sources, request, subject.theme)
