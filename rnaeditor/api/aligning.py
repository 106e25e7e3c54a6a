"""Aligning and realigning. Each function returns a new alignment and leaves its arguments as they were."""

import os
import threading
from typing import Any

from rnaeditor.api.arguments import (
    AlignmentLike,
    ColumnsLike,
    RowsLike,
    as_aligned,
    as_alignment,
    as_column_range,
    as_newick,
    as_row_numbers,
    as_task,
)
from rnaeditor.api.files import Notify
from rnaeditor.api.job import Job
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.formats import newick
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.errors import RnaEditorError

MODES = ("group", "rigid", "each")


def align(
    alignment: AlignmentLike,
    method: str = DEFAULT_METHOD,
    *,
    guide_tree: str | os.PathLike[str] | None = None,
    orient: bool = False,
    trim: bool = False,
    pseudoknots: bool = False,
    confidence: bool = False,
    notify: Notify | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Aligns all rows anew, by sequence and structure.

    An SS_cons that the user supplied is kept, and guides the result. Otherwise one is predicted. Anchors are obeyed.

    Parameters
    ----------
    alignment
        The sequences: an alignment, the path of a file, or a dict of names and sequences.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    guide_tree
        The order in which to join the rows, as Newick text or the `Path` of a file of it.
    orient
        Whether to turn the rows that are on the other strand than most, with their names' `/start-end`.
    trim
        Whether to cut the rows to the core that they share, as `trim` does.
    pseudoknots
        Whether a predicted SS_cons may have pseudoknots. Without this it is nested.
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
        The same rows, aligned, with an SS_cons.

    Examples
    --------
    >>> import rnaeditor
    >>> sequences = {"a": "GGGCGCGAAAGCGCCC", "b": "GGCCGCGAAAGCGGCCA"}
    >>> alignment = rnaeditor.align(sequences)
    >>> [row.text for row in alignment.rows]
    ['GGGCGCGAAAGCGCCC-', 'GGCCGCGAAAGCGGCCA']
    >>> (2, 13) in alignment.structure
    True
    """
    from rnaeditor.engine.realignment.jobs import align_all

    alignment = as_alignment(alignment)
    job = Job.of("align", method, parameters, confidence, as_task(progress, cancel), notify)
    tree = None if guide_tree is None else newick.read(as_newick(guide_tree), alignment.names)
    job.require_memory(alignment.rows)
    opposite = job.on_other_strand(alignment, None)
    turned = reverse_complement(alignment, opposite) if orient and opposite else alignment
    job.tell_of_strands(alignment, opposite, turned=orient)
    aligned = align_all(turned, METHODS[method], job.parameters, tree, job.main_task)
    if pseudoknots:
        aligned = job.with_pseudoknots(aligned)
    return job.finish(turned, aligned, range(len(aligned.rows)) if trim else ())


def realign(
    alignment: AlignmentLike,
    rows: RowsLike | None = None,
    columns: ColumnsLike | None = None,
    *,
    loops: bool = False,
    mode: str = "group",
    method: str = DEFAULT_METHOD,
    confidence: bool = False,
    notify: Notify | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Realigns some rows, some columns or only the loops. With none of these chosen, it refines the whole.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    rows
        Names or numbers from 0, or one of either. By default, all rows.
    columns
        A range, or its start and its stop, from 0 and without the stop. By default, all columns.
    loops
        Whether to realign only the loops, and leave the helices of SS_cons as they are.
    mode
        "group" aligns the rows among themselves and then with the rest, "rigid" keeps their mutual alignment, and
        "each" fits them to the rest one by one.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    confidence
        Whether to add PP and PP_cons lines. If they cannot be computed, they are left out with a warning.
    notify
        Called with a sentence for each notice, such as of an anchor out of reach. By default that is a warning.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.
    **parameters
        The method's command-line flags, with `_` for `-`, such as `temperature` and `max_memory`.

    Returns
    -------
    Alignment
        The alignment with that part redone, which may change its width. Other rows keep their mutual alignment.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC--", "b": "--GGCCGCGAAAGCGGCC"}
    >>> [row.text for row in rnaeditor.realign(rows, rows="b").rows]
    ['GGGCGCGAAAGCGCCC', 'GGCCGCGAAAGCGGCC']
    """
    from rnaeditor.engine.realignment.jobs import realign_part

    job = Job.of("realign", method, parameters, confidence, as_task(progress, cancel), notify)
    alignment = as_aligned(alignment)
    if mode not in MODES:
        raise RnaEditorError(f"There is no mode {mode!r}; choose one of {', '.join(MODES)}.")
    span = None if columns is None else as_column_range(columns, alignment)
    numbers = None if rows is None else as_row_numbers(rows, alignment)
    job.require_memory(alignment.rows)
    result = realign_part(alignment, numbers, span, loops, mode, METHODS[method], job.parameters, job.main_task)
    return job.finish(alignment, result)
