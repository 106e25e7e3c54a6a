"""What the consensus fold starts from: the weighted rows, their own folds, and a broad thermodynamic fold of all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation.weights import row_weights
from rnaeditor.engine.folding.composition import pair_shares, stacking_candidates
from rnaeditor.engine.folding.energies import Terms, turner_terms
from rnaeditor.engine.folding.factors import Candidates, Letters, mean_terms
from rnaeditor.engine.folding.partition import Factors, bytes_needed, fold_ensemble
from rnaeditor.engine.folding.roles import STACK
from rnaeditor.engine.folding.rows import fold_rows, row_span
from rnaeditor.engine.folding.sequence import probing_terms, stack_sums
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import diverse_rows, spread_evenly
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import GAP, UNKNOWN
from rnaeditor.model.ends import missing_ends
from rnaeditor.model.probing import folding_evidence, reactivities_by_column
from rnaeditor.model.unpaired import held_unpaired_cells, held_unpaired_columns, with_columns_held

# Energies count for this much, which leaves the runners-up a probability that can be weighed.
ENERGY_SCALE = 0.65
# The terms that the broad fold gives a pair for its shares of rows.
_BROAD_TERMS = {"compensatory": 2.5, "mismatched": -2.0, "one_gap": -1.5}
_LEAST_OCCUPANCY = 0.25
_LEAST_CANONICAL = 0.35
_LEAST_BROAD_PROBABILITY = 2e-4
_LEAST_MEAN_PROBABILITY = 4e-3
_MOST_FOLDED_ROWS = 30
# These bound the time: the widest pair times the columns, and that again times the rows.
MOST_CELLS = 12_000_000
_MOST_CELLS_OF_ROWS = 2_000_000_000


class RowFolds(NamedTuple):
    """The own folds of a diverse sample of rows. A mean is over the rows that reach both columns."""

    mean: PairProbabilities
    mean_root: PairProbabilities
    span: int  # they hold no wider pair
    informed: PairProbabilities | None  # the mean of those with a structure, probing data or imported probabilities


class PairEvidence(NamedTuple):
    """All but `columns` count only the columns that enough rows fill."""

    columns: NDArray[np.intp]
    letters: Letters
    folds: RowFolds
    broad: PairProbabilities
    candidates: Candidates  # the pairs that `broad` or `folds` propose
    energies: NDArray[np.float32]  # [candidate, role]: the mean terms of Turner's model and of the probing data
    loop_sizes: NDArray[np.float64]


def collect_evidence(alignment: Alignment, settings: Settings, task: Task) -> PairEvidence:
    """The alignment must have a residue."""
    rows = [row for row in alignment.rows if row.residues]
    columns, letters = _weighted_letters(rows, held_unpaired_columns(alignment))
    width = len(columns)
    band = min(int(settings.max_span) or width, width, max(MOST_CELLS // width, 600))
    settings.require_memory(bytes_needed(width, band), "Fold fewer columns, lower the widest pair (--max-span)")
    folds = _row_folds(alignment, rows, columns, settings, task.part(0, 0.4))

    task.report(0.4, "Folding the consensus")
    terms, probing = turner_terms(float(settings.temperature)), _probing(rows, columns, settings)
    possible, loop_sizes = stacking_candidates(letters, band, _LEAST_CANONICAL, task), ENERGY_SCALE * terms.loop_sizes
    _, left, right = possible
    shares = pair_shares(letters, left, right, task)
    bonus = np.exp(sum(weight * shares[name] for name, weight in _BROAD_TERMS.items()), dtype=np.float64)
    roles = _energies(letters, possible, terms, probing, task)
    roles *= ENERGY_SCALE
    task.report(0.6, "Folding the consensus")
    factors = Factors(width, left, right, np.exp(roles, out=roles), bonus, np.exp(loop_sizes))
    broad = fold_ensemble(factors, task).likely_pairs(factors)

    allowed = np.zeros_like(possible.allowed)
    for proposed in (broad.above(_LEAST_BROAD_PROBABILITY), folds.mean.above(_LEAST_MEAN_PROBABILITY)):
        near = proposed.where(proposed.right - proposed.left < band)
        allowed[near.right, near.right - near.left] = True
    candidates = Candidates.of(allowed)
    energies = _energies(letters, candidates, terms, probing, task)
    return PairEvidence(columns, letters, folds, broad, candidates, energies, loop_sizes)


def _weighted_letters(rows: Sequence[Row], held: NDArray[np.bool_]) -> tuple[NDArray[np.intp], Letters]:
    """The columns that enough rows fill, and their letters. The weights of a column sum to 1 where all are known."""
    length = int(np.median([len(row.residues) for row in spread_evenly(rows, 100)]))
    rows = spread_evenly(rows, max(_MOST_CELLS_OF_ROWS // min(length**2, MOST_CELLS), 200))
    codes = code_matrix(rows).copy()
    shares = row_weights(codes) / len(rows) if len(rows) > 2 else np.full(len(rows), 1 / len(rows))
    known = shares.astype(np.float32)[:, None] * ~missing_ends(codes)
    occupancy = (known * (codes != GAP)).sum(axis=0) / np.maximum(known.sum(axis=0), 1e-9)
    columns = np.flatnonzero(occupancy >= min(_LEAST_OCCUPANCY, occupancy.max()))
    # An N says nothing, whereas a held base counts against every pair.
    known[codes == UNKNOWN] = 0
    for own, row in zip(codes, rows, strict=True):
        if (cells := held_unpaired_cells(row)) is not None:
            own[cells] = UNKNOWN
    codes[:, held] = np.maximum(codes[:, held], UNKNOWN)
    return columns, Letters.of(codes, known).at(columns)


def _row_folds(
    alignment: Alignment, rows: Sequence[Row], columns: NDArray[np.intp], settings: Settings, task: Task
) -> RowFolds:
    """Fragments are left out, because a helix's lone side pairs with something else."""
    spread = spread_evenly(rows, 10 * _MOST_FOLDED_ROWS)
    reach = np.array([np.diff(np.searchsorted(columns, row.span))[0] for row in spread])
    whole = [row for row, own in zip(spread, reach >= 0.85 * np.quantile(reach, 0.8), strict=True) if own]
    length = int(np.median([len(row.residues) for row in whole]))
    count = int(np.clip(15_000 // length, 5, _MOST_FOLDED_ROWS))
    informed = spread_evenly([row for row in rows if row.structure or folding_evidence(row)], count)
    chosen = [*informed, *(row for row in diverse_rows(whole, count) if not any(row is other for other in informed))]

    target = np.full(alignment.width, -1)
    target[columns] = np.arange(len(columns))
    folds = fold_rows(with_columns_held(alignment, chosen), settings, task)
    placed = [fold.moved(target[row.columns], len(columns)) for row, fold in zip(chosen, folds, strict=True)]
    spans = np.searchsorted(columns, [row.span for row in chosen])

    def mean(parts: Sequence[PairProbabilities]) -> PairProbabilities:
        summed, (starts, stops) = PairProbabilities.mixed(parts, [1] * len(parts)), spans[: len(parts)].T[:, :, None]
        reaching = np.count_nonzero((starts <= summed.left) & (summed.right < stops), axis=0)
        # One row's end that overhangs the others must not speak for all.
        return summed._replace(
            probability=np.divide(summed.probability, np.maximum(reaching, len(parts) / 2), dtype="f")
        )

    roots = [fold._replace(probability=np.sqrt(fold.probability)) for fold in placed]
    span = row_span(length, settings) or len(columns)
    return RowFolds(mean(placed), mean(roots), span, mean(placed[: len(informed)]) if informed else None)


def _probing(rows: Sequence[Row], columns: NDArray[np.intp], settings: Settings) -> NDArray[np.float64] | None:
    """Each column's term in a stack: the mean over the rows that were measured there."""
    measured = [values[columns] for row in rows if row.notes and (values := reactivities_by_column(row)) is not None]
    if not measured:
        return None
    summed = probing_terms(np.array(measured), float(settings.temperature)).sum(axis=0)
    return summed / np.maximum(np.count_nonzero(~np.isnan(measured), axis=0), 1)


def _energies(
    letters: Letters, candidates: Candidates, terms: Terms, probing: NDArray[np.float64] | None, task: Task
) -> NDArray[np.float32]:
    found = mean_terms(letters, candidates, terms, task)
    if probing is not None:
        found[:, STACK] += stack_sums(probing, candidates.left, candidates.right)
    return found
