"""Scrolling by whole columns and lines: from a wheel or touchpad, and from a drag that has left its widget."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar, QWidget

from rnaeditor.model.collapsing import Collapsed
from rnaeditor.ui.grid.drawing.axis import Axis

# In eighths of a degree.
_NOTCH = 120
# The system says how many lines a notch scrolls. They count as this high at any zoom.
_LINE_PIXELS = 17
_MILLISECONDS_PER_STEP = 30


class ColumnScroll(QScrollBar):
    """A pane's scroll bar. Its value is the first slot in view: a column, or a marker for collapsed ones."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)

    def axis(self, collapsed: Collapsed, step: float, marker_step: float, length: int) -> Axis:
        """For a widget of this length."""
        starts, last = collapsed.slot_starts, collapsed.slot_count - 1
        left = int(starts[min(self.value(), last)])
        axis = Axis(range(left, left), step, collapsed or None, marker_step)
        return axis._replace(shown=range(left, starts[min(collapsed.slot_of(axis.at(length)), last) + 1]))


class Wheel:
    """Turns wheel events into whole steps, and carries what is left over to the next event."""

    def __init__(self) -> None:
        self._rest = QPointF()

    def steps(self, event: QWheelEvent, width: float, height: float) -> tuple[int, int]:
        """The columns to the right and the lines down, for cells of this size. Shift turns the wheel sideways."""
        # Only a touchpad's gesture has phases, and only its pixels can be trusted: a mouse's notch is given as
        # 120 pixels on X11 and as 2 on macOS.
        if event.phase() != Qt.ScrollPhase.NoScrollPhase and not event.pixelDelta().isNull():
            pixels = QPointF(event.pixelDelta())
        else:
            pixels = QPointF(event.angleDelta()) / _NOTCH * QApplication.wheelScrollLines() * _LINE_PIXELS
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier and not pixels.x():
            pixels = QPointF(2 * pixels.y(), 0)
        return self._whole_steps(pixels, width, height)

    def notches(self, event: QWheelEvent) -> int:
        """The notches that the wheel has turned towards the user."""
        return self._whole_steps(QPointF(event.angleDelta()), _NOTCH, _NOTCH)[1]

    def _whole_steps(self, delta: QPointF, width: float, height: float) -> tuple[int, int]:
        self._rest -= delta
        across, down = int(self._rest.x() / width), int(self._rest.y() / height)
        self._rest -= QPointF(across * width, down * height)
        return across, down


class EdgeScroll(QObject):
    """While a drag is outside of the widget, scrolls towards it and repeats the drag's move."""

    def __init__(
        self, widget: QWidget, across: QScrollBar | None, down: QScrollBar | None, move: Callable[[QPointF], None]
    ) -> None:
        super().__init__(widget)
        self._widget, self._across, self._down, self._move = widget, across, down, move
        self._point = QPointF()
        self._timer = QTimer(self, interval=_MILLISECONDS_PER_STEP)
        self._timer.timeout.connect(self._step)

    def follow(self, point: QPointF) -> None:
        self._point = point
        self._move(point)
        if not self._timer.isActive():
            self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    def _step(self) -> None:
        across = _scroll(self._across, self._point.x(), self._widget.width())
        down = _scroll(self._down, self._point.y(), self._widget.height())
        if across or down:
            self._move(self._point)


def _scroll(bar: QScrollBar | None, position: float, length: int) -> bool:
    beyond = min(position, 0) + max(position - length, 0)
    if bar is None or not beyond:
        return False
    before = bar.value()
    steps = 1 + int(abs(beyond) * bar.pageStep() / max(length, 1) / 2)
    bar.setValue(before + (steps if beyond > 0 else -steps))
    return bar.value() != before
