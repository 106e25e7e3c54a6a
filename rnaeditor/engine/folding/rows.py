"""Each row's pair probabilities: imported, or folded under what is known of the row. Folds are cached."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import encode
from rnaeditor.model.marks import PROBABILITIES_TAG, imported_probabilities, note_text
from rnaeditor.model.probing import reactivities
from rnaeditor.model.unpaired import held_unpaired

# Unless the user sets the widest pair, a longer row is folded with this one.
LIMITED_ABOVE = 500
LIMITED_SPAN = 150
# Probing data make wider pairs trustworthy; this is their usual limit (Deigan et al. 2009, PNAS 106:97).
_PROBED_SPAN = 600

_cache: Cache[PairProbabilities] = Cache(200_000_000, array_bytes)


def cached_fold(row: Row, settings: Settings) -> PairProbabilities | None:
    """The row's probabilities by residue position, if they are at hand. Never waits for folding."""
    return _imported(row) or _cache.get(_key(row, settings))


def fold_rows(rows: Sequence[Row], settings: Settings, task: Task) -> list[PairProbabilities]:
    """Each row's probabilities by residue position."""
    from rnaeditor.engine.folding.partition import bytes_needed
    from rnaeditor.engine.folding.sequence import Evidence, fold_sequence

    at_hand = [cached_fold(row, settings) for row in rows]
    keys = {number: _key(row, settings) for number, row in enumerate(rows) if at_hand[number] is None}
    wanted = {key: rows[number] for number, key in keys.items()}

    def fold(key: Hashable) -> PairProbabilities:
        row = wanted[key]
        evidence = Evidence(row.structure or (), held_unpaired(row), reactivities(row))
        span = _own_span(row, settings)
        found = fold_sequence(encode(row.residues), evidence, float(settings.temperature), span, task)
        _cache.put(key, found)
        return found

    most = max((bytes_needed(len(row.residues), _own_span(row, settings)) for row in wanted.values()), default=0)
    limited = settings.within_memory(task, most, "Lower the widest pair (--max-span)")
    done = dict(zip(wanted, limited.map(fold, list(wanted), "Folding"), strict=True))
    return [done[keys[number]] if found is None else found for number, found in enumerate(at_hand)]


def row_span(length: int, settings: Settings) -> int:
    """The most residues that a pair may cover in a row of this length; 0 for any number."""
    return int(settings.max_span) or (LIMITED_SPAN if length > LIMITED_ABOVE else 0)


def _own_span(row: Row, settings: Settings) -> int:
    if not settings.max_span and reactivities(row) is not None:
        return _PROBED_SPAN
    return row_span(len(row.residues), settings)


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
    held = held_unpaired(row)
    return found if found is None or held is None else found.where(~held[found.left] & ~held[found.right])


def _key(row: Row, settings: Settings) -> Hashable:
    arrays: tuple[NDArray[np.generic] | None, ...] = encode(row.residues), held_unpaired(row), reactivities(row)
    known = [None if each is None else each.tobytes() for each in arrays]
    return *known, row.structure or (), float(settings.temperature), int(settings.max_span)
