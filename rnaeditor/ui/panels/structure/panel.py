"""The structure's dock: SS_cons or a row on it, and our prediction beside it, to accept whole or helix by helix."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtWidgets import QHBoxLayout, QWidget

from rnaeditor.engine.statistics.column_counts import Covariation
from rnaeditor.engine.structure.layout import Layout, Shape, cached_layout, lay_out
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import BASES
from rnaeditor.model.edits import pairing
from rnaeditor.model.structure import Pair, Pairs, normalised
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.pair_edits import Commands, helix_through, pair_edits
from rnaeditor.ui.panels.base import UNALIGNED, AnalysisNotice, Links, Panel
from rnaeditor.ui.panels.readout import Readout
from rnaeditor.ui.panels.structure import content
from rnaeditor.ui.panels.structure.content import Drawing, Outline
from rnaeditor.ui.panels.structure.view import Base, Marks, StructureView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import button, choice
from rnaeditor.ui.widgets.text import ElidedLabel, counted

_LETTERS = {"consensus": "Consensus", "row": "Current row"}
_COLOURS = {"covariation": "Covariation", "helix": "Helix"}
# If an edit leaves SS_cons alone, the drawing waits for this long a pause: it costs as much as all the rest of a frame.
_WAIT_MILLISECONDS = 80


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
        self.bar.addWidget(self.fit)
        self.readout = Readout(self.view, lambda: self.view.legend_area)
        self.notice = AnalysisNotice(PREDICTION, "a prediction", "Predict")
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
        self.view.pointer.pointed.connect(self._pointed)
        self.view.pointer.clicked.connect(self._clicked)
        self.view.pointer.double_clicked.connect(self._double_clicked)
        self.view.pointer.menu_requested.connect(self._show_menu)
        self.view.zoomed.connect(self._zoomed)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self.refresh)
        self._laying_out: tuple[list[Shape], jobs.Job] | None = None
        self.forget()

    def forget(self) -> None:
        self._predicted: dict[Pair, float] = {}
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
            (document.analyses.state_changed, self._tell_state),
        ]

    def pause(self, document: Document) -> None:
        document.analyses.subscribe(PREDICTION, self, False)
        self._pause.stop()
        self._stop_laying_out()

    def refresh(self) -> None:
        self._pause.stop()
        document = self.document
        for control in (self.letters, self.colours):
            control.setEnabled(document is not None)
        self.compare.setEnabled(document is not None and bool(document.shown.structure))
        if document is None:
            self._show([], "Open an alignment to see its structure.")
            return
        self._frame = _frame_of(document.shown)
        document.analyses.subscribe(PREDICTION, self, self._shows_prediction(document))
        prediction = document.analyses.latest(PREDICTION) if self._shows_prediction(document) else None
        self._predicted = (
            {} if prediction is None else dict(zip(prediction.pairs, prediction.probabilities, strict=True))
        )
        structures = (document.shown.structure, document.shown.pseudoknots), (normalised(self._predicted), ())
        outlines = [self._outline(document, pairs, pseudoknots) for pairs, pseudoknots in structures if pairs]
        layouts = [layout for outline in outlines if (layout := cached_layout(outline.shape)) is not None]
        if len(layouts) < len(outlines):
            self._lay_out([outline.shape for outline in outlines])
            return
        self._stop_laying_out()
        self._row = document.cursor.row
        drawings = []
        for number, (outline, layout) in enumerate(zip(outlines, layouts, strict=True)):
            predicted = bool(self._predicted) and number == len(outlines) - 1
            drawings.append(self._drawing(document, outline, layout, predicted))
        self._show(content.compared(*drawings) if len(drawings) == 2 else drawings, self._why_empty(document))

    def accept_prediction(self) -> None:
        if self.document is not None and self._acceptable:
            pairs = normalised(self._predicted)
            self.document.edit_as_shown("Accept prediction", partial(pairing.with_prediction, pairs=pairs))

    @property
    def _acceptable(self) -> bool:
        """Whether predicted pairs are drawn, and are current."""
        return (
            bool(self._predicted) and self.document is not None and not self.document.analyses.is_outdated(PREDICTION)
        )

    def _shows_prediction(self, document: Document) -> bool:
        return document.shown.aligned and (self.compare.isChecked() or not document.shown.structure)

    def _outline(self, document: Document, pairs: Pairs, pseudoknots: Pairs) -> Outline:
        """During a drag the drawing keeps its columns, and so its shape."""
        kept = [drawing.outline for drawing in self.view.drawings if drawing.outline.pairs == pairs]
        fits = kept and self._current and kept[0].columns[-1] < document.shown.width
        return kept[0] if fits and document.drafting else Outline.of(document.counts, pairs, pseudoknots)

    def _drawing(self, document: Document, outline: Outline, layout: Layout, predicted: bool) -> Drawing:
        colours, counts = theme.current(), document.counts
        row = document.shown.rows[document.cursor.row] if self.letters.currentData() == "row" else None
        if predicted:
            probabilities = np.array([self._predicted[pair] for pair in outline.pairs])
            return content.predicted_drawing(outline, layout, counts, probabilities, row, colours)
        return content.drawing(outline, layout, counts, row, self.colours.currentData() == "helix", colours)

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
        self.view.set_drawings(drawings, notice)
        self._mark()
        self._tell_state()

    def _lay_out(self, shapes: list[Shape]) -> None:
        self._current = False
        if not self.view.drawings:
            self.view.set_drawings([], "Drawing the structure…")
        if self._laying_out is None or self._laying_out[0] != shapes or not self._laying_out[1].running:
            self._stop_laying_out()
            job = jobs.run_in_background(lambda task: [lay_out(shape, task) for shape in shapes], self._laid_out, self)
            self._laying_out = shapes, job

    def _laid_out(self, _: object) -> None:
        self.refresh()

    def _stop_laying_out(self) -> None:
        if self._laying_out is not None:
            self._laying_out[1].cancel()
        self._laying_out = None

    def _changed(self) -> None:
        document = self.document
        if document is None or self._frame != _frame_of(document.shown):
            self.refresh()
        else:
            self._pause.start(_WAIT_MILLISECONDS)

    def _prediction_changed(self) -> None:
        if self.document is not None and self._shows_prediction(self.document):
            self.refresh()

    def _cursor_moved(self) -> None:
        if self.document is None:
            return
        if self.letters.currentData() == "row" and self.document.cursor.row != self._row:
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
            return
        self.notice.follow(document, comparing)
        if not comparing:
            return
        own, predicted = set(document.shown.structure or ()), set(self._predicted)
        verdict = f"{counted(len(predicted - own), 'new pair')}, {len(own - predicted)} dropped"
        self.verdict.setText(
            "Predicting…" if state == "pending" else "Same as SS_cons" if own == predicted else verdict
        )
        self.accept_all.setEnabled(self._acceptable and own != predicted)
        if not self.view.drawings and self._current:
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
        return bool(self._predicted) and base.drawing == len(self.view.drawings) - 1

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
        counts, pair, column = document.counts, self._pair_at(base), base.column
        share = counts.conservation[column]
        commonest = f"{BASES[counts.commonest[column]]} in {share:.0%} of rows" if share else "no A, C, G or U"
        lines = [f"Column {column + 1}: {commonest}, a gap in {1 - counts.occupancy[column]:.0%}"]
        if pair is not None and self._is_predicted(base):
            news = "in SS_cons too" if pair in counts.pairs else "new"
            lines.append(f"Pair {pair[0] + 1}·{pair[1] + 1}: p = {self._predicted[pair]:.2f}, {news}")
        elif pair is not None and pair in counts.pairs:
            number = counts.pairs.index(pair)
            kind = Covariation(counts.covariation[number]).name.lower()
            rows = f"{counts.paired_rows[number]} pair, {counts.broken_rows[number]} do not"
            lines.append(f"Pair {pair[0] + 1}·{pair[1] + 1}: {kind}; {rows}")
        return "\n".join(lines)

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
        commands.append(("Show the whole structure", self.view.show_all))
        self.offer(commands, self.view.mapToGlobal(position.toPoint()))


def _frame_of(alignment: Alignment) -> object:
    """While this stays the same, an older drawing still points at the right rows and columns."""
    return alignment.structure, alignment.pseudoknots, alignment.width, len(alignment.rows), alignment.aligned
