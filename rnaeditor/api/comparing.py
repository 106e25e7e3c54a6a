"""Scoring an alignment against a reference."""

import threading
from dataclasses import dataclass

from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_task
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.engine.statistics import metrics


@dataclass(frozen=True)
class Comparison:
    """The scores of an alignment against a reference, from `compare`.

    Attributes
    ----------
    sps
        The share of the reference's aligned residue pairs that the alignment aligns too.
    mcc
        The square root of sensitivity times precision, over the base pairs that each SS_cons gives the rows. It is None
        unless both have an SS_cons.
    sci
        The structure conservation index of the alignment: RNAalifold's consensus energy over the mean minimum free
        energy of the rows.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> folded = rnaeditor.fold(rows)
    >>> scores = rnaeditor.compare(folded, folded)
    >>> scores.sps, scores.mcc
    (1.0, 1.0)
    """

    sps: float
    mcc: float | None
    sci: float


def compare(
    test: AlignmentLike,
    reference: AlignmentLike,
    *,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Comparison:
    """Scores an alignment against a reference.

    Parameters
    ----------
    test
        The alignment to score, or the path of its file, or a dict of names and gapped sequences. It must hold every row
        of the reference, under the same name and with the same residues.
    reference
        The alignment that counts as right, in any of the same forms.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    Comparison
        SPS, MCC and SCI.

    Examples
    --------
    >>> import rnaeditor
    >>> reference = {"a": "ACGUA", "b": "AC-UA"}
    >>> rnaeditor.compare({"a": "ACGUA", "b": "A-CUA"}, reference).sps
    0.75
    """
    test, reference, task = as_alignment(test), as_alignment(reference), as_task(progress, cancel)
    sps = metrics.sps(test, reference)
    mcc = None if test.structure is None or reference.structure is None else metrics.mcc(test, reference)
    return Comparison(sps, mcc, metrics.sci(test, task=task))
