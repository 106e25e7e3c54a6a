"""Scoring an alignment against a reference."""

import threading
from dataclasses import dataclass

from rnaeditor.engine import metrics
from rnaeditor.engine.task import Progress, Task
from rnaeditor.model.alignment import Alignment, require_alignment


@dataclass(frozen=True)
class Comparison:
    # The share of the reference's aligned residue pairs that are aligned.
    sps: float
    # The agreement of the two consensus structures over all rows; None unless both alignments have one.
    mcc: float | None
    # The structure conservation index of the alignment under test.
    sci: float


def compare(
    test: Alignment, reference: Alignment, *, progress: Progress | None = None, cancel: threading.Event | None = None
) -> Comparison:
    """Scores `test`, which must hold every row of `reference` under the same name and with the same residues."""
    require_alignment(test)
    require_alignment(reference)
    sps = metrics.sps(test, reference)
    mcc = None if test.structure is None or reference.structure is None else metrics.mcc(test, reference)
    return Comparison(sps, mcc, metrics.sci(test, task=Task(progress, cancel)))
