"""The dots of all a facet's layers as flat arrays, which follow an edit at the cost of the dots that it moves."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from rnaeditor.model.alphabet import GAP, encode
from rnaeditor.ui.panels.dotplot.content import Layer
from rnaeditor.ui.panels.squares import draw_squares
from rnaeditor.ui.widgets.paint_cache import Same

_AREA_STEPS = 1024

_Indices = NDArray[np.intp]
_Pixels = NDArray[np.uint32]


class _Dots(NamedTuple):
    """Their ends are positions: the residues or columns of all the layers, numbered one layer after another."""

    colour: QColor
    x: _Indices
    y: _Indices
    areas: NDArray[np.float32]


class Scatter:
    def __init__(self) -> None:
        self._sources: object = None
        self._length = 0
        # Neighbouring layers of one colour are joined.
        self._groups: list[_Dots] = []
        # By position: its place on the axes or -1, and where its layer starts when the layers are laid end to end.
        self._places = self._layer_starts = np.empty(0, np.intp)
        self._raster: _Raster | None = None

    def follow(self, layers: Sequence[Layer], length: int) -> "Scatter":
        """`length` is that of the axes."""
        places = layers[0].places
        width = length if places is None else len(places)
        sources = width, [(Same(layer.found), layer.colour, layer.upper, layer.in_bits) for layer in layers]
        if sources != self._sources:
            counts = [layer.found.length for layer in layers]
            self._sources, self._raster = sources, None
            self._groups = _grouped(layers, np.cumsum([0, *counts[:-1]]))
            self._layer_starts = np.repeat(np.arange(len(layers)) * width, counts)
        letters = "".join([layer.letters if layer.gapped else "N" * width for layer in layers])
        columns = np.flatnonzero(encode(letters) != GAP)
        columns -= self._layer_starts
        self._length, self._places = length, columns if places is None else places.astype(np.intp).take(columns)
        return self

    def paint_squares(self, painter: QPainter, view: QRectF, cell: float, full_side: float) -> None:
        places = self._places
        across, down = _is_seen(places, view.left(), view.right()), _is_seen(places, view.top(), view.bottom())
        for dots in self._groups:
            seen = np.flatnonzero(across.take(dots.x))
            seen = seen[down.take(dots.y.take(seen))]
            if len(seen):
                x = (places.take(dots.x.take(seen)) + (0.5 - view.left())) * cell
                y = (places.take(dots.y.take(seen)) + (0.5 - view.top())) * cell
                painter.setBrush(dots.colour)
                draw_squares(painter, x, y, full_side * np.sqrt(dots.areas.take(seen)))

    def paint_pixels(self, painter: QPainter, view: QRectF, side: float, dot_side: float, ratio: float) -> None:
        """Each pixel shows its strongest dot: an average would fade a thin helix away. Opacity stands in for area."""
        corners = view.left(), view.top(), view.right(), view.bottom()
        shape = _Shape(corners, side * ratio, round(dot_side * ratio), self._length)
        if self._raster is None:
            self._raster = _Raster(self._groups)
        pixels = self._raster.pixels(shape, self._places)
        image = QImage(pixels.data, shape.size, shape.size, 4 * shape.stride, QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(QRectF(0, 0, side, side), image)


class _Shape(NamedTuple):
    """Of an image, in the screen's own pixels. What is out of view goes to a margin beyond it."""

    corners: tuple[float, float, float, float]
    side: float
    dot: int
    length: int

    @property
    def size(self) -> int:
        return round(self.side)

    @property
    def stride(self) -> int:
        return self.size + self.dot


