"""The pair probabilities of one sequence, under what is known of it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.energies import thermal_energy, turner_terms
from rnaeditor.engine.folding.factors import PARTNER_BITS, Candidates, Letters, at_left_ends, mean_terms
from rnaeditor.engine.folding.partition import Factors, fold_ensemble
from rnaeditor.engine.folding.roles import LARGEST_INTERIOR_LOOP, SHORTEST_HAIRPIN, STACK
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, UNKNOWN
from rnaeditor.model.structure import Pair, Pairs, nested

# In kcal/mol, from Deigan et al. 2009 (PNAS 106:97) with the values of Hajdin et al. 2013 (PNAS 110:5498).
_SLOPE, _INTERCEPT = 1.8, -0.6
# Nothing may compete with a known pair, and it gains this factor, which outweighs the cost of any loop.
_KNOWN_PAIR = 1e24


class Evidence(NamedTuple):
    """What is known of a sequence, by residue."""

    pairs: Pairs = ()
    unpaired: NDArray[np.bool_] | None = None
    reactivities: NDArray[np.float64] | None = None


def fold_sequence(
    codes: NDArray[np.uint8], evidence: Evidence, temperature: float, span: int, task: Task
) -> PairProbabilities:
    """No pair covers more than `span` residues, unless that is 0 or the pair is known."""
    length = len(codes)
    if length < SHORTEST_HAIRPIN + 2:
        return PairProbabilities.certain(length, evidence.pairs)
    band, terms = min(span or length, length), turner_terms(temperature)
    letters = Letters.of(codes[None], np.ones((1, length)))
    free, known = codes, evidence.pairs
    if (held := evidence.unpaired) is not None:
        free, known = np.where(held, UNKNOWN, codes), tuple((i, j) for i, j in known if not (held[i] or held[j]))
    enforced = [(i, j) for i, j in nested(known) if CAN_PAIR[codes[i], codes[j]] and SHORTEST_HAIRPIN < j - i < band]
    folds = []
    for own, pairs in _domains(free, enforced):
        allowed = (at_left_ends(PARTNER_BITS[own], band, 0) & (1 << own)[:, None]) > 0
        if pairs:
            _enforce(allowed, pairs)
        candidates = Candidates.of(allowed)
        _, left, right = candidates
        roles, bonus = mean_terms(letters, candidates, terms, task), np.ones(len(left))
        if evidence.reactivities is not None:
            roles[:, STACK] += stack_sums(probing_terms(evidence.reactivities, temperature), left, right)
        if pairs:
            bonus[np.isin(left, [i for i, _ in pairs])] = _KNOWN_PAIR
        factors = Factors(length, left, right, np.exp(roles, out=roles), bonus, np.exp(terms.loop_sizes))
        folds.append(fold_ensemble(factors, task).likely_pairs(factors))
    whole = folds[0] if len(folds) == 1 else PairProbabilities.mixed(folds, [1] * len(folds))
    return _with_known_pairs(whole, known)


def probing_terms(reactivities: NDArray[np.float64], temperature: float) -> NDArray[np.float64]:
    """Each base's term in a stack. A value below 0 is noise around 0. Energies have two decimals, as in ViennaRNA."""
    energies = _SLOPE * np.log1p(np.maximum(reactivities, 0)) + _INTERCEPT
    return -np.nan_to_num(np.round(energies, 2)) / thermal_energy(temperature)


def stack_sums(
    by_base: NDArray[np.floating], left: NDArray[np.int32], right: NDArray[np.int32]
) -> NDArray[np.floating]:
    """Over the four bases of the stack that each pair closes."""
    return by_base[left] + by_base[left + 1] + by_base[right - 1] + by_base[right]


def _enforce(allowed: NDArray[np.bool_], pairs: list[Pair]) -> None:
    """Leaves these pairs, and those whose ends lie in the same loop of them. `pairs` are nested and sorted."""
    loop, (left, right) = np.zeros(len(allowed), np.int32), np.transpose(pairs)
    for i, j in pairs:
        loop[i:j] = i + 1
    loop[left], loop[right] = -1 - left, -1 - right
    allowed &= at_left_ends(loop, allowed.shape[1], 0) == loop[:, None]
    allowed[right, right - left] = True


def _domains(codes: NDArray[np.uint8], pairs: list[Pair]) -> Iterator[tuple[NDArray[np.uint8], list[Pair]]]:
    """The sequence cut at interior loops that the energy model forbids: each part with N elsewhere, and its pairs.

    Left whole, such a loop could be closed only by inventing a pair inside it. `pairs` are nested and sorted.
    """
    domain, numbers = np.zeros(len(codes), np.intp), [0]
    for (i, j), (k, m) in pairwise(pairs):
        if m < j and (k - i - 1) + (j - m - 1) > LARGEST_INTERIOR_LOOP and not any(m < left < j for left, _ in pairs):
            domain[i + 1 : j] = i + 1
            numbers.append(i + 1)
    for number in numbers:
        yield np.where(domain == number, codes, UNKNOWN), [(i, j) for i, j in pairs if domain[i] == number]


def _with_known_pairs(folded: PairProbabilities, known: Pairs) -> PairProbabilities:
    """Known pairs are certain, also the pseudoknots, odd pairs and far pairs that the fold could not hold."""
    if not known:
        return folded
    taken = np.zeros(folded.length, np.bool_)
    taken[np.array(known)] = True
    free = folded.where(~taken[folded.left] & ~taken[folded.right])
    return PairProbabilities.mixed([free, PairProbabilities.certain(folded.length, known)], [1, 1])
