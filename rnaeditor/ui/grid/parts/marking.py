"""Finds the marks for the cells in view: locks, matches, the selection, the hover and the cursor."""

from collections.abc import Iterable, Iterator

import numpy as np
from PySide6.QtCore import QRectF

from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.ui.document.selection import single
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.marks import Marks, bold_box, frame, hatching, thin_box, wash
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.theme import translucent


class Marking:
    def __init__(self, state: GridState, columns: Axis, lines: Axis) -> None:
        self._state, self._document, self._theme = state, state.document, state.colouring.theme
        self._columns, self._lines = columns, lines
        self._rows = state.lines.rows[lines.shown.start : lines.shown.stop]

    def marks(self, *, focused: bool, under_mouse: bool) -> list[Marks]:
        """From the bottom to the top."""
        kinds = self._locks(), self._matches(), self._selection(), self._hover(under_mouse), self._cursor(focused)
        return [marks for kind in kinds for marks in kind if marks.areas]

    def _locks(self) -> Iterator[Marks]:
        alignment = self._document.shown
        locked_lines = spans_of(np.array([is_locked(alignment.rows[number]) for number in self._rows.tolist()]))
        areas = self._areas([range(alignment.width)], [_shifted(run, self._lines) for run in locked_lines])
        areas += self._areas(spans_of(locked_columns(alignment)), [self._lines.shown])
        if areas:
            yield Marks(wash, translucent(self._theme.muted, 0.1), areas)
            yield Marks(hatching, translucent(self._theme.muted, 0.3), areas)

    def _matches(self) -> Iterator[Marks]:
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
        yield Marks(wash, styles.FOUND, [area.adjusted(0, 0, -1, -1) for area in areas])
        yield Marks(frame, self._theme.text, areas)

    def _selection(self) -> Iterator[Marks]:
        selection, runs = self._document.selection, [self._lines.shown]
        if not selection:
            return
        if selection.rows:
            runs = [_shifted(run, self._lines) for run in spans_of(self._state.selected[self._rows])]
        areas = self._areas(selection.spans or [range(self._document.shown.width)], runs)
        # Lighter than elsewhere, so that the colours below it can still be judged. Whole rows have their names marked.
        yield Marks(wash, translucent(self._theme.accent, 0.15 if selection.spans else 0.08), areas)
        yield Marks(frame, self._theme.accent, areas)

    def _hover(self, under_mouse: bool) -> Iterator[Marks]:
        (row, columns), heights = self._document.hover, self._state.lines.heights
        line = self._line_of(row) if row is not None and row < len(heights) and heights[row] else []
        if columns and not under_mouse:
            yield Marks(wash, translucent(self._theme.hover, 0.13), self._cells(columns, [self._lines.shown]))
        if line and columns:
            yield Marks(thin_box, self._theme.hover, self._cells(columns, line))
        elif line:
            yield Marks(wash, translucent(self._theme.hover, 0.13), self._areas([self._columns.shown], line))

    def _cursor(self, focused: bool) -> Iterator[Marks]:
        state, theme, (row, column) = self._state, self._theme, self._document.cursor
        line, all_lines, partner = self._line_of(row), [self._lines.shown], state.partner
        if state.pair_start is not None:
            yield Marks(wash, translucent(theme.hover, 0.3), self._cells([state.pair_start], all_lines))
        yield Marks(wash, translucent(theme.text, 0.07), self._cells([column, partner], all_lines))
        yield Marks(wash, translucent(theme.text, 0.05), self._areas([self._columns.shown], line))
        yield Marks(bold_box, theme.accent, self._cells([partner], line))
        colour = theme.warning if state.options.typing else theme.text
        yield Marks(bold_box, colour if focused else theme.muted, self._cells([column], line))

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
                left, right = max(columns.edge(span.start), -2), min(columns.edge(span.stop), columns.length + 2)
                areas += [QRectF(left, lines.edge(run.start), right - left, len(run) * lines.step) for run in runs]
        return areas


def _shifted(run: range, axis: Axis) -> range:
    """A run that was counted from the first in view."""
    return range(axis.shown.start + run.start, axis.shown.start + run.stop)
