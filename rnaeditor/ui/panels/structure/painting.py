"""Paints a structure on any device, as shapes and text. Lengths are in the units of the layout."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from rnaeditor.engine.drawing.geometry import Points
from rnaeditor.model.structure import as_array
from rnaeditor.ui.panels.shapes import figure_font, paint_squares
from rnaeditor.ui.panels.structure.annotation import FONT_UNIT, WEDGE, Role, motif_line, wedge_of
from rnaeditor.ui.panels.structure.camera import Camera
from rnaeditor.ui.panels.structure.content import Drawing, knot_colour, motif_colour
from rnaeditor.ui.widgets.theme import Theme, mixed

# On screen, smaller letters are drawn as dots.
_LETTERS_FROM = 6.0
# Bases that are further apart are joined by a line, which stops this short of each.
_LONGEST_BARE_STEP, _LINE_GAP = 1.55, 0.52
_SHORT_LINE = 3.2
_THIN, _THICK = 0.06, 0.13
# A third of a point, in the units of a figure. A finer line may vanish in print.
_THINNEST_PRINTED = 0.45
_OUTLINE_WIDTH = 1.12
_SHADING_WIDTH, _SHADING_OVERHANG = 0.88, 0.48


def paint_drawing(
    painter: QPainter, drawing: Drawing, camera: Camera, label_scale: float, theme: Theme, frame: QRectF | None = None
) -> None:
    """With a `frame`, this is a screen: only what is in the frame is painted, and no detail finer than a pixel."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if frame is not None:
        painter.setClipRect(frame)
    painter.translate(camera.origin.real, camera.origin.imag)
    painter.scale(camera.unit / FONT_UNIT, camera.unit / FONT_UNIT)
    artist = _Artist(painter, drawing, camera, theme, frame)
    artist.paint_outlines()
    artist.paint_backbone()
    artist.paint_shading()
    artist.paint_stretches()
    artist.paint_rungs()
    artist.paint_glyphs()
    artist.paint_labels(label_scale)
    painter.restore()


