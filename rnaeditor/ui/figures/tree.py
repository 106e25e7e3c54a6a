"""The guide tree as a figure, with branches to scale. A long tree is cut into strips, which fill pages side by side."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.tree import Tree
from rnaeditor.ui.document.analysis_table import TREE
from rnaeditor.ui.figures.figure import Figure, paint_text, placed, text_line
from rnaeditor.ui.figures.page import Page
from rnaeditor.ui.figures.subject import Subject, require_aligned
from rnaeditor.ui.grid.drawing.tree_layout import TreeLayout
from rnaeditor.ui.panels.shapes import figure_font
from rnaeditor.ui.widgets.theme import Theme

# The tree is made at this font size and then scaled.
_FONT, _LINE = 11, 12.5
_NAME_GAP, _STRIP_GAP = 4, 16
_USUAL_BRANCHES, _NARROWEST_BRANCHES = 300, 130
# Above a strip for saying which it is, and below it for the scale bar.
_HEAD, _FOOT = 16, 22


def tree_pages(alignment: Alignment, subject: Subject, down: float, task: Task) -> list[Figure]:
    require_aligned(alignment, "guide tree")
    tree = TREE.compute(alignment, subject.settings, task)
    return pages_of_tree(tree, alignment.names, subject.page, down, subject.theme)


def pages_of_tree(tree: Tree, names: Sequence[str], page: Page, down: float, theme: Theme) -> list[Figure]:
    """Leaf k is `names[k]`."""
    scale = page.font_units / _FONT
    across, most_lines = page.across / scale, int((down / scale - _HEAD - _FOOT) / _LINE)
    if most_lines < 2 or across < _NARROWEST_BRANCHES:
        raise page.too_small("a tree")
    widest = min(max(map(QFontMetricsF(figure_font(_FONT)).horizontalAdvance, names)), 0.6 * across) + _NAME_GAP + 2
    count = math.ceil(len(names) / most_lines)
    abreast = min(count, max(1, int((across + _STRIP_GAP) / (widest + _NARROWEST_BRANCHES + _STRIP_GAP))))
    # Strips are of one length, and fill the last page too.
    lines = math.ceil(len(names) / (math.ceil(count / abreast) * abreast))
    width = (across + _STRIP_GAP) / abreast - _STRIP_GAP
    if count == 1 and page.width is None:
        width = min(width, widest + _USUAL_BRANCHES)
    layout = TreeLayout(tree, np.argsort(tree.leaves(tree.root)).tolist())
    strips = [
        _strip(layout, names, range(start, min(start + lines, len(names))), width, width - widest, theme)
        for start in range(0, len(names), lines)
    ]
    return [
        placed(
            [(strip, QPointF(at * (width + _STRIP_GAP), 0)) for at, strip in enumerate(strips[start:][:abreast])]
        ).scaled(scale)
        for start in range(0, len(strips), abreast)
    ]


def _strip(layout: TreeLayout, names: Sequence[str], lines: range, width: float, reach: float, theme: Theme) -> Figure:
    """The leaves on these lines. A branch that goes on in another strip runs to the edge."""
    is_part = len(lines) < len(names)
    top = _HEAD * is_part
    bottom = top + len(lines) * _LINE
    x, y = 1 + layout.x * reach, top + (layout.y - lines.start + 0.5) * _LINE

    def paint(painter: QPainter) -> None:
        inside, ends = (y >= top) & (y < bottom), y.clip(top, bottom)
        level = [QLineF(x[node], y[node], x[layout.parent[node]], y[node]) for node in np.flatnonzero(inside)]
        forks = enumerate(layout.tree.joins, len(names))
        upright = [QLineF(x[node], ends[a], x[node], ends[b]) for node, (a, b) in forks if ends[a] != ends[b]]
        painter.setPen(QPen(theme.text, 0.8, Qt.PenStyle.SolidLine, Qt.PenCapStyle.SquareCap))
        painter.drawLines(level + upright)
        for leaf in sorted(np.flatnonzero(inside[: len(names)]).tolist(), key=y.__getitem__):
            name = text_line(names[leaf], figure_font(_FONT), theme.text, _LINE, width - x[leaf] - _NAME_GAP)
            placed([(name, QPointF(x[leaf] + _NAME_GAP, y[leaf] - _LINE / 2))]).paint(painter)
        painter.setFont(figure_font(_FONT))
        painter.setPen(QPen(theme.muted, 0.8))
        if is_part:
            paint_text(painter, f"Leaves {lines.start + 1}–{lines.stop} of {len(names)}", 0, _LINE / 2)
        if layout.depth:
            distance, middle = float(f"{layout.depth / 4:.1g}"), bottom + _FOOT - _LINE / 2
            end = 1 + distance / layout.depth * reach
            painter.drawLines(
                [QLineF(1, middle, end, middle), *(QLineF(at, middle - 3, at, middle + 3) for at in (1, end))]
            )
            paint_text(painter, f"{distance:g} differences per site", end + 6, middle)

    return Figure(width, bottom + _FOOT, paint)
