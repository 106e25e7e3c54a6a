"""Finding what is wrong with an alignment."""

import threading

from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_task
from rnaeditor.engine.review.findings import Report
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.engine.settings import Settings


def check(
    alignment: AlignmentLike,
    *,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Report:
    """Statistics, problems, local fixes (best first), suspect rows, and helices that could be extended."""
    from rnaeditor.engine.review.report import review

    return review(as_alignment(alignment), Settings(temperature, max_span, max_memory), as_task(progress, cancel))
