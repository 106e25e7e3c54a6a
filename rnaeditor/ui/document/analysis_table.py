"""The table of background analyses. Each entry is also the typed key under which its result is asked for.

Modules that load numba are imported inside the functions, which run on a worker: the window starts without them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.api import predicting
from rnaeditor.engine.covariation.results import CovariationReport, moved_report
from rnaeditor.engine.folding.rows import LIMITED_SPAN
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.mutual_information import MutualInformation, mutual_information
from rnaeditor.engine.statistics.row_scores import RowScores, row_scores
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import changed_numbers, same_order
from rnaeditor.model.edits.rows import restore_order
from rnaeditor.model.marks import HIDDEN_TAG, with_note
from rnaeditor.model.names import stored_names
from rnaeditor.model.probing import folding_evidence
from rnaeditor.model.structure import as_array
from rnaeditor.model.tree import Tree
from rnaeditor.model.unpaired import held_unpaired_columns
from rnaeditor.ui.document import reviewing
from rnaeditor.ui.document.engine_settings import EngineSettings

Result = TypeVar("Result")
_Comparison = Callable[[Alignment, Alignment], bool]

_MOST_TREE_CELLS = 25_000_000
_MOST_COLUMNS = 1500
_MOST_SCI_COLUMNS = 600
# About a thousand tRNAs, or 70 rows of 300 columns.
_FOLDING_STEPS = 2e9
# About 500 rows of 1,000 columns.
_MOST_FITTED_CELLS = 500_000
_MOST_COVARIATION_CELLS = 1_500_000
_COVARIATION_STEPS = 2e9


def _same_rows(before: Alignment, after: Alignment) -> bool:
    """Whether the rows would fold and align alike: names, groups, locks and the file's own annotation may differ."""
    if before.rows is after.rows:
        return True
    replaced = ((before.rows[number], after.rows[number]) for number in changed_numbers(before, after))
    return len(before.rows) == len(after.rows) and all(
        (old.key, old.text, old.tracks) == (new.key, new.text, new.tracks)
        and folding_evidence(old) == folding_evidence(new)
        for old, new in replaced
    )


def _same_rows_and_constraints(before: Alignment, after: Alignment) -> bool:
    return _same_rows(before, after) and np.array_equal(held_unpaired_columns(before), held_unpaired_columns(after))


def _same_but_for_hiding(before: Alignment, after: Alignment) -> bool:
    if (before.tracks, before.notes) != (after.tracks, after.notes) or not _same_rows(before, after):
        return False
    replaced = ((before.rows[number], after.rows[number]) for number in changed_numbers(before, after))
    return all(
        (old.name, with_note(old.notes, HIDDEN_TAG, None)) == (new.name, with_note(new.notes, HIDDEN_TAG, None))
        for old, new in replaced
    )


def _same_rows_and_tracks(before: Alignment, after: Alignment) -> bool:
    return before.tracks == after.tracks and _same_rows(before, after)


def _in_any_order(same: _Comparison) -> _Comparison:
    """For a result that holds no row numbers, and so outlasts sorting."""

    def compare(before: Alignment, after: Alignment) -> bool:
        if len(before.rows) == len(after.rows) and not same_order(before, after):
            before, after = restore_order(before), restore_order(after)
        return same(before, after)

    return compare


@dataclass(eq=False)
class Analysis(Generic[Result]):
    # For the status bar.
    activity: str
    # It runs on a worker, and is given only aligned rows.
    compute: Callable[[Alignment, EngineSettings, Task], Result]
    # Whether it may start unasked: it should take seconds, not minutes.
    affordable: Callable[[Alignment], bool]
    # Whether an edit, from the first alignment to the second, leaves the result as it is.
    unaffected: _Comparison = lambda before, after: False
    # The settings that it reads.
    reads: Callable[[EngineSettings], object] = lambda settings: settings.folding
    # An outdated result as it can be drawn on the edited alignment; None if it cannot.
    carry_over: Callable[[Result, Alignment, Alignment], Result | None] = lambda result, before, after: None
    # Whether the outdated result stays on show although no new one is coming.
    stays_when_held: bool = False
    # Whether it stays on show during a preview. A result that names columns must not: the preview may shift them.
    stays_in_preview: bool = False
    # A quick stand-in for an edited or previewed alignment, from an earlier result. It runs on a worker, at once.
    estimate: Callable[[Result, Alignment, Task], Result | None] | None = None
    # Makes an outdated result current at a small part of the cost, or gives None if the edit was too great for that.
    # It runs on a worker, before any `compute`, and whether or not that is affordable.
    update: Callable[[Result, Alignment, EngineSettings, Task], Result | None] | None = None


