"""What a view has collapsed, as edits go by. No edit changes a hidden cell unseen: its column opens, or, where that
would open too many, `changed_cells` lets the view flag the row's marker.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, codes_at
from rnaeditor.model.alphabet import GAP, as_bytes, encode
from rnaeditor.model.collapsing import Collapsed, CollapseRule, Mask, Shares, insert_columns
from rnaeditor.model.differences import exchanged_rows, kept_ends, moved_columns, same_order
from rnaeditor.model.edits.residues import reverse_complemented
from rnaeditor.model.rebase import column_map
from rnaeditor.model.structure import as_array

# An edit opens at most this many columns. A realignment would otherwise open all that there are.
MOST_OPENED = 30
_MOST_CELLS_COMPARED = 2_000_000


@dataclass(frozen=True, eq=False)
class CollapseState:
    alignment: Alignment
    # None if nothing is to be collapsed.
    rule: CollapseRule | None
    # By column: those that the rule names, and those that are shown whatever it says.
    inserts: Mask
    opened: Mask
    collapsed: Collapsed

    @classmethod
    def of(cls, alignment: Alignment, rule: CollapseRule | None, occupancy: Shares | None = None) -> "CollapseState":
        """With no marker open. `occupancy` is that of `ColumnCounts`, if it is known."""
        opened = np.zeros(alignment.width, np.bool_)
        inserts = opened if rule is None else insert_columns(alignment, rule, occupancy)
        return cls(alignment, rule, inserts, opened, Collapsed(inserts))

    def with_opened(self, columns: range, opened: bool = True) -> "CollapseState":
        """With these columns shown, or else left to the rule again."""
        mask = self.opened.copy()
        mask[columns.start : columns.stop] = opened
        return self._with(self.inserts, mask)

    def after_edit(self, after: Alignment, occupancy: Shares | None = None) -> "CollapseState":
        """The rule is applied again. Open columns stay open, and inserts that it changed, unpaired or added open."""
        before = self.alignment
        if after is before:
            return self
        if self.rule is None:
            return replace(self, alignment=after) if before.width == after.width else CollapseState.of(after, None)
        inserts = insert_columns(after, self.rule, occupancy)
        if is_mirrored(before, after):
            return replace(self, alignment=after)._with(inserts, self.opened[::-1].copy())
        if before.width == after.width:
            opened, changed = self.opened, _changed_columns(before, after, inserts & ~self.opened)
            # A column that has lost its pair must not vanish with it.
            changed[as_array(before.structure or ())] = True
        else:
            targets = column_map(before, after)
            opened, changed = np.zeros(after.width, np.bool_), np.ones(after.width, np.bool_)
            opened[targets[self.opened & (targets >= 0)]] = True
            # What is left are the new columns, and those that would go out of sight.
            changed[targets[self.inserts & (targets >= 0)]] = False
        changed &= inserts
        few = np.count_nonzero(changed) <= MOST_OPENED
        return replace(self, alignment=after)._with(inserts, opened | changed if few else opened)

    def _with(self, inserts: Mask, opened: Mask) -> "CollapseState":
        hidden = inserts & ~opened
        # The same object while the axis is the same, since views keep pictures under it.
        collapsed = self.collapsed if np.array_equal(hidden, self.collapsed.hidden) else Collapsed(hidden)
        return replace(self, inserts=inserts, opened=opened, collapsed=collapsed)


def is_mirrored(before: Alignment, after: Alignment) -> bool:
    """Whether the whole alignment was reverse-complemented, which leaves each residue with its column."""
    return len(before.rows) == len(after.rows) and all(
        old.text is not new.text and new.text == reverse_complemented(old.text)
        for old, new in zip(before.rows, after.rows, strict=True)
    )


def changed_cells(old: Row, new: Row, successors: NDArray[np.intp] | None) -> Mask:
    """By column, whether an edit changed the row there. If it changed the width, `successors` says how columns went."""
    if successors is None:
        return (as_bytes(old.text) != as_bytes(new.text)) & ((encode(old.text) != GAP) | (encode(new.text) != GAP))
    changed = np.zeros(len(new.text), np.bool_)
    # Where residues were trimmed off, the others have stayed in their columns.
    if len(old.residues) == len(new.residues):
        changed[moved_columns(old, new, successors)] = True
    return changed


def _changed_columns(before: Alignment, after: Alignment, among: Mask) -> Mask:
    """Those in which a row has another base. None are reported of an edit that is too large to compare at once."""
    gone, come = exchanged_rows(before, after)
    old = {row.key: row for row in gone}
    new = [row for row in come if row.key in old and old[row.key].text is not row.text]
    head, tail = kept_ends(before, after) if same_order(before, after) else (0, 0)
    columns = head + np.flatnonzero(among[head : after.width - tail])
    changed = np.zeros(after.width, np.bool_)
    if len(new) * len(columns) <= _MOST_CELLS_COMPARED:
        changed[columns] = (codes_at([old[row.key] for row in new], columns) != codes_at(new, columns)).any(axis=0)
    return changed
