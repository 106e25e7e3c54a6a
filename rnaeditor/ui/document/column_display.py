"""How all the views of a document show its columns: which are collapsed, and which colour each helix has."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.collapse_state import CollapseState, changed_cells, is_mirrored
from rnaeditor.model.collapsing import Collapsed, CollapseRule, Mask
from rnaeditor.model.differences import column_successors
from rnaeditor.model.helix_colours import HelixColours


class ColumnDisplay(QObject):
    """It follows the document's `shown`, and is up to date by the time that the document says `changed`."""

    # Columns were collapsed or opened, and the alignment on show is the same.
    changed = Signal()

    def __init__(self, alignment: Alignment, counts: Callable[[], ColumnCounts], parent: QObject) -> None:
        super().__init__(parent)
        self._counts = counts
        self._shown = alignment
        self._state = CollapseState.of(alignment, None)
        self.helix_colours = HelixColours.of(alignment)
        # While a draft or a preview is shown: those of the alignment behind it.
        self._behind: tuple[CollapseState, HelixColours] | None = None
        self._last_change = _Change(alignment, alignment)

    @property
    def collapsed(self) -> Collapsed:
        return self._state.collapsed

    @property
    def rule(self) -> CollapseRule | None:
        return self._state.rule

    @property
    def opened(self) -> Mask:
        """By column, whether it is shown although the rule would collapse it."""
        return self._state.inserts & self._state.opened

    def summary(self) -> str:
        """What is collapsed, as a sentence."""
        if self.rule is None:
            return "Every column is shown."
        which = {
            "reference": "the inserts of RF",
            "gaps": f"those with at least {self.rule.gap_share:.0%} gaps",
            "empty": "those that are empty in the shown rows",
        }[self.rule.by]
        return f"Collapsed {np.count_nonzero(self.collapsed.hidden):,} of {self._shown.width:,} columns: {which}."

    def collapse(self, rule: CollapseRule | None) -> None:
        """Closes every marker; with None, shows every column."""
        if self._behind is not None:
            self._behind = CollapseState.of(self._behind[0].alignment, rule), self._behind[1]
        self._state = CollapseState.of(self._shown, rule, self._counts().occupancy)
        self.changed.emit()

    def set_opened(self, columns: range, opened: bool = True) -> None:
        self._state = self._state.with_opened(columns, opened)
        self.changed.emit()

    def changed_cells(self, row: Row) -> Mask | None:
        """By column, whether the last edit, or the draft or preview on show, changed this row. None for nowhere."""
        return self._last_change.cells(row)

    def follow(self, alignment: Alignment, shown: Alignment, drafting: bool) -> None:
        """`shown` is the document's `alignment`, or a draft or preview that was made from it."""
        if shown is self._shown and (shown is not alignment or self._behind is None):
            return
        state, colours = self._behind or (self._state, self.helix_colours)
        self._behind = None if shown is alignment else (state, colours)
        self._shown, self._last_change = shown, _Change(state.alignment, shown)
        self.helix_colours = colours.updated(state.alignment, shown)
        # Columns must not open or close under the mouse in the middle of a drag.
        frozen = drafting and shown.width == state.alignment.width
        self._state = state if frozen else state.after_edit(shown, self._counts().occupancy if state.rule else None)


class _Change:
    """Compares only the rows that are asked for, which are those in view."""

    def __init__(self, before: Alignment, after: Alignment) -> None:
        self._before, self._after = before, after
        self._old_rows: dict[int, Row] | None = None
        self._successors: NDArray[np.intp] | None = None

    def cells(self, row: Row) -> Mask | None:
        if self._old_rows is None:
            compared = () if is_mirrored(self._before, self._after) else self._before.rows
            self._old_rows = {old.key: old for old in compared}
            if self._before.width != self._after.width:
                self._successors = column_successors(self._before, self._after)
        old = self._old_rows.get(row.key)
        return None if old is None or old.text is row.text else changed_cells(old, row, self._successors)
