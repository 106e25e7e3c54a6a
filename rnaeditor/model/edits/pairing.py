"""Editing the consensus structure. Pairs may cross, which makes a pseudoknot. Pairs of locked columns never change."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, Row, codes_at, find_track
from rnaeditor.model.alphabet import CAN_PAIR, GAP
from rnaeditor.model.edits.locks import require_unlocked_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import locked_columns, structure_is_predicted, with_structure
from rnaeditor.model.structure import Pair, Pairs, crosses, crossing_pairs, helices, moved, nested, normalised, without
from rnaeditor.model.unpaired import held_unpaired_columns

_SHORTEST_LOOP = 3
# A column is an insertion within a helix if it has less than this share of the residues of the helix's fullest column.
# The share is not of all rows, since fragments may lack a helix, and so may most members of a family.
_LEAST_FILL = 0.5
# Down to this share, it is still paired if the other side of the helix would have a column left over.
_SPARSE_FILL = 0.25


def set_structure(alignment: Alignment, pairs: Iterable[Pair], pseudoknots: Pairs | None = None) -> Alignment:
    """Exactly these pairs. `pseudoknots` says which are such; if it is None, pairs that were there keep their kind."""
    new = normalised(pairs)
    ends = [end for pair in new for end in pair]
    if ends and not 0 <= min(ends) <= max(ends) < alignment.width:
        raise RnaEditorError(f"Only columns 1 to {alignment.width} can be paired.")
    if len(set(ends)) < len(ends):
        raise RnaEditorError("A column can pair with only one other column.")
    result = with_structure(alignment, new, pseudoknots=pseudoknots)
    changed = set(result.structure or ()) ^ set(alignment.structure or ())
    changed |= set(result.pseudoknots) ^ set(alignment.pseudoknots)
    require_unlocked_columns(alignment, sorted(end for pair in changed for end in pair))
    held = held_unpaired_columns(alignment)
    if clashing := [end for pair in without(new, alignment.structure or ()) for end in pair if held[end]]:
        raise RnaEditorError(f"Column {min(clashing) + 1} is held unpaired. Allow it to pair first.")
    return result if changed else alignment


def with_prediction(alignment: Alignment, pairs: Iterable[Iterable[int]], pseudoknots: Pairs = ()) -> Alignment:
    """A predicted structure in the place of SS_cons, as far as it may go.

    Pairs of locked columns stay as they are, and so do those on lines such as SS_cons_1. Predicted pairs that need one
    of their columns, a locked one or one that is held unpaired, are left out. The result counts as a prediction unless
    the user's pairs stayed.
    """
    locked, main = locked_columns(alignment), find_track(alignment.tracks, CONSENSUS_TAG)
    replaceable = (pair for pair in (main and main.pairs) or () if not locked[list(pair)].any())
    kept = without(alignment.structure or (), replaceable)
    barred = np.flatnonzero(locked | held_unpaired_columns(alignment)).tolist()
    taken = {*barred, *(end for pair in kept for end in pair)}
    added = tuple(pair for pair in normalised(pairs) if taken.isdisjoint(pair))
    kept_nested, added_nested = without(kept, alignment.pseudoknots), without(added, pseudoknots)
    new = normalised([*kept, *added])
    main_pairs = without((*kept_nested, *added_nested), crossing_pairs(kept_nested, added_nested))
    predicted = not kept or structure_is_predicted(alignment)
    return with_structure(alignment, new, pseudoknots=without(new, main_pairs), predicted=predicted)


def take_row_structure(alignment: Alignment, row: Row) -> Alignment:
    """The row's own structure as the consensus, with the pseudoknots that its line names."""
    if not row.structure:
        raise RnaEditorError(f"{row.name} has no structure of its own.")
    return set_structure(alignment, moved(row.structure, row.columns), moved(row.pseudoknots, row.columns))


def toggle_pseudoknot(alignment: Alignment, column: int) -> Alignment:
    """The helix with this column becomes a pseudoknot, or nested if it is one. Helices that it crosses do the reverse.

    A pseudoknot that still crosses another nested helix stays one.
    """
    helix, pairs = helix_at(alignment, column), alignment.structure or ()
    main = nested(pairs, alignment.pseudoknots)
    crossed = tuple(pair for pair in pairs if any(crosses(pair, own) for own in helix))
    if any(column in pair for pair in alignment.pseudoknots):
        main = (*without(main, crossed), *helix)
    elif crossed:
        main = without(main, helix)
        main = (*main, *without(crossed, crossing_pairs(main, crossed)))
    else:
        raise RnaEditorError("This helix crosses no other, so it cannot be a pseudoknot.")
    return set_structure(alignment, pairs, without(pairs, main))