def _tree(alignment: Alignment, settings: EngineSettings, task: Task) -> Tree:
    from rnaeditor.engine.trees.similarity import identity_tree

    # Ties are broken by the order of the rows, so sorting by the tree would otherwise change the tree.
    original = restore_order(alignment)
    tree = _renumbered(identity_tree(original, task), original, alignment)
    assert tree is not None
    return tree


def _prediction(alignment: Alignment, settings: EngineSettings, task: Task) -> predicting.Prediction:
    warm_up(task)
    return predicting.predict(alignment, settings.folding, settings.threshold, settings.pseudoknots, task)


def _covariation(alignment: Alignment, settings: EngineSettings, task: Task) -> CovariationReport:
    from rnaeditor.engine.covariation.evidence import collect_evidence
    from rnaeditor.engine.covariation.significance import assess

    return assess(alignment, collect_evidence(alignment, task))


def _rescored_covariation(earlier: CovariationReport, alignment: Alignment, task: Task) -> CovariationReport | None:
    from rnaeditor.engine.covariation.significance import reassessed

    return reassessed(earlier, alignment, task)


def _confidence(alignment: Alignment, settings: EngineSettings, task: Task) -> NDArray[np.float32]:
    warm_up(task)
    return predicting.confidence(alignment, **settings.folding_arguments(task))


def _row_scores(alignment: Alignment, settings: EngineSettings, task: Task) -> dict[int, RowScores]:
    return {row.key: scores for row, scores in zip(alignment.rows, row_scores(alignment, task), strict=True)}


def _mean_confidence(alignment: Alignment, settings: EngineSettings, task: Task) -> dict[int, float]:
    # In one order, so that sorting the rows by the result does not change it.
    original = restore_order(alignment)
    values = zip(original.rows, _confidence(original, settings, task), strict=True)
    return {row.key: float(np.nanmean(line)) for row, line in values if row.residues}


def _sci(alignment: Alignment, settings: EngineSettings, task: Task) -> float:
    from rnaeditor.engine.statistics.metrics import sci

    return sci(alignment, settings.folding, task)


def _helix_changes(alignment: Alignment, settings: EngineSettings, task: Task) -> reviewing.HelixReview:
    return reviewing.review_helices(alignment, settings, task, predicts=PREDICTION.affordable(alignment))


def _renumbered(tree: Tree, before: Alignment, after: Alignment) -> Tree | None:
    """The tree with the row numbers of `after` as its leaves; None if that has other rows."""
    if same_order(before, after):
        return tree
    old, new = (np.array([row.key for row in alignment.rows]) for alignment in (before, after))
    if not np.array_equal(np.sort(old), np.sort(new)):
        return None
    order = np.empty(len(new), np.intp)
    order[np.argsort(new)] = np.argsort(old)
    renumbered = np.r_[np.argsort(order), len(order) : 2 * len(order)]
    joins = tuple(zip(*renumbered[as_array(tree.joins)].T.tolist(), strict=True))
    return Tree(joins, (*map(tree.lengths.__getitem__, order.tolist()), *tree.lengths[len(order) :]))


def _if_same_width(result: Result, before: Alignment, after: Alignment) -> Result | None:
    return result if before.width == after.width else None


def _carried_covariation(report: CovariationReport, before: Alignment, after: Alignment) -> CovariationReport | None:
    """Across a new or a deleted column, the pairs of SS_cons keep their results in order."""
    if before.width == after.width:
        return report
    old, new = [(pair.left, pair.right) for pair in report.pairs if pair.in_structure], after.structure or ()
    return moved_report(report, dict(zip(old, new, strict=True))) if len(old) == len(new) else None


def _every_row_folds_soon(alignment: Alignment) -> bool:
    # Folding is cubic in the length until it is done in windows, and linear from there.
    steps = len(alignment.rows) * alignment.width * min(alignment.width, 2 * LIMITED_SPAN) ** 2
    return steps <= _FOLDING_STEPS and alignment.width <= _MOST_COLUMNS


