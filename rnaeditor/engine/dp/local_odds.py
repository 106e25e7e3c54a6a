"""How strongly a sequence resembles each of several others anywhere: the summed odds of all local alignments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import UNKNOWN

# Odds are cut off here, where the likeness has long been beyond doubt, so that they need no rescaling.
_MOST_ODDS = 1e290
_CELLS_PER_CALL = 50_000_000


class Targets(NamedTuple):
    """Sequences side by side, so that one pass over a query scores them all."""

    odds: NDArray[np.float64]  # [code of the query's residue, position, target]; 0 past a target's end
    lengths: NDArray[np.int64]

    @classmethod
    def of(cls, sequences: Sequence[NDArray[np.uint8]], match_odds: NDArray[np.float64]) -> "Targets":
        """`match_odds` is [code, code], for the four bases and UNKNOWN."""
        lengths = np.array([len(codes) for codes in sequences])
        odds = np.zeros((UNKNOWN + 1, lengths.max(), len(sequences)))
        for target, codes in enumerate(sequences):
            odds[:, : len(codes), target] = match_odds[:, codes]
        return cls(odds, lengths)


def local_log_odds(
    query: NDArray[np.uint8], targets: Targets, opening: float, extension: float, task: Task
) -> NDArray[np.float64]:
    """[target]: the log of the summed odds, over the number of places where an alignment can start."""
    ending, below = np.zeros((2, *targets.odds.shape[1:]))
    totals = np.zeros(len(targets.lengths))
    step = max(1, _CELLS_PER_CALL // ending.size)
    for start in range(0, len(query), step):
        task.check()
        _advance(query[start : start + step], targets.odds, opening, extension, ending, below, totals)
    return np.log(totals / (len(query) * targets.lengths))


@vector_kernel
def _advance(
    query: NDArray[np.uint8],
    odds: NDArray[np.float64],
    opening: float,
    extension: float,
    ending: NDArray[np.float64],
    below: NDArray[np.float64],
    totals: NDArray[np.float64],
) -> None:
    """Some more rows of Smith and Waterman's recurrence with sums for maxima, as in the Forward algorithm:

        M(i, k) = odds(i, k) (1 + S(i-1, k-1))
        E(i, k) = opening M(i, k-1) + extension E(i, k-1)
        F(i, k) = opening M(i-1, k) + extension F(i-1, k)
        S(i, k) = M(i, k) + E(i, k) + F(i, k)

    `query` is [these rows] and `odds` is [code, k, target]. `ending` is S of the last row and `below` is F of the next,
    both [k, target]; `totals`, [target], is the sum of all M. These three are updated in place.
    """
    count = len(totals)
    diagonal, beside = np.empty(count), np.empty(count)
    for code in query:
        for target in range(count):
            diagonal[target] = beside[target] = 0
        for k in range(len(ending)):
            for target in range(count):
                matched = min(odds[code, k, target] * (1 + diagonal[target]), _MOST_ODDS)
                diagonal[target] = ending[k, target]
                ending[k, target] = matched + beside[target] + below[k, target]
                beside[target] = opening * matched + extension * beside[target]
                below[k, target] = opening * matched + extension * below[k, target]
                totals[target] += matched
