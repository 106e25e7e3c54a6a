"""The numbers beside the names: choosing them, sorting and filtering by them, and exporting them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from rnaeditor.engine.runtime.task import Task
from rnaeditor.formats import row_table, write_text
from rnaeditor.model.edits.labels import hide_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.actions import Action, is_idle
from rnaeditor.ui.document.analysis_table import MEAN_CONFIDENCE
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.grid.commands.declaring import GridWindow, Section
from rnaeditor.ui.grid.fields import FIELDS, TAG_PREFIX, Field, offered_fields
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.messages import run_dialog
from rnaeditor.ui.widgets.text import as_tooltip, counted, without_mnemonics


def _choose(view: AlignmentView) -> None:
    """A menu under the titles. For a title that was clicked, it begins with what can be done by that field."""
    table, titles = view.state.table, view.margin.titles
    pointed, table.pointed = table.pointed, None
    menu = QMenu(view, toolTipsVisible=True)
    commands: dict[QAction, Callable[[], object]] = {}

    def add(label: str, command: Callable[[], object], enabled: bool = True) -> QAction:
        action = menu.addAction(without_mnemonics(label))
        action.setEnabled(enabled)
        commands[action] = command
        return action

    may_edit = not (view.document.previewing or view.document.busy)
    if pointed is not None:
        add(f"Sort by {pointed.label}, ascending", partial(table.sort, pointed, False), may_edit)
        add(f"Sort by {pointed.label}, descending", partial(table.sort, pointed, True), may_edit)
        add(f"Filter by {pointed.label}…", partial(_filter, view, pointed), may_edit)
        if pointed.analysis and view.document.analyses.state(pointed.analysis) in ("held", "failed"):
            add("Bring up to date", partial(view.document.analyses.force, pointed.analysis))
        menu.addSeparator()
    for field in offered_fields(view.document.shown):
        label = f"#=GS {field.label}" if field.id.startswith(TAG_PREFIX) else field.label
        action = add(label, partial(_toggle, view, field))
        action.setCheckable(True)
        action.setChecked(field.id in view.state.options.fields)
        action.setToolTip(as_tooltip(field.tip))
    menu.addSeparator()
    if pointed is None:
        add("Filter rows…", partial(_filter, view), may_edit)
    add("Export table of rows…", partial(view.action_requested.emit, "export_rows"))
    place = next((place.left for place in view.margin.fields.places() if pointed and place.field.id == pointed.id), 0)
    with jobs.board().asking():
        chosen = menu.exec(titles.mapToGlobal(titles.rect().translated(place, 0).bottomLeft()))
    menu.deleteLater()
    if chosen in commands:
        commands[chosen]()


def _toggle(view: AlignmentView, field: Field) -> None:
    chosen = view.state.options.fields
    if field.id in chosen:
        view.state.configure(fields=tuple(name for name in chosen if name != field.id))
    else:
        _show(view, field)


def _show(view: AlignmentView, field: Field) -> None:
    if field.id not in view.state.options.fields:
        view.state.configure(fields=(*view.state.options.fields, field.id))
        if field.analysis and view.document.analyses.state(field.analysis) == "held":
            view.document.analyses.force(field.analysis)


def _sort(view: AlignmentView, field: Field) -> None:
    _show(view, field)
    view.state.table.sort(field)


def _filter(view: AlignmentView, field: Field | None = None) -> None:
    from rnaeditor.ui.grid.dialogs.row_filter import RowFilterDialog

    document, shown = view.document, view.state.table.fields
    dialog = RowFilterDialog(view.window(), view.state, field or (shown[-1] if shown else FIELDS["length"]))
    if not run_dialog(dialog):
        return
    if dialog.outcome == "select":
        view.state.select_rows(dialog.rows)
        document.reveal(document.cursor)
        document.message.emit(f"Selected {counted(len(dialog.rows), 'row')}.")
        return
    others = set(view.state.lines.shown_rows.tolist()).difference(dialog.rows)
    hidden = others if dialog.outcome == "keep" else set(dialog.rows)
    if document.edit("Hide rows", partial(hide_rows, rows=hidden), selection=Selection()):
        document.message.emit(f"Hid {counted(len(hidden), 'row')}. They stay in the file and in all counts.")


def _export(window: GridWindow) -> None:
    view, document = window.view, window.current
    if document.previewing:
        raise RnaEditorError(PREVIEW_IN_THE_WAY)
    path = window.ask_save_path("Export table of rows", f"{window.file_stem}.tsv", "Tab-separated values (*.tsv)")
    if view is None or path is None:
        return
    alignment, table, numbers = document.shown, view.state.table, view.state.lines.shown_rows.tolist()
    fields = table.fields or [field for field in offered_fields(alignment) if field.analysis is not MEAN_CONFIDENCE]
    source = table.source(fields)

    def export(task: Task) -> None:
        columns = [row_table.TableColumn("Name", [alignment.rows[number].name for number in numbers])]
        for field, values in zip(fields, source(alignment, task), strict=True):
            columns.append(
                row_table.TableColumn(field.label, [values.texts[n] for n in numbers], values.numbers is not None)
            )
        write_text(path, row_table.write(columns))

    left_out = len(alignment.rows) - len(numbers)
    done = f"Wrote {counted(len(numbers), 'row')} to {path.name}" + f", without the {left_out:,} hidden" * bool(
        left_out
    )
    jobs.start_job("Export table of rows", export, lambda _: document.message.emit(f"{done}."), document)


_sorts, _table = Section("Rows/Sort", 10), Section("Rows", 15, anywhere=True)
_SORTS = {"length": "length", "identity": "identity", "broken": "broken pairs", "insertion": "longest insertion"}

ACTIONS = (
    *(
        _sorts(f"sort_by_{name}", f"Sort by {words}", partial(_sort, field=FIELDS[name]), enabled=is_idle)
        for name, words in _SORTS.items()
    ),
    Section("Rows", 15, edits=False, anywhere=True)(
        "choose_fields",
        "Numbers beside the names…",
        _choose,
        tip="Length, identity, fit, broken pairs, insertions, confidence, description and #=GS tags",
    ),
    _table(
        "filter_rows",
        "Filter rows…",
        _filter,
        "Ctrl+Shift+L",
        tip="Select or hide rows by a cutoff on the histogram of a number, or by text",
        enabled=is_idle,
    ),
    Action(
        "export_rows", "Export table of rows…", "File", _export, tip="The numbers beside the names, as TSV", section=35
    ),
)
