"""Paints the cells that are in view, and the marks on top of them."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.model.alignment import Row
from rnaeditor.model.collapsing import counts_in_runs
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.markers import draw_slots, hidden_residues, paint_hidden_symbols, paint_markers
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
        """For a collapsed column, that of the row's marker."""
        (left, width), lines = self.column_axis().extent(range(column, column + 1)), self.line_axis()
        return QRectF(left, lines.edge(self.state.lines.line_of(row)), width, lines.step)

    def draw(self, painter: QPainter) -> None:
        columns, lines = self.column_axis(), self.line_axis()
        key = self.state.colouring, self.state.lines, columns, lines, self.devicePixelRatioF()
        painter.drawImage(0, 0, self._image.get(key, lambda: self._make_image(columns, lines)))
        MarkPainter(painter, self.state, columns, lines).paint(focused=self.hasFocus(), under_mouse=self.underMouse())

    def _make_image(self, columns: Axis, lines: Axis) -> QImage:
        state, colouring, slots = self.state, self.state.colouring, columns.slots
        shown = slice(lines.shown.start, lines.shown.stop)
        rows = [colouring.alignment.rows[number] for number in state.lines.rows[shown].tolist()]
        letters, numbers = colouring.cells(rows, slots)
        marks_moves = self.document.previewing and not self.document.previewing_other_residues
        for line, row in enumerate(rows if marks_moves else ()):
            numbers[line, np.isin(slots, state.moved_in_preview(row))] += styles.MOVED
        tracks, annotation = state.lines.tracks[shown], {}
        for line in np.flatnonzero(tracks != RESIDUES).tolist():
            annotation[line] = annotation_cells(rows[line].tracks[tracks[line]], colouring, columns.shown)
            letters[line], numbers[line] = (part[slots - columns.shown.start] for part in annotation[line])
        atlas = atlas_for(colouring.theme, columns.step, lines.step, self.devicePixelRatioF())
        if not columns.markers:
            return atlas.image(letters, numbers)
        counts, changed = hidden_residues(rows, columns), self._changed_markers(rows, columns)
        counts[tracks != RESIDUES], changed[tracks != RESIDUES] = 0, False
        if not columns.marker_step:
            # Without room for a number, a marker is a cell that shows whether the row has residues there.
            places = slots.searchsorted([run.start for run in columns.markers])
            letters[:, places], numbers[:, places] = (
                np.where(counts | changed, ord("N"), ord("-")),
                changed * styles.MOVED,
            )
            return atlas.image(letters, numbers)
        cells = atlas.image(letters, numbers)
        image = QImage(round(columns.length * cells.devicePixelRatio()), cells.height(), cells.format())
        image.setDevicePixelRatio(cells.devicePixelRatio())
        image.fill(colouring.theme.base)
        with QPainter(image) as painter:
            draw_slots(painter, columns, cells, 0)
            paint_markers(painter, columns, counts, 0, lines.step, colouring.theme, changed)
            for line, (symbols, _) in annotation.items():
                paint_hidden_symbols(painter, columns, symbols, (line + 0.5) * lines.step, colouring.theme)
        return image

    def _changed_markers(self, rows: list[Row], columns: Axis) -> NDArray[np.bool_]:
        """[line, marker]: whether the last change reached behind it."""
        changed = np.zeros((len(rows), self.document.shown.width), np.bool_)
        for line, cells in enumerate(map(self.document.display.changed_cells, rows)):
            if cells is not None:
                changed[line] = cells
        return counts_in_runs(changed, columns.markers) > 0
