"""Scoring an alignment against a reference."""

import threading
from dataclasses import dataclass

from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_task
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.engine.statistics import metrics


@dataclass(frozen=True)
class Comparison:
    # The share of the reference's aligned residue pairs that are aligned.
    sps: float
    # The agreement of the two consensus structures over all rows; None unless both alignments have one.
    mcc: float | None
    # The structure conservation index of the alignment under test.
    sci: float


def compare(
    test: AlignmentLike,
    reference: AlignmentLike,
    *,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Comparison:
    """Scores `test`, which must hold every row of `reference` under the same name and with the same residues."""
    test, reference, task = as_alignment(test), as_alignment(reference), as_task(progress, cancel)
    sps = metrics.sps(test, reference)
    mcc = None if test.structure is None or reference.structure is None else metrics.mcc(test, reference)
    return Comparison(sps, mcc, metrics.sci(test, task=task))
