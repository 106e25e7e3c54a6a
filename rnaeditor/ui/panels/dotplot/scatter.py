"""Paints the dots of a facet's layers, as squares or as pixels. A `view` is the part of the matrix in the frame."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.ui.panels.dotplot.content import Layer
from rnaeditor.ui.panels.shapes import paint_squares

_AREA_STEPS = 1024


def paint_as_squares(painter: QPainter, layers: Sequence[Layer], view: QRectF, cell: float, full_side: float) -> None:
    """Cells are `cell` wide, and the square of a certain pair `full_side`."""
    for layer in layers:
        x, y, areas = _in_view(layer, view)
        painter.setBrush(layer.colour)
        paint_squares(painter, x * cell, y * cell, full_side * np.sqrt(areas))


def paint_as_pixels(
    painter: QPainter, layers: Sequence[Layer], view: QRectF, side: float, dot_side: float, ratio: float
) -> None:
    """Each pixel shows its strongest dot: an average would fade a thin helix away. Opacity stands in for area."""
    size, dot, scale = round(side * ratio), round(dot_side * ratio), side * ratio / view.width()
    # A margin on the right and below takes the part of a dot that reaches out of the frame.
    stride = size + dot
    pixels = np.zeros(stride**2, np.uint32)
    for layer in layers:
        x, y, areas = _in_view(layer, view)
        left, top = ((centres * scale + (0.5 - dot / 2)).clip(0, size).astype(np.intp) for centres in (x, y))
        colours = _colours_by_area(layer.colour.rgba()).take((areas * _AREA_STEPS).astype(np.intp), mode="clip")
        places = top * stride + left
        if layer.is_overlap:
            # It is never the strongest, so it takes the pixels of which it is the greater part.
            pixels[places[2 * (colours >> 24) > pixels[places] >> 24]] = 0
        # Opacity is the highest byte, so the greatest number is the strongest dot.
        np.maximum.at(pixels, places, colours)
    corners = np.flatnonzero(pixels != 0)
    square = (np.arange(dot)[:, None] * stride + np.arange(dot)).ravel()
    np.maximum.at(pixels, (corners[:, None] + square).ravel(), pixels[corners].repeat(len(square)))
    image = QImage(pixels.data, size, size, 4 * stride, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(0, 0, side, side), image)


def _in_view(layer: Layer, view: QRectF) -> tuple[NDArray[np.floating], ...]:
    """The x and y of the dots' centres, in cells from the view's corner, and their areas."""
    x, y = (layer.dots.right, layer.dots.left) if layer.upper else (layer.dots.left, layer.dots.right)
    seen = (x > view.left() - 1) & (x < view.right()) & (y > view.top() - 1) & (y < view.bottom())
    return x[seen] + (0.5 - view.left()), y[seen] + (0.5 - view.top()), layer.areas[seen]


@lru_cache(maxsize=32)
def _colours_by_area(rgba: int) -> NDArray[np.uint32]:
    """The premultiplied pixel for each step of area."""
    opacity = (np.linspace(0, 1, _AREA_STEPS + 1) ** 0.6 * (rgba >> 24)).astype(np.uint32)
    red, green, blue = ((rgba >> shift & 255) * opacity // 255 << shift for shift in (16, 8, 0))
    return (opacity << 24 | red | green | blue).astype(np.uint32)
