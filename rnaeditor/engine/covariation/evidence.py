"""All that the test needs of the rows. It does not depend on SS_cons, so an edit of the structure finds it ready."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation.ancestors import COLUMN_BITS, ancestral_states, substitution_counts
from rnaeditor.engine.covariation.null import Null, null_distribution
from rnaeditor.engine.covariation.results import DEFAULT_SEED
from rnaeditor.engine.covariation.scores import is_pooled, pair_scores
from rnaeditor.engine.covariation.tree import Level, row_tree
from rnaeditor.engine.covariation.weights import row_weights
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.errors import RnaEditorError

MOST_COLUMNS = 1 << COLUMN_BITS

_LEAST_OCCUPANCY = 0.25
# Scores grow with the rows, so an earlier null says little once their number has changed by more than this share.
_MOST_CHANGE = 0.1


class _Measured(NamedTuple):
    weights: NDArray[np.float64]
    tree: list[Level]
    scores: NDArray[np.float32]
    substitutions: NDArray[np.int64]
    null: Null


_measured: Cache[_Measured] = Cache(300_000_000, array_bytes)


@dataclass(frozen=True, eq=False)
class Evidence:
    # The keys of the rows that have residues, in the order of `weights` and of the tree's leaves.
    row_keys: tuple[int, ...]
    # The columns that are tested, rising. `scores` and `substitutions` count places among these.
    columns: NDArray[np.intp]
    weights: NDArray[np.float64]
    tree: list[Level]
    scores: NDArray[np.float32]
    substitutions: NDArray[np.int64]
    null: Null

    @property
    def pair_count(self) -> int:
        return len(self.columns) * (len(self.columns) - 1) // 2


def collect_evidence(alignment: Alignment, task: Task, seed: int = DEFAULT_SEED) -> Evidence:
    """The result depends neither on the order of the rows nor on the columns that are too empty to test."""
    keys, columns, codes = _tested_cells(alignment)

    def measure() -> _Measured:
        if min(codes.shape) < 2:
            return _nothing_to_test(codes)
        weights, tree = row_weights(codes), row_tree(codes, task.part(0, 0.15))
        null = null_distribution(codes, weights, tree, seed, task.part(0.15, 1))
        return _Measured(weights, tree, pair_scores(codes, weights, task), _substitutions(codes, tree, seed), null)

    return Evidence(keys, columns, *_measured.fetch(fingerprint(codes, seed), measure))


def rescored(earlier: Evidence, alignment: Alignment, task: Task) -> Evidence | None:
    """New scores against the earlier null, at a small part of the cost. None if the rows have changed too much."""
    keys, columns, codes = _tested_cells(alignment)
    if known := _measured.get(fingerprint(codes, DEFAULT_SEED)):
        return Evidence(keys, columns, *known)
    shape = np.array([len(earlier.row_keys), len(earlier.columns)])
    alike = (np.abs(codes.shape - shape) <= _MOST_CHANGE * shape).all() and is_pooled(*shape) == is_pooled(*codes.shape)
    if not alike or min(codes.shape) < 2:
        return None
    places = {key: place for place, key in enumerate(keys)}
    if len(places) == len(keys) and places.keys() == set(earlier.row_keys):
        codes = codes[[places[key] for key in earlier.row_keys]]
    else:
        earlier = replace(earlier, row_keys=keys, weights=row_weights(codes), tree=row_tree(codes, task))
    scores, counts = pair_scores(codes, earlier.weights, task), _substitutions(codes, earlier.tree, DEFAULT_SEED)
    return replace(earlier, columns=columns, scores=scores, substitutions=counts)


def _tested_cells(alignment: Alignment) -> tuple[tuple[int, ...], NDArray[np.intp], NDArray[np.uint8]]:
    """The keys of the rows with residues, sorted by their letters; the columns that enough fill; and those cells."""
    rows = [row for row in alignment.rows if row.residues]
    codes = code_matrix(rows)
    columns = np.flatnonzero(np.count_nonzero(codes != GAP, axis=0) >= _LEAST_OCCUPANCY * len(rows))
    if len(columns) > MOST_COLUMNS:
        raise RnaEditorError(
            f"Covariation can be tested in up to {MOST_COLUMNS:,} well-filled columns, and this alignment has "
            f"{len(columns):,}. Trim it, or test it in parts."
        )
    codes = codes.take(columns, axis=1)
    order = sorted(range(len(rows)), key=lambda number: codes[number].tobytes())
    return tuple(rows[number].key for number in order), columns, codes[order]


def _substitutions(codes: NDArray[np.uint8], tree: list[Level], seed: int) -> NDArray[np.int64]:
    return substitution_counts(ancestral_states(codes, tree, np.random.default_rng(seed)), tree)


def _nothing_to_test(codes: NDArray[np.uint8]) -> _Measured:
    """Every pair scores 0, which the null always reaches."""
    rows, width = codes.shape
    scores = np.zeros((width, width), np.float32)
    return _Measured(np.ones(rows), [], scores, np.zeros(width, np.int64), Null(np.ones(1), 0.0, 1.0, 1.0))
