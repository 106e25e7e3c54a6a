"""A predicted structure with its pseudoknots."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.pseudoknots.candidates import Pseudoknot, pseudoknot_candidates, with_pseudoknots
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.structure.consensus import best_structure, pair_candidates
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.pairing import with_prediction
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.structure import Pairs, as_array, helices, nested, normalised, without
from rnaeditor.model.unpaired import held_unpaired_cells, held_unpaired_columns

_KNOWN_FROM = 0.5


class Predicted(NamedTuple):
    pairs: Pairs
    # Those of the pairs that are such.
    pseudoknots: Pairs
    # Of these pairs, and of those that were not chosen.
    candidates: PairProbabilities


def predicted_structure(
    alignment: Alignment, settings: Settings, threshold: float, task: Task, *, pseudoknots: bool
) -> Predicted:
    """Whatever SS_cons and the locks say."""
    candidates = pair_candidates(alignment, settings, task.part(0, 0.85 if pseudoknots else 1))
    found = Predicted(best_structure(candidates, threshold, task), (), candidates)
    if not pseudoknots:
        return found
    return _knotted(alignment, found, np.zeros(alignment.width, np.bool_), settings, threshold, task.part(0.85, 1))


def with_predicted_pseudoknots(alignment: Alignment, settings: Settings, threshold: float, task: Task) -> Alignment:
    """For an alignment whose SS_cons has just been predicted. Locked columns and the pairs that must stay do stay."""
    barred = locked_columns(alignment)
    barred[as_array(with_prediction(alignment, ()).structure or ())] = True
    candidates = pair_candidates(alignment, settings, task.part(0, 0.5))
    start = Predicted(nested(alignment.structure or (), alignment.pseudoknots), (), candidates)
    found = _knotted(alignment, start, barred, settings, threshold, task.part(0.5, 1))
    return with_prediction(alignment, found.pairs, found.pseudoknots) if found.pseudoknots else alignment


def _knotted(
    alignment: Alignment, start: Predicted, barred: np.ndarray, settings: Settings, threshold: float, task: Task
) -> Predicted:
    """No pseudoknot enters a `barred` column, nor one that is held unpaired, itself or in most rows."""
    held = sum((cells for row in alignment.rows if (cells := held_unpaired_cells(row)) is not None), 0)
    barred = barred | held_unpaired_columns(alignment) | (2 * held > len(alignment.rows))
    widest = settings.max_span or alignment.width
    offered = []
    for knot in (*_known(alignment, start), *pseudoknot_candidates(alignment, start.pairs, start.candidates, task)):
        if allowed := {(i, j): p for (i, j), p in knot.items() if j - i < widest and not (barred[i] or barred[j])}:
            offered.append(allowed)
    pairs, chosen = with_pseudoknots(start.pairs, offered, threshold)
    pseudoknots = normalised(pair for knot in chosen for pair in knot)
    # A pair that the nested fold offers too has the probability under which it was chosen, or else the higher one.
    likely = {pair: p for knot in offered[::-1] for pair, p in knot.items()}
    left, right = as_array(tuple(likely)).T
    lacking = np.maximum(np.array(list(likely.values())) - start.candidates.lookup(left, right), 0)
    added = PairProbabilities.summed(alignment.width, left, right, lacking)
    return Predicted(pairs, pseudoknots, PairProbabilities.mixed([start.candidates, added], [1, 1]))


def _known(alignment: Alignment, start: Predicted) -> Iterator[Pseudoknot]:
    """The helices of the rows' own structures, for which the nested prediction had no room."""
    if any(row.pseudoknots for row in alignment.rows):
        known = start.candidates.above(_KNOWN_FROM)
        pairs = zip(known.left.tolist(), known.right.tolist(), strict=True)
        probability = dict(zip(pairs, known.probability.tolist(), strict=True))
        for helix in helices(without(tuple(probability), start.pairs)):
            yield {pair: probability[pair] for pair in helix}
