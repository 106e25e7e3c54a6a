"""The suggestions' dock: select findings to preview them, and accept or dismiss them."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QSplitter

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.analysis_table import HELIX_CHANGES, REPORT, Analysis
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.reviewing import HelixReview, Review
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.base import UNALIGNED, AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.suggestions.comparison import ComparisonView, comparison_of
from rnaeditor.ui.panels.suggestions.finding_list import FindingList
from rnaeditor.ui.panels.suggestions.findings import Finding, findings_of
from rnaeditor.ui.panels.suggestions.remedies import DELETE, Remedy, applied, applied_and_refitted
from rnaeditor.ui.widgets.controls import button, choice
from rnaeditor.ui.widgets.text import ElidedLabel, as_tooltip, counted

_KINDS = {"all": "Everything", "fix": "Local fixes", "row": "Suspect rows", "helix": "Helices", "note": "Notes"}
_NOUNS = {"row": "suspect row", "fix": "local change", "helix": "helix change", "note": "note"}
_MOST_LISTED = 500
_SIDE_BY_SIDE_FROM = 700
_ANALYSES: tuple[Analysis[Any], ...] = (REPORT, HELIX_CHANGES)
_BROKEN_PAIRS = (
    "Shifting residues would not clearly mend {them}, so the cause may be real variation or SS_cons itself. "
    "N goes to the next broken pair, and Q selects the rows that break it."
)


class SuggestionsPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.list, self.comparison = FindingList(), ComparisonView()
        self.kind = choice(_KINDS, "What to list", self.refresh)
        self.summary = ElidedLabel()
        self.summary.setProperty("muted", True)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.restore = button("", "List the dismissed findings again", self._restore)
        self.select_fixes = button("Select all fixes", "Preview all the local fixes together", self._select_fixes)
        self.accept = button("", "Press the rightmost button of each, as one undo step", self.list.accept_selected)
        self.dismiss = button("Dismiss", "Take them off the list", lambda: self._dismiss(self.list.selected))
        self.notice = AnalysisNotice(REPORT, "checking every row", "Check now")
        self._lay_out()
        self.list.chosen.connect(self._preview)
        self.list.accepted.connect(self._accept)
        self.list.dismissed.connect(self._dismiss)
        self.list.pointed.connect(self._pointed)
        self._dismissed: WeakKeyDictionary[Document, set[object]] = WeakKeyDictionary()
        self.forget()

    def forget(self) -> None:
        # Accepted, but still in the last report.
        self._done: set[object] = set()
        # The results that the findings were made from.
        self._sources: tuple[object, object] = None, None
        self._findings: list[Finding] = []
        self._previewed: tuple[list[Finding], Alignment] | None = None
        self.list.select([], quietly=True)
        self.comparison.show_comparison(None)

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
            self._show_buttons()
            return
        analyses = document.analyses
        for analysis in _ANALYSES:
            analyses.subscribe(analysis, self)
        report, changes = analyses.latest(REPORT), analyses.latest(HELIX_CHANGES)
        if report is not self._sources[0] or changes is not self._sources[1]:
            self._sources, self._findings = (report, changes), _findings_of(report, changes)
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
        if len(listed) > _MOST_LISTED:
            summary += f"; the first {_MOST_LISTED} are listed"
        broken = document.counts.broken_pairs
        unmended = bool(summary and report and not report.report.suggestions and broken)
        if unmended:
            summary += f"; no fix for the {counted(broken, 'broken pair')}"
        if summary and report is None and analyses.state(REPORT) == "pending":
            summary += "; still checking the rows…"
        elif summary and outdated:
            pending = "pending" in map(analyses.state, _ANALYSES)
            summary = f"{'Checking again…' if pending else 'From before the last edit:'} {summary}"
        self.summary.setText(summary)
        self.summary.setToolTip(as_tooltip(f"{summary}. {_about_broken_pairs(broken)}" if unmended else summary))
        self.restore.setText(f"Restore {len(left) - len(open_findings)} dismissed")
        self.restore.setVisible(len(left) > len(open_findings))
        self.notice.follow(document)
        self._show_buttons()

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= _SIDE_BY_SIDE_FROM
        self._halves.setOrientation(Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical)

    def _lay_out(self) -> None:
        for control in (self.kind, self.summary, self.restore, self.accept, self.dismiss, self.select_fixes):
            self.bar.addWidget(control, control is self.summary)
        scrolled = QScrollArea(widgetResizable=True)
        scrolled.setFrameShape(QFrame.Shape.NoFrame)
        scrolled.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolled.setWidget(self.comparison)
        self._halves = QSplitter(handleWidth=1)
        self._halves.addWidget(self.list)
        self._halves.addWidget(scrolled)
        self._halves.setSizes([6600, 3400])
        self.body.addWidget(self._halves, 1)
        self.body.addWidget(self.notice)

    def _show_buttons(self) -> None:
        """Those for many findings. Accepting says beforehand if it would delete rows."""
        selected = self.list.selected
        first = [finding for finding in selected if finding.remedies]
        doomed = {finding.row for finding in first if finding.remedies[0].verb == DELETE}
        self.accept.setText(f"Accept {len(first):,}" + f", deleting {counted(len(doomed), 'row')}" * bool(doomed))
        self.accept.setVisible(len(selected) > 1 and bool(first))
        self.dismiss.setVisible(len(selected) > 1)
        self.select_fixes.setVisible(sum(each.kind == "fix" for each in self.list.findings) > 1)

    def _select_fixes(self) -> None:
        self.list.select([number for number, finding in enumerate(self.list.findings) if finding.kind == "fix"])
        self.list.setFocus()

    def _report_changed(self) -> None:
        # What a current result lists is not done: it is a new result, or Undo has brought back the last one.
        if self.document is not None:
            analyses = self.document.analyses
            current = _findings_of(analyses.result(REPORT), analyses.result(HELIX_CHANGES))
            self._done -= {finding.identity for finding in current}
        self.refresh()

    def _why_empty(self, document: Document, others: bool) -> str:
        if not document.alignment.aligned:
            return UNALIGNED
        state = "current" if document.analyses.holds_behind_preview(REPORT) else document.analyses.state(REPORT)
        broken = document.counts.broken_pairs
        nothing = (
            "Nothing more to list." if others else "Nothing to suggest: no row would fit clearly better elsewhere."
        )
        if broken and not others:
            nothing += f"\n{counted(broken, 'broken pair')} remain{'s' * (broken == 1)}. {_about_broken_pairs(broken)}"
        return {
            "failed": "The check did not finish.",
            "pending": "Fitting each row to the rest…",
            "current": nothing,
        }.get(state, "Not checked yet.")

    def _preview(self) -> None:
        """All the selected findings together, as far as they only move residues or change pairs."""
        document, current = self.document, self.list.current
        self._show_buttons()
        if document is None:
            return
        self.comparison.show_comparison(None)
        chosen = {each.remedies[0]: each for each in self.list.selected if each.remedies and each.spans}
        proposed, refused = applied(document.alignment, list(chosen))
        if made := [finding for remedy, finding in chosen.items() if remedy not in refused]:
            self._previewed = made, proposed
            document.show_preview(proposed, _label([finding.remedies[0] for finding in made]))
        else:
            self._end_preview(document)
        if current is not None and current in made:
            self.comparison.show_comparison(comparison_of(document, current, proposed))
        if current is not None:
            self._go_to(document, current)
        if refused:
            document.message.emit(_refusal(list(refused.values()), len(chosen)))

    def _go_to(self, document: Document, finding: Finding) -> None:
        """A fix is not selected, since the selection would cover the marks on what has moved."""
        shown, names = document.shown, {each.row for each in self.list.selected if each.kind == "row"}
        if finding.row is not None and finding.row not in shown.names:
            document.message.emit(f"No row is named {finding.row} any more.")
        elif finding.row or finding.spans:
            row = shown.index(finding.row) if finding.row else document.cursor.row
            suspects = tuple(number for number, each in enumerate(shown.rows) if each.name in names)
            document.set_selection(Selection((), finding.spans) if finding.kind == "helix" else Selection(suspects))
            if finding.spans:
                document.reveal(Cell(row, finding.spans[0].stop - 1))
            document.set_cursor(Cell(row, finding.spans[0].start if finding.spans else document.cursor.column))
            document.reveal(document.cursor)

    def _end_preview(self, document: Document) -> None:
        """Only the panel's own: a preview of parameters is not its to discard."""
        previewed, self._previewed = self._previewed, None
        self.comparison.show_comparison(None)
        if previewed is not None and document.shown is previewed[1]:
            document.discard_preview()

    def _preview_changed(self) -> None:
        """The window's own Accept and Discard end a preview too."""
        if self.document is None or self._previewed is None:
            return
        findings, proposed = self._previewed
        if self.document.previewing and self.document.shown is proposed:
            return
        self._end_preview(self.document)
        if self.document.alignment is proposed:
            self._done.update(finding.identity for finding in findings)
        self.list.select([], quietly=True)
        self.refresh()

    def _accept(self, findings: list[Finding], remedies: list[Remedy]) -> None:
        """As one undo step. What is refused stays on the list."""
        document = self.document
        if document is None:
            return
        self._end_preview(document)
        after, refused = applied(document.alignment, remedies)
        made = [remedy for remedy in remedies if remedy not in refused]
        label, changes_residues = _label(made), any(remedy.changes_residues for remedy in made)
        if any(remedy.refits for remedy in made):
            work = partial(applied_and_refitted, made, document.settings)
            document.edit_in_background(label, work, changes_residues=changes_residues)
        elif made:
            document.edit(label, lambda _: after, changes_residues=changes_residues)
        # Realigning alone may change nothing, and then the finding still stands.
        done = {remedy for remedy in made if remedy.changes_residues or not remedy.refits}
        self._done.update(each.identity for each, remedy in zip(findings, remedies, strict=True) if remedy in done)
        self.list.select([], quietly=True)
        self.refresh()
        if refused:
            document.message.emit(_refusal(list(refused.values()), len(remedies)))
        elif len(made) > 1:
            document.message.emit(f"Accepted {len(made):,} suggestions as one undo step.")

    def _dismiss(self, findings: list[Finding]) -> None:
        if self.document is not None:
            self._dismissed[self.document].update(finding.identity for finding in findings)
            self.refresh()
            if self._previewed is not None:
                self._preview()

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


def _findings_of(review: Review | None, helices: HelixReview | None) -> list[Finding]:
    return findings_of(review.report if review else None, helices.changes if helices else ())


def _label(remedies: Sequence[Remedy]) -> str:
    return remedies[0].label if len(remedies) == 1 else f"Accept {len(remedies):,} suggestions"


def _refusal(errors: Sequence[RnaEditorError], total: int) -> str:
    return str(errors[0]) if total == 1 else f"{len(errors):,} of the {total:,} are left out. {errors[0]}"


def _about_broken_pairs(count: int) -> str:
    return _BROKEN_PAIRS.format(them="it" if count == 1 else "them")
