"""What a job or a proposal changes, in a few words and scores. Too slow for the GUI thread on large alignments."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import column_successors, moved_columns
from rnaeditor.ui.widgets.text import DOT, counted


class Change(NamedTuple):
    result: Alignment
    counts: ColumnCounts
    # Where each old column went: see `column_successors`.
    successors: NDArray[np.intp]
    summary: str


def summarise(before: Alignment, after: Alignment, fixed: Collection[int] = ()) -> Change:
    """`fixed` has the keys of the rows that are known to have kept their mutual alignment."""
    old = ColumnCounts.of(before)
    new, successors = old.updated(before, after), column_successors(before, after, fixed)
    if not before.aligned:
        size = counted(len(after.rows), "row"), counted(after.width, "column"), counted(len(new.pairs), "pair")
        return Change(after, new, successors, DOT.join(size))
    moved = _moved_residues(before, after, successors)
    if not moved and before.width == after.width:
        # All the residues of a column may have gone to an empty one. They keep their column mates, but they did move.
        successors = np.arange(before.width)
        moved = _moved_residues(before, after, successors)
    parts = [f"{counted(sum(moved), 'residue')} moved in {counted(len(moved), 'row')}"] if moved else []
    if old.row_count != new.row_count:
        parts.append(f"rows {old.row_count:,} → {new.row_count:,}")
    if len(old.pairs) != len(new.pairs) or (old.pairs != new.pairs and before.width == after.width):
        parts.append(f"pairs {len(old.pairs):,} → {len(new.pairs):,}")
    if not parts:
        parts.append("no residue moved" if before.names == after.names else "done")
    else:
        parts += [f"broken pairs {old.broken_pairs:,} → {new.broken_pairs:,}"] if new.pairs else []
        parts.append(f"identity {old.mean_identity:.1%} → {new.mean_identity:.1%}")
    if before.width != after.width:
        parts.insert(1, f"columns {before.width:,} → {after.width:,}")
    return Change(after, new, successors, DOT.join(parts))


def _moved_residues(before: Alignment, after: Alignment, successors: NDArray[np.intp]) -> list[int]:
    """How many have moved, for each row in which some have."""
    old = {row.key: row for row in before.rows}
    counts = (len(moved_columns(old[row.key], row, successors)) for row in after.rows if row.key in old)
    return [count for count in counts if count]
