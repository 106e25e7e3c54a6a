"""Many cells at once as one image, put together by numpy from tiles that are each painted only once."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.model.alphabet import GAPS
from rnaeditor.ui.grid.drawing.schemes import Cells
from rnaeditor.ui.grid.drawing.styles import paint_cell, solid_colour, styles_of
from rnaeditor.ui.widgets.theme import Theme, fixed_font

NARROWEST_LETTER = 6
_BYTES = 256
_EVERYWHERE = QRectF(0, 0, 1e6, 1e6)


def letter_size(width: float, height: float) -> int:
    """The font's pixel size for cells of this size."""
    return round(min(width * 1.2, height * 0.76))


class Atlas:
    """Tiles are sized in the screen's own pixels, so that letters are sharp at any scale."""

    def __init__(self, theme: Theme, width: int, height: int, ratio: float) -> None:
        self._theme, self._width, self._height, self._ratio = theme, width, height, ratio
        self._tile_numbers = np.full(len(styles_of(theme)) * _BYTES, -1, np.intp)
        # One tile after another, as [pixel row, pixel].
        self._tiles = np.empty((0, width), np.uint32)

    def image(self, letters: Cells, styles: Cells) -> QImage:
        lines, columns = letters.shape
        image = QImage(columns * self._width, lines * self._height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self._ratio)
        self.set_lines(image, 0, letters, styles)
        return image

    def set_lines(self, image: QImage, first: int, letters: Cells, styles: Cells) -> None:
        """In an image that is as wide as they are."""
        if not letters.size:
            return
        keys = styles.astype(np.uint16) * _BYTES + letters
        numbers = self._tile_numbers.take(keys)
        if numbers.min() < 0:
            self._add_tiles(np.unique(keys[numbers < 0]).tolist())
            numbers = self._tile_numbers.take(keys)
        lines, columns = keys.shape
        pixels = np.frombuffer(image.bits(), np.uint32).reshape(-1, self._height, columns, self._width)
        pixel_rows = (numbers * self._height)[:, None, :] + np.arange(self._height)[:, None]
        self._tiles.take(pixel_rows, axis=0, out=pixels[first : first + lines], mode="clip")

    def area(self, lines: slice, columns: slice) -> QRectF:
        """Of these cells in an image, with a pixel to spare, since a scaled screen rounds."""
        width, height = self._width / self._ratio, self._height / self._ratio
        corner = QPointF(columns.start * width - 1, lines.start * height - 1)
        return QRectF(corner, QPointF(columns.stop * width + 1, lines.stop * height + 1))

    def _add_tiles(self, keys: list[int]) -> None:
        self._tile_numbers[keys] = len(self._tiles) // self._height + np.arange(len(keys))
        self._tiles = np.concatenate([self._tiles, *(self._tile(*divmod(key, _BYTES)) for key in keys)])

    def _tile(self, number: int, byte: int) -> np.ndarray:
        style, letter = styles_of(self._theme)[number], chr(byte)
        tile = QImage(self._width, self._height, QImage.Format.Format_ARGB32_Premultiplied)
        tile.fill(self._theme.base)
        if round(self._width / self._ratio) >= NARROWEST_LETTER:
            with QPainter(tile) as painter:
                painter.setFont(fixed_font(letter_size(self._width, self._height)))
                paint_cell(painter, QRectF(tile.rect()), letter, style, self._theme)
        elif style.ground is not None or letter not in f"{GAPS} ":
            tile.fill(solid_colour(style, self._theme))
        return np.frombuffer(tile.constBits(), np.uint32).reshape(self._height, self._width).copy()


class Sheet:
    """An image of cells that is kept, and made anew only from the first line that has changed to the last."""

    def __init__(self) -> None:
        self.image = QImage()
        self._atlas: Atlas | None = None
        self._letters = self._styles = np.empty((0, 0), np.uint8)

    def show(self, atlas: Atlas, letters: Cells, styles: Cells) -> QRectF | None:
        """The area that has changed, if any has."""
        area = None
        if atlas is not self._atlas or letters.shape != self._letters.shape:
            self.image, area = atlas.image(letters, styles), _EVERYWHERE
        elif (differs := (letters != self._letters) | (styles != self._styles)).any():
            lines, columns = _extent(differs.any(axis=1)), _extent(differs.any(axis=0))
            atlas.set_lines(self.image, lines.start, letters[lines], styles[lines])
            area = atlas.area(lines, columns)
        self._atlas, self._letters, self._styles = atlas, letters, styles
        return area


def _extent(mask: np.ndarray) -> slice:
    places = mask.nonzero()[0].tolist()
    return slice(places[0], places[-1] + 1)


@lru_cache(maxsize=12)
def atlas_for(theme: Theme, width: float, height: float, ratio: float) -> Atlas:
    """For cells of this size in a widget's coordinates."""
    return Atlas(theme, round(width * ratio), round(height * ratio), ratio)
