"""Searching genomes for more members, and extending rows from them."""

from typing import Protocol

import numpy as np
from PySide6.QtWidgets import QWidget

from rnaeditor.api import extending, searching
from rnaeditor.api.adding import with_own_structure
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.warmup import warm_up
from rnaeditor.formats.disk import write_text
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.coordinates import coordinates_of
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import place_of
from rnaeditor.model.marks import EVALUE_TAG, SCORE_TAG
from rnaeditor.ui.actions import Action, is_idle
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.dialogs.genomes import ExtendDialog, SearchDialog
from rnaeditor.ui.document.change_summary import Change
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.grid.fields import TAG_PREFIX
from rnaeditor.ui.panels.base import PanelWindow
from rnaeditor.ui.panels.hits.choice import HitChoice
from rnaeditor.ui.panels.hits.panel import HitsPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.messages import run_dialog
from rnaeditor.ui.widgets.text import DOT, counted

_SEARCH, _EXTEND = "Search", "Extend rows"


class SearchWindow(TabbedWindow, PanelWindow, Protocol):
    def enlarge_panel(self, kind: type[QWidget]) -> None: ...


def _search(window: SearchWindow) -> None:
    """The job belongs to the tab and not to its document, so that realigning and adding stay possible meanwhile."""
    tab, document = window.current_tab, window.current
    base, settings = document.alignment, document.settings
    if not _can_be_searched_with(base):
        raise RnaEditorError("Align these sequences before you search with them.")
    if any(job.owner is tab and job.label == _SEARCH for job in jobs.board().jobs):
        raise RnaEditorError("A search with this alignment is still running. Wait for it, or cancel it.")
    dialog = SearchDialog(window.widget, window.settings, bool(with_own_structure(base).structure))
    if not run_dialog(dialog):
        return
    paths, choices = dialog.files.paths, dialog.choices

    def work(task: Task) -> searching.SearchResult:
        warm_up(task, settings.method)
        return searching.search(base, paths, **choices, **settings.method_arguments(task))

    def show(result: searching.SearchResult) -> None:
        choice = HitChoice(document, base, result)
        if tab is window.tab:
            window.panel(HitsPanel).refresh()
        if tab is window.tab and result.hits:
            window.enlarge_panel(HitsPanel)
        if choice.addable.any():
            _show_scores(tab)
        if not (document.previewing or document.drafting):
            choice.preview()
        document.message.emit(choice.summary)

    jobs.start_job(_SEARCH, work, show, tab)


def _show_scores(tab: Tab) -> None:
    state = tab.view.state
    wanted = (TAG_PREFIX + tag for tag in (SCORE_TAG, EVALUE_TAG))
    state.configure(fields=tuple(dict.fromkeys([*state.options.fields, *wanted])))


def _can_be_searched_with(alignment: Alignment) -> bool:
    return alignment.aligned or len(alignment.rows) == 1


def _save_hits(window: SearchWindow) -> None:
    choice = HitChoice.of(window.current)
    if choice and (path := window.ask_save_path("Save the hits", f"{window.file_stem}-hits.tsv", "Table (*.tsv)")):
        write_text(path, choice.table())
        window.tell(f"Saved {path}")


def _extend(window: SearchWindow) -> None:
    """The selected rows, or else all, as a preview."""
    document, banners = window.current, window.current_tab.banners
    if document.previewing:
        raise RnaEditorError(PREVIEW_IN_THE_WAY)
    base, rows, settings = document.alignment, document.selection.rows, document.settings
    if not any(map(place_of, base.rows)):
        raise RnaEditorError("Only rows whose names give their place, as in chr1/200-272, can be extended.")
    dialog = ExtendDialog(
        window.widget, window.settings, f"the {counted(len(rows), 'selected row')}" if rows else "all rows"
    )
    if not run_dialog(dialog):
        return
    paths, five, three = dialog.files.paths, dialog.five_prime.value(), dialog.three_prime.value()
    notices: list[str] = []

    def work(task: Task) -> Change:
        warm_up(task, settings.method)
        arguments = settings.method_arguments(task)
        return _extension(
            base, extending.extend(base, paths, five, three, rows=rows or None, notify=notices.append, **arguments)
        )

    def propose(change: Change) -> None:
        banners.post_notices("flanks", "", notices)
        if document.alignment is base:
            document.show_preview(change, _EXTEND, changes_residues=True)
        else:
            document.job_conflicted.emit(_EXTEND, "you edited the alignment", lambda: window.trigger("extend_rows"))

    document.start_job(_EXTEND, work, propose)


def _extension(base: Alignment, after: Alignment) -> Change:
    gained, successors = [], np.full(base.width, -1)
    for old, new in zip(base.rows, after.rows, strict=True):
        gained.append(len(new.residues) - len(old.residues))
        ends = coordinates_of(old.name), coordinates_of(new.name)
        head = abs(ends[0][0] - ends[1][0]) if ends[0] and ends[1] else 0
        successors[old.columns] = new.columns[head : head + len(old.residues)]
    # Residues that overhung the others may have been realigned, so that their columns have no one successor.
    successors[1:][successors[1:] <= np.maximum.accumulate(successors)[:-1]] = -1
    added = f"{counted(sum(gained), 'residue')} added to {counted(int(np.count_nonzero(gained)), 'row')}"
    return Change(after, ColumnCounts.of(after), successors, f"{added}{DOT}columns {base.width:,} → {after.width:,}")


ACTIONS: tuple[Action[SearchWindow], ...] = (
    Action(
        "search",
        "Search for more members…",
        "Align",
        _search,
        keys=("Ctrl+Shift+M",),
        tip="Search genomes with Infernal or HMMER, judge the hits, and add them",
        section=55,
    ),
    Action(
        "extend_rows",
        "Extend rows from their genomes…",
        "Align",
        _extend,
        tip="Preview the selected rows, or all, with more bases at either end",
        enabled=lambda window: is_idle(window) and _can_be_searched_with(window.current.alignment),
        section=55,
    ),
    Action(
        "save_hits",
        "Save the table of hits…",
        "Align",
        _save_hits,
        tip="The last search's hits, as tab-separated text",
        enabled=lambda window: window.document is not None and HitChoice.of(window.document) is not None,
        section=55,
    ),
)
