"""Paints the cells that are in view, and the marks on top of them, where they differ from the last frame's."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import Sheet, atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.marks import Marks, changed_areas
from rnaeditor.ui.grid.input.scrolling import ColumnScroll
from rnaeditor.ui.grid.lines import RESIDUES
from rnaeditor.ui.grid.parts.marking import Marking
from rnaeditor.ui.grid.parts.surface import ColumnSurface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.tracks import annotation_cells

# Beyond this many areas, all is painted: each one makes the clipping more intricate.
_MOST_AREAS = 24


class Cells(ColumnSurface):
    _outdated = Signal()

    def __init__(self, state: GridState, across: ColumnScroll) -> None:
        super().__init__(state, "Alignment", across)
        self._sheet = Sheet()
        self._marks: list[Marks] = []
        # What each of the two was made for.
        self._on_sheet: object = None
        self._marked: object = None
        # From a change until Qt is told of it: the areas that are known to differ from the screen.
        self._changed: list[QRectF] | None = None
        # Queued, so that the many signals of one edit take one comparison. It still comes before the painting.
        self._outdated.connect(self._update_changed, Qt.ConnectionType.QueuedConnection)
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
        self._catch_up()
        painter.drawImage(0, 0, self._sheet.image)
        for marks in self._marks:
            marks.paint(painter)

    def follow_state(self) -> None:
        self._marked = None
        if self._changed is None and self.isVisible():
            self._changed = []
            self._outdated.emit()

    def _update_changed(self) -> None:
        try:
            # While painting is put off, so is this. All is painted when it resumes.
            if self.updatesEnabled():
                self._catch_up()
        finally:
            areas, self._changed = self._changed or [], None
        for area in areas if len(areas) <= _MOST_AREAS else [QRectF(self.rect())]:
            self.update(area.toAlignedRect())

    def _catch_up(self) -> None:
        columns, lines, ratio = self.column_axis(), self.line_axis(), self.devicePixelRatioF()
        view, old_marks, changed = (self.state.colouring, columns, lines, ratio), self._marks, None
        if view != self._on_sheet:
            atlas = atlas_for(self.state.colouring.theme, columns.step, lines.step, ratio)
            changed = self._sheet.show(atlas, *self._letters_and_styles(columns, lines))
            self._on_sheet = view
        focused, under_mouse = self.hasFocus(), self.underMouse()
        if (view, focused, under_mouse) != self._marked:
            self._marks = Marking(self.state, columns, lines).marks(focused=focused, under_mouse=under_mouse)
            self._marked = view, focused, under_mouse
        if self._changed is not None:
            self._changed += changed_areas(old_marks, self._marks)
            if changed is not None:
                self._changed.append(changed)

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
