"""Where columns or lines lie along a painter's x or y, and the ruler that numbers columns."""

import math
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from rnaeditor.ui.widgets.theme import Theme, label_font

RULER_HEIGHT = 18
_LABEL_SPACING = 64


class Axis(NamedTuple):
    """The columns or lines in view, each `step` wide, with the first at 0."""

    shown: range
    step: float

    @property
    def length(self) -> float:
        return len(self.shown) * self.step

    def edge(self, number: float) -> float:
        return (number - self.shown.start) * self.step

    def centre(self, number: float) -> float:
        return self.edge(number + 0.5)

    def at(self, position: float) -> int:
        """The number at this position, which may lie outside of those in view."""
        return self.shown.start + math.floor(position / self.step)


def paint_ruler(painter: QPainter, axis: Axis, top: float, theme: Theme) -> list[QRectF]:
    """Numbers count from 1. The result is their places."""
    steps = (factor * 10**power for power in range(1, 9) for factor in (1, 2, 5))
    step = next(step for step in steps if step * axis.step >= _LABEL_SPACING)
    minor, bottom = step // 2, top + RULER_HEIGHT
    painter.setFont(label_font(10))
    painter.setPen(QPen(theme.muted, 1))
    metrics, ticks, labels = painter.fontMetrics(), [], []
    for number in range((axis.shown.start // minor + 1) * minor, axis.shown.stop + 1, minor):
        x = math.floor(axis.centre(number - 1)) + 0.5
        ticks.append(QLineF(x, bottom - (2 if number % step else 4), x, bottom - 0.5))
        if number % step == 0:
            width = metrics.horizontalAdvance(str(number)) + 4
            labels.append(QRectF(max(x - width / 2, 0), top, width, RULER_HEIGHT - 4))
            painter.drawText(labels[-1], Qt.AlignmentFlag.AlignCenter, str(number))
    painter.drawLines(ticks)
    return labels
