"""The structure's dock: SS_cons or a row on it, and our prediction beside it, to accept whole or helix by helix."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QPointF, QSize, QTimer
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from rnaeditor.api.predicting import Prediction
from rnaeditor.engine.drawing.outline import Outline
from rnaeditor.engine.drawing.turning import Handle
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.edits import pairing
from rnaeditor.model.stem_turns import Turn, turn_stem, turned_columns, without_turns
from rnaeditor.model.structure import Pair, Pairs, normalised
from rnaeditor.ui.document.analysis_table import COVARIATION, PREDICTION
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.pair_edits import Commands, helix_through, pair_edits
from rnaeditor.ui.panels.base import UNALIGNED, AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.readout import Readout
from rnaeditor.ui.panels.structure import content, describing
from rnaeditor.ui.panels.structure.colouring import SCHEMES, Inputs
from rnaeditor.ui.panels.structure.content import Drawing, Look
from rnaeditor.ui.panels.structure.options import OptionsMenu
from rnaeditor.ui.panels.structure.view import Base, Marks, StructureView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button, choice
from rnaeditor.ui.widgets.text import ElidedLabel, counted

_LETTERS = {"consensus": "Consensus", "row": "Current row"}
_COLOURS = {key: scheme.label for key, scheme in SCHEMES.items()}
# If an edit leaves SS_cons alone, the drawing waits for this long a pause: it costs as much as all the rest of a frame.
_WAIT_MILLISECONDS = 80
# A drag is redrawn only when the mouse rests. After a shorter wait, one slow frame would set off the next.
_DRAG_WAIT_MILLISECONDS = 300


class StructurePanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self.letters = choice(_LETTERS, "Whose bases are drawn on the structure", self.refresh)
        self.colours = choice(_COLOURS, "What the colours of the pairs mean", self.refresh)
        self.compare = button("Prediction", "Show the predicted structure beside SS_cons", self.refresh, checkable=True)
        self.view = StructureView()
        self.fit = button("Fit", "Show the whole structure. The wheel zooms, and dragging pans.", self.view.show_all)
        for control in (self.letters, self.colours, self.compare):
            self.bar.addWidget(control)
        self.bar.addStretch()
        self.options = OptionsMenu(self, self.refresh)
        self.options.reset.triggered.connect(self._reset_stems)
        options = button("Style", "Symbols, numbers, names and the legend", lambda: None)
        options.setMenu(self.options)
        options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        options.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        self.bar.addWidget(options)
        self.bar.addWidget(self.fit)
        self.readout = Readout(self.view, lambda: self.view.legend_area)
        self.notice = AnalysisNotice(PREDICTION, "a prediction", "Predict")
        self.test_notice = AnalysisNotice(COVARIATION, "the test of covariation", "Test")
        self.verdict = ElidedLabel()
        self.verdict.setFont(theme.label_font(11))
        self.accept_helix = button("Accept helix", "Click a predicted helix first", self._accept_helix_at_cursor)
        self.accept_all = button("Accept all", "Make the prediction SS_cons", self.accept_prediction)
        self._accepting = QWidget()
        line = QHBoxLayout(self._accepting)
        line.setContentsMargins(8, 0, 4, 0)
        line.addWidget(self.verdict, 1)
        line.addWidget(self.accept_helix)
        line.addWidget(self.accept_all)
        self.body.addWidget(self.view, 1)
        self.body.addWidget(self._accepting)
        self.body.addWidget(self.notice)
        self.body.addWidget(self.test_notice)
        self.view.pointer.pointed.connect(self._pointed)
        self.view.pointer.clicked.connect(self._clicked)
        self.view.pointer.double_clicked.connect(self._double_clicked)
        self.view.pointer.menu_requested.connect(self._show_menu)
        self.view.zoomed.connect(self._zoomed)
        self.view.turned.connect(self._turn)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self.refresh)
        self._job: jobs.Job | None = None
        # Whether something has changed since that job began.
        self._outdated = False
        self.forget()

    @property
    def look(self) -> Look:
        options = self.options
        shown = options.names.isChecked(), options.ranges.isChecked()
        return Look(options.drawing_style, self.colours.currentData(), options.numbers, *shown)

    def forget(self) -> None:
        self._predicted: Mapping[Pair, float] = {}
        self._row = -1
        self._frame: object = None
        # False while the drawings are those of an earlier state, whose columns may not exist any more.
        self._current = False
        self.view.set_drawings([])
        self.view.show_all()

    def links(self, document: Document) -> Links:
        return [
            (document.changed, self._changed),
            (document.edited, self._changed),
            (document.cursor_changed, self._cursor_moved),
            (document.selection_changed, self._mark),
            (document.hover_changed, self._mark),
            (document.analyses.changed(PREDICTION), self._prediction_changed),
            (document.analyses.changed(COVARIATION), self._covariation_changed),
            (document.analyses.state_changed, self._tell_state),
        ]

    def pause(self, document: Document) -> None:
        document.analyses.subscribe(PREDICTION, self, False)
        document.analyses.subscribe(COVARIATION, self, False)
        self._pause.stop()
        self._stop_drawing()

    def refresh(self) -> None:
        self._pause.stop()
        document = self.document
        for control in (self.letters, self.colours):
            control.setEnabled(document is not None)
        self.compare.setEnabled(document is not None and bool(document.shown.structure))
        self.options.reset.setEnabled(document is not None and bool(turned_columns(document.shown)))
        self.view.shows_legend = self.options.legend.isChecked()
        if document is None:
            self._show([], "Open an alignment to see its structure.")
            return
        analyses, shown = document.analyses, document.shown
        analyses.subscribe(PREDICTION, self, self._shows_prediction(document))
        analyses.subscribe(COVARIATION, self, self._shows_covariation(document))
        if self._frame != _frame_of(shown):
            self._frame, self._current = _frame_of(shown), False
            self._stop_drawing()
        self._row = document.cursor.row
        if self._job is not None and self._job.running:
            # It is left to finish, or a run of changes would keep a slow layout from ever being shown.
            self._outdated = True
            return
        consensus = analyses.latest(PREDICTION) if self._shows_prediction(document) else None
        prediction = consensus if consensus is not None and consensus.pairs else None
        if prediction is None and not shown.structure:
            self._show([], self._why_empty(document))
            return
        if not self.view.drawings:
            self.view.set_drawings([], "Drawing the structure…")
        row = shown.rows[self._row]
        lettered = row if self.letters.currentData() == "row" else None
        inputs = Inputs(
            shown,
            document.counts,
            lettered,
            theme.current(),
            analyses.latest(COVARIATION),
            document.display.helix_colours,
        )
        # During a drag the drawings keep their columns, and so their shape.
        kept = {each.is_predicted: each.outline for each in self.view.drawings if self._current and document.drafting}
        self._outdated = False
        draw, place_labels = partial(_draw, inputs, self.look, prediction, row, kept), self.view.label_placer()

        def work(task: Task) -> list[Drawing]:
            place_labels(drawings := draw(task))
            return drawings

        self._job = jobs.run_in_background(work, partial(self._drawn, self.view.size()), self)

    def accept_prediction(self) -> None:
        if self.document is not None and self._acceptable:
            knots = next(each.outline.pseudoknots for each in self.view.drawings if each.is_predicted)
            change = partial(pairing.with_prediction, pairs=normalised(self._predicted), pseudoknots=knots)
            self.document.edit_as_shown("Accept prediction", change)

    @property
    def _acceptable(self) -> bool:
        """Whether predicted pairs are drawn, and are current."""
        consensus = self.document.analyses.result(PREDICTION) if self.document is not None else None
        return bool(self._predicted) and consensus is not None and consensus.pairs == tuple(self._predicted)

    def _shows_prediction(self, document: Document) -> bool:
        return document.shown.aligned and (self.compare.isChecked() or not document.shown.structure)

    def _shows_covariation(self, document: Document) -> bool:
        return self.colours.currentData() == "covariation" and bool(document.shown.structure)

    def _why_empty(self, document: Document) -> str:
        if not document.shown.aligned:
            return UNALIGNED
        state = document.analyses.state(PREDICTION)
        if state == "pending":
            return "Predicting a structure…"
        if state == "preview":
            return "Accept or discard the preview to see the prediction."
        return "No pair is likely enough to predict." if state == "current" else "This alignment has no structure yet."

    def _show(self, drawings: list[Drawing], notice: str) -> None:
        self._current = True
        self._predicted = next((each.probabilities for each in drawings if each.is_predicted), {})
        self.view.set_drawings(drawings, notice)
        self._mark()
        self._tell_state()

    def _drawn(self, size: QSize, drawings: list[Drawing]) -> None:
        self._job = None
        if size != self.view.size() and not self.view.drawings:
            # The dock has only now been laid out, so the labels were placed for another scale.
            self.refresh()
            return
        self._show(drawings, "")
        if self._outdated:
            self.refresh()

    def _stop_drawing(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job = None

    def _changed(self) -> None:
        document = self.document
        if document is None or self._frame != _frame_of(document.shown):
            self.refresh()
        else:
            self._pause.start(_DRAG_WAIT_MILLISECONDS if document.drafting else _WAIT_MILLISECONDS)

    def _prediction_changed(self) -> None:
        if self.document is not None and self._shows_prediction(self.document):
            self.refresh()

    def _covariation_changed(self) -> None:
        if self.document is not None and self._shows_covariation(self.document):
            self._changed()

    def _cursor_moved(self) -> None:
        if self.document is None:
            return
        if "row" in (self.letters.currentData(), self.options.numbers) and self.document.cursor.row != self._row:
            self.refresh()
        if not self.document.drafting:
            self.view.bring_into_view(self.document.cursor.column)
        self._mark()

    def _zoomed(self) -> None:
        self.fit.setEnabled(not self.view.shows_all)

    def _mark(self) -> None:
        """In a drag, the marks wait for the same pause as the drawing."""
        if self.document is not None and not (self.document.drafting and self._pause.isActive()):
            document = self.document
            self.view.set_marks(Marks(document.selection.spans, document.cursor.column, document.hover.columns))
            self.accept_helix.setEnabled(bool(self._new_helix(document.cursor.column)))

    def _tell_state(self) -> None:
        document = self.document
        comparing = document is not None and self._shows_prediction(document)
        state = "unwanted" if document is None else document.analyses.state(PREDICTION)
        self._accepting.setVisible(comparing and (bool(self._predicted) or state in ("pending", "current")))
        if document is None:
            self.notice.hide()
            self.test_notice.hide()
            return
        self.test_notice.follow(document, self._shows_covariation(document))
        self.notice.follow(document, comparing)
        if not comparing:
            return
        own, predicted = set(document.shown.structure or ()), set(self._predicted)
        verdict = f"{counted(len(predicted - own), 'new pair')}, {len(own - predicted)} dropped"
        self.verdict.setText(
            "Predicting…" if state == "pending" else "Same as SS_cons" if own == predicted else verdict
        )
        self.accept_all.setEnabled(self._acceptable and own != predicted)
        if not self.view.drawings and self._current and self._job is None:
            self.view.set_drawings([], self._why_empty(document))

    def _new_helix(self, column: int) -> Pairs:
        """The predicted helix at this column, unless SS_cons has all of it."""
        if self.document is None or not self._acceptable:
            return ()
        helix = helix_through(normalised(self._predicted), column)
        return () if set(helix) <= set(self.document.shown.structure or ()) else helix

    def _accept_helix_at_cursor(self) -> None:
        if self.document is not None:
            self._accept_helix(self.document.cursor.column)

    def _accept_helix(self, column: int) -> None:
        if self.document is not None and (helix := self._new_helix(column)):
            # Without this, the first helix that is accepted would take the prediction out of sight.
            self.compare.setChecked(True)
            self.document.edit_as_shown("Accept helix", partial(pairing.add_pairs, pairs=helix))

    def _base_at(self, position: QPointF) -> Base | None:
        return self.view.base_at(position) if self._current and self.document is not None else None

    def _is_predicted(self, base: Base) -> bool:
        return self.view.drawings[base.drawing].is_predicted

    def _pair_at(self, base: Base) -> Pair | None:
        return next((pair for pair in self.view.drawings[base.drawing].outline.pairs if base.column in pair), None)

    def _columns_at(self, base: Base) -> list[int]:
        """Its own column, and then its partner's."""
        return sorted(self._pair_at(base) or [base.column], key=lambda column: column != base.column)

    def _helix_columns(self, base: Base) -> list[int]:
        helix = helix_through(self.view.drawings[base.drawing].outline.pairs, base.column)
        return [base.column, *(column for pair in helix for column in pair)]

    def _pointed(self, position: QPointF) -> None:
        base = self._base_at(position)
        if base is None or self.document is None:
            self.point_at(None, ())
            self.readout.say("")
        else:
            self.point_at(self._row if self.letters.currentData() == "row" else None, self._columns_at(base))
            self.readout.say(self._describe(self.document, base), position)

    def _describe(self, document: Document, base: Base) -> str:
        counts, pair, outline = document.counts, self._pair_at(base), self.view.drawings[base.drawing].outline
        lines = [describing.describe_column(outline, counts, base.column, weighted=self.look.style == "r2r")]
        if pair is not None and self._is_predicted(base):
            lines.append(describing.describe_predicted_pair(pair, self._predicted[pair], counts))
        elif pair is not None and pair in counts.pairs:
            lines.append(describing.describe_pair(pair, counts, document.analyses.latest(COVARIATION)))
        return "\n".join(lines)

    def _turn(self, handle: Handle, turn: Turn | None) -> None:
        if self.document is not None and self._current:
            label = (
                "Reset stem" if turn is None else "Turn stem" if turn.flipped == handle.turn.flipped else "Flip stem"
            )
            self.document.edit_as_shown(label, partial(turn_stem, columns=handle.columns, turn=turn))

    def _reset_stems(self) -> None:
        if self.document is not None:
            self.document.edit_as_shown("Reset stems", without_turns)

    def _turns_offered(self, document: Document, handle: Handle) -> Commands:
        turns = {
            "Turn this stem clockwise": handle.stepped(1),
            "Turn this stem anticlockwise": handle.stepped(-1),
            "Flip this stem": handle.flipped(),
        }
        commands: Commands = [(label, partial(self._turn, handle, turn)) for label, turn in turns.items() if turn]
        if not turned_columns(document.shown).keys().isdisjoint(handle.columns):
            commands.append(("Reset this stem", partial(self._turn, handle, None)))
        return commands

    def _clicked(self, position: QPointF) -> None:
        if base := self._base_at(position):
            self.select_columns(None, self._helix_columns(base) if self._is_predicted(base) else self._columns_at(base))

    def _double_clicked(self, position: QPointF) -> None:
        base = self._base_at(position)
        if base is None:
            self.view.show_all()
        elif self._is_predicted(base):
            self._accept_helix(base.column)
        else:
            self.select_columns(None, self._helix_columns(base))

    def _show_menu(self, position: QPointF) -> None:
        base = self._base_at(position)
        commands: Commands = []
        if base is not None and self.document is not None and (pair := self._pair_at(base)):
            commands = pair_edits(self.document, pair)
            if self._is_predicted(base) and self._new_helix(base.column):
                commands.insert(0, ("Accept this helix", partial(self._accept_helix, base.column)))
            if handle := self.view.handle_at(position):
                commands += self._turns_offered(self.document, handle)
        commands.append(("Show the whole structure", self.view.show_all))
        self.offer(commands, self.view.mapToGlobal(position.toPoint()))


def _draw(
    inputs: Inputs, look: Look, prediction: Prediction | None, reference: Row, kept: Mapping[bool, Outline], task: Task
) -> list[Drawing]:
    """SS_cons, the prediction, or both. `kept` has outlines to use again, by whether they are the prediction's."""
    own, drawings = inputs.alignment.structure, []
    if own:
        drawings.append(content.make_drawing(inputs, look, task, None, reference, kept.get(False)))
    if prediction is not None:
        drawings.append(content.make_drawing(inputs, look, task, prediction, reference, kept.get(True)))
    return content.compared(drawings[0], drawings[1], frozenset(own)) if own and prediction else drawings


def _frame_of(alignment: Alignment) -> object:
    """While this stays the same, an older drawing still points at the right rows and columns, and stems."""
    turns = turned_columns(alignment)
    return alignment.structure, alignment.pseudoknots, turns, alignment.width, len(alignment.rows), alignment.aligned
