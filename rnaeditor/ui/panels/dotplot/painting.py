"""Paints a dot plot on any device. A `view` is the part of the matrix that fills a frame, in cells."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot.content import DotPlot, Facet, Layer, structure_shade
from rnaeditor.ui.panels.dotplot.scatter import paint_as_pixels, paint_as_squares
from rnaeditor.ui.panels.shapes import paint_centred
from rnaeditor.ui.widgets.theme import Theme, fixed_font, label_font, mixed

# However far the view is zoomed out, a certain pair is a dot this wide.
_SMALLEST_CELL = 2.8
_PIXELS_BELOW = 1.2
# With more dots than this, squares would slow a drag, so pixels serve until a cell is as large as a dot.
_MOST_SQUARES = 10_000
_LETTERS_FROM = 6.5
_TICK_SPACING = 38
_LEFT, _TOP, _FAR_SIDE, _TITLE = 30, 17, 12, 14


def arrange(area: QRectF, plot: DotPlot) -> tuple[list[QRectF], QRectF]:
    """The square frame of each facet, and the place of the legend."""
    count, top = len(plot.facets), _TOP + (_TITLE if plot.facets[0].title else 0)
    margins = _LEFT + _FAR_SIDE, top + _FAR_SIDE

    def attempt(across: int) -> tuple[int, int, QRectF, QRectF]:
        down = math.ceil(count / across)
        aspect = across / down * (1 + (margins[0] - margins[1]) / area.height())
        room, keys = legend.split(area, plot.keys, aspect)
        return int(min(room.width() / across - margins[0], room.height() / down - margins[1])), across, room, keys

    side, across, room, keys = max(map(attempt, range(1, count + 1)), key=lambda found: found[0])
    side = max(side, 8)
    width, height = side + margins[0], side + margins[1]
    x = round(room.center().x() - across * width / 2) + _LEFT
    y = round(room.center().y() - math.ceil(count / across) * height / 2) + top
    return [QRectF(x + n % across * width, y + n // across * height, side, side) for n in range(count)], keys


def paint_whole(painter: QPainter, area: QRectF, plot: DotPlot, view: QRectF, theme: Theme) -> None:
    """All of it, as shapes and text."""
    frames, keys = arrange(area, plot)
    for facet, frame in zip(plot.facets, frames, strict=True):
        paint_background(painter, frame, facet, view, theme)
        paint_dots(painter, frame, facet, view)
        paint_axes(painter, frame, facet, view, theme)
        paint_letters(painter, frame, facet, view, theme)
    legend.paint_legend(painter, keys, plot.keys, theme)


def paint_background(
    painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, theme: Theme, pixel_ratio: float | None = None
) -> None:
    """What lies below the dots: guides, and the shading of SS_cons."""
    cell = frame.width() / view.width()
    shading = [Layer("", structure_shade(theme), upper, facet.structure) for upper in (False, True)]
    with _within(painter, frame):
        _paint_guides(painter, frame.width(), view, theme)
    # The shading is wider than any dot, so that a certain pair does not hide it.
    _paint_scatter(painter, frame, shading, view, max(cell, _SMALLEST_CELL) + 2 if cell < 10 else cell, 4, pixel_ratio)


def paint_dots(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, pixel_ratio: float | None = None) -> None:
    """With the screen's `pixel_ratio`, dots too small to have a shape are set as pixels, which is many times faster."""
    cell = frame.width() / view.width()
    square = max(cell, _SMALLEST_CELL) if cell < 10 else 0.84 * cell
    _paint_scatter(painter, frame, (*facet.layers, *facet.overlaps), view, square, 2, pixel_ratio)


def paint_axes(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, theme: Theme) -> None:
    """The frame, its title, and numbers above and to the left."""
    cell = frame.width() / view.width()
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(theme.faint, 1))
    painter.drawRect(frame.adjusted(-0.5, -0.5, 0.5, 0.5))
    painter.setFont(label_font(10))
    painter.setPen(theme.muted)
    for number, offset in _ticks(view.left(), view.right(), cell):
        paint_centred(painter, frame.left() + offset, frame.top() - 8, _label(facet, number))
    for number, offset in _ticks(view.top(), view.bottom(), cell):
        room = QRectF(frame.left() - 64, frame.top() + offset - 10, 60, 20)
        painter.drawText(room, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, _label(facet, number))
    if facet.is_collapsed:
        _paint_markers(painter, frame, facet, view)
    painter.setPen(theme.text)
    if facet.title:
        title = QFontMetricsF(painter.font()).elidedText(facet.title, Qt.TextElideMode.ElideMiddle, frame.width() + 30)
        paint_centred(painter, frame.center().x() - 6, frame.top() - _TOP - 5, title)


