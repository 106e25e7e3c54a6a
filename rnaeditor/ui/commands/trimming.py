"""Cutting rows to their family's core, as a preview."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rnaeditor.api import trimming
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.document.change_summary import Change
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.text import DOT, counted

_LABEL = "Trim flanks"
# Trimming is offered if half of the rows have this many residues outside the core, and this share of their length.
_LONG_FLANKS, _LONG_FLANK_SHARE = 15, 0.15


def trim_flanks(window: TabbedWindow) -> None:
    """Of the selected rows, or else of all."""
    _trim(window.current_tab, of_all=False)


def long_flanks(alignment: Alignment) -> int:
    """The median number of a row's residues outside the family's core, or 0 if they are few. It runs on a worker."""
    from rnaeditor.engine.statistics.core import row_cores

    starts, stops = row_cores(alignment)
    lengths = np.array([len(row.residues) for row in alignment.rows])
    outside = int(np.median(lengths - (stops - starts)))
    return outside if outside >= max(_LONG_FLANKS, _LONG_FLANK_SHARE * float(np.median(lengths))) else 0


def offer_to_trim(tab: Tab, residues: int) -> None:
    text = f"The rows have flanks that do not seem to belong to the family, of about {residues:,} residues a row."
    tab.banners.post("flanks", text, {_LABEL: partial(_trim, tab, of_all=True)})


def _trim(tab: Tab, *, of_all: bool) -> None:
    document, banners = tab.document, tab.banners
    if len(document.shown.rows) != len(document.alignment.rows):
        raise RnaEditorError(PREVIEW_IN_THE_WAY)
    base, selected = document.alignment, () if of_all else document.selection.rows
    rows = selected or range(len(base.rows))
    notices: list[str] = []

    def propose(change: Change | None) -> None:
        banners.post_notices("flanks", f"{_LABEL}:", notices)
        if document.alignment is not base:
            document.job_conflicted.emit(_LABEL, "you edited the alignment", partial(_trim, tab, of_all=of_all))
        elif change is None:
            document.message.emit("These rows have no flanks to cut: they lie within the family's core.")
        else:
            document.show_preview(change, _LABEL, changes_residues=True)
            document.reveal(document.cursor)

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
