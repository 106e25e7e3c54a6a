"""The guide tree beside the names. A click on a branch selects its rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QLineF, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPen

from rnaeditor.model.tree import Tree
from rnaeditor.ui.document.analysis_table import TREE
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.tree_layout import CROWDED_PIXELS, TreeLayout
from rnaeditor.ui.grid.lines import Lines
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.paint_cache import Memo
from rnaeditor.ui.widgets.text import counted
from rnaeditor.ui.widgets.theme import mixed, translucent

_MARGIN = 6
_REACH = 12
# The share of forks whose rows must lie together, so that an edit that changes a few leaves the tree at its rows.
_MOSTLY_SORTED = 0.75
_LINKS_SHARE = 0.22
# With more rows, only the marked ones have links: the rest would merge into a grey block.
_MOST_LINKS = 80
_MOST_PLACED_AT_ONCE = 1000


class _Placed(NamedTuple):
    lines: Lines
    layout: TreeLayout
    # Whether the tree stands whole in its own order, linked to the rows. Otherwise each leaf is on its row's line.
    detached: bool


def _place(tree: Tree, lines: Lines) -> _Placed:
    layout = TreeLayout(tree, np.where(lines.heights > 0, lines.starts, -1).tolist())
    detached = bool(layout.together[tree.leaf_count :].sum() < _MOSTLY_SORTED * len(tree.joins))
    return _Placed(lines, layout.untangled() if detached else layout, detached)


class TreeStrip(Surface):
    MENU = "tree"
    placed = Signal()

    def __init__(self, state: GridState) -> None:
        super().__init__(state, "Guide tree")
        self._placed: _Placed | None = None
        self._wanted: tuple[object, object] = (None, None)
        self._branches: Memo[list[tuple[list[QLineF], QColor]]] = Memo()
        self._selected_nodes: Memo[NDArray[np.bool_]] = Memo()
        self._hovered: int | None = None
        state.scrolled.connect(self.update)
        self.document.analyses.changed(TREE).connect(self.update)

    @property
    def is_detached(self) -> bool:
        return self.tree_layout() is not None and self._placed is not None and self._placed.detached

    @property
    def is_sorted(self) -> bool:
        """Whether sorting by the tree would untangle nothing."""
        layout = self.tree_layout()
        return layout is None or (not self.is_detached and bool(layout.together.all()))

    def tree_layout(self) -> TreeLayout | None:
        tree, lines = self.document.analyses.latest(TREE), self.state.lines
        if tree is None or tree.leaf_count != len(lines.starts):
            return None
        if self._wanted[0] is not tree or self._wanted[1] is not lines:
            self._wanted, self._hovered = (tree, lines), None
            jobs.board().cancel(self)
            if tree.leaf_count <= _MOST_PLACED_AT_ONCE:
                self._placed = _place(tree, lines)
            else:
                jobs.run_in_background(lambda _: _place(tree, lines), self._take, self)
        # Until a worker has placed the new tree, the last one stands in if it has the same lines.
        return self._placed.layout if self._placed is not None and self._placed.lines is lines else None

    def node_point(self, layout: TreeLayout, node: int) -> QPointF:
        return QPointF(_MARGIN + layout.x[node] * self._span(), self._leaf_axis().centre(layout.y[node]))

    def draw(self, painter: QPainter) -> None:
        theme, layout = self.state.colouring.theme, self.tree_layout()
        painter.fillRect(self.rect(), theme.panel)
        if layout is None:
            return
        marks = [(self._rows_mask([self.document.cursor.row]), theme.text), (self.state.selected, theme.accent)]
        if self._hovered is not None:
            marks.append((self._rows_mask(layout.tree.leaves(self._hovered)), theme.hover))
        for branches, colour in self._coloured_branches(layout):
            pen = QPen(colour, max(int(self.devicePixelRatioF()), 1))
            pen.setCosmetic(True)
            painter.setPen(pen)
            painter.drawLines(branches)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.is_detached:
            self._draw_links(painter, layout, marks)
        if self._hovered is not None:
            painter.setPen(QPen(translucent(theme.hover, 0.3), 5))
            painter.setBrush(theme.hover)
            painter.drawEllipse(self.node_point(layout, self._hovered), 3, 3)

    def tip_at(self, point: QPointF) -> str:
        layout, node = self.tree_layout(), self._node_at(point)
        if layout is not None and node is not None:
            return f"Click to select these {counted(int(layout.sizes[node]), 'row')}"
        return "The guide tree, by identity." + " Sort by tree puts each row beside its leaf." * (not self.is_sorted)

    def select_for_menu(self, point: QPointF) -> None:
        self._select(point, ())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._select(event.position(), self.document.selection.rows if adding else ())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._node_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def _take(self, placed: _Placed) -> None:
        self._placed, self._hovered = placed, None
        self.update()
        self.placed.emit()

    def _coloured_branches(self, layout: TreeLayout) -> list[tuple[list[QLineF], QColor]]:
        """Kept, since a detached tree stands still while the rows scroll."""
        theme, selected = self.state.colouring.theme, self.document.selection
        axis, span = self._leaf_axis(), self._span()
        outdated = self.document.analyses.is_outdated(TREE)

        def make() -> list[tuple[list[QLineF], QColor]]:
            together = layout.together[layout.parent]
            twigs = (layout.sizes * axis.step < 2 * CROWDED_PIXELS) & (axis.step < CROWDED_PIXELS)
            forks = [(twigs, theme.border), (~together & ~twigs, theme.faint)]
            forks.append((together & ~twigs, theme.muted))
            if selected.rows:
                forks.append((self._selected(layout)[layout.parent], theme.accent))
            if self._hovered is not None:
                hovered = layout.covered(self._rows_mask(layout.tree.leaves(self._hovered)))
                forks.append((hovered[layout.parent], theme.hover))
            return [(layout.branches(nodes, axis, _MARGIN, span), colour) for nodes, colour in forks]

        branches = self._branches.get((layout, theme, axis, span, selected.rows, self._hovered), make)
        return [(lines, theme.faint if outdated and colour == theme.muted else colour) for lines, colour in branches]

    def _draw_links(self, painter: QPainter, layout: TreeLayout, marks: list[tuple[NDArray[np.bool_], QColor]]) -> None:
        """From each row in view to its leaf."""
        theme, lines, axis, leaves = self.state.colouring.theme, self.state.lines, self.line_axis(), self._leaf_axis()
        rows = np.unique(lines.rows[axis.shown.start : axis.shown.stop])
        groups = [(rows[mask[rows]][:_MOST_LINKS], colour) for mask, colour in marks]
        if len(lines.shown_rows) <= _MOST_LINKS:
            groups.insert(0, (rows, mixed(theme.border, theme.faint, 0.3)))
        left, right = _MARGIN + self._span() + 1, self.width()
        middle = (left + right) / 2
        for linked, colour in groups:
            path = QPainterPath()
            for start, end in zip(layout.y[linked].tolist(), lines.starts[linked].tolist(), strict=True):
                path.moveTo(left, leaves.centre(start))
                path.cubicTo(middle, leaves.centre(start), middle, axis.centre(end), right, axis.centre(end))
            # A cosmetic pen is many times faster.
            painter.strokePath(path, QPen(colour, 0))

    def _span(self) -> int:
        return self.width() - _MARGIN - (round(self.width() * _LINKS_SHARE) if self.is_detached else 2)

    def _leaf_axis(self) -> Axis:
        if not self.is_detached:
            return self.line_axis()
        count = len(self.state.lines.shown_rows)
        return Axis(range(count), min(self.cell_size()[1] * len(self.state.lines), self.height()) / count)

    def _rows_mask(self, rows: list[int]) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.state.lines.starts), np.bool_)
        mask[rows] = True
        return mask

    def _selected(self, layout: TreeLayout) -> NDArray[np.bool_]:
        key = layout, self.document.selection.rows
        return self._selected_nodes.get(key, lambda: layout.covered(self.state.selected))

    def _node_at(self, point: QPointF) -> int | None:
        """The fork whose upright, or the branch that leads to it, is nearest."""
        layout, lines = self.tree_layout(), self._leaf_axis()
        if layout is None or not layout.tree.joins:
            return None
        forks = np.arange(layout.tree.leaf_count, len(layout.x))
        x, y = _MARGIN + layout.x * self._span(), (layout.y + 0.5 - lines.shown.start) * lines.step
        ends = np.sort(y[np.array(layout.tree.joins)], axis=1)
        to_upright = np.hypot(x[forks] - point.x(), np.clip(point.y(), *ends.T) - point.y())
        to_branch = np.hypot(np.clip(point.x(), x[layout.parent[forks]], x[forks]) - point.x(), y[forks] - point.y())
        # Of forks that touch the same point, the one whose own point is nearest wins.
        distances = np.minimum(to_upright, to_branch) + np.hypot(x[forks] - point.x(), y[forks] - point.y()) / 1000
        distances[~layout.drawn(lines.step)[forks]] = np.inf
        return int(forks[distances.argmin()]) if distances.min() <= _REACH else None

    def _select(self, point: QPointF, kept: tuple[int, ...]) -> None:
        layout, node = self.tree_layout(), self._node_at(point)
        if layout is not None and node is not None:
            below = (leaf for leaf in layout.tree.leaves(node) if layout.present[leaf])
            self.state.select_rows(tuple(sorted({*kept, *below})))
            if self.is_detached:
                self.document.reveal(self.document.cursor)

    def _hover(self, node: int | None) -> None:
        if node != self._hovered:
            self._hovered = node
            self.setCursor(Qt.CursorShape.ArrowCursor if node is None else Qt.CursorShape.PointingHandCursor)
            self.update()
