"""The dot plot's dock: chooses what to show, gathers it in the background, and edits the structure from it."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from rnaeditor.engine.covariation.results import pair_in_words, support_of
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits import pairing
from rnaeditor.ui.document.analysis_table import COVARIATION, MUTUAL_INFORMATION, PREDICTION, Analysis
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.pair_edits import Commands, pair_edits
from rnaeditor.ui.document.selection import single
from rnaeditor.ui.grid.drawing.pair_table import pair_table_of
from rnaeditor.ui.panels.base import AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.dotplot.chosen_rows import ChosenRows
from rnaeditor.ui.panels.dotplot.content import Facet, Lower, Request, Sources, Spot, dot_plot
from rnaeditor.ui.panels.readout import Readout
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button, choice, pick

if TYPE_CHECKING:
    from rnaeditor.ui.panels.dotplot.view import DotPlotView

_UPPER = {"overlay": "Overlay", "apart": "Side by side", "row": "Current row", "consensus": "Consensus"}
_LOWER = {"consensus": "Consensus", "covariation": "Covariation", "information": "Mutual info.", "row": "Pinned row"}
_AXES = {"column": "Columns", "residue": "Residues"}
_MILLISECONDS_BETWEEN_DRAFTS = 150


class DotPlotPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.view: DotPlotView | None = None
        self.above = choice(_UPPER, "Above the diagonal: the selected rows, or else the cursor's", self._upper_chosen)
        self.below = choice(_LOWER, "Below the diagonal. Pinned row: the one that the cursor is in now", self._pin)
        self.axes = choice(_AXES, "Number the axes by alignment column, or by the row's residues", self.refresh)
        self.fit = button("Fit", "Show the whole plot. The wheel zooms, and dragging pans.", self._show_all)
        self.fit.setEnabled(False)
        for control in (self.above, self.below, self.axes):
            self.bar.addWidget(control)
        self.bar.addStretch()
        self.bar.addWidget(self.fit)
        self._blank = _Blank(self)
        self.body.addWidget(self._blank, 1)
        self.notice = AnalysisNotice(PREDICTION, "the consensus", "Predict")
        self.body.addWidget(self.notice)
        self.readout = Readout(self._blank)
        self._loading: jobs.Job | None = None
        self._drawn: Request | None = None
        self._busy = ""
        self._draft_timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_BETWEEN_DRAFTS)
        self._draft_timer.timeout.connect(self.refresh)
        self.forget()

    def forget(self) -> None:
        self._rows = ChosenRows()
        self._show_all()

    def links(self, document: Document) -> Links:
        analyses = document.analyses
        return [
            (document.changed, self._document_changed),
            (document.display.changed, self.refresh),
            (document.cursor_changed, self._cursor_moved),
            (document.selection_changed, self._place_changed),
            (document.hover_changed, self._mark),
            (analyses.folds_changed, self.refresh),
            (analyses.changed(PREDICTION), self._prediction_changed),
            (analyses.changed(MUTUAL_INFORMATION), self.refresh),
            (analyses.changed(COVARIATION), self._covariation_changed),
            (analyses.state_changed, self._tell_state),
        ]

    def pause(self, document: Document) -> None:
        self._draft_timer.stop()
        for analysis in (PREDICTION, COVARIATION, MUTUAL_INFORMATION):
            document.analyses.subscribe(analysis, self, False)

    def _document_changed(self) -> None:
        """During a drag the plot follows a few times a second, which leaves the frames to the grid."""
        if self.document is None or not self.document.drafting:
            self.refresh()
        elif not self._draft_timer.isActive():
            self._draft_timer.start()

    def refresh(self) -> None:
        self._draft_timer.stop()
        document, view = self.document, self.view
        for control in (self.above, self.below, self.axes):
            control.setEnabled(document is not None)
        self._blank.setVisible(document is None or view is None)
        if view is not None:
            view.setVisible(document is not None)
        if document is None or view is None:
            self.notice.hide()
            self._blank.update()
            return
        self._drawn = request = self.request(document)
        analyses = document.analyses
        folds = {row: analyses.fold_of(row) for row in request.folded_rows}
        if unfolded := [row for row in folds if folds[row] is None]:
            analyses.request_folds(unfolded)
        analyses.subscribe(PREDICTION, self, request.shows_consensus)
        analyses.subscribe(MUTUAL_INFORMATION, self, request.lower == "information")
        analyses.subscribe(COVARIATION, self, request.lower == "covariation")
        prediction = analyses.latest(PREDICTION)
        sources = Sources(
            document.shown,
            document.counts,
            folds.get,
            None if prediction is None else prediction.candidates,
            analyses.latest(MUTUAL_INFORMATION),
            analyses.latest(COVARIATION),
            document.display.collapsed,
        )
        view.set_plot(dot_plot(sources, request, theme.current()))
        self._busy = "Folding…" if unfolded else ""
        self._mark()
        self._tell_state()

    def request(self, document: Document) -> Request:
        """What the controls, the cursor and the selection ask for."""
        upper, lower, current = self.above.currentData(), self.below.currentData(), document.cursor.row
        self._rows.follow(document)
        above: tuple[int, ...] = () if upper == "consensus" else (current,)
        if upper in ("overlay", "apart"):
            above = self._rows.compared(current) or above
        below: Lower = self._rows.pinned(current) if lower == "row" else lower
        return Request(above, below, upper == "apart", self.axes.currentData() == "residue")

    def load_view(self) -> None:
        """pyqtgraph takes most of a second to import, so that happens on a worker, once there is something to show."""
        if self._loading is None or (self.view is None and not self._loading.running):
            self._loading = jobs.run_in_background(_view_class, self._add_view, self)

    def _prediction_changed(self) -> None:
        """No result arrives during a drag, which has a timer of its own."""
        if self.document is None or not self.document.drafting:
            self.refresh()

    def _add_view(self, view_class: "type[DotPlotView]") -> None:
        self.view = view = view_class()
        self.body.insertWidget(1, view, 1)
        self.readout = Readout(view, lambda: view.legend_area)
        view.pointer.pointed.connect(self._pointed)
        view.pointer.clicked.connect(self._clicked)
        view.pointer.double_clicked.connect(self._double_clicked)
        view.pointer.menu_requested.connect(self._show_menu)
        view.zoomed.connect(self._zoomed)
        view.zoomed.connect(self._tell_state)
        self.refresh()

    def _covariation_changed(self) -> None:
        if self.below.currentData() == "covariation":
            self.refresh()

    def _upper_chosen(self) -> None:
        if self.above.currentData() == "consensus" == self.below.currentData():
            pick(self.below, "covariation")
        self.refresh()

    def _pin(self) -> None:
        self._rows.unpin()
        self.refresh()

    def _show_all(self) -> None:
        if self.view is not None:
            self.view.show_region()

    def _zoomed(self) -> None:
        self.fit.setEnabled(self.view is not None and not self.view.shows_all)

    def _place_changed(self) -> None:
        if self.document is not None and self.request(self.document) != self._drawn:
            self.refresh()
        else:
            self._mark()

    def _cursor_moved(self) -> None:
        """A zoomed plot goes to the cursor's pair when the cursor leaves both of its axes."""
        self._place_changed()
        document, view = self.document, self.view
        if document is None or view is None or view.plot is None or view.shows_all or document.drafting:
            return
        column, region = document.cursor.column, view.region
        partner = int(pair_table_of(document.shown.structure or (), document.shown.width).partner[column])
        pair = sorted((column, column if partner < 0 else partner))
        place, y, x = (np.searchsorted(view.plot.facets[-1].columns, (column, *pair)) + 0.5).tolist()
        if not (region.left() < place < region.right() or region.top() < place < region.bottom()):
            view.show_region(region.translated(QPointF(x, y) - region.center()))

    def _mark(self) -> None:
        if self.document is not None and self.view is not None:
            colours, cursor = theme.current(), self.document.cursor.column
            spans = self.document.selection.spans or single([cursor])
            hovered = single(self.document.hover.columns)
            self.view.set_bands(
                [(span, theme.translucent(colours.accent, 0.14)) for span in spans]
                + [(span, theme.translucent(colours.hover, 0.25)) for span in hovered]
            )

    def _tell_state(self) -> None:
        if self.document is not None and self.view is not None:
            self.notice.follow(self.document, self._drawn is not None and self._drawn.shows_consensus)
            if not self.view.underMouse():
                self.readout.say(self._busy or self._awaited())

    def _awaited(self) -> str:
        """Says so if the plot lacks the result of an analysis, or shows an outdated one."""
        if self.document is None or self._drawn is None:
            return ""
        drawn: tuple[tuple[Analysis[Any], bool], ...] = (
            (PREDICTION, self._drawn.shows_consensus),
            (COVARIATION, self._drawn.lower == "covariation"),
            (MUTUAL_INFORMATION, self._drawn.lower == "information"),
        )
        for analysis, shown in drawn:
            if shown and self.document.analyses.state(analysis) == "pending":
                return "Out of date. " * self.document.analyses.is_outdated(analysis) + f"{analysis.activity}…"
            if shown and self.document.previewing and self.document.analyses.latest(analysis) is None:
                # A zoomed plot has the row's letters where the text would stand.
                return "A preview shows only part of the plot." if self.view is None or self.view.shows_all else ""
        return ""

    def _spot_at(self, position: QPointF) -> tuple[Facet, Spot] | None:
        return None if self.view is None or self.document is None else self.view.spot_at(position)

    def _pointed(self, position: QPointF) -> None:
        found = self._spot_at(position)
        if found is None or self.document is None:
            self.point_at(None, ())
            self.readout.say(self._busy or self._awaited())
        else:
            self.point_at(found[1].layer.row, dict.fromkeys(found[1].pair))
            self.readout.say(_describe(found[1], self.document.shown), position)

    def _clicked(self, position: QPointF) -> None:
        if found := self._spot_at(position):
            # Only a row that is already being compared takes the cursor: the plot must not change under a click.
            layer = found[1].layer
            self.select_columns((layer if layer.upper else found[0].layers[-1]).row, list(found[1].pair))

    def _double_clicked(self, position: QPointF) -> None:
        commands = self._edits_at(position)
        if commands:
            whole_helix = QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
            commands[-1 if whole_helix else 0][1]()

    def _show_menu(self, position: QPointF) -> None:
        if self.view is not None:
            commands = [*self._edits_at(position), ("Pin the current row below", self._pin_current)]
            self.offer([*commands, ("Show the whole plot", self._show_all)], self.view.mapToGlobal(position.toPoint()))

    def _pin_current(self) -> None:
        pick(self.below, "row")
        self._pin()

    def _edits_at(self, position: QPointF) -> Commands:
        """The edit of the one pair first, and that of its helix last."""
        found, document = self._spot_at(position), self.document
        if found is None or document is None or found[1].pair[0] == found[1].pair[1]:
            return []
        pair, helix, structure = found[1].pair, found[0].helix(found[1]), set(document.shown.structure or ())
        commands = pair_edits(document, pair)
        outdated = found[1].layer.row is None and bool(self._awaited())
        if len(helix) > 1 and not outdated and not structure.issuperset(helix):
            add = partial(document.edit_as_shown, "Add helix", partial(pairing.add_pairs, pairs=helix))
            commands.append((f"Add this helix of {len(helix)} pairs", add))
        return commands


