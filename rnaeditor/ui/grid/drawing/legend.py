"""A colour scheme's legend, on one line."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from rnaeditor.ui.grid.drawing.schemes import LegendEntry
from rnaeditor.ui.grid.drawing.styles import paint_cell, styles_of
from rnaeditor.ui.widgets.theme import Theme, fixed_font, label_font

LEGEND_HEIGHT = 24
_SAMPLE_WIDTH, _SAMPLE_HEIGHT = 11, 14
_TEXT_SIZE = 11


def legend_width(entries: Sequence[LegendEntry]) -> float:
    return sum(map(_entry_width, entries))


def paint_legend(painter: QPainter, entries: Sequence[LegendEntry], left: float, top: float, theme: Theme) -> None:
    for entry in entries:
        sample = QRectF(left, top + (LEGEND_HEIGHT - _SAMPLE_HEIGHT) // 2, _SAMPLE_WIDTH, _SAMPLE_HEIGHT)
        painter.setFont(fixed_font(_TEXT_SIZE))
        for number in entry.styles:
            paint_cell(painter, sample, entry.letter, styles_of(theme)[number], theme)
            sample.translate(_SAMPLE_WIDTH, 0)
        painter.setFont(label_font(_TEXT_SIZE))
        painter.setPen(theme.muted if entry.styles else theme.text)
        label = QRectF(sample.left() + 4, top, _entry_width(entry), LEGEND_HEIGHT)
        painter.drawText(label, Qt.AlignmentFlag.AlignVCenter, entry.label)
        left += _entry_width(entry)


def _entry_width(entry: LegendEntry) -> int:
    text = QFontMetricsF(label_font(_TEXT_SIZE)).horizontalAdvance(entry.label)
    return round(len(entry.styles) * _SAMPLE_WIDTH + text + 16)
