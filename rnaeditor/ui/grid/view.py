"""A document's central widget: it lays out the parts of the grid, and scrolls them together."""

import math

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QScrollBar, QSplitter, QWidget

from rnaeditor.model.collapsing import CollapseRule, is_gappy, usual_rule
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT
from rnaeditor.ui.grid.drawing.legend import LEGEND_HEIGHT
from rnaeditor.ui.grid.input.reversal import RecentSteps
from rnaeditor.ui.grid.input.scrolling import Wheel
from rnaeditor.ui.grid.menus import CONTEXT_MENUS
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.grid.parts.find_bar import FindBar
from rnaeditor.ui.grid.parts.footer import FOOTER_MARGIN
from rnaeditor.ui.grid.parts.legend_bar import LegendBar
from rnaeditor.ui.grid.parts.margin import Margin
from rnaeditor.ui.grid.parts.overview import Overview
from rnaeditor.ui.grid.parts.pane import SCROLL_BAR_SIZE, Pane, stack
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.tracks import TRACK_HEIGHT

SETTINGS_KEY = "grid"
_SPLIT_GUTTER = 8


class AlignmentView(QWidget):
    # The window has the actions. A context menu is wanted, with these ids, at this place on the screen.
    menu_requested = Signal(object, object)
    # The id of an action that a click stands for.
    action_requested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.state = GridState(document, self)
        self.down = QScrollBar(Qt.Orientation.Vertical)
        self.down.setFixedWidth(SCROLL_BAR_SIZE)
        self.margin = Margin(self.state, self.down)
        self.panes = (Pane(self.state, self.down), Pane(self.state, self.down))
        self.overview = Overview(self.state, self.panes, self.down)
        self.legend = LegendBar(self.state)
        self.find_bar = FindBar(self.state)
        self.pane = self.panes[0]
        self.gap_steps, self.slide_steps = RecentSteps(), RecentSteps()
        # The one that was last asked for, which collapsing again returns to.
        self.last_rule: CollapseRule | None = None
        self._wheel = Wheel()
        self._sized_by_user = False
        self._lay_out()
        self._focus_on(self.pane)
        self.down.valueChanged.connect(self.state.scroll_to)
        self.panes[0].canvas.resized.connect(self._fit)
        self.state.changed.connect(self._fit)
        self.state.scrolled.connect(self._request_folds)
        self.state.options_changed.connect(self._apply_options)
        self.state.menu_requested.connect(self._show_menu)
        self.state.action_requested.connect(self.action_requested)
        self.find_bar.closed.connect(self._return_focus)
        document.reveal_requested.connect(self._reveal)
        document.cursor_changed.connect(self._follow_partner)
        self.margin.fields_grew.connect(self._share_width)
        self._splitter.splitterMoved.connect(self._keep_sizes)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow_focus)
        self.state.set_options(Options())

    @property
    def other_pane(self) -> Pane | None:
        """In a split view, the one that the cursor is not in."""
        return self.panes[self.pane is self.panes[0]] if self.state.options.split else None

    def zoom(self, level: int) -> None:
        """About the cursor if it is in view, or else about the middle."""
        canvas = self.pane.canvas
        point = canvas.cell_rect(*self.document.cursor).center()
        if not canvas.rect().contains(point.toPoint()):
            point = canvas.rect().toRectF().center()
        self.pane.zoom(level, point.x(), point.y())

    def jump_to(self, column: int, row: int | None = None) -> None:
        """In a split view, in the other pane."""
        if self.other_pane is not None and column in self.other_pane.columns:
            self._focus_on(self.other_pane)
            self._return_focus()
        cell = Cell(self.document.cursor.row if row is None else row, column)
        self.document.set_cursor(cell)
        if column not in self.pane.columns:
            self.pane.centre_on(column)
        self.document.reveal(cell)

    def collapse(self, rule: CollapseRule | None) -> None:
        """Collapses insert columns, or with None shows them all. The cursor stays where it is on the screen."""
        column = self.document.cursor.column if self.document.cursor.column in self.pane.columns else None
        column = self.pane.columns.start if column is None else column
        x = self.pane.canvas.column_axis().edge(column)
        self.document.display.collapse(rule)
        self.pane.scroll_column_to(column, x)

    def collapse_if_gappy(self) -> None:
        """For an alignment that has just been opened."""
        if is_gappy(self.document.shown, self.document.counts.occupancy):
            self.document.display.collapse(usual_rule(self.document.shown))
            self.document.message.emit(f"{self.document.display.summary()} Click a marker to open it; K shows all.")

    def show_family(self) -> None:
        """For rows that have just been aligned, whose flanks and insertions may fill the whole view."""
        if self.document.display.rule is None:
            self.collapse_if_gappy()
        first = min(self.document.shown.structure or [(0, 0)])[0]
        if first > self.pane.columns.start + len(self.pane.columns) // 2 or first < self.pane.columns.start:
            self.document.set_cursor(Cell(self.document.cursor.row, first))
            self.pane.scroll_column_to(first, self.pane.canvas.width() / 10)

    def showEvent(self, event: QShowEvent) -> None:
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        if not self._sized_by_user:
            self._share_width()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.down.setValue(self.down.value() + self._wheel.steps(event, *self.pane.canvas.cell_size())[1])

    def _lay_out(self) -> None:
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        for place, part in enumerate((self.margin, *self.panes)):
            self._splitter.addWidget(part)
            self._splitter.setStretchFactor(place, int(place > 0))
        self.panes[1].setContentsMargins(_SPLIT_GUTTER, 0, 0, 0)
        self.panes[1].hide()
        self._foot = _side_by_side(self.overview, self.legend)
        stack(self, self.find_bar, _side_by_side(self._splitter, self.down), self._foot)
        self.setMinimumSize(320, 200)

    def _fit(self) -> None:
        """Arcs and tracks take more room in a high window than in a low one."""
        options, height = self.state.options, self.height()
        arcs = min(max(height // 14, 34), 64) if options.arcs and self.document.shown.aligned else 0
        tracks = FOOTER_MARGIN + TRACK_HEIGHT * min(len(self.state.tracks), max(height // 4 // TRACK_HEIGHT, 2))
        foot = min(max(height // 20, 30), 42) if options.overview else LEGEND_HEIGHT
        find_bar = 0 if self.find_bar.isHidden() else self.find_bar.sizeHint().height()
        cells = math.ceil(len(self.state.lines) * self.pane.canvas.cell_size()[1]) + FOOTER_MARGIN
        # Where there are few rows, the tracks stay right below them.
        tracks = max(tracks, height - find_bar - arcs - RULER_HEIGHT - cells - SCROLL_BAR_SIZE - foot)
        for header in (self.margin.corner, self.margin.titles, *(pane.header for pane in self.panes)):
            header.setFixedHeight(arcs + RULER_HEIGHT)
        for pane in self.panes:
            pane.tracks.setFixedHeight(tracks)
        self.margin.labels.setFixedHeight(tracks + SCROLL_BAR_SIZE)
        self._foot.setFixedHeight(foot)
        self._fit_scroll_bars()

    def _fit_scroll_bars(self) -> None:
        canvas, top = self.panes[0].canvas, self.state.top
        page = max(int(canvas.height() / canvas.cell_size()[1]), 1)
        self.down.setPageStep(page)
        self.down.setMaximum(max(len(self.state.lines) - page, 0))
        self.down.setEnabled(self.down.maximum() > 0)
        self.down.setValue(top)
        if self.state.top != self.down.value():
            self.state.scroll_to(self.down.value())
        for pane in self.panes:
            pane.fit_scroll_bar()
        self._request_folds()

    def _request_folds(self) -> None:
        self.state.request_folds(self.panes[0].canvas.line_axis().shown)

    def _apply_options(self) -> None:
        options = self.state.options
        self.overview.setVisible(options.overview)
        if self.margin.tree.isHidden() == options.tree:
            self.margin.tree.setVisible(options.tree)
            self._sized_by_user = False
            self._share_width()
        if self.panes[1].isHidden() == options.split:
            had_focus = self.pane.canvas.hasFocus()
            self.panes[1].setVisible(options.split)
            self._share_width()
            self._open_split() if options.split else self._focus_on(self.panes[0])
            self._reveal(self.document.cursor)
            if had_focus:
                self._return_focus()

    def _open_split(self) -> None:
        """The left side of the cursor's helix on the left, and the right side on the right."""
        column, partner = self.document.cursor.column, self.state.partner
        other = column + len(self.pane.columns) if partner is None else partner
        for pane, centre in zip(self.panes, sorted((column, other)), strict=True):
            pane.fit_scroll_bar()
            pane.centre_on(centre)
        self._focus_on(self.panes[other < column])

    def _share_width(self, growth: int = 0) -> None:
        total = self.width() - SCROLL_BAR_SIZE
        margin = min(self.margin.natural_width(), total * 3 // 10) + self.margin.fields.natural_width()
        margin = self.margin.width() + growth if self._sized_by_user else min(margin, total * 6 // 10)
        half = (total - margin) // 2
        self._splitter.setSizes([margin, half, half] if self.state.options.split else [margin, total - margin - 1, 0])

    def _keep_sizes(self) -> None:
        self._sized_by_user = True

    def _reveal(self, cell: Cell) -> None:
        """By as little as will do if the row is near; if it is far, to the middle."""
        line, top, page = self.state.lines.line_of(cell.row), self.down.value(), self.down.pageStep()
        nearest = min(max(top, line + 1 - page), line)
        self.down.setValue(nearest if abs(nearest - top) <= page else line - page // 2)
        self.pane.reveal(cell.column)

    def _follow_partner(self) -> None:
        partner, other = self.state.partner, self.other_pane
        if other is not None and partner is not None and partner not in other.columns:
            other.centre_on(partner)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        for pane in self.panes:
            if new is pane.canvas:
                self._focus_on(pane)

    def _focus_on(self, pane: Pane) -> None:
        self.pane = pane
        for part in (self, self.margin, self.overview):
            part.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            part.setFocusProxy(pane.canvas)

    def _return_focus(self) -> None:
        self.pane.canvas.setFocus()

    def _show_menu(self, kind: str, position: QPoint) -> None:
        self.menu_requested.emit(CONTEXT_MENUS[kind], position)


def _side_by_side(stretching: QWidget, fixed: QWidget) -> QWidget:
    both = QWidget()
    layout = QHBoxLayout(both)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(stretching, 1)
    layout.addWidget(fixed)
    return both
