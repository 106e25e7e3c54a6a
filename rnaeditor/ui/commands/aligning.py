"""The commands that call the engine. Each is one job and one undo step."""

from dataclasses import replace

from rnaeditor.api import adding, aligning, predicting
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.formats.attaching import TREE_TAG
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import is_locked, locked_columns, note_text, structure_is_predicted
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.document.analysis_table import CONFIDENCE
from rnaeditor.ui.document.document import Document, SlowEdit
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Selection


def alignment_of_all(settings: EngineSettings, guide_tree: str | None = None) -> SlowEdit:
    def align(alignment: Alignment, task: Task) -> Alignment:
        warm_up(task, settings.method)
        arguments = settings.method_arguments(task)
        return aligning.align(alignment, guide_tree=guide_tree, pseudoknots=settings.pseudoknots, **arguments)

    return align


def realignment(document: Document, selection: Selection, settings: EngineSettings, *, loops: bool = False) -> SlowEdit:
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
            alignment = aligning.realign(
                alignment, rows, span, loops=loops, mode=settings.mode, **settings.method_arguments(part)
            )
        return alignment

    return realign


def align_all(window: TabbedWindow) -> None:
    window.current.edit_in_background("Align all", alignment_of_all(_entered_settings(window)))


def align_along_tree(window: TabbedWindow) -> None:
    tree = "".join(note.text for note in window.current.alignment.notes if note.tag == TREE_TAG)
    window.current.edit_in_background("Align all", alignment_of_all(_entered_settings(window), tree))


def unselected_keys(document: Document) -> set[int]:
    """The keys of the rows that realigning the selection leaves in their mutual alignment."""
    rows, selected = document.shown.rows, set(document.selection.rows)
    return {row.key for number, row in enumerate(rows) if (selected and number not in selected) or is_locked(row)}


def realign_selection(window: TabbedWindow, mode: str | None = None, *, loops: bool = False) -> None:
    document, settings = window.current, _entered_settings(window)
    function = realignment(
        document, document.real_selection, replace(settings, mode=mode or settings.mode), loops=loops
    )
    document.edit_in_background(
        "Realign loops" if loops else "Realign selection", function, fixed=unselected_keys(document)
    )


def refine(window: TabbedWindow) -> None:
    window.current.edit_in_background("Refine", realignment(window.current, Selection(), _entered_settings(window)))


def add_sequences(document: Document, new: Alignment) -> None:
    settings = document.settings

    def add(alignment: Alignment, task: Task) -> Alignment:
        if not alignment.aligned:
            alignment, task = alignment_of_all(settings)(alignment, task.part(0, 0.5)), task.part(0.5, 1)
        warm_up(task, settings.method)
        return adding.add(alignment, new, **settings.method_arguments(task))

    document.edit_in_background("Add sequences", add)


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
