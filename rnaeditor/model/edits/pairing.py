"""Editing the consensus structure. Pairs may cross, which makes a pseudoknot."""

from collections.abc import Iterable

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import CANONICAL_PAIRS, GAPS, as_rna
from rnaeditor.model.edits.locks import require_unlocked_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import with_structure
from rnaeditor.model.structure import Pair, Pairs, helices, normalised

_SHORTEST_LOOP = 3


def set_structure(alignment: Alignment, pairs: Iterable[Pair]) -> Alignment:
    new, old = normalised(pairs), alignment.structure or ()
    ends = [end for pair in new for end in pair]
    if ends and not 0 <= min(ends) <= max(ends) < alignment.width:
        raise RnaEditorError(f"Only columns 1 to {alignment.width} can be paired.")
    if len(set(ends)) < len(ends):
        raise RnaEditorError("A column can pair with only one other column.")
    require_unlocked_columns(alignment, sorted(end for pair in set(new) ^ set(old) for end in pair))
    return alignment if new == old else with_structure(alignment, new)


def add_pairs(alignment: Alignment, pairs: Iterable[Pair]) -> Alignment:
    """Pairs that had one of these columns give way."""
    new = normalised(pairs)
    taken = {end for pair in new for end in pair}
    return set_structure(alignment, [*new, *(pair for pair in alignment.structure or () if taken.isdisjoint(pair))])


def remove_pairs(alignment: Alignment, pairs: Iterable[Pair]) -> Alignment:
    return set_structure(alignment, set(alignment.structure or ()) - set(normalised(pairs)))


def unpair_columns(alignment: Alignment, columns: Iterable[int]) -> Alignment:
    chosen = set(columns)
    pairs = [pair for pair in alignment.structure or () if not chosen.isdisjoint(pair)]
    if not pairs:
        raise RnaEditorError("Nothing is paired there.")
    return remove_pairs(alignment, pairs)


def add_helix(alignment: Alignment, columns: Iterable[int]) -> Alignment:
    """Pair the first of these columns with the last, the second with the last but one, and so on."""
    ordered = sorted(columns)
    if not ordered or len(ordered) % 2:
        raise RnaEditorError("A helix needs as many columns on one side as on the other.")
    return add_pairs(alignment, zip(ordered[: len(ordered) // 2], reversed(ordered), strict=False))


def zip_helix(alignment: Alignment, left: int, right: int) -> Alignment:
    """Pair these columns, then those inside them for as long as most rows can pair and a loop is left."""
    pairs, taken = [(left, right)], {end for pair in alignment.structure or () for end in pair}
    while True:
        left, right = _next_filled(alignment, left, 1), _next_filled(alignment, right, -1)
        if right - left <= _SHORTEST_LOOP or not taken.isdisjoint((left, right)):
            break
        paired = sum(as_rna(row.text[left] + row.text[right]) in CANONICAL_PAIRS for row in alignment.rows)
        if 2 * paired <= len(alignment.rows):
            break
        pairs.append((left, right))
    return add_pairs(alignment, pairs)


def helix_at(alignment: Alignment, column: int) -> Pairs:
    for helix in helices(alignment.structure or ()):
        if any(column in pair for pair in helix):
            return helix
    raise RnaEditorError(f"Column {column + 1} is not in a helix.")


def remove_helix(alignment: Alignment, column: int) -> Alignment:
    return remove_pairs(alignment, helix_at(alignment, column))


def extend_helix(alignment: Alignment, column: int, *, inward: bool) -> Alignment:
    """One more pair at an end of the helix that has this column, passing over columns of gaps alone."""
    helix = helix_at(alignment, column)
    (left, right), step = (helix[-1], 1) if inward else (helix[0], -1)
    left, right = _next_filled(alignment, left, step), _next_filled(alignment, right, -step)
    if not 0 <= left < right < alignment.width:
        raise RnaEditorError("No columns are left for another pair there.")
    for end in (end for pair in alignment.structure or () for end in pair):
        if end in (left, right):
            raise RnaEditorError(f"Column {end + 1} is paired already.")
    return add_pairs(alignment, [(left, right)])


def _next_filled(alignment: Alignment, column: int, step: int) -> int:
    column += step
    while 0 <= column < alignment.width and all(row.text[column] in GAPS for row in alignment.rows):
        column += step
    return column
