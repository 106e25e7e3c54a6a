"""Counts of bases and base pairs by column, which can follow an edit at the cost of the cells that it changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.cache import Cache, array_bytes
from rnaeditor.model import ends
from rnaeditor.model.alignment import Alignment, Row, codes_at
from rnaeditor.model.alphabet import BASES, CAN_PAIR, GAP, UNKNOWN, encode
from rnaeditor.model.differences import changed_numbers, exchanged_rows, kept_ends, same_order
from rnaeditor.model.structure import Pair, Pairs, as_array

_CODES = GAP + 1
# The counts of one batch fit a byte, which numpy adds up several times faster.
_BATCH = 255
_FEW_ROWS = 2
_BOTH_UNKNOWN = UNKNOWN * _CODES + UNKNOWN
_PairedColumns = tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]
_paired_columns_cache: Cache[_PairedColumns] = Cache(500_000, array_bytes)


class Covariation(IntEnum):
    """How a pair of bases differs from the commonest one in its two columns: not, at one end, at both, or unpaired."""

    CONSERVED = 0
    CONSISTENT = 1
    COMPENSATORY = 2
    BROKEN = 3
    # Neither formed nor broken: there are only gaps at both ends, ambiguity codes, or missing ends.
    EMPTY = 4


# BREAKS_PAIR[code, code]: bases that cannot pair, or a residue opposite a gap. An ambiguous residue might pair.
BREAKS_PAIR = ~CAN_PAIR
BREAKS_PAIR[UNKNOWN, :GAP] = BREAKS_PAIR[:GAP, UNKNOWN] = BREAKS_PAIR[GAP, GAP] = False


@dataclass(frozen=True, eq=False)
class ColumnCounts:
    row_count: int
    # [column, code]: the rows that have this code of `alphabet`.
    bases: NDArray[np.int32]
    # [column]: the rows that have begun there and not yet ended.
    reached: NDArray[np.int64]
    pairs: Pairs
    # [pair, left code, right code]: the rows that have these `pair_codes` at each of `pairs`, which are SS_cons.
    pair_kinds: NDArray[np.int32]

    @classmethod
    def of(cls, alignment: Alignment) -> "ColumnCounts":
        rows, pairs = alignment.rows, alignment.structure or ()
        bases = _count_bases(rows, np.arange(alignment.width))
        return cls(len(rows), bases, _reach(rows, alignment.width), pairs, _count_pair_kinds(rows, pairs))

    def updated(self, before: Alignment, after: Alignment) -> "ColumnCounts":
        """The counts of `after`, given that these are the counts of `before`."""
        pairs, changed = after.structure or (), len(changed_numbers(before, after))
        if changed > _FEW_ROWS or before.width != after.width:
            head, tail = kept_ends(before, after) if same_order(before, after) else (0, 0)
            # Whichever reads fewer cells: those columns of all rows, or the old and the new of those rows.
            by_columns = (after.width - head - tail) * len(after.rows) < 2 * changed * after.width
            if before.width != after.width or (head + tail and by_columns):
                return self._with_new_middle(before, after, head, tail)
        gone, come = exchanged_rows(before, after)
        if len(gone) + len(come) > len(after.rows):
            return ColumnCounts.of(after)
        if not gone and not come and pairs == self.pairs:
            return self
        if len(gone) == len(come) <= _FEW_ROWS and pairs == self.pairs:
            return self._with_exchanged(gone, come)
        bases = self.bases + _count_bases(come, np.arange(after.width)) - _count_bases(gone, np.arange(after.width))
        kinds = self.pair_kinds + _count_pair_kinds(come, self.pairs) - _count_pair_kinds(gone, self.pairs)
        if pairs != self.pairs:
            kinds = _completed(dict(zip(self.pairs, kinds, strict=True)), after)
        reached = self.reached + _reach(come, after.width) - _reach(gone, after.width)
        return ColumnCounts(len(after.rows), bases, reached, pairs, kinds)

    def _with_exchanged(self, gone: list[Row], come: list[Row]) -> "ColumnCounts":
        """For a few rows: only the cells that differ are counted."""
        bases, reached, kinds = self.bases.copy(), self.reached.copy(), self.pair_kinds.copy()
        paired, left, right = _paired_columns(self.pairs)
        for old_row, new_row in zip(gone, come, strict=True):
            old, new = encode(old_row.text), encode(new_row.text)
            differs = old != new
            columns, at_ends = np.flatnonzero(differs), differs[paired]
            touched = np.flatnonzero(at_ends[left] | at_ends[right] | (old_row.span != new_row.span))
            lefts, rights = paired[left[touched]], paired[right[touched]]
            for row, codes, step in ((old_row, old, -1), (new_row, new, 1)):
                bases[columns, codes[columns]] += step
                reached[slice(*row.span)] += step
                kinds[touched, *pair_codes(row, lefts, rights)] += step
        return ColumnCounts(self.row_count, bases, reached, self.pairs, kinds)

    def _with_new_middle(self, before: Alignment, after: Alignment, head: int, tail: int) -> "ColumnCounts":
        """For an edit that has left this many columns at each end as they were."""
        old_stop, stop = len(self.bases) - tail, after.width - tail
        numbers = changed_numbers(before, after)
        old, new = (ends.row_spans([each.rows[number] for number in numbers]) for each in (before, after))
        if not (head or tail) or not np.array_equal(_outside(old, head, old_stop), _outside(new, head, stop)):
            # Gaps outside the middle have turned into missing ends, or the other way round.
            return ColumnCounts.of(after)
        reached = ends.reach(*new, after.width)
        if len(numbers) < len(after.rows):
            reached += self.reached - ends.reach(*old, after.width)
        bases = np.vstack([self.bases[:head], _count_bases(after.rows, np.arange(head, stop)), self.bases[old_stop:]])
        if stop == old_stop and (after.structure or ()) == self.pairs:
            paired, left, right = _paired_columns(self.pairs)
            inside = (paired >= head) & (paired < stop)
            touched, kinds = np.flatnonzero(inside[left] | inside[right]), self.pair_kinds.copy()
            kinds[touched] = _count_pair_kinds(after.rows, tuple(self.pairs[number] for number in touched.tolist()))
            return ColumnCounts(len(after.rows), bases, reached, self.pairs, kinds)
        targets = np.r_[0:head, np.full(old_stop - head, -1), stop : after.width]
        known = dict(zip(map(tuple, targets[as_array(self.pairs)].tolist()), self.pair_kinds, strict=True))
        return ColumnCounts(len(after.rows), bases, reached, after.structure or (), _completed(known, after))

    @cached_property
    def known_rows(self) -> NDArray[np.int64]:
        """[column]: the rows that have no missing end there; at least 1, to divide by."""
        return np.maximum(np.where(ends.overhangs(self.reached), self.row_count, self.reached), 1)

    @cached_property
    def occupancy(self) -> NDArray[np.float64]:
        """[column]: the share of the `known_rows` that have a residue."""
        return (self.row_count - self.bases[:, GAP]) / self.known_rows

    @cached_property
    def commonest(self) -> NDArray[np.intp]:
        """[column]: the code of the commonest of the four bases."""
        return self.bases[:, :UNKNOWN].argmax(axis=1)

    @cached_property
    def conservation(self) -> NDArray[np.float64]:
        """[column]: the share of the `known_rows` that have the commonest base."""
        return self.bases[np.arange(len(self.bases)), self.commonest] / self.known_rows

    @cached_property
    def consensus(self) -> str:
        """The commonest base of each column: a capital if three rows in four have it, `-` if most have a gap."""
        letters = np.frombuffer(BASES.encode(), np.uint8)[self.commonest]
        letters[self.conservation == 0] = ord("N")
        letters[self.conservation < 0.75] += ord("a") - ord("A")
        letters[self.occupancy < 0.5] = ord("-")
        return letters.tobytes().decode()

    @cached_property
    def commonest_pairs(self) -> NDArray[np.intp]:
        """[pair, 2]: the codes of the commonest canonical pair."""
        best = (self.pair_kinds * CAN_PAIR).reshape(-1, _CODES * _CODES).argmax(axis=1)
        return np.stack(np.divmod(best, _CODES), axis=1)

    @cached_property
    def spanning_rows(self) -> NDArray[np.int64]:
        """[pair]: the rows that reach both of its ends, and are not ambiguous at both; at least 1, to divide by."""
        return np.maximum(self.row_count - self.pair_kinds[:, UNKNOWN, UNKNOWN].astype(np.int64), 1)

    @cached_property
    def paired_rows(self) -> NDArray[np.int64]:
        """[pair]: the rows that have a canonical pair there."""
        return self.pair_kinds[:, CAN_PAIR].sum(axis=1)

    @cached_property
    def broken_rows(self) -> NDArray[np.int64]:
        """[pair]: the rows that break it."""
        return self.pair_kinds[:, BREAKS_PAIR].sum(axis=1)

    @cached_property
    def covariation(self) -> NDArray[np.uint8]:
        """[pair]: BROKEN if more rows break it than form it, or else the greatest change among those that form it.

        EMPTY if no row does either.
        """
        lefts, rights = np.nonzero(CAN_PAIR)
        changes = (lefts != self.commonest_pairs[:, :1]).astype(np.uint8) + (rights != self.commonest_pairs[:, 1:])
        greatest = (changes * (self.pair_kinds[:, CAN_PAIR] > 0)).max(axis=1, initial=0)
        greatest[self.paired_rows == 0] = Covariation.EMPTY
        return np.where(self.broken_rows > self.paired_rows, Covariation.BROKEN, greatest).astype(np.uint8)

    @property
    def broken_pairs(self) -> int:
        """How often a row breaks a pair of SS_cons, over all rows and pairs."""
        return int(self.broken_rows.sum())

    @property
    def mean_identity(self) -> float:
        """Of all two bases that share a column, the share that are the same; 1 if there are none."""
        counts = self.bases.T[:UNKNOWN].astype(np.int64, order="C")
        totals = counts.sum(axis=0)
        compared = (totals * (totals - 1)).sum()
        return float((counts * (counts - 1)).sum() / compared) if compared else 1.0


def pair_codes(
    row: Row, left: NDArray[np.integer], right: NDArray[np.integer]
) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """The row's codes in these pairs of columns. Both are UNKNOWN where it ends short of either."""
    codes, (start, stop) = encode(row.text), row.span
    missing = (np.minimum(left, right) < start) | (np.maximum(left, right) >= stop)
    return np.where(missing, np.uint8(UNKNOWN), codes[left]), np.where(missing, np.uint8(UNKNOWN), codes[right])


