"""The fields that one view shows beside the names: their values, and sorting by them."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from PySide6.QtCore import QObject, Signal

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.differences import same_order
from rnaeditor.model.edits.rows import reorder_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.grid.fields import FIELDS, TAG_PREFIX, Field, Values, field_of
from rnaeditor.ui.widgets.paint_cache import Memo, Same

_ANALYSES = tuple(dict.fromkeys(field.analysis for field in FIELDS.values() if field.analysis))


class RowTable(QObject):
    # Other fields are shown, or other values.
    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._chosen: tuple[str, ...] = ()
        self._fields: Memo[list[Field]] = Memo()
        # The id of the last field that was sorted by, whether that was descending, and what came of it.
        self._sorted: tuple[str, bool, Alignment] | None = None
        # The field whose title was last clicked with the right button.
        self.pointed: Field | None = None
        for analysis in _ANALYSES:
            document.analyses.changed(analysis).connect(self.changed)

    @property
    def fields(self) -> list[Field]:
        """Those that are chosen, unless the alignment has nothing for them."""
        # The list stays the same object throughout a drag, for what is cached under it.
        shown = self._document.alignment if self._document.drafting else self._document.shown

        def applies(field: Field) -> bool:
            if field.id.startswith(TAG_PREFIX):
                return any(field.text(row, None) for row in shown.rows if row.notes)
            return shown.aligned or field.analysis is None

        key = self._chosen, Same(shown.rows), shown.aligned
        return self._fields.get(key, lambda: list(filter(applies, filter(None, map(field_of, self._chosen)))))

    def choose(self, names: tuple[str, ...]) -> None:
        self._chosen = names
        for analysis in _ANALYSES:
            wanted = any(FIELDS[name].analysis is analysis for name in names if name in FIELDS)
            self._document.analyses.subscribe(analysis, self, wanted)

    def texts(self, field: Field, rows: Sequence[Row]) -> list[str]:
        """For drawing: they may be outdated, or empty while they are computed."""
        result = field.analysis and self._document.analyses.latest(field.analysis)
        return [field.text(row, result or {}) for row in rows]

    def is_current(self, field: Field) -> bool:
        return field.analysis is None or self._document.analyses.result(field.analysis) is not None

    def source(self, fields: Sequence[Field]) -> Callable[[Alignment, Task], list[Values]]:
        """For a worker. It gives current values: those that are at hand, or else newly computed ones."""
        shown, settings = self._document.shown, self._document.settings
        known = {analysis: self._document.analyses.result(analysis) for analysis in _ANALYSES}

        def values(alignment: Alignment, task: Task) -> list[Values]:
            if not alignment.aligned and any(field.analysis for field in fields):
                raise RnaEditorError("Align the sequences first: this number comes from their alignment.")
            result_of = cache(
                lambda each: (alignment is shown and known[each]) or each.compute(alignment, settings, task)
            )
            results = (field.analysis and result_of(field.analysis) for field in fields)
            return [
                Values([field.text(row, result) for row in alignment.rows])
                for field, result in zip(fields, results, strict=True)
            ]

        return values

    def sorted_descending(self, field: Field) -> bool | None:
        """None unless the rows stand as sorting by this field left them."""
        if self._sorted is None or self._sorted[0] != field.id:
            return None
        return self._sorted[1] if same_order(self._sorted[2], self._document.shown) else None

    def sort(self, field: Field, descending: bool | None = None) -> None:
        """By default the rows to look at first come first; if they are there already, last."""
        document, source, label = self._document, self.source([field]), f"Sort by {field.label.lower()}"
        if descending is None and (before := self.sorted_descending(field)) is not None:
            descending = not before
        # What would take long to bring up to date is sorted as it is shown.
        stays = field.analysis and document.analyses.state(field.analysis) == "held"
        at_once = self.is_current(field) or bool(stays and any(self.texts(field, document.shown.rows[:50])))
        if field.analysis and stays and not at_once:
            document.analyses.force(field.analysis)
            document.message.emit(f"{field.analysis.activity}. Sort again once the numbers are there.")
            return

        def sort(alignment: Alignment, task: Task) -> Alignment:
            nonlocal descending
            values = Values(self.texts(field, alignment.rows)) if at_once else source(alignment, task)[0]
            if descending is None:
                descending = field.starts_high(values)
            return reorder_rows(alignment, values.order(descending))

        def finish() -> None:
            self._sorted = field.id, bool(descending), document.alignment
            document.set_cursor(Cell(0, document.cursor.column))
            document.reveal(document.cursor)
            self.changed.emit()

        if at_once:
            document.edit(label, partial(sort, task=Task()))
            finish()
        else:
            document.edit_in_background(label, sort, then=finish)
