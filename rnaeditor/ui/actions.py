"""Commands as data. Menus, the toolbar, the palette, the shortcut sheet and docs/keys.md are all made from them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rnaeditor.ui.window.main_window import MainWindow

MENUS = ("File", "Edit", "Select", "Rows", "Columns", "Structure", "Align", "View", "Help")

Condition = Callable[["MainWindow"], bool]


def always(window: "MainWindow") -> bool:
    return True


def has_document(window: "MainWindow") -> bool:
    return window.document is not None


def has_selection(window: "MainWindow") -> bool:
    return window.document is not None and bool(window.document.selection)


def has_rows(window: "MainWindow") -> bool:
    return window.document is not None and bool(window.document.selection.rows)


def has_structure(window: "MainWindow") -> bool:
    return window.document is not None and bool(window.document.alignment.structure)


def is_idle(window: "MainWindow") -> bool:
    """A document is open, and no job is at work on it."""
    return window.document is not None and not window.document.busy


@dataclass(frozen=True)
class Action:
    id: str
    # Plain text. It ends with "…" if the action asks something before it acts.
    label: str
    # One of MENUS, or a submenu such as "View/Colour by".
    menu: str
    # An RnaEditorError that it raises is shown to the user.
    handler: Callable[["MainWindow"], object]
    # As QKeySequence reads them. Ctrl is Cmd on macOS.
    keys: tuple[str, ...] = ()
    tip: str = ""
    # Asked after every change of document, cursor or selection, so it must be cheap.
    enabled: Condition = has_document
    checked: Condition | None = None
    # A menu is sorted by section, with a line between sections; within one, the table's order holds.
    section: int = 50
    # The keys work only while the alignment has the focus: for Space, Delete and others that dialogs and panels need.
    in_grid: bool = False
