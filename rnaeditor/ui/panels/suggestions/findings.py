"""A report as lines of one list, each with its place and its remedies. A row's findings stand together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from rnaeditor.engine.review.findings import HelixChange, Report, Suggestion, Suspect
from rnaeditor.model.structure import Pairs
from rnaeditor.ui.panels.suggestions.remedies import Remedy, deleting, marking_ends, realigning, turning

Kind = Literal["fix", "row", "helix", "note"]

# The tag of each kind, and the label of its undo step.
_HELIX_CHANGES = {
    "pseudoknot": ("Pseudoknot", "Add pseudoknot"),
    "covarying": ("Covarying", "Add covarying helix"),
    "unsupported": ("No support", "Remove helix"),
}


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

    @property
    def identity(self) -> tuple[object, ...]:
        """The same in the next report, for as long as the finding is."""
        return (self.tag, self.row, self.spans, self.text if self.kind in ("fix", "note") else "")

    @property
    def group(self) -> tuple[str, bool]:
        """What it is about, and whether that is a row."""
        return self.row or ("SS_cons" if self.kind == "helix" else "Alignment"), self.row is not None


def findings_of(report: Report | None, changes: Sequence[HelixChange] = ()) -> list[Finding]:
    """Suspect rows first and then helices, since a foreign row or a wrong helix makes local fixes pointless.

    The other rows follow by all that they can gain, each with its fixes from left to right.
    """
    found = [*map(_suspect, report.suspects if report else ()), *map(_helix_change, changes)]
    if report is None:
        return found
    offered = {pair for change in changes for pair in change.added}
    for extension in (each for each in report.extensions if not offered.issuperset(each.pairs)):
        remedy = Remedy("Accept", "Extend helix", extension.apply)
        found.append(Finding("helix", "Helix", extension.description, None, _spans(extension.pairs), 0, (remedy,)))
    best, totals = max((fix.gain for fix in report.suggestions), default=0) or 1, Counter[str]()
    for fix in report.suggestions:
        totals[fix.row] += round(100 * fix.gain)
    found += (_fix(fix, best) for fix in sorted(report.suggestions, key=lambda fix: (-totals[fix.row], fix.start)))
    found += (Finding("note", "Note", problem) for problem in report.problems)
    ranks = {group: rank for rank, group in enumerate(dict.fromkeys(finding.group for finding in found))}
    return sorted(found, key=lambda finding: ranks[finding.group])


def _fix(fix: Suggestion, best_gain: float) -> Finding:
    text, remedy = f"columns {fix.start + 1}–{fix.stop}: {fix.description}", Remedy("Accept", "Suggested fix", fix)
    return Finding("fix", "Fix", text, fix.row, (range(fix.start, fix.stop),), fix.gain / best_gain, (remedy,))


def _helix_change(change: HelixChange) -> Finding:
    tag, label = _HELIX_CHANGES[change.kind]
    spans = _spans(change.added or change.removed)
    return Finding("helix", tag, change.description, None, spans, 0, (Remedy("Accept", label, change.apply),))


def _spans(pairs: Pairs) -> tuple[range, ...]:
    return tuple(range(min(side), max(side) + 1) for side in zip(*pairs, strict=True))


def _suspect(suspect: Suspect) -> Finding:
    kinds = {
        "reversed": (turning, deleting),
        "truncated": (marking_ends, deleting),
        "foreign": (deleting, realigning),
        "duplicate": (deleting,),
    }
    remedies = tuple(make(suspect.row) for make in kinds[suspect.kind])
    return Finding("row", suspect.kind.capitalize(), suspect.description, suspect.row, remedies=remedies)
