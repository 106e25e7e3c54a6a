"""Structures on screen, side by side. Each zooms with the wheel and pans by dragging."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.panels.structure import painting
from rnaeditor.ui.panels.structure.content import Drawing
from rnaeditor.ui.panels.structure.painting import Camera, as_complex
from rnaeditor.ui.widgets import theme

_LARGEST_UNIT = 48.0
_MOST_RINGS = 30
_ZOOM_PER_NOTCH = 1.25


class Base(NamedTuple):
    """A base of one of the drawings."""

    drawing: int
    column: int


class Marks(NamedTuple):
    selected: tuple[range, ...] = ()
    cursor: int = -1
    hovered: tuple[int, ...] = ()


class StructureView(QWidget):
    zoomed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.drawings: list[Drawing] = []
        self.frames: list[QRectF] = []
        self.notice = ""
        self.marks = Marks()
        self.legend_area = QRectF()
        # Of the drawings that the user has zoomed or panned.
        self._cameras: dict[int, Camera] = {}
        self._fitted: list[Camera] = []
        self._picture: QPixmap | None = None
        self.pointer = Pointer(self)
        self.pointer.dragged.connect(self._pan)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def shows_all(self) -> bool:
        return not self._cameras

    def set_drawings(self, drawings: list[Drawing], notice: str = "") -> None:
        """The notice stands in if there is no drawing."""
        same_layouts = [id(drawing.layout) for drawing in drawings] == [id(old.layout) for old in self.drawings]
        self.drawings, self.notice = drawings, notice
        self._arrange()
        if not same_layouts:
            self.show_all()

    def set_marks(self, marks: Marks) -> None:
        old, self.marks = self.marks, marks
        if marks.selected != old.selected:
            self.update()
        elif marks != old:
            self._update_rings([old.cursor, marks.cursor, *old.hovered, *marks.hovered])

    def show_all(self) -> None:
        self._cameras.clear()
        self._repaint()
        self.zoomed.emit()

    def camera(self, number: int) -> Camera:
        return self._cameras.get(number) or self._fitted[number]

    def bring_into_view(self, column: int) -> None:
        for number, camera in list(self._cameras.items()):
            for place in self.places(number, [column]):
                if not self.frames[number].contains(place):
                    shift = as_complex(self.frames[number].center() - place)
                    self._look(number, camera._replace(origin=camera.origin + shift))

    def places(self, number: int, columns: ArrayLike) -> list[QPointF]:
        """Where those of these columns are that the drawing has."""
        drawing = self.drawings[number]
        points = self.camera(number).see(drawing.layout.points[_found_in(drawing.outline.columns, columns)])
        return [QPointF(point.real, point.imag) for point in points.tolist()]

    def base_at(self, position: QPointF) -> Base | None:
        number = self._frame_at(position)
        if number is None:
            return None
        drawing, camera = self.drawings[number], self.camera(number)
        distances = np.abs(camera.see(drawing.layout.points) - as_complex(position))
        near = distances.min() <= max(0.8 * camera.unit, 5)
        return Base(number, int(drawing.outline.columns[distances.argmin()])) if near else None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None or self._picture.devicePixelRatio() != self.devicePixelRatioF():
            self._picture = self._paint_picture()
        colours = theme.current()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, (drawing, frame) in enumerate(zip(self.drawings, self.frames, strict=True)):
                painter.setClipRect(frame)
                camera, selected = self.camera(number), np.zeros(len(drawing.outline.columns), np.bool_)
                for span in self.marks.selected:
                    selected[slice(*np.searchsorted(drawing.outline.columns, (span.start, span.stop)))] = True
                if selected.sum() <= _MOST_RINGS:
                    self._paint_rings(painter, number, drawing.outline.columns[selected], QPen(colours.text, 1))
                else:
                    points, wash = camera.see(drawing.layout.points[selected]), theme.translucent(colours.hover, 0.4)
                    painting.paint_discs(painter, points, max(0.62 * camera.unit, 0.99), wash)
                self._paint_rings(painter, number, [self.marks.cursor], QPen(colours.accent, 2))
                self._paint_rings(painter, number, self.marks.hovered, QPen(colours.hover, 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        number = self._frame_at(event.position())
        if number is None or not event.angleDelta().y():
            return
        camera, fitted = self.camera(number), self._fitted[number]
        by = min(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), _LARGEST_UNIT / camera.unit)
        if camera.unit * by > fitted.unit * 1.001:
            self._look(number, camera.zoomed(by, as_complex(event.position())))
        elif self._cameras.pop(number, None):
            self._repaint()
            self.zoomed.emit()

    def _pan(self, start: QPointF, step: QPointF) -> None:
        number = self._frame_at(start)
        if number is not None:
            camera = self.camera(number)
            self._look(number, camera._replace(origin=camera.origin + as_complex(step)))

    def _frame_at(self, position: QPointF) -> int | None:
        return next((number for number, frame in enumerate(self.frames) if frame.contains(position)), None)

    def _look(self, number: int, camera: Camera) -> None:
        self._cameras[number] = camera
        self._repaint()
        self.zoomed.emit()

    def _arrange(self) -> None:
        self.frames = []
        if self.drawings:
            area = QRectF(self.rect()).adjusted(2, 2, -2, -2)
            self.frames, self.legend_area = painting.arrange(area, self.drawings, theme.current())
        self._fitted = list(map(Camera.fitting, (drawing.layout for drawing in self.drawings), self.frames))
        self._repaint()

    def _repaint(self) -> None:
        self._picture = None
        self.update()

    def _paint_picture(self) -> QPixmap:
        """All but the marks, which move far more often."""
        colours, picture = theme.current(), QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(colours.base)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, (drawing, frame) in enumerate(zip(self.drawings, self.frames, strict=True)):
                painting.paint_drawing(painter, frame, drawing, self.camera(number), colours)
            if self.drawings:
                legend.paint_legend(painter, self.legend_area, painting.keys_of(self.drawings, colours), colours)
            else:
                legend.paint_notice(painter, QRectF(self.rect()), self.notice, colours)
        return picture

    def _ring_radius(self, number: int) -> float:
        return max(0.56 * self.camera(number).unit, 3)

    def _update_rings(self, columns: list[int]) -> None:
        for number in range(len(self.drawings)):
            reach = self._ring_radius(number) + 3
            for place in self.places(number, columns):
                self.update(QRectF(place.x() - reach, place.y() - reach, 2 * reach, 2 * reach).toAlignedRect())

    def _paint_rings(self, painter: QPainter, number: int, columns: ArrayLike, pen: QPen) -> None:
        if not np.size(columns):
            return
        radius = self._ring_radius(number)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for place in self.places(number, columns):
            painter.drawEllipse(place, radius, radius)


def _found_in(rising: NDArray[np.integer], wanted: ArrayLike) -> NDArray[np.intp]:
    """The places of those that are there."""
    places = np.searchsorted(rising, np.asarray(wanted))
    return np.unique(places[rising.take(places, mode="clip") == wanted])
