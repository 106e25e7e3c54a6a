"""The guide tree beside the names. A click on a branch selects its rows."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen

from rnaeditor.ui.grid.drawing.tree_layout import TreeLayout
from rnaeditor.ui.grid.lines import Lines
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.grid.surface import Surface
from rnaeditor.ui.theme import label_font, translucent

_MARGIN = 6
_REACH = 12
# With more rows than this, branches that cross would merge into a grey block.
_MOST_TANGLED_ROWS = 120


class TreeStrip(Surface):
    """Where the rows' order differs from the tree's, branches are faint or left out."""

    MENU = "tree"

    def __init__(self, state: GridState) -> None:
        super().__init__(state, "Guide tree")
        self._laid_out: tuple[Lines, TreeLayout] | None = None
        self._covered: tuple[object, object, NDArray[np.bool_]] | None = None
        self._hovered: int | None = None
        state.scrolled.connect(self.update)
        self.document.analysis.tree_changed.connect(self.update)

    def tree_layout(self) -> TreeLayout | None:
        tree, lines = self.document.analysis.tree, self.state.lines
        if tree is None or tree.leaf_count != len(lines.starts):
            return None
        if self._laid_out is None or self._laid_out[0] is not lines or self._laid_out[1].tree is not tree:
            self._laid_out = lines, TreeLayout(tree, np.where(lines.heights > 0, lines.starts, -1).tolist())
            self._hovered = None
        return self._laid_out[1]

    def node_point(self, layout: TreeLayout, node: int) -> QPointF:
        return QPointF(_MARGIN + layout.x[node] * self._span(), self.line_axis().centre(layout.y[node]))

    def draw(self, painter: QPainter) -> None:
        theme, layout = self.state.colouring.theme, self.tree_layout()
        painter.fillRect(self.rect(), theme.panel)
        if layout is None:
            return
        drawn, together = self._drawn(layout)[layout.parent], layout.tidy[layout.parent]
        groups = [(drawn & ~together, QPen(theme.border, 1)), (drawn & together, QPen(theme.muted, 1))]
        if self.document.selection.rows:
            groups.append((drawn & self._selected(layout)[layout.parent], QPen(theme.accent, 1)))
        if self._hovered is not None:
            leaves = np.zeros(layout.tree.leaf_count, np.bool_)
            leaves[layout.tree.leaves(self._hovered)] = True
            groups.append((layout.covered(leaves)[layout.parent], QPen(theme.hover, 1)))
        branches = [(layout.branches(nodes, self.line_axis(), _MARGIN, self._span()), pen) for nodes, pen in groups]
        for lines, pen in branches:
            pen.setCosmetic(True)
            pen.setWidth(max(int(self.devicePixelRatioF()), 1))
            painter.setPen(pen)
            painter.drawLines(lines)
        if not any(lines for lines, _ in branches):
            self._draw_hint(painter)
        if self._hovered is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(translucent(theme.hover, 0.3), 5))
            painter.setBrush(theme.hover)
            painter.drawEllipse(self.node_point(layout, self._hovered), 3, 3)

    def sources(self) -> object:
        return self.document.selection.rows

    def tip_at(self, point: QPointF) -> str:
        layout, node = self.tree_layout(), self._node_at(point)
        if layout is None or node is None:
            return "The guide tree, by identity. Rows > Sort > By tree shows all of it."
        return f"Click to select these {len(self._rows_below(layout, node))} rows"

    def aim_menu(self, point: QPointF) -> None:
        self._select(point, ())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._select(event.position(), self.document.selection.rows if adding else ())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._node_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def _draw_hint(self, painter: QPainter) -> None:
        painter.setFont(label_font(11))
        painter.setPen(self.state.colouring.theme.muted)
        painter.rotate(-90)
        upright = QRectF(-self.height(), 0, self.height(), self.width())
        painter.drawText(upright, Qt.AlignmentFlag.AlignCenter, "Sort by tree to see the tree")
        painter.rotate(90)

    def _span(self) -> int:
        return self.width() - _MARGIN - 2

    def _drawn(self, layout: TreeLayout) -> NDArray[np.bool_]:
        """The forks that are drawn. A few tidy ones among many that are not would look like stray marks."""
        if layout.tree.leaf_count <= _MOST_TANGLED_ROWS:
            return layout.present
        return layout.tidy & (layout.tidy[layout.tree.leaf_count :].mean() >= 0.5)

    def _selected(self, layout: TreeLayout) -> NDArray[np.bool_]:
        rows = self.document.selection.rows
        if self._covered is None or self._covered[0] is not layout or self._covered[1] is not rows:
            self._covered = layout, rows, layout.covered(self.state.selected)
        return self._covered[2]

    def _node_at(self, point: QPointF) -> int | None:
        """The fork whose upright, or the branch that leads to it, is nearest."""
        layout, lines = self.tree_layout(), self.line_axis()
        if layout is None or not layout.tree.joins:
            return None
        forks = np.arange(layout.tree.leaf_count, len(layout.x))
        x, y = _MARGIN + layout.x * self._span(), (layout.y + 0.5 - lines.shown.start) * lines.step
        ends = np.sort(y[np.array(layout.tree.joins)], axis=1)
        to_upright = np.hypot(x[forks] - point.x(), np.clip(point.y(), *ends.T) - point.y())
        to_branch = np.hypot(np.clip(point.x(), x[layout.parent[forks]], x[forks]) - point.x(), y[forks] - point.y())
        # Of forks that touch the same spot, the one whose own point is nearest wins.
        distances = np.minimum(to_upright, to_branch) + np.hypot(x[forks] - point.x(), y[forks] - point.y()) / 1000
        distances[~(layout.present & self._drawn(layout))[forks]] = np.inf
        return int(forks[distances.argmin()]) if distances.min() <= _REACH else None

    def _rows_below(self, layout: TreeLayout, node: int) -> list[int]:
        return [leaf for leaf in layout.tree.leaves(node) if layout.present[leaf]]

    def _select(self, point: QPointF, kept: tuple[int, ...]) -> None:
        layout, node = self.tree_layout(), self._node_at(point)
        if layout is not None and node is not None:
            self.state.select_rows(tuple(sorted({*kept, *self._rows_below(layout, node)})))

    def _hover(self, node: int | None) -> None:
        if node != self._hovered:
            self._hovered = node
            self.setCursor(Qt.CursorShape.ArrowCursor if node is None else Qt.CursorShape.PointingHandCursor)
            self.update()
