"""Paints the marks on top of the cells: locks, constraints, anchors, matches, selection, the hover and the cursor."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from rnaeditor.model.anchors import marks_of
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.model.unpaired import held_unpaired_cells, held_unpaired_columns
from rnaeditor.ui.document.selection import single
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.theme import translucent

# However small the cells, a box round one is at least this many pixels wide.
_SMALLEST_BOX = 7


class MarkPainter:
    """Serves one paint event, for the columns and lines in view."""

    def __init__(self, painter: QPainter, state: GridState, columns: Axis, lines: Axis) -> None:
        self._painter = painter
        self._state, self._document, self._theme = state, state.document, state.colouring.theme
        self._columns, self._lines = columns, lines
        self._rows = state.lines.rows[lines.shown.start : lines.shown.stop]

    def paint(self, *, focused: bool, under_mouse: bool) -> None:
        self._paint_locks()
        self._paint_held()
        self._paint_anchors()
        self._paint_matches()
        self._paint_selection()
        self._paint_hover(under_mouse)
        self._paint_cursor(focused)

    def _paint_locks(self) -> None:
        alignment = self._document.shown
        locked_lines = spans_of(np.array([is_locked(alignment.rows[number]) for number in self._rows.tolist()]))
        areas = self._areas([range(alignment.width)], [_shifted(run, self._lines) for run in locked_lines])
        areas += self._areas(spans_of(locked_columns(alignment)), [self._lines.shown])
        self._fill(translucent(self._theme.muted, 0.1), areas)
        self._fill(QBrush(translucent(self._theme.muted, 0.3), Qt.BrushStyle.BDiagPattern), areas)

    def _paint_held(self) -> None:
        alignment = self._document.shown
        areas = self._areas(spans_of(held_unpaired_columns(alignment)), [self._lines.shown])
        for number in np.unique(self._rows).tolist():
            if (held := held_unpaired_cells(alignment.rows[number])) is not None:
                areas += self._areas(spans_of(held), self._line_of(number))
        for area in areas:
            styles.paint_held(self._painter, area, self._theme)

    def _paint_anchors(self) -> None:
        state, theme, rows = self._state, self._theme, self._document.shown.rows
        for number in np.unique(self._rows).tolist():
            for column, mark in marks_of(rows[number]).items() if rows[number].tracks else ():
                for cell in self._cells([column], self._line_of(number)):
                    colour = theme.warning if mark in state.scattered_anchors() else theme.text
                    styles.paint_anchor(self._painter, cell, colour)
        if (run := state.anchor_start) is not None:
            columns = rows[run.row].columns[run.positions.start : run.positions.stop]
            areas = self._areas([range(columns[0], columns[-1] + 1)], self._line_of(run.row))
            self._fill(translucent(theme.hover, 0.3), areas)
            self._box(QPen(theme.hover, 2), areas)

    def _paint_matches(self) -> None:
        matches, shown, areas = self._state.matches, self._columns.shown, []
        for number in np.unique(self._rows).tolist() if matches.starts else ():
            row = self._document.shown.rows[number]
            if row.key in matches.starts:
                places, starts = row.columns, np.array(matches.starts[row.key])
                starts = starts[starts + matches.length <= len(places)]
                covered = np.zeros(len(row.text) + 1, np.int32)
                covered[places[starts]] += 1
                covered[places[starts + matches.length - 1] + 1] -= 1
                runs = spans_of(np.cumsum(covered)[shown.start : shown.stop] > 0)
                areas += self._areas([_shifted(run, self._columns) for run in runs], self._line_of(number))
        self._fill(styles.FOUND, [area.adjusted(0, 0, -1, -1) for area in areas])
        self._frame(self._theme.text, areas)

    def _paint_selection(self) -> None:
        selection, runs = self._document.selection, [self._lines.shown]
        if not selection:
            return
        if selection.rows:
            runs = [_shifted(run, self._lines) for run in spans_of(self._state.selected[self._rows])]
        areas = self._areas(selection.spans or [range(self._document.shown.width)], runs)
        # Lighter than elsewhere, so that the colours below it can still be judged. Whole rows have their names marked.
        self._fill(translucent(self._theme.accent, 0.15 if selection.spans else 0.08), areas)
        self._frame(self._theme.accent, areas)

    def _paint_hover(self, under_mouse: bool) -> None:
        (row, columns), heights = self._document.hover, self._state.lines.heights
        line = self._line_of(row) if row is not None and row < len(heights) and heights[row] else []
        if columns and not under_mouse:
            self._fill(translucent(self._theme.hover, 0.13), self._cells(columns, [self._lines.shown]))
        if line and columns:
            self._box(QPen(self._theme.hover, 1), self._cells(columns, line))
        elif line:
            self._fill(translucent(self._theme.hover, 0.13), self._areas([self._columns.shown], line))

    def _paint_cursor(self, focused: bool) -> None:
        state, theme, (row, column) = self._state, self._theme, self._document.cursor
        line, all_lines, partner = self._line_of(row), [self._lines.shown], state.partner
        if state.pair_start is not None:
            self._fill(translucent(theme.hover, 0.3), self._cells([state.pair_start], all_lines))
        self._fill(translucent(theme.text, 0.07), self._cells([column, partner], all_lines))
        self._fill(translucent(theme.text, 0.05), self._areas([self._columns.shown], line))
        self._box(QPen(theme.accent, 2), self._cells([partner], line))
        colour = theme.warning if state.options.typing else theme.text
        self._box(QPen(colour if focused else theme.muted, 2), self._cells([column], line))

    def _fill(self, brush: QColor | QBrush, areas: list[QRectF]) -> None:
        for area in areas:
            self._painter.fillRect(area, brush)

    def _frame(self, colour: QColor, areas: list[QRectF]) -> None:
        self._painter.setPen(colour)
        for area in areas:
            self._painter.drawRect(area.adjusted(0, 0, -1, -1))

    def _box(self, pen: QPen, cells: list[QRectF]) -> None:
        painter, inset = self._painter, pen.widthF() % 2 / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        for cell in cells:
            x, y = (max(_SMALLEST_BOX - side, 0) / 2 - inset for side in (cell.width(), cell.height()))
            painter.drawRoundedRect(cell.adjusted(-x, -y, x, y), 2, 2)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _line_of(self, row: int) -> list[range]:
        """Its residues' line, unless that is out of view."""
        line = self._state.lines.line_of(row)
        return [range(line, line + 1)] if line in self._lines.shown else []

    def _cells(self, columns: Iterable[int | None], runs: list[range]) -> list[QRectF]:
        return self._areas(single(columns), runs)

    def _areas(self, spans: Iterable[range], runs: list[range]) -> list[QRectF]:
        """Of these columns on these lines. One that goes on out of view is cut where its frame cannot be seen."""
        columns, lines, areas = self._columns, self._lines, []
        for span in spans:
            if span.stop > columns.shown.start and span.start < columns.shown.stop:
                left, width = columns.extent(span)
                left, right = max(left, -2), min(left + width, columns.length + 2)
                areas += [QRectF(left, lines.edge(run.start), right - left, len(run) * lines.step) for run in runs]
        return areas


def _shifted(run: range, axis: Axis) -> range:
    """A run that was counted from the first in view."""
    return range(axis.shown.start + run.start, axis.shown.start + run.stop)
