"""The colours that everything is drawn with, in light and dark, and the application's style.

Hues come from Okabe and Ito's and Paul Tol's sets, which stay apart under the common kinds of colour blindness.
"""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

MODES = ("system", "light", "dark")


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours are shared: copy one before changing it."""

    dark: bool
    window: QColor  # behind toolbars and docks
    base: QColor  # behind the grid, plots and lists
    panel: QColor  # behind names, ruler and tracks
    border: QColor
    text: QColor
    muted: QColor  # secondary text and axes
    faint: QColor  # gaps and guide lines
    accent: QColor  # selection outline, cursor, default button
    hover: QColor
    warning: QColor  # errors, broken pairs, moved residues
    good: QColor
    # Strong colours, for lines, dots and text on `base`. `fill` turns one into a background for letters.
    bases: tuple[QColor, ...]  # by alphabet code: A, C, G, U, unknown
    helices: tuple[QColor, ...]
    covariation: tuple[QColor, ...]  # by statistics.Covariation: conserved, consistent, compensatory, broken
    support: tuple[QColor, ...]  # by covariation's Support: significant, two-set only, no power, no covariation
    reactivity: tuple[QColor, ...]  # low, medium, high

    @property
    def selection(self) -> QColor:
        """A translucent wash over what is selected."""
        return translucent(self.accent, 0.24)

    def helix(self, number: int) -> QColor:
        """The colour of a helix, by its place in `structure.helices`; also of the nth of several rows or groups."""
        return self.helices[number % len(self.helices)]

    def fill(self, colour: QColor) -> QColor:
        """A strong colour toned down until `text` is easy to read on it."""
        return mixed(self.base, colour, 0.5 if self.dark else 0.46)

    def ramp(self, value: float) -> QColor:
        """A background for letters on a scale from 0 to 1, which changes steadily in lightness."""
        stops = _DARK_RAMP if self.dark else _LIGHT_RAMP
        place = min(max(value, 0.0), 1.0) * (len(stops) - 1)
        lower = min(int(place), len(stops) - 2)
        return mixed(stops[lower], stops[lower + 1], place - lower)


def mixed(first: QColor, second: QColor, share: float) -> QColor:
    """`first` with this share of `second`."""
    channels = (first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue())
    return QColor(*(round(one + (other - one) * share) for one, other in channels))


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def _colours(names: str) -> tuple[QColor, ...]:
    return tuple(QColor(name) for name in names.split())


_LIGHT_RAMP = _colours("#e0f3e4 #b3e5d9 #86d0df #62aee8 #6f88e8")
_DARK_RAMP = _colours("#23252f #33325c #2c4f7c #1f6d7c #2a8560")

LIGHT = Theme(
    dark=False,
    window=QColor("#f1f3f6"),
    base=QColor("#ffffff"),
    panel=QColor("#f8f9fb"),
    border=QColor("#d5d9e0"),
    text=QColor("#1b212b"),
    muted=QColor("#606a79"),
    faint=QColor("#b9c0cb"),
    accent=QColor("#1f66d6"),
    hover=QColor("#8a3fc7"),
    warning=QColor("#cc4a00"),
    good=QColor("#00835f"),
    bases=_colours("#009e73 #2f8fe0 #f0b400 #d5501e #8c939e"),
    helices=_colours("#2f8fe0 #e69f00 #009e73 #cc6aa7 #d9cb1c #6658c9 #35c3dc #d5501e"),
    covariation=_colours("#9aa3b0 #56c4ee #1560d8 #ea6a00"),
    support=_colours("#00875a #7ccf8e #9aa3b0 #c2409a"),
    reactivity=_colours("#7f93ad #f0b400 #d7301f"),
)
DARK = Theme(
    dark=True,
    window=QColor("#22262d"),
    base=QColor("#16191e"),
    panel=QColor("#1c2026"),
    border=QColor("#373d47"),
    text=QColor("#e9ecf1"),
    muted=QColor("#9ba5b4"),
    faint=QColor("#4d5563"),
    accent=QColor("#69a7ff"),
    hover=QColor("#d29bff"),
    warning=QColor("#ff9452"),
    good=QColor("#3ccf9f"),
    bases=_colours("#1cb88c #4a9ff5 #f0c53a #f0622e #8c939e"),
    helices=_colours("#4a9ff5 #f0a818 #1cb88c #e07fbb #dcd648 #8c7df2 #4fd3ea #f0622e"),
    covariation=_colours("#7c8594 #6fd6f5 #3377ff #ff8226"),
    reactivity=_colours("#6f819a #f0c53a #ff5545"),
    support=_colours("#2fd99a #7fc06a #7c8594 #e56bc0"),
)


class _Announcer(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.theme = LIGHT
        self.mode: str | None = None

    def follow_system(self) -> None:
        app = QApplication.instance()
        if self.mode == "system" and isinstance(app, QApplication):
            apply(app, "system")


_announcer = _Announcer()
# Connect a method of a widget, so that the connection ends with the widget.
changed = _announcer.changed


def current() -> Theme:
    return _announcer.theme


def apply(app: QApplication, mode: str = "system") -> None:
    """Style the application in one of MODES."""
    if _announcer.mode is None:
        app.setStyle("Fusion")
        app.styleHints().colorSchemeChanged.connect(_announcer.follow_system)
    dark = mode == "dark" or (mode == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    theme = DARK if dark else LIGHT
    unchanged = _announcer.mode is not None and theme is _announcer.theme
    _announcer.mode, _announcer.theme = mode, theme
    if not unchanged:
        app.setPalette(_palette(theme))
        app.setStyleSheet(_style_sheet(theme))
        changed.emit()


def fixed_font(pixels: int) -> QFont:
    """The font of residues."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setFamilies(["Menlo", "Consolas", "DejaVu Sans Mono", "Liberation Mono", font.family()])
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(pixels)
    return font


