"""The structure as a figure: as large as its font or its page allows, with its legend where there is room."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF

from rnaeditor.engine.drawing.labels import bounds, filled, free_place
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.figures.figure import Figure, flowed, placed, stacked
from rnaeditor.ui.figures.keys import KEY_FONT, grouped, key_figure
from rnaeditor.ui.figures.page import Page
from rnaeditor.ui.figures.subject import Subject, require_aligned
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.panels.structure.camera import Camera, extent
from rnaeditor.ui.panels.structure.colouring import Inputs
from rnaeditor.ui.panels.structure.content import Drawing, Look, make_drawing
from rnaeditor.ui.panels.structure.painting import paint_drawing
from rnaeditor.ui.widgets.theme import Theme

# The distance between neighbouring bases, in font sizes. A given width may stretch it by this much.
_UNIT, _MOST_STRETCH = 1.3, 1.2
# In a drawing that has shrunk further than this, the labels keep their size.
_LABELS_SHRINK_TO = 0.8
_KEY_GAP = QPointF(14, 6)
# Between the legend and the drawing, in font sizes.
_KEY_MARGIN = 1.6
# The drawing shrinks by this factor until its legend has room too.
_SHRINK = 0.96
_SMALLEST_SHARE = 0.3


def structure_pages(alignment: Alignment, subject: Subject, down: float, task: Task) -> list[Figure]:
    """SS_cons, or else the prediction."""
    prediction = report = None
    if not alignment.structure:
        require_aligned(alignment, "consensus structure")
        prediction = subject.predicted(alignment, task)
    elif subject.colours == "covariation" and alignment.aligned:
        report = subject.tested(alignment, task)
    row = alignment.rows[subject.rows[0]] if subject.rows else None
    inputs = Inputs(alignment, ColumnCounts.of(alignment), row, subject.theme, report, subject.helix_colours)
    look = Look(subject.style, subject.colours, subject.numbers, subject.names, subject.ranges)
    drawing = make_drawing(inputs, look, task, prediction, alignment.rows[subject.reference])
    return [structure_figure(drawing, subject.page, down, subject.theme, legend=subject.legend)]


def structure_figure(drawing: Drawing, page: Page, down: float, theme: Theme, *, legend: bool) -> Figure:
    """At most `down` high."""
    natural = _UNIT * page.font_units
    low, high = extent(drawing)
    fitting = min(page.across / (high - low).real, down / (high - low).imag)
    unit = first = min(fitting, natural * (_MOST_STRETCH if page.width else 1))
    legends: Sequence[Figure | None] = _legends(drawing.keys(theme), page, theme) if legend else [None]
    while unit > _SMALLEST_SHARE * first:
        scale = max(1.0, round(_LABELS_SHRINK_TO * natural / unit * 4) / 4)
        options = [_with_legend(drawing, unit, scale, each, page, theme) for each in legends]
        if fits := [figure for figure in options if figure.width <= page.across and figure.height <= down]:
            return min(fits, key=lambda figure: figure.width + figure.height)
        unit *= _SHRINK
    raise page.too_small("the structure and its legend")


def _with_legend(
    drawing: Drawing, unit: float, scale: float, legend: Figure | None, page: Page, theme: Theme
) -> Figure:
    low, high = extent(drawing, scale)
    parts = []
    if legend is not None:
        taken = np.concatenate([drawing.diagram.taken, *(filled(label.place) for label in drawing.labels(scale))])
        size, margin = complex(legend.width, legend.height) / unit, _KEY_MARGIN * page.font_units / unit
        place = free_place(taken, size, margin, complex(high.real, low.imag), page.across / unit - 2)
        low, high = bounds(np.append(place.corners, [low, high]))
        corner = (place.centre - size.conjugate() / 2 - complex(low.real, high.imag)) * unit
        parts.append((legend, QPointF(corner.real, -corner.imag)))
    camera = Camera(complex(-low.real, high.imag) * unit, unit)
    width, height = (high - low).real * unit, (high - low).imag * unit
    body = Figure(width, height, lambda painter: paint_drawing(painter, drawing, camera, scale, theme))
    return placed([(body, QPointF()), *parts])


def _legends(keys: Sequence[Key], page: Page, theme: Theme) -> list[Figure]:
    """The same legend in several shapes, from tall to wide."""
    groups = [stacked([key_figure(key, theme) for key in group]) for group in grouped(keys)]
    scale = page.font_units / KEY_FONT
    room = page.across / scale - 2 * KEY_FONT
    shapes = [flowed(groups, min(width, room), _KEY_GAP).scaled(scale) for width in (150, 310, room)]
    return list({(shape.width, shape.height): shape for shape in shapes}.values())
