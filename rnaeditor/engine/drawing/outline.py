"""Which columns of an alignment a drawing shows, and where a line stands for a stretch whose length varies."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.drawing.conservation import PRESENCE_LEVELS, Conservation
from rnaeditor.engine.runtime.cache import Cache
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import GAP, as_bytes
from rnaeditor.model.ends import spans
from rnaeditor.model.structure import Pairs, as_array, moved, nested, without

# In place of a column, for the positions that a line runs through.
ON_A_LINE = -1

# A stretch is variable if its lengths differ by this much, and by this share of its consensus length, once the shortest
# and the longest twentieth of the weighted rows are set aside.
_LEAST_SPREAD, _LEAST_RELATIVE_SPREAD, _SET_ASIDE = 5, 0.3, 0.05
# An insertion of this length is shown however few rows have it.
_LONG_INSERTION = 25
# With such an insertion, a stretch of at most this many positions becomes a line as a whole.
_SHORT_STRETCH = 6
_FEWEST_HAIRPIN_PAIRS = 3
# An end of so many positions with no pair and no conserved base is a flank, if the rows' lengths vary there.
_LONG_FLANK = 25
# The symbol for a variable hairpin.
_SYMBOL_PAIRS, _SYMBOL_LOOP = 3, 3


class Stretch(NamedTuple):
    """Columns that are not drawn one by one, and the fewest and most residues that a row has in them."""

    columns: range
    shortest: int
    longest: int
    # Those that its line runs through. Empty for an insertion, which is marked just before `positions.start`.
    positions: range = range(0)
    is_hairpin: bool = False

    @property
    def label(self) -> str:
        return f"{self.shortest}–{self.longest} nt" if self.shortest < self.longest else f"{self.longest} nt"


@dataclass(frozen=True, eq=False)
class Outline:
    conservation: Conservation
    # The consensus positions: the columns that half of the rows fill, and the paired ones outside variable hairpins.
    consensus: NDArray[np.intp]
    # [position]: its column, or ON_A_LINE.
    columns: NDArray[np.intp]
    # The pairs of columns that are drawn, and those of them that are pseudoknots.
    pairs: Pairs
    pseudoknots: Pairs
    stretches: tuple[Stretch, ...]

    @cached_property
    def positions(self) -> NDArray[np.intp]:
        """[column]: its position, or -1."""
        positions, drawn = np.full(len(self.conservation.shares), -1), np.flatnonzero(self.columns != ON_A_LINE)
        positions[self.columns[drawn]] = drawn
        return positions

    @cached_property
    def stem_pairs(self) -> Pairs:
        """The nested pairs, as positions."""
        return moved(without(self.pairs, self.pseudoknots), self.positions)

    @cached_property
    def symbol_pairs(self) -> Pairs:
        """The rungs of the symbols for variable hairpins, as positions."""
        hairpins = [stretch.positions for stretch in self.stretches if stretch.is_hairpin]
        return tuple((each[rung], each[-1 - rung]) for each in hairpins for rung in range(_SYMBOL_PAIRS))


_cache: Cache[tuple[Outline, int]] = Cache(60_000_000, lambda entry: entry[1])


def outline_of(alignment: Alignment, pairs: Pairs, pseudoknots: Pairs, task: Task, *, ranges: bool) -> Outline:
    """Of this structure on these rows. Without `ranges`, every consensus position is drawn."""
    texts = tuple(row.text for row in alignment.rows)

    def compute() -> tuple[Outline, int]:
        knots = without(pairs, nested(pairs, pseudoknots))
        # The key keeps the rows' texts alive.
        return _outline(code_matrix(alignment.rows), pairs, knots, ranges, task), (len(texts) + 100) * alignment.width

    return _cache.fetch((texts, pairs, pseudoknots, ranges), compute)[0]


def _outline(codes: NDArray[np.uint8], pairs: Pairs, knots: Pairs, ranges: bool, task: Task) -> Outline:
    conservation = Conservation.of(codes, task)
    is_drawn = conservation.presence >= min(PRESENCE_LEVELS[-1], conservation.presence.max())
    hairpins = _rare_hairpins(without(pairs, knots), knots, conservation)
    common = tuple(pair for pair in pairs if not any(pair[0] in hairpin for hairpin in hairpins))
    is_drawn[as_array(common)] = True
    consensus, all_columns = np.flatnonzero(is_drawn), np.union1d(np.flatnonzero(is_drawn), as_array(pairs))
    if not ranges:
        return Outline(conservation, consensus, all_columns, pairs, knots, ())
    lengths, pairs = _Lengths(codes, conservation.weights), common
    is_fixed = conservation.has_letter.copy()
    for hairpin in hairpins:
        is_fixed[hairpin] = False
    is_fixed[as_array(pairs)] = True
    flanks = [flank for flank in _flanks(conservation, all_columns, pairs) if lengths.are_ragged(flank)]
    for end in flanks:
        is_fixed[end] = False
    # What lies beyond the first and the last consensus position is flank, and no part of the family.
    fixed = sorted({all_columns[0] - 1, *np.flatnonzero(is_fixed).tolist(), all_columns[-1] + 1})
    columns: list[int] = []
    stretches: list[Stretch] = []
    for before, after in itertools.pairwise(fixed):
        task.check()
        between = range(before + 1, after)
        drawn = [column for column in between if is_drawn[column]]
        is_hairpin = any(hairpin.start in between for hairpin in hairpins)
        flank = next((flank for flank in flanks if drawn and drawn[0] in flank), None)
        if is_hairpin or flank or lengths.vary(between, len(drawn)):
            size = 2 * _SYMBOL_PAIRS + _SYMBOL_LOOP if is_hairpin else _line_size(len(drawn), (before, after) in pairs)
            positions = range(len(columns), len(columns) + size)
            extremes = lengths.of_flank(flank) if flank else lengths.extremes(between)
            stretches.append(Stretch(between, *extremes, positions, is_hairpin))
            columns += [ON_A_LINE] * size
        else:
            for number, (left, right) in enumerate(zip([before, *drawn], [*drawn, after], strict=True)):
                inserted, position = range(left + 1, right), len(columns) + number
                if lengths.is_notable(inserted):
                    stretches.append(Stretch(inserted, *lengths.extremes(inserted), range(position, position)))
            columns += drawn
        if after <= all_columns[-1]:
            columns.append(after)
    return Outline(conservation, consensus, np.array(columns, np.intp), pairs, knots, tuple(stretches))


def _flanks(conservation: Conservation, drawn: NDArray[np.intp], pairs: Pairs) -> list[range]:
    """The long ends that show nothing of the family. A few rows agree on R or Y by chance, so those do not count."""
    by_chance = np.isin(as_bytes(conservation.letters), as_bytes("RY")) & (conservation.levels > 0)
    is_family = conservation.has_letter & ~by_chance
    is_family[as_array(pairs)] = True
    places = np.flatnonzero(is_family[drawn])
    if not len(places):
        return []
    first, last = drawn[places[[0, -1]]].tolist()
    ends = (range(first), places[0]), (range(last + 1, len(is_family)), len(drawn) - 1 - places[-1])
    return [columns for columns, positions in ends if positions >= _LONG_FLANK]


def _line_size(replaced: int, is_loop: bool) -> int:
    """A line is longer for a longer stretch, but far from in proportion. A hairpin's loop needs more to look round."""
    return min(max(3 + replaced // 5, 5 * is_loop), 12)


def _rare_hairpins(pairs: Pairs, knots: Pairs, conservation: Conservation) -> list[range]:
    """The columns of each branch in which most rows lack every pair."""
    ends, found = as_array(pairs), [range(0)]
    is_rare = conservation.presence[ends].max(axis=1, initial=0) < PRESENCE_LEVELS[-1]
    for i, j in ends[is_rare].tolist():
        inside = (ends[:, 0] >= i) & (ends[:, 1] <= j)
        knotted = any(i < end < j for pair in knots for end in pair)
        if i not in found[-1] and is_rare[inside].all() and inside.sum() >= _FEWEST_HAIRPIN_PAIRS and not knotted:
            found.append(range(i, j + 1))
    return found[1:]


class _Lengths:
    """How many residues the rows have in stretches of columns. A row that ends inside a stretch does not count."""

    def __init__(self, codes: NDArray[np.uint8], weights: NDArray[np.float64]) -> None:
        self._codes, self._weights = codes, weights
        self._starts, self._stops = spans(codes)

    def extremes(self, columns: range) -> tuple[int, int]:
        lengths = self._of(columns)[0]
        return int(lengths.min()), int(lengths.max())

    def vary(self, columns: range, positions: int) -> bool:
        """Whether a line should replace these columns, of which so many are consensus positions."""
        if not positions or len(columns) < _LEAST_SPREAD:
            return False
        if positions <= _SHORT_STRETCH and self.extremes(columns)[1] >= positions + _LONG_INSERTION:
            return True
        return self._spread(columns) >= max(_LEAST_SPREAD, _LEAST_RELATIVE_SPREAD * positions)

    def of_flank(self, columns: range) -> tuple[int, int]:
        """As `extremes`, for an end of the alignment, where the rows that stop short count too."""
        lengths = np.count_nonzero(self._codes[:, columns.start : columns.stop] != GAP, axis=1)
        return int(lengths.min()), int(lengths.max())

    def are_ragged(self, columns: range) -> bool:
        shortest, longest = self.of_flank(columns)
        return longest - shortest >= _LEAST_SPREAD

    def is_notable(self, inserted: range) -> bool:
        return len(inserted) >= _LEAST_SPREAD and (
            self.extremes(inserted)[1] >= _LONG_INSERTION or self._spread(inserted) >= _LEAST_SPREAD
        )

    def _spread(self, columns: range) -> int:
        lengths, weights = self._of(columns)
        reached = np.cumsum(np.bincount(lengths, weights))
        low, high = np.searchsorted(reached, np.array([_SET_ASIDE, 1 - _SET_ASIDE]) * reached[-1])
        return int(high - low)

    def _of(self, columns: range) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        lengths = np.count_nonzero(self._codes[:, columns.start : columns.stop] != GAP, axis=1)
        whole = (self._starts <= columns.start) & (self._stops >= columns.stop)
        return (lengths[whole], self._weights[whole]) if whole.any() else (lengths, self._weights)
