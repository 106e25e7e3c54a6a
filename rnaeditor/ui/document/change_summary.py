"""What a job or a proposal changes, in a few words and scores. Too slow for the GUI thread on large alignments."""

from typing import NamedTuple

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.differences import column_successors, moved_columns
from rnaeditor.ui.widgets.text import DOT, counted


class Change(NamedTuple):
    result: Alignment
    counts: ColumnCounts
    summary: str


def summarise(before: Alignment, after: Alignment) -> Change:
    old = ColumnCounts.of(before)
    new = old.updated(before, after)
    if not before.aligned:
        size = counted(len(after.rows), "row"), counted(after.width, "column"), counted(len(new.pairs), "pair")
        return Change(after, new, DOT.join(size))
    moved = [number for number in _moved_residues(before, after) if number]
    parts = []
    if moved:
        parts.append(f"{counted(sum(moved), 'residue')} moved in {counted(len(moved), 'row')}")
    if old.row_count != new.row_count:
        parts.append(f"rows {old.row_count:,} → {new.row_count:,}")
    if len(old.pairs) != len(new.pairs) or (old.pairs != new.pairs and before.width == after.width):
        parts.append(f"pairs {len(old.pairs):,} → {len(new.pairs):,}")
    if not parts and (old.bases.shape != new.bases.shape or (old.bases == new.bases).all()):
        return Change(after, new, "no residue moved" if before.names == after.names else "done")
    if new.pairs:
        parts.append(f"broken pairs {old.broken_pairs:,} → {new.broken_pairs:,}")
    return Change(after, new, DOT.join([*parts, f"identity {old.mean_identity:.1%} → {new.mean_identity:.1%}"]))


def _moved_residues(before: Alignment, after: Alignment) -> list[int]:
    """How many in each row that both have."""
    old, successors = {row.key: row for row in before.rows}, column_successors(before, after)
    return [len(moved_columns(old[row.key], row, successors)) for row in after.rows if row.key in old]
