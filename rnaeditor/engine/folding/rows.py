"""Each row's pair probabilities: imported, constrained by its known structure, or folded freely. Folds are cached."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import CANONICAL_PAIRS, CODE_OF_BYTE
from rnaeditor.model.marks import PROBABILITIES_TAG, imported_probabilities, note_text
from rnaeditor.model.structure import Pair, Pairs, nested

WINDOWED_ABOVE = 500
WINDOW_SPAN = 150
SHORTEST_HAIRPIN = 3
# The most unpaired bases that the energy model allows in an interior loop.
_LARGEST_INTERIOR_LOOP = 30

# Short sequences go to a helper together, so that the pipe costs nothing; few enough for even work and progress.
_RESIDUES_PER_REQUEST = 150
# The triangular matrices of a partition function, and those of the best structure that rescales it.
BYTES_PER_SQUARED_LENGTH = 28
_VIENNA_LETTERS = bytes(b"ACGUN-"[code] for code in CODE_OF_BYTE)


class _Fold(NamedTuple):
    sequence: str
    known: Pairs
    temperature: float
    max_span: int


_cache: Cache[PairProbabilities] = Cache(200_000_000, array_bytes)


def for_vienna(text: str) -> str:
    """Residues and gaps in the only spelling that ViennaRNA treats rightly."""
    return text.encode("ascii", "replace").translate(_VIENNA_LETTERS).decode()


def unpack(length: int, packed: tuple[bytes, bytes, bytes]) -> PairProbabilities:
    """A helper's answer. The arrays are copied because read-only ones would make numba compile again."""
    left, right = (np.frombuffer(part, np.int32).copy() for part in packed[:2])
    return PairProbabilities(length, left, right, np.frombuffer(packed[2], np.float32).copy())


def cached_fold(row: Row, settings: Settings) -> PairProbabilities | None:
    """The row's probabilities by residue position, if they are at hand. Never waits for folding."""
    return _imported(row) or _cache.get(_fold_of(row, settings))


def fold_rows(rows: Sequence[Row], settings: Settings, task: Task) -> list[PairProbabilities]:
    """Each row's probabilities by residue position."""
    at_hand = [cached_fold(row, settings) for row in rows]
    wanted = {number: _fold_of(row, settings) for number, row in enumerate(rows) if at_hand[number] is None}
    requests: list[list[_Fold]] = []
    for fold in dict.fromkeys(wanted.values()):
        if not requests or sum(len(other.sequence) for other in [*requests[-1], fold]) > _RESIDUES_PER_REQUEST:
            requests.append([])
        requests[-1].append(fold)
    done: dict[_Fold, PairProbabilities] = {}

    def run(request: list[_Fold]) -> None:
        calls = [_calls_for(fold) for fold in request]
        answers = iter(vienna.run([call for own in calls for call in own], task))
        for fold, own in zip(request, calls, strict=True):
            domains = [unpack(len(fold.sequence), next(answers)) for _ in own]
            whole = domains[0] if len(own) == 1 else PairProbabilities.mixed(domains, [1] * len(own))
            done[fold] = _with_known_pairs(whole, fold.known)
            _cache.put(fold, done[fold])

    longest = max((len(fold.sequence) for fold in wanted.values() if not _is_windowed(fold)), default=0)
    limited = settings.within_memory(task, BYTES_PER_SQUARED_LENGTH * longest**2, "Lower the widest pair (--max-span)")
    limited.map(run, requests, "Folding")
    return [done[wanted[number]] if found is None else found for number, found in enumerate(at_hand)]


def _imported(row: Row) -> PairProbabilities | None:
    """Cached too: reading those of a long row takes as long as two frames."""
    text = note_text(row.notes, PROBABILITIES_TAG)
    if text is None:
        return None
    key = text, len(row.residues)
    found = _cache.get(key)
    if found is None and (entries := imported_probabilities(row)):
        found = PairProbabilities.summed(len(row.residues), *zip(*entries, strict=True))
        _cache.put(key, found)
    return found


def _fold_of(row: Row, settings: Settings) -> _Fold:
    return _Fold(for_vienna(row.residues), row.structure or (), float(settings.temperature), int(settings.max_span))


def _is_windowed(fold: _Fold) -> bool:
    return len(fold.sequence) > WINDOWED_ABOVE >= fold.max_span


def _calls_for(fold: _Fold) -> list[vienna.Call]:
    """One for each domain; their probabilities add up to the fold."""
    # ViennaRNA refuses an empty sequence.
    sequence, temperature, span = fold.sequence or "N", fold.temperature, fold.max_span
    if _is_windowed(fold):
        return [("windowed_probabilities", (sequence, temperature, span or WINDOW_SPAN))]
    enforceable = [
        (i, j)
        for i, j in nested(fold.known)
        if sequence[i] + sequence[j] in CANONICAL_PAIRS and SHORTEST_HAIRPIN < j - i < (span or len(sequence))
    ]
    return [("pair_probabilities", (own, temperature, span, pairs)) for own, pairs in _domains(sequence, enforceable)]


def _domains(sequence: str, pairs: list[Pair]) -> Iterator[tuple[str, list[Pair]]]:
    """The sequence cut at interior loops that the energy model forbids: each part with N elsewhere, and its pairs.

    Left whole, such a loop could be closed only by inventing a pair inside it. `pairs` are nested and sorted.
    """
    domain = np.zeros(len(sequence), np.intp)
    for (i, j), (k, m) in pairwise(pairs):
        if m < j and (k - i - 1) + (j - m - 1) > _LARGEST_INTERIOR_LOOP and not any(m < left < j for left, _ in pairs):
            domain[i + 1 : j] = i + 1
    for number in np.unique(domain):
        masked = "".join(base if own == number else "N" for base, own in zip(sequence, domain.tolist(), strict=True))
        yield masked, [(i, j) for i, j in pairs if domain[i] == number]


def _with_known_pairs(folded: PairProbabilities, known: Pairs) -> PairProbabilities:
    """Known pairs are certain, also the pseudoknots, odd pairs and far pairs that ViennaRNA could not enforce."""
    if not known:
        return folded
    taken = np.zeros(folded.length, np.bool_)
    taken[np.array(known)] = True
    free = folded.where(~taken[folded.left] & ~taken[folded.right])
    return PairProbabilities.mixed([free, PairProbabilities.certain(folded.length, known)], [1, 1])
