"""What the mouse means in a plot: a press that does not move is a click, and one that moves is a drag."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

_NOWHERE = QPointF(-1, -1)


class Pointer(QObject):
    # Each carries a position in the widget; `pointed` one outside it when the mouse points at nothing.
    pointed = Signal(QPointF)
    clicked = Signal(QPointF)
    double_clicked = Signal(QPointF)
    menu_requested = Signal(QPointF)
    # Where the drag began, and how far the mouse has moved since the last signal.
    dragged = Signal(QPointF, QPointF)
    dropped = Signal()

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        self._pressed_at: QPointF | None = None
        self._dragged_to: QPointF | None = None
        widget.setMouseTracking(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The widget still gets the events of a drag."""
        if isinstance(event, QContextMenuEvent):
            self.menu_requested.emit(QPointF(event.pos()))
            return True
        if event.type() == QEvent.Type.Leave:
            self.pointed.emit(_NOWHERE)
        if not isinstance(event, QMouseEvent):
            return False
        position, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.RightButton:
            return True
        if event.type() == QEvent.Type.MouseButtonDblClick:
            if is_left:
                self.double_clicked.emit(position)
            return True
        if event.type() == QEvent.Type.MouseMove:
            self._moved(position)
        else:
            was_click = self._pressed_at is not None and self._dragged_to is None
            was_drag = self._dragged_to is not None
            is_press = event.type() == QEvent.Type.MouseButtonPress
            self._pressed_at, self._dragged_to = position if is_press else None, None
            if was_click and is_left and not is_press:
                self.clicked.emit(position)
            elif was_drag and not is_press:
                self.dropped.emit()
        return False

    def _moved(self, position: QPointF) -> None:
        if self._pressed_at is None:
            self.pointed.emit(position)
            return
        step = position - (self._pressed_at if self._dragged_to is None else self._dragged_to)
        if self._dragged_to is not None or step.manhattanLength() >= QApplication.startDragDistance():
            self._dragged_to = position
            self.pointed.emit(_NOWHERE)
            self.dragged.emit(self._pressed_at, step)
