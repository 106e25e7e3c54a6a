"""The pairs of columns whose bases tell most about each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, code_matrix

MOST_BITS = 2.0

_MOST_ROWS = 1000
_MOST_COLUMNS = 4000
_PAIRS_PER_COLUMN = 1.5
# Of the greatest excess over the background.
_LEAST_SHARE = 0.2
_BLOCK = 32
_ROUNDING = 1e-4


class MutualInformation(NamedTuple):
    """Pairs of columns (left < right, 0-based) among `width`, sorted by left and then right, and their bits."""

    width: int
    left: NDArray[np.int32]
    right: NDArray[np.int32]
    bits: NDArray[np.float32]


def mutual_information(alignment: Alignment, task: Task) -> MutualInformation:
    """Bits for the pairs of columns that stand out most from the background.

    The bits are those among the rows that have a base in both columns, times the share of such rows. The background,
    which comes from descent and small samples, is the average product of Dunn, Wahl and Gloor (2008).
    """
    step = -(-len(alignment.rows) // _MOST_ROWS)
    codes = code_matrix(alignment.rows[::step])
    counts = np.array([(codes == base).sum(axis=0) for base in range(4)])
    variation = counts.sum(axis=0) - counts.max(axis=0)
    columns = np.sort(np.argsort(-variation, kind="stable")[: min(_MOST_COLUMNS, np.count_nonzero(variation))])
    if len(columns) < 2:
        return MutualInformation(alignment.width, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))
    bits = _all_pairs(codes[:, columns], task)
    means = (bits.sum(axis=0) + bits.sum(axis=1)) / (len(columns) - 1)
    excess = bits - np.outer(means, means / max(means.mean(), _ROUNDING))
    near = columns[None, :] <= columns[:, None] + SHORTEST_HAIRPIN
    excess[near | (bits < _ROUNDING)] = -np.inf
    wanted = min(
        int(_PAIRS_PER_COLUMN * len(columns)), int(np.count_nonzero(excess > _LEAST_SHARE * excess.max() - _ROUNDING))
    )
    left, right = np.divmod(np.sort(np.argpartition(-excess, wanted, axis=None)[:wanted]), len(columns))
    return MutualInformation(
        alignment.width, columns[left].astype(np.int32), columns[right].astype(np.int32), bits[left, right]
    )


def _all_pairs(codes: NDArray[np.uint8], task: Task) -> NDArray[np.float32]:
    """[left, right] above the diagonal, and 0 elsewhere."""
    rows, width = codes.shape
    has_base = np.array([base == codes.T for base in range(4)], np.float32)
    bits = np.zeros((width, width), np.float32)
    for start in range(0, width, _BLOCK):
        task.report(start / width, "Measuring mutual information")
        joint = has_base[:, None, start : start + _BLOCK] @ has_base[None, :, start:].swapaxes(2, 3)
        lefts, rights = joint.sum(axis=1), joint.sum(axis=0)
        together = _x_log_x(joint).sum(axis=(0, 1)) + _x_log_x(lefts.sum(axis=0))
        bits[start : start + _BLOCK, start:] = (together - (_x_log_x(lefts) + _x_log_x(rights)).sum(axis=0)) / rows
    return np.triu(bits, 1)


def _x_log_x(counts: NDArray[np.float32]) -> NDArray[np.float32]:
    return counts * np.log2(np.maximum(counts, 1))
