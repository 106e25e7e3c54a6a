"""The consensus structure of an alignment, with a probability for each pair.

A small network weighs three kinds of evidence for each pair of columns: RNAalifold's probability, the rows' own
probabilities, and what the letters show.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.sankoff import max_weight_structure
from rnaeditor.engine.folding import vienna
from rnaeditor.engine.folding.rows import LIMITED_ABOVE, LIMITED_SPAN, fold_rows
from rnaeditor.engine.learned.features import Features, Named, log_scaled, named
from rnaeditor.engine.learned.network import Network, shipped_weights, sigmoid
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import diverse_rows, representatives
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN
from rnaeditor.model.edits.pairing import with_prediction
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.structure import Pairs, as_array, nested

# RNAalifold is cubic in the columns. Beyond the first limit it gives only its best structure, which takes a quarter
# of the time; beyond the second it folds overlapping stretches of that many columns.
ENSEMBLE_COLUMNS = 600
WHOLE_COLUMNS = 3500
_BYTES_FOR_BEST_STRUCTURE = 10  # for each squared column
BYTES_PER_SQUARED_LENGTH = 28
_LEAST_OCCUPANCY = 0.25
_LEAST_CANDIDATE = 0.004
_MOST_ROWS = 40
_alifolds: Cache[PairProbabilities] = Cache(20_000_000, array_bytes)


class PairEvidence(NamedTuple):
    """The evidence, in the columns that enough rows fill."""

    codes: NDArray[np.uint8]
    folds: list[PairProbabilities]
    alifold: PairProbabilities
    only_best: bool  # RNAalifold gave one structure, not probabilities
    widest_folded: int  # the rows' own folds hold no wider pair


def pair_candidates(alignment: Alignment, settings: Settings, task: Task) -> PairProbabilities:
    """The probability that two columns pair, whatever SS_cons says."""
    rows = [row for row in alignment.rows if row.residues]
    if not rows:
        return PairProbabilities.certain(alignment.width, ())
    columns, evidence = collect_pair_evidence(diverse_rows(rows, _rows_for(rows, 20_000, _MOST_ROWS)), settings, task)
    candidates, features = candidate_features(evidence)
    probability = sigmoid(Network.named(shipped_weights(), "consensus")(features)[0])
    if not evidence.only_best:
        # Half is left to thermodynamics alone, which also holds for inputs unlike any that the network was trained on.
        thermodynamic = PairProbabilities.mixed([PairProbabilities.mixed(evidence.folds), evidence.alifold])
        probability = (probability + thermodynamic.lookup(candidates.left, candidates.right)) / 2
    candidates = candidates._replace(probability=probability)
    if settings.max_span:
        # A row with a deletion can offer a pair that is too wide for the others.
        candidates = candidates.where(candidates.right - candidates.left < settings.max_span)
    return _with_known_pairs(candidates.moved(columns, alignment.width), rows)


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


def collect_pair_evidence(rows: Sequence[Row], settings: Settings, task: Task) -> tuple[NDArray[np.intp], PairEvidence]:
    """The columns that enough of these rows fill, and the evidence about them."""
    codes = code_matrix(rows)
    occupancy = (codes != GAP).mean(axis=0)
    kept = occupancy >= min(_LEAST_OCCUPANCY, occupancy.max())
    width, target = int(kept.sum()), np.where(kept, np.cumsum(kept) - 1, -1)
    folds = fold_rows(rows, settings, task.part(0, 0.5))
    placed = [fold.moved(target[row.columns], width) for row, fold in zip(rows, folds, strict=True)]
    codes = codes[:, kept]
    task.report(0.5, "Folding the consensus")
    only_best = width > ENSEMBLE_COLUMNS
    alifold = alifolded(codes[representatives(codes, _rows_for(rows, 6000, 12))], only_best, settings, task)
    is_long = np.median([len(row.residues) for row in rows]) > LIMITED_ABOVE
    widest = settings.max_span or (LIMITED_SPAN if is_long else width)
    return np.flatnonzero(kept), PairEvidence(codes, placed, alifold, only_best, widest)


def alifolded(codes: NDArray[np.uint8], only_best: bool, settings: Settings, task: Task) -> PairProbabilities:
    """RNAalifold's pairs for a code matrix, [row, column]: probabilities, or with `only_best` one structure."""
    width, model = codes.shape[1], (float(settings.temperature), int(settings.max_span))
    needed = _BYTES_FOR_BEST_STRUCTURE if only_best else BYTES_PER_SQUARED_LENGTH
    task = settings.within_memory(task, needed * min(width, WHOLE_COLUMNS) ** 2, "Fold fewer columns")
    letters = np.frombuffer(b"ACGUN-", np.uint8)[codes]
    texts = [row.tobytes().decode() for row in letters]

    def best(start: int) -> PairProbabilities:
        stretch = [text[start : start + WHOLE_COLUMNS] for text in texts]
        pairs = vienna.call("consensus_structure", stretch, *model, task=task)
        return PairProbabilities.certain(width, [(start + i, start + j) for i, j in pairs])

    def compute() -> PairProbabilities:
        if not only_best:
            packed = vienna.call("consensus_probabilities", texts, *model, task=task)
            return PairProbabilities.summed(width, *map(np.frombuffer, packed, ("i4", "i4", "f4")))
        starts = range(0, max(width - WHOLE_COLUMNS // 4, 1), 3 * WHOLE_COLUMNS // 4) if width > WHOLE_COLUMNS else [0]
        found = PairProbabilities.mixed(task.quiet().map(best, starts, ""))
        return found._replace(probability=np.ones_like(found.probability))

    return _alifolds.fetch((*texts, only_best, model), compute)


def candidate_features(evidence: PairEvidence) -> tuple[PairProbabilities, Features]:
    """The pairs that RNAalifold or any row's fold proposes, and their features."""
    codes, folds, alifold, only_best, widest_folded = evidence
    mean = PairProbabilities.mixed(folds)
    mean_root = PairProbabilities.mixed([fold._replace(probability=np.sqrt(fold.probability)) for fold in folds])
    candidates = PairProbabilities.mixed([mean, alifold], [1, 1]).above(_LEAST_CANDIDATE)
    left, right, width = candidates.left, candidates.right, candidates.length

    def pair_at(step: int) -> Named:
        """The features of the pair that lies so many steps further in along the helix."""
        i, j = np.clip(left + step, 0, width - 1), np.clip(right - step, 0, width - 1)
        exists = (i == left + step) & (j == right - step) & (j - i > 3)
        folded = {"root_alifold": np.sqrt(alifold.lookup(i, j)), "root_rows": mean_root.lookup(i, j)}
        found = folded | _pair_composition(codes, i, j)
        return named(found, np.vstack(list(found.values())) * exists)

    near = {step: pair_at(step) for step in range(-3, 4)}
    features: dict[str, NDArray | float] = {**near[0]}
    features |= {f"outer_{name}": values for name, values in near[-1].items()}
    features |= {f"inner_{name}": values for name, values in near[1].items()}
    # Pairs further along count as far as the helix is unbroken up to them.
    reach = {
        side * step: np.prod([near[side * between]["canonical"] for between in range(1, step)], axis=0)
        for side in (-1, 1)
        for step in (2, 3)
    }
    features |= {f"further_{name}": sum(near[step][name] * reach[step] for step in reach) for name in near[0]}
    for name, source in (("alifold", alifold), ("rows", mean)):
        own, paired = source.lookup(left, right), 1 - source.vectors()[2]
        features |= {
            name: own,
            f"log_{name}": log_scaled(own),
            f"{name}_competing": np.maximum(paired[left], paired[right]) - own,
            f"{name}_paired": (paired[left] + paired[right]) / 2,
        }
    shares = np.array([(codes == base).mean(axis=0) for base in range(UNKNOWN)])
    conservation = np.square(shares).sum(axis=0)
    features |= {
        "conservation": (conservation[left] + conservation[right]) / 2,
        "log_span": np.log(np.minimum(right - left, 300) + 1) / 3,
        "wider_than_folds": right - left > widest_folded,
        "only_best": only_best,
        "log_depth": np.log(min(len(codes), 5)) / 2,
        "mean_conservation": conservation.mean(),
        "pairs_per_column": mean_root.probability.sum() / width,
    }
    return candidates, Features.of(features)


def _pair_composition(codes: NDArray[np.uint8], left: NDArray[np.integer], right: NDArray[np.integer]) -> Named:
    """Shares of the rows, by pair of columns; `compensatory` is of two rows that pair and differ at both ends."""
    kinds = (codes[:, left] * (GAP + 1) + codes[:, right]) + np.arange(len(left)) * (GAP + 1) ** 2
    joint = np.bincount(kinds.ravel(), minlength=len(left) * (GAP + 1) ** 2).reshape(-1, GAP + 1, GAP + 1) / len(codes)
    pairing = joint * CAN_PAIR
    share = pairing.sum(axis=(1, 2))
    same_left, same_right = np.square(pairing.sum(axis=2)).sum(axis=1), np.square(pairing.sum(axis=1)).sum(axis=1)
    both_differ = share**2 - same_left - same_right + np.square(pairing).sum(axis=(1, 2))
    return {
        "canonical": share,
        "mismatched": joint[:, :UNKNOWN, :UNKNOWN].sum(axis=(1, 2)) - share,
        "one_gap": joint[:, :GAP, GAP].sum(axis=1) + joint[:, GAP, :GAP].sum(axis=1),
        "GC": joint[:, 1, 2] + joint[:, 2, 1],
        "GU": joint[:, 2, 3] + joint[:, 3, 2],
        "compensatory": 2 * both_differ * len(codes) / max(len(codes) - 1, 1),
    }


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


def _rows_for(rows: Sequence[Row], residues: int, most: int) -> int:
    """How many of these rows hold about so many residues."""
    return int(np.clip(residues / max(len(row.residues) for row in rows[:100]), 5, most))
