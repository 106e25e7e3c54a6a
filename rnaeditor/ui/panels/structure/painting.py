"""Paints a structure on any device. Places on the device are complex numbers, x + iy with y downward."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from rnaeditor.engine.structure.layout import Layout
from rnaeditor.engine.structure.loop_layout import Points
from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.panels.shapes import letter_font, paint_centred, paint_squares
from rnaeditor.ui.panels.structure.content import Drawing, Emphasis
from rnaeditor.ui.widgets.theme import Theme, label_font, mixed, translucent

_LETTERS_FROM = 7.0
_MARGIN = 1.6
_TITLE = 18
# A drawing lies on its side only if that makes it this much larger.
_WORTH_TURNING = 1.2
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)


class Camera(NamedTuple):
    """A point of the layout is seen at `origin + factor * conjugate(point)`."""

    origin: complex
    factor: complex

    @classmethod
    def fitting(cls, layout: Layout, frame: QRectF, largest: float = 26.0) -> "Camera":
        line = layout.backbone.conj()
        width, height = extent(layout)
        upright = min(frame.width() / width, frame.height() / height, largest)
        lying = min(frame.width() / height, frame.height() / width, largest)
        factor = 1j * lying if lying > _WORTH_TURNING * upright else complex(max(upright, 1e-3))
        middle = complex(line.real.min() + line.real.max(), line.imag.min() + line.imag.max()) / 2
        return cls(as_complex(frame.center()) - factor * middle, factor)

    @property
    def unit(self) -> float:
        """The distance between neighbouring bases on the device."""
        return abs(self.factor)

    def see(self, points: Points) -> Points:
        return self.origin + self.factor * points.conj()

    def zoomed(self, by: float, around: complex) -> "Camera":
        return Camera(around + (self.origin - around) * by, self.factor * by)


def as_complex(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def extent(layout: Layout) -> tuple[float, float]:
    """Width and height in units, with room for the labels."""
    return float(np.ptp(layout.backbone.real)) + 2 * _MARGIN, float(np.ptp(layout.backbone.imag)) + 2 * _MARGIN


def keys_of(drawings: Sequence[Drawing], theme: Theme) -> list[Key]:
    """Beside a prediction, the bases' keys give way to its own."""
    if len(drawings) == 1:
        return list(drawings[0].keys(theme))
    differences = [Key("only in one", theme.warning, "ring")] if any(drawing.only_here for drawing in drawings) else []
    return [key for drawing in drawings for key in drawing.colouring.keys] + differences


