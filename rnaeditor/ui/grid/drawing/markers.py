"""The markers that stand for collapsed columns: a pale stripe, with each row's number of hidden residues."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import GAP, as_bytes
from rnaeditor.model.collapsing import counts_in_runs
from rnaeditor.model.wuss import UNPAIRED
from rnaeditor.ui.grid.drawing.atlas import NARROWEST_LETTER
from rnaeditor.ui.grid.drawing.axis import Axis, marker_extents
from rnaeditor.ui.grid.drawing.schemes import Cells
from rnaeditor.ui.widgets.theme import Theme, fixed_font, mixed

_DIGIT_SHARE = 0.58
# A digit of the fixed font is 0.6 of the font's size wide.
_FONT_PER_DIGIT = 1.6
_IS_BLANK = np.isin(np.arange(256), as_bytes(f"{UNPAIRED} "))
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


def marker_step(step: float, ratio: float = 1) -> float:
    """For `Axis`: the width of a marker's digit, in whole pixels of the screen; 0 if cells show no letters."""
    return round(step * ratio * _DIGIT_SHARE) / ratio if round(step) >= NARROWEST_LETTER else 0


def hidden_residues(rows: Sequence[Row], axis: Axis) -> NDArray[np.int32]:
    """[row, marker of `axis.markers`]"""
    return counts_in_runs(code_matrix(rows) != GAP, axis.markers)


def paint_stripes(painter: QPainter, axis: Axis, top: float, height: float, theme: Theme) -> None:
    colour = mixed(theme.base, theme.muted, 0.11)
    for left, width in marker_extents(axis):
        painter.fillRect(QRectF(left, top, width, height), colour)


def paint_markers(
    painter: QPainter,
    axis: Axis,
    counts: NDArray[np.integer],
    top: float,
    line_height: float,
    theme: Theme,
    changed: NDArray[np.bool_] | None = None,
) -> None:
    """`counts` are the `hidden_residues` of the lines from `top` down. Those that have just `changed` stand out."""
    paint_stripes(painter, axis, top, len(counts) * line_height, theme)
    extents, filled = marker_extents(axis), mixed(theme.base, theme.muted, 0.72)
    changed = np.zeros(counts.shape, np.bool_) if changed is None else changed
    painter.setFont(fixed_font(round(min(axis.marker_step * _FONT_PER_DIGIT, line_height * 0.7)) or 1))
    painter.setPen(theme.base)
    for line, marker in np.argwhere((counts > 0) | changed).tolist():
        left, width = extents[marker]
        cell = QRectF(left, top + line * line_height + 1, width, line_height - 2)
        painter.fillRect(cell, theme.hover if changed[line, marker] else filled)
        painter.drawText(cell, _CENTRED, str(counts[line, marker]))


def paint_hidden_symbols(painter: QPainter, axis: Axis, letters: Cells, middle: float, theme: Theme) -> None:
    """A dot in each marker where a line of annotation, given for `axis.shown`, has more than blanks."""
    if axis.collapsed:
        start, hidden = axis.shown.start, axis.collapsed.hidden[axis.shown.start : axis.shown.stop]
        marked = start + np.flatnonzero(hidden & ~_IS_BLANK[letters])
        places = np.searchsorted([run.start for run in axis.markers], marked, "right") - 1 if len(marked) else marked
        for place in set(places.tolist()):
            left, width = marker_extents(axis)[place]
            painter.fillRect(QRectF(left + width / 2 - 1, middle - 1, 2, 2), theme.text)


def draw_slots(painter: QPainter, axis: Axis, image: QImage, top: float) -> None:
    """An image with a cell for each of `axis.slots`. Markers that are not as wide as a cell are left out."""
    if not (axis.collapsed and axis.marker_step):
        painter.drawImage(QPointF(0, top), image)
        return
    cell, height = axis.step * image.devicePixelRatio(), image.height()
    for left, slot, count in _placed_stretches(axis):
        painter.drawImage(QPointF(left, top), image, QRectF(slot * cell, 0, count * cell, height))


@lru_cache(maxsize=8)
def _placed_stretches(axis: Axis) -> list[tuple[float, int, int]]:
    """Each one's left edge, first slot and number of columns. The cells and every track share them."""
    slots = axis.slots
    return [(axis.edge(run.start), int(slots.searchsorted(run.start)), len(run)) for run in axis.stretches]
