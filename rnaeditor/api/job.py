"""The steps before and after the engine's work that `align`, `realign` and `add` share."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from rnaeditor.engine.methods import method_named
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Parameters, describe
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Note, Row
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.placement import check_residues


@dataclass(frozen=True)
class Job:
    """What `align`, `realign` and `add` have in common."""

    action: str
    method: str
    parameters: Parameters
    confidence: bool
    task: Task

    @classmethod
    def of(cls, action: str, method: str, values: dict[str, Any], confidence: bool, task: Task) -> "Job":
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
