"""The colour scheme's legend, with a word on what its colours are waiting for and on the modes that are on."""

from typing import Any

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from rnaeditor.engine.covariation.results import lack_of_power
from rnaeditor.model.residue_values import has_values
from rnaeditor.model.unpaired import holds_any
from rnaeditor.ui.document.analysis_table import CONFIDENCE, COVARIATION, Analysis
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.legend import LEGEND_HEIGHT, legend_width, paint_legend
from rnaeditor.ui.grid.drawing.schemes import SCHEMES, LegendEntry
from rnaeditor.ui.grid.parts.surface import Surface
from rnaeditor.ui.grid.state import GridState
from rnaeditor.ui.widgets.paint_cache import Memo, Same

# The schemes whose colours wait for an analysis.
_ANALYSES: dict[str, Analysis[Any]] = {"confidence": CONFIDENCE, "covariation": COVARIATION}
_NOTES = {"pending": "computing…", "held": "click to compute", "failed": "stopped: click to try again"}


class LegendBar(Surface):
    MENU = "colours"

    def __init__(self, state: GridState) -> None:
        super().__init__(state, "Legend")
        self.entries: tuple[LegendEntry, ...] = ()
        self._holds: Memo[bool] = Memo()
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (state.changed, state.marks_changed, self.document.analyses.state_changed):
            signal.connect(self._refresh)
        self._refresh()

    def draw(self, painter: QPainter) -> None:
        theme = self.state.colouring.theme
        painter.fillRect(self.rect(), theme.panel)
        paint_legend(painter, self.entries, 6, (self.height() - LEGEND_HEIGHT) // 2, theme)

    def tip_at(self, point: QPointF) -> str:
        analysis = _ANALYSES.get(self.state.options.scheme)
        error = None if analysis is None else self.document.analyses.error(analysis)
        return str(error or f"{SCHEMES[self.state.options.scheme].tip}. Click for other colours.")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        analyses, analysis = self.document.analyses, _ANALYSES.get(self.state.options.scheme)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if analysis is not None and analyses.state(analysis) in ("held", "failed"):
            analyses.force(analysis)
        else:
            self.state.menu_requested.emit(self.MENU, event.globalPosition().toPoint())

    def _refresh(self) -> None:
        options, document = self.state.options, self.document
        scheme, note = SCHEMES[options.scheme], None
        if options.scheme == "confidence":
            note = _NOTES.get(document.analyses.state(CONFIDENCE))
            if document.analyses.is_outdated(CONFIDENCE):
                note = f"out of date, {note}" if note else "out of date"
        elif options.scheme == "covariation":
            report = document.analyses.latest(COVARIATION)
            if report is None:
                note = _NOTES.get(document.analyses.state(COVARIATION))
            elif report.low_power:
                note = lack_of_power(report).lower()
        elif options.scheme == "probability" and self.state.awaits_folds:
            note = "folding…"
        elif options.scheme == "reactivity" and not any(map(has_values, document.shown.rows)):
            note = "no probing data yet"
        elif options.scheme in ("helix", "changes") and not document.shown.structure:
            note = "no structure yet"
        holds = self._holds.get(Same(document.shown), lambda: holds_any(document.shown))
        entries = (
            *([LegendEntry((styles.MISPAIRED,), "typing is on", "T")] if options.typing else []),
            LegendEntry((), f"{scheme.label} ({note})" if note else scheme.label),
            *scheme.legend,
            *([LegendEntry((styles.HELD,), "held unpaired")] if holds else []),
            *(
                [LegendEntry((styles.MOVED,), "moved", "A")]
                if document.previewing and not document.previewing_other_residues
                else []
            ),
        )
        if entries != self.entries:
            self.entries = entries
            self.setMaximumWidth(round(legend_width(entries)) + 6)
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(self.maximumWidth(), LEGEND_HEIGHT)