class _Raster:
    """A drag moves the same few residues in frame after frame, so the dots of all others are set only once."""

    def __init__(self, groups: list[_Dots]) -> None:
        self._dots = [(dots.x, dots.y, _colours(dots)) for dots in groups]
        self._shape: _Shape | None = None
        self._places = self._loose_positions = np.empty(0, np.intp)
        # The dots that have an end at one of `_loose_positions`, and the pixels of the others.
        self._loose: list[tuple[_Indices, _Indices, _Pixels]] = []
        self._still = np.empty(0, np.uint32)

    def pixels(self, shape: _Shape, places: _Indices) -> _Pixels:
        moved = places != self._places if shape == self._shape else np.zeros(len(places), np.bool_)
        if shape != self._shape or np.count_nonzero(moved) > np.count_nonzero(moved.take(self._loose_positions)):
            self._divide(shape, places, moved)
        self._shape, self._places = shape, places
        pixels, (across, down) = self._still.copy(), _pixels_of_places(shape)
        for x, y, colours in self._loose:
            np.maximum.at(pixels, down.take(places.take(y)) + across.take(places.take(x)), colours)
        _widen(pixels, shape)
        return pixels

    def _divide(self, shape: _Shape, places: _Indices, moved: NDArray[np.bool_]) -> None:
        across, down = (by_place.take(places) for by_place in _pixels_of_places(shape))
        self._loose_positions, self._loose = np.flatnonzero(moved), []
        self._still = np.zeros(shape.stride**2, np.uint32)
        # As if they were out of view.
        across[self._loose_positions], down[self._loose_positions] = shape.size, shape.size * shape.stride
        for x, y, colours in self._dots:
            # Opacity is the highest byte, so the greatest number is the strongest dot.
            np.maximum.at(self._still, down.take(y) + across.take(x), colours)
            if len(self._loose_positions) and len(loose := np.flatnonzero(moved.take(x) | moved.take(y))):
                self._loose.append((x[loose], y[loose], colours[loose]))


def _grouped(layers: Sequence[Layer], first_positions: _Indices) -> list[_Dots]:
    groups = []
    for colour, members in groupby(zip(layers, first_positions, strict=True), key=lambda member: member[0].colour):
        x, y, areas = [], [], []
        for layer, first in members:
            left, right = layer.found.left + first, layer.found.right + first
            x.append(right if layer.upper else left)
            y.append(left if layer.upper else right)
            areas.append(layer.areas)
        groups.append(_Dots(colour, np.concatenate(x), np.concatenate(y), np.concatenate(areas)))
    return groups


def _is_seen(places: _Indices, start: float, stop: float) -> NDArray[np.bool_]:
    return (places > start - 1) & (places < stop)


@lru_cache(maxsize=4)
def _pixels_of_places(shape: _Shape) -> tuple[_Indices, _Indices]:
    """Across and down: their sum is the index of a dot's top left pixel. The last entries are for place -1."""
    places, (left, top, right, bottom) = np.append(np.arange(shape.length), -1), shape.corners

    def along(start: float, stop: float) -> _Indices:
        corners = (places + (0.5 - start)) * (shape.side / (stop - start)) + (0.5 - shape.dot / 2)
        return np.where(_is_seen(places, start, stop), corners.clip(0, shape.size), shape.size).astype(np.intp)

    return along(left, right), shape.stride * along(top, bottom)


def _widen(pixels: _Pixels, shape: _Shape) -> None:
    """Most pixels are empty, so widening the others is quicker than a filter over all."""
    corners = np.flatnonzero(pixels[: shape.size * shape.stride] != 0)
    corners = corners[corners % shape.stride < shape.size]
    square = (np.arange(shape.dot)[:, None] * shape.stride + np.arange(shape.dot)).ravel()
    np.maximum.at(pixels, (corners[:, None] + square).ravel(), pixels[corners].repeat(len(square)))


def _colours(dots: _Dots) -> _Pixels:
    return _colours_by_area(dots.colour.rgba()).take((dots.areas * _AREA_STEPS).astype(np.intp), mode="clip")


@lru_cache(maxsize=32)
def _colours_by_area(rgba: int) -> _Pixels:
    """Premultiplied, for each of the steps."""
    opacity = (np.linspace(0, 1, _AREA_STEPS + 1) ** 0.6 * (rgba >> 24)).astype(np.uint32)
    red, green, blue = ((rgba >> shift & 255) * opacity // 255 << shift for shift in (16, 8, 0))
    return (opacity << 24 | red | green | blue).astype(np.uint32)
