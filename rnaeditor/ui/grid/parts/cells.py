"""Paints the cells that are in view, and the marks on top of them."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.input.scrolling import ColumnScroll
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.parts.marks import MarkPainter
from rnaeditor.ui.grid.parts.surface import ColumnSurface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.tracks import annotation_cells
from rnaeditor.ui.widgets.paint_cache import Memo


class Cells(ColumnSurface):
    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Alignment", across)
        self._image: Memo[QImage] = Memo()
        state.scrolled.connect(self.update)

    def cell_rect(self, row: int, column: int) -> QRectF:
        columns, lines = self.column_axis(), self.line_axis()
        return QRectF(columns.edge(column), lines.edge(self.state.lines.line_of(row)), columns.step, lines.step)

    def draw(self, painter: QPainter) -> None:
        columns, lines = self.column_axis(), self.line_axis()
        key = self.state.colouring, self.state.lines, columns, lines, self.devicePixelRatioF()
        painter.drawImage(0, 0, self._image.get(key, lambda: self._make_image(columns, lines)))
        MarkPainter(painter, self.state, columns, lines).paint(focused=self.hasFocus(), under_mouse=self.underMouse())

    def _make_image(self, columns: Axis, lines: Axis) -> QImage:
        state, colouring = self.state, self.state.colouring
        start, stop = columns.shown.start, columns.shown.stop
        shown = slice(lines.shown.start, lines.shown.stop)
        rows = [colouring.alignment.rows[number] for number in state.lines.rows[shown].tolist()]
        letters, numbers = colouring.cells(rows, np.arange(start, stop))
        for line, row in enumerate(
            rows if self.document.previewing and not self.document.previewing_other_residues else ()
        ):
            moved = state.moved_in_preview(row)
            numbers[line, moved[(moved >= start) & (moved < stop)] - start] += styles.MOVED
        tracks = state.lines.tracks[shown]
        for line in np.flatnonzero(tracks != RESIDUES).tolist():
            letters[line], numbers[line] = annotation_cells(rows[line].tracks[tracks[line]], colouring, columns.shown)
        return atlas_for(colouring.theme, columns.step, lines.step, self.devicePixelRatioF()).image(letters, numbers)
