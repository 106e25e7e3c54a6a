"""What the parts of one alignment view share: its options, its lines, its colouring and its vertical scroll."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.model.alignment import Row
from rnaeditor.model.anchors import scattered_marks
from rnaeditor.model.differences import moved_columns
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.numbering import row_numbers
from rnaeditor.ui.document.analysis_table import CONFIDENCE, COVARIATION, TREE, Analysis
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.drawing.schemes import Colouring
from rnaeditor.ui.grid.drawing.significance import Significance
from rnaeditor.ui.grid.lines import Lines
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.grid.row_table import RowTable
from rnaeditor.ui.grid.row_values import LiveValues
from rnaeditor.ui.grid.tracks import TRACKS, grid_tracks
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import Memo, Same


class Matches(NamedTuple):
    """What the find bar has found, by row key. A motif is kept by residue position, so that it follows a slide."""

    names: frozenset[int]
    starts: dict[int, list[int]]
    length: int


class Run(NamedTuple):
    """Residues of one row, by their positions."""

    row: int
    positions: range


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
        # Residues that wait for those that they are to be anchored to.
        self.anchor_start: Run | None = None
        self._scattered: Memo[set[tuple[str, str]]] = Memo()
        # The tags of the #=GC line and of the #=GR line that were last clicked.
        self.column_line = self.row_line = ""
        self._alignment = document.shown
        self._rows_before_preview: Memo[dict[int, Row]] = Memo()
        self._significance_memo: Memo[Significance | None] = Memo()
        self._reference: Memo[Row | None] = Memo()
        self._values = LiveValues(document, self)
        self.table = RowTable(document, self)
        # Replaced whenever any colour may differ, so that it can be a Memo's key.
        self.colouring = self._make_colouring()
        self.tracks = grid_tracks(document.shown, self.options)
        # For each row, whether it is selected.
        self.selected = self._selected_mask()
        self._values.arrived.connect(self._take_values)
        document.changed.connect(self._follow_document)
        document.preview_changed.connect(self._recolour)
        document.selection_changed.connect(self._follow_selection)
        document.cursor_changed.connect(self._follow_cursor)
        document.display.changed.connect(self._follow_columns)
        document.hover_changed.connect(self.marks_changed)
        document.edited.connect(self._end_pairing)
        document.analyses.changed(COVARIATION).connect(self._follow_covariation)
        theme.changed.connect(self._recolour)

    @property
    def partner(self) -> int | None:
        """The column that the cursor's pairs with."""
        partner = int(self.colouring.pair_table.partner[self.document.cursor.column])
        return None if partner < 0 else partner

    @property
    def reference(self) -> Row | None:
        """The row that numbers the ruler, unless it has been deleted."""
        shown, key = self.document.shown, self.options.reference
        if self.options.numbering not in ("residues", "coordinates"):
            return None
        return self._reference.get((Same(shown), key), lambda: next((r for r in shown.rows if r.key == key), None))

    def ruler_numbers(self) -> NDArray[np.int64] | None:
        """By column, with 0 for none. None if the ruler counts the columns."""
        if (row := self.reference) is not None:
            return row_numbers(row, genomic=self.options.numbering == "coordinates")
        is_match = reference_columns(self.document.shown) if self.options.numbering == "match" else None
        return None if is_match is None else np.where(is_match, np.cumsum(is_match), 0)

    def moved_in_preview(self, row: Row) -> NDArray[np.int32]:
        """The columns of the residues that the preview has moved in this row."""
        before = self.document.alignment
        old_rows = self._rows_before_preview.get(Same(before), lambda: {old.key: old for old in before.rows})
        return moved_columns(old_rows.get(row.key), row, self.document.preview_successors)

    def configure(self, **changes: Any) -> None:
        self.set_options(replace(self.options, **changes))

    def set_options(self, options: Options) -> None:
        if options.row_annotation != self.options.row_annotation:
            row = self.lines.row_at(self.top)
            self.lines = Lines(self.document.shown, options.row_annotation)
            self.top = self.lines.line_of(row)
        self.options = options
        self.table.choose(options.fields)
        self.tracks = grid_tracks(self.document.shown, self.options)
        self._subscribe()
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

    def set_anchor_start(self, run: Run | None) -> None:
        if run != self.anchor_start:
            self.anchor_start = run
            self.marks_changed.emit()

    def scattered_anchors(self) -> set[tuple[str, str]]:
        """The anchor marks that do not stand in one column."""
        return self._scattered.get(Same(self.document.shown), lambda: scattered_marks(self.document.shown))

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

    def _subscribe(self) -> None:
        """To the analyses that the tree, the colours or a track on show need, and to no others."""
        needs: list[tuple[Analysis[Any] | None, bool]] = [
            (TREE, self.options.tree),
            (COVARIATION, True),
            (CONFIDENCE, self.options.scheme == "confidence"),
            *((track.analysis, track in self.tracks) for track in TRACKS),
        ]
        for analysis in filter(None, dict(needs)):
            self.document.analyses.subscribe(analysis, self, (analysis, True) in needs)

    def _follow_document(self) -> None:
        before, self._alignment = self._alignment, self.document.shown
        self.lines = self.lines.updated(before, self._alignment)
        self.selected = self._selected_mask()
        self.anchor_start = None
        if before.width != self._alignment.width:
            self.pair_start = None
        self.tracks = grid_tracks(self.document.shown, self.options)
        self._recolour()
        self._subscribe()
        self._keep_cursor_in_sight()

    def _follow_columns(self) -> None:
        self._recolour()
        self._keep_cursor_in_sight()

    def _keep_cursor_in_sight(self) -> None:
        """Off hidden rows and collapsed columns, except for a drag that carries it through them."""
        document, (row, column) = self.document, self.document.cursor
        column = column if document.drafting else document.display.collapsed.stepped(column, 0)
        document.set_cursor(Cell(self.lines.stepped(row, 0), column))

    def _follow_cursor(self) -> None:
        """A marker opens when a search or another panel sends the cursor into it."""
        run = self.document.display.collapsed.run_at(self.document.cursor.column)
        if run and not self.document.drafting:
            self.document.display.set_opened(run)
        self.marks_changed.emit()

    def _follow_selection(self) -> None:
        self.selected = self._selected_mask()
        self.marks_changed.emit()

    def _selected_mask(self) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.document.shown.rows), np.bool_)
        mask[list(self.document.selection.rows)] = True
        return mask

    def _end_pairing(self) -> None:
        self.set_pair_start(None)

    def _take_values(self, scheme: str) -> None:
        if scheme == self.options.scheme:
            self._recolour()

    def _follow_covariation(self) -> None:
        if self._significance() != self.colouring.significance:
            self._recolour()

    def _significance(self) -> Significance | None:
        report, structure = self.document.analyses.latest(COVARIATION), self.document.shown.structure or ()
        return self._significance_memo.get(
            (Same(report), structure), lambda: None if report is None else Significance.of(report, structure)
        )

    def _recolour(self) -> None:
        self.colouring = self._make_colouring()
        self.changed.emit()

    def _make_colouring(self) -> Colouring:
        scheme = self.options.scheme
        values = self._values.pairing if scheme == "probability" else self._values.confidence
        return Colouring(
            self.document.shown,
            self.document.counts,
            theme.current(),
            scheme,
            values,
            self._significance(),
            self.document.display.helix_colours,
        )
