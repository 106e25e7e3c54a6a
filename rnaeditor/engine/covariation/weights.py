"""Weights that make a group of similar rows count for little more than one. They sum to the number of rows."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.trees.average_linkage import upgma
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alphabet import UNKNOWN

_MOST_ROWS_ON_A_TREE = 1000


def row_weights(codes: NDArray[np.uint8]) -> NDArray[np.float64]:
    return tree_weights(codes) if len(codes) <= _MOST_ROWS_ON_A_TREE else position_weights(codes)


def tree_weights(codes: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Gerstein, Sonnhammer and Chothia (1994): the rows below a branch of a UPGMA tree share its length."""
    tree = upgma(1 - identities(codes, codes))
    joins = list(enumerate(tree.joins, tree.leaf_count))
    # For each node, the length of its branch and of all below it, and the leaves below it.
    total, leaves = list(tree.lengths), [1] * len(tree.lengths)
    for node, (left, right) in joins:
        total[node] += total[left] + total[right]
        leaves[node] = leaves[left] + leaves[right]
    weights = list(tree.lengths)
    for node, (left, right) in reversed(joins):
        sizes = total if total[left] + total[right] > 0 else leaves
        share = sizes[left] / (sizes[left] + sizes[right])
        weights[left] += share * weights[node]
        weights[right] += (1 - share) * weights[node]
    return _scaled(np.array(weights[: tree.leaf_count]))


def position_weights(codes: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Henikoff and Henikoff (1994): a column's bases get equal parts, which the rows that have each base share."""
    counts = np.array([np.count_nonzero(codes == base, axis=0) for base in range(UNKNOWN)])
    shares = 1 / np.maximum(counts * np.count_nonzero(counts, axis=0), 1)
    sums = sum(np.einsum("rc,c->r", codes == base, shares[base]) for base in range(UNKNOWN))
    return _scaled(sums / np.maximum(np.count_nonzero(codes < UNKNOWN, axis=1), 1))


def _scaled(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return weights / weights.mean() if weights.any() else np.ones(len(weights))
