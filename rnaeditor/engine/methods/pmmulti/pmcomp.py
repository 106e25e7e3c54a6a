"""PMcomp: the best common structure and alignment of two base-pair probability matrices.

It maximises, as equation 1 of Torarinsson et al. 2007 has it, the sum of psi(i, j) + psi(k, l) + tau over matched
pairs, sigma over other matched bases and minus the gap cost over the rest, with psi = log(P / least probability).
Letters and gaps in groups score as the mean over all pairs of rows.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp import sankoff
from rnaeditor.engine.matrices.groups import Matches
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.methods.pmmulti.parameters import PmcompParameters
from rnaeditor.engine.runtime.jit import kernel
from rnaeditor.engine.runtime.task import Task, usable_cores
from rnaeditor.model.alphabet import BASES, CANONICAL_PAIRS, CODE_OF_BYTE, GAP, SHARES_OF_BYTE

SCORES_FILE = Path(__file__).with_name("substitutions.json")
# KIND_OF_PAIR[code, code]: the place in CANONICAL_PAIRS, then one for any other two residues, then one for a gap.
PAIR_KINDS = len(CANONICAL_PAIRS) + 1
KIND_OF_PAIR = np.full((GAP + 1, GAP + 1), PAIR_KINDS, np.uint8)
KIND_OF_PAIR[:GAP, :GAP] = PAIR_KINDS - 1
for _kind, _pair in enumerate(CANONICAL_PAIRS):
    KIND_OF_PAIR[BASES.index(_pair[0]), BASES.index(_pair[1])] = _kind

_BYTES_PER_CELL = sankoff.BYTES_PER_CELL + 4
_ARCS_PER_CALL = 4_000_000
_ADVICE = "Raise the least pair probability, lower the span limit (--delta), use the method posterior or mxscarna"


class Profile(NamedTuple):
    """A sequence or a group, by column."""

    shares: NDArray[np.float32]  # [column, base]; a gap has no share
    pairs: PairProbabilities  # the significant ones
    weights: NDArray[np.float32]  # psi, by pair
    kinds: NDArray[np.float32]  # [pair, kind]: the share of rows

    @classmethod
    def of(cls, letters: NDArray[np.uint8], pairs: PairProbabilities, least: float) -> "Profile":
        """From bytes, [row, column]."""
        pairs, codes = pairs.above(least), CODE_OF_BYTE[letters]
        kinds = KIND_OF_PAIR[codes[:, pairs.left], codes[:, pairs.right]]
        return cls(
            SHARES_OF_BYTE[letters].mean(axis=0),
            pairs,
            np.log(pairs.probability / np.float32(least)),
            (kinds[:, :, None] == np.arange(PAIR_KINDS)).mean(axis=0, dtype=np.float32),
        )


class Comparison(NamedTuple):
    score: float
    matches: Matches
    arcs: NDArray[np.int32]  # [arc, 4]: pair (i, j) of the first side is matched with (k, l) of the second


def pmcomp(
    a: Profile, b: Profile, settings: PmcompParameters, task: Task, *, local: bool = False, ties: Ties | None = None
) -> Comparison:
    """With `local`, of the best-scoring pair of subsequences."""
    spans_a, spans_b = a.pairs.right - a.pairs.left, b.pairs.right - b.pairs.left
    by_span = np.argsort(spans_b, kind="stable")
    delta = settings.delta or max(len(a.shares), len(b.shares))
    first, last = np.searchsorted(spans_b[by_span], [spans_a - delta, spans_a + delta + 1])
    most = int((last - first).sum())
    settings.require_memory(len(a.shares) * len(b.shares) * _BYTES_PER_CELL + most * sankoff.BYTES_PER_ARC, _ADVICE)

    base_scores, pair_scores = substitution_scores()
    sigma = np.float32(settings.base_weight) * base_scores
    bases, tau = a.shares @ sigma @ b.shares.T, a.kinds @ (np.float32(settings.pair_weight) * pair_scores)
    arcs, bonuses = np.empty((most, 4), np.int32), np.empty(most, np.float32)
    step = max(1, _ARCS_PER_CALL // max(1, len(spans_b)))
    count = 0
    for start in range(0, len(spans_a), step):
        task.check()
        count = _list_arcs(a, b, (start, start + step), (by_span, first, last), bases, tau, arcs, bonuses, count)

    # A match spares the gap cost of the residues on both sides.
    cells = a.shares @ (sigma + np.float32(2 * settings.gap)) @ b.shares.T
    cells = ties.on_dense(cells) if ties else cells
    best = sankoff.dense_sankoff(cells, arcs[:count], bonuses[:count], task=task, local_gap=settings.gap * local)
    unmatched = 0.0 if local else settings.gap * float(a.shares.sum() + b.shares.sum())
    return Comparison(best.score - unmatched, ties.among(best.matches) if ties else best.matches, arcs[best.arcs])


def check_memory(lengths: Sequence[int], settings: PmcompParameters, *, all_pairs: bool, advice: str = _ADVICE) -> None:
    """Refuse, from lengths alone, sequences whose comparison is likely to exceed the cap."""
    if len(lengths) < 2:
        return
    shorter, longer = sorted(lengths)[-2:]
    # Natural sequences have about this many significant pairs a residue, most of them narrower than 150.
    density = 0.27 * settings.min_probability**-0.25
    within_limit = min(1, 2 * settings.delta / 150) or 1
    needed = shorter * longer * (_BYTES_PER_CELL + density**2 * within_limit * sankoff.BYTES_PER_ARC)
    settings.require_memory(needed * (min(usable_cores(), len(lengths) - 1) if all_pairs else 1), advice)


@cache
def substitution_scores() -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Log odds of two unpaired bases and of two kinds of pair, as written by training/fit_pmcomp.py."""
    scores = json.loads(SCORES_FILE.read_text("utf-8"))
    return np.array(scores["bases"], np.float32), np.array(scores["pairs"], np.float32)


@kernel
def _list_arcs(
    a: Profile,
    b: Profile,
    block: tuple[int, int],
    partners: tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]],
    bases: NDArray[np.float32],
    tau: NDArray[np.float32],
    arcs: NDArray[np.int32],
    bonuses: NDArray[np.float32],
    count: int,
) -> int:
    """Appends the arcs of a block of A's pairs that gain anything over leaving their four bases unpaired.

        bonus(i, j, k, l) = psi_a(i, j) + psi_b(k, l) + tau - sigma(i, k) - sigma(j, l)

    Pair x of A meets the pairs `by_span[first[x] : last[x]]` of B, from `partners`. `bases` is sigma, [column of A,
    column of B], and `tau` is [pair of A, kind]. `arcs`, [arc, 4], and `bonuses` are filled from `count` on, and the
    new count is returned.
    """
    by_span, first, last = partners
    for x in range(block[0], min(block[1], len(first))):
        i, j = a.pairs.left[x], a.pairs.right[x]
        for y in by_span[first[x] : last[x]]:
            k, m = b.pairs.left[y], b.pairs.right[y]
            bonus = a.weights[x] + b.weights[y] - bases[i, k] - bases[j, m]
            for kind in range(PAIR_KINDS):
                bonus += tau[x, kind] * b.kinds[y, kind]
            arcs[count, 0], arcs[count, 1], arcs[count, 2], arcs[count, 3], bonuses[count] = i, j, k, m, bonus
            count += bonus > 0
    return count
