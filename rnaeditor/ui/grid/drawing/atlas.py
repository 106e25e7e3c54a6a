"""Many cells at once as one image, put together by numpy from tiles that are each painted only once."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.model.alphabet import GAPS
from rnaeditor.ui.grid.drawing.schemes import Cells
from rnaeditor.ui.grid.drawing.styles import paint_cell, solid_colour, styles_of
from rnaeditor.ui.widgets.theme import Theme, fixed_font

NARROWEST_LETTER = 6
_BYTES = 256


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
        """Of these letters (as bytes) and style numbers, each [line, column]."""
        lines, columns = letters.shape
        image = QImage(columns * self._width, lines * self._height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self._ratio)
        if not letters.size:
            return image
        keys = styles.astype(np.uint16) * _BYTES + letters
        numbers = self._tile_numbers.take(keys)
        if numbers.min() < 0:
            self._add_tiles(np.unique(keys[numbers < 0]).tolist())
            numbers = self._tile_numbers.take(keys)
        pixels = np.frombuffer(image.bits(), np.uint32).reshape(-1, self._height, columns, self._width)
        pixel_rows = (numbers * self._height)[:, None, :] + np.arange(self._height)[:, None]
        self._tiles.take(pixel_rows, axis=0, out=pixels, mode="clip")
        return image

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
        elif style.background is not None or letter not in f"{GAPS} ":
            tile.fill(solid_colour(style, self._theme))
        return np.frombuffer(tile.constBits(), np.uint32).reshape(self._height, self._width).copy()


@lru_cache(maxsize=12)
def atlas_for(theme: Theme, width: float, height: float, ratio: float) -> Atlas:
    """For cells of this size in a widget's coordinates."""
    return Atlas(theme, round(width * ratio), round(height * ratio), ratio)