def paint_discs(painter: QPainter, centres: Points, radius: float, colour: QColor) -> None:
    """At places on the device."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if radius < 1:
        paint_squares(painter, centres.real, centres.imag, 2 * radius)
    else:
        for centre in as_points(centres):
            painter.drawEllipse(centre, radius, radius)


def as_points(places: Points) -> list[QPointF]:
    return list(map(QPointF, places.real.tolist(), places.imag.tolist()))


class _Artist:
    """Its painter has FONT_UNIT pixels to the unit."""

    def __init__(self, painter: QPainter, drawing: Drawing, camera: Camera, theme: Theme, frame: QRectF | None) -> None:
        self._painter, self._drawing, self._camera, self._theme, self._frame = painter, drawing, camera, theme, frame
        self._diagram = drawing.diagram
        self._lettered = frame is None or camera.unit >= _LETTERS_FROM
        self._thinnest = 0.0 if frame is None else 0.7 / camera.unit
        self._rungs = self._diagram.points[self._diagram.rungs]
        self._seen_rungs = self._seen(self._rungs[:, 0])

    def paint_outlines(self) -> None:
        """Around each strand of a pseudoknot, and beside each motif."""
        for run in (run for _, runs in self._drawing.annotation.motifs for run in runs):
            self._stroke(_smooth(motif_line(self._diagram, run)), motif_colour(self._theme), _THICK)
        layout, colour = self._diagram.layout, knot_colour(self._theme)
        for strand in (strand for callout in self._diagram.callouts for strand in callout.strands):
            line = layout.backbone[layout.places[strand[0]] : layout.places[strand[-1]] + 1]
            path = _smooth(line if len(line) > 1 else line + np.array([-0.01, 0.01]))
            self._stroke(path, colour, _OUTLINE_WIDTH)
            inside = _OUTLINE_WIDTH - 2 * max(_THIN, self._thinnest)
            self._stroke(path, mixed(self._theme.base, colour, 0.08), max(inside, 0))

    def paint_backbone(self) -> None:
        layout, theme = self._diagram.layout, self._theme
        if not self._lettered:
            self._painter.setPen(self._pen(mixed(theme.faint, theme.muted, 0.5), _THIN))
            self._painter.drawPolyline(QPolygonF(_scaled(layout.backbone)))
            return
        is_base, steps = self._diagram.outline.columns >= 0, np.abs(np.diff(layout.points))
        joins = is_base[:-1] & is_base[1:] & (self._seen(layout.points[1:]) | (steps > 2))
        if self._drawing.lettering.has_backbone:
            near = np.flatnonzero(joins & (steps <= _LONGEST_BARE_STEP))
            self._paint_middles(layout.points[near], layout.points[near + 1], 0.42, self._pen(theme.faint, _THIN))
        width = max(_THIN, _THINNEST_PRINTED / self._camera.unit)
        for position in np.flatnonzero(joins & (steps > _LONGEST_BARE_STEP)).tolist():
            self._stroke(self._between(position, position + 1), theme.muted, width)

    def paint_shading(self) -> None:
        drawing, pairs = self._drawing, self._drawing.outline.pairs
        grounds = [(pair in drawing.only_here, drawing.colouring.pairs.get(pair)) for pair in pairs]
        seen = np.flatnonzero(self._seen_rungs).tolist()
        for number in seen:
            if grounds[number][0]:
                self._paint_bar(number, self._theme.warning, max(0.1, 2 * self._thinnest))
        for number in seen:
            differs, ground = grounds[number]
            if differs or ground is not None:
                self._paint_bar(number, self._theme.base if ground is None else ground, 0)
        residues, points = drawing.colouring.residues, self._diagram.points
        self._painter.setPen(Qt.PenStyle.NoPen)
        for glyph in np.flatnonzero(self._seen(points)).tolist() if residues else ():
            if (ground := residues.get(int(self._diagram.columns[glyph]))) is not None:
                self._painter.setBrush(ground)
                self._painter.drawEllipse(_scaled(points[glyph : glyph + 1])[0], 0.49 * FONT_UNIT, 0.49 * FONT_UNIT)

    def paint_stretches(self) -> None:
        diagram, ink = self._diagram, self._theme.text
        for stretch in diagram.outline.stretches:
            if stretch.positions:
                self._stroke(self._between(stretch.positions.start - 1, stretch.positions.stop), ink, _THICK)
            else:
                point, outward = wedge_of(diagram, stretch)
                self._painter.setPen(Qt.PenStyle.NoPen)
                self._painter.setBrush(ink)
                self._painter.drawPolygon(_scaled(point + outward * np.array([0.3, WEDGE + 0.24j, WEDGE - 0.24j])))
        rungs = diagram.layout.points[as_array(diagram.outline.symbol_pairs)]
        self._paint_middles(rungs[:, 0], rungs[:, 1], 0.35, self._pen(ink, _THIN))

    def paint_rungs(self) -> None:
        """A dash for each pair, or a dot for a broken one."""
        if not self._lettered:
            rungs = self._rungs[self._seen_rungs & (self._camera.unit > 2.5)]
            self._paint_middles(rungs[:, 0], rungs[:, 1], 0.45, self._pen(self._theme.muted, _THIN))
            return
        broken = np.array([pair in self._drawing.broken for pair in self._drawing.outline.pairs], np.bool_)
        rungs = self._rungs[self._seen_rungs & ~broken]
        self._paint_middles(rungs[:, 0], rungs[:, 1], 0.56, self._pen(self._theme.text, 0.1))
        self._paint_discs(self._rungs[self._seen_rungs & broken].mean(axis=1), 0.1, self._theme.text)

    def paint_glyphs(self) -> None:
        painter, lettering, points = self._painter, self._drawing.lettering, self._diagram.points
        kinds, seen = lettering.kinds[self._diagram.columns], self._seen(points)
        for kind, glyph in enumerate(lettering.glyphs):
            chosen = np.flatnonzero(seen & (kinds == kind))
            if not self._lettered:
                # Letters say more than circles, and so get the larger dots.
                if glyph.ink is not None:
                    self._paint_discs(points[chosen], 0.36, glyph.fill or glyph.ink)
                elif self._camera.unit > 2.5:
                    self._paint_discs(points[chosen], 0.22, self._theme.faint)
                continue
            if glyph.fill is not None:
                self._paint_discs(points[chosen], glyph.radius, glyph.fill, glyph.edge)
            if glyph.ink is not None and len(chosen):
                painter.setFont(figure_font(round(glyph.size * FONT_UNIT), bold=glyph.bold))
                painter.setPen(glyph.ink)
                metrics = QFontMetricsF(painter.font())
                for column, at in zip(self._diagram.columns[chosen].tolist(), _scaled(points[chosen]), strict=True):
                    letter = lettering.letters[column]
                    height = metrics.xHeight() if letter.islower() else 0.72 * painter.font().pixelSize()
                    painter.drawText(at + QPointF(-metrics.horizontalAdvance(letter) / 2, height / 2), letter)

    def paint_labels(self, label_scale: float) -> None:
        painter, theme = self._painter, self._theme
        inks = {
            Role.NUMBER: theme.muted,
            Role.KNOT: knot_colour(theme),
            Role.MOTIF: motif_colour(theme),
            Role.INSERTED: theme.good,
        }
        labels = self._drawing.labels(label_scale) if self._frame is None else self._drawing.screen_labels(label_scale)
        for text, role, place, scale in labels:
            ink = inks.get(role, theme.text)
            if place.leader:
                painter.setPen(self._pen(ink, 0.045 * scale**0.5))
                painter.drawLine(*_scaled(np.array(place.leader)))
            painter.save()
            painter.translate(_scaled(np.array([place.centre - place.size.real / 2]))[0])
            painter.scale(scale, scale)
            painter.setFont(role.font)
            painter.setPen(ink)
            painter.drawText(QPointF(0, 0.36 * painter.font().pixelSize()), text)
            painter.restore()

    def _seen(self, points: Points) -> NDArray[np.bool_]:
        if self._frame is None:
            return np.ones(len(points), np.bool_)
        frame, places, margin = self._frame, self._camera.see(points), 3 * self._camera.unit
        across = np.abs(places.real - frame.center().x()) < frame.width() / 2 + margin
        return across & (np.abs(places.imag - frame.center().y()) < frame.height() / 2 + margin)

    def _between(self, first: int, last: int) -> QPainterPath:
        """The backbone between two positions, short of both. One beyond an end of the molecule stands for that end."""
        layout, length = self._diagram.layout, self._diagram.shape.length
        line = layout.backbone[layout.places[max(first, 0)] : layout.places[min(last, length - 1)] + 1]
        # Over a short way, the corners of the layout's line would look like a slip of the pen.
        line = line[[0, -1]] if last - first == 1 and abs(line[-1] - line[0]) < _SHORT_LINE else line
        along = np.append(0, np.cumsum(np.abs(np.diff(line))))
        start, stop = _LINE_GAP * (first >= 0), along[-1] - _LINE_GAP * (last < length)
        inner = along[(along > start + 0.2) & (along < stop - 0.2)]
        return _smooth(np.interp([start, *inner, stop], along, line))

    def _pen(self, colour: QColor, width: float) -> QPen:
        pen = QPen(colour, max(width, self._thinnest) * FONT_UNIT)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        return pen

    def _stroke(self, path: QPainterPath, colour: QColor, width: float) -> None:
        pen = self._pen(colour, width)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self._painter.strokePath(path, pen)

    def _paint_middles(self, starts: Points, stops: Points, short_by: float, pen: QPen) -> None:
        """Straight lines that stop short of both ends."""
        if len(starts):
            inward = short_by * (stops - starts) / np.abs(stops - starts)
            self._painter.setPen(pen)
            self._painter.drawLines(list(map(QLineF, _scaled(starts + inward), _scaled(stops - inward))))

    def _paint_bar(self, rung: int, colour: QColor, grown: float) -> None:
        start, stop = self._rungs[rung].tolist()
        across = (stop - start) / abs(stop - start)
        # Where the gaps between bars would be finer than a pixel, they would only make the colour paler.
        half = (_SHADING_WIDTH if self._lettered else 1.02) / 2 + grown
        corner, other = (
            complex(_SHADING_OVERHANG + grown, half) * across,
            complex(_SHADING_OVERHANG + grown, -half) * across,
        )
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        self._painter.drawPolygon(_scaled(np.array([start - corner, start - other, stop + corner, stop + other])))

    def _paint_discs(self, centres: Points, radius: float, fill: QColor, edge: QColor | None = None) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen if edge is None else self._pen(edge, _THIN))
        self._painter.setBrush(fill)
        for centre in _scaled(centres):
            self._painter.drawEllipse(centre, radius * FONT_UNIT, radius * FONT_UNIT)


def _scaled(points: Points) -> list[QPointF]:
    return as_points(points.conj() * FONT_UNIT)


def _smooth(line: Points) -> QPainterPath:
    """A Catmull-Rom spline through the points."""
    steps = np.diff(line)
    tangents = np.gradient(line)
    tangents /= np.maximum(np.abs(tangents), 1e-9)
    leaving, arriving = line[:-1] + tangents[:-1] * np.abs(steps) / 3, line[1:] - tangents[1:] * np.abs(steps) / 3
    path = QPainterPath(_scaled(line[:1])[0])
    for controls in zip(_scaled(leaving), _scaled(arriving), _scaled(line[1:]), strict=True):
        path.cubicTo(*controls)
    return path