def _reach(rows: Sequence[Row], width: int) -> NDArray[np.int64]:
    return ends.reach(*ends.row_spans(rows), width)


def _outside(spans: tuple[NDArray[np.intp], NDArray[np.intp]], start: int, stop: int) -> NDArray[np.intp]:
    """What these spans cover before the column `start`, and from the column `stop` on."""
    return np.array([np.minimum(spans, start), np.maximum(np.subtract(spans, stop), 0)])


def _completed(known: dict[Pair, NDArray[np.int32]], alignment: Alignment) -> NDArray[np.int32]:
    """The `pair_kinds` of the alignment, counting only the pairs that are not known."""
    pairs = alignment.structure or ()
    fresh = tuple(pair for pair in pairs if pair not in known)
    kinds = known | dict(zip(fresh, _count_pair_kinds(alignment.rows, fresh), strict=True))
    return np.array([kinds[pair] for pair in pairs], np.int32).reshape(-1, _CODES, _CODES)


def _count_pair_kinds(rows: Sequence[Row], pairs: Pairs) -> NDArray[np.int32]:
    """[pair, left code, right code]: how many of the rows have these codes at each pair of columns."""
    counts = np.zeros(len(pairs) * _CODES * _CODES, np.int32)
    if pairs and rows:
        columns, left, right = _paired_columns(pairs)
        first_cells = np.arange(len(pairs)) * _CODES * _CODES
        for start, codes in zip(range(0, len(rows), _BATCH), _batches(rows, columns), strict=True):
            kinds = codes.take(left, axis=1) * _CODES + codes.take(right, axis=1)
            starts, stops = ends.row_spans(rows[start : start + _BATCH])
            if starts.max() > columns[0] or stops.min() <= columns[-1]:
                kinds[(columns[left] < starts[:, None]) | (columns[right] >= stops[:, None])] = _BOTH_UNKNOWN
            counts += np.bincount((first_cells + kinds).ravel(), minlength=len(counts))
    return counts.reshape(-1, _CODES, _CODES)


def _paired_columns(pairs: Pairs) -> _PairedColumns:
    """In rising order, and the places among them of each pair's two ends. Most edits leave the pairs as they are."""

    def compute() -> _PairedColumns:
        ends = as_array(pairs)
        columns = np.flatnonzero(np.bincount(ends.ravel()))
        left, right = np.searchsorted(columns, ends).T
        return columns, left, right

    return _paired_columns_cache.fetch(pairs, compute)


def _count_bases(rows: Sequence[Row], columns: NDArray[np.intp]) -> NDArray[np.int32]:
    counts = np.zeros((len(columns), _CODES), np.int32)
    for codes in _batches(rows, columns) if len(columns) else ():
        for code in range(_CODES):
            counts[:, code] += (codes == code).view(np.uint8).sum(axis=0, dtype=np.uint8)
    return counts


def _batches(rows: Sequence[Row], columns: NDArray[np.intp]) -> Iterator[NDArray[np.uint8]]:
    return (codes_at(rows[start : start + _BATCH], columns) for start in range(0, len(rows), _BATCH))
