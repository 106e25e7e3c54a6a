"""The commands that call the engine. Each is one job and one undo step."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from rnaeditor.api import adding, aligning, predicting
from rnaeditor.api.files import Notify
from rnaeditor.api.strands import rows_to_turn, strand_notice
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.formats.attaching import TREE_TAG
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import is_locked, locked_columns, note_text, structure_is_predicted
from rnaeditor.ui.commands.job_notices import JobNotices
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.commands.trimming import long_flanks, offer_to_trim
from rnaeditor.ui.document.analysis_table import CONFIDENCE
from rnaeditor.ui.document.document import Document, SlowEdit
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.tabs.tab import Tab


def _ignore(notice: str) -> None:
    """A preview says nothing: the job that follows it does."""


def alignment_of_all(
    settings: EngineSettings, guide_tree: str | None = None, notify: Notify = _ignore, *, orient: bool = False
) -> SlowEdit:
    def align(alignment: Alignment, task: Task) -> Alignment:
        warm_up(task, settings.method)
        arguments = settings.method_arguments(task)
        return aligning.align(
            alignment,
            guide_tree=guide_tree,
            orient=orient,
            pseudoknots=settings.pseudoknots,
            notify=notify,
            **arguments,
        )

    return align


def realignment(
    document: Document, selection: Selection, settings: EngineSettings, notify: Notify = _ignore, *, loops: bool = False
) -> SlowEdit:
    """Of the selection; with none, a refinement of the whole."""
    # By key, because it may be run again after the rows were sorted.
    keys = {document.shown.rows[number].key for number in selection.rows}

    def realign(alignment: Alignment, task: Task) -> Alignment:
        warm_up(task, settings.method)
        rows = [number for number, row in enumerate(alignment.rows) if row.key in keys] or None
        if keys and not rows:
            raise RnaEditorError("The selected rows are no longer in the alignment.")
        # From the right, because a block may grow and push along what follows it.
        spans = selection.spans[::-1] or (None,)
        for span, part in zip(spans, task.parts(len(spans)), strict=True):
            last_notify = notify if span is spans[-1] else _ignore
            alignment = aligning.realign(
                alignment,
                rows,
                span,
                loops=loops,
                mode=settings.mode,
                notify=last_notify,
                **settings.method_arguments(part),
            )
        return alignment

    return realign


def align_all(window: TabbedWindow) -> None:
    _entered_settings(window)
    _align(window.current_tab)


def align_along_tree(window: TabbedWindow) -> None:
    tree = "".join(note.text for note in window.current.alignment.notes if note.tag == TREE_TAG)
    _entered_settings(window)
    _align(window.current_tab, tree)


def unselected_keys(document: Document) -> set[int]:
    """The keys of the rows that realigning the selection leaves in their mutual alignment."""
    rows, selected = document.shown.rows, set(document.selection.rows)
    return {row.key for number, row in enumerate(rows) if (selected and number not in selected) or is_locked(row)}


def realign_selection(window: TabbedWindow, mode: str | None = None, *, loops: bool = False) -> None:
    document, settings = window.current, _entered_settings(window)
    notices = JobNotices(window.current_tab)
    function = realignment(
        document, document.real_selection, replace(settings, mode=mode or settings.mode), notices.add, loops=loops
    )
    document.edit_in_background(
        "Realign loops" if loops else "Realign selection", function, fixed=unselected_keys(document), then=notices.post
    )


def refine(window: TabbedWindow) -> None:
    notices = JobNotices(window.current_tab)
    function = realignment(window.current, Selection(), _entered_settings(window), notices.add)
    window.current.edit_in_background("Refine", function, then=notices.post)


def add_sequences(tab: Tab, new: Alignment, *, keep_aligned: bool = False, orient: bool = False) -> None:
    document, settings, notices = tab.document, tab.document.settings, JobNotices(tab)
    choices = {"keep_aligned": keep_aligned, "orient": orient}

    def add(alignment: Alignment, task: Task) -> Alignment:
        if not alignment.aligned:
            alignment, task = alignment_of_all(settings)(alignment, task.part(0, 0.5)), task.part(0.5, 1)
        warm_up(task, settings.method)
        # The banner below tells of the dropped gaps, in the place of the API's advice to use a flag.
        rows = new if keep_aligned else replace(new, aligned=False)
        arguments = settings.method_arguments(task)
        return adding.add(alignment, rows, keep_aligned=keep_aligned, orient=orient, notify=notices.add, **arguments)

    def report() -> None:
        result = document.alignment

        def again(**others: bool) -> None:
            if document.alignment is not result:
                document.message.emit("You have edited the alignment since. Delete the added rows and add them again.")
                return
            document.discard_preview()
            document.undo()
            add_sequences(tab, new, **choices | others)

        def turn(names: Sequence[str]) -> None:
            if keep_aligned or document.alignment is result:
                again(orient=True)
            else:
                turn_rows(tab, names)

        notices.post(turn)
        if not keep_aligned and adding.has_own_alignment(new):
            offer = {"Keep them aligned": partial(again, keep_aligned=True)}
            tab.banners.post("gaps", "The added rows were fitted one by one, without the gaps that they had.", offer)

    document.edit_in_background("Add alignment" if keep_aligned else "Add sequences", add, then=report)


def turn_reversed_rows(window: TabbedWindow) -> None:
    turn_rows(window.current_tab)


def turn_rows(tab: Tab, names: Sequence[str] | None = None) -> None:
    """Turns the rows that are on the other strand, and fits them to the others, which stay as they are.

    With `names`, only those rows are looked at: the user may have turned some by hand since they were named.
    """
    settings, notices = tab.document.settings, JobNotices(tab)

    def turn(alignment: Alignment, task: Task) -> Alignment:
        warm_up(task, settings.method)
        doubted = [number for number, name in enumerate(alignment.names) if names is None or name in names]
        sequences = replace(alignment, rows=tuple(alignment.rows[number] for number in doubted))
        others = Alignment(tuple(row for row in alignment.rows if names is not None and row.name not in names))
        rows = [doubted[place] for place in rows_to_turn(sequences, others, task.part(0, 0.1))]
        if not rows:
            notices.add("No row seems to be on the other strand.")
            return alignment
        turned, arguments = reverse_complement(alignment, rows), settings.method_arguments(task.part(0.1, 1))
        notices.add(strand_notice([alignment.rows[number].name for number in rows], turned=True))
        if not alignment.aligned:
            return turned
        return aligning.realign(turned, rows, mode="each", notify=notices.add, **arguments)

    tab.document.edit_in_background("Turn rows", turn, changes_residues=True, then=notices.post)


def _align(tab: Tab, guide_tree: str | None = None, *, orient: bool = False) -> None:
    document, notices = tab.document, JobNotices(tab)
    align = alignment_of_all(document.settings, guide_tree, notices.add, orient=orient)
    is_first, flanks = not document.alignment.aligned, 0

    def function(alignment: Alignment, task: Task) -> Alignment:
        nonlocal flanks
        result = align(alignment, task)
        flanks = long_flanks(result)
        return result

    def report() -> None:
        result = document.alignment

        def turn(names: Sequence[str]) -> None:
            """Reversed rows have spoilt the others' alignment too. But the user's edits since then must stay."""
            if document.alignment is result:
                _align(tab, guide_tree, orient=True)
            else:
                turn_rows(tab, names)

        notices.post(turn)
        tab.banners.dismiss("flanks")
        # Trimming would cut a reversed row in the wrong places.
        if flanks and not notices.names_reversed_rows:
            offer_to_trim(tab, flanks)
        if is_first or orient:
            tab.view.show_family()

    label = "Turn rows and align all" if orient else "Align all"
    document.edit_in_background(label, function, changes_residues=orient, then=report)


def fold(window: TabbedWindow) -> None:
    """A structure of the user's own is not replaced: the prediction is shown as a preview."""
    document = window.current
    base, settings = document.alignment, _entered_settings(window)

    def predict(alignment: Alignment, task: Task) -> Alignment:
        warm_up(task)
        arguments = settings.folding_arguments(task)
        return predicting.fold(alignment, threshold=settings.threshold, pseudoknots=settings.pseudoknots, **arguments)

    def propose(folded: Alignment) -> None:
        if document.alignment is not base:
            document.job_conflicted.emit("Fold", "you edited the alignment", lambda: window.trigger("fold"))
        elif folded.structure == base.structure:
            locks = " Pairs of locked columns stay as they are." * bool(locked_columns(base).any())
            document.message.emit(f"Folding gives the structure that the alignment has already.{locks}")
        else:
            document.show_preview(folded, "Replace the structure")

    if base.structure and not structure_is_predicted(base):
        document.start_job("Fold", lambda task: predict(base, task), propose)
    else:
        document.edit_in_background("Fold", predict)


def with_confidence_lines(alignment: Alignment, settings: EngineSettings, task: Task) -> Alignment:
    values = CONFIDENCE.compute(alignment, settings, task)
    from rnaeditor.engine.review.confidence import with_confidence

    return with_confidence(alignment, values)


def has_tree(window: TabbedWindow) -> bool:
    return window.document is not None and note_text(window.document.alignment.notes, TREE_TAG) is not None


def _entered_settings(window: TabbedWindow) -> EngineSettings:
    """The focus goes back to the grid: that enters a half-typed value, and Undo then means the alignment's."""
    window.current_tab.setFocus()
    return window.current.settings
