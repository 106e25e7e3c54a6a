"""A figure's legend, made of the same keys as a panel's."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from rnaeditor.ui.figures.figure import Figure, placed, text_line
from rnaeditor.ui.panels.legend import Key, paint_symbol
from rnaeditor.ui.panels.shapes import figure_font
from rnaeditor.ui.widgets.theme import Theme

# A key is made at this font size, and scaled with its figure.
KEY_FONT, KEY_LINE = 11, 14

_SYMBOL_WIDTH = 17


def grouped(keys: Sequence[Key]) -> list[Sequence[Key]]:
    """Each heading with the keys that follow it."""
    starts = [number for number, key in enumerate(keys) if key.colour is None or not number]
    return [keys[start:stop] for start, stop in zip(starts, [*starts[1:], len(keys)], strict=False)]


def key_figure(key: Key, theme: Theme) -> Figure:
    colour = key.colour
    if colour is None:
        return text_line(key.label, figure_font(KEY_FONT, bold=True), theme.text, KEY_LINE)

    def paint(painter: QPainter) -> None:
        painter.setFont(figure_font(KEY_FONT))
        paint_symbol(painter, key, colour, QPointF(6, KEY_LINE / 2), theme)

    return labelled(Figure(_SYMBOL_WIDTH, KEY_LINE, paint), key.label, theme)


def labelled(symbol: Figure, label: str, theme: Theme) -> Figure:
    text = text_line(label, figure_font(KEY_FONT), theme.text, KEY_LINE)
    return placed([(symbol, QPointF()), (text, QPointF(symbol.width, 0))])
