"""A figure as something with a size that can paint itself, and the ways in which figures are put together."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from rnaeditor.ui.panels.shapes import figure_font


class Figure(NamedTuple):
    """It paints from (0, 0) to its size, with shapes and text alone."""

    width: float
    height: float
    paint: Callable[[QPainter], None] = lambda painter: None

    @property
    def size(self) -> QSizeF:
        return QSizeF(self.width, self.height)

    def scaled(self, by: float) -> "Figure":
        def paint(painter: QPainter) -> None:
            painter.scale(by, by)
            self.paint(painter)

        return Figure(self.width * by, self.height * by, paint)

    def centred_in(self, width: float) -> "Figure":
        return placed([(self, QPointF((width - self.width) / 2, 0))])._replace(width=width)


def placed(parts: Sequence[tuple[Figure, QPointF]]) -> Figure:
    """Each with its top left corner at its point."""

    def paint(painter: QPainter) -> None:
        for part, corner in parts:
            painter.save()
            painter.translate(corner)
            part.paint(painter)
            painter.restore()

    width = max((corner.x() + part.width for part, corner in parts), default=0)
    return Figure(width, max((corner.y() + part.height for part, corner in parts), default=0), paint)


def stacked(parts: Sequence[Figure], gap: float = 0) -> Figure:
    """One below the other. An empty one takes no gap."""
    corners, top = [], 0.0
    for part in (part for part in parts if part.height):
        corners.append((part, QPointF(0, top)))
        top += part.height + gap
    return placed(corners)


def flowed(parts: Sequence[Figure], width: float, gap: QPointF) -> Figure:
    """Side by side, and in further rows where they would be wider than `width`."""
    corners, left, top, bottom = [], 0.0, 0.0, 0.0
    for part in parts:
        if left and left + part.width > width:
            left, top = 0, bottom + gap.y()
        corners.append((part, QPointF(left, top)))
        left, bottom = left + part.width + gap.x(), max(bottom, top + part.height)
    return placed(corners)


def text_line(text: str, font: QFont, colour: QColor, height: float, widest: float = math.inf) -> Figure:
    metrics = QFontMetricsF(font)
    if metrics.horizontalAdvance(text) > widest:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, widest)

    def paint(painter: QPainter) -> None:
        painter.setFont(font)
        painter.setPen(colour)
        paint_text(painter, text, 0, height / 2)

    return Figure(metrics.horizontalAdvance(text), height, paint) if text else Figure(0, 0)


def heading(text: str, font_units: float, colour: QColor, widest: float) -> Figure:
    scale = font_units / 10
    return text_line(text, figure_font(13, bold=True), colour, 20, widest / scale).scaled(scale)


def paint_text(painter: QPainter, text: str, x: float, middle: float, *, align: float = 0) -> None:
    """`align` is the share of the text that lies to the left of `x`."""
    font = painter.font()
    shift = align * QFontMetricsF(font).horizontalAdvance(text) if align else 0
    painter.drawText(QPointF(x - shift, middle + 0.36 * font.pixelSize()), text)
