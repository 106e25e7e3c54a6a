"""Commands as data. Menus, the toolbar, the palette, the shortcut sheet and docs/keys.md are all made from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from PySide6.QtWidgets import QWidget

from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.storage.settings import Settings

MENUS = ("File", "Edit", "Select", "Rows", "Columns", "Structure", "Align", "View", "Help")


class Window(Protocol):
    """What any command may ask of the main window. A package whose commands need more extends it."""

    settings: Settings

    @property
    def widget(self) -> QWidget:
        """The parent for dialogs, and the owner of jobs that belong to no document."""

    @property
    def document(self) -> Document | None:
        """The document in front."""

    @property
    def current(self) -> Document:
        """The document in front. If there is none, it raises an RnaEditorError that says so."""

    @property
    def file_stem(self) -> str:
        """For suggesting the name of a file."""

    def trigger(self, name: str) -> None: ...
    def tell(self, text: str) -> None: ...
    def ask_save_path(self, title: str, suggested_name: str, filters: str) -> Path | None: ...
    def open_alignment(self, alignment: Alignment, title: str) -> None: ...


AnyWindow = TypeVar("AnyWindow", bound=Window, contravariant=True)
Condition = Callable[[AnyWindow], bool]


def always(window: Window) -> bool:
    return True


def has_document(window: Window) -> bool:
    return window.document is not None


def has_selection(window: Window) -> bool:
    return window.document is not None and bool(window.document.selection)


def has_rows(window: Window) -> bool:
    return window.document is not None and bool(window.document.selection.rows)


def has_structure(window: Window) -> bool:
    return window.document is not None and bool(window.document.alignment.structure)


def is_aligned(window: Window) -> bool:
    return window.document is not None and window.document.alignment.aligned


def is_idle(window: Window) -> bool:
    """A document is open, and no job is at work on it."""
    return window.document is not None and not window.document.busy


@dataclass(frozen=True)
class Action(Generic[AnyWindow]):
    id: str
    # Plain text. It ends with "…" if the action asks something before it acts.
    label: str
    # One of MENUS, or a submenu such as "View/Colour by".
    menu: str
    # An RnaEditorError that it raises is shown to the user.
    handler: Callable[[AnyWindow], object]
    # As QKeySequence reads them. Ctrl is Cmd on macOS.
    keys: tuple[str, ...] = ()
    tip: str = ""
    # Asked after every change of document, cursor or selection, so it must be cheap.
    enabled: Condition[AnyWindow] = has_document
    checked: Condition[AnyWindow] | None = None
    # A menu is sorted by section, with a line between sections; within one, the table's order holds.
    section: int = 50
    # The keys work only while the alignment has the focus: for Space, Delete and others that dialogs and panels need.
    in_grid: bool = False


def in_menu_order(actions: Iterable[Action[AnyWindow]]) -> list[Action[AnyWindow]]:
    return sorted(actions, key=lambda action: (MENUS.index(action.menu.partition("/")[0]), action.section))
