"""The bar under a preview: what it would change, with scores before and after, and Accept and Discard."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.document.analysis_table import COVARIATION, SCI
from rnaeditor.ui.document.change_summary import summarise
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.banners import Strip
from rnaeditor.ui.widgets.text import DOT, ElidedLabel, as_tooltip, native_keys

_Comparison = Callable[[Alignment, Alignment, EngineSettings, Task], str]


class PreviewBar(Strip):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._title, self.scores = ElidedLabel(), ElidedLabel()
        self._title.setStyleSheet("font-weight: 600;")
        self._title.setMaximumWidth(260)
        self.row.addWidget(self._title)
        self.row.addSpacing(8)
        self.row.addWidget(self.scores, 1)
        self.accept_button = self.add_button("Accept", document.accept_preview, primary=True)
        self.accept_button.setToolTip(native_keys(("Ctrl+Return",)))
        self.discard_button = self.add_button("Discard", document.discard_preview)
        self.discard_button.setToolTip(native_keys(("Esc",)))
        document.preview_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        document = self._document
        jobs.board().cancel(self)
        self.setVisible(document.previewing)
        if document.previewing:
            self._title.setText(f"Preview: {document.preview_label}")
            self.scores.setText("")
            both, summary = (document.alignment, document.shown), document.preview_summary
            jobs.run_in_background(lambda _: summary or summarise(*both).summary, self._show, self)

    def _show(self, summary: str) -> None:
        document = self._document
        comparisons = (COVARIATION, _covariation_change), (SCI, _sci_change)
        wanted = [compare for analysis, compare in comparisons if analysis.affordable(document.shown)]
        self._extend(summary, wanted if document.alignment.aligned else [])

    def _extend(self, text: str, comparisons: Sequence[_Comparison]) -> None:
        """Shows the text, and adds these figures one by one as they arrive."""
        self._write(text)
        if comparisons:
            work = partial(comparisons[0], self._document.alignment, self._document.shown, self._document.settings)
            jobs.run_in_background(work, lambda change: self._extend(text + DOT + change, comparisons[1:]), self)

    def _write(self, text: str) -> None:
        self.scores.setText(text)
        self.scores.setToolTip(as_tooltip(text.replace(DOT, "\n")))


def _covariation_change(before: Alignment, after: Alignment, settings: EngineSettings, task: Task) -> str:
    from rnaeditor.engine.covariation.significance import reassessed

    old = COVARIATION.compute(before, settings, task)
    new = reassessed(old, after, task) or COVARIATION.compute(after, settings, task)
    return f"covarying {old.observed} → {new.observed}, expected {old.expected:.1f} → {new.expected:.1f}"


def _sci_change(before: Alignment, after: Alignment, settings: EngineSettings, task: Task) -> str:
    old, new = (SCI.compute(each, settings, replace(task, workers=1)) for each in (before, after))
    return f"SCI {old:.2f} → {new:.2f}"
