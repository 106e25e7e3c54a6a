"""The steps before and after the engine's work that `align`, `realign` and `add` share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from rnaeditor.api.arguments import as_notify
from rnaeditor.api.files import Notify
from rnaeditor.api.strands import advice_to_turn, rows_to_turn, strand_notice
from rnaeditor.api.trimming import trimmed
from rnaeditor.engine.methods import method_named
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Parameters, describe
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Note, Row
from rnaeditor.model.anchors import unmet_anchors, with_column_anchors_moved
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.placement import check_residues

_STRANDS_SHARE = 0.02


@dataclass(frozen=True)
class Job:
    """What `align`, `realign` and `add` have in common."""

    action: str
    method: str
    parameters: Parameters
    confidence: bool
    task: Task
    notify: Notify

    @classmethod
    def of(
        cls, action: str, method: str, values: dict[str, Any], confidence: bool, task: Task, notify: Notify | None
    ) -> "Job":
        return cls(action, method, method_named(method).configured(values), confidence, task, as_notify(notify))

    @property
    def main_task(self) -> Task:
        return self.task.part(_STRANDS_SHARE, 0.7 if self.confidence else 1)

    def require_memory(self, rows: Sequence[Row]) -> None:
        from rnaeditor.engine.review.confidence import require_memory_for_confidence

        if self.confidence:
            require_memory_for_confidence(rows, self.parameters)

    def on_other_strand(self, sequences: Alignment, reference: Alignment | None) -> list[int]:
        """Rows that are too long for the method are refused first, since comparing them takes long too."""
        if lengths := [len(row.residues) for row in sequences.rows if row.residues and not marks.is_locked(row)]:
            method_named(self.method).aligner().check_size(lengths, self.parameters)
        return rows_to_turn(sequences, reference, self.task.part(0, _STRANDS_SHARE))

    def tell_of_strands(self, sequences: Alignment, rows: Sequence[int], *, turned: bool) -> None:
        if names := [sequences.rows[number].name for number in rows]:
            self.notify(strand_notice(names, turned=True) if turned else advice_to_turn(names))

    def with_pseudoknots(self, alignment: Alignment) -> Alignment:
        """Only a predicted structure gets any."""
        from rnaeditor.engine.pseudoknots.prediction import with_predicted_pseudoknots

        if not marks.structure_is_predicted(alignment):
            return alignment
        threshold = self.parameters.consensus_threshold
        return with_predicted_pseudoknots(alignment, self.parameters, threshold, self.main_task.part(1, 1))

    def finish(self, before: Alignment, after: Alignment, rows_to_trim: Sequence[int] = ()) -> Alignment:
        check_residues(before, after)
        after = with_column_anchors_moved(before, after)
        if unmet := [anchor.name for anchor in unmet_anchors(after)]:
            self.notify(f"Anchors that are not met, since their residues were not free to move: {', '.join(unmet)}.")
        if rows_to_trim:
            after = trimmed(after, rows_to_trim, self.notify)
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
            self.notify(f"The alignment is done, but its confidence could not be computed. {cause}")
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
