"""Stem fragments, the alignment of their 5' and 3' components, and the left-right consistency filter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Matches
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.task import Task

_PAIRS_PER_BLOCK = 1_000_000


class Fragments(NamedTuple):
    """Runs of W stacked pairs: (left + w, right - w) for w below W."""

    left: NDArray[np.int32]
    right: NDArray[np.int32]
    probabilities: NDArray[np.float32]  # [w, fragment]
    inner: NDArray[np.intp]  # the fragment that is one pair further in, or -1

    @classmethod
    def of(cls, pairs: PairProbabilities, stem_length: int, least: float) -> "Fragments":
        pairs = pairs.above(least)
        probabilities = np.array([pairs.lookup(pairs.left + w, pairs.right - w) for w in range(stem_length)])
        whole = (probabilities > 0).all(axis=0)
        left, right = pairs.left[whole], pairs.right[whole]
        cells = left.astype(np.int64) * pairs.length + right
        return cls(left, right, probabilities[:, whole], _places(cells, cells + pairs.length - 1))


class ComponentMatches(NamedTuple):
    """The matches of two components that score. Of n pairs of fragments, c is the 5' match and n + c the 3' one."""

    positions: NDArray[np.int32]  # [match, 2]: where the two components begin
    scores: NDArray[np.float32]  # s, equation 4
    increments: NDArray[np.float32]  # delta s, equation 5
    previous: NDArray[np.intp]  # the match of the 1-continuous components, or -1


def component_matches(a: Fragments, b: Fragments, posteriors: NDArray[np.float32], task: Task) -> ComponentMatches:
    """A match of two pairs scores the product of their probabilities and the posteriors of both ends."""
    stem_length, count_b = len(a.probabilities), len(b.left)
    cells, terms = [np.zeros(0, np.intp)], [np.zeros((stem_length, 0), np.float32)]
    step = max(1, _PAIRS_PER_BLOCK // max(count_b, 1))
    for start in range(0, len(a.left), step):
        task.check()
        block = np.s_[start : start + step]
        products = np.array(
            [
                posteriors[a.left[block] + w].take(b.left + w, axis=1)
                * posteriors[a.right[block] - w].take(b.right - w, axis=1)
                * np.outer(a.probabilities[w, block], b.probabilities[w])
                for w in range(stem_length)
            ]
        ).reshape(stem_length, -1)
        scoring = np.flatnonzero(products.any(axis=0))
        cells.append(scoring + start * count_b)
        terms.append(products[:, scoring])
    cell, term = np.concatenate(cells), np.hstack(terms)
    x, y = np.divmod(cell, max(count_b, 1))
    inner = np.where((a.inner[x] >= 0) & (b.inner[y] >= 0), _places(cell, a.inner[x] * count_b + b.inner[y]), -1)
    outer = np.full(len(cell), -1)
    outer[inner[inner >= 0]] = np.flatnonzero(inner >= 0)
    return ComponentMatches(
        np.vstack(
            [np.column_stack([a.left[x], b.left[y]]), np.column_stack([a.right[x], b.right[y]]) + 1 - stem_length]
        ),
        np.tile(term.sum(axis=0), 2),
        np.concatenate([term[-1], term[0]]),
        np.concatenate([outer, np.where(inner >= 0, inner + len(cell), -1)]),
    )


def align_components(found: ComponentMatches, stem_length: int) -> tuple[float, NDArray[np.intp]]:
    """The best score and its chain of matches, in which neighbours are 1-continuous or do not overlap."""
    if not len(found.scores):
        return 0.0, np.zeros(0, np.intp)
    return _best_chain(found, np.argsort(found.positions[:, 0], kind="stable"), stem_length)


def consistent_stems(found: ComponentMatches, chain: NDArray[np.intp], stem_length: int) -> Matches:
    """The matched columns of those fragments whose 5' and 3' components are both in the chain."""
    half = len(found.scores) // 2
    kept = chain[np.isin(np.where(chain < half, chain + half, chain - half), chain)]
    columns = found.positions[kept, None] + np.arange(stem_length, dtype=np.int32)[:, None]
    return np.unique(columns.reshape(-1, 2), axis=0)


def _places(rising: NDArray[np.integer], wanted: NDArray[np.integer]) -> NDArray[np.intp]:
    """Where each wanted value is, or -1."""
    places = np.minimum(np.searchsorted(rising, wanted), len(rising) - 1)
    return np.where(rising[places] == wanted, places, -1)


@kernel
def _best_chain(found: ComponentMatches, order: NDArray[np.intp], stem_length: int) -> tuple[float, NDArray[np.intp]]:
    """Equations 1 and 2 of Tabei et al. 2008, over the matches that score. Returns the best score and its matches.

        M(i, j) = max(M(alpha i, beta j) + delta s(i, j), max(M, G)(p i, q j) + s(i, j))

    As G only carries maxima along, the second term is the best M that ends before both components begin: `best`, by
    position in the second group. `order`, [match], sorts the matches by their position in the first.
    """
    positions = found.positions
    totals, parents = np.zeros(len(order)), np.full(len(order), -1)
    best = np.zeros(positions[:, 1].max() + stem_length + 1)
    holder = np.full(len(best), -1)
    entered = 0
    for match in order:
        while positions[order[entered], 0] + stem_length <= positions[match, 0]:
            ended = order[entered]
            place = positions[ended, 1] + stem_length
            while place < len(best) and best[place] < totals[ended]:
                best[place], holder[place] = totals[ended], ended
                place += 1
            entered += 1
        totals[match], parents[match] = best[positions[match, 1]] + found.scores[match], holder[positions[match, 1]]
        previous = found.previous[match]
        # A tie goes to the longer stem, whose fragments are then the same on both strands.
        if previous >= 0 and totals[previous] + found.increments[match] >= totals[match] - 1e-6 * found.scores[match]:
            totals[match], parents[match] = totals[previous] + found.increments[match], previous
    chain = [np.intp(totals.argmax())]
    while parents[chain[-1]] >= 0:
        chain.append(parents[chain[-1]])
    return totals.max(), np.array(chain[::-1])
