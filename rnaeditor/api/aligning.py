"""Aligning, realigning and folding. Each function returns a new alignment and leaves its arguments as they were."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding import FoldSettings
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS, method_named
from rnaeditor.engine.pair_probabilities import PairProbabilities
from rnaeditor.engine.parameters import DEFAULT_THRESHOLD, Parameters, describe
from rnaeditor.engine.task import Progress, Task
from rnaeditor.formats import names, newick
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Note, require_alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import check_residues
from rnaeditor.model.structure import Pairs, moved

MODES = ("group", "rigid", "each")


@dataclass(frozen=True)
class Consensus:
    """A predicted structure: nested pairs of columns, and the probability of each."""

    pairs: Pairs
    probabilities: tuple[float, ...]
    _candidates: PairProbabilities = field(repr=False, compare=False)


def align(
    alignment: Alignment,
    method: str = DEFAULT_METHOD,
    *,
    guide_tree: str | None = None,
    confidence: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """All rows aligned anew, with an SS_cons. One that the user supplied is kept, and guides the result.

    `guide_tree` is Newick text. `confidence` adds PP and PP_cons lines. `parameters` are the method's.
    """
    from rnaeditor.engine.realignment.jobs import align_all

    require_alignment(alignment)
    job = _Job.of("align", method, parameters, confidence, Task(progress, cancel))
    tree = None if guide_tree is None else newick.read(guide_tree, alignment.names)
    return job.finish(alignment, align_all(alignment, METHODS[method], job.parameters, tree, job.main_task))


def realign(
    alignment: Alignment,
    rows: Iterable[str | int] | None = None,
    columns: range | None = None,
    *,
    loops: bool = False,
    mode: str = "group",
    method: str = DEFAULT_METHOD,
    confidence: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Realigns these rows (names or numbers) within these columns, or only their loops; with none of that, refines all.

    The mode "group" aligns the rows among themselves and then with the rest, "rigid" keeps their mutual alignment, and
    "each" fits them to the rest one by one. Other rows keep their mutual alignment.
    """
    from rnaeditor.engine.realignment.jobs import realign_part

    job = _Job.of("realign", method, parameters, confidence, Task(progress, cancel))
    _require_aligned(alignment)
    if mode not in MODES:
        raise RnaEditorError(f"There is no mode {mode!r}; choose one of {', '.join(MODES)}.")
    if columns is not None and not (columns.step == 1 and 0 <= columns.start < columns.stop <= alignment.width):
        raise RnaEditorError(f"The columns must be one unbroken stretch of the alignment's {alignment.width}.")
    chosen = [rows] if isinstance(rows, str) else rows
    numbers = None if chosen is None else [_row_number(alignment, row) for row in chosen]
    result = realign_part(alignment, numbers, columns, loops, mode, METHODS[method], job.parameters, job.main_task)
    return job.finish(alignment, result)


def add(
    alignment: Alignment,
    new: Alignment,
    method: str = DEFAULT_METHOD,
    *,
    confidence: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """The rows of `new` fitted in below the others, which keep their mutual alignment. A taken name gets a number."""
    from rnaeditor.engine.realignment.jobs import add_rows

    job = _Job.of("add", method, parameters, confidence, Task(progress, cancel))
    _require_aligned(alignment)
    require_alignment(new)
    if not new.rows:
        raise RnaEditorError("There are no sequences to add.")
    [first, *others] = alignment.rows
    if not others and first.structure and alignment.structure is None:
        alignment = marks.with_structure(alignment, moved(first.structure, first.columns))
    free_names = names.unique([*alignment.names, *new.names])[len(alignment.rows) :]
    renamed = [replace(row, name=name) for row, name in zip(new.rows, free_names, strict=True)]
    return job.finish(alignment, add_rows(alignment, renamed, METHODS[method], job.parameters, job.main_task))


def consensus(
    alignment: Alignment,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    temperature: float = 37.0,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Consensus:
    """The structure predicted for the alignment as it stands, whatever its SS_cons says."""
    from rnaeditor.engine.consensus import best_structure, pair_candidates

    _require_aligned(alignment)
    folding = METHODS[DEFAULT_METHOD].configured({"threshold": threshold, "temperature": temperature}).folding
    task = Task(progress, cancel)
    candidates = pair_candidates(alignment, folding, task)
    pairs = best_structure(candidates, threshold, task)
    return Consensus(pairs, tuple(candidates.lookup(*np.reshape(pairs, (-1, 2)).T).tolist()), candidates)


def fold(
    alignment: Alignment,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    temperature: float = 37.0,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Alignment:
    """The alignment with `consensus` as its SS_cons."""
    found = consensus(alignment, threshold=threshold, temperature=temperature, progress=progress, cancel=cancel)
    return replace(marks.with_structure(alignment, found.pairs, predicted=True), aligned=True)


def confidence(
    alignment: Alignment, *, progress: Progress | None = None, cancel: threading.Event | None = None
) -> NDArray[np.float32]:
    """[row, column]: the expected share of each residue's column mates that truly belong with it; NaN at gaps."""
    from rnaeditor.engine.confidence import residue_confidence

    _require_aligned(alignment)
    return residue_confidence(alignment, FoldSettings(), Task(progress, cancel))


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

    def finish(self, before: Alignment, after: Alignment) -> Alignment:
        from rnaeditor.engine.confidence import residue_confidence, with_confidence

        check_residues(before, after)
        if self.confidence:
            after = with_confidence(after, residue_confidence(after, self.parameters.folding, self.task.part(0.7, 1)))
        self.task.report(1, "Done")
        return replace(after, notes=self._recorded(after.notes), aligned=True)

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


def _require_aligned(alignment: Alignment) -> None:
    require_alignment(alignment)
    if not alignment.rows:
        raise RnaEditorError("The alignment has no rows.")
    # Rows of one length without gaps may well be an alignment.
    if not alignment.aligned and len({len(row.text.rstrip("-")) for row in alignment.rows}) > 1:
        raise RnaEditorError("These sequences are not aligned yet. Align them first.")


def _row_number(alignment: Alignment, row: str | int) -> int:
    if isinstance(row, str):
        return alignment.index(row)
    if not isinstance(row, Integral) or not 0 <= row < len(alignment.rows):
        raise RnaEditorError(f"There is no row {row!r}: the alignment has {len(alignment.rows)}, numbered from 0.")
    return int(row)
