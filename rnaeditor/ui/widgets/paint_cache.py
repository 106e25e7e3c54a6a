"""The one way in which a widget keeps something between paint events: a `Memo`, under a key of all that it reads."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

Value = TypeVar("Value")


class Same:
    """A part of a key that is compared by identity: an array, or a value that is too large to compare."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._value is self._value


class Memo(Generic[Value]):
    """Holds the last value that was made."""

    def __init__(self) -> None:
        self._last: tuple[object, Value] | None = None

    def get(self, key: object, make: Callable[[], Value]) -> Value:
        """Calls `make` unless `key` equals the last one. The key must hold everything that `make` reads."""
        if self._last is None or self._last[0] != key:
            self._last = key, make()
        return self._last[1]


class LayerMemo(Memo[QImage]):
    """Holds a transparent image as large as a widget, for what is costly to paint and changes less than the rest."""

    def image(self, widget: QWidget, key: object, paint: Callable[[QPainter], None]) -> QImage:
        """The widget's size and pixel ratio need not be in `key`."""
        size, ratio = widget.size(), widget.devicePixelRatioF()

        def make() -> QImage:
            image = QImage(size * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            image.setDevicePixelRatio(ratio)
            image.fill(Qt.GlobalColor.transparent)
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                paint(painter)
            return image

        return self.get((size, ratio, key), make)
