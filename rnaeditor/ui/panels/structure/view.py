"""Structures on screen, side by side. Each zooms with the wheel and pans by dragging; dragging a stem turns it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QKeyEvent, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from rnaeditor.engine.drawing.turning import Handle, handle_at
from rnaeditor.model.stem_turns import Turn
from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.pointer import Pointer
from rnaeditor.ui.panels.shapes import paint_centred, paint_notice
from rnaeditor.ui.panels.structure import painting
from rnaeditor.ui.panels.structure.camera import TITLE_HEIGHT, Camera, arrange, as_complex, keys_of
from rnaeditor.ui.panels.structure.content import Drawing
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


class _Drag(NamedTuple):
    """Of a stem, or without a handle of the whole drawing."""

    drawing: int
    position: QPointF
    handle: Handle | None = None
    # None once the drag has been called off.
    turn: Turn | None = None


class StructureView(QWidget):
    zoomed = Signal()
    # A stem's Handle, and the Turn to which it was dragged.
    turned = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.drawings: list[Drawing] = []
        self.frames: list[QRectF] = []
        self.notice = ""
        self.marks = Marks()
        self.legend_area = QRectF()
        self.shows_legend = True
        self._drag: _Drag | None = None
        # Of the drawings that the user has zoomed or panned.
        self._cameras: dict[int, Camera] = {}
        self._fitted: list[Camera] = []
        self._background = LayerMemo()
        self.pointer = Pointer(self)
        self.pointer.dragged.connect(self._dragged)
        self.pointer.dropped.connect(self._dropped)
        self.pointer.pointed.connect(self._pointed)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def shows_all(self) -> bool:
        return not self._cameras

    def set_drawings(self, drawings: list[Drawing], notice: str = "") -> None:
        """The notice stands in if there is no drawing."""
        shapes = [[drawing.diagram.shape.pairs for drawing in each] for each in (drawings, self.drawings)]
        if [drawing.diagram.shape for drawing in drawings] != [old.diagram.shape for old in self.drawings]:
            self._end_drag()
        self.drawings, self.notice = drawings, notice
        self._arrange()
        if shapes[0] != shapes[1]:
            self.show_all()

    def label_placer(self) -> Callable[[list[Drawing]], None]:
        """For a worker: it places the labels as this view will show them, which takes too long for a paint event."""
        area, cameras, colours, shows_legend = self._area(), dict(self._cameras), theme.current(), self.shows_legend

        def place(drawings: list[Drawing]) -> None:
            frames, _ = arrange(area, drawings, keys_of(drawings, colours) if shows_legend else [])
            for number, (drawing, frame) in enumerate(zip(drawings, frames, strict=True)):
                drawing.screen_labels((cameras.get(number) or Camera.fitting(drawing, frame)).label_scale)

        return place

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
            for place in self.places(number, [column])[:1]:
                if not self.frames[number].contains(place):
                    shift = as_complex(self.frames[number].center() - place)
                    self._look(number, camera._replace(origin=camera.origin + shift))

    def places(self, number: int, columns: ArrayLike) -> list[QPointF]:
        """Where those of these columns are that the drawing has."""
        diagram = self.drawings[number].diagram
        return painting.as_points(self.camera(number).see(diagram.points[np.isin(diagram.columns, columns)]))

    def base_at(self, position: QPointF) -> Base | None:
        number = self._frame_at(position)
        if number is None:
            return None
        diagram, camera = self.drawings[number].diagram, self.camera(number)
        distances = np.abs(camera.see(diagram.points) - as_complex(position))
        near = distances.min(initial=np.inf) <= max(0.85 * camera.unit, 5)
        return Base(number, int(diagram.columns[distances.argmin()])) if near else None

    def handle_at(self, position: QPointF) -> Handle | None:
        """Of the stem of SS_cons that is here."""
        base = self.base_at(position)
        if base is None or self.drawings[base.drawing].is_predicted:
            return None
        return handle_at(self.drawings[base.drawing].diagram, base.column)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        key = self.drawings, self.notice, dict(self._cameras), self.shows_legend, colours
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._background.image(self, key, self._paint_background))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for number, (drawing, frame) in enumerate(zip(self.drawings, self.frames, strict=True)):
                painter.setClipRect(frame)
                camera, columns = self.camera(number), drawing.diagram.columns
                selected = np.zeros(len(columns), np.bool_)
                for span in self.marks.selected:
                    selected |= (columns >= span.start) & (columns < span.stop)
                if selected.sum() <= _MOST_RINGS:
                    self._paint_rings(painter, number, columns[selected], QPen(colours.text, 1))
                else:
                    points, wash = camera.see(drawing.diagram.points[selected]), theme.translucent(colours.hover, 0.4)
                    painting.paint_discs(painter, points, max(0.62 * camera.unit, 0.99), wash)
                self._paint_rings(painter, number, [self.marks.cursor], QPen(colours.accent, 2))
                self._paint_rings(painter, number, self.marks.hovered, QPen(colours.hover, 2))

            self._paint_dragged_stem(painter)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._drag is not None:
            self._drag = self._drag._replace(turn=None)
            self.update()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # During a drag, Escape is not the window's shortcut.
        if event.type() == QEvent.Type.ShortcutOverride and self._drag is not None:
            event.accept()
            return True
        return super().event(event)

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

    def _pointed(self, position: QPointF) -> None:
        if self._drag is None:
            on_stem = self.handle_at(position) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if on_stem else Qt.CursorShape.ArrowCursor)

    def _dragged(self, start: QPointF, step: QPointF) -> None:
        number = self._frame_at(start)
        if number is None:
            return
        if self._drag is None:
            handle = self.handle_at(start)
            self._drag = _Drag(number, start, handle, handle.turn if handle else None)
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            if handle is not None:
                self.grabKeyboard()
        drag, camera = self._drag._replace(position=self._drag.position + step), self.camera(number)
        if drag.handle is None:
            self._look(number, camera._replace(origin=camera.origin + as_complex(step)))
        elif drag.turn is not None:
            drag = drag._replace(turn=drag.handle.dragged(camera.point_at(start), camera.point_at(drag.position)))
            self.update()
        self._drag = drag

    def _dropped(self) -> None:
        drag = self._drag
        self._end_drag()
        self._drag = None
        self.unsetCursor()
        if drag is not None and drag.handle is not None and drag.turn not in (None, drag.handle.turn):
            self.turned.emit(drag.handle, drag.turn)

    def _end_drag(self) -> None:
        """The rest of a stem's drag does nothing."""
        if self._drag is not None and self._drag.handle is not None:
            self._drag = self._drag._replace(turn=None)
            self.releaseKeyboard()
            self.update()

    def _paint_dragged_stem(self, painter: QPainter) -> None:
        drag, accent = self._drag, theme.current().accent
        if drag is not None and drag.handle is not None and drag.turn is not None:
            painter.setClipRect(self.rect())
            painter.setPen(QPen(accent, 2))
            painter.setBrush(theme.translucent(accent, 0.2))
            line = self.camera(drag.drawing).see(drag.handle.preview(drag.turn))
            painter.drawPolygon(QPolygonF(painting.as_points(line)))

    def _frame_at(self, position: QPointF) -> int | None:
        return next((number for number, frame in enumerate(self.frames) if frame.contains(position)), None)

    def _look(self, number: int, camera: Camera) -> None:
        self._cameras[number] = camera
        self.update()
        self.zoomed.emit()

    def _arrange(self) -> None:
        self.frames = []
        if self.drawings:
            self.frames, self.legend_area = arrange(self._area(), self.drawings, self._keys())
        self._fitted = list(map(Camera.fitting, self.drawings, self.frames))
        self.update()

    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(2, 2, -2, -2)

    def _keys(self) -> list[legend.Key]:
        return keys_of(self.drawings, theme.current()) if self.shows_legend else []

    def _paint_background(self, painter: QPainter) -> None:
        """All but the marks, which move far more often."""
        colours = theme.current()
        painter.fillRect(self.rect(), colours.base)
        for number, (drawing, frame) in enumerate(zip(self.drawings, self.frames, strict=True)):
            camera = self.camera(number)
            painting.paint_drawing(painter, drawing, camera, camera.label_scale, colours, frame)
            painter.setFont(theme.label_font(11))
            painter.setPen(colours.text)
            title = QFontMetricsF(painter.font()).elidedText(
                drawing.title, Qt.TextElideMode.ElideMiddle, frame.width() - 8
            )
            paint_centred(painter, frame.center().x(), frame.top() - TITLE_HEIGHT / 2 + 2, title)
        if self.drawings:
            legend.paint_legend(painter, self.legend_area, self._keys(), colours)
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
