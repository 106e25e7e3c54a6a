"""The costly part of a check: each row's fixes, and whether it belongs. After an edit, most of it can be kept."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.constraints import column_pairs
from rnaeditor.engine.learned.crf import BYTES_PER_NODE
from rnaeditor.engine.review import suspects
from rnaeditor.engine.review.findings import Suggestion, Suspect, shifted
from rnaeditor.engine.review.fixes import local_fixes
from rnaeditor.engine.review.refits import ADVICE, Refit, others_of, refit_rows
from rnaeditor.engine.review.screening import rows_worth_fitting
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.anchors import tied_columns
from rnaeditor.model.differences import column_successors
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.model.probing import folding_evidence
from rnaeditor.model.structure import as_array, partners

_MOST_LOW_SCORING = 40
# From this many rows on, only the doubtful ones are fitted, and a sample that tells what a typical row scores.
_SCREENED_FROM, _SAMPLE = 100, 30
# A row's check stands until this share of the rows that it was fitted to have been edited, added or deleted.
MOST_CHANGED_SHARE = 0.1


class RowCheck(NamedTuple):
    fixes: tuple[Suggestion, ...] = ()
    # Its `suspects.family_score`; NaN if it was not fitted.
    score: float = np.nan
    outlier: Suspect | None = None


class RowChecks(NamedTuple):
    alignment: Alignment
    # For each row that has residues.
    by_key: dict[int, RowCheck]
    # The score of a typical row.
    typical: float
    # The keys of the rows that were edited, added or deleted since all were checked.
    changed: frozenset[int] = frozenset()


def check_rows(alignment: Alignment, settings: Settings, task: Task) -> RowChecks:
    rows = [row for row in alignment.rows if row.residues]
    if len(rows) < 2:
        return RowChecks(alignment, {row.key: RowCheck() for row in rows}, np.nan)
    sample = wanted = list(range(len(rows)))
    if len(rows) >= _SCREENED_FROM and alignment.structure:
        sample = list(spread_evenly(wanted, _SAMPLE))
        wanted = sorted(
            {*sample, *np.flatnonzero(rows_worth_fitting(rows, alignment.structure, task.part(0, 0.1))).tolist()}
        )
    found = fitted_rows(alignment, rows, wanted, settings, task.part(0.1, 0.9))
    typical = float(np.median([found[rows[number].key].score for number in sample]))
    passed = {row.key: RowCheck() for row in rows if row.key not in found}
    return RowChecks(alignment, _with_outliers(alignment, found, passed, typical, settings, task.part(0.9, 1)), typical)


def rechecked(earlier: RowChecks, alignment: Alignment, settings: Settings, task: Task) -> RowChecks | None:
    """Only the rows that differ are fitted again. None if too many do, or the columns have other pairs or locks."""
    before, rows = earlier.alignment, [row for row in alignment.rows if row.residues]
    successors = np.arange(before.width) if before.width == alignment.width else column_successors(before, alignment)
    if len(rows) < 2 or not _same_columns(before, alignment, successors):
        return None
    old = {row.key: row for row in before.rows if row.residues}
    tied_before, tied = tied_columns(before), tied_columns(alignment)
    same = {row.key for row in rows if row.key in old and _stands_as_before(old[row.key], row, successors)}
    changed = earlier.changed.union({*old, *(row.key for row in rows)} - same)
    if len(changed) > MOST_CHANGED_SHARE * len(rows):
        return None
    kept: dict[int, RowCheck] = {}
    for row in rows:
        if row.key in same and successors[tied_before.get(row.key, [])].tolist() == tied.get(row.key, []):
            check = earlier.by_key[row.key]
            fixes = tuple(filter(None, (shifted(fix, successors) for fix in check.fixes)))
            if len(fixes) == len(check.fixes):
                kept[row.key] = check._replace(fixes=fixes)
    wanted = [number for number, row in enumerate(rows) if row.key not in kept]
    found = fitted_rows(alignment, rows, wanted, settings, task.part(0, 0.9))
    by_key = _with_outliers(alignment, found, kept, earlier.typical, settings, task.part(0.9, 1))
    return RowChecks(alignment, by_key, earlier.typical, changed)


def _same_columns(before: Alignment, after: Alignment, successors: NDArray[np.intp]) -> bool:
    pairs = successors[as_array(before.structure or ())], as_array(after.structure or ())
    locks = successors[locked_columns(before)], np.flatnonzero(locked_columns(after))
    return before.aligned == after.aligned and np.array_equal(*pairs) and np.array_equal(*locks)


def _stands_as_before(old: Row, new: Row, successors: NDArray[np.intp]) -> bool:
    if old is new:
        return True
    facts = [(row.name, row.residues, row.structure, is_locked(row), folding_evidence(row)) for row in (old, new)]
    return facts[0] == facts[1] and np.array_equal(successors[old.columns], new.columns)


def fitted_rows(
    alignment: Alignment, rows: Sequence[Row], wanted: Sequence[int], settings: Settings, task: Task
) -> dict[int, RowCheck]:
    """By key, for the `wanted` ones of the rows."""
    partner, locked = partners(alignment.structure or (), alignment.width), locked_columns(alignment)
    tied = tied_columns(alignment)

    def evaluate(refit: Refit) -> tuple[int, RowCheck]:
        fixed = locked.copy()
        fixed[tied.get(refit.row.key, [])] = True
        fixes = () if is_locked(refit.row) else tuple(local_fixes(refit, partner, fixed, task))
        return refit.row.key, RowCheck(fixes, suspects.family_score(refit.row.residues, refit.others, refit.posterior))

    return dict(refit_rows(alignment, rows, evaluate, settings, task, wanted))


def _with_outliers(
    alignment: Alignment,
    found: dict[int, RowCheck],
    kept: dict[int, RowCheck],
    typical: float,
    settings: Settings,
    task: Task,
) -> dict[int, RowCheck]:
    """Both kinds of checks together. The low scores among those just `found` are looked into."""
    checks, rows = kept | found, {row.key: row for row in alignment.rows if row.residues}
    low = [key for key, check in checks.items() if check.score < suspects.LOW_SCORE_SHARE * typical]
    low = sorted(low, key=lambda key: checks[key].score)[:_MOST_LOW_SCORING]
    doubted, trusted = [rows[key] for key in low if key in found], [row for key, row in rows.items() if key not in low]
    if not doubted or len(trusted) < 2:
        return checks
    others = others_of(trusted, column_pairs(alignment, trusted, settings, task.quiet()))
    longest = max(len(row.residues) for row in doubted)
    task = settings.within_memory(task, BYTES_PER_NODE * longest * len(others.filled), ADVICE)
    verdicts = task.map(lambda row: suspects.outlier(row, others, typical, task), doubted, "Checking rows")
    for row, verdict in zip(doubted, verdicts, strict=True):
        checks[row.key] = checks[row.key]._replace(outlier=verdict)
    return checks
