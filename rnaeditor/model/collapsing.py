"""Collapsing insert columns in a view. Each run of them becomes one marker; the alignment itself does not change."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.ends import missing_ends
from rnaeditor.model.marks import is_hidden
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.structure import as_array

Mask = NDArray[np.bool_]
Shares = NDArray[np.float64]

USUAL_GAP_SHARE = 0.9
# An alignment is gappy if collapsing would save both this many columns and this share of them.
_GAPPY_COLUMNS, _GAPPY_SHARE = 40, 0.25


class CollapseRule(NamedTuple):
    """Which columns are inserts: those that RF leaves out, that have at least `gap_share` gaps, or that are empty in
    the rows that are not hidden. A column that the consensus structure pairs is never an insert.
    """

    by: Literal["reference", "gaps", "empty"]
    gap_share: float = USUAL_GAP_SHARE


@dataclass(frozen=True, eq=False)
class Collapsed:
    """The axis of a view, as a row of slots: one for each shown column, and one for each run of hidden columns."""

    # By column.
    hidden: Mask
    # By column: the runs that get no marker and take no room, as in a figure none of whose rows has a residue there.
    unmarked: Mask | None = None

    @classmethod
    def nothing(cls, width: int) -> "Collapsed":
        return cls(np.zeros(width, np.bool_))

    def __bool__(self) -> bool:
        return bool(self.runs)

    @cached_property
    def shown(self) -> NDArray[np.intp]:
        """The columns that are not hidden."""
        return np.flatnonzero(~self.hidden)

    @cached_property
    def runs(self) -> tuple[range, ...]:
        """The columns behind each marker."""
        return spans_of(self.hidden)

    @cached_property
    def slot_starts(self) -> NDArray[np.intp]:
        """The first column of each slot, and then the alignment's width."""
        continues = self.hidden & np.append(False, self.hidden[:-1])
        return np.append(np.flatnonzero(~continues), len(self.hidden))

    @property
    def slot_count(self) -> int:
        return len(self.slot_starts) - 1

    def slot_of(self, column: int) -> int:
        return int(self.slot_starts.searchsorted(column, "right")) - 1

    def run_at(self, column: int) -> range | None:
        """The columns of the marker that hides this one."""
        if not (0 <= column < len(self.hidden) and self.hidden[column]):
            return None
        slot = self.slot_of(column)
        return range(self.slot_starts[slot], self.slot_starts[slot + 1])

    def runs_in(self, columns: range) -> list[range]:
        """The marked runs within these columns, cut at their ends."""
        start, marked = columns.start, self.hidden if self.unmarked is None else self.hidden & ~self.unmarked
        return [range(start + run.start, start + run.stop) for run in spans_of(marked[start : columns.stop])]

    def stepped(self, column: int, steps: int) -> int:
        """The shown column that is this many further right, or the nearest one that there is."""
        place = int(self.shown.searchsorted(column)) + steps - (steps > 0 and bool(self.hidden[column]))
        return int(self.shown[min(max(place, 0), len(self.shown) - 1)])


def counts_in_runs(cells: Mask, runs: list[range] | tuple[range, ...]) -> NDArray[np.int32]:
    """[row, run]: how many of `cells` [row, column] are true in each run, such as a row's hidden residues."""
    counts = np.empty((len(cells), len(runs)), np.int32)
    for number, run in enumerate(runs):
        cells[:, run.start : run.stop].sum(axis=1, out=counts[:, number])
    return counts


def insert_columns(alignment: Alignment, rule: CollapseRule, occupancy: Shares | None = None) -> Mask:
    """The columns that the rule collapses; none if that would be all. `occupancy` is that of `ColumnCounts`."""
    inserts = np.zeros(alignment.width, np.bool_)
    if not alignment.aligned:
        return inserts
    if rule.by == "gaps":
        inserts = gappy_columns(alignment, rule.gap_share, occupancy)
    elif rule.by == "empty":
        inserts = _empty_columns(alignment, occupancy)
    elif (is_match := reference_columns(alignment)) is not None:
        inserts = ~is_match
    inserts[as_array(alignment.structure or ())] = False
    return inserts & ~inserts.all()


def collapse(alignment: Alignment, rule: CollapseRule | None = None) -> Collapsed:
    """By this rule, or else by `usual_rule`."""
    return Collapsed(insert_columns(alignment, rule or usual_rule(alignment)))


def usual_rule(alignment: Alignment) -> CollapseRule:
    """By RF if it marks any match column, or else by the share of gaps."""
    is_match = reference_columns(alignment)
    return CollapseRule("reference" if is_match is not None and is_match.any() else "gaps")


def is_gappy(alignment: Alignment, occupancy: Shares | None = None) -> bool:
    """Whether it is better shown with its insert columns collapsed."""
    count = np.count_nonzero(insert_columns(alignment, usual_rule(alignment), occupancy))
    return bool(count >= max(_GAPPY_COLUMNS, _GAPPY_SHARE * alignment.width))


def gappy_columns(alignment: Alignment, gap_share: float, occupancy: Shares | None = None) -> Mask:
    """Those with at least this share of gaps. Rows that begin after a column, or end before it, do not count."""
    if occupancy is None:
        codes = code_matrix(alignment.rows)
        occupancy = (codes != GAP).sum(axis=0) / np.maximum((~missing_ends(codes)).sum(axis=0), 1)
    return np.round(1 - occupancy, 9) >= gap_share


def _empty_columns(alignment: Alignment, occupancy: Shares | None) -> Mask:
    # The grid shows every row of a file that hides them all.
    shown = [row for row in alignment.rows if not (row.notes and is_hidden(row))] or alignment.rows
    return occupancy == 0 if occupancy is not None and len(shown) == len(alignment.rows) else ~filled_columns(shown)
