"""A report as lines of one list, each with its place and its remedy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.analyses import loaded_engine
from rnaeditor.ui.document import Document, Edit

if TYPE_CHECKING:
    from rnaeditor.engine.findings import Report, Suspect

Kind = Literal["fix", "row", "helix", "note"]


@dataclass(frozen=True)
class Finding:
    kind: Kind
    tag: str
    text: str
    row: str | None = None
    spans: tuple[range, ...] = ()
    # The gain, as a share of the best one's.
    strength: float = 0.0
    # The label of the button, and what it does; true if it was done.
    verb: str = ""
    remedy: Callable[[Document], bool] | None = None
    # The label of the undo step and the edit, if it can be previewed.
    preview: tuple[str, Edit] | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        """The same in the next report, for as long as the finding is."""
        return (self.tag, self.row) if self.kind == "row" else (self.tag, self.row, self.spans, self.text)


def findings_of(report: "Report") -> list[Finding]:
    """Rows first, since a foreign or reversed row makes its local fixes pointless."""
    found = [_suspect(suspect) for suspect in report.suspects]
    best = max((fix.gain for fix in report.suggestions), default=0) or 1
    for fix in report.suggestions:
        edit, span = ("Suggested fix", fix.apply), range(fix.start, fix.stop)
        text = f"columns {fix.start + 1}–{fix.stop}: {fix.description}"
        found.append(Finding("fix", "Fix", text, fix.row, (span,), fix.gain / best, *_accepting(edit)))
    for extension in report.extensions:
        edit, spans = ("Extend helix", extension.apply), _spans(extension.pairs)
        found.append(Finding("helix", "Helix", extension.description, None, spans, 0, *_accepting(edit)))
    return found + [Finding("note", "Note", problem) for problem in report.problems]


def _accepting(edit: tuple[str, Edit]) -> tuple[str, Callable[[Document], bool], tuple[str, Edit]]:
    return "Accept", lambda document: document.edit(*edit), edit


def _spans(pairs: Pairs) -> tuple[range, ...]:
    return tuple(range(min(side), max(side) + 1) for side in zip(*pairs, strict=True))


def _suspect(suspect: "Suspect") -> Finding:
    verb, remedy = ("Turn round", _turn_round) if suspect.kind == "reversed" else ("Delete row", _delete)
    tag = suspect.kind.capitalize()
    return Finding("row", tag, suspect.description, suspect.row, verb=verb, remedy=partial(remedy, suspect.row))


def _delete(name: str, document: Document) -> bool:
    return document.edit("Delete row", lambda old: delete_rows(old, [old.index(name)]), changes_residues=True)


def _turn_round(name: str, document: Document) -> bool:
    def work(alignment: Alignment, task: Task) -> Alignment:
        number = alignment.index(name)
        turned = reverse_complement(alignment, [number])
        return loaded_engine(task).realign(turned, [number], mode="each", progress=task.progress, cancel=task.cancel)

    document.edit_in_background("Reverse-complement and realign", work, changes_residues=True)
    return True
