"""A document's column counts: they follow its edits, and come back with undo and redo."""

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment

_REMEMBERED_REVISIONS = 12


class RunningCounts:
    def __init__(self) -> None:
        self._latest: tuple[Alignment, ColumnCounts] | None = None
        # The one that was used longest ago comes first.
        self._by_revision: dict[int, ColumnCounts] = {}

    def offer(self, alignment: Alignment, counts: ColumnCounts | None) -> None:
        """Those that a worker has made."""
        if counts is not None:
            self._latest = alignment, counts

    def of(self, alignment: Alignment, revision: int | None) -> ColumnCounts:
        """`revision` is its number in the history; a draft or a preview has none."""
        counts = None if revision is None else self._by_revision.pop(revision, None)
        if counts is None:
            counts = self._counted(alignment)
        self._latest = alignment, counts
        if revision is not None:
            self._by_revision[revision] = counts
            if len(self._by_revision) > _REMEMBERED_REVISIONS:
                del self._by_revision[next(iter(self._by_revision))]
        return counts

    def _counted(self, alignment: Alignment) -> ColumnCounts:
        if self._latest is None:
            return ColumnCounts.of(alignment)
        before, counts = self._latest
        return counts if before is alignment else counts.updated(before, alignment)
