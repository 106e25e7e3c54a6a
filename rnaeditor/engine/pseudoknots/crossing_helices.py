"""The helices that could cross a nested structure, and what speaks for each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.learned.features import Features, Named
from rnaeditor.engine.learned.network import Network, sigmoid
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.pseudoknots.pair_features import Letters, pair_features, stacked_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import Pairs, as_array

SHORTEST_HELIX = 3
LEAST_CROSSED = 2

_LONGEST_HELIX = 16
_MOST_TAKEN_COLUMNS = 6
# How far the left and the right end of the next pair lie, across one or two unpaired bases.
_BULGES = (1, 2), (2, 1), (2, 2), (1, 3), (3, 1)
_WIDEST_STEP = 3
_Places = NDArray[np.intp]


class Helices(NamedTuple):
    """Runs of stacked pairs, and the stretches of them that may be helices, sorted by run."""

    # [pair]: columns of the alignment.
    left: _Places
    right: _Places
    # [helix]: its run, and its pairs as a slice of the above.
    run: _Places
    start: _Places
    stop: _Places
    features: Named

    @classmethod
    def among(cls, possible: NDArray[np.bool_], columns: _Places) -> "Helices":
        """`possible` is [left, right], by place among these columns."""
        i, j, run = stacked_pairs(possible, SHORTEST_HELIX)
        stops = np.add.outer(np.arange(len(run)), np.arange(SHORTEST_HELIX, _LONGEST_HELIX + 1))
        start, size = np.nonzero(stops <= np.searchsorted(run, run, side="right")[:, None])
        return cls(columns[i], columns[j], run[start], start, start + size + SHORTEST_HELIX, {})

    def where(self, kept: NDArray[np.bool_]) -> "Helices":
        """Without features, and without the pairs that no helix holds any more."""
        used = self.spread(kept) > 0.5
        place = np.cumsum(used, dtype=np.intp)
        start, stop = place[self.start[kept]] - 1, place[self.stop[kept] - 1]
        return Helices(self.left[used], self.right[used], self.run[kept], start, stop, {})

    def total(self, values: NDArray) -> NDArray[np.float64]:
        """[helix]: the sum of its pairs' values."""
        sums = np.concatenate([[0], np.cumsum(values, dtype=np.float64)])
        return sums[self.stop] - sums[self.start]

    def spread(self, values: NDArray) -> NDArray[np.float64]:
        """[pair]: the sum of the values of the helices that hold it."""
        size = len(self.left) + 1
        return np.cumsum(np.bincount(self.start, values, size) - np.bincount(self.stop, values, size))[:-1]


def possible_pairs(letters: Letters) -> NDArray[np.bool_]:
    return np.triu(letters.mostly_pairing(), SHORTEST_HAIRPIN + 1)


def letter_features(helices: Helices, letters: Letters, pair_network: Network, task: Task) -> Named:
    """What holds for any helix, whether it is a pseudoknot or not."""
    left, right = np.searchsorted(letters.columns, [helices.left, helices.right])
    of_pairs = pair_features(letters, left, right, task)
    logits = pair_network(Features.of(of_pairs))[0]
    length = helices.stop - helices.start
    return {
        "constant": np.ones(len(length)),
        "log_odds": helices.total(logits),
        "probability": helices.total(sigmoid(logits)),
        "continued": _continued(helices, left, right, sigmoid(logits)),
        "pairs": length.astype(np.float64),
        "log_pairs": np.log(length),
        "gc": helices.total(of_pairs["gc"]),
        "gu": helices.total(of_pairs["gu"]),
        "clash": helices.total(of_pairs["clash"] + of_pairs["one_gap"]),
        "depth": of_pairs["depth"][helices.start],
        "diversity": of_pairs["diversity"][helices.start],
        "log_columns": np.full(len(length), np.log(len(letters.columns))),
    }


def _continued(helices: Helices, left: _Places, right: _Places, probability: NDArray) -> NDArray[np.float64]:
    """[helix]: how likely the next pairs are, of the best run that goes on from it beyond a bulge or a mismatch.

    Half of a bulged helix is often too short to be believed alone. `left`, `right` and `probability` are by pair.
    """
    shortest = helices.stop - helices.start == SHORTEST_HELIX
    strength, size = helices.total(probability)[shortest], int(right.max()) + _WIDEST_STEP + 1
    found = np.zeros(len(helices.run))
    firsts, lasts = helices.start, helices.stop - 1
    for own, other, inwards in ((lasts, firsts[shortest], 1), (firsts, lasts[shortest], -1)):
        keys = left[other] * size + right[other]
        order = np.argsort(keys)
        for a, b in _BULGES:
            wanted = (left[own] + inwards * a) * size + right[own] - inwards * b
            nearest = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
            found = np.maximum(found, strength[nearest] * (keys[nearest] == wanted))
    return found


def crossing_helices(
    letters: Letters, structure: Pairs, probabilities: PairProbabilities, pair_network: Network, task: Task
) -> Helices:
    """`structure` is nested, and `probabilities` are those that it was chosen from."""
    columns, ends = letters.columns, as_array(structure)
    own = probabilities.lookup(*ends.T)
    taken, held = np.zeros((2, probabilities.length))
    taken[ends], held[ends] = 1, own[:, None]
    possible = possible_pairs(letters)
    possible[*np.searchsorted(columns, ends[np.isin(ends, columns).all(axis=1)]).T] = False

    helices = Helices.among(possible, columns)
    affordable = np.minimum(helices.stop - helices.start, _MOST_TAKEN_COLUMNS)
    helices = helices.where(
        (_crossed(helices, ends, np.ones(len(ends))) >= LEAST_CROSSED)
        & (helices.total(taken[helices.left] + taken[helices.right]) <= affordable)
    )
    if not len(helices.run):
        return helices
    left, right = helices.left, helices.right
    alternative, paired = probabilities.lookup(left, right), 1 - probabilities.vectors()[2]
    context = {
        "crossing": np.ones(len(helices.run)),
        "taken": helices.total(held[left] + held[right]),
        "paired_otherwise": helices.total(np.maximum(paired[left] + paired[right] - 2 * alternative, 0)),
        "alternative": helices.total(np.sqrt(alternative)),
        "crossed": np.log(np.minimum(_crossed(helices, ends, own), 6) + 0.1),
    }
    return helices._replace(features=letter_features(helices, letters, pair_network, task) | context)


def _crossed(helices: Helices, ends: _Places, values: NDArray) -> NDArray[np.float64]:
    """[helix]: the sum of `values` over the pairs with one end within its innermost pair, and one outside it all."""
    i, k = helices.left[helices.start], helices.left[helices.stop - 1]
    m, j = helices.right[helices.stop - 1], helices.right[helices.start]
    lefts, rights = ends[:, 0], np.sort(ends[:, 1])
    sums = np.zeros((len(ends) + 1, len(ends) + 1))
    sums[np.arange(len(ends)) + 1, np.searchsorted(rights, ends[:, 1]) + 1] = values
    sums = sums.cumsum(axis=0).cumsum(axis=1)

    def before(left: _Places, right: _Places | int) -> NDArray[np.float64]:
        return sums[np.searchsorted(lefts, left), np.searchsorted(rights, right)]

    end = int(rights[-1]) + 1
    opening_inside = before(m, end) - before(k + 1, end) - before(m, j + 1) + before(k + 1, j + 1)
    return before(i, m) - before(i, k + 1) + opening_inside
