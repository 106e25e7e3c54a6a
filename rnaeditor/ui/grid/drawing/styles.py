"""Every style that a cell can have, by number. A colour scheme gives each cell one of these numbers."""

from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from rnaeditor.model.alphabet import BASES, GAPS
from rnaeditor.ui.widgets.theme import LIGHT, Theme, mixed, translucent

LEVEL_COUNT = 5
# The most doubtful residues have the warning colour, and the others these shares of it.
_DOUBT_SHARES = (0.55, 0.32, 0.13)
HELIX_COUNT = len(LIGHT.helices)

PLAIN, MUTED, MISPAIRED, NOT_IN_CONSENSUS, FIRST_HELIX = range(5)
FIRST_COVARIATION = FIRST_HELIX + HELIX_COUNT
FIRST_SUPPORT = FIRST_COVARIATION + len(LIGHT.covariation)
COVARIES_OUTSIDE = FIRST_SUPPORT + len(LIGHT.support)
FIRST_BASE = COVARIES_OUTSIDE + 1
FIRST_LEVEL = FIRST_BASE + len(BASES)
FIRST_DOUBT = FIRST_LEVEL + LEVEL_COUNT
FIRST_REACTIVITY = FIRST_DOUBT + 1 + len(_DOUBT_SHARES)
# For the legend: the frame that the grid draws round what is held unpaired.
HELD = FIRST_REACTIVITY + len(LIGHT.reactivity)
# Added to a style's number for a residue that a preview has moved.
MOVED = HELD + 1
# A highlight on what the find bar has found, in either theme.
FOUND = QColor(255, 214, 0, 80)


class Style(NamedTuple):
    background: QColor | None
    foreground: QColor
    # What is wrong is underlined, so that it does not rest on colour alone.
    underlined: bool = False
    moved: bool = False
    held: bool = False


@cache
def styles_of(theme: Theme) -> tuple[Style, ...]:
    def filled(colours: tuple[QColor, ...]) -> list[Style]:
        return [Style(theme.fill(colour), theme.text) for colour in colours]

    conserved, consistent, compensatory, broken = theme.covariation
    still = (
        Style(None, mixed(theme.text, theme.base, 0.18)),
        Style(None, mixed(theme.text, theme.muted, 0.8)),
        Style(None, theme.warning, underlined=True),
        Style(mixed(theme.base, theme.hover, 0.3), theme.text),
        *filled(theme.helices),
        *filled((conserved, consistent)),
        Style(mixed(theme.base, compensatory, 0.85), QColor("white")),
        Style(theme.fill(broken), theme.text, underlined=True),
        Style(mixed(theme.base, theme.support[0], 0.92), theme.base),
        *filled(theme.support[1:]),
        Style(mixed(theme.base, theme.accent, 0.6 if theme.dark else 0.85), QColor("white")),
        *filled(theme.bases[: len(BASES)]),
        *(Style(theme.ramp((level + 0.5) / (LEVEL_COUNT - 0.5)), theme.text) for level in range(LEVEL_COUNT)),
        Style(theme.warning, theme.base),
        *(Style(mixed(theme.base, theme.warning, share), theme.text) for share in _DOUBT_SHARES),
        *filled(theme.reactivity[:-1]),
        Style(mixed(theme.base, theme.reactivity[-1], 0.85), QColor("white")),
        Style(None, theme.text, held=True),
    )
    return (*still, *(style._replace(moved=True) for style in still))


def solid_colour(style: Style, theme: Theme) -> QColor:
    """Stands for a residue where there is no room for its letter."""
    if style.moved:
        return theme.hover
    if style.underlined:
        return mixed(theme.base, theme.warning, 0.9)
    return mixed(theme.base, theme.faint, 0.4) if style.background is None else style.background


def paint_held(painter: QPainter, area: QRectF, theme: Theme) -> None:
    """The mark on residues or columns that are held unpaired."""
    painter.fillRect(area, translucent(theme.good, 0.12))
    painter.setPen(QPen(theme.good, 2 if area.height() > 8 else 1, Qt.PenStyle.DotLine))
    painter.drawRect(area.adjusted(1, 1, -1, -1))


def paint_anchor(painter: QPainter, cell: QRectF, colour: QColor) -> None:
    """The mark on an anchored residue: its upper left corner is filled."""
    side, corner = max(min(cell.width(), cell.height()) / 2, 2), cell.topLeft()
    path = QPainterPath(corner)
    path.lineTo(corner.x() + side, corner.y())
    path.lineTo(corner.x(), corner.y() + side)
    painter.fillPath(path, colour)


def paint_cell(painter: QPainter, cell: QRectF, letter: str, style: Style, theme: Theme) -> None:
    """In the painter's font."""
    if style.background is not None:
        painter.fillRect(cell, style.background)
    unit = cell.height() / 17
    if style.underlined:
        line = QRectF(cell.left() + unit, cell.bottom() - round(2 * unit), cell.width() - 2 * unit, round(unit))
        painter.fillRect(line, theme.warning)
    painter.setPen(mixed(theme.base, style.foreground, 0.45) if letter in GAPS else style.foreground)
    painter.drawText(cell, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, letter)
    if style.held:
        paint_held(painter, cell, theme)
    if style.moved:
        painter.fillRect(QRectF(cell.left(), cell.bottom() - round(2 * unit), cell.width(), 2 * unit), theme.hover)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.hover)
        corner = cell.topLeft()
        painter.drawPolygon([corner, corner + QPointF(6 * unit, 0), corner + QPointF(0, 6 * unit)])
        painter.setBrush(Qt.BrushStyle.NoBrush)
