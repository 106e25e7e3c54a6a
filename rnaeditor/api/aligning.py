"""Aligning, realigning and folding. Each function returns a new alignment and leaves its arguments as they were."""

import os
import threading
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS, method_named
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, THRESHOLD, Parameters, Settings, describe
from rnaeditor.formats import names, newick
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Note, Row
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.placement import check_residues
from rnaeditor.model.structure import Pairs, moved

MODES = ("group", "rigid", "each")


@dataclass(frozen=True)
class Consensus:
    """A predicted consensus structure, from `consensus`.

    Attributes
    ----------
    pairs
        Nested pairs of columns `(i, j)`, with i < j, sorted.
    probabilities
        The probability of each pair.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> found = rnaeditor.consensus(rows)
    >>> dict(zip(found.pairs, found.probabilities))[2, 13] > 0.5
    True
    """

    pairs: Pairs
    probabilities: tuple[float, ...]
    _candidates: PairProbabilities = field(repr=False, compare=False)


def align(
    alignment: AlignmentLike,
    method: str = DEFAULT_METHOD,
    *,
    guide_tree: str | os.PathLike[str] | None = None,
    confidence: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Aligns all rows anew, by sequence and structure.

    An SS_cons that the user supplied is kept, and guides the result. Otherwise one is predicted.

    Parameters
    ----------
    alignment
        The sequences: an alignment, the path of a file, or a dict of names and sequences.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    guide_tree
        The order in which to join the rows, as Newick text or the `Path` of a file of it.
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
    job = _Job.of("align", method, parameters, confidence, as_task(progress, cancel))
    tree = None if guide_tree is None else newick.read(as_newick(guide_tree), alignment.names)
    job.require_memory(alignment.rows)
    return job.finish(alignment, align_all(alignment, METHODS[method], job.parameters, tree, job.main_task))


def realign(
    alignment: AlignmentLike,
    rows: RowsLike | None = None,
    columns: ColumnsLike | None = None,
    *,
    loops: bool = False,
    mode: str = "group",
    method: str = DEFAULT_METHOD,
    confidence: bool = False,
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

    job = _Job.of("realign", method, parameters, confidence, as_task(progress, cancel))
    alignment = as_aligned(alignment)
    if mode not in MODES:
        raise RnaEditorError(f"There is no mode {mode!r}; choose one of {', '.join(MODES)}.")
    span = None if columns is None else as_column_range(columns, alignment)
    numbers = None if rows is None else as_row_numbers(rows, alignment)
    job.require_memory(alignment.rows)
    result = realign_part(alignment, numbers, span, loops, mode, METHODS[method], job.parameters, job.main_task)
    return job.finish(alignment, result)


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

    job = _Job.of("add", method, parameters, confidence, as_task(progress, cancel))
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


def consensus(
    alignment: AlignmentLike,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Consensus:
    """Predicts the structure of the alignment as it stands, whatever its SS_cons and its locks say.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    threshold
        The probability that a pair needs to enter the structure. Lower gives more pairs.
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
    Consensus
        The pairs of columns, and their probabilities.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> rnaeditor.consensus(rows).pairs[:3]
    ((0, 15), (1, 14), (2, 13))
    """
    from rnaeditor.engine.structure.consensus import best_structure, pair_candidates

    THRESHOLD.check("threshold", threshold)
    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    candidates = pair_candidates(as_aligned(alignment), settings, task)
    pairs = best_structure(candidates, threshold, task)
    return Consensus(pairs, tuple(candidates.lookup(*np.reshape(pairs, (-1, 2)).T).tolist()), candidates)


def fold(
    alignment: AlignmentLike,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Alignment:
    """Gives the alignment its predicted structure. Locked columns keep their pairs, and get no new ones.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    threshold
        The probability that a pair needs to enter the structure. Lower gives more pairs.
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
    Alignment
        The same rows, with the pairs of `consensus` as SS_cons.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> rnaeditor.fold(rows).structure[:3]
    ((0, 15), (1, 14), (2, 13))
    """
    from rnaeditor.engine.structure.consensus import refolded

    THRESHOLD.check("threshold", threshold)
    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    return replace(refolded(as_aligned(alignment), threshold, settings, task), aligned=True)


def confidence(
    alignment: AlignmentLike,
    *,
    temperature: float = Settings.temperature,
    max_span: int = Settings.max_span,
    max_memory: float = Settings.max_memory,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> NDArray[np.float32]:
    """Estimates how surely each residue is in its right column.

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
    numpy.ndarray
        [row, column]: the expected share of the other residues in the column that truly belong with this one, from 0 to
        1. It is NaN at gaps.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> values = rnaeditor.confidence(rows)
    >>> values.shape
    (2, 17)
    >>> print(values[0, 7] > 0.5, values[0, 16])
    True nan
    """
    from rnaeditor.engine.review.confidence import residue_confidence

    settings, task = Settings(temperature, max_span, max_memory), as_task(progress, cancel)
    return residue_confidence(as_aligned(alignment), settings, task)


def _with_structure_of(row: Row, alignment: Alignment) -> Alignment:
    """The row's own pairs as SS_cons, but for those that would enter a locked column."""
    columns = np.where(marks.locked_columns(alignment)[row.columns], -1, row.columns)
    pairs, pseudoknots = moved(row.structure or (), columns), moved(row.pseudoknots, columns)
    return marks.with_structure(alignment, pairs, pseudoknots=pseudoknots)


@dataclass(frozen=True)
class _Job:
    """What `align`, `realign` and `add` have in common."""

    action: str
    method: str
    parameters: Parameters
    confidence: bool
    task: Task

    @classmethod
    def of(cls, action: str, method: str, values: dict[str, Any], confidence: bool, task: Task) -> "_Job":
        return cls(action, method, method_named(method).configured(values), confidence, task)

    @property
    def main_task(self) -> Task:
        return self.task.part(0, 0.7 if self.confidence else 1)

    def require_memory(self, rows: Sequence[Row]) -> None:
        from rnaeditor.engine.review.confidence import require_memory_for_confidence

        if self.confidence:
            require_memory_for_confidence(rows, self.parameters)

    def finish(self, before: Alignment, after: Alignment) -> Alignment:
        check_residues(before, after)
        if self.confidence:
            after = self._with_confidence(after)
        self.task.report(1, "Done")
        return replace(after, notes=self._recorded(after.notes), aligned=True)

    def _with_confidence(self, alignment: Alignment) -> Alignment:
        """The alignment is the long part of the job, so a failure here must not lose it."""
        from rnaeditor.engine.review.confidence import residue_confidence, with_confidence

        try:
            values = residue_confidence(alignment, self.parameters, self.task.part(0.7, 1))
        except Cancelled:
            raise
        except (RnaEditorError, MemoryError) as failure:
            cause = failure if isinstance(failure, RnaEditorError) else "There is not enough memory."
            warnings.warn(f"The alignment is done, but its confidence could not be computed. {cause}", stacklevel=4)
            return alignment
        return with_confidence(alignment, values)

    def _recorded(self, notes: tuple[Note, ...]) -> tuple[Note, ...]:
        """One line for the last time of each action, since everything was last aligned."""
        values = {
            name: getattr(self.parameters, name) for name in describe(type(self.parameters)) if name != "max_memory"
        }
        words = [
            f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}" for name, value in values.items()
        ]
        outdated = "" if self.action == "align" else f"{self.action} "
        kept = [note for note in notes if not (note.tag == marks.METHOD_TAG and note.text.startswith(outdated))]
        return (*kept, Note(marks.METHOD_TAG, " ".join([self.action, self.method, *words])))
