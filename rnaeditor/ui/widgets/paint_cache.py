"""Keeping what a frame has made, for as long as what it was made from stays the same."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Generic, TypeVar

from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

Value = TypeVar("Value")
Result = TypeVar("Result")


class Same(Generic[Value]):
    """Compares a value by identity: for arrays, and for what is too large to read."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.value is self.value

    def __hash__(self) -> int:
        return id(self.value)


def known_by_identity(function: Callable[[Value, int], Result]) -> Callable[[Value, int], Result]:
    """For a function of a structure and a width. Merely hashing the pairs of a long RNA is felt in a frame."""
    cached = lru_cache(maxsize=8)(lambda same, width: function(same.value, width))
    return wraps(function)(lambda value, width: cached(Same(value), width))


class Memo(Generic[Value]):
    """One value, made again when its sources differ from the last ones."""

    def __init__(self) -> None:
        self._last: tuple[object, Value] | None = None

    def get(self, sources: object, make: Callable[[], Value]) -> Value:
        if self._last is None or self._last[0] != sources:
            self._last = sources, make()
        return self._last[1]


class Backdrop:
    """The part of a widget's picture that few frames change."""

    def __init__(self) -> None:
        self._sources: object = None
        self._image = QImage()

    def image(self, widget: QWidget, ground: QColor, sources: object, paint: Callable[[QPainter], None]) -> QImage:
        """`sources` is all that `paint` reads, besides the widget's size."""
        size, ratio = widget.size(), widget.devicePixelRatioF()
        if (size, ratio, ground, sources) != self._sources:
            if self._image.size() != size * ratio:
                self._image = QImage(size * ratio, QImage.Format.Format_RGB32)
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(ground)
            self._sources = None
            with QPainter(self._image) as painter:
                paint(painter)
            self._sources = size, ratio, ground, sources
        return self._image
