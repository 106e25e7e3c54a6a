"""A finding's columns before and after it is accepted, one above the other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, find_track
from rnaeditor.model.alphabet import GAP, as_bytes, encode
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import atlas_for
from rnaeditor.ui.grid.drawing.schemes import Cells, Colouring, helix_styles
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.panels.suggestions.findings import Finding
from rnaeditor.ui.widgets import theme

_HINT = "Click a suggestion to see it before and after.\nClick a row's name to select all its suggestions."
_CONTEXT = 3
_LINE, _LABEL_WIDTH, _MARGIN = 17, 68, 6
_CELL_WIDTHS = (11, 10, 9, 8)


class Line(NamedTuple):
    label: str
    letters: Cells
    styles: Cells

    @property
    def text(self) -> str:
        return self.letters.tobytes().decode()


class Comparison(NamedTuple):
    # Those that are shown, rising.
    columns: NDArray[np.intp]
    lines: tuple[Line, ...]


def comparison_of(document: Document, finding: Finding, after: Alignment) -> Comparison | None:
    """While `after` is previewed. Columns that neither the row nor most others fill are left out."""
    before, counts = document.alignment, document.counts
    if not finding.spans:
        return None
    old, new = (
        Colouring(each, counts, theme.current(), "helix", lambda row: None, None, document.display.helix_colours)
        for each in (before, after)
    )
    rows = [each.rows[each.index(finding.row)] for each in (before, after)] if finding.row else []
    useful = (counts.occupancy >= 0.5) | (old.pair_table.partner >= 0) | (new.pair_table.partner >= 0)
    for row in rows:
        useful |= encode(row.text) != GAP
    kept = np.flatnonzero(useful)
    ends = (kept.searchsorted([span.start, span.stop]) for span in finding.spans)
    columns = np.unique(np.concatenate([kept[max(start - _CONTEXT, 0) : stop + _CONTEXT] for start, stop in ends]))

    def structure(label: str, colouring: Colouring) -> Line:
        track = find_track(colouring.alignment.tracks, CONSENSUS_TAG)
        letters = as_bytes(track.symbols if track else "." * before.width)[columns]
        return Line(label, letters, helix_styles(colouring.helix[columns]))

    consensus = Line("Consensus", as_bytes(counts.consensus)[columns], np.full(len(columns), styles.MUTED, np.uint8))
    if not rows:
        return Comparison(columns, (consensus, structure("Before", old), structure("After", new)))
    cells = (each.cells([row], columns) for each, row in zip((old, new), rows, strict=True))
    own = (
        Line(label, letters[0], numbers[0])
        for label, (letters, numbers) in zip(("Before", "After"), cells, strict=True)
    )
    return Comparison(columns, (structure("SS_cons", new), consensus, *own))


class ComparisonView(QWidget):
    """The columns wrap where there is no room for them, and its height grows with that."""

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self.setAccessibleName("Before and after")
        policy = self.sizePolicy()
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        theme.changed.connect(self.update)

    def show_comparison(self, comparison: Comparison | None) -> None:
        self.comparison = comparison
        self.updateGeometry()
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(_LABEL_WIDTH + 80, 0)

    def heightForWidth(self, width: int) -> int:
        if self.comparison is None:
            return 0
        blocks = -(-len(self.comparison.columns) // self._fitted(self.comparison, width)[1])
        return blocks * _block_height(self.comparison)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, comparison = theme.current(), self.comparison
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.base)
            if comparison is None:
                paint_notice(painter, QRectF(self.rect()), _HINT, colours)
                return
            cell, count = self._fitted(comparison, self.width())
            for block, start in enumerate(range(0, len(comparison.columns), count)):
                self._paint_block(
                    painter, comparison, slice(start, start + count), cell, block * _block_height(comparison)
                )

    def _fitted(self, comparison: Comparison, width: int) -> tuple[int, int]:
        """The width of a cell, and how many of them go on a line."""
        room = width - _LABEL_WIDTH - _MARGIN
        cell = next((cell for cell in _CELL_WIDTHS if cell * len(comparison.columns) <= room), _CELL_WIDTHS[-1])
        return cell, max(room // cell, 1)

    def _paint_block(self, painter: QPainter, comparison: Comparison, part: slice, cell: int, top: int) -> None:
        colours, columns, lines = theme.current(), comparison.columns[part], comparison.lines
        letters, numbers = (
            np.array([line.letters[part] for line in lines]),
            np.array([line.styles[part] for line in lines]),
        )
        image = atlas_for(colours, cell, _LINE, self.devicePixelRatioF()).image(letters, numbers)
        cells = QRectF(_LABEL_WIDTH, top + _LINE, cell * len(columns), _LINE * len(lines))
        painter.drawImage(cells, image)
        for place in np.flatnonzero(np.diff(columns) > 1).tolist():
            painter.fillRect(QRectF(cells.left() + cell * (place + 1), cells.top(), 1, cells.height()), colours.faint)
        painter.setFont(theme.label_font(11))
        painter.setPen(colours.muted)
        ruler, right = QRectF(cells.left(), top + 2, cells.width(), _LINE), Qt.AlignmentFlag.AlignRight
        painter.drawText(ruler, Qt.TextFlag.TextDontClip, str(columns[0] + 1))
        if cells.width() > 80:
            painter.drawText(ruler, right, str(columns[-1] + 1))
        for number, line in enumerate(lines):
            painter.setPen(colours.text if number >= len(lines) - 2 else colours.muted)
            label = QRectF(0, cells.top() + number * _LINE, _LABEL_WIDTH - _MARGIN, _LINE)
            painter.drawText(label, right | Qt.AlignmentFlag.AlignVCenter, line.label)


def _block_height(comparison: Comparison) -> int:
    return _LINE * (len(comparison.lines) + 1) + _MARGIN