def arrange(area: QRectF, drawings: Sequence[Drawing], theme: Theme) -> tuple[list[QRectF], QRectF]:
    """The frame of each drawing, below its title, and the place of the legend: whichever way leaves them largest."""
    count, keys = len(drawings), keys_of(drawings, theme)
    title = _TITLE if any(drawing.title for drawing in drawings) else 0
    options = []
    for aspect in (0.5, 8.0):
        room, place = legend.split(area, keys, aspect)
        for across, down in ((count, 1), (1, count)):
            width, height = room.width() / across, room.height() / down
            corners = [room.topLeft() + QPointF(n % across * width, n // across * height) for n in range(count)]
            frames = [QRectF(at.x(), at.y() + title, width, max(1, height - title)) for at in corners]
            units = [
                Camera.fitting(drawing.layout, frame).unit for drawing, frame in zip(drawings, frames, strict=True)
            ]
            options.append((min(units), frames, place))
    return max(options, key=lambda option: option[0])[1:]


def paint_drawing(painter: QPainter, frame: QRectF, drawing: Drawing, camera: Camera, theme: Theme) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(label_font(11))
    painter.setPen(theme.text)
    if drawing.title:
        title = QFontMetricsF(painter.font()).elidedText(drawing.title, Qt.TextElideMode.ElideMiddle, frame.width() - 8)
        paint_centred(painter, frame.center().x(), frame.top() - _TITLE / 2 + 2, title)
    painter.setClipRect(frame)
    unit, points = camera.unit, camera.see(drawing.layout.points)
    seen = _within(points, frame, 2 * unit)
    _paint_backbone(painter, camera.see(drawing.layout.backbone), frame, unit, theme)
    _paint_pairs(painter, drawing, points, seen, unit, theme)
    _paint_bases(painter, drawing, points, seen, unit, theme)
    _paint_labels(painter, frame, drawing, points, unit, theme)
    painter.restore()


def paint_discs(painter: QPainter, centres: Points, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if radius < 1:
        paint_squares(painter, centres.real, centres.imag, 2 * radius)
    else:
        for centre in _as_points(centres):
            painter.drawEllipse(centre, radius, radius)


def _within(points: Points, frame: QRectF, margin: float) -> NDArray[np.bool_]:
    offset = points - as_complex(frame.center())
    return (np.abs(offset.real) < frame.width() / 2 + margin) & (np.abs(offset.imag) < frame.height() / 2 + margin)


def _as_points(points: Points) -> list[QPointF]:
    return list(map(QPointF, points.real.tolist(), points.imag.tolist()))


def _paint_lines(painter: QPainter, starts: Points, stops: Points, colour: QColor, width: float) -> None:
    cap = Qt.PenCapStyle.RoundCap if width > 3 else Qt.PenCapStyle.FlatCap
    painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, cap))
    if len(starts):
        ends = (starts.real, starts.imag, stops.real, stops.imag)
        painter.drawLines(list(map(QLineF, *(part.tolist() for part in ends))))


def _paint_backbone(painter: QPainter, line: Points, frame: QRectF, unit: float, theme: Theme) -> None:
    painter.setPen(QPen(theme.faint if unit >= 3 else theme.muted, min(1.0, max(0.6, unit / 6))))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    seen = np.flatnonzero(_within(line, frame, 5 * unit))
    for run in np.split(seen, np.flatnonzero(np.diff(seen) > 1) + 1):
        painter.drawPolyline(QPolygonF(_as_points(line[run])))


def _paint_pairs(
    painter: QPainter, drawing: Drawing, points: Points, seen: NDArray[np.bool_], unit: float, theme: Theme
) -> None:
    ends = np.array(drawing.outline.shape.pairs, np.intp).reshape(-1, 2)
    is_knot, (classes, palette, grounds, _) = drawing.layout.is_knot, drawing.colouring
    for (start, stop), number in zip(points[ends[is_knot]].tolist(), classes[is_knot].tolist(), strict=True):
        link = QPainterPath(QPointF(start.real, start.imag))
        bend = (start + stop) / 2 + (stop - start) * 0.15j
        link.quadTo(bend.real, bend.imag, stop.real, stop.imag)
        painter.strokePath(link, QPen(translucent(palette[number], 0.7), min(1.4, max(0.5, unit / 8))))
    lettered = unit >= _LETTERS_FROM
    if lettered:
        # Clears the backbone and the links from behind the letters.
        paint_discs(painter, points[seen], 0.42 * unit, theme.base)
    if drawing.only_here:
        differs = np.array([pair in drawing.only_here for pair in drawing.outline.pairs])
        rungs, halo = points[ends[differs & ~is_knot]], unit + min(3.5, unit)
        _paint_lines(painter, rungs[:, 0], rungs[:, 1], theme.warning, halo)
        paint_discs(painter, points[ends[differs & is_knot].ravel()], 0.55 * halo, theme.warning)
    for number, colour in enumerate(palette):
        chosen = (classes == number) & seen[ends].any(axis=1)
        ground = grounds[number] if unit >= 3.5 else colour
        rungs = points[ends[chosen & ~is_knot]]
        _paint_lines(painter, rungs[:, 0], rungs[:, 1], ground, max(1.0, 0.96 * unit))
        paint_discs(painter, points[ends[chosen & is_knot].ravel()], 0.54 * unit, ground)
    if lettered:
        rungs = points[ends[~is_knot & seen[ends].any(axis=1) & (drawing.lettering.emphasis[ends] > 0).all(axis=1)]]
        middle, reach = rungs.mean(axis=1), (rungs[:, 1] - rungs[:, 0]) * 0.12
        _paint_lines(painter, middle - reach, middle + reach, theme.text, min(3.0, unit / 13))


def _paint_bases(
    painter: QPainter, drawing: Drawing, points: Points, seen: NDArray[np.bool_], unit: float, theme: Theme
) -> None:
    emphasis = drawing.lettering.emphasis
    if unit < _LETTERS_FROM:
        if unit >= 2.5:
            paint_discs(painter, points[seen & (emphasis == Emphasis.PLAIN)], 0.24 * unit, theme.muted)
        paint_discs(painter, points[seen & (emphasis == Emphasis.STRONG)], 0.36 * unit, theme.text)
        return
    paint_discs(painter, points[seen & (emphasis == Emphasis.GAP)], 0.14 * unit, theme.faint)
    paint_discs(painter, points[seen & (emphasis == Emphasis.STRONG)], 0.41 * unit, mixed(theme.base, theme.text, 0.86))
    for kind, ink, size in (
        (Emphasis.FAINT, mixed(theme.muted, theme.text, 0.75), 0.86),
        (Emphasis.PLAIN, theme.text, 0.8),
        (Emphasis.STRONG, theme.base, 0.66),
    ):
        font = letter_font(max(7, round(size * unit)), bold=kind != Emphasis.FAINT)
        metrics = QFontMetricsF(font)
        drop = (metrics.xHeight() if kind == Emphasis.FAINT else metrics.capHeight()) / 2
        painter.setFont(font)
        painter.setPen(ink)
        for position in np.flatnonzero(seen & (emphasis == kind)).tolist():
            letter, at = drawing.lettering.letters[position], complex(points[position])
            painter.drawText(QPointF(at.real - metrics.horizontalAdvance(letter) / 2, at.imag + drop), letter)


def _paint_labels(
    painter: QPainter, frame: QRectF, drawing: Drawing, points: Points, unit: float, theme: Theme
) -> None:
    """The two ends, insertions and column numbers, each where there is most room, and left out where there is none."""
    labels = [(0, "5′", theme.text), (len(points) - 1, "3′", theme.text)]
    if unit >= _LETTERS_FROM:
        labels += [(position, text, theme.good) for position, text in drawing.lettering.insertions.items()]
        numbers, step = drawing.outline.columns + 1, 10 if len(points) < 500 else 20
        labels += [(at, str(numbers[at]), theme.muted) for at in np.flatnonzero(numbers[:-1] % step == 0).tolist()]
    font = label_font(int(min(max(9, 0.6 * unit), 16)))
    painter.setFont(font)
    metrics, taken, seen = QFontMetricsF(font), points[_within(points, frame, unit)], _within(points, frame, 0)
    for position, text, colour in (label for label in labels if seen[label[0]]):
        half = complex(metrics.horizontalAdvance(text), font.pixelSize()) / 2
        reach = 0.75 * unit + 2 + np.abs(_DIRECTIONS.real) * half.real + np.abs(_DIRECTIONS.imag) * half.imag
        places = points[position] + _DIRECTIONS * reach
        near = taken[(np.abs(taken - points[position]) < 3 * reach.max()) & (taken != points[position])]
        offsets = places[:, None] - near
        room = np.maximum(np.abs(offsets.real) - half.real, np.abs(offsets.imag) - half.imag).min(axis=1, initial=1e9)
        room[~_within(places, frame.adjusted(half.real, half.imag, -half.real, -half.imag), 0)] = -np.inf
        best = int(room.argmax())
        if room[best] < 0.5 * unit and colour is theme.muted:
            continue
        if colour is not theme.text:
            tick = points[position] + _DIRECTIONS[best] * unit * np.array([0.52, 0.78])
            _paint_lines(painter, tick[:1], tick[1:], colour, 0.8)
        painter.setPen(colour)
        paint_centred(painter, places[best].real, places[best].imag, text)
        taken = np.append(taken, places[best] + np.array([-half.real, 0, half.real]))
