"""What lies on top of the cells, as values: comparing those of two frames tells which pixels need painting."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

# However small the cells, a box round one is at least this large.
_SMALLEST_BOX = 7
# How far beyond its area a mark may paint.
_REACH = _SMALLEST_BOX / 2 + 2


class Marks(NamedTuple):
    """Areas that are marked alike."""

    style: Callable[[QPainter, QColor, Sequence[QRectF]], None]
    colour: QColor
    areas: Sequence[QRectF]

    def paint(self, painter: QPainter) -> None:
        self.style(painter, self.colour, self.areas)


def changed_areas(old: Sequence[Marks], new: Sequence[Marks]) -> list[QRectF]:
    return [
        area.adjusted(-_REACH, -_REACH, _REACH, _REACH)
        for these, those in ((old, new), (new, old))
        for marks in these
        if marks not in those
        for area in marks.areas
    ]


def wash(painter: QPainter, colour: QColor, areas: Sequence[QRectF]) -> None:
    for area in areas:
        painter.fillRect(area, colour)


def hatching(painter: QPainter, colour: QColor, areas: Sequence[QRectF]) -> None:
    for area in areas:
        painter.fillRect(area, QBrush(colour, Qt.BrushStyle.BDiagPattern))


def frame(painter: QPainter, colour: QColor, areas: Sequence[QRectF]) -> None:
    painter.setPen(colour)
    painter.drawRects([area.adjusted(0, 0, -1, -1) for area in areas])


def thin_box(painter: QPainter, colour: QColor, cells: Sequence[QRectF]) -> None:
    _box(painter, QPen(colour, 1), cells)


def bold_box(painter: QPainter, colour: QColor, cells: Sequence[QRectF]) -> None:
    _box(painter, QPen(colour, 2), cells)


def _box(painter: QPainter, pen: QPen, cells: Sequence[QRectF]) -> None:
    inset = pen.widthF() % 2 / 2
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen)
    for cell in cells:
        across, down = (max(_SMALLEST_BOX - side, 0) / 2 for side in (cell.width(), cell.height()))
        painter.drawRoundedRect(cell.adjusted(inset - across, inset - down, across - inset, down - inset), 2, 2)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
