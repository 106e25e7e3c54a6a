"""What the parts of one alignment view share: its options, its lines, its colouring and its vertical scroll."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.model.alignment import Row
from rnaeditor.model.differences import column_successors, moved_columns
from rnaeditor.model.marks import structure_is_predicted
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.document.analysis_table import CONFIDENCE, PREDICTION, TREE
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.drawing.schemes import Colouring
from rnaeditor.ui.grid.input.reversal import Trail
from rnaeditor.ui.grid.lines import Lines
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.grid.row_values import LiveValues
from rnaeditor.ui.grid.tracks import TrackLine, track_lines
from rnaeditor.ui.widgets import theme


class Matches(NamedTuple):
    """What the find bar has found, by row key. A motif is kept by residue position, so that it follows a slide."""

    names: frozenset[int]
    starts: dict[int, list[int]]
    length: int


NO_MATCHES = Matches(frozenset(), {}, 0)


class GridState(QObject):
    # What the cells hold or how they look: everything is painted again.
    changed = Signal()
    # The cursor, selection, hover or another mark on top of the cells.
    marks_changed = Signal()
    options_changed = Signal()
    scrolled = Signal()
    # A context menu is wanted: its kind, and where on the screen.
    menu_requested = Signal(str, object)
    # The id of an action that a click stands for.
    action_requested = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.options = Options()
        self.lines = Lines(document.shown, self.options.row_annotation)
        # The first line in view, and the first track.
        self.top = 0
        self.first_track = 0
        self.matches = NO_MATCHES
        self.awaits_folds = False
        # A column that waits for the one that it is to be paired with.
        self.pair_start: int | None = None
        self.gap_trail, self.slide_trail = Trail(), Trail()
        self._alignment = document.shown
        self._selected_rows = document.selection.rows
        self._values = LiveValues(document, self)
        self._values.arrived.connect(self._take_values)
        document.changed.connect(self._follow_document)
        document.preview_changed.connect(self._recolour)
        document.selection_changed.connect(self._follow_selection)
        document.cursor_changed.connect(self.marks_changed)
        document.hover_changed.connect(self.marks_changed)
        document.edited.connect(self._end_pairing)
        document.analyses.changed(PREDICTION).connect(self._follow_prediction)
        document.analyses.state_changed.connect(self._follow_prediction)
        theme.changed.connect(self._recolour)
        self._predicted = self._prediction()

    @cached_property
    def colouring(self) -> Colouring:
        scheme = self.options.scheme
        values = self._values.pairing if scheme == "probability" else self._values.confidence
        return Colouring(self.document.shown, self.document.counts, theme.current(), scheme, values)

    @cached_property
    def tracks(self) -> list[TrackLine]:
        return track_lines(self.colouring, self._predicted)

    @cached_property
    def selected(self) -> NDArray[np.bool_]:
        """By row."""
        mask = np.zeros(len(self.document.shown.rows), np.bool_)
        mask[list(self.document.selection.rows)] = True
        return mask

    @property
    def partner(self) -> int | None:
        """The column that the cursor's pairs with."""
        partner = int(self.colouring.outline.partner[self.document.cursor.column])
        return None if partner < 0 else partner

    def moved_in_preview(self, row: Row) -> NDArray[np.int32]:
        old_rows, successors = self._preview_origin
        return moved_columns(old_rows.get(row.key), row, successors)

    def configure(self, **changes: Any) -> None:
        self.set_options(replace(self.options, **changes))

    def set_options(self, options: Options) -> None:
        if options.row_annotation != self.options.row_annotation:
            row = self.lines.row_at(self.top)
            self.lines = Lines(self.document.shown, options.row_annotation)
            self.top = self.lines.line_of(row)
        self.options = options
        self._predicted = self._prediction()
        self._want_analyses()
        self._recolour()
        self.options_changed.emit()

    def scroll_to(self, top: int, first_track: int | None = None) -> None:
        self.top = top
        self.first_track = self.first_track if first_track is None else first_track
        self.scrolled.emit()

    def set_matches(self, matches: Matches) -> None:
        self.matches = matches
        self.marks_changed.emit()

    def set_pair_start(self, column: int | None) -> None:
        if column != self.pair_start:
            self.pair_start = column
            self.marks_changed.emit()

    def go_to(self, cell: Cell, selection: Selection | None = None) -> None:
        self.document.set_cursor(cell)
        if selection is not None:
            self.document.set_selection(selection)
        self.document.reveal(cell)

    def select_rows(self, rows: tuple[int, ...]) -> None:
        """The cursor goes to one of them, since the gap keys act where it is."""
        cursor = self.document.cursor
        if rows and cursor.row not in rows:
            self.document.set_cursor(Cell(rows[0], cursor.column))
        self.document.set_selection(Selection(rows))

    def request_folds(self, lines: range) -> None:
        """For the rows on these lines, if the colours need them."""
        if self.options.scheme == "probability":
            rows = self.document.shown.rows
            numbers = np.unique(self.lines.rows[lines.start : lines.stop]).tolist()
            missing = [number for number in numbers if self._values.pairing(rows[number]) is None]
            if missing:
                self.document.analyses.request_folds(missing)
            if bool(missing) != self.awaits_folds:
                self.awaits_folds = bool(missing)
                self.marks_changed.emit()

    @cached_property
    def _preview_origin(self) -> tuple[dict[int, Row], NDArray[np.intp]]:
        before = self.document.alignment
        return {row.key: row for row in before.rows}, column_successors(before, self.document.shown)

    def _prediction(self) -> Pairs | None:
        """The pairs of the prediction track. It keeps its place, empty, while they are being computed."""
        if not self._shows_prediction:
            return None
        prediction = self.document.analyses.latest(PREDICTION)
        return () if prediction is None else tuple(prediction.pairs)

    @property
    def _shows_prediction(self) -> bool:
        shown = self.document.shown
        return self.options.prediction and shown.aligned and not structure_is_predicted(shown)

    def _want_analyses(self) -> None:
        analyses = self.document.analyses
        analyses.subscribe(TREE, self, self.options.tree)
        analyses.subscribe(PREDICTION, self, self._shows_prediction)
        analyses.subscribe(CONFIDENCE, self, self.options.scheme == "confidence")

    def _follow_document(self) -> None:
        before, self._alignment = self._alignment, self.document.shown
        self.lines = self.lines.updated(before, self._alignment)
        if len(before.rows) != len(self._alignment.rows):
            self._forget("selected")
        if before.width != self._alignment.width:
            self.pair_start = None
        self._predicted = self._prediction()
        self._forget("_preview_origin")
        self._recolour()
        self._want_analyses()
        row, column = self.document.cursor
        if not self.lines.heights[row]:
            self.document.set_cursor(Cell(self.lines.stepped(row, 0), column))

    def _follow_selection(self) -> None:
        if self.document.selection.rows is not self._selected_rows:
            self._selected_rows = self.document.selection.rows
            self._forget("selected")
        self.marks_changed.emit()

    def _follow_prediction(self) -> None:
        predicted = self._prediction()
        if predicted != self._predicted and self._alignment is self.document.shown:
            self._predicted = predicted
            self._forget("tracks")
            self.changed.emit()

    def _end_pairing(self) -> None:
        self.set_pair_start(None)

    def _take_values(self, scheme: str) -> None:
        if scheme == self.options.scheme:
            self._recolour()

    def _recolour(self) -> None:
        self._forget("colouring", "tracks")
        self.changed.emit()

    def _forget(self, *names: str) -> None:
        for name in names:
            vars(self).pop(name, None)
