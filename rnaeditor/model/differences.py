"""What an edit changed: which rows, found from what the two alignments share, and which residues moved."""

import weakref
from collections.abc import Callable, Collection
from functools import wraps
from itertools import compress, count
from operator import is_not
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row

Answer = TypeVar("Answer")
_Comparison = Callable[[Alignment, Alignment], Answer]

_SAMPLED_CELLS = 500_000
# The votes of all rows that were free to move weigh less than that of one fixed row.
_FREE_ROW_WEIGHT = 1e-9
_POINTER_BYTES, _PAIR_BYTES = 8, 128


def _cache_last(compare: _Comparison[Answer]) -> _Comparison[Answer]:
    """Caches the last result: all that follows an edit asks the same, and each answer takes a pass over the rows."""
    last: tuple[weakref.ref[Alignment], weakref.ref[Alignment], Answer] | None = None

    @wraps(compare)
    def cached(before: Alignment, after: Alignment) -> Answer:
        nonlocal last
        known = last  # another thread may replace it
        if known is None or known[0]() is not before or known[1]() is not after:
            last = known = weakref.ref(before), weakref.ref(after), compare(before, after)
        return known[2]

    return cached


@_cache_last
def changed_numbers(before: Alignment, after: Alignment) -> tuple[int, ...]:
    """The row numbers, among those that both alignments have, at which they hold different Row objects."""
    return () if before.rows is after.rows else tuple(compress(count(), map(is_not, before.rows, after.rows)))


@_cache_last
def same_order(before: Alignment, after: Alignment) -> bool:
    """Whether two alignments have the same rows in the same order, edited or not."""
    old, new = before.rows, after.rows
    return len(old) == len(new) and all(old[at].key == new[at].key for at in changed_numbers(before, after))


@_cache_last
def kept_ends(before: Alignment, after: Alignment) -> tuple[int, int]:
    """How many columns at the start, and how many others at the end, are unchanged in every row."""
    head = tail = shorter = min(before.width, after.width)
    for number in changed_numbers(before, after):
        old, new = before.rows[number].text, after.rows[number].text
        if old is not new and not (new.startswith(old[:head]) and new.endswith(old[len(old) - tail :])):
            head = min(head, common_start(old, new))
            tail = min(tail, shorter - head, common_start(old[::-1], new[::-1]))
    return head, min(tail, shorter - head)


def unshared_bytes(before: Alignment, after: Alignment) -> int:
    """About how many bytes it takes to keep `before` in memory beside `after`."""
    numbers = changed_numbers(before, after)
    lines = 1 + len(before.rows[numbers[0]].tracks) if numbers else 0
    pairs = 0 if before.tracks is after.tracks else sum(len(track.pairs or ()) for track in before.tracks)
    text = (len(numbers) * lines + len(before.tracks)) * before.width
    return text + _POINTER_BYTES * len(before.rows) + _PAIR_BYTES * pairs


def common_start(first: str, second: str) -> int:
    """The length of the longest prefix that two texts share."""
    shorter = min(len(first), len(second))
    one, other = (np.frombuffer(text[:shorter].encode("utf-32-le"), np.uint32) for text in (first, second))
    differing = np.flatnonzero(one != other)
    return int(differing[0]) if len(differing) else shorter


def exchanged_rows(before: Alignment, after: Alignment) -> tuple[list[Row], list[Row]]:
    """The rows that only `before` has, and those that only `after` has. A row that only changed place is in neither."""
    numbers, shared = changed_numbers(before, after), min(len(before.rows), len(after.rows))
    old = {id(row): row for row in (*(before.rows[number] for number in numbers), *before.rows[shared:])}
    new = {id(row): row for row in (*(after.rows[number] for number in numbers), *after.rows[shared:])}
    return [row for key, row in old.items() if key not in new], [row for key, row in new.items() if key not in old]


def column_successors(before: Alignment, after: Alignment, fixed: Collection[int] | None = None) -> NDArray[np.intp]:
    """For each column of `before`, the column of `after` that took most of its residues. The successors rise.

    A residue that went anywhere else has moved. A column has -1 if nothing is known of it, and `after.width` if it is
    gone: its residues joined another column, or changed places with one. `fixed` has the keys of the rows that kept
    their mutual alignment, where a job can tell. Of a large alignment, only a sample of the rows is read.
    """
    rows = {row.key: row for row in after.rows}
    sample = before.rows[:: 1 + len(before.rows) * before.width // _SAMPLED_CELLS]
    if fixed and len(sample) < len(before.rows):
        sample = (*sample, *_covering(sorted(before.rows, key=lambda row: row.key not in fixed), before.width))
    twins = [(old, rows[old.key]) for old in sample if old.key in rows and _same_residues(old, rows[old.key])]
    unchanged = sum(old.text == new.text for old, new in twins)
    if unchanged >= (len(twins) / 2 if fixed is None else len(twins)):
        return np.arange(before.width)
    steps = np.concatenate([old.columns.astype(np.int64) * after.width + new.columns for old, new in twins])
    voters = np.repeat(np.arange(len(twins)), [len(old.residues) for old, _ in twins])
    kinds, choices = np.unique(steps, return_inverse=True)
    sources, targets = np.divmod(kinds, after.width)
    is_fixed = np.array([old.key in (fixed or ()) for old, _ in twins])
    successors, weights = np.full(before.width, -1), np.where(is_fixed, 1, _FREE_ROW_WEIGHT)
    # Rows that mostly stayed count for more in a second vote, so that a few moved ones cannot carry a sparse column.
    for _ in range(2):
        votes = np.bincount(choices, weights[voters])
        ranked = np.lexsort((np.abs(sources - targets), -votes, sources))
        winners = ranked[np.unique(sources[ranked], return_index=True)[1]]
        successors[sources[winners]] = targets[winners]
        dissent = np.bincount(voters, (successors[sources] != targets)[choices], len(twins))
        weights = np.where(is_fixed, 1, _FREE_ROW_WEIGHT / (1 + dissent) ** 2)
    successors[sources[winners[~_heaviest_increasing(targets[winners], votes[winners])]]] = after.width
    return successors


def _covering(rows: list[Row], width: int) -> list[Row]:
    """For each column, the first of these rows that has a residue there."""
    covered, found = np.zeros(width, np.bool_), []
    for row in rows:
        if not covered[columns := row.columns].all():
            covered[columns] = True
            found.append(row)
    return found


def _heaviest_increasing(values: np.ndarray, weights: np.ndarray) -> NDArray[np.bool_]:
    """A mask of the strictly increasing subsequence with the greatest sum of weights."""
    if (np.diff(values) > 0).all():
        return np.ones(len(values), np.bool_)
    totals, previous = weights.copy(), np.full(len(values), -1)
    for place in range(1, len(values)):
        reachable = totals[:place] * (values[:place] < values[place])
        if reachable[best := reachable.argmax()] > 0:
            totals[place], previous[place] = totals[place] + reachable[best], best
    chosen, place = np.zeros(len(values), np.bool_), int(totals.argmax())
    while place >= 0:
        chosen[place], place = True, previous[place]
    return chosen


def moved_columns(old: Row | None, new: Row, successors: NDArray[np.intp]) -> NDArray[np.int32]:
    """The columns of `new` whose residues have moved since `old`: all of them if it had other residues."""
    if old is None or not _same_residues(old, new):
        return new.columns
    expected, columns = successors[old.columns], new.columns
    return columns[(expected >= 0) & (expected != columns)]


def _same_residues(old: Row, new: Row) -> bool:
    """A residue that moves between a match column and an insert column changes its case."""
    return old.residues.upper() == new.residues.upper()
