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
from rnaeditor.api.files import Notify
from rnaeditor.api.job import Job
from rnaeditor.api.strands import strand_notice
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.formats import names
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import moved


def add(
    alignment: AlignmentLike,
    new: AlignmentLike,
    method: str = DEFAULT_METHOD,
    *,
    keep_aligned: bool = False,
    orient: bool = False,
    trim: bool = False,
    confidence: bool = False,
    notify: Notify | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Fits new sequences into an alignment, whose rows keep their mutual alignment. Anchors are obeyed.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    new
        The sequences to add, in any of the same forms. A name that is taken gets a number.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    keep_aligned
        Whether `new` is an alignment to keep whole, with its annotation. Otherwise its gaps are dropped.
    orient
        Whether to turn the new rows that are on the other strand, with their names' `/start-end`.
    trim
        Whether to cut the new rows to the family's core, as `trim` does.
    confidence
        Whether to add PP and PP_cons lines. If they cannot be computed, they are left out with a warning.
    notify
        Called with a sentence for each notice, such as of rows on the other strand. By default that is a warning.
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
    from rnaeditor.engine.realignment.jobs import add_rows, join

    job = Job.of("add", method, parameters, confidence, as_task(progress, cancel), notify)
    alignment = as_aligned(alignment)
    new = as_alignment(new)
    if not new.rows:
        raise RnaEditorError("There are no sequences to add.")
    if keep_aligned and not new.aligned and len({len(row.residues) for row in new.rows}) > 1:
        raise RnaEditorError("The new sequences are not aligned, so there is no alignment of them to keep.")
    job.require_memory([*alignment.rows, *new.rows])
    alignment = with_own_structure(alignment)
    if not keep_aligned and has_own_alignment(new):
        job.notify("The gaps of the added alignment were dropped. Use --keep-aligned (keep_aligned=True) to keep them.")
    new = _oriented(job, _with_free_names(new, alignment, job.notify), alignment, orient, keep_aligned)
    # A row that was turned has other coordinates, which may be taken too.
    new = _with_free_names(new, alignment, job.notify)
    larger = (join if keep_aligned else add_rows)(alignment, new, METHODS[method], job.parameters, job.main_task)
    return job.finish(alignment, larger, range(len(alignment.rows), len(larger.rows)) if trim else ())


def has_own_alignment(new: Alignment) -> bool:
    """Whether these rows have gaps that adding them one by one would drop."""
    return new.aligned and len(new.rows) > 1 and any(row.text != row.residues for row in new.rows)


def _oriented(job: Job, new: Alignment, alignment: Alignment, orient: bool, as_one: bool) -> Alignment:
    """Rows that stay aligned with each other can only be turned all together."""
    opposite = job.on_other_strand(new, alignment)
    if as_one and opposite and 2 * len(opposite) <= len(new.rows):
        notice = strand_notice([new.rows[number].name for number in opposite], turned=False)
        job.notify(f"{notice} Single rows of an alignment that is kept cannot be turned.")
        return new
    if as_one and opposite:
        opposite = list(range(len(new.rows)))
    turned = new
    if orient and opposite and as_one:
        turned = reverse_complement(replace(new, aligned=True), opposite)
    elif orient and opposite:
        turned = replace(new, rows=reverse_complement(Alignment(new.rows, aligned=False), opposite).rows)
    job.tell_of_strands(new, opposite, turned=orient)
    return turned


def _with_free_names(new: Alignment, alignment: Alignment, notify: Notify) -> Alignment:
    rows = []
    for row, name in zip(new.rows, names.unique([*alignment.names, *new.names])[len(alignment.rows) :], strict=True):
        if name != row.name:
            notify(f"The name {row.name!r} is taken; the new row is {name!r}.")
        rows.append(replace(row, name=name))
    return replace(new, rows=tuple(rows))


def with_own_structure(alignment: Alignment) -> Alignment:
    """A lone row's own pairs as SS_cons, if there is none, but for those that would enter a locked column."""
    [row, *others] = alignment.rows
    if others or not row.structure or alignment.structure is not None:
        return alignment
    columns = np.where(marks.locked_columns(alignment)[row.columns], -1, row.columns)
    pairs, pseudoknots = moved(row.structure or (), columns), moved(row.pseudoknots, columns)
    return marks.with_structure(alignment, pairs, pseudoknots=pseudoknots)
