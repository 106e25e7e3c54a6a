"""Cutting rows to their family's core, as a preview."""

from collections.abc import Sequence

import numpy as np

from rnaeditor.api import trimming
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.document.change_summary import Change
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.widgets.text import DOT, counted

_LABEL = "Trim flanks"


def trim_flanks(window: TabbedWindow) -> None:
    """Of the selected rows, or else of all."""
    document, banners = window.current, window.current_tab.banners
    if len(document.shown.rows) != len(document.alignment.rows):
        raise RnaEditorError(PREVIEW_IN_THE_WAY)
    base, rows = document.alignment, document.selection.rows or range(len(document.alignment.rows))
    notices: list[str] = []

    def propose(change: Change | None) -> None:
        banners.post_notices("flanks", f"{_LABEL}:", notices)
        if document.alignment is not base:
            document.job_conflicted.emit(_LABEL, "you edited the alignment", lambda: window.trigger("trim_flanks"))
        elif change is None:
            document.message.emit("These rows have no flanks to cut: they lie within the family's core.")
        else:
            document.show_preview(change, _LABEL, changes_residues=True)

    document.start_job(_LABEL, lambda _: _proposal(base, rows, notices), propose)


def _proposal(base: Alignment, rows: Sequence[int], notices: list[str]) -> Change | None:
    after = trimming.trimmed(base, rows, notices.append)
    if after is base:
        return None
    lost, successors = [], np.full(base.width, -1)
    for old, new in zip(base.rows, after.rows, strict=True):
        lost.append(len(old.residues) - len(new.residues))
        successors[old.columns[old.residues.index(new.residues) :][: len(new.residues)]] = new.columns
    parts = [f"{counted(sum(lost), 'residue')} cut from {counted(int(np.count_nonzero(lost)), 'row')}"]
    parts.append(f"columns {base.width:,} → {after.width:,}")
    return Change(after, ColumnCounts.of(after), successors, DOT.join(parts))
