"""The commands that call the engine. Each is one job and one undo step."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.runtime.task import Task
from rnaeditor.formats.attaching import TREE_TAG
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import note_text, structure_is_predicted
from rnaeditor.ui.document.analysis_table import AnalysisSettings
from rnaeditor.ui.document.document import Document, SlowEdit
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.panels.parameters import Choices
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.runtime.engine_loading import loaded_engine

if TYPE_CHECKING:
    from rnaeditor.ui.window.main_window import MainWindow


def analysis_settings(choices: Choices) -> AnalysisSettings:
    parameters = METHODS[choices.method].configured(choices.values)
    return AnalysisSettings(parameters.settings, parameters.consensus_threshold)


def alignment_of_all(choices: Choices, guide_tree: str | None = None) -> SlowEdit:
    return lambda alignment, task: loaded_engine(task, choices.method).align(
        alignment, guide_tree=guide_tree, **_arguments(choices, task)
    )


def realignment(document: Document, selection: Selection, choices: Choices, *, loops: bool = False) -> SlowEdit:
    """Of the selection; with none, a refinement of the whole."""
    # By key, because it may be run again after the rows were sorted.
    keys = {document.shown.rows[number].key for number in selection.rows}

    def realign(alignment: Alignment, task: Task) -> Alignment:
        engine = loaded_engine(task, choices.method)
        rows = [number for number, row in enumerate(alignment.rows) if row.key in keys] or None
        if keys and not rows:
            raise RnaEditorError("The selected rows are no longer in the alignment.")
        # From the right, because a block may grow and push along what follows it.
        spans = selection.spans[::-1] or (None,)
        for span, part in zip(spans, task.parts(len(spans)), strict=True):
            alignment = engine.realign(
                alignment, rows, span, loops=loops, mode=choices.mode, **_arguments(choices, part)
            )
        return alignment

    return realign


def align_all(window: "MainWindow") -> None:
    window.current.edit_in_background("Align all", alignment_of_all(_take_choices(window)))


def align_along_tree(window: "MainWindow") -> None:
    tree = "".join(note.text for note in window.current.alignment.notes if note.tag == TREE_TAG)
    window.current.edit_in_background("Align all", alignment_of_all(_take_choices(window), tree))


def realign_selection(window: "MainWindow", mode: str | None = None) -> None:
    choices = _take_choices(window)
    function = realignment(window.current, window.current.selection, replace(choices, mode=mode or choices.mode))
    window.current.edit_in_background("Realign selection", function)


def realign_loops(window: "MainWindow") -> None:
    function = realignment(window.current, window.current.selection, _take_choices(window), loops=True)
    window.current.edit_in_background("Realign loops", function)


def refine(window: "MainWindow") -> None:
    window.current.edit_in_background("Refine", realignment(window.current, Selection(), _take_choices(window)))


def add_sequences(document: Document, new: Alignment, choices: Choices) -> None:
    def add(alignment: Alignment, task: Task) -> Alignment:
        if not alignment.aligned:
            alignment, task = alignment_of_all(choices)(alignment, task.part(0, 0.5)), task.part(0.5, 1)
        return loaded_engine(task, choices.method).add(alignment, new, **_arguments(choices, task))

    document.edit_in_background("Add sequences", add)


def fold(window: "MainWindow") -> None:
    """A structure of the user's own is not replaced: the prediction is shown as a preview."""
    document = window.current
    base, settings = document.alignment, analysis_settings(_take_choices(window))

    def predict(alignment: Alignment, task: Task) -> Alignment:
        options = {"threshold": settings.threshold, "temperature": settings.folding.temperature}
        return loaded_engine(task).fold(alignment, progress=task.progress, cancel=task.cancel, **options)

    def propose(folded: Alignment) -> None:
        if document.alignment is not base or document.drafting:
            document.job_conflicted.emit("Fold", "you edited the alignment", lambda: window.trigger("fold"))
        elif folded.structure == base.structure:
            document.message.emit("The prediction is the structure that the alignment has already.")
        else:
            document.show_preview(folded, "Replace the structure")

    if base.structure and not structure_is_predicted(base):
        jobs.start_job("Fold", lambda task: predict(base, task), propose, document)
    else:
        document.edit_in_background("Fold", predict)


def with_confidence_lines(alignment: Alignment, task: Task) -> Alignment:
    values = loaded_engine(task).confidence(alignment, progress=task.progress, cancel=task.cancel)
    from rnaeditor.engine.review.confidence import with_confidence

    return with_confidence(alignment, values)


def has_tree(window: "MainWindow") -> bool:
    return window.document is not None and note_text(window.document.alignment.notes, TREE_TAG) is not None


def _take_choices(window: "MainWindow") -> Choices:
    """The focus goes back to the grid: that enters a half-typed value, and Undo then means the alignment's."""
    window.current_tab.setFocus()
    return window.parameters.choices


def _arguments(choices: Choices, task: Task) -> dict[str, Any]:
    return {"method": choices.method, "progress": task.report, "cancel": task.cancel, **choices.values}