def _every_row_is_fitted_soon(alignment: Alignment) -> bool:
    return len(alignment.rows) * alignment.width <= _MOST_FITTED_CELLS and alignment.width <= _MOST_COLUMNS


def _covariation_is_tested_soon(alignment: Alignment) -> bool:
    # About as many columns are tested as a row has residues, however wide the gaps make the alignment.
    rows, length = len(alignment.rows), max(len(row.residues) for row in alignment.rows[:20])
    return rows * length <= _MOST_COVARIATION_CELLS and max(rows, 100) * length**2 <= _COVARIATION_STEPS


def _same_rows_and_helices(before: Alignment, after: Alignment) -> bool:
    old, new = ((each.structure, each.pseudoknots, stored_names(each)) for each in (before, after))
    return old == new and _same_rows(before, after)


TREE = Analysis(
    "Building the tree",
    _tree,
    affordable=lambda alignment: len(alignment.rows) * alignment.width <= _MOST_TREE_CELLS,
    unaffected=_same_rows,
    reads=lambda settings: None,
    carry_over=_renumbered,
    stays_in_preview=True,
)
MUTUAL_INFORMATION: Analysis[MutualInformation] = Analysis(
    "Measuring mutual information",
    lambda alignment, settings, task: mutual_information(alignment, task),
    affordable=lambda alignment: True,
    unaffected=_in_any_order(_same_rows),
    reads=lambda settings: None,
    carry_over=_if_same_width,
)
COVARIATION: Analysis[CovariationReport] = Analysis(
    "Testing covariation",
    _covariation,
    affordable=_covariation_is_tested_soon,
    unaffected=_in_any_order(_same_rows_and_helices),
    reads=lambda settings: None,
    carry_over=_carried_covariation,
    estimate=_rescored_covariation,
)
CONFIDENCE = Analysis("Computing confidence", _confidence, _every_row_folds_soon, unaffected=_same_but_for_hiding)
# These two are by row key.
ROW_SCORES: Analysis[dict[int, RowScores]] = Analysis(
    "Scoring the rows",
    _row_scores,
    affordable=lambda alignment: True,
    unaffected=_in_any_order(_same_rows_and_tracks),
    reads=lambda settings: None,
    carry_over=lambda scores, before, after: scores,
    stays_in_preview=True,
)
MEAN_CONFIDENCE: Analysis[dict[int, float]] = Analysis(
    "Computing confidence",
    _mean_confidence,
    affordable=_every_row_folds_soon,
    unaffected=_in_any_order(_same_rows_and_tracks),
    carry_over=lambda means, before, after: means,
    stays_when_held=True,
    stays_in_preview=True,
)
# The prediction and the SCI fold only a sample of the rows.
PREDICTION: Analysis[predicting.Prediction] = Analysis(
    "Predicting the structure",
    _prediction,
    affordable=lambda alignment: alignment.width <= _MOST_COLUMNS,
    unaffected=_in_any_order(_same_rows_and_constraints),
    reads=lambda settings: (settings.folding, settings.threshold, settings.pseudoknots),
    carry_over=_if_same_width,
)
SCI = Analysis(
    "Computing the SCI",
    _sci,
    affordable=lambda alignment: alignment.width <= _MOST_SCI_COLUMNS,
    unaffected=_in_any_order(_same_rows),
)
# A curator works down its list, and each suggestion checks for itself that its row is still as it found it.
REPORT = Analysis(
    "Checking the rows",
    reviewing.review_rows,
    affordable=_every_row_is_fitted_soon,
    update=reviewing.update_rows,
    unaffected=_same_but_for_hiding,
    carry_over=lambda report, before, after: report,
    stays_when_held=True,
)
# Apart from the report, which a deep family waits for although it is there that covariation says the most.
HELIX_CHANGES: Analysis[reviewing.HelixReview] = Analysis(
    "Weighing the helices",
    _helix_changes,
    update=reviewing.update_helices,
    affordable=_covariation_is_tested_soon,
    unaffected=_same_but_for_hiding,
    reads=PREDICTION.reads,
    carry_over=_if_same_width,
    stays_when_held=True,
)

# In the order in which they run.
ANALYSES: list[Analysis[Any]] = [
    ROW_SCORES,
    TREE,
    COVARIATION,
    MUTUAL_INFORMATION,
    CONFIDENCE,
    MEAN_CONFIDENCE,
    PREDICTION,
    SCI,
    HELIX_CHANGES,
    REPORT,
]
