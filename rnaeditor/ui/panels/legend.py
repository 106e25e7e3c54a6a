"""The key of a plot: beside it where there is room, and otherwise below."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from rnaeditor.ui.panels.shapes import letter_font, paint_centred
from rnaeditor.ui.widgets.theme import Theme, label_font

_FONT_PIXELS = 11
_LINE = 16
_SWATCH = 16
_NARROWEST_COLUMN = 104
_COLUMN_SHARE = 0.27


class Key(NamedTuple):
    """One line of a legend. Without a colour it is a heading; `size` scales a square's side."""

    label: str
    colour: QColor | None = None
    symbol: Literal["square", "disc", "ring", "line", "none"] = "square"
    size: float = 1.0
    # Written on the symbol.
    letter: str = ""
    # The least width of the label, so that the plot stays put while the label changes.
    room: float = 0


def split(area: QRectF, keys: Sequence[Key], aspect: float) -> tuple[QRectF, QRectF]:
    """The places of a plot of this width to height, and of its legend, that leave the plot largest."""
    wanted = column_width(keys)
    column = min(wanted, max(_NARROWEST_COLUMN, area.width() * _COLUMN_SHARE, area.width() - area.height() * aspect))
    below = max((place.bottom() for place in _flow(keys, area.width() - 12)), default=0) + 4
    height_beside = min(area.height(), (area.width() - column) / aspect)
    height_above = min(area.height() - below, area.width() / aspect)
    if height_beside >= height_above and column_height(keys) <= area.height():
        height = column_height(keys)
        legend = QRectF(area.right() - column + 5, area.center().y() - height / 2, column - 8, height)
        return area.adjusted(0, 0, -column, 0), legend
    below = min(below, area.height() / 3)
    return area.adjusted(0, 0, 0, -below), QRectF(area.left() + 6, area.bottom() - below, area.width() - 12, below)


def column_width(keys: Sequence[Key]) -> float:
    """The room beside a plot in which no label is cut short."""
    return max(_widths(keys), default=0) + 8


def column_height(keys: Sequence[Key]) -> float:
    return len(keys) * _LINE


def paint_legend(painter: QPainter, area: QRectF, keys: Sequence[Key], theme: Theme) -> None:
    in_column = area.height() >= column_height(keys)
    column = [QRectF(0, line * _LINE, area.width(), _LINE) for line in range(len(keys))]
    font = label_font(_FONT_PIXELS)
    painter.setFont(font)
    for key, place in zip(keys, column if in_column else _flow(keys, area.width()), strict=True):
        if place.bottom() > area.height():
            break
        place.translate(area.topLeft())
        if key.colour is not None:
            centre = QPointF(place.left() + 6, place.center().y())
            _paint_swatch(painter, key, key.colour, centre)
            if key.letter:
                painter.setFont(letter_font(9 if key.symbol == "disc" else 11, bold=key.letter.isupper()))
                painter.setPen(key.colour if key.symbol == "none" else theme.base)
                paint_centred(painter, centre.x(), centre.y(), key.letter)
                painter.setFont(font)
            place.adjust(_SWATCH, 0, 0, 0)
        painter.setPen(theme.muted if key.colour is None else theme.text)
        label = QFontMetricsF(font).elidedText(key.label, Qt.TextElideMode.ElideRight, place.width() + 1)
        painter.drawText(QPointF(place.left(), place.bottom() - 4), label)


def _paint_swatch(painter: QPainter, key: Key, colour: QColor, centre: QPointF) -> None:
    painter.setPen(QPen(colour, 1.6) if key.symbol in ("line", "ring") else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if key.symbol == "ring" else colour)
    half = 5 * key.size
    if key.symbol == "line":
        painter.drawLine(QLineF(centre.x() - half, centre.y(), centre.x() + half, centre.y()))
    elif key.symbol in ("disc", "ring"):
        painter.drawEllipse(centre, half, half)
    elif key.symbol == "square":
        painter.drawRect(QRectF(centre.x() - half, centre.y() - half, 2 * half, 2 * half))


def _widths(keys: Sequence[Key]) -> list[float]:
    metrics = QFontMetricsF(label_font(_FONT_PIXELS))
    return [
        max(metrics.horizontalAdvance(key.label), key.room) + (0 if key.colour is None else _SWATCH) for key in keys
    ]


def _flow(keys: Sequence[Key], width: float) -> list[QRectF]:
    """Like words in a paragraph; a heading stays with the key after it."""
    places: list[QRectF] = []
    x = y = 0.0
    widths = _widths(keys)
    for key, wanted, following in zip(keys, widths, [*widths[1:], 0], strict=False):
        if x and x + wanted + (following + 10 if key.colour is None else 0) > width:
            x, y = 0, y + _LINE
        places.append(QRectF(x, y, min(wanted, width), _LINE))
        x += wanted + 10
    return places
