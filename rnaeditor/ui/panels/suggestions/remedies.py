"""What can be done about a finding, and doing that for many findings as one edit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rnaeditor.api.aligning import realign
from rnaeditor.engine.review.findings import Suggestion, with_fixes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment, with_rows
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import with_fragment_ends
from rnaeditor.ui.document.document import Edit
from rnaeditor.ui.document.engine_settings import EngineSettings

DELETE = "Delete row"
_MISSING = "~"


class Remedy(NamedTuple):
    """A button."""

    verb: str
    # Of the undo step.
    label: str
    edit: Suggestion | Edit
    tip: str = ""
    changes_residues: bool = False
    # The name of a row that is to be fitted to the rest afterwards, which takes a job.
    refits: str | None = None


class Outcome(NamedTuple):
    alignment: Alignment
    # Those that could not be applied, with the reason.
    refused: dict[Remedy, RnaEditorError]


def deleting(name: str) -> Remedy:
    return Remedy(DELETE, DELETE, partial(_without_row, name), changes_residues=True)


def turning(name: str) -> Remedy:
    tip = "reverse-complement it, and fit it to the rest"
    return Remedy("Turn round", "Reverse-complement and realign", partial(_turned, name), tip, True, name)


def realigning(name: str) -> Remedy:
    return Remedy("Realign", "Realign row", partial(_if_present, name), "fit it to the rest afresh", refits=name)


def marking_ends(name: str) -> Remedy:
    tip = "keep it as a fragment, with ~ for its missing ends"
    return Remedy("Mark ends", "Mark missing ends", partial(_with_marked_ends, name), tip)


def applied(alignment: Alignment, remedies: Sequence[Remedy]) -> Outcome:
    """All but the refitting. Fixes come first, while their rows are as they found them."""
    fixes = {remedy.edit: remedy for remedy in remedies if isinstance(remedy.edit, Suggestion)}
    alignment, refusals = with_fixes(alignment, fixes)
    refused = {fixes[fix]: error for fix, error in refusals.items()}
    for remedy in sorted(remedies, key=lambda remedy: remedy.changes_residues):
        try:
            alignment = alignment if isinstance(remedy.edit, Suggestion) else remedy.edit(alignment)
        except RnaEditorError as error:
            refused[remedy] = error
    return Outcome(alignment, refused)


def applied_and_refitted(
    remedies: Sequence[Remedy], settings: EngineSettings, alignment: Alignment, task: Task
) -> Alignment:
    alignment, refused = applied(alignment, remedies)
    names = {remedy.refits for remedy in remedies if remedy not in refused}
    rows = [number for number, row in enumerate(alignment.rows) if row.name in names]
    if not rows:
        return alignment
    warm_up(task, settings.method)
    return realign(alignment, rows, mode="each", **settings.method_arguments(task))


def _without_row(name: str, alignment: Alignment) -> Alignment:
    return delete_rows(alignment, [alignment.index(name)])


def _turned(name: str, alignment: Alignment) -> Alignment:
    return reverse_complement(alignment, [alignment.index(name)])


def _if_present(name: str, alignment: Alignment) -> Alignment:
    alignment.index(name)
    return alignment


def _with_marked_ends(name: str, alignment: Alignment) -> Alignment:
    number = alignment.index(name)
    row = alignment.rows[number]
    return with_rows(alignment, {number: replace(row, text=with_fragment_ends(row.text, _MISSING))})
