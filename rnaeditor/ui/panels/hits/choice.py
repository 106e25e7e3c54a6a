"""A document's last search: which hits are ticked, their preview, and adding them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Qt, Signal

from rnaeditor.api import searching
from rnaeditor.api.adding import with_own_structure
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search.candidates import Candidates, key_of
from rnaeditor.engine.search.hits import Hit, is_nearly_a_row, with_known_rows
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.document.change_summary import Change, summarise
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.text import counted

_ROWS_REVEALED = 5

# An alignment, and the hits as they are fitted into it.
_Fit = tuple[Alignment, Candidates]


class HitChoice(QObject):
    """It is a child of its document, and so lasts as long as the tab. The hits outlive edits of the alignment."""

    changed = Signal()

    def __init__(self, document: Document, searched: Alignment, result: searching.SearchResult) -> None:
        if (earlier := HitChoice.of(document)) is not None:
            earlier._close()
        super().__init__(document)
        self._document = document
        self.summary = searching.summary(result)
        # Their `known_as` follows the alignment.
        self.hits = result.hits
        self.scores = np.array([hit.score for hit in self.hits])
        self.skips_near_copies = False
        self._ticked = np.array([hit.accepted for hit in self.hits], np.bool_)
        self.cutoff = float(self.scores[self._ticked].min(initial=self.scores.max(initial=0) + 0.1))
        self._fit: _Fit = searched, searching.candidates_of(result)
        self._proposal: Alignment | None = None
        self._previewing: jobs.Job | None = None
        self._marking: jobs.Job | None = None
        document.edited.connect(self._mark_known_hits)
        if document.alignment is not searched:
            self._mark_known_hits()

    @staticmethod
    def of(document: Document) -> "HitChoice | None":
        return document.findChild(HitChoice, options=Qt.FindChildOption.FindDirectChildrenOnly)

    @property
    def addable(self) -> NDArray[np.bool_]:
        """For each hit, whether the user may tick it."""
        skipped = (hit.known_as is not None or (self.skips_near_copies and is_nearly_a_row(hit)) for hit in self.hits)
        return ~np.fromiter(skipped, np.bool_, len(self.hits))

    @property
    def chosen(self) -> NDArray[np.bool_]:
        return self._ticked & self.addable

    @property
    def is_previewed(self) -> bool:
        return self._document.previewing and self._document.shown is self._proposal

    def tick(self, numbers: Iterable[int], ticked: bool) -> None:
        self._ticked[list(numbers)] = ticked
        self._choice_changed()

    def set_cutoff(self, score: float) -> None:
        """Ticks the hits with at least this score, and no others."""
        before, self.cutoff, self._ticked = self._ticked, score, self.scores >= score
        if np.array_equal(before, self._ticked):
            self.changed.emit()
        else:
            self._choice_changed()

    def skip_near_copies(self, skip: bool) -> None:
        self.skips_near_copies = skip
        self._choice_changed()

    def row_of(self, hit: Hit) -> int | None:
        """The row that is this hit in what the document shows, if there is one."""
        name = hit.known_as or self._fit[1].row_names.get(key_of(hit))
        names = self._document.shown.names
        return names.index(name) if name in names else None

    def preview(self) -> None:
        document, base, hits = self._document, self._document.alignment, self._chosen_hits()
        self._stop_previewing()
        if not hits:
            self._discard_preview()
            return
        fit = partial(_fitted, self._fit, base, self.hits, document.settings)

        def propose(task: Task) -> tuple[Candidates, Change]:
            candidates = fit(task)
            return candidates, summarise(base, candidates.with_only(hits), {row.key for row in base.rows})

        def show(outcome: tuple[Candidates, Change]) -> None:
            if document.alignment is base and not document.drafting:
                is_first = not self.is_previewed
                self._fit, self._proposal = (base, outcome[0]), outcome[1].result
                # Otherwise every residue of the new rows would be marked as moved.
                document.show_preview(outcome[1], _label(hits), changes_residues=True)
                if is_first:
                    # The hits come last, where a deep alignment would hide them.
                    document.reveal(Cell(len(base.rows) + _ROWS_REVEALED - 1, document.cursor.column))

        if self._fit[0] is base:
            self._previewing = jobs.run_in_background(propose, show, document)
        else:
            self._previewing = jobs.start_job("Preview", propose, show, document)

    def add(self) -> None:
        """The ticked hits, as one undo step."""
        document, hits = self._document, self._chosen_hits()
        self._stop_previewing()
        fit, listed, settings = self._fit, self.hits, document.settings

        def added(alignment: Alignment, task: Task) -> Alignment:
            return _fitted(fit, alignment, listed, settings, task).with_only(hits)

        document.edit_in_background(_label(hits), added, fixed={row.key for row in document.alignment.rows})

    def table(self) -> str:
        """As text, where a hit counts as added if it is ticked."""
        marked = zip(self.hits, self.chosen.tolist(), strict=True)
        return searching.as_table(replace(hit, accepted=is_chosen) for hit, is_chosen in marked)

    def _chosen_hits(self) -> list[Hit]:
        return [self.hits[number] for number in np.flatnonzero(self.chosen)]

    def _choice_changed(self) -> None:
        self.changed.emit()
        self.preview()

    def _mark_known_hits(self) -> None:
        def take(hits: list[Hit]) -> None:
            if tuple(hits) != self.hits:
                self.hits = tuple(hits)
                self.changed.emit()

        self._stop_previewing()
        if self._marking is not None:
            self._marking.cancel()
        hits, alignment = self.hits, self._document.alignment
        self._marking = jobs.run_in_background(lambda _: with_known_rows(hits, alignment), take, self._document)

    def _stop_previewing(self) -> None:
        if self._previewing is not None:
            self._previewing.cancel()
        self._previewing = None

    def _discard_preview(self) -> None:
        if self.is_previewed:
            self._document.discard_preview()

    def _close(self) -> None:
        self._stop_previewing()
        self._discard_preview()
        if self._marking is not None:
            self._marking.cancel()
        self._document.edited.disconnect(self._mark_known_hits)
        self.setParent(None)


def _fitted(last: _Fit, alignment: Alignment, hits: Iterable[Hit], settings: EngineSettings, task: Task) -> Candidates:
    """After an edit, the hits that are not rows by now are fitted anew."""
    if last[0] is alignment:
        return last[1]
    warm_up(task, settings.method)
    new = [hit for hit in with_known_rows(list(hits), alignment) if hit.known_as is None]
    add = searching.adding_with(settings.method, dict(settings.values))
    return Candidates.of(with_own_structure(alignment), new, add, task)


def _label(hits: list[Hit]) -> str:
    return f"Add {counted(len(hits), 'hit')}"
