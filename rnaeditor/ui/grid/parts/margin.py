"""What stays in place on the left while the columns scroll: the tree, the names, the fields, and the tracks' labels."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QMouseEvent, QPainter
from PySide6.QtWidgets import QScrollBar, QSizePolicy, QWidget

from rnaeditor.model.marks import note_text
from rnaeditor.ui.document.analysis_table import TREE
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT
from rnaeditor.ui.grid.parts.field_columns import FieldColumns, FieldTitles
from rnaeditor.ui.grid.parts.footer import TrackLabels
from rnaeditor.ui.grid.parts.names import Names
from rnaeditor.ui.grid.parts.pane import beside, stack
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.parts.tree_strip import TreeStrip
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.text import counted
from rnaeditor.ui.widgets.theme import label_font

_LINE_HEIGHT = 16
_TREE_WIDTH = 76
_UNNAMED_WIDTH = 28
_NARROWEST_NAMES = 90


class Corner(Surface):
    """The alignment's size, and links to show hidden rows and columns and to sort by the tree where they would help."""

    def __init__(self, state: GridState, tree: TreeStrip) -> None:
        super().__init__(state, "Size of the alignment")
        self._tree = tree
        self.document.analyses.changed(TREE).connect(self.update)
        tree.placed.connect(self.update)

    def links(self) -> list[tuple[QRectF, str, str]]:
        """Each with its place, text and action."""
        hidden = len(self.state.lines.heights) - len(self.state.lines.shown_rows)
        offers = [(f"Show {hidden:,} hidden", "show_rows")] if hidden else []
        if self.state.options.tree and not self._tree.is_sorted:
            offers.append(("Sort by tree", "sort_by_tree"))
        places, left = [], 8.0
        for text, action in offers:
            width = QFontMetricsF(label_font(11)).horizontalAdvance(text)
            places.append((QRectF(left, self.height() - RULER_HEIGHT, width + 2, RULER_HEIGHT - 1), text, action))
            left += width + 12
        if offer := self._columns_offer():
            (text, action), top = offer, self.height() - RULER_HEIGHT
            # On a line of its own, if the arcs leave room for one.
            x, y = (8.0, top - _LINE_HEIGHT) if top >= 2 * _LINE_HEIGHT else (left, top)
            width = QFontMetricsF(label_font(11)).horizontalAdvance(text) + 2
            places.append((QRectF(x, y, width, RULER_HEIGHT - 1), text, action))
        return places

    def draw(self, painter: QPainter) -> None:
        theme, alignment, links = self.state.colouring.theme, self.document.shown, self.links()
        painter.fillRect(self.rect(), theme.panel)
        painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), theme.border)
        painter.setFont(label_font(11))
        painter.setPen(theme.accent)
        for place, text, _ in links:
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)
        if not links or self.height() >= 2 * RULER_HEIGHT:
            painter.setPen(theme.muted)
            size = f"{len(alignment.rows):,} × {alignment.width:,}"
            title = note_text(alignment.notes, "ID")
            text = painter.fontMetrics().elidedText(
                f"{title}   {size}" if title else size, Qt.TextElideMode.ElideLeft, self.width() - 12
            )
            top = min(4, self.height() - RULER_HEIGHT)
            painter.drawText(QRectF(8, top, self.width(), RULER_HEIGHT), Qt.AlignmentFlag.AlignVCenter, text)

    def tip_at(self, point: QPointF) -> str:
        if self._action_at(point) == "collapse":
            return self.document.display.summary()
        return f"{len(self.document.shown.rows):,} rows and {self.document.shown.width:,} columns"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self._action_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if over else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if action := self._action_at(event.position()):
            self.state.action_requested.emit(action)

    def _columns_offer(self) -> tuple[str, str] | None:
        if opened := int(self.document.display.opened.sum()):
            return f"Collapse {counted(opened, 'open column')}", "close_markers"
        collapsed = int(self.document.display.collapsed.hidden.sum())
        return (f"Show {counted(collapsed, 'collapsed column')}", "collapse") if collapsed else None

    def _action_at(self, point: QPointF) -> str:
        return next((action for place, _, action in self.links() if place.contains(point)), "")


class Margin(QWidget):
    # The fields need this many pixels more than before.
    fields_grew = Signal(int)

    def __init__(self, state: GridState, down: QScrollBar) -> None:
        super().__init__()
        self._state = state
        self.tree, self.names, self.labels = TreeStrip(state), Names(state, down), TrackLabels(state)
        self.corner, self.fields = Corner(state, self.tree), FieldColumns(state, down)
        self.titles = FieldTitles(state, self.fields)
        self._fields_width = 0
        top = beside(self.corner, self.titles)
        top.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        stack(self, top, beside(self.tree, self.names, self.fields), self.labels)
        self.setMinimumWidth(_NARROWEST_NAMES)
        state.options_changed.connect(self._share_width)
        for signal in (state.table.changed, state.document.changed):
            signal.connect(self._follow_fields)

    def natural_width(self) -> int:
        """Without the fields."""
        return self._names_width() + _TREE_WIDTH * self._state.options.tree

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._share_width()
        return super().event(event)

    def _names_width(self) -> int:
        return max(self.names.natural_width(), _NARROWEST_NAMES)

    def _follow_fields(self) -> None:
        if self.fields.natural_width() != self._fields_width:
            self._share_width()

    def _share_width(self) -> None:
        """Room beyond what the names and the fields need goes to the tree."""
        before, self._fields_width = self._fields_width, self.fields.natural_width()
        if before != self._fields_width:
            self.fields_grew.emit(self._fields_width - before)
        fields = self.fields.fitting_width(self.width() - self.natural_width())
        fields = max(min(fields, self.width() - _NARROWEST_NAMES), 0)
        self.fields.setFixedWidth(fields)
        self.titles.fit(fields, self.width() - fields)
        needed, room = self._names_width() if self.names.are_legible else _UNNAMED_WIDTH, self.width() - fields
        self.tree.setFixedWidth(max(room - needed, min(_TREE_WIDTH, room // 3)))