def paint_letters(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, theme: Theme) -> None:
    """The top layer's, below and to the right, if they fit."""
    cell, letters = frame.width() / view.width(), facet.layers[-1].letters
    if cell < _LETTERS_FROM:
        return
    painter.setFont(fixed_font(min(11, round(cell))))
    painter.setPen(theme.text)
    # Centred here, since Qt takes twice as long for a text that it has to place.
    metrics = QFontMetricsF(painter.font())
    left = frame.left() - metrics.horizontalAdvance("A") / 2
    top = frame.top() + (metrics.ascent() - metrics.descent()) / 2
    (x, y), beyond, columns = (view.left() - 0.5, view.top() - 0.5), frame.width() + 7, facet.columns
    for place in _places(view.left(), view.right(), len(columns)):
        painter.drawText(QPointF(left + (place - x) * cell, top + beyond), letters[columns[place]])
    for place in _places(view.top(), view.bottom(), len(columns)):
        painter.drawText(QPointF(left + beyond, top + (place - y) * cell), letters[columns[place]])


def paint_bands(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, span: range, colour: QColor) -> None:
    """A stripe across and a stripe down at these columns."""
    start, stop = np.searchsorted(facet.columns, (span.start, span.stop)).tolist()
    if start < stop:
        cell = frame.width() / view.width()
        width = max((stop - start) * cell, 1)
        x = frame.left() + ((start + stop) / 2 - view.left()) * cell - width / 2
        y = frame.top() + ((start + stop) / 2 - view.top()) * cell - width / 2
        painter.fillRect(QRectF(x, frame.top(), width, frame.height()) & frame, colour)
        painter.fillRect(QRectF(frame.left(), y, frame.width(), width) & frame, colour)


def _label(facet: Facet, number: int) -> str:
    """For the place on an axis that has this number, counted from 1."""
    return str(facet.columns.take(number - 1, mode="clip") + 1 if facet.is_collapsed else number)


def _paint_markers(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF) -> None:
    """A notch in the frame wherever collapsed columns would have taken more than a few pixels."""
    cell, left, top = frame.width() / view.width(), frame.left(), frame.top()
    places = np.flatnonzero((np.diff(facet.columns) - 1) * cell > 4) + 1
    across, down = (((places - start) * cell).tolist() for start in (view.left(), view.top()))
    painter.drawLines(
        [QLineF(left + x, top - 3, left + x, top) for x in across if 0 <= x <= frame.width()]
        + [QLineF(left - 3, top + y, left, top + y) for y in down if 0 <= y <= frame.height()]
    )


def _places(start: float, stop: float, length: int) -> range:
    return range(max(0, round(start)), min(length, round(stop)))


def _ticks(start: float, stop: float, cell: float) -> list[tuple[int, float]]:
    """Round numbers, counted from 1, and their distance from the frame's edge."""
    least = max(1.0, _TICK_SPACING / cell)
    power = 10 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    first = max(1, math.ceil((start + 0.5) / step)) * step
    return [(number, (number - 0.5 - start) * cell) for number in range(first, int(stop + 0.5) + 1, step)]


def _paint_guides(painter: QPainter, side: float, view: QRectF, theme: Theme) -> None:
    cell = side / view.width()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(mixed(theme.base, theme.faint, 0.3), 1))
    for _, x in _ticks(view.left(), view.right(), cell):
        painter.drawLine(QLineF(x, 0, x, side))
    for _, y in _ticks(view.top(), view.bottom(), cell):
        painter.drawLine(QLineF(0, y, side, y))
    offset = (view.left() - view.top()) * cell
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.faint, 1))
    painter.drawLine(QPointF(0, offset), QPointF(side, side + offset))


def _paint_scatter(
    painter: QPainter,
    frame: QRectF,
    layers: Sequence[Layer],
    view: QRectF,
    square: float,
    pixels: int,
    ratio: float | None,
) -> None:
    """A certain pair is a `square` wide, or that many `pixels`."""
    cell, count = frame.width() / view.width(), sum(len(layer.dots.left) for layer in layers)
    with _within(painter, frame):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if ratio is not None and cell < (_SMALLEST_CELL if count > _MOST_SQUARES else _PIXELS_BELOW):
            paint_as_pixels(painter, layers, view, frame.width(), pixels, ratio)
        else:
            paint_as_squares(painter, layers, view, cell, square)


@contextmanager
def _within(painter: QPainter, frame: QRectF) -> Iterator[None]:
    painter.save()
    painter.setClipRect(frame, Qt.ClipOperation.IntersectClip)
    painter.translate(frame.topLeft())
    try:
        yield
    finally:
        painter.restore()
