"""One open alignment: its history, what is shown of it, and the cursor, selection and hover that all panels share."""

from collections.abc import Callable, Collection
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import column_successors, same_order
from rnaeditor.model.edits.locks import require_locks_kept
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.history import History
from rnaeditor.model.placement import check_residues
from rnaeditor.model.rebase import Conflict, rebase
from rnaeditor.ui.document.analyses import Analyses
from rnaeditor.ui.document.change_summary import Change, summarise
from rnaeditor.ui.document.column_display import ColumnDisplay
from rnaeditor.ui.document.compactor import Compactor
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.place import ColumnMap, Place, cell_within, selection_within
from rnaeditor.ui.document.running_counts import RunningCounts
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.runtime import jobs

Result = TypeVar("Result")
Edit = Callable[[Alignment], Alignment]
SlowEdit = Callable[[Alignment, Task], Alignment]

PREVIEW_IN_THE_WAY = "Accept or discard the preview first."


class Document(QObject):
    # `shown` is another value. The cursor, selection and hover already fit it.
    changed = Signal()
    # `alignment` is another value: an edit, undo or redo. Follows `changed`.
    edited = Signal()
    cursor_changed = Signal()
    selection_changed = Signal()
    hover_changed = Signal()
    preview_changed = Signal()
    # Once after each change of `shown`, the cursor, the selection or the preview, when their own signals are out.
    settled = Signal()
    reveal_requested = Signal(object)
    message = Signal(str)
    job_started = Signal()
    # A job's result was set aside for the user's edit: its label, the reason, and a function that runs it again.
    job_conflicted = Signal(str, str, object)

    def __init__(self, alignment: Alignment, parent: QObject | None = None, counts: ColumnCounts | None = None) -> None:
        super().__init__(parent)
        self.history: History[Place] = History(alignment)
        self.shown = alignment
        self.cursor = Cell(0, 0)
        self.selection = Selection()
        self.hover = Hover()
        self.preview_label: str | None = None
        self._counts = RunningCounts()
        self._counts.offer(alignment, counts)
        self._counted = alignment
        # Where the user was when a draft or a preview began.
        self._place_before: Place | None = None
        # What the preview changes, once that is known.
        self._previewed: Change | None = None
        self._preview_changes_residues = False
        self._successors: NDArray[np.intp] | None = None
        self._compactor = Compactor(self.history, self)
        self.display = ColumnDisplay(alignment, lambda: self.counts, self)
        self.analyses = Analyses(alignment, self)
        self.analyses.folding_failed.connect(self.message)

    @property
    def settings(self) -> EngineSettings:
        return self.analyses.settings

    @property
    def alignment(self) -> Alignment:
        return self.history.current

    @property
    def counts(self) -> ColumnCounts:
        """Of `shown`, or of what was shown before its rows began to lag."""
        return self._counts.of(self._counted, self.history.revision if self._counted is self.alignment else None)

    @property
    def previewing(self) -> bool:
        return self.preview_label is not None

    @property
    def previewing_other_residues(self) -> bool:
        """Whether the preview cuts or changes residues, and does not just move them."""
        return self.previewing and self._preview_changes_residues

    @property
    def drafting(self) -> bool:
        return self._place_before is not None and not self.previewing

    @property
    def busy(self) -> bool:
        return any(job.owner is self for job in jobs.board().visible)

    @property
    def preview_summary(self) -> str | None:
        """If the job that made the preview has summarised it."""
        return None if self._previewed is None else self._previewed.summary

    @property
    def preview_successors(self) -> NDArray[np.intp]:
        """Where each column of `alignment` is in the preview: see `column_successors`."""
        if self._successors is None:
            self._successors = column_successors(self.alignment, self.shown)
        return self._successors

    @property
    def real_selection(self) -> Selection:
        """The selected rows, with the columns of `alignment` that the selected ones stand for in a preview."""
        return self._real_place().selection

    @property
    def current_rows(self) -> tuple[int, ...]:
        """The selected rows, or else the cursor's."""
        return self.selection.rows or (self.cursor.row,)

    @property
    def current_columns(self) -> range:
        """From the first selected column to the last, or else the cursor's."""
        return self.selection.extent or range(self.cursor.column, self.cursor.column + 1)

    def set_cursor(self, cursor: Cell) -> None:
        cursor = cell_within(cursor, self.shown)
        if cursor != self.cursor:
            self.cursor = cursor
            self.cursor_changed.emit()
            self.settled.emit()

    def set_selection(self, selection: Selection) -> None:
        selection = selection_within(selection, self.shown)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
            self.settled.emit()

    def set_hover(self, hover: Hover) -> None:
        if hover != self.hover:
            self.hover = hover
            self.hover_changed.emit()

    def reveal(self, cell: Cell) -> None:
        self.reveal_requested.emit(cell_within(cell, self.shown))

    def edit(
        self,
        label: str,
        function: Edit,
        *,
        changes_residues: bool = False,
        cursor: Cell | None = None,
        selection: Selection | None = None,
    ) -> bool:
        """One undo step; False if it was refused or changed nothing. It ends a preview or a draft.

        Unless they are given, the cursor and the selection stay with their rows.
        """
        try:
            after = function(self.alignment)
            if not (after.rows and after.width):
                raise RnaEditorError("That would leave nothing: an alignment needs a row and a column.")
        except RnaEditorError as error:
            self.message.emit(str(error))
            return False
        if after is self.alignment or _identical(after, self.alignment):
            return False
        if not changes_residues:
            check_residues(self.alignment, after)
        self._commit(label, after, self._place_in(after, cursor, selection))
        return True

    def edit_as_shown(self, label: str, function: Edit) -> bool:
        """An edit whose rows and columns were pointed at in `shown`. Behind a preview they would be the wrong ones."""
        if self.previewing:
            self.message.emit(PREVIEW_IN_THE_WAY)
            return False
        return self.edit(label, function)

    def edit_in_background(
        self,
        label: str,
        function: SlowEdit,
        *,
        changes_residues: bool = False,
        fixed: Collection[int] = (),
        then: Callable[[], object] | None = None,
    ) -> None:
        """A visible job on a snapshot. Its result is one undo step, joined with any edits made meanwhile.

        `fixed` has the keys of the rows that keep their mutual alignment, against which moves are counted. `then` is
        called once the result is in place.
        """

        def checked(base: Alignment, task: Task) -> Alignment:
            result = function(base, task)
            if not changes_residues:
                check_residues(base, result)
            require_locks_kept(base, result)
            return result

        again = partial(
            self.edit_in_background, label, function, changes_residues=changes_residues, fixed=fixed, then=then
        )
        self._start(label, checked, fixed, again, then)

    def start_job(
        self,
        label: str,
        function: Callable[[Task], Result],
        on_result: Callable[[Result], object],
        on_error: jobs.OnError | None = None,
    ) -> jobs.Job:
        """A visible job that makes the document busy. Its result waits for the end of a drag."""
        job = jobs.start_job(label, function, on_result, self, on_error)
        job.must_wait = lambda: self.drafting
        self.job_started.emit()
        return job

    def undo(self) -> None:
        if self._place_before is not None:
            self._show_real()
        elif self.history.undo_label is not None:
            self._arrive(self.history.undo())
            self.reveal(self.cursor)

    def redo(self) -> None:
        if self.history.redo_label is not None:
            self._arrive(self.history.redo())
            self.reveal(self.cursor)

    def show_draft(
        self,
        alignment: Alignment,
        *,
        cursor: Cell | None = None,
        selection: Selection | None = None,
        lagging: bool = False,
    ) -> None:
        """Show a drag in progress, made from `self.alignment`. While some rows are `lagging`, the counts wait too."""
        self._show_instead(alignment, None, self._place_in(alignment, cursor, selection), lagging)

    def commit_draft(self, label: str) -> bool:
        return self.drafting and self._commit_shown(label)

    def drop_draft(self) -> None:
        if self.drafting:
            self._show_real()

    def show_preview(self, proposal: Alignment | Change, label: str, *, changes_residues: bool = False) -> None:
        """Show a proposal, made from `self.alignment`. `label` names the undo step, should it be accepted."""
        self._preview_changes_residues = changes_residues
        if isinstance(proposal, Change):
            self._counts.offer(proposal.result, proposal.counts)
            self._show_instead(proposal.result, label, self._place_after(proposal), change=proposal)
        else:
            self._show_instead(proposal, label, self._place_in(proposal, place=self._real_place()))

    def accept_preview(self) -> bool:
        if self.preview_label is None:
            return False
        try:
            require_locks_kept(self.alignment, self.shown)
        except RnaEditorError as error:
            self._show_real()
            self.message.emit(str(error))
            return False
        return self._commit_shown(self.preview_label)

    def discard_preview(self) -> None:
        if self.previewing:
            self._show_real()

    def close(self) -> None:
        """Stop all work for this document."""
        self.analyses.set_active(False)
        self._compactor.stop()
        jobs.board().cancel(self)

    def _start(
        self,
        label: str,
        function: SlowEdit,
        fixed: Collection[int],
        again: Callable[[], None],
        then: Callable[[], object] | None,
    ) -> None:
        base = self.alignment

        def finish(change: Change) -> None:
            result = change.result
            if _identical(result, base):
                self.message.emit(f"{label}: nothing changed.")
            elif self.alignment is not base:
                self._start(label, lambda edited, _: rebase(base, result, edited), fixed, again, then)
                return
            else:
                self._counts.offer(result, change.counts)
                self._commit(label, result, self._place_after(change))
                if len(result.rows) > len(base.rows):
                    self._select_rows_not_in(base)
                self.message.emit(f"{label}: {change.summary}")
            if then is not None:
                then()

        def fail(error: RnaEditorError) -> None:
            if isinstance(error, Conflict):
                self.job_conflicted.emit(label, str(error), again)
            else:
                jobs.board().failed.emit(job, error)

        job = self.start_job(label, lambda task: summarise(base, function(base, task), fixed), finish, fail)

    def _select_rows_not_in(self, before: Alignment) -> None:
        """Added rows come last, where they would be out of sight."""
        known = {row.key for row in before.rows}
        added = tuple(number for number, row in enumerate(self.shown.rows) if row.key not in known)
        if added:
            self.set_selection(Selection(added))
            self.set_cursor(Cell(added[0], self.cursor.column))
            self.reveal(Cell(added[-1], self.cursor.column))
            self.reveal(self.cursor)

    def _commit_shown(self, label: str) -> bool:
        shown, done = self.shown, False
        try:
            done = self.edit(label, lambda _: shown, changes_residues=self.previewing_other_residues)
        finally:
            if not done:
                self._show_real()
        return done

    def _commit(self, label: str, after: Alignment, place: Place) -> None:
        self.history.push(label, after, self._place_before or self._place, place)
        self._arrive(place)

    def _arrive(self, place: Place) -> None:
        self._show_real(place)
        self._compactor.follow()
        self.edited.emit()

    def _show_instead(
        self,
        alignment: Alignment,
        label: str | None,
        place: Place,
        lagging: bool = False,
        change: Change | None = None,
    ) -> None:
        if self._place_before is None:
            self._place_before = self._place
        elif self._previewed is not None:
            self._place_before = self._place_in(self.alignment, place=self._real_place())
        self._previewed, self._successors = change, None if change is None else change.successors
        self._show(alignment, label, place, lagging)

    def _show_real(self, place: Place | None = None) -> None:
        if place is None and self.drafting:
            place = self._place_before
        place = place or self._place_in(self.alignment, place=self._real_place())
        self._place_before = self._previewed = self._successors = None
        self._show(self.alignment, None, place)

    def _show(self, alignment: Alignment, preview_label: str | None, place: Place, lagging: bool = False) -> None:
        before, was_previewing = self.shown, self.previewing
        old_cursor, old_selection, old_hover = self.cursor, self.selection, self.hover
        self.shown, self.preview_label = alignment, preview_label
        if not lagging:
            self._counted = alignment
        elif was_previewing:
            self._counted = self.alignment
        self.cursor, self.selection = place
        if (len(before.rows), before.width) != (len(alignment.rows), alignment.width):
            self.hover = Hover()
        old_collapsed = self.display.collapsed
        self.display.follow(self.alignment, alignment, self.drafting)
        self.analyses.follow(self.alignment, alignment, self.previewing)
        for signal, happened in (
            (self.changed, alignment is not before),
            # At the end of a drag, columns open although the same alignment is shown.
            (self.display.changed, alignment is before and self.display.collapsed is not old_collapsed),
            (self.cursor_changed, self.cursor != old_cursor),
            (self.selection_changed, self.selection != old_selection),
            (self.hover_changed, self.hover != old_hover),
            (self.preview_changed, was_previewing or self.previewing),
        ):
            if happened:
                signal.emit()
        self.analyses.announce()
        self.settled.emit()

    @property
    def _place(self) -> Place:
        return Place(self.cursor, self.selection)

    def _real_place(self) -> Place:
        """The cursor and the selection with the columns of `alignment`, should a preview have changed those."""
        place, change, before = self._place, self._previewed, self._place_before
        if change is None or before is None:
            return place
        columns = self._column_map(change)
        # There and back is not always exact, so what the user has left alone comes back as it was.
        untouched, (cursor, selection) = before.with_columns(columns), place.with_columns(columns.reversed())
        if untouched.cursor.column == self.cursor.column:
            cursor = Cell(cursor.row, before.cursor.column)
        if untouched.selection.spans == self.selection.spans:
            selection = Selection(selection.rows, before.selection.spans)
        return Place(cursor, selection)

    def _column_map(self, change: Change) -> ColumnMap:
        return ColumnMap.of(change.successors, change.result.width)

    def _place_after(self, change: Change) -> Place:
        return self._place_in(change.result, place=self._real_place().with_columns(self._column_map(change)))

    def _place_in(
        self,
        after: Alignment,
        cursor: Cell | None = None,
        selection: Selection | None = None,
        place: Place | None = None,
    ) -> Place:
        """The given cursor and selection, or else those of `place` (the present ones) following their rows."""
        place = (place or self._place).with_rows(self.shown, after)
        return Place(
            cell_within(place.cursor if cursor is None else cursor, after),
            selection_within(place.selection if selection is None else selection, after),
        )


def _identical(first: Alignment, second: Alignment) -> bool:
    return first == second and same_order(first, second)
