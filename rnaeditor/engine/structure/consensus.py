"""The consensus structure of an alignment, with a probability for each pair.

The probability is a mean of three: of the ensemble under the trained terms, of the broad thermodynamic ensemble of the
alignment, and of the rows' own folds.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import max_weight_structure
from rnaeditor.engine.folding.partition import fold_ensemble
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.structure.evidence import PairEvidence, collect_evidence
from rnaeditor.engine.structure.trained_terms import candidate_features, factors_of, shipped_network
from rnaeditor.model.alignment import CONSTRAINT_TAG, Alignment, Row, find_track
from rnaeditor.model.edits.pairing import with_prediction
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.probing import folding_evidence
from rnaeditor.model.structure import Pairs, as_array, nested
from rnaeditor.model.unpaired import held_unpaired_columns

# The shares of the trained terms, the broad fold and the rows' folds. The last two also hold for inputs unlike any
# that the terms were trained on.
_SHARES = 0.6, 0.25, 0.15
# The share of the rows that were measured, or whose structure is known: training saw none of them.
_INFORMED_SHARE = 0.5
_LEAST_PROBABILITY = 0.002
_cache: Cache[PairProbabilities] = Cache(20_000_000, array_bytes)


def pair_candidates(alignment: Alignment, settings: Settings, task: Task) -> PairProbabilities:
    """The probability that two columns pair, whatever SS_cons says."""
    rows = [row for row in alignment.rows if row.residues]
    if not rows:
        return PairProbabilities.certain(alignment.width, ())

    def compute() -> PairProbabilities:
        evidence = collect_evidence(alignment, settings, task.part(0, 0.8))
        factors = factors_of(evidence, shipped_network()(candidate_features(evidence, task)))
        found = mixed_probabilities(evidence, fold_ensemble(factors, task).probability)
        return _with_known_pairs(found.moved(evidence.columns, alignment.width), rows)

    annotated = [
        (number, folding_evidence(row), row.structure_track, find_track(row.tracks, CONSTRAINT_TAG))
        for number, row in enumerate(rows)
        if row.notes or row.tracks
    ]
    model = float(settings.temperature), int(settings.max_span), held_unpaired_columns(alignment)
    return _cache.fetch(fingerprint([row.text for row in rows], annotated, model), compute)


def mixed_probabilities(evidence: PairEvidence, trained: NDArray[np.floating]) -> PairProbabilities:
    """`trained` is by candidate. The result counts the evidence's columns."""
    (_, left, right), folds = evidence.candidates, evidence.folds
    probability = np.dot(_SHARES, [trained, evidence.broad.lookup(left, right), folds.mean.lookup(left, right)])
    if folds.informed is not None:
        probability += _INFORMED_SHARE * (folds.informed.lookup(left, right) - probability)
    kept = probability > _LEAST_PROBABILITY
    return PairProbabilities.summed(len(evidence.columns), left[kept], right[kept], np.minimum(probability[kept], 1))


def best_structure(candidates: PairProbabilities, threshold: float, task: Task) -> Pairs:
    """The nested pairs with the largest sum of probability over the threshold."""
    likely = candidates.above(threshold)
    return max_weight_structure(likely, likely.probability - threshold, task)


def refolded(alignment: Alignment, threshold: float, settings: Settings, task: Task) -> Alignment:
    """With a prediction as SS_cons: the best one that leaves room for the pairs that must stay."""
    candidates, held = pair_candidates(alignment, settings, task).above(threshold), with_prediction(alignment, ())
    taken = locked_columns(alignment)
    taken[as_array(held.structure or ())] = True
    left, right = candidates.left, candidates.right
    allowed = ~taken[left] & ~taken[right]
    for i, j in nested(held.structure or (), held.pseudoknots):
        allowed &= ((i < left) & (left < j)) == ((i < right) & (right < j))
    return with_prediction(alignment, best_structure(candidates.where(allowed), threshold, task))


def _with_known_pairs(candidates: PairProbabilities, rows: Sequence[Row]) -> PairProbabilities:
    """A pair is at least as likely as the share of the rows with a known structure that have it, less a little."""
    known = [
        PairProbabilities.certain(len(row.residues), pairs).moved(row.columns, candidates.length)
        for row in rows
        if (pairs := row.structure)
    ]
    if not known:
        return candidates
    shown = PairProbabilities.mixed(known)
    lacking = np.maximum(0.9 * shown.probability - candidates.lookup(shown.left, shown.right), 0)
    return PairProbabilities.mixed([candidates, shown._replace(probability=lacking)], [1, 1])