def _view_class(task: Task) -> "type[DotPlotView]":
    from rnaeditor.ui.panels.dotplot.view import DotPlotView

    return DotPlotView


class _Blank(QWidget):
    """Stands in until there is a plot. Being painted shows that the window is up, and pyqtgraph may be loaded."""

    def __init__(self, panel: DotPlotPanel) -> None:
        super().__init__()
        self._panel = panel

    def paintEvent(self, event: QPaintEvent) -> None:
        waiting = self._panel.document is not None
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.current().base)
            text = "Loading the plot…" if waiting else "Open an alignment to see its pair probabilities."
            paint_notice(painter, QRectF(self.rect()), text, theme.current())
        if waiting:
            self._panel.load_view()


def _describe(spot: Spot, alignment: Alignment) -> str:
    (left, right), layer = spot.pair, spot.layer
    if layer.report is not None:
        test = layer.report.by_pair.get(spot.pair)
        verdict = "not significant" if test is None else f"{support_of(test).label}\n{pair_in_words(test)}"
        return f"Columns {left + 1} and {right + 1}: {verdict}"
    if layer.in_bits:
        amount = f"{spot.value:.2f} bits" if spot.value else "no more than background"
    else:
        amount = f"p = {spot.value:.2f}" if spot.value else "p < 0.01"
    place = f"columns {left + 1} and {right + 1}"
    if layer.row is not None and layer.letters[left] not in GAPS and layer.letters[right] not in GAPS:
        positions = alignment.rows[layer.row].positions
        place += f", residues {positions[left] + 1} and {positions[right] + 1}"
    return f"{layer.letters[left]}·{layer.letters[right]}   {amount}   {layer.label}\n{place}"
