"""The whole check of an alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rnaeditor.engine.covariation.evidence import collect_evidence
from rnaeditor.engine.covariation.significance import assess
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.pseudoknots.prediction import predicted_structure
from rnaeditor.engine.review import suspects
from rnaeditor.engine.review.extensions import helix_extensions
from rnaeditor.engine.review.findings import Report, Suspect
from rnaeditor.engine.review.helix_changes import helix_changes
from rnaeditor.engine.review.row_checks import RowChecks, check_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.engine.statistics.column_counts import ColumnCounts, Covariation
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.anchors import unmet_anchors
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.structure import helices

_MOST_SUGGESTIONS = 200
_MOST_LISTED = 8


def review(alignment: Alignment, settings: Settings, task: Task) -> Report:
    """Statistics and problems from the column counts; fixes and suspect rows from fitting each row to the others."""
    return report_of(alignment, check_rows(alignment, settings, task) if _has_columns(alignment) else None)


def _has_columns(alignment: Alignment) -> bool:
    return alignment.aligned or len({len(row.residues) for row in alignment.rows if row.residues}) <= 1


def report_of(alignment: Alignment, checks: RowChecks | None) -> Report:
    """`checks` are those of its rows, or None if it is not aligned."""
    rows = [row for row in alignment.rows if row.residues]
    statistics = {
        "rows": len(alignment.rows),
        "mean_length": sum(len(row.residues) for row in rows) / max(len(rows), 1),
    }
    duplicates = tuple(suspects.duplicates(rows))
    if checks is None:
        return Report(statistics, ("The sequences are not aligned yet.",), (), duplicates, ())
    counts = ColumnCounts.of(alignment)
    statistics |= {
        "columns": alignment.width,
        "mean_identity": counts.mean_identity,
        "pairs": len(counts.pairs),
        "helices": len(helices(counts.pairs)),
        # Programs know it by this name, though one compensatory change is no evidence of covariation.
        "covarying_pairs": int(np.count_nonzero(counts.covariation == Covariation.COMPENSATORY)),
        "broken_pairs": counts.broken_pairs,
    }
    by_row = [checks.by_key[row.key] for row in rows]
    poorest = sorted((check for check in by_row if check.outlier), key=lambda check: check.score)
    outliers = filter(None, (check.outlier for check in poorest))
    fixes = [fix for check in by_row if not check.outlier for fix in check.fixes]
    fixes = sorted(fixes, key=lambda fix: -fix.gain)[:_MOST_SUGGESTIONS]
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
    statistics = report.statistics | {"significant_pairs": tested.observed, "expected_significant": tested.expected}
    return replace(report, statistics=statistics, helix_changes=helix_changes(alignment, tested, predicted))


def _grouped_by_row(found: Sequence[Suspect]) -> tuple[Suspect, ...]:
    """All that speaks against one row comes together, where the first of it stood."""
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(suspect.row for suspect in found))}
    return tuple(sorted(found, key=lambda suspect: ranks[suspect.row]))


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
