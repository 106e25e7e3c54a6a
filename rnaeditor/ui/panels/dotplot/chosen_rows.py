"""The rows that a dot plot compares, and the one that is pinned. They are followed through edits and sorting."""

from bisect import bisect_left

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import same_order
from rnaeditor.model.marks import is_hidden
from rnaeditor.ui.document.document import Document


class ChosenRows:
    def __init__(self) -> None:
        self._shown = Alignment(())
        self._selected: tuple[int, ...] = ()
        # Keys outlive sorting and an undone deletion. Numbers take a pass over the rows to find, so they are kept.
        self._keys: set[int] = set()
        self._numbers: tuple[int, ...] = ()
        self._pinned_key: int | None = None
        self._pinned_number: int | None = None

    def follow(self, document: Document) -> None:
        shown, selection = document.shown, document.selection
        has_rows = self._keys or self._pinned_key is not None
        if has_rows and shown is not self._shown and not same_order(self._shown, shown):
            self._numbers = tuple(number for number, row in enumerate(shown.rows) if row.key in self._keys)
            self._pinned_number = next((at for at, row in enumerate(shown.rows) if row.key == self._pinned_key), None)
        self._shown = shown
        # The compared rows stay while one of them is being edited, although that takes the selection away.
        if len(selection.rows) > 1:
            if selection.rows is not self._selected and selection.rows != self._selected:
                self._numbers = tuple(number for number in selection.rows if not is_hidden(shown.rows[number]))
                self._keys = {shown.rows[number].key for number in self._numbers}
        elif shown.rows[document.cursor.row].key not in self._keys or (selection.rows and not selection.spans):
            self._keys, self._numbers = set(), ()
        self._selected = selection.rows

    def compared(self, current: int) -> tuple[int, ...]:
        """In their order, but with the current row last if it is among them."""
        numbers, place = self._numbers, bisect_left(self._numbers, current)
        return (*numbers[:place], *numbers[place + 1 :], current) if current in numbers[place : place + 1] else numbers

    def pinned(self, current: int) -> int:
        """The current row is pinned if no other is."""
        if self._pinned_number is None:
            self._pinned_key, self._pinned_number = self._shown.rows[current].key, current
        return self._pinned_number

    def unpin(self) -> None:
        self._pinned_key = self._pinned_number = None
