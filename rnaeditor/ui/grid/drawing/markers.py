"""The markers that stand for collapsed columns: a pale stripe, with each row's number of hidden residues."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import GAP, as_bytes
from rnaeditor.model.collapsing import counts_in_runs
from rnaeditor.model.wuss import UNPAIRED
from rnaeditor.ui.grid.drawing.atlas import NARROWEST_LETTER
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.schemes import Cells
from rnaeditor.ui.widgets.theme import Theme, fixed_font, mixed

_DIGIT_SHARE = 0.58
# A digit of the fixed font is 0.6 of the font's size wide.
_FONT_PER_DIGIT = 1.6


def marker_step(step: float, ratio: float = 1) -> float:
    """For `Axis`: the width of a marker's digit, in whole pixels of the screen; 0 if cells show no letters."""
    return round(step * ratio * _DIGIT_SHARE) / ratio if round(step) >= NARROWEST_LETTER else 0


def hidden_residues(rows: Sequence[Row], axis: Axis) -> NDArray[np.int32]:
    """[row, marker of `axis.markers`]"""
    return counts_in_runs(code_matrix(rows) != GAP, axis.markers)


def paint_stripes(painter: QPainter, axis: Axis, top: float, height: float, theme: Theme) -> None:
    for run in axis.markers:
        left, width = axis.extent(run)
        painter.fillRect(QRectF(left, top, width, height), mixed(theme.base, theme.muted, 0.11))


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
    extents, filled = [axis.extent(run) for run in axis.markers], mixed(theme.base, theme.muted, 0.72)
    changed = np.zeros(counts.shape, np.bool_) if changed is None else changed
    painter.setFont(fixed_font(round(min(axis.marker_step * _FONT_PER_DIGIT, line_height * 0.7)) or 1))
    painter.setPen(theme.base)
    for line, marker in np.argwhere((counts > 0) | changed).tolist():
        left, width = extents[marker]
        cell = QRectF(left, top + line * line_height + 1, width, line_height - 2)
        painter.fillRect(cell, theme.hover if changed[line, marker] else filled)
        painter.drawText(cell, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, str(counts[line, marker]))


def paint_hidden_symbols(painter: QPainter, axis: Axis, letters: Cells, middle: float, theme: Theme) -> None:
    """A dot in each marker where a line of annotation, given for `axis.shown`, has more than blanks."""
    marked = ~np.isin(letters, as_bytes(f"{UNPAIRED} "))
    for run in axis.markers:
        if marked[run.start - axis.shown.start : run.stop - axis.shown.start].any():
            left, width = axis.extent(run)
            painter.fillRect(QRectF(left + width / 2 - 1, middle - 1, 2, 2), theme.text)


def draw_slots(painter: QPainter, axis: Axis, image: QImage, top: float) -> None:
    """An image with a cell for each of `axis.slots`. Markers that are not as wide as a cell are left out."""
    if not (axis.collapsed and axis.marker_step):
        painter.drawImage(QPointF(0, top), image)
        return
    slots, cell = axis.slots, axis.step * image.devicePixelRatio()
    for run in axis.stretches:
        source = QRectF(int(slots.searchsorted(run.start)) * cell, 0, len(run) * cell, image.height())
        painter.drawImage(QPointF(axis.edge(run.start), top), image, source)
