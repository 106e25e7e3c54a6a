"""Line icons, drawn for each screen's resolution."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QToolButton

from rnaeditor.ui.widgets import theme

_STYLE = 'fill="none" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"'
_LENS = "M3.5 9a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M13 13l4.5 4.5"
# SVG paths on a 20 x 20 grid: the part in the colour of text, and the part in the accent.
_PATHS = {
    "open": ("M2.5 15.5v-11h5l2 2h6v3M2.5 15.5l2.5-6h13l-2.5 6z", ""),
    "save": ("M3.5 3.5h10l3 3v10h-13zM6.5 3.5v4h6v-4M6.5 16.5v-5h7v5", ""),
    "export": ("M3.5 11.5v5h13v-5", "M10 12.5v-9M6.5 7l3.5-3.5l3.5 3.5"),
    "undo": ("M7 4l-3.5 3.5l3.5 3.5M3.5 7.5h9a4 4 0 0 1 0 8h-4", ""),
    "redo": ("M13 4l3.5 3.5l-3.5 3.5M16.5 7.5h-9a4 4 0 0 0 0 8h4", ""),
    "align_all": ("", "M2.5 4.5h15M2.5 8.2h5M11 8.2h6.5M2.5 11.8h15M2.5 15.5h9M15 15.5h2.5"),
    "realign": ("M2.5 3.5h15M2.5 16.5h15", "M3 10h14M6 7l-3 3l3 3M14 7l3 3l-3 3"),
    "realign_loops": ("M7.5 11v7M12.5 11v7M7.5 13h5M7.5 16.5h5", "M7.5 11a4.8 4.8 0 1 1 5 0"),
    "fold": ("M1.5 15.5h17", "M3 13a7 8.5 0 0 1 14 0M6.8 13a3.2 4.5 0 0 1 6.4 0"),
    "check": ("M10.5 6h7M10.5 14h7", "M2.5 6l2 2l3.5-4M2.5 14l2 2l3.5-4"),
    "search": ("M1.5 16.5h17M10 3v6M7 6h6", "M3.5 13h4.5M12 13h4.5"),
    "collapse": ("M10 3.5v13M1.5 10h6M4.5 7l3 3l-3 3M18.5 10h-6M15.5 7l-3 3l3 3", ""),
    "find": (_LENS, ""),
    "zoom_in": (_LENS + "M6.5 9h5M9 6.5v5", ""),
    "zoom_out": (_LENS + "M6.5 9h5", ""),
    "split_view": ("M2.5 3.5h15v13h-15zM10 3.5v13", ""),
    "palette": ("M2.5 3.5h15v13h-15zM6 7.5l2.5 2.5l-2.5 2.5M10.5 12.5h3.5", ""),
    "close": ("M5.5 5.5l9 9M14.5 5.5l-9 9", ""),
    "drop": ("M3.5 12.5v4h13v-4", "M10 3v9.5M6.5 9l3.5 3.5l3.5-3.5"),
}


def icon(name: str, size: int = 20) -> QIcon:
    """In the colours of the present theme."""
    current = theme.current()
    made = QIcon()
    for mode, colours in (
        (QIcon.Mode.Normal, (current.text, current.accent)),
        (QIcon.Mode.Disabled, (current.faint,) * 2),
    ):
        paths = zip(_PATHS[name], colours, strict=True)
        strokes = "".join(f'<path d="{path}" stroke="{colour.name()}"/>' for path, colour in paths if path)
        drawing = QSvgRenderer(f'<svg viewBox="0 0 20 20"><g {_STYLE}>{strokes}</g></svg>'.encode())
        for scale in {1, 2, *(screen.devicePixelRatio() for screen in QGuiApplication.screens())}:
            pixmap = QPixmap(round(size * scale), round(size * scale))
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                drawing.render(painter)
            made.addPixmap(pixmap, mode)
    return made


class IconButton(QToolButton):
    """A small flat button whose icon follows the theme."""

    def __init__(self, name: str, tip: str, size: int = 14) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._name = name
        self.setIconSize(QSize(size, size))
        self.setFixedSize(size + 6, size + 6)
        self.setStyleSheet("QToolButton { padding: 0; }")
        self._restyle()
        theme.changed.connect(self._restyle)

    def _restyle(self) -> None:
        self.setIcon(icon(self._name, self.iconSize().width()))
