"""A report as lines of one list, each with its place and its remedies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from rnaeditor.api.aligning import realign
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.placement import with_fragment_ends
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.document.document import Document, Edit

if TYPE_CHECKING:
    from rnaeditor.engine.review.findings import HelixChange, Report, Suspect

Kind = Literal["fix", "row", "helix", "note"]

_MISSING = "~"


# The tag of each kind, and the label of its undo step.
_HELIX_CHANGES = {
    "pseudoknot": ("Pseudoknot", "Add pseudoknot"),
    "covarying": ("Covarying", "Add covarying helix"),
    "unsupported": ("No support", "Remove helix"),
}


class Remedy(NamedTuple):
    """A button. `apply` is true if it was done."""

    verb: str
    apply: Callable[[Document], bool]
    tip: str = ""


@dataclass(frozen=True)
class Finding:
    kind: Kind
    tag: str
    text: str
    row: str | None = None
    spans: tuple[range, ...] = ()
    # The gain, as a share of the best one's.
    strength: float = 0.0
    # The first is the one that Enter applies.
    remedies: tuple[Remedy, ...] = ()
    # The label of the undo step and the edit, if it can be previewed.
    preview: tuple[str, Edit] | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        """The same in the next report, for as long as the finding is."""
        return (self.tag, self.row) if self.kind == "row" else (self.tag, self.row, self.spans, self.text)


def findings_of(report: "Report | None", changes: "Sequence[HelixChange]" = ()) -> list[Finding]:
    """Rows first and then helices, since a foreign row or a wrong helix makes its local fixes pointless."""
    found = [*map(_suspect, report.suspects if report else ()), *map(_helix_change, changes)]
    if report is None:
        return found
    offered = {pair for change in changes for pair in change.added}
    best = max((fix.gain for fix in report.suggestions), default=0) or 1
    for fix in report.suggestions:
        edit, span = ("Suggested fix", fix.apply), range(fix.start, fix.stop)
        text = f"columns {fix.start + 1}–{fix.stop}: {fix.description}"
        found.append(Finding("fix", "Fix", text, fix.row, (span,), fix.gain / best, *_accepting(edit)))
    for extension in (each for each in report.extensions if not offered.issuperset(each.pairs)):
        edit, spans = ("Extend helix", extension.apply), _spans(extension.pairs)
        found.append(Finding("helix", "Helix", extension.description, None, spans, 0, *_accepting(edit)))
    return found + [Finding("note", "Note", problem) for problem in report.problems]


def _helix_change(change: "HelixChange") -> Finding:
    tag, label = _HELIX_CHANGES[change.kind]
    spans = _spans(change.added or change.removed)
    return Finding("helix", tag, change.description, None, spans, 0, *_accepting((label, change.apply)))


def _accepting(edit: tuple[str, Edit]) -> tuple[tuple[Remedy], tuple[str, Edit]]:
    return (Remedy("Accept", lambda document: document.edit(*edit)),), edit


def _spans(pairs: Pairs) -> tuple[range, ...]:
    return tuple(range(min(side), max(side) + 1) for side in zip(*pairs, strict=True))


def _suspect(suspect: "Suspect") -> Finding:
    name = suspect.row
    delete = Remedy("Delete row", partial(_delete, name))
    turn = Remedy("Turn round", partial(_refit, name, turned=True), "reverse-complement it, and fit it to the rest")
    refit = Remedy("Realign", partial(_refit, name, turned=False), "fit it to the rest afresh")
    mark = Remedy("Mark ends", partial(_mark_ends, name), "keep it as a fragment, with ~ for its missing ends")
    remedies = {"reversed": (turn, delete), "truncated": (mark, delete), "foreign": (delete, refit)}
    tag = suspect.kind.capitalize()
    return Finding("row", tag, suspect.description, name, remedies=remedies.get(suspect.kind, (delete,)))


def _delete(name: str, document: Document) -> bool:
    return document.edit("Delete row", lambda old: delete_rows(old, [old.index(name)]), changes_residues=True)


def _mark_ends(name: str, document: Document) -> bool:
    def mark(alignment: Alignment) -> Alignment:
        rows, number = list(alignment.rows), alignment.index(name)
        rows[number] = replace(rows[number], text=with_fragment_ends(rows[number].text, _MISSING))
        return replace(alignment, rows=tuple(rows))

    return document.edit("Mark missing ends", mark)


def _refit(name: str, document: Document, *, turned: bool) -> bool:
    settings = document.settings

    def work(alignment: Alignment, task: Task) -> Alignment:
        rows = [alignment.index(name)]
        start = reverse_complement(alignment, rows) if turned else alignment
        warm_up(task, settings.method)
        return realign(start, rows, mode="each", **settings.method_arguments(task))

    label = "Reverse-complement and realign" if turned else "Realign row"
    document.edit_in_background(label, work, changes_residues=turned)
    # Realigning may change nothing, and then the finding still stands.
    return turned
