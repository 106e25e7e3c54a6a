"""Finding what is wrong with an alignment."""

import threading

from rnaeditor.engine.findings import Report
from rnaeditor.engine.task import Progress, Task
from rnaeditor.model.alignment import Alignment, require_alignment


def check(alignment: Alignment, *, progress: Progress | None = None, cancel: threading.Event | None = None) -> Report:
    """Statistics, problems, local fixes (best first), suspect rows, and helices that could be extended."""
    from rnaeditor.engine.review.report import review

    require_alignment(alignment)
    return review(alignment, Task(progress, cancel))
