"""Paints the cells that are in view, and the marks on top of them."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.ui.grid.column_surface import ColumnSurface
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import Sheet, atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.tracks import annotation_cells
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.scrolling import ColumnScroll
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.selection import single
from rnaeditor.ui.theme import translucent

# However small the cells, a box round one is at least this large.
_SMALLEST_BOX = 7


class Cells(ColumnSurface):
    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Alignment", across)
        self._sheet = Sheet()
        self._on_sheet: object = None
        state.scrolled.connect(self.update)

    def cell_rect(self, row: int, column: int) -> QRectF:
        columns, lines = self.column_axis(), self.line_axis()
        return QRectF(columns.edge(column), lines.edge(self.state.lines.line_of(row)), columns.step, lines.step)

    def bare_parts(self) -> list[QRectF]:
        width, height = self.column_axis().length, self.line_axis().length
        # With a pixel to spare, since a scaled screen rounds.
        beside, below = QRectF(width - 1, 0, self.width(), self.height()), QRectF(0, height - 1, width, self.height())
        return [beside, below]

    def draw(self, painter: QPainter) -> None:
        columns, lines = self.column_axis(), self.line_axis()
        view = (self.state.colouring, columns, lines, self.devicePixelRatioF())
        if view != self._on_sheet:
            atlas = atlas_for(self.state.colouring.theme, columns.step, lines.step, self.devicePixelRatioF())
            self._sheet.show(atlas, *self._letters_and_styles(columns, lines))
            self._on_sheet = view
        painter.drawImage(0, 0, self._sheet.image)
        rows = self.state.lines.rows[lines.shown.start : lines.shown.stop]
        self._draw_locks(painter, rows, columns, lines)
        self._draw_matches(painter, rows, columns, lines)
        self._draw_selection(painter, rows, columns, lines)
        self._draw_hover(painter, lines)
        self._draw_cursor(painter, columns, lines)

    def _letters_and_styles(self, columns: Axis, lines: Axis) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
        state, colouring = self.state, self.state.colouring
        start, stop = columns.shown.start, columns.shown.stop
        shown = slice(lines.shown.start, lines.shown.stop)
        rows = [colouring.alignment.rows[number] for number in state.lines.rows[shown].tolist()]
        letters, looks = colouring.cells(rows, np.arange(start, stop))
        for line, row in enumerate(rows if self.document.previewing else ()):
            moved = state.moved_in_preview(row)
            looks[line, moved[(moved >= start) & (moved < stop)] - start] += styles.MOVED
        tracks = state.lines.tracks[shown]
        for line in np.flatnonzero(tracks != RESIDUES).tolist():
            letters[line], looks[line] = annotation_cells(rows[line].tracks[tracks[line]], colouring, columns.shown)
        return letters, looks

    def _draw_locks(self, painter: QPainter, rows: NDArray[np.intp], columns: Axis, lines: Axis) -> None:
        alignment, theme = self.document.shown, self.state.colouring.theme
        locked_lines = spans_of(np.array([is_locked(alignment.rows[number]) for number in rows.tolist()]))
        areas = [_area(columns, columns.shown, lines, _shifted(run, lines)) for run in locked_lines]
        areas += [_area(columns, span, lines, lines.shown) for span in spans_of(locked_columns(alignment))]
        for area in (area.intersected(QRectF(self.rect())) for area in areas):
            painter.fillRect(area, translucent(theme.muted, 0.1))
            painter.fillRect(area, QBrush(translucent(theme.muted, 0.3), Qt.BrushStyle.BDiagPattern))

    def _draw_matches(self, painter: QPainter, rows: NDArray[np.intp], columns: Axis, lines: Axis) -> None:
        matches, theme = self.state.matches, self.state.colouring.theme
        boxes = []
        for number in np.unique(rows).tolist() if matches.starts else ():
            row = self.document.shown.rows[number]
            if row.key in matches.starts:
                places, starts = row.columns, np.array(matches.starts[row.key])
                starts = starts[starts + matches.length <= len(places)]
                covered = np.zeros(len(row.text) + 1, np.int32)
                covered[places[starts]] += 1
                covered[places[starts + matches.length - 1] + 1] -= 1
                line = self.state.lines.line_of(number)
                for run in spans_of(np.cumsum(covered)[columns.shown.start : columns.shown.stop] > 0):
                    boxes.append(_area(columns, _shifted(run, columns), lines, range(line, line + 1)))
        painter.setPen(QPen(theme.text, 1))
        painter.setBrush(styles.FOUND)
        painter.drawRects([box.adjusted(0, 0, -1, -1) for box in boxes])
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _draw_selection(self, painter: QPainter, rows: NDArray[np.intp], columns: Axis, lines: Axis) -> None:
        selection, theme = self.document.selection, self.state.colouring.theme
        if not selection:
            return
        runs = (
            [_shifted(run, lines) for run in spans_of(self.state.selected[rows])] if selection.rows else [lines.shown]
        )
        bounds = QRectF(self.rect()).adjusted(-2, -2, 2, 2)
        areas = [
            _area(columns, span, lines, run).intersected(bounds)
            for span in selection.spans or [range(self.document.shown.width)]
            if span.stop > columns.shown.start and span.start < columns.shown.stop
            for run in runs
        ]
        # Lighter than elsewhere, so that the colours below it can still be judged. Whole rows have their names marked.
        wash = translucent(theme.accent, 0.15 if selection.spans else 0.08)
        for area in areas:
            painter.fillRect(area, wash)
        painter.setPen(QPen(theme.accent, 1))
        painter.drawRects([area.adjusted(0, 0, -1, -1) for area in areas])

    def _draw_hover(self, painter: QPainter, lines: Axis) -> None:
        hover, theme = self.document.hover, self.state.colouring.theme
        wash = translucent(theme.hover, 0.13)
        if not self.underMouse():
            self.wash(painter, single(hover.columns), wash, 0, lines.length)
        if hover.row is not None and hover.row < len(self.state.lines.heights) and self.state.lines.heights[hover.row]:
            if not hover.columns:
                top = self.cell_rect(hover.row, 0).top()
                painter.fillRect(QRectF(0, top, self.column_axis().length, lines.step), wash)
            for column in hover.columns:
                self._draw_box(painter, hover.row, column, QPen(theme.hover, 1))

    def _draw_cursor(self, painter: QPainter, columns: Axis, lines: Axis) -> None:
        state, theme, (row, column) = self.state, self.state.colouring.theme, self.document.cursor
        self.wash(painter, single([state.pair_start]), translucent(theme.hover, 0.3), 0, lines.length)
        self.wash(painter, single([column, state.partner]), translucent(theme.text, 0.07), 0, lines.length)
        painter.fillRect(
            QRectF(0, self.cell_rect(row, 0).top(), columns.length, lines.step), translucent(theme.text, 0.05)
        )
        colour = theme.warning if state.options.typing else theme.text
        if state.partner is not None:
            self._draw_box(painter, row, state.partner, QPen(theme.accent, 2))
        self._draw_box(painter, row, column, QPen(colour if self.hasFocus() else theme.muted, 2))

    def _draw_box(self, painter: QPainter, row: int, column: int, pen: QPen) -> None:
        cell = self.cell_rect(row, column)
        across, down = (max(_SMALLEST_BOX - side, 0) / 2 for side in (cell.width(), cell.height()))
        inset = pen.widthF() % 2 / 2
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        painter.drawRoundedRect(cell.adjusted(inset - across, inset - down, across - inset, down - inset), 2, 2)
        painter.restore()


def _shifted(run: range, axis: Axis) -> range:
    """A run that was counted from the first in view."""
    return range(axis.shown.start + run.start, axis.shown.start + run.stop)


def _area(columns: Axis, span: range, lines: Axis, run: range) -> QRectF:
    return QRectF(columns.edge(span.start), lines.edge(run.start), len(span) * columns.step, len(run) * lines.step)
