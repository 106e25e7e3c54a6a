"""The status bar: where the cursor is, the latest message, the alignment's scores, and the running job."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from rnaeditor.engine.covariation.results import CovariationReport
from rnaeditor.model.alphabet import GAPS, without_gaps
from rnaeditor.model.anchors import marks_of
from rnaeditor.model.probing import reactivities_by_column
from rnaeditor.model.unpaired import held_unpaired_cells, held_unpaired_columns
from rnaeditor.ui.document.analysis_table import COVARIATION, SCI
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.grid.drawing.pair_table import pair_table_of
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import DOT, ElidedLabel, counted

_MESSAGE_MILLISECONDS = 8000
_LONGEST_NAME = 32
_STEPS = 1000
# An analysis that ends sooner is never shown, so that the bar does not flicker after each edit.
_ANALYSIS_MILLISECONDS = 400


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document: Document | None = None
        self._message = self._tip = ""
        self._background = ""
        self._analysing: tuple[str, float] | None = None
        self.position, self.scores, self.activity = ElidedLabel(), ElidedLabel(), ElidedLabel()
        self.position.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.scores.setProperty("muted", True)
        self.scores.setToolTip(
            "Identity: how often two bases in the same column are the same.\n"
            "SCI: the consensus structure's energy over the mean energy of the rows' own structures.\n"
            "Broken pairs: how often a row cannot form a pair of SS_cons.\n"
            "Covarying: the pairs of SS_cons that are significant in the two-set test, and how many their power\n"
            "would lead you to expect. Aligning by structure flatters that test: see the Covariation panel."
        )
        self.position.setContentsMargins(8, 0, 8, 0)
        self.scores.setContentsMargins(8, 0, 8, 0)
        self._bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self._bar.setFixedSize(140, 6)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cancel_button.clicked.connect(self.cancel_job)
        self._job_area = QWidget()
        row = QHBoxLayout(self._job_area)
        row.setContentsMargins(8, 0, 4, 0)
        for widget in (self.activity, self._bar, self.cancel_button):
            row.addWidget(widget)
        self.addWidget(self.position, 1)
        self.addPermanentWidget(self._job_area)
        self.addPermanentWidget(self.scores)
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self._expiry = QTimer(self, singleShot=True, interval=_MESSAGE_MILLISECONDS)
        self._expiry.timeout.connect(self.clear_message)
        self._analysis_clock = QTimer(self, interval=_ANALYSIS_MILLISECONDS)
        self._analysis_clock.timeout.connect(self._follow_analysis)
        jobs.board().changed.connect(self._show_job)
        jobs.board().progressed.connect(self._show_job)
        theme.changed.connect(self._restyle)
        self._restyle()
        self._show_job()

    @property
    def message(self) -> str:
        return self._message

    def set_document(self, document: Document | None) -> None:
        self._document = document
        self._follow_analysis()
        self.clear_message()

    def watch_analysis(self) -> None:
        """One has begun."""
        self._analysis_clock.start()

    def tell(self, text: str) -> None:
        """Stands in the place of the cursor's position for a few seconds, or until the user moves on."""
        self._message, self._tip = text, ""
        self._expiry.start()
        self.refresh()

    def show_tip(self, text: str) -> None:
        """What the button or the menu item under the mouse does; empty when the mouse has left it."""
        self._tip = text
        self.refresh()

    def clear_message(self) -> None:
        self._message = ""
        self.refresh()

    def show_background_work(self, text: str) -> None:
        """What the program is doing unasked; a job of the user's takes its place."""
        self._background = text
        self._show_job()

    def cancel_job(self) -> None:
        if not jobs.board().visible and self._document is not None:
            self._document.analyses.cancel()
            self._follow_analysis()
        for job in jobs.board().visible[-1:]:
            job.cancel()
            self.tell(f"{job.label}: cancelled.")

    def refresh(self) -> None:
        document = self._document
        self.position.setText(self._tip or self._message or (_position(document) if document else ""))
        self.scores.setText(_scores(document) if document else "")

    def _follow_analysis(self) -> None:
        self._analysing = None if self._document is None else self._document.analyses.progress
        if self._analysing is None:
            self._analysis_clock.stop()
        self._show_job()

    def _show_job(self) -> None:
        running = jobs.board().visible
        text, fraction = (self._background, None) if self._background else self._analysing or ("", None)
        if running:
            job = running[-1]
            activity = job.activity or self._background
            others = f" (and {counted(len(running) - 1, 'more job')})" if len(running) > 1 else ""
            text = (f"{job.label}: {activity}" if activity else f"{job.label}…") + others
            fraction = job.fraction
        # With no range it shows that work goes on, as it must while the kernels compile.
        self._bar.setMaximum(0 if fraction == 0 else _STEPS)
        self._bar.setValue(round((fraction or 0) * _STEPS))
        self.activity.setText(text)
        self._bar.setVisible(fraction is not None)
        self.cancel_button.setVisible(fraction is not None)
        self._job_area.setVisible(bool(text))

    def _restyle(self) -> None:
        colours = theme.current()
        self._bar.setStyleSheet(
            f"QProgressBar {{ background: {colours.border.name()}; border: none; border-radius: 3px; }}"
            f"QProgressBar::chunk {{ background: {colours.accent.name()}; border-radius: 3px; }}"
        )
        self.cancel_button.setStyleSheet(f"QToolButton {{ color: {colours.accent.name()}; padding: 1px 6px; }}")


def _position(document: Document) -> str:
    (number, column), selection = document.cursor, document.selection
    row = document.shown.rows[number]
    name = row.name if len(row.name) <= _LONGEST_NAME else row.name[:_LONGEST_NAME] + "…"
    letter = row.text[column]
    residue = "gap" if letter in GAPS else f"residue {len(without_gaps(row.text[: column + 1]))} ({letter})"
    parts = [f"Row {number + 1}, {name}", f"column {column + 1}", residue]
    partner = pair_table_of(document.shown.structure or (), document.shown.width).partner[column]
    if partner >= 0:
        parts.append(f"pairs with column {partner + 1} ({row.text[partner]})")
    if (values := reactivities_by_column(row)) is not None and not math.isnan(values[column]):
        parts.append(f"reactivity {values[column]:.2f}")
    held = held_unpaired_cells(row)
    if held_unpaired_columns(document.shown)[column] or (held is not None and held[column]):
        parts.append("held unpaired")
    if mark := marks_of(row).get(column):
        parts.append(f"anchor {mark[1]}")
    if selection:
        sizes = (len(selection.rows), "row"), (sum(map(len, selection.spans)), "column")
        parts.append(" × ".join(counted(*size) for size in sizes if size[0]) + " selected")
    return DOT.join(parts)


def _scores(document: Document) -> str:
    shown, sci = document.shown, document.analyses.result(SCI)
    if not shown.aligned:
        return f"{counted(len(shown.rows), 'sequence')}, not aligned"
    parts = [f"identity {document.counts.mean_identity:.0%}"]
    if sci is not None:
        parts.append(f"SCI {sci:.2f}")
    elif document.analyses.state(SCI) == "pending":
        parts.append("SCI …")
    if shown.structure:
        parts.append(counted(document.counts.broken_pairs, "broken pair"))
    if (report := document.analyses.latest(COVARIATION)) is not None:
        parts.append(_covariation(report))
    return DOT.join(parts)


def _covariation(report: CovariationReport) -> str:
    if report.helices:
        found = f"covarying {report.observed:,}, expected {report.expected:,.1f}"
    else:
        found = counted(len(report.outside), "covarying pair")
    return f"{found} (too few rows to tell)" if report.low_power else found
