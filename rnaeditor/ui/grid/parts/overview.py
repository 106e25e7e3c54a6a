"""The whole alignment in small, with a frame round what is in view. A click or a drag goes there."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QScrollBar

from rnaeditor.model.alignment import code_matrix
from rnaeditor.model.alphabet import GAP
from rnaeditor.ui.grid.drawing.atlas import atlas_for
from rnaeditor.ui.grid.parts.pane import Pane
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.paint_cache import Memo
from rnaeditor.ui.widgets.theme import translucent

_MARGIN = 3
_SMALLEST_FRAME = 5


class Overview(Surface):
    def __init__(self, state: GridState, panes: Sequence[Pane], down: QScrollBar) -> None:
        super().__init__(state, "Overview")
        self._panes, self._down = panes, down
        self._dragged = panes[0]
        self._image: Memo[QImage] = Memo()
        for bar in (down, *(pane.across for pane in panes)):
            bar.valueChanged.connect(self._follow_scroll)
            bar.rangeChanged.connect(self._follow_scroll)

    def draw(self, painter: QPainter) -> None:
        state, theme, area = self.state, self.state.colouring.theme, self._area()
        painter.fillRect(self.rect(), theme.panel)
        key = state.colouring, state.lines, area, self.devicePixelRatioF()
        painter.drawImage(area.topLeft(), self._image.get(key, lambda: self._make_image(area)))
        everything = range(len(state.lines))
        for span in self.document.selection.spans:
            painter.fillRect(self._place(span, everything), theme.selection)
        lines = range(self._down.value(), self._down.value() + self._down.pageStep())
        painter.setPen(QPen(theme.accent, 1.5))
        painter.setBrush(translucent(theme.accent, 0.12))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for pane in self._panes:
            if pane.isVisible():
                painter.drawRoundedRect(self._place(pane.columns, lines), 1.5, 1.5)

    def tip_at(self, point: QPointF) -> str:
        return "The whole alignment. Click or drag to go there."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        column = self._cell_at(event.position())[0]
        visible = (pane for pane in self._panes if pane.isVisible())
        self._dragged = min(visible, key=lambda pane: abs(pane.columns[len(pane.columns) // 2] - column))
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            column, line = self._cell_at(event.position())
            self._dragged.centre_on(column)
            self._down.setValue(line - self._down.pageStep() // 2)

    def _area(self) -> QRectF:
        return QRectF(_MARGIN, _MARGIN, max(self.width() - 2 * _MARGIN, 1), max(self.height() - 2 * _MARGIN, 1))

    def _make_image(self, area: QRectF) -> QImage:
        """From no more rows and columns than there are pixels for."""
        colouring, shown, ratio = self.state.colouring, self.state.lines.shown_rows, self.devicePixelRatioF()
        collapsed = self.document.display.collapsed
        slots = _sample(collapsed.slot_count, area.width())
        rows = [colouring.alignment.rows[number] for number in shown[_sample(len(shown), area.height())].tolist()]
        letters, numbers = colouring.cells(rows, collapsed.slot_starts[slots])
        if collapsed:
            filled = np.logical_or.reduceat(code_matrix(rows) != GAP, collapsed.slot_starts[:-1], axis=1)
            letters = np.where(filled[:, slots], ord("N"), ord("-")).astype(np.uint8)
        image = atlas_for(colouring.theme, 1, 1, 1).image(letters, numbers)
        scaled = image.scaled((area.size() * ratio).toSize())
        scaled.setDevicePixelRatio(ratio)
        return scaled

    def _place(self, columns: range, lines: range) -> QRectF:
        area, collapsed = self._area(), self.document.display.collapsed
        slots = range(collapsed.slot_of(columns.start), collapsed.slot_of(columns[-1]) + 1)
        across, down = area.width() / collapsed.slot_count, area.height() / len(self.state.lines)
        width, height = max(len(slots) * across, _SMALLEST_FRAME), max(len(lines) * down, _SMALLEST_FRAME)
        return QRectF(_MARGIN + slots.start * across, _MARGIN + lines.start * down, width, height).intersected(area)

    def _cell_at(self, point: QPointF) -> tuple[int, int]:
        area = self._area()
        across, down = (point.x() - _MARGIN) / area.width(), (point.y() - _MARGIN) / area.height()
        starts = self.document.display.collapsed.slot_starts[:-1]
        return int(starts.take(int(across * len(starts)), mode="clip")), int(down * len(self.state.lines))

    def _follow_scroll(self) -> None:
        self.update()


def _sample(count: int, most: float) -> np.ndarray:
    taken = min(count, int(most))
    return np.arange(taken) * count // taken
