"""Paints a dot plot on any device. A `view` is the part of the matrix that fills a frame, in cells."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPen

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.dotplot.content import DotPlot, Facet, structure_shade
from rnaeditor.ui.theme import Theme, fixed_font, label_font, mixed

# However far the view is zoomed out, a certain pair is a dot this wide.
_SMALLEST_CELL = 2.8
_PIXELS_BELOW = 1.2
_LETTERS_FROM = 6.5
_TICK_SPACING = 38
_AREA_STEPS = 1024
_LEFT, _TOP, _FAR_SIDE, _TITLE = 30, 17, 12, 14


class _Dots(NamedTuple):
    """Their places on the axes, and the share of its cell that each fills."""

    colour: QColor
    x: NDArray[np.int32]
    y: NDArray[np.int32]
    areas: NDArray[np.float32]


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
        paint_dots(painter, frame, facet, view, theme)
        paint_axes(painter, frame, facet, view, theme)
    legend.paint_legend(painter, keys, plot.keys, theme)


def paint_dots(
    painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, theme: Theme, pixel_ratio: float | None = None
) -> None:
    """With the screen's `pixel_ratio`, dots too small to have a shape are set as pixels, which is many times faster."""
    cell = frame.width() / view.width()
    painter.save()
    painter.setClipRect(frame, Qt.ClipOperation.IntersectClip)
    painter.translate(frame.topLeft())
    _paint_guides(painter, frame.width(), view, theme)
    shade, structure = structure_shade(theme), facet.structure
    shading = [
        _Dots(shade, x, y, structure.probability)
        for x, y in ((structure.left, structure.right), (structure.right, structure.left))
    ]
    layers = []
    for layer in facet.layers:
        x, y = (layer.dots.right, layer.dots.left) if layer.upper else (layer.dots.left, layer.dots.right)
        layers.append(_Dots(layer.colour, x, y, layer.areas))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    # The shading is wider than any dot, so that a certain pair does not hide it.
    shaded = max(cell, _SMALLEST_CELL) + 2
    if pixel_ratio is not None and cell < _PIXELS_BELOW:
        _paint_pixels(painter, frame.width(), view, len(facet.columns), shading, 4, pixel_ratio)
        _paint_pixels(painter, frame.width(), view, len(facet.columns), layers, 2, pixel_ratio)
    else:
        for dots in shading:
            _paint_squares(painter, dots, view, cell, shaded if cell < 10 else cell)
        for dots in layers:
            _paint_squares(painter, dots, view, cell, max(cell, _SMALLEST_CELL) * (1 if cell < 10 else 0.84))
    painter.restore()


def paint_axes(painter: QPainter, frame: QRectF, facet: Facet, view: QRectF, theme: Theme) -> None:
    """The frame, numbers above and to the left, and letters on the other two sides if they fit."""
    cell = frame.width() / view.width()
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(theme.faint, 1))
    painter.drawRect(frame.adjusted(-0.5, -0.5, 0.5, 0.5))
    painter.setFont(label_font(10))
    painter.setPen(theme.muted)
    for number, offset in _ticks(view.left(), view.right(), cell):
        legend.paint_centred(painter, frame.left() + offset, frame.top() - 8, str(number))
    for number, offset in _ticks(view.top(), view.bottom(), cell):
        room = QRectF(frame.left() - 64, frame.top() + offset - 10, 60, 20)
        painter.drawText(room, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, str(number))
    painter.setPen(theme.text)
    if facet.title:
        title = QFontMetricsF(painter.font()).elidedText(facet.title, Qt.TextElideMode.ElideMiddle, frame.width() + 30)
        legend.paint_centred(painter, frame.center().x() - 6, frame.top() - _TOP - 5, title)
    if has_letters(frame, view):
        painter.setFont(fixed_font(min(11, round(cell))))
        letters = facet.layers[-1].letters
        for place in _places(view.left(), view.right(), len(facet.columns)):
            x = frame.left() + (place + 0.5 - view.left()) * cell
            legend.paint_centred(painter, x, frame.bottom() + 7, letters[facet.columns[place]])
        for place in _places(view.top(), view.bottom(), len(facet.columns)):
            y = frame.top() + (place + 0.5 - view.top()) * cell
            legend.paint_centred(painter, frame.right() + 7, y, letters[facet.columns[place]])


def has_letters(frame: QRectF, view: QRectF) -> bool:
    return frame.width() / view.width() >= _LETTERS_FROM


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


def _is_seen(places: NDArray[np.integer], start: float, stop: float) -> NDArray[np.bool_]:
    return (places > start - 1) & (places < stop)


def _paint_squares(painter: QPainter, dots: _Dots, view: QRectF, cell: float, full_side: float) -> None:
    seen = _is_seen(dots.x, view.left(), view.right()) & _is_seen(dots.y, view.top(), view.bottom())
    sides = full_side * np.sqrt(dots.areas[seen])
    lefts = (dots.x[seen] + (0.5 - view.left())) * cell - sides / 2
    tops = (dots.y[seen] + (0.5 - view.top())) * cell - sides / 2
    painter.setBrush(dots.colour)
    if len(sides):
        painter.drawRects(list(map(QRectF, lefts.tolist(), tops.tolist(), sides.tolist(), sides.tolist())))


def _paint_pixels(
    painter: QPainter, side: float, view: QRectF, length: int, layers: list[_Dots], dot_side: float, ratio: float
) -> None:
    """Each pixel shows its strongest dot: an average would fade a thin helix away. Opacity stands in for area."""
    size, dot, places = round(side * ratio), round(dot_side * ratio), np.arange(length)
    stride = size + dot

    def pixel_of_place(start: float, stop: float) -> NDArray[np.intp]:
        """What is out of view goes to the margin beyond the image."""
        corners = (places + (0.5 - start)) * (side * ratio / (stop - start)) + (0.5 - dot / 2)
        return np.where(_is_seen(places, start, stop), corners.clip(0, size), size).astype(np.intp)

    across, down = pixel_of_place(view.left(), view.right()), stride * pixel_of_place(view.top(), view.bottom())
    pixels = np.zeros(stride * stride, np.uint32)
    for dots in layers:
        colours = _colours_by_area(dots.colour.rgba()).take((dots.areas * _AREA_STEPS).astype(np.intp), mode="clip")
        # Opacity is the highest byte, so the greatest number is the strongest dot.
        np.maximum.at(pixels, down.take(dots.y) + across.take(dots.x), colours)
    # Most pixels are empty, so widening the others is quicker than a filter over all.
    corners = np.flatnonzero(pixels[: size * stride] != 0)
    colours, square = pixels[corners], (np.arange(dot)[:, None] * stride + np.arange(dot)).ravel()
    inside = corners % stride < size
    np.maximum.at(pixels, (corners[inside, None] + square).ravel(), colours[inside].repeat(len(square)))
    image = QImage(pixels.data, size, size, 4 * stride, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(0, 0, side, side), image)


@lru_cache(maxsize=32)
def _colours_by_area(rgba: int) -> NDArray[np.uint32]:
    """Premultiplied, for each of the steps."""
    opacity = (np.linspace(0, 1, _AREA_STEPS + 1) ** 0.6 * (rgba >> 24)).astype(np.uint32)
    red, green, blue = ((rgba >> shift & 255) * opacity // 255 << shift for shift in (16, 8, 0))
    return (opacity << 24 | red | green | blue).astype(np.uint32)
