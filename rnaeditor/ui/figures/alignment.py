"""The alignment and the guide tree as figures: shapes and text alone, on any QPainter, from (0, 0) to `size`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import is_hidden
from rnaeditor.model.tree import Tree
from rnaeditor.ui.grid.drawing.arcs import Arcs
from rnaeditor.ui.grid.drawing.atlas import letter_size
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT, Axis, paint_ruler
from rnaeditor.ui.grid.drawing.legend import LEGEND_HEIGHT, legend_width, paint_legend
from rnaeditor.ui.grid.drawing.schemes import SCHEMES, Cells, Colouring, LegendEntry
from rnaeditor.ui.grid.drawing.significance import Significance
from rnaeditor.ui.grid.drawing.styles import paint_cell, styles_of
from rnaeditor.ui.grid.drawing.tree_layout import TreeLayout
from rnaeditor.ui.grid.row_values import pairing_values, recorded_confidence
from rnaeditor.ui.grid.tracks import TRACK_HEIGHT, Bars, Letters, TrackInputs, figure_tracks, paint_bars
from rnaeditor.ui.widgets.theme import Theme, fixed_font, label_font

_CELL_WIDTH, _LINE_HEIGHT = 11, TRACK_HEIGHT
_NAME_SIZE = 12
_ARCS_HEIGHT = 64
_SPACING = 14
_TREE_WIDTH = 380


class AlignmentFigure:
    """In blocks of `block_columns`, without hidden rows. Two schemes need `folds` or `confidence`, by row number."""

    def __init__(
        self,
        alignment: Alignment,
        theme: Theme,
        scheme: str = "helix",
        *,
        columns: range | None = None,
        block_columns: int = 100,
        folds: Sequence[PairProbabilities] | None = None,
        confidence: NDArray[np.float32] | None = None,
        significance: Significance | None = None,
    ) -> None:
        def values(row: Row) -> NDArray[np.float32] | None:
            number = alignment.index(row.name)
            if scheme == "probability":
                return None if folds is None else pairing_values(row, folds[number])
            return recorded_confidence(row) if confidence is None else confidence[number]

        self._colouring = Colouring(alignment, ColumnCounts.of(alignment), theme, scheme, values, significance)
        self._rows = [row for row in alignment.rows if not is_hidden(row)]
        self._tracks = figure_tracks(alignment)
        self._legend = (LegendEntry((), SCHEMES[scheme].label), *SCHEMES[scheme].legend)
        columns = columns or range(alignment.width)
        self._blocks = [columns[start : start + block_columns] for start in range(0, len(columns), block_columns)]
        self._left = _widest([*(row.name for row in self._rows), *(line.label for line in self._tracks)]) + _SPACING
        self._arcs_height = _ARCS_HEIGHT if alignment.structure else 0
        lines = len(self._rows) + len(self._tracks)
        self._block_height = self._arcs_height + RULER_HEIGHT + lines * _LINE_HEIGHT + 6 + _SPACING
        width = self._left + max(len(self._blocks[0]) * _CELL_WIDTH + _SPACING, legend_width(self._legend))
        self.size = QSizeF(width, len(self._blocks) * self._block_height + LEGEND_HEIGHT)

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.translate(self._left, 0)
        for block in self._blocks:
            self._paint_block(painter, Axis(block, _CELL_WIDTH))
            painter.translate(0, self._block_height)
        paint_legend(painter, self._legend, 0, 0, self._colouring.theme)
        painter.restore()

    def _paint_block(self, painter: QPainter, axis: Axis) -> None:
        theme, columns = self._colouring.theme, np.array(axis.shown)
        if self._arcs_height:
            painter.save()
            painter.setClipRect(QRectF(0, 0, axis.length, self._arcs_height), Qt.ClipOperation.IntersectClip)
            Arcs(self._colouring, axis, self._arcs_height).paint(painter)
            painter.restore()
        paint_ruler(painter, axis, self._arcs_height, theme)
        top = self._arcs_height + RULER_HEIGHT + 1
        for row, letters, styles in zip(self._rows, *self._colouring.cells(self._rows, columns), strict=True):
            painter.setPen(theme.text)
            _paint_name(painter, row.name, -self._left, top)
            self._paint_letters(painter, letters, styles, top)
            top += _LINE_HEIGHT
        top += 5
        for line in self._tracks:
            painter.setPen(theme.muted)
            _paint_name(painter, line.label, -self._left, top)
            content = line.content(TrackInputs(self._colouring), axis.shown)
            if isinstance(content, Bars):
                paint_bars(painter, content, axis, top)
            elif isinstance(content, Letters):
                self._paint_letters(painter, content.letters, content.styles, top)
            top += _LINE_HEIGHT

    def _paint_letters(self, painter: QPainter, letters: Cells, styles: Cells, top: float) -> None:
        """Each letter has its own place, so that the columns hold in a viewer that lacks the font."""
        theme, text = self._colouring.theme, letters.tobytes().decode()
        painter.setFont(fixed_font(letter_size(_CELL_WIDTH, _LINE_HEIGHT)))
        for number in np.unique(styles).tolist():
            style = styles_of(theme)[number]
            for run in spans_of(styles == number):
                # One background for the run: viewers show seams between rectangles that touch.
                if style.background is not None:
                    background = QRectF(run.start * _CELL_WIDTH, top, len(run) * _CELL_WIDTH, _LINE_HEIGHT)
                    painter.fillRect(background, style.background)
                for place in run:
                    cell = QRectF(place * _CELL_WIDTH, top, _CELL_WIDTH, _LINE_HEIGHT)
                    paint_cell(painter, cell, text[place], style._replace(background=None), theme)


class TreeFigure:
    """With branches to scale, and a scale bar. Leaf k is `names[k]`."""

    def __init__(self, tree: Tree, names: Sequence[str], theme: Theme) -> None:
        self._names, self._theme = names, theme
        self._layout = TreeLayout(tree, np.argsort(tree.leaves(tree.root)).tolist())
        self.size = QSizeF(_TREE_WIDTH + _widest(names) + _SPACING, (len(names) + 2) * _LINE_HEIGHT)

    def paint(self, painter: QPainter) -> None:
        layout, lines = self._layout, Axis(range(len(self._names)), _LINE_HEIGHT)
        painter.save()
        painter.setPen(QPen(self._theme.text, 1))
        painter.drawLines(layout.branches(layout.present, lines, 1, _TREE_WIDTH))
        for leaf, name in enumerate(self._names):
            _paint_name(painter, name, layout.x[leaf] * _TREE_WIDTH + 7, lines.edge(layout.y[leaf]))
        if layout.depth:
            distance, top = float(f"{layout.depth / 4:.1g}"), lines.length + _LINE_HEIGHT
            end, y = 1 + distance / layout.depth * _TREE_WIDTH, top + _LINE_HEIGHT / 2
            painter.setPen(QPen(self._theme.muted, 1))
            painter.drawLines([QLineF(1, y, end, y), QLineF(1, y - 3, 1, y + 3), QLineF(end, y - 3, end, y + 3)])
            _paint_name(painter, f"{distance:g}", end + 6, top)
        painter.restore()


def _widest(names: Sequence[str]) -> int:
    return round(max(map(QFontMetricsF(label_font(_NAME_SIZE)).horizontalAdvance, names)))


def _paint_name(painter: QPainter, name: str, left: float, top: float) -> None:
    painter.setFont(label_font(_NAME_SIZE))
    flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine
    painter.drawText(QRectF(left, top, 1, _LINE_HEIGHT), flags, name)
