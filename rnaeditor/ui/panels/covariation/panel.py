"""The covariation dock: the evidence for each helix and pair, tied to the cursor and the selection."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QSplitter

from rnaeditor.engine.covariation.pair_counts import RowsOfKind, rows_by_kind
from rnaeditor.engine.covariation.results import CovariationReport, PairTest, totals_in_words
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import is_hidden
from rnaeditor.model.structure import Pair, Pairs
from rnaeditor.ui.document.analysis_table import COVARIATION
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.drawing.pair_table import pair_table_of
from rnaeditor.ui.panels.base import UNALIGNED, AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.covariation.pair_view import PairView
from rnaeditor.ui.panels.covariation.table import HELIX_COLUMNS, PAIR_COLUMNS, SupportTable, helix_lines, pair_lines
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import choice
from rnaeditor.ui.widgets.paint_cache import Memo, Same
from rnaeditor.ui.widgets.text import as_tooltip, counted, plain_label

_TABLES = {"helices": (HELIX_COLUMNS, helix_lines), "pairs": (PAIR_COLUMNS, pair_lines)}
_SHORT_CAUTION = "Aligning by structure flatters the two-set test."


class CovariationPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.kind = choice({"helices": "Helices", "pairs": "Pairs"}, "What to list", self.refresh)
        self.summary = plain_label(wrap=True)
        self.summary.setFont(theme.label_font(11))
        self.summary.setFixedHeight(2 * self.summary.fontMetrics().lineSpacing())
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.bar.addWidget(self.kind)
        self.bar.addSpacing(4)
        self.bar.addWidget(self.summary, 1)
        self.table, self.pair_view = SupportTable(), PairView()
        halves = QSplitter(Qt.Orientation.Horizontal, handleWidth=1)
        halves.addWidget(self.table)
        halves.addWidget(self.pair_view)
        halves.setSizes([640, 340])
        self.notice = AnalysisNotice(COVARIATION, "the test", "Test now")
        self.body.addWidget(halves, 1)
        self.body.addWidget(self.notice)
        self.table.chosen.connect(self._select_pairs)
        self.pair_view.rows_chosen.connect(self._select_rows)
        self.forget()

    def forget(self) -> None:
        self._listed: Memo[None] = Memo()
        self._counted: Memo[None] = Memo()
        # Two columns that were selected stay the panel's pair for as long as the cursor is in one of them.
        self._selected_pair: Pair | None = None

    def links(self, document: Document) -> Links:
        return [(document.analyses.state_changed, self.refresh), (document.settled, self._follow_pair)]

    def pause(self, document: Document) -> None:
        document.analyses.subscribe(COVARIATION, self, False)
        jobs.board().cancel(self)
        self._counted = Memo()

    def refresh(self) -> None:
        document = self.document
        self.kind.setEnabled(document is not None)
        report = None
        if document is None:
            self.summary.setText("Open an alignment to see which of its pairs covary.")
            self.notice.hide()
            self.pair_view.clear()
        else:
            document.analyses.subscribe(COVARIATION, self)
            report = document.analyses.latest(COVARIATION)
            self.summary.setText(_summary(document, report))
            self.notice.follow(document)
        self.summary.setToolTip(as_tooltip("\n".join((self.summary.text(), *(report.cautions if report else ())))))
        columns, lines_of = _TABLES[self.kind.currentData()]
        self._listed.get(
            (Same(report), lines_of), lambda: self.table.show_lines(columns, lines_of(report) if report else [])
        )
        self._follow_pair()

    def _follow_pair(self) -> None:
        document = self.document
        if document is None or document.drafting:
            return
        report = document.analyses.latest(COVARIATION)
        pair = self._current_pair(document, report)
        self.table.mark(pair)
        key = pair, Same(document.shown), Same(report), theme.current().dark
        self._counted.get(key, partial(self._count, document.shown, pair, report))

    def _current_pair(self, document: Document, report: CovariationReport | None) -> Pair | None:
        """Two selected columns; else the cursor's column with its partner, or with the one that it covaries with."""
        spans, column, shown = document.selection.spans, document.cursor.column, document.shown
        if sum(map(len, spans)) == 2:
            self._selected_pair = spans[0][0], spans[-1][-1]
        elif self._selected_pair and (column not in self._selected_pair or self._selected_pair[1] >= shown.width):
            self._selected_pair = None
        if self._selected_pair:
            return self._selected_pair
        if (partner := int(pair_table_of(shown.structure or (), shown.width).partner[column])) >= 0:
            return min(column, partner), max(column, partner)
        covarying = [test for test in (report.outside if report else ()) if column in (test.left, test.right)]
        best = max(covarying, key=lambda test: test.score or 0, default=None)
        return None if best is None else (best.left, best.right)

    def _count(self, alignment: Alignment, pair: Pair | None, report: CovariationReport | None) -> None:
        jobs.board().cancel(self)
        if pair is None or not alignment.aligned:
            self.pair_view.clear()
        else:
            work = partial(_examined, alignment, pair, report)
            jobs.run_in_background(work, lambda found: self.pair_view.show_pair(pair, *found), self)

    def _select_pairs(self, pairs: Pairs) -> None:
        self.select_columns(None, sorted(column for pair in pairs for column in pair))

    def _select_rows(self, numbers: tuple[int, ...]) -> None:
        document = self.document
        if document is None:
            return
        rows = document.shown.rows
        visible = tuple(number for number in numbers if number < len(rows) and not is_hidden(rows[number]))
        document.set_selection(Selection(visible))
        if visible:
            document.set_cursor(Cell(visible[0], document.cursor.column))
            document.reveal(document.cursor)
        if hidden := len(numbers) - len(visible):
            document.message.emit(f"The selection leaves out {counted(hidden, 'hidden row')}.")


def _examined(
    alignment: Alignment, pair: Pair, report: CovariationReport | None, task: Task
) -> tuple[PairTest | None, list[RowsOfKind]]:
    from rnaeditor.engine.covariation.significance import any_pair_test

    return None if report is None else any_pair_test(report, pair), rows_by_kind(alignment.rows, pair)


def _summary(document: Document, report: CovariationReport | None) -> str:
    if not document.shown.aligned:
        return UNALIGNED
    pending = document.analyses.state(COVARIATION) == "pending"
    if report is None:
        return "Testing covariation…" if pending else "Not tested yet."
    caution = report.cautions[0] if report.low_power else _SHORT_CAUTION if report.observed else ""
    parts = (caution, totals_in_words(report)) if report.low_power else (totals_in_words(report), caution)
    return " ".join(filter(None, (*parts, "Updating…" * pending)))
