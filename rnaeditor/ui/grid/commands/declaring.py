"""Makes entries for the table of actions from functions of an alignment view."""

from collections.abc import Callable
from typing import Protocol

from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.actions import Action, Condition, Window, has_document
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.grid.view import SETTINGS_KEY, AlignmentView

Command = Callable[[AlignmentView], object]


class GridWindow(Window, Protocol):
    @property
    def view(self) -> AlignmentView | None:
        """The grid of the document in front."""


class Section:
    """Actions that stand together in a menu. Their keys work while the alignment has the focus, unless `anywhere`."""

    def __init__(self, menu: str, number: int, *, edits: bool = True, anywhere: bool = False) -> None:
        self._menu, self._number, self._edits, self._anywhere = menu, number, edits, anywhere

    def __call__(
        self,
        name: str,
        label: str,
        command: Command,
        *keys: str,
        tip: str = "",
        enabled: Condition[GridWindow] = has_document,
        checked: Condition[GridWindow] | None = None,
    ) -> Action[GridWindow]:
        def handler(window: GridWindow) -> None:
            view = window.view
            if view is None or view.document.drafting:
                return
            if self._edits and view.document.previewing:
                # The cursor points into the preview, but an edit would change what lies behind it.
                raise RnaEditorError(PREVIEW_IN_THE_WAY)
            options = view.state.options
            command(view)
            if view.state.options.remembered() != options.remembered():
                window.settings.set(SETTINGS_KEY, view.state.options.remembered())

        return Action(name, label, self._menu, handler, keys, tip, enabled, checked, self._number, not self._anywhere)

    def switch(self, name: str, label: str, option: str, *keys: str, tip: str = "") -> Action[GridWindow]:
        """Turns one of the view's options on and off."""

        def flip(view: AlignmentView) -> None:
            view.state.configure(**{option: not getattr(view.state.options, option)})

        return self(name, label, flip, *keys, tip=tip, checked=option_is(option, True))


def option_is(option: str, value: object) -> Condition[GridWindow]:
    return lambda window: window.view is not None and getattr(window.view.state.options, option) == value


def has_columns(window: GridWindow) -> bool:
    return window.document is not None and bool(window.document.selection.spans)


def is_paired(window: GridWindow) -> bool:
    """Whether the cursor's column has a partner in the consensus structure."""
    return window.view is not None and window.view.state.partner is not None
