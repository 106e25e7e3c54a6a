"""Painting that several plots share: many squares at once, centred text, and a notice in place of a plot."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter

from rnaeditor.ui.widgets.theme import Theme, label_font

# All have the same widths.
FIGURE_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans")


def paint_squares(painter: QPainter, x: NDArray[np.floating], y: NDArray[np.floating], sides: ArrayLike) -> None:
    """Around these centres, with the painter's pen and brush."""
    sides = np.broadcast_to(sides, x.shape)
    if len(x):
        painter.drawRects(list(map(QRectF, *(part.tolist() for part in (x - sides / 2, y - sides / 2, sides, sides)))))


def paint_notice(painter: QPainter, area: QRectF, text: str, theme: Theme) -> None:
    """Why there is no plot, in its place."""
    painter.setFont(label_font(12))
    painter.setPen(theme.muted)
    painter.drawText(area.adjusted(16, 0, -16, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


def letter_font(pixels: int, *, bold: bool) -> QFont:
    font = label_font(pixels)
    font.setBold(bold)
    return font


def figure_font(pixels: int, *, bold: bool = False) -> QFont:
    """Arial or its like, which journals ask for. Without hinting, a text keeps its width when it is scaled."""
    font = letter_font(pixels, bold=bold)
    font.setFamilies([*FIGURE_FAMILIES, font.family()])
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def paint_centred(painter: QPainter, x: float, y: float, text: str) -> None:
    painter.drawText(QRectF(x - 400, y - 100, 800, 200), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