def label_font(pixels: int) -> QFont:
    """The font of names, axes and legends."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont)
    font.setPixelSize(pixels)
    return font


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(mixed(theme.window, theme.text, 0.07) if theme.dark else theme.panel, theme.window)
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (theme.panel, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.border, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, colour)
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, mixed(theme.window, theme.text, 0.4))
    return palette


def _style_sheet(theme: Theme) -> str:
    """A button with the property `primary` is filled with the accent; a label with `muted` or `warning` is tinted."""
    window, base, border, text = theme.window.name(), theme.base.name(), theme.border.name(), theme.text.name()
    accent, muted, faint = theme.accent.name(), theme.muted.name(), theme.faint.name()
    touched, chosen = mixed(theme.window, theme.text, 0.09).name(), mixed(theme.base, theme.accent, 0.22).name()
    return f"""
        QMainWindow::separator {{ background: {border}; width: 1px; height: 1px; }}
        QMainWindow::separator:hover, QSplitter::handle:hover {{ background: {accent}; }}
        QSplitter::handle {{ background: {border}; }}
        QToolBar {{ border: none; border-bottom: 1px solid {border}; padding: 3px; spacing: 2px; }}
        QToolBar::separator {{ background: {border}; width: 1px; margin: 5px 6px; }}
        QToolButton {{ border: none; border-radius: 5px; padding: 4px 6px; }}
        QToolButton:hover {{ background: {touched}; }}
        QToolButton:pressed, QToolButton:checked {{ background: {chosen}; }}
        QDockWidget::title {{ background: {window}; padding: 4px 8px; }}
        QStatusBar {{ border-top: 1px solid {border}; }}
        QStatusBar::item {{ border: none; }}
        QTabWidget::pane {{ border: none; }}
        QTabBar {{ qproperty-drawBase: 0; }}
        QTabBar::tab {{ background: {window}; color: {muted}; padding: 5px 12px; border-bottom: 2px solid {window}; }}
        QTabBar::tab:hover {{ color: {text}; }}
        QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
        QLineEdit {{ background: {base}; border: 1px solid {border}; border-radius: 4px; padding: 3px 6px; }}
        QLineEdit:focus {{ border-color: {accent}; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QPushButton {{ background: {base}; border: 1px solid {border}; border-radius: 4px; padding: 4px 14px; }}
        QPushButton:hover {{ background: {touched}; }}
        QPushButton:pressed, QPushButton:checked {{ background: {chosen}; }}
        QPushButton:focus {{ border-color: {accent}; outline: none; }}
        QPushButton:disabled {{ background: {window}; }}
        QPushButton[primary="true"]:enabled {{ background: {accent}; color: {base}; border-color: {accent}; }}
        QPushButton[primary="true"]:hover:enabled {{ background: {mixed(theme.accent, theme.text, 0.2).name()}; }}
        QCheckBox::indicator:unchecked, QTableView::indicator:unchecked {{
            background: {base}; border: 1px solid {muted}; border-radius: 2px;
        }}
        QLabel[muted="true"] {{ color: {muted}; }}
        QLabel[warning="true"] {{ color: {theme.warning.name()}; }}
        QToolTip {{ background: {base}; color: {text}; border: 1px solid {border}; padding: 4px; }}
        QScrollBar {{ background: {theme.panel.name()}; border: none; }}
        QScrollBar:vertical {{ width: 12px; }}
        QScrollBar:horizontal {{ height: 12px; }}
        QScrollBar::handle {{ background: {faint}; border-radius: 3px; margin: 3px; }}
        QScrollBar::handle:vertical {{ min-height: 28px; }}
        QScrollBar::handle:horizontal {{ min-width: 28px; }}
        QScrollBar::handle:hover {{ background: {muted}; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page, QScrollBar::handle:disabled {{ background: none; }}
    """
