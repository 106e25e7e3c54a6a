"""Shows residues following the mouse. In a block of many rows, those out of sight catch up when the mouse rests."""

import numpy as np
from PySide6.QtCore import QObject, QTimer

from rnaeditor.model.alignment import with_rows
from rnaeditor.model.edits.sliding import Slide
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.state import GridState

_MOST_ROWS_AT_ONCE = 300
_REST_MILLISECONDS = 150


class SlideDraft(QObject):
    def __init__(self, state: GridState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        # The slide and its distance, while some rows lag behind.
        self._pending: tuple[Slide, int] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self.complete)

    def show(self, slide: Slide, distance: int, lines: range, cursor: Cell, selection: Selection) -> None:
        """`lines` are those in view."""
        document = self._state.document
        lagging = len(slide.rows) > _MOST_ROWS_AT_ONCE
        if lagging:
            seen = np.append(self._state.lines.rows[lines.start : lines.stop], cursor.row)
            moved = slide.by(distance, seen).rows
            base = document.shown if document.drafting else document.alignment
            draft = with_rows(base, {number: moved[number] for number in seen.tolist()})
            self._pending = slide, distance
            self._rest.start()
        else:
            draft = slide.by(distance)
        document.show_draft(draft, cursor=cursor, selection=selection, lagging=lagging)

    def complete(self) -> None:
        pending, document = self._pending, self._state.document
        self.abandon()
        if pending is not None and document.drafting:
            document.show_draft(pending[0].by(pending[1]))

    def abandon(self) -> None:
        self._pending = None
        self._rest.stop()
