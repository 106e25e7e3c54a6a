"""The suggestions' dock: click a finding to preview it, and accept or dismiss it."""

from collections import Counter
from typing import Any
from weakref import WeakKeyDictionary

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.analysis_table import HELIX_CHANGES, REPORT, Analysis
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.base import UNALIGNED, AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.suggestions.finding_list import FindingList
from rnaeditor.ui.panels.suggestions.findings import Finding, Remedy, findings_of
from rnaeditor.ui.widgets.controls import button, choice
from rnaeditor.ui.widgets.text import ElidedLabel, counted

_KINDS = {"all": "Everything", "fix": "Local fixes", "row": "Suspect rows", "helix": "Helices", "note": "Notes"}
_NOUNS = {"row": "suspect row", "fix": "local change", "helix": "helix change", "note": "note"}
_MOST_LISTED = 300
_ANALYSES: tuple[Analysis[Any], ...] = (REPORT, HELIX_CHANGES)


class SuggestionsPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.kind = choice(_KINDS, "What to list", self.refresh)
        self.summary = ElidedLabel()
        self.summary.setProperty("muted", True)
        self.restore = button("", "List the dismissed findings again", self._restore)
        self.bar.addWidget(self.kind)
        self.bar.addSpacing(4)
        self.bar.addWidget(self.summary, 1)
        self.bar.addWidget(self.restore)
        self.notice = AnalysisNotice(REPORT, "checking every row", "Check now")
        self.list = FindingList()
        self.body.addWidget(self.list, 1)
        self.body.addWidget(self.notice)
        self.list.chosen.connect(self._preview)
        self.list.accepted.connect(self._accept)
        self.list.dismissed.connect(self._dismiss)
        self.list.pointed.connect(self._pointed)
        self._dismissed: WeakKeyDictionary[Document, set[object]] = WeakKeyDictionary()
        self.forget()

    def forget(self) -> None:
        # Accepted, but still in the last report.
        self._done: set[object] = set()
        # The report and the helix changes that the findings were made from.
        self._sources: tuple[object, object] = None, None
        self._findings: list[Finding] = []
        self._previewed: tuple[Finding, Alignment] | None = None

    def links(self, document: Document) -> Links:
        return [
            *((document.analyses.changed(analysis), self._report_changed) for analysis in _ANALYSES),
            (document.analyses.state_changed, self.refresh),
            (document.preview_changed, self._preview_changed),
        ]

    def pause(self, document: Document) -> None:
        for analysis in _ANALYSES:
            document.analyses.subscribe(analysis, self, False)

    def refresh(self) -> None:
        document = self.document
        self.kind.setEnabled(document is not None)
        if document is None:
            self.summary.clear()
            self.restore.hide()
            self.notice.hide()
            self.list.show_findings([], "Open an alignment to see what could be improved.", False)
            return
        analyses = document.analyses
        for analysis in _ANALYSES:
            analyses.subscribe(analysis, self)
        report, changes = analyses.latest(REPORT), analyses.latest(HELIX_CHANGES)
        if report is not self._sources[0] or changes is not self._sources[1]:
            self._sources, self._findings = (report, changes), findings_of(report, changes or ())
        # Suggestions are for the alignment behind a preview, so previewing one of them outdates none.
        outdated = any(analyses.latest(each) and not analyses.holds_behind_preview(each) for each in _ANALYSES)
        dismissed = self._dismissed.setdefault(document, set())
        left = [finding for finding in self._findings if finding.identity not in self._done]
        open_findings = [finding for finding in left if finding.identity not in dismissed]
        listed = [finding for finding in open_findings if self.kind.currentData() in ("all", finding.kind)]
        self.list.show_findings(listed[:_MOST_LISTED], self._why_empty(document, bool(left)), outdated)
        kinds = Counter[str](finding.kind for finding in open_findings)
        # A row may be suspect for several reasons.
        kinds["row"] = len({finding.row for finding in open_findings if finding.kind == "row"})
        summary = ", ".join(counted(kinds[kind], noun) for kind, noun in _NOUNS.items() if kinds[kind])
        if summary and outdated:
            pending = "pending" in map(analyses.state, _ANALYSES)
            summary = f"{'Checking again…' if pending else 'From before the last edit:'} {summary}"
        self.summary.setText(summary)
        self.restore.setText(f"Restore {len(left) - len(open_findings)} dismissed")
        self.restore.setVisible(len(left) > len(open_findings))
        self.notice.follow(document)

    def _report_changed(self) -> None:
        # What a current result lists is not done: it is a new result, or Undo has brought back the last one.
        if self.document is not None:
            analyses = self.document.analyses
            current = findings_of(analyses.result(REPORT), analyses.result(HELIX_CHANGES) or ())
            self._done -= {finding.identity for finding in current}
        self.refresh()

    def _why_empty(self, document: Document, others: bool) -> str:
        if not document.alignment.aligned:
            return UNALIGNED
        state = "current" if document.analyses.holds_behind_preview(REPORT) else document.analyses.state(REPORT)
        return {
            "failed": "The check did not finish.",
            "pending": "Fitting each row to the rest…",
            "current": "Nothing more to list." if others else "Nothing to suggest: every row fits where it is.",
        }.get(state, "Not checked yet.")

    def _preview(self, finding: Finding) -> None:
        document = self.document
        if document is None:
            return
        self._end_preview(document)
        try:
            rows = () if finding.row is None else (document.alignment.index(finding.row),)
            if finding.preview is not None:
                label, edit = finding.preview
                proposed = edit(document.alignment)
                document.show_preview(proposed, label)
                self._previewed = finding, proposed
        except RnaEditorError as error:
            document.message.emit(str(error))
            return
        if rows or finding.spans:
            row = rows[0] if rows else document.cursor.row
            document.set_selection(Selection(rows, finding.spans))
            if finding.spans:
                document.reveal(Cell(row, finding.spans[0].stop - 1))
            document.set_cursor(Cell(row, finding.spans[0].start if finding.spans else document.cursor.column))
            document.reveal(document.cursor)

    def _end_preview(self, document: Document) -> None:
        """Only the panel's own: a preview of parameters is not its to discard."""
        previewed, self._previewed = self._previewed, None
        if previewed is not None and document.shown is previewed[1]:
            document.discard_preview()

    def _preview_changed(self) -> None:
        """The window's own Accept and Discard end a preview too."""
        if self.document is None or self._previewed is None:
            return
        finding, proposed = self._previewed
        if self.document.previewing and self.document.shown is proposed:
            return
        self._previewed = None
        if self.document.alignment is proposed:
            self._done.add(finding.identity)
            self.refresh()
        self.list.clearSelection()

    def _accept(self, finding: Finding, remedy: Remedy) -> None:
        if self.document is not None:
            self._end_preview(self.document)
            if remedy.apply(self.document):
                self._done.add(finding.identity)
                self.refresh()

    def _dismiss(self, finding: Finding) -> None:
        if self.document is not None:
            if self._previewed is not None and self._previewed[0].identity == finding.identity:
                self._end_preview(self.document)
            self._dismissed[self.document].add(finding.identity)
            self.refresh()

    def _restore(self) -> None:
        if self.document is not None:
            self._dismissed[self.document].clear()
            self.refresh()

    def _pointed(self, finding: Finding | None) -> None:
        if self.document is None or finding is None:
            self.point_at(None, ())
            return
        shown = self.document.shown
        row = shown.index(finding.row) if finding.row in shown.names else None
        # Two hovered columns are drawn as a pair, which the ends of a fix are not.
        pair = (finding.spans[0].start, finding.spans[-1].stop - 1) if finding.kind == "helix" else ()
        self.point_at(row, (column for column in pair if column < shown.width))
