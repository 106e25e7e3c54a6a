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
    """Looks for what is wrong with an alignment, and for ways to mend it.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    temperature
        The temperature at which the rows fold, in °C.
    max_span
        The greatest distance between paired bases. 0 means no limit, or 150 for a row of over 500 nt.
    max_memory
        A job that would need more gigabytes than this is refused before it starts.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    Report
        Statistics, problems, local fixes, suspect rows, and helices to extend, to add or to remove.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> print(*rnaeditor.check(rows).problems)
    There is no consensus structure (SS_cons), which cmbuild needs. ...
    """
    from rnaeditor.engine.review.report import review, with_covariation

    alignment = as_alignment(alignment)
    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    return with_covariation(review(alignment, settings, task.part(0, 0.8)), alignment, settings, task.part(0.8, 1))
