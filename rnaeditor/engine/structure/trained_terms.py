"""A second set of folding terms beside Turner's: a network gives each candidate pair a term for each of its roles."""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.composition import pair_shares
from rnaeditor.engine.folding.partition import Factors
from rnaeditor.engine.folding.roles import ROLES
from rnaeditor.engine.learned.features import Features, Named, log_scaled, named
from rnaeditor.engine.learned.network import Network, read_weights
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.structure.evidence import ENERGY_SCALE, PairEvidence
from rnaeditor.model.alphabet import BASES, GAP, UNKNOWN

WEIGHTS_FILE = Path(__file__).with_name("trained_terms.json")
# The network's results are a term for each role, and then these two.
PAIR_TERM, EXTRA_SCALE = ROLES, ROLES + 1
_LARGEST_TERM = 30
_STEPS = range(-3, 4)


@cache
def shipped_network() -> Network:
    return Network.named(read_weights(WEIGHTS_FILE), "terms")


def factors_of(evidence: PairEvidence, results: NDArray[np.float32]) -> Factors:
    """From the network's results, [result, candidate]."""
    _, left, right = evidence.candidates
    roles = evidence.energies * (ENERGY_SCALE * np.exp(np.tanh(results[EXTRA_SCALE])))[:, None]
    roles += results[:ROLES].T
    pairs = np.exp(np.minimum(results[PAIR_TERM], _LARGEST_TERM), dtype=np.float64)
    roles = np.exp(np.minimum(roles, _LARGEST_TERM), dtype=np.float32)
    return Factors(len(evidence.columns), left, right, roles, pairs, np.exp(evidence.loop_sizes))


def candidate_features(evidence: PairEvidence, task: Task) -> Features:
    letters, folds, broad = evidence.letters, evidence.folds, evidence.broad
    (_, left, right), width = evidence.candidates, len(evidence.columns)

    # The pairs up to three steps further out and further in along the helix, [step, candidate].
    i, j = (ends + np.array(_STEPS, np.int32)[:, None] * sign for ends, sign in ((left, 1), (right, -1)))
    exists = (i >= 0) & (j < width) & (j - i > 1)
    cells, place = np.unique(np.where(exists, i.astype(np.int64) * width + j, 0), return_inverse=True)
    i, j = (ends.astype(np.int32) for ends in np.divmod(cells, width))
    own = pair_shares(letters, i, j, task)
    own |= {"root_broad": np.sqrt(broad.lookup(i, j)), "root_rows": folds.mean_root.lookup(i, j)}
    del own["known"]
    along = np.array(list(own.values()))[:, place.reshape(exists.shape)] * exists
    near = dict(zip(_STEPS, along.swapaxes(0, 1), strict=True))

    features: dict[str, NDArray | float] = {**named(own, near[0])}
    for side, name in ((-1, "outer"), (1, "inner")):
        # Pairs further along count as far as the helix is unbroken up to them.
        further = near[side][0] * (near[2 * side] + near[2 * side][0] * near[3 * side])
        features |= named(own, near[side], f"{name}_") | named(own, further, f"further_{name}_")
    by_column, constants = _column_features(evidence)
    for name, source in (("broad", broad), ("rows", folds.mean)):
        probability, paired = source.lookup(left, right), 1 - source.vectors()[2]
        competing = np.maximum(paired[left], paired[right]) - probability
        features |= {name: probability, f"log_{name}": log_scaled(probability), f"{name}_competing": competing}
        by_column[f"{name}_paired"] = paired
    padded = np.pad(np.array(list(by_column.values())), ((0, 0), (1, 1)))
    for end, ends in (("left", left), ("right", right)):
        for offset in (-1, 0, 1):
            features |= named(by_column, padded[:, ends + 1 + offset], f"{end}@{offset:+}_")
    distance = right - left
    features |= {f"loop_of_{size}": distance == size + 1 for size in (3, 4, 5)}
    features |= {
        "log_span": np.log(np.minimum(distance, 300)) / 2 - 1.5,
        "short_span": 8 / distance,
        "wider_than_folds": distance >= folds.span,
        "near_both_ends": 10 / (10 + left + width - right),
        "near_an_end": 2 / (2 + np.minimum(left, width - 1 - right)),
    }
    return Features.of(features | constants)


def _column_features(evidence: PairEvidence) -> tuple[Named, dict[str, float]]:
    """Those of each column, and those of the whole alignment."""
    codes, weights = evidence.letters.codes, evidence.letters.weights
    counts = np.array([(weights * (codes == code)).sum(axis=1) for code in range(GAP + 1)])
    shares = counts / np.maximum(counts.sum(axis=0), 1e-9)
    bases = shares[:UNKNOWN] / np.maximum(shares[:UNKNOWN].sum(axis=0), 1e-9)
    variation = 2 * (1 - np.square(bases).sum(axis=0)) * bases.any(axis=0)
    by_column = named(BASES, shares[:UNKNOWN] - 0.25) | {"gaps": 2 * shares[GAP], "variation": variation}
    by_column["skipped"] = np.log(np.minimum(np.diff(evidence.columns, append=evidence.columns[-1] + 1), 20)) / 2
    row_weights = weights.max(axis=0)
    depth = row_weights.sum() ** 2 / max(np.square(row_weights).sum(), 1e-18)
    return by_column, {
        "log_depth": float(np.log(np.clip(depth, 1, 30))) / 2 - 0.8,
        "one_over_depth": 1 / max(float(depth), 1),
        "mean_variation": float(variation.mean()),
        "mean_GC": 4 * float((bases[1] + bases[2]).mean() - 0.5),
        "pairs_per_column": 4 * float(np.square(evidence.broad.probability).sum()) / len(codes),
    }
