"""The whole check of an alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rnaeditor.engine.covariation.evidence import collect_evidence
from rnaeditor.engine.covariation.significance import assess
from rnaeditor.engine.folding.constraints import column_pairs
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.learned.crf import BYTES_PER_NODE
from rnaeditor.engine.pseudoknots.prediction import predicted_structure
from rnaeditor.engine.review import suspects
from rnaeditor.engine.review.extensions import helix_extensions
from rnaeditor.engine.review.findings import Report, Suggestion, Suspect
from rnaeditor.engine.review.fixes import local_fixes
from rnaeditor.engine.review.helix_changes import helix_changes
from rnaeditor.engine.review.refits import ADVICE, Refit, others_of, refit_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.engine.statistics.column_counts import ColumnCounts, Covariation
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.anchors import tied_columns, unmet_anchors
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.model.structure import helices, partners

_MOST_SUGGESTIONS = 200
_MOST_LOW_SCORING = 40
_MOST_LISTED = 8


def review(alignment: Alignment, settings: Settings, task: Task) -> Report:
    """Statistics and problems from the column counts; fixes and suspect rows from fitting each row to the others."""
    rows = [row for row in alignment.rows if row.residues]
    statistics = {
        "rows": len(alignment.rows),
        "mean_length": sum(len(row.residues) for row in rows) / max(len(rows), 1),
    }
    duplicates = tuple(suspects.duplicates(rows))
    if not alignment.aligned and len({len(row.residues) for row in rows}) > 1:
        return Report(statistics, ("The sequences are not aligned yet.",), (), duplicates, ())
    counts = ColumnCounts.of(alignment)
    statistics |= {
        "columns": alignment.width,
        "mean_identity": counts.mean_identity,
        "pairs": len(counts.pairs),
        "helices": len(helices(counts.pairs)),
        "compensatory_pairs": int(np.count_nonzero(counts.covariation == Covariation.COMPENSATORY)),
        "broken_pairs": counts.broken_pairs,
    }
    fixes, outliers = _refitted(alignment, rows, settings, task) if len(rows) > 1 else ([], [])
    found = _grouped_by_row([*outliers, *suspects.truncated(rows, counts), *duplicates])
    extensions = tuple(helix_extensions(alignment, counts))
    return Report(statistics, tuple(_problems(alignment, counts)), tuple(fixes), found, extensions)


def with_covariation(report: Report, alignment: Alignment, settings: Settings, task: Task) -> Report:
    """The review with what the covariation test adds to it."""
    if "columns" not in report.statistics:
        return report
    try:
        tested = assess(alignment, collect_evidence(alignment, task.part(0, 0.5)))
        predicted = None
        if alignment.structure:
            predicted = predicted_structure(alignment, settings, DEFAULT_THRESHOLD, task.part(0.5, 1), pseudoknots=True)
    except Cancelled:
        raise
    except RnaEditorError as refusal:
        return replace(report, problems=(*report.problems, f"The helices were not tested. {refusal}"))
    statistics = report.statistics | {"covarying_pairs": tested.observed, "expected_covarying_pairs": tested.expected}
    return replace(report, statistics=statistics, helix_changes=helix_changes(alignment, tested, predicted))


def _grouped_by_row(found: Sequence[Suspect]) -> tuple[Suspect, ...]:
    """All that speaks against one row comes together, where the first of it stood."""
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(suspect.row for suspect in found))}
    return tuple(sorted(found, key=lambda suspect: ranks[suspect.row]))


def _refitted(
    alignment: Alignment, rows: Sequence[Row], settings: Settings, task: Task
) -> tuple[list[Suggestion], list[Suspect]]:
    partner, locked = partners(alignment.structure or (), alignment.width), locked_columns(alignment)
    tied = tied_columns(alignment)

    def evaluate(refit: Refit) -> tuple[list[Suggestion], float]:
        fixed = locked.copy()
        fixed[tied.get(refit.row.key, [])] = True
        fixes = [] if is_locked(refit.row) else local_fixes(refit, partner, fixed, task)
        return fixes, suspects.family_score(refit.row.residues, refit.others, refit.posterior)

    results = refit_rows(alignment, rows, evaluate, settings, task.part(0, 0.9))
    outliers = _outliers(alignment, rows, np.array([score for _, score in results]), settings, task.part(0.9, 1))
    outlier_names = {suspect.row for suspect in outliers}
    fixes = [fix for found, _ in results for fix in found if fix.row not in outlier_names]
    return sorted(fixes, key=lambda fix: -fix.gain)[:_MOST_SUGGESTIONS], outliers


def _outliers(
    alignment: Alignment, rows: Sequence[Row], scores: np.ndarray, settings: Settings, task: Task
) -> list[Suspect]:
    """The foreign and reversed rows among those with a low `suspects.family_score`, which `scores` holds."""
    typical = float(np.median(scores))
    low_scoring = [
        number
        for number in np.argsort(scores)[:_MOST_LOW_SCORING]
        if scores[number] < suspects.LOW_SCORE_SHARE * typical
    ]
    trusted = [row for number, row in enumerate(rows) if number not in low_scoring]
    if not low_scoring or len(trusted) < 2:
        return []
    others = others_of(trusted, column_pairs(alignment, trusted, settings, task.quiet()))
    longest = max(len(rows[number].residues) for number in low_scoring)
    task = settings.within_memory(task, BYTES_PER_NODE * longest * len(others.filled), ADVICE)
    found = task.map(lambda number: suspects.outlier(rows[number], others, typical, task), low_scoring, "Checking rows")
    return [suspect for suspect in found if suspect]


def _problems(alignment: Alignment, counts: ColumnCounts) -> Iterator[str]:
    if not counts.pairs:
        yield "There is no consensus structure (SS_cons), which cmbuild needs. Fold the alignment to get one."
    broken = [pair for pair, kind in zip(counts.pairs, counts.covariation, strict=True) if kind == Covariation.BROKEN]
    lists = {
        "Rows without residues": [row.name for row in alignment.rows if not row.residues],
        "Columns of gaps alone": [str(column + 1) for column in np.flatnonzero(counts.occupancy == 0)],
        "Pairs that most rows cannot form": [f"{i + 1}·{j + 1}" for i, j in broken],
        "Pairs too close to close a loop": [f"{i + 1}·{j + 1}" for i, j in counts.pairs if j - i <= SHORTEST_HAIRPIN],
        "Anchors whose residues do not share a column": [anchor.name for anchor in unmet_anchors(alignment)],
    }
    for title, items in lists.items():
        if items:
            more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
            yield f"{title}: {', '.join(items[:_MOST_LISTED])}{more}."
