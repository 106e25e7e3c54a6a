"""Which rows are on the other strand than the rest. It compares letters alone, and needs no folding and no alignment.

Every row is compared with both strands of a few typical rows. Those are first brought onto one strand, the surest
first, and then each row is judged against them all.
"""

from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.dp.local_odds import Targets, local_log_odds
from rnaeditor.engine.runtime.cache import Cache, array_bytes, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.similarity import typical_rows
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import UNKNOWN, encode

_REFERENCES = 16
# All references are padded to the longest, so that a stray long row would slow every comparison.
_LONGEST_OVER_MEDIAN = 3
# Of homologous residues, the share that are equal, and the share of the others that differ by a transition.
_IDENTITY, _TRANSITIONS = 0.6, 0.45
_OPENING, _EXTENSION = 0.025, 0.6
# Between 0, where all references count alike, and 1, where the closest one decides.
_SHARPNESS = 0.15
# In nats: how much better the other strand must fit before a row is turned.
_MARGIN = 1.0

_COMPLEMENT = np.array([3, 2, 1, 0, UNKNOWN], np.uint8)
_scores: Cache[NDArray[np.float64]] = Cache(20_000_000, array_bytes)


def on_other_strand(rows: Sequence[Row], settled: Collection[int], task: Task) -> list[int]:
    """The numbers of the rows to turn. `settled` rows are on the right strand; without any, most rows are."""
    filled = [number for number, row in enumerate(rows) if row.residues]
    open_rows = [number for number in filled if number not in settled]
    if len(filled) < 2 or not open_rows:
        return []
    references = _references(rows, [number for number in filled if number in settled], open_rows)
    judged = sorted({*open_rows, *references})
    queries, targets = [rows[number].residues for number in judged], [rows[number].residues for number in references]
    scores = _scores.fetch(fingerprint(queries, targets), lambda: _compared(queries, targets, task))
    places, is_settled = np.searchsorted(judged, references), np.array([number in settled for number in references])
    turned = _turned_references(scores[places], is_settled)
    aligned = np.where(turned, scores[:, ::-1], scores)
    evidence = _evidence(aligned, np.not_equal.outer(judged, references))
    if not is_settled.any() and np.count_nonzero(evidence < -_MARGIN) > np.count_nonzero(evidence > _MARGIN):
        evidence = -evidence
    return [number for number, own in zip(judged, evidence, strict=True) if own < -_MARGIN and number not in settled]


def _references(rows: Sequence[Row], settled: list[int], others: list[int]) -> list[int]:
    """Typical rows, by preference settled ones."""
    chosen: list[int] = []
    for numbers in filter(None, (settled, others)):
        longest = _LONGEST_OVER_MEDIAN * np.median([len(rows[number].residues) for number in numbers])
        usable, room = [n for n in numbers if len(rows[n].residues) <= longest], _REFERENCES - len(chosen)
        if len(usable) > room:
            usable = [usable[place] for place in typical_rows([rows[n] for n in usable], room)] if room else []
        chosen += usable
    return sorted(chosen)


def _compared(queries: Sequence[str], references: Sequence[str], task: Task) -> NDArray[np.float64]:
    """[query, strand, reference]: the log odds of their being related, with the reference as it is, and turned."""
    bases = np.arange(UNKNOWN)
    odds = np.ones((UNKNOWN + 1, UNKNOWN + 1))
    odds[:UNKNOWN, :UNKNOWN] = 2 * (1 - _IDENTITY) * (1 - _TRANSITIONS)
    odds[bases, bases], odds[bases, bases ^ 2] = 4 * _IDENTITY, 4 * (1 - _IDENTITY) * _TRANSITIONS
    # A match leaves some probability to gaps, so that unrelated sequences gain little by their length.
    odds *= 1 - _OPENING / (1 - _EXTENSION)
    forward = [encode(residues) for residues in references]
    targets = Targets.of([*forward, *(_COMPLEMENT[codes[::-1]] for codes in forward)], odds)
    found = task.map(
        lambda query: local_log_odds(encode(query), targets, _OPENING, _EXTENSION, task), queries, "Checking strands"
    )
    return np.reshape(found, (len(queries), 2, len(references)))


def _evidence(scores: NDArray[np.float64], counted: NDArray[np.bool_]) -> NDArray[np.float64]:
    """[query]: by how much the first strand fits better than the second, over the `counted` of [query, reference]."""
    sums = np.exp(_SHARPNESS * scores).sum(axis=2, where=counted[:, None])
    return np.log(sums[:, 0] / sums[:, 1]) / _SHARPNESS


def _turned_references(scores: NDArray[np.float64], settled: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Joins groups of references, those with the clearest relation first, and turns one of two that disagree.

    It turns the group that has the smaller surplus of rows as they were given, and the larger that surplus is, the more
    evidence it takes. So a second family among the rows is not turned by a chance likeness to the first.
    """
    weights = np.exp(_SHARPNESS * scores)
    # [strand, group, group], summed over their rows as they are now turned.
    sums = np.moveaxis(weights, 1, 0).copy()
    members = {number: [number] for number in range(len(scores))}
    surplus = np.where(settled, np.inf, 1.0)
    turned = np.zeros(len(scores), np.bool_)
    while len(members) > 1:
        kept, other = np.array(list(combinations(members, 2))).T
        prior = _MARGIN * np.sqrt(np.minimum(surplus[kept], surplus[other]))
        agreement = np.log(sums[0, kept, other] / sums[1, kept, other]) / _SHARPNESS + prior
        best = int(np.abs(agreement).argmax())
        a, b = sorted((int(kept[best]), int(other[best])), key=lambda group: -surplus[group])
        if agreement[best] < 0:
            turned[members[b]] ^= True
            sums[:, b], sums[:, :, b] = sums[::-1, b].copy(), sums[::-1, :, b].copy()
            surplus[b] *= -1
        sums[:, a] += sums[:, b]
        sums[:, :, a] += sums[:, :, b]
        surplus[a] += surplus[b]
        members[a] += members.pop(b)
    return turned
