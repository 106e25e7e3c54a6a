"""Structures on screen, side by side. Each zooms with the wheel and pans by dragging."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.panels.structure import painting
from rnaeditor.ui.panels.structure.content import Drawing
from rnaeditor.ui.panels.structure.painting import Camera, as_complex
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import LayerMemo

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
        self._background = LayerMemo()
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
        if marks != self.marks:
            self.marks = marks
            self.update()

    def show_all(self) -> None:
        self._cameras.clear()
        self.update()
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
        colours = theme.current()
        key = self.drawings, self.notice, dict(self._cameras), colours
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._background.image(self, key, self._paint_background))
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
            self.update()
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
        self.update()
        self.zoomed.emit()

    def _arrange(self) -> None:
        self.frames = []
        if self.drawings:
            area = QRectF(self.rect()).adjusted(2, 2, -2, -2)
            self.frames, self.legend_area = painting.arrange(area, self.drawings, theme.current())
        self._fitted = list(map(Camera.fitting, (drawing.layout for drawing in self.drawings), self.frames))
        self.update()

    def _paint_background(self, painter: QPainter) -> None:
        """All but the marks, which move far more often."""
        colours = theme.current()
        painter.fillRect(self.rect(), colours.base)
        for number, (drawing, frame) in enumerate(zip(self.drawings, self.frames, strict=True)):
            painting.paint_drawing(painter, frame, drawing, self.camera(number), colours)
        if self.drawings:
            legend.paint_legend(painter, self.legend_area, painting.keys_of(self.drawings, colours), colours)
        else:
            paint_notice(painter, QRectF(self.rect()), self.notice, colours)

    def _paint_rings(self, painter: QPainter, number: int, columns: ArrayLike, pen: QPen) -> None:
        if not np.size(columns):
            return
        radius = max(0.56 * self.camera(number).unit, 3)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for place in self.places(number, columns):
            painter.drawEllipse(place, radius, radius)


def _found_in(rising: NDArray[np.integer], wanted: ArrayLike) -> NDArray[np.intp]:
    """The places of those that are there."""
    places = np.searchsorted(rising, np.asarray(wanted))
    return np.unique(places[rising.take(places, mode="clip") == wanted])
