"""Thousands of squares in one call. Making a QRectF for each takes five times as long as painting them."""

import numpy as np
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

_Numbers = NDArray[np.floating]


def draw_squares(painter: QPainter, x: _Numbers, y: _Numbers, sides: _Numbers | float) -> None:
    """Around these centres, with the painter's pen and brush."""
    if len(x):
        # In memory a QRectF is four doubles, so Qt reads this array as an array of them.
        rects = np.empty((len(x), 4), np.float64)
        rects[:, 0], rects[:, 1] = x - sides / 2, y - sides / 2
        rects[:, 2] = rects[:, 3] = sides
        first = shiboken6.wrapInstance(rects.ctypes.data, QRectF)
        if isinstance(first, QRectF):
            painter.drawRects(first, len(rects))
        else:
            # PySide still has a wrapper for another object that once lay at this address.
            painter.drawRects([QRectF(*rect) for rect in rects.tolist()])
