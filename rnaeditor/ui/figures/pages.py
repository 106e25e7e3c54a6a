"""Makes the pages of each kind of figure. This folds, tests and lays out, so it runs on a worker."""

import math

from PySide6.QtCore import QPointF

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures.alignment import alignment_pages
from rnaeditor.ui.figures.dot_plot import dot_plot_pages
from rnaeditor.ui.figures.figure import Figure, flowed, heading, stacked
from rnaeditor.ui.figures.page import MARGIN
from rnaeditor.ui.figures.structure import structure_pages
from rnaeditor.ui.figures.subject import Subject
from rnaeditor.ui.figures.tree import tree_pages

_MAKERS = {"alignment": alignment_pages, "dotplot": dot_plot_pages, "structure": structure_pages, "tree": tree_pages}
_SHEET_GAP = 6 * MARGIN


def make_pages(alignment: Alignment, subject: Subject, task: Task, *, height: float | None = None) -> list[Figure]:
    """Each fits the subject's page, or else this `height`. Only an alignment or a tree can have more than one."""
    if not (alignment.rows and alignment.width):
        raise RnaEditorError("The alignment is empty, so there is nothing to draw.")
    page = subject.page
    title = heading(subject.title or _own_title(alignment, subject), page.font_units, subject.theme.text, page.across)
    pages = _MAKERS[subject.view](alignment, subject, (height or page.down) - title.height, task)
    if page.width:
        pages = [
            each.centred_in(page.across) if subject.view == "structure" else each._replace(width=page.across)
            for each in pages
        ]
    return [stacked([title, pages[0]]), *pages[1:]]


def make_sheet(alignment: Alignment, subject: Subject, task: Task) -> Figure:
    """For a format without pages: an alignment goes on downward, and the pages of a tree stand side by side."""
    pages = make_pages(alignment, subject, task, height=math.inf if subject.view == "alignment" else None)
    return flowed(pages, math.inf, QPointF(_SHEET_GAP, 0))


def _own_title(alignment: Alignment, subject: Subject) -> str:
    """A structure that is not plainly the consensus says what it is."""
    if subject.view != "structure":
        return ""
    parts = [alignment.rows[row].name for row in subject.rows[:1]] + ([] if alignment.structure else ["Prediction"])
    return " – ".join(parts)
