"""The key of a plot: beside it where there is room, and otherwise below."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen

from rnaeditor.ui.widgets.theme import Theme, label_font

_FONT_PIXELS = 11
_LINE = 16
_SWATCH = 16
_NARROWEST_COLUMN = 104
_COLUMN_SHARE = 0.27

# A circle is a disc with an edge, and a box an empty square.
Symbol = Literal["square", "disc", "circle", "ring", "line", "box", "dashes", "hairpin", "wedge", "outline", "none"]


class Key(NamedTuple):
    """One line of a legend. Without a colour it is a heading; `size` scales a square's side."""

    label: str
    colour: QColor | None = None
    symbol: Symbol = "square"
    size: float = 1.0
    # Written on the symbol.
    letter: str = ""
    # The least width of the label, so that the plot stays put while the label changes.
    room: float = 0
    # Of the letter.
    bold: bool = False


def split(area: QRectF, keys: Sequence[Key], aspect: float) -> tuple[QRectF, QRectF]:
    """The places of a plot of this width to height, and of its legend, that leave the plot largest."""
    wanted = column_width(keys)
    column = min(wanted, max(_NARROWEST_COLUMN, area.width() * _COLUMN_SHARE, area.width() - area.height() * aspect))
    below = flow_height(keys, area.width())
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


def flow_height(keys: Sequence[Key], width: float) -> float:
    """The room below a plot of this width."""
    return max((place.bottom() for place in _flow(keys, width - 12)), default=0) + 4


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
            paint_symbol(painter, key, key.colour, QPointF(place.left() + 6, place.center().y()), theme)
            place.adjust(_SWATCH, 0, 0, 0)
        painter.setPen(theme.muted if key.colour is None else theme.text)
        label = QFontMetricsF(font).elidedText(key.label, Qt.TextElideMode.ElideRight, place.width() + 1)
        painter.drawText(QPointF(place.left(), place.bottom() - 4), label)


def paint_symbol(painter: QPainter, key: Key, colour: QColor, centre: QPointF, theme: Theme) -> None:
    """About 11 pixels across. Its letter is in the family of the painter's font."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(centre)
    stroked = {"line": 1.6, "box": 0.7, "dashes": 1.0, "ring": 1.6, "hairpin": 1.2, "outline": 0.9}.get(key.symbol)
    painter.setPen(QPen(colour, stroked) if stroked else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if stroked else colour)
    half = 5 * key.size
    if key.symbol == "circle":
        painter.setPen(QPen(theme.text, 0.8))
    if key.symbol == "line":
        painter.drawLine(QLineF(-half, 0, half, 0))
    elif key.symbol == "dashes":
        painter.drawLines([QLineF(start, 0, start + 1.6, 0) for start in (-5.3, -0.8, 3.7)])
    elif key.symbol in ("disc", "circle", "ring"):
        painter.drawEllipse(QPointF(), half, half)
    elif key.symbol in ("square", "box"):
        painter.drawRect(QRectF(-half, -half, 2 * half, 2 * half))
    elif key.symbol == "outline":
        painter.drawRoundedRect(QRectF(-6, -3.5, 12, 7), 3.5, 3.5)
    elif key.symbol == "wedge":
        painter.drawPolygon([QPointF(0, 3.5), QPointF(-3, -3), QPointF(3, -3)])
    elif key.symbol == "hairpin":
        path = QPainterPath(QPointF(-2, 5.5))
        path.arcTo(QRectF(-3.2, -5.5, 6.4, 6.4), 231, -282)
        path.lineTo(2, 5.5)
        painter.drawPath(path)
    if key.letter:
        font = painter.font()
        font.setPixelSize(9 if key.symbol == "disc" else 11)
        font.setBold(key.bold)
        painter.setFont(font)
        painter.setPen(colour if key.symbol == "none" else theme.base)
        painter.drawText(
            QPointF(-QFontMetricsF(font).horizontalAdvance(key.letter) / 2, 0.36 * font.pixelSize()), key.letter
        )
    painter.restore()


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
