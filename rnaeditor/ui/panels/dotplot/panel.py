"""The dot plot's dock: chooses what to show, gathers it in the background, and edits the structure from it."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from rnaeditor.engine.statistics.mutual_information import MutualInformation, mutual_information
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits import pairing
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.pair_edits import Commands, pair_edits
from rnaeditor.ui.document.selection import single
from rnaeditor.ui.grid.drawing.outline import outline_of
from rnaeditor.ui.panels.base import AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.dotplot.chosen_rows import ChosenRows
from rnaeditor.ui.panels.dotplot.content import Facet, Lower, Request, Sources, Spot, dot_plot
from rnaeditor.ui.panels.readout import Readout
from rnaeditor.ui.panels.shapes import paint_notice
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.runtime.engine_loading import load_plotting
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button, choice, pick

if TYPE_CHECKING:
    from rnaeditor.ui.panels.dotplot.view import DotPlotView

_UPPER = {"overlay": "Overlay", "apart": "Side by side", "row": "Current row", "consensus": "Consensus"}
_LOWER = {"consensus": "Consensus", "information": "Mutual info.", "row": "Pinned row"}
_AXES = {"column": "Columns", "residue": "Residues"}
_QUIET_MILLISECONDS = 400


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
        self.notice = AnalysisNotice("prediction", "the consensus", "Predict")
        self.body.addWidget(self.notice)
        self.readout = Readout(self._blank)
        self._loading: jobs.Job | None = None
        self._measuring: jobs.Job | None = None
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._quiet.timeout.connect(self._measure_information)
        self._drawn: Request | None = None
        self._busy = ""
        self.forget()

    def forget(self) -> None:
        self._rows = ChosenRows()
        self._information: tuple[Alignment, MutualInformation] | None = None
        self._show_all()

    def links(self, document: Document) -> Links:
        analysis = document.analysis
        return [
            (document.changed, self.refresh),
            (document.edited, self._edited),
            (document.cursor_changed, self._cursor_moved),
            (document.selection_changed, self._place_changed),
            (document.hover_changed, self._mark),
            (analysis.folds_changed, self.refresh),
            (analysis.prediction_changed, self.refresh),
            (analysis.state_changed, self._tell_state),
        ]

    def pause(self, document: Document) -> None:
        document.analysis.want("prediction", False, by=self)
        self._stop_measuring()

    def refresh(self) -> None:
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
        analysis = document.analysis
        folds = {row: analysis.fold_of(row) for row in request.folded_rows}
        if unfolded := [row for row in folds if folds[row] is None]:
            analysis.request_folds(unfolded)
        analysis.want("prediction", request.shows_consensus, by=self)
        if request.lower == "information" and not self._quiet.isActive():
            self._measure_information()
        fits = self._information is not None and self._information[0].width == document.shown.width
        sources = Sources(
            document.shown,
            document.counts,
            folds.get,
            None if analysis.prediction is None else analysis.prediction._candidates,
            self._information[1] if self._information and fits else None,
        )
        view.set_plot(dot_plot(sources, request, theme.current()))
        self._busy = "Folding…" if unfolded else "Measuring mutual information…" if self._measuring else ""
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
            self._loading = jobs.run_in_background(load_plotting, self._add_view_soon, self)

    def _add_view_soon(self, _: object) -> None:
        self._loading = jobs.run_in_turns(self._add_view(), self)

    def _add_view(self) -> Iterator[None]:
        from rnaeditor.ui.panels.dotplot.view import DotPlotView

        yield  # not on the heels of the grid's first frame
        self.view = view = DotPlotView()
        self.body.insertWidget(1, view, 1)
        self.readout = Readout(view, lambda: view.legend_area)
        view.pointer.pointed.connect(self._pointed)
        view.pointer.clicked.connect(self._clicked)
        view.pointer.double_clicked.connect(self._double_clicked)
        view.pointer.menu_requested.connect(self._show_menu)
        view.zoomed.connect(self._zoomed)
        self.refresh()

    def _upper_chosen(self) -> None:
        if self.above.currentData() == "consensus" == self.below.currentData():
            pick(self.below, "information")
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
        partner = int(outline_of(document.shown.structure or (), document.shown.width).partner[column])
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
                self.readout.say(self._busy)

    def _edited(self) -> None:
        self._stop_measuring()
        self._quiet.start()

    def _stop_measuring(self) -> None:
        self._quiet.stop()
        if self._measuring is not None:
            self._measuring.cancel()
        self._measuring = None

    def _measure_information(self) -> None:
        if self.document is None or self._measuring is not None or self.below.currentData() != "information":
            return
        alignment = self.document.alignment
        if alignment.aligned and (self._information is None or self._information[0].rows is not alignment.rows):
            work, finish = partial(mutual_information, alignment), partial(self._measured, alignment)
            self._measuring = jobs.run_in_background(work, finish, self)

    def _measured(self, alignment: Alignment, bits: MutualInformation) -> None:
        self._measuring, self._information = None, (alignment, bits)
        self.refresh()

    def _spot_at(self, position: QPointF) -> tuple[Facet, Spot] | None:
        return None if self.view is None or self.document is None else self.view.spot_at(position)

    def _pointed(self, position: QPointF) -> None:
        found = self._spot_at(position)
        if found is None or self.document is None:
            self.point_at(None, ())
            self.readout.say(self._busy)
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
        if len(helix) > 1 and not structure.issuperset(helix):
            add = partial(document.edit_as_shown, "Add helix", partial(pairing.add_pairs, pairs=helix))
            commands.append((f"Add this helix of {len(helix)} pairs", add))
        return commands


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
    if layer.in_bits:
        amount = f"{spot.value:.2f} bits" if spot.value else "no more than background"
    else:
        amount = f"p = {spot.value:.2f}" if spot.value else "p < 0.01"
    place = f"columns {left + 1} and {right + 1}"
    if layer.row is not None and layer.letters[left] not in GAPS and layer.letters[right] not in GAPS:
        positions = alignment.rows[layer.row].positions
        place += f", residues {positions[left] + 1} and {positions[right] + 1}"
    return f"{layer.letters[left]}·{layer.letters[right]}   {amount}   {layer.label}\n{place}"
