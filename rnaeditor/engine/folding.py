"""Each row's pair probabilities: imported, constrained by its known structure, or folded freely. Folds are cached."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rnaeditor.engine import vienna
from rnaeditor.engine.cache import Cache, array_bytes
from rnaeditor.engine.pair_probabilities import PairProbabilities
from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import CANONICAL_PAIRS, CODE_OF_BYTE
from rnaeditor.model.marks import PROBABILITIES_TAG, imported_probabilities, note_text
from rnaeditor.model.structure import Pairs, nested

WINDOWED_ABOVE = 500
WINDOW_SPAN = 150
SHORTEST_HAIRPIN = 3

# Short sequences go to a helper together, so that the pipe costs nothing; few enough for even work and progress.
_RESIDUES_PER_REQUEST = 150
_VIENNA_LETTERS = bytes(b"ACGUN-"[code] for code in CODE_OF_BYTE)


class FoldSettings(NamedTuple):
    temperature: float = 37.0
    # The widest pair; 0 for no limit up to WINDOWED_ABOVE residues, and WINDOW_SPAN beyond.
    max_span: int = 0


class _Fold(NamedTuple):
    sequence: str
    known: Pairs
    settings: FoldSettings


_cache: Cache[PairProbabilities] = Cache(200_000_000, array_bytes)


def for_vienna(text: str) -> str:
    """Residues and gaps in the only spelling that ViennaRNA treats rightly."""
    return text.encode("ascii", "replace").translate(_VIENNA_LETTERS).decode()


def unpack(length: int, packed: tuple[bytes, bytes, bytes]) -> PairProbabilities:
    """A helper's answer. The arrays are copied because read-only ones would make numba compile again."""
    left, right = (np.frombuffer(part, np.int32).copy() for part in packed[:2])
    return PairProbabilities(length, left, right, np.frombuffer(packed[2], np.float32).copy())


def cached_fold(row: Row, settings: FoldSettings) -> PairProbabilities | None:
    """The row's probabilities by residue position, if they are at hand. Never waits for folding."""
    return _imported(row) or _cache.get(_fold_of(row, settings))


def fold_rows(rows: Sequence[Row], settings: FoldSettings, task: Task) -> list[PairProbabilities]:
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
        for fold, packed in zip(request, vienna.run([_call_for(fold) for fold in request], task), strict=True):
            done[fold] = _with_known_pairs(unpack(len(fold.sequence), packed), fold.known)
            _cache.put(fold, done[fold])

    task.map(run, requests, "Folding")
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


def _fold_of(row: Row, settings: FoldSettings) -> _Fold:
    return _Fold(for_vienna(row.residues), row.structure or (), settings)


def _call_for(fold: _Fold) -> vienna.Call:
    # ViennaRNA refuses an empty sequence.
    sequence, (temperature, span) = fold.sequence or "N", fold.settings
    if len(sequence) > WINDOWED_ABOVE and span <= WINDOWED_ABOVE:
        return "windowed_probabilities", (sequence, temperature, span or WINDOW_SPAN)
    enforceable = [
        (i, j)
        for i, j in nested(fold.known)
        if sequence[i] + sequence[j] in CANONICAL_PAIRS and SHORTEST_HAIRPIN < j - i < (span or len(sequence))
    ]
    return "pair_probabilities", (sequence, temperature, span, enforceable)


def _with_known_pairs(folded: PairProbabilities, known: Pairs) -> PairProbabilities:
    """Known pairs are certain, also the pseudoknots, odd pairs and far pairs that ViennaRNA could not enforce."""
    if not known:
        return folded
    taken = np.zeros(folded.length, np.bool_)
    taken[np.array(known)] = True
    free = folded.where(~taken[folded.left] & ~taken[folded.right])
    return PairProbabilities.mixed([free, PairProbabilities.certain(folded.length, known)], [1, 1])
