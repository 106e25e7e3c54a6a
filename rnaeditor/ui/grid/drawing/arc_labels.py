"""The names of helices and motifs, at the feet of the arcs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from rnaeditor.model.names import Name, motifs, named_helices
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.schemes import Colouring
from rnaeditor.ui.widgets.theme import label_font, translucent

_TEXT_SIZE, _HEIGHT, _PADDING = 10, 14, 3
# Between the labels and the ruler, where a motif's bracket is.
_FOOT = 5
_WIDEST = 140


class ArcLabel(NamedTuple):
    place: QRectF
    name: Name
    colour: QColor


def arc_labels(colouring: Colouring, axis: Axis, height: float) -> list[ArcLabel]:
    """Each over its columns in view, and higher up if another is there. One that finds no room is left out."""
    metrics, labels = QFontMetricsF(label_font(_TEXT_SIZE)), list[ArcLabel]()
    for name, columns, colour in _named_parts(colouring):
        seen = [column for column in columns if column in axis.shown]
        if not seen:
            continue
        # Not the middle of their extent, which may be a loop or an open insertion.
        lower, upper = seen[(len(seen) - 1) // 2], seen[len(seen) // 2]
        middle = axis.edge(upper) if upper == lower + 1 else axis.centre(lower)
        width = min(metrics.horizontalAdvance(name.text), _WIDEST) + 2 * _PADDING
        left = max(min(middle - width / 2, axis.length - width), 0)
        place = QRectF(round(left) + 0.5, height - _FOOT - _HEIGHT + 0.5, round(width), _HEIGHT - 1)
        while any(place.intersects(label.place.adjusted(-1, 0, 1, 0)) for label in labels):
            place.translate(0, -_HEIGHT - 1)
        if place.top() >= 0:
            labels.append(ArcLabel(place, name, colour))
    return labels


def paint_arc_labels(painter: QPainter, colouring: Colouring, axis: Axis, height: float) -> None:
    theme = colouring.theme
    painter.setPen(QPen(theme.text, 1))
    for motif in motifs(colouring.alignment):
        for span in _parts(motif, colouring):
            if span.stop > axis.shown.start and span.start < axis.shown.stop:
                left, width = axis.extent(span)
                left, right, y = max(left + 0.5, -2), min(left + width - 0.5, axis.length + 2), height - 3.5
                painter.drawLines([QLineF(left, y, right, y), *(QLineF(x, y, x, height) for x in (left, right))])
    painter.setFont(label_font(_TEXT_SIZE))
    metrics = QFontMetricsF(painter.font())
    for place, name, colour in arc_labels(colouring, axis, height):
        painter.setPen(QPen(colour, 1))
        painter.setBrush(translucent(theme.base, 0.9))
        painter.drawRoundedRect(place, 3, 3)
        painter.setPen(theme.text)
        text = metrics.elidedText(name.text, Qt.TextElideMode.ElideRight, _WIDEST + 1)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def _named_parts(colouring: Colouring) -> Iterator[tuple[Name, Sequence[int], QColor]]:
    """The two sides of each named helix, and the parts of each motif."""
    for pairs, text in named_helices(colouring.alignment):
        if text:
            sides = [sorted(side) for side in zip(*pairs, strict=True)]
            name, colour = Name(text, "helix", (*sides[0], *sides[1])), colouring.helix[pairs[0][0]]
            yield from ((name, side, colouring.theme.helix(colour)) for side in sides)
    for motif in motifs(colouring.alignment):
        yield from (
            (motif, [c for c in motif.columns if c in span], colouring.theme.faint) for span in _parts(motif, colouring)
        )


def _parts(motif: Name, colouring: Colouring) -> list[range]:
    """Its stretches of columns. Columns that few rows fill, such as one that was inserted later, do not divide it."""
    parts = [range(motif.columns[0], motif.columns[0] + 1)]
    for column in motif.columns[1:]:
        if column == parts[-1].stop or (colouring.counts.occupancy[parts[-1].stop : column] < 0.5).all():
            parts[-1] = range(parts[-1].start, column + 1)
        else:
            parts.append(range(column, column + 1))
    return parts
