"""Adding sequences to an alignment."""

import threading
from dataclasses import replace
from typing import Any

import numpy as np

from rnaeditor.api.arguments import (
    AlignmentLike,
    as_aligned,
    as_alignment,
    as_task,
)
from rnaeditor.api.job import Job
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.formats import names
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import moved


def add(
    alignment: AlignmentLike,
    new: AlignmentLike,
    method: str = DEFAULT_METHOD,
    *,
    confidence: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Fits new sequences into an alignment, whose rows keep their mutual alignment.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    new
        The sequences to add, in any of the same forms. A name that is taken gets a number.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    confidence
        Whether to add PP and PP_cons lines. If they cannot be computed, they are left out with a warning.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.
    **parameters
        The method's command-line flags, with `_` for `-`, such as `temperature` and `max_memory`.

    Returns
    -------
    Alignment
        The old rows with the new ones below them, and with more columns where the new ones need them.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> larger = rnaeditor.add(rows, {"c": "GGACGCGAAAGCGUCC"})
    >>> larger.names
    ('a', 'b', 'c')
    >>> larger.rows[-1].text
    'GGACGCGAAAGCGUCC-'
    """
    from rnaeditor.engine.realignment.jobs import add_rows

    job = Job.of("add", method, parameters, confidence, as_task(progress, cancel))
    alignment = as_aligned(alignment)
    new = as_alignment(new)
    if not new.rows:
        raise RnaEditorError("There are no sequences to add.")
    job.require_memory([*alignment.rows, *new.rows])
    [first, *others] = alignment.rows
    if not others and first.structure and alignment.structure is None:
        alignment = _with_structure_of(first, alignment)
    free_names = names.unique([*alignment.names, *new.names])[len(alignment.rows) :]
    renamed = [replace(row, name=name) for row, name in zip(new.rows, free_names, strict=True)]
    return job.finish(alignment, add_rows(alignment, renamed, METHODS[method], job.parameters, job.main_task))


def _with_structure_of(row: Row, alignment: Alignment) -> Alignment:
    """The row's own pairs as SS_cons, but for those that would enter a locked column."""
    columns = np.where(marks.locked_columns(alignment)[row.columns], -1, row.columns)
    pairs, pseudoknots = moved(row.structure or (), columns), moved(row.pseudoknots, columns)
    return marks.with_structure(alignment, pairs, pseudoknots=pseudoknots)
