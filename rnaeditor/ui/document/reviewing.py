"""The two analyses behind the suggestions, with what each keeps so that a small edit need not start it afresh.

They run on a worker, and import the modules that load numba only there.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rnaeditor.engine.covariation.results import CovariationReport
from rnaeditor.engine.review.findings import HelixChange, Report
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.unpaired import held_unpaired_columns
from rnaeditor.ui.document.engine_settings import EngineSettings

if TYPE_CHECKING:
    from rnaeditor.engine.pseudoknots.prediction import Predicted
    from rnaeditor.engine.review.row_checks import RowChecks


class Review(NamedTuple):
    report: Report
    rows: "RowChecks"


class HelixReview(NamedTuple):
    changes: tuple[HelixChange, ...]
    # The alignment for which the null of the covariation test and the prediction were computed, and those two.
    basis: Alignment
    covariation: CovariationReport
    predicted: "Predicted | None"


def review_rows(alignment: Alignment, settings: EngineSettings, task: Task) -> Review:
    warm_up(task)
    from rnaeditor.engine.review.report import report_of
    from rnaeditor.engine.review.row_checks import check_rows

    rows = check_rows(alignment, settings.folding, task)
    return Review(report_of(alignment, rows), rows)


def update_rows(earlier: Review, alignment: Alignment, settings: EngineSettings, task: Task) -> Review | None:
    from rnaeditor.engine.review.report import report_of
    from rnaeditor.engine.review.row_checks import rechecked

    rows = rechecked(earlier.rows, alignment, settings.folding, task)
    return None if rows is None else Review(report_of(alignment, rows), rows)


def review_helices(alignment: Alignment, settings: EngineSettings, task: Task, *, predicts: bool) -> HelixReview:
    warm_up(task)
    from rnaeditor.engine.covariation.evidence import collect_evidence
    from rnaeditor.engine.covariation.significance import assess
    from rnaeditor.engine.pseudoknots.prediction import predicted_structure
    from rnaeditor.engine.review.helix_changes import helix_changes

    predicted = None
    if alignment.structure and settings.pseudoknots and predicts:
        predicted = predicted_structure(alignment, settings.folding, settings.threshold, task, pseudoknots=True)
    covariation = assess(alignment, collect_evidence(alignment, task))
    return HelixReview(helix_changes(alignment, covariation, predicted), alignment, covariation, predicted)


def update_helices(
    earlier: HelixReview, alignment: Alignment, settings: EngineSettings, task: Task
) -> HelixReview | None:
    """The pairs are scored again, against the earlier null and beside the earlier prediction."""
    from rnaeditor.engine.covariation.significance import reassessed
    from rnaeditor.engine.review.helix_changes import helix_changes
    from rnaeditor.engine.review.row_checks import MOST_CHANGED_SHARE

    basis = earlier.basis
    old, new = ({(row.key, row.text) for row in each.rows} for each in (basis, alignment))
    changed = {key for key, _ in old ^ new}
    if len(changed) > MOST_CHANGED_SHARE * len(new) or bool(basis.structure) != bool(alignment.structure):
        return None
    if not np.array_equal(held_unpaired_columns(basis), held_unpaired_columns(alignment)):
        return None
    covariation = reassessed(earlier.covariation, alignment, task)
    if covariation is None:
        return None
    return earlier._replace(changes=helix_changes(alignment, covariation, earlier.predicted))
