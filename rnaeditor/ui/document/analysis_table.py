"""The background analyses: how each is computed, when it may start unasked, and how it outlives an edit.

The engine is imported inside the functions, which run on a worker: the window starts without it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rnaeditor.engine.folding.rows import WINDOW_SPAN
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import same_order
from rnaeditor.model.edits.rows import restore_order
from rnaeditor.model.structure import as_array
from rnaeditor.model.tree import Tree
from rnaeditor.ui.runtime.engine_loading import loaded_engine

_MOST_TREE_CELLS = 25_000_000
_MOST_COLUMNS = 1500
_MOST_SCI_COLUMNS = 600
# About a thousand tRNAs, or 70 rows of 300 columns.
_FOLDING_STEPS = 2e9


class AnalysisSettings(NamedTuple):
    folding: Settings = Settings()
    threshold: float = DEFAULT_THRESHOLD


@dataclass(frozen=True)
class Recipe:
    # For the status bar.
    activity: str
    compute: Callable[[Alignment, AnalysisSettings, Task], Any]
    # The result for one alignment, as it applies to an edited one; None if it does not.
    fit: Callable[[Any, Alignment, Alignment], Any]
    # Whether it may start unasked: it should take seconds, not minutes.
    affordable: Callable[[Alignment], bool]


def _tree(alignment: Alignment, settings: AnalysisSettings, task: Task) -> Any:
    from rnaeditor.engine.trees.similarity import identity_tree

    if not alignment.aligned:
        return None
    # Ties are broken by the order of the rows, so sorting by the tree would otherwise change the tree.
    original = restore_order(alignment)
    return _fit_tree(identity_tree(original, task), original, alignment)


def _prediction(alignment: Alignment, settings: AnalysisSettings, task: Task) -> Any:
    if not alignment.aligned:
        return None
    temperature = settings.folding.temperature
    return loaded_engine(task).consensus(
        alignment, threshold=settings.threshold, temperature=temperature, progress=task.report, cancel=task.cancel
    )


def _confidence(alignment: Alignment, settings: AnalysisSettings, task: Task) -> Any:
    return (
        loaded_engine(task).confidence(alignment, progress=task.report, cancel=task.cancel)
        if alignment.aligned
        else None
    )


def _sci(alignment: Alignment, settings: AnalysisSettings, task: Task) -> Any:
    from rnaeditor.engine.statistics.metrics import sci

    return sci(alignment, settings.folding, task) if alignment.aligned else None


def _report(alignment: Alignment, settings: AnalysisSettings, task: Task) -> Any:
    from rnaeditor.api.checking import check

    loaded_engine(task)
    return check(alignment, progress=task.report, cancel=task.cancel) if alignment.aligned else None


def _old_numbers(source: Alignment, edited: Alignment) -> np.ndarray | None:
    """Each edited row's number in `source`, if they are the same rows."""
    if len(source.rows) != len(edited.rows):
        return None
    old, new = (np.array([row.key for row in alignment.rows]) for alignment in (source, edited))
    order = np.empty(len(new), np.intp)
    order[np.argsort(new)] = np.argsort(old)
    return order if np.array_equal(old[order], new) else None


def _fit_tree(tree: Tree, source: Alignment, edited: Alignment) -> Tree | None:
    if same_order(source, edited):
        return tree
    order = _old_numbers(source, edited)
    if order is None:
        return None
    renumbered = np.r_[np.argsort(order), len(order) : 2 * len(order)]
    joins = tuple(zip(*renumbered[as_array(tree.joins)].T.tolist(), strict=True))
    return Tree(joins, (*map(tree.lengths.__getitem__, order.tolist()), *tree.lengths[len(order) :]))


def _fit_cells(values: np.ndarray, source: Alignment, edited: Alignment) -> np.ndarray | None:
    if source.width != edited.width:
        return None
    if same_order(source, edited):
        return values
    order = _old_numbers(source, edited)
    return None if order is None else values[order]


def _fit_columns(value: Any, source: Alignment, edited: Alignment) -> Any:
    return value if source.width == edited.width else None


def _keep(value: Any, source: Alignment, edited: Alignment) -> Any:
    return value


def _every_row_folds_soon(alignment: Alignment) -> bool:
    # Folding is cubic in the length until it is done in windows, and linear from there.
    steps = len(alignment.rows) * alignment.width * min(alignment.width, 2 * WINDOW_SPAN) ** 2
    return steps <= _FOLDING_STEPS and alignment.width <= _MOST_COLUMNS


# In the order in which they run. The prediction and the SCI fold only a sample of the rows.
ANALYSES = {
    "tree": Recipe(
        "Building the tree",
        _tree,
        _fit_tree,
        lambda alignment: len(alignment.rows) * alignment.width <= _MOST_TREE_CELLS,
    ),
    "confidence": Recipe("Computing confidence", _confidence, _fit_cells, _every_row_folds_soon),
    "prediction": Recipe(
        "Predicting the structure", _prediction, _fit_columns, lambda alignment: alignment.width <= _MOST_COLUMNS
    ),
    "sci": Recipe("Computing the SCI", _sci, _keep, lambda alignment: alignment.width <= _MOST_SCI_COLUMNS),
    "report": Recipe("Checking the rows", _report, _keep, _every_row_folds_soon),
}
