"""Testing which pairs of columns covary."""

import threading
from numbers import Integral

from rnaeditor.api.arguments import AlignmentLike, as_aligned, as_task
from rnaeditor.engine.covariation.results import DEFAULT_SEED, CovariationReport
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.model.errors import wrong_type


def covariation(
    alignment: AlignmentLike,
    *,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> CovariationReport:
    """Tests which pairs of columns covary more than the rows' common descent explains.

    The method is that of R-scape (Rivas, Clements and Eddy 2017). The alignment need not have an SS_cons.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    seed
        For the random alignments with which the real one is compared. The same seed gives the same result.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    CovariationReport
        E-values and power for every pair and helix of SS_cons, and for every significant pair outside it.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> report = rnaeditor.covariation(rnaeditor.fold(rows))
    >>> report.observed_one_set, report.low_power
    (0, True)
    """
    from rnaeditor.engine.covariation.evidence import collect_evidence
    from rnaeditor.engine.covariation.significance import assess

    if not isinstance(seed, Integral) or seed < 0:
        raise wrong_type("seed", "a whole number from 0 up", seed)
    alignment = as_aligned(alignment)
    return assess(alignment, collect_evidence(alignment, as_task(progress, cancel), int(seed)))