def add_pairs(alignment: Alignment, pairs: Iterable[Pair]) -> Alignment:
    """The consensus structure with these pairs too. Pairs that had one of their columns are removed."""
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
    """Pair the first of these columns with the last, and so on inward, passing over columns that few rows fill.

    If the columns are two stretches, those are the helix's sides, and may differ in length.
    """
    ordered = np.unique(np.fromiter(columns, np.intp))
    sides = _helix_sides(alignment, ordered) if len(ordered) > 2 else np.array_split(ordered, 2)
    left, right = (side.tolist() for side in sides)
    if not left or len(left) != len(right):
        raise RnaEditorError(
            f"A helix needs as many columns on one side as on the other, not {len(left)} and {len(right)}. "
            "Columns that few rows fill do not count."
        )
    return add_pairs(alignment, zip(left, reversed(right), strict=True))


def _helix_sides(alignment: Alignment, columns: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    fill = np.zeros(alignment.width)
    fill[columns] = _residue_counts(alignment, columns)
    if not fill.any():
        raise RnaEditorError("These columns hold only gaps.")
    fill /= fill.max()
    stretches = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    if len(stretches) != 2:
        return np.array_split(columns[fill[columns] >= _LEAST_FILL], 2)
    sides = [side[fill[side] >= _LEAST_FILL] for side in stretches]
    length = max(map(len, sides))
    fullest = [np.sort(side[np.argsort(-fill[side], kind="stable")[:length]]) for side in stretches]
    even = all(len(side) == length and fill[side].min() >= _SPARSE_FILL for side in fullest)
    return fullest if even else sides


def zip_helix(alignment: Alignment, left: int, right: int) -> Alignment:
    """Pair these columns, then those inside them for as long as most rows can pair and a loop is left.

    Columns that few rows fill are passed over, at the ends too. Rows that have neither base of a pair do not count.
    """
    columns = np.arange(left, right + 1)
    codes = codes_at(alignment.rows, columns)
    counts = (codes != GAP).sum(axis=0)
    # The ends are the measure, since fragments lack outer helices, unless they are insertions themselves.
    fullest = max(counts[0], counts[-1])
    if fullest < _SPARSE_FILL * counts.max():
        fullest = counts.max()
    usual = np.flatnonzero(counts >= max(_LEAST_FILL * fullest, 1))
    if len(usual) < 2:
        return add_pairs(alignment, [(left, right)])
    pairs, taken = [(left + usual[0], left + usual[-1])], {end for pair in alignment.structure or () for end in pair}
    taken.update(np.flatnonzero(held_unpaired_columns(alignment)).tolist())
    for depth in range(1, (len(usual) - _SHORTEST_LOOP) // 2):
        i, j = usual[depth], usual[-1 - depth]
        present = np.count_nonzero((codes[:, i] != GAP) | (codes[:, j] != GAP))
        if not taken.isdisjoint((left + i, left + j)) or 2 * CAN_PAIR[codes[:, i], codes[:, j]].sum() <= present:
            break
        pairs.append((left + i, left + j))
    return add_pairs(alignment, pairs)


def helix_at(alignment: Alignment, column: int) -> Pairs:
    """The helix of the consensus structure that pairs this column. It is an error if there is none."""
    for helix in helices(alignment.structure or ()):
        if any(column in pair for pair in helix):
            return helix
    raise RnaEditorError(f"Column {column + 1} is not in a helix.")


def remove_helix(alignment: Alignment, column: int) -> Alignment:
    return remove_pairs(alignment, helix_at(alignment, column))


def extend_helix(alignment: Alignment, column: int, *, inward: bool) -> Alignment:
    """One more pair at an end of the helix that has this column, passing over columns that few rows fill."""
    helix = helix_at(alignment, column)
    (left, right), step = (helix[-1], 1) if inward else (helix[0], -1)
    least = max(_LEAST_FILL * _residue_counts(alignment, [left, right]).max(), 1)
    taken = {end for pair in alignment.structure or () for end in pair}

    def next_column(column: int, step: int) -> int:
        column += step
        while 0 <= column < alignment.width and column not in taken and _residue_counts(alignment, [column])[0] < least:
            column += step
        return column

    left, right = next_column(left, step), next_column(right, -step)
    if not 0 <= left < right < alignment.width:
        raise RnaEditorError("No columns are left for another pair there.")
    if clashing := taken & {left, right}:
        raise RnaEditorError(f"Column {min(clashing) + 1} is paired already.")
    return add_pairs(alignment, [(left, right)])


def _residue_counts(alignment: Alignment, columns: Sequence[int] | NDArray[np.intp]) -> NDArray[np.intp]:
    """How many rows have a residue in each of these rising columns."""
    return np.asarray((codes_at(alignment.rows, np.asarray(columns, np.intp)) != GAP).sum(axis=0))
