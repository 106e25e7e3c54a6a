"""Where a drawing lies on a device. Places there are complex numbers, x + iy with y downward."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from rnaeditor.engine.drawing.geometry import Points
from rnaeditor.engine.drawing.labels import bounds
from rnaeditor.ui.panels import legend
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.panels.structure.content import Drawing
from rnaeditor.ui.widgets.theme import Theme

TITLE_HEIGHT = 18

_MARGIN = 0.8 + 0.8j
_LARGEST_FITTED_UNIT = 26.0
# On screen, labels are not drawn smaller than they would be at this unit, but grow by steps against the drawing.
_LEGIBLE_UNIT, _LABEL_STEP, _LARGEST_LABEL_SCALE = 10.0, 1.3, 10.0
# The room that enlarged labels need around a drawing, in pixels.
_LABEL_ROOM = 16


class Camera(NamedTuple):
    """A point of the layout is seen at `origin + unit * conjugate(point)`."""

    origin: complex
    # The distance between neighbouring bases on the device.
    unit: float

    @classmethod
    def fitting(cls, drawing: Drawing, frame: QRectF) -> "Camera":
        low, high = extent(drawing)
        size = high - low
        unit = min(frame.width() / size.real, frame.height() / size.imag, _LARGEST_FITTED_UNIT)
        if unit < _LEGIBLE_UNIT:
            room = 2 * _LABEL_ROOM * max(1 - unit / _LEGIBLE_UNIT, 0.6)
            unit = max(min((frame.width() - room) / size.real, (frame.height() - room) / size.imag), 1e-3)
        return cls(as_complex(frame.center()) - unit * ((low + high) / 2).conjugate(), unit)

    @property
    def label_scale(self) -> float:
        steps = max(0, math.ceil(math.log(_LEGIBLE_UNIT / self.unit, _LABEL_STEP)))
        return min(_LABEL_STEP**steps, _LARGEST_LABEL_SCALE)

    def see(self, points: Points) -> Points:
        return self.origin + self.unit * points.conj()

    def point_at(self, position: QPointF) -> complex:
        """The inverse of `see`."""
        return ((as_complex(position) - self.origin) / self.unit).conjugate()

    def zoomed(self, by: float, around: complex) -> "Camera":
        return Camera(around + (self.origin - around) * by, self.unit * by)


def as_complex(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def extent(drawing: Drawing, label_scale: float = 1.0) -> tuple[complex, complex]:
    """The lower left and upper right corners of the drawing with its labels, in units."""
    low, high = bounds(drawing.diagram.taken)
    corners = [label.place.corners for label in drawing.labels(label_scale)]
    return bounds(np.concatenate([[low - _MARGIN, high + _MARGIN], *corners]))


def keys_of(drawings: Sequence[Drawing], theme: Theme) -> list[Key]:
    """Beside a prediction, the bases' keys give way to its own."""
    if len(drawings) == 1:
        return drawings[0].keys(theme)
    differences = [Key("only in one", theme.warning, "ring")] if any(drawing.only_here for drawing in drawings) else []
    return [key for drawing in drawings for key in drawing.colouring.keys] + differences


def arrange(area: QRectF, drawings: Sequence[Drawing], keys: Sequence[Key]) -> tuple[list[QRectF], QRectF]:
    """The frame of each drawing, below its title, and the place of the legend: whichever way leaves them largest."""
    count, title = len(drawings), TITLE_HEIGHT if any(drawing.title for drawing in drawings) else 0
    options = []
    for aspect in (0.5, 8.0):
        room, place = legend.split(area, keys, aspect) if keys else (area, QRectF())
        for across, down in ((count, 1), (1, count)):
            width, height = room.width() / across, room.height() / down
            corners = [room.topLeft() + QPointF(n % across * width, n // across * height) for n in range(count)]
            frames = [QRectF(at.x(), at.y() + title, width, max(1, height - title)) for at in corners]
            options.append((min(camera.unit for camera in map(Camera.fitting, drawings, frames)), frames, place))
    return max(options, key=lambda option: option[0])[1:]
