"""Results that follow a document in the background, one at a time, and give way to any job of the user's."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

from rnaeditor.engine.folding.rows import cached_fold, fold_rows
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.tree import Tree
from rnaeditor.ui.document.analysis_table import ANALYSES, AnalysisSettings
from rnaeditor.ui.runtime import jobs

if TYPE_CHECKING:
    from rnaeditor.api.aligning import Consensus
    from rnaeditor.engine.review.findings import Report
    from rnaeditor.ui.document.document import Document

# "held": too costly to start unasked; `insist` starts it. "pending": waiting for its turn, or being computed.
State = Literal["unwanted", "pending", "current", "held", "failed"]

_QUIET_MILLISECONDS = 350
_RESIDUES_PER_FOLDING_BATCH = 1500


class Analysis(QObject):
    """Each result is None until it is known. After an edit the old one stays for as long as it fits `shown`."""

    folds_changed = Signal()
    prediction_changed = Signal()
    confidence_changed = Signal()
    tree_changed = Signal()
    report_changed = Signal()
    sci_changed = Signal()
    state_changed = Signal()
    # One has begun: see `progress`.
    started = Signal()

    def __init__(self, document: "Document") -> None:
        super().__init__(document)
        self.settings = AnalysisSettings()
        self._document = document
        self._active = True
        self._wanted: dict[str, set[int]] = {name: set() for name in ANALYSES}
        self._insisted: set[str] = set()
        self._results: dict[str, tuple[Alignment, Any]] = {}
        self._fitted: dict[str, tuple[Alignment, Any]] = {}
        self._outcomes: dict[str, RnaEditorError | None] = {}
        self._job: jobs.Job | None = None
        self._running = ""
        self._unfolded: list[Row] = []
        self._folding: jobs.Job | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._advance)
        document.changed.connect(self._refit)
        document.edited.connect(self._restart)
        jobs.board().changed.connect(self._give_way)

    @property
    def prediction(self) -> "Consensus | None":
        return self._result("prediction")

    @property
    def confidence(self) -> NDArray[np.float32] | None:
        return self._result("confidence")

    @property
    def tree(self) -> Tree | None:
        """Its leaves are row numbers of `shown`."""
        return self._result("tree")

    @property
    def report(self) -> "Report | None":
        return self._result("report")

    @property
    def sci(self) -> float | None:
        return self._result("sci")

    @property
    def fold_settings(self) -> Settings:
        return self.settings.folding

    @property
    def progress(self) -> tuple[str, float] | None:
        """What is being computed, and the share of it that is done."""
        job = self._job
        return (ANALYSES[self._running].activity, job.fraction) if job is not None and job.running else None

    def cancel(self) -> None:
        """Give up what is being computed, until the next edit or until it is insisted on."""
        if self._job is not None:
            name = self._running
            self._stop()
            self._finish(name, self._document.alignment, RnaEditorError("Cancelled."), None)

    def want(self, name: str, wanted: bool = True, *, by: object = None) -> None:
        """Keep this result up to date for as long as anyone (`by`) wants it."""
        before = bool(self._wanted[name])
        (self._wanted[name].add if wanted else self._wanted[name].discard)(id(by))
        if before != bool(self._wanted[name]):
            if name == self._running:
                self._stop()
            self._wake()

    def insist(self, name: str) -> None:
        """The user has asked for this result: compute it once, whatever it costs, also after a failure."""
        self._insisted.add(name)
        if self._outcomes.get(name) is not None:
            del self._outcomes[name]
        self._wake()

    def state(self, name: str) -> State:
        if name in self._outcomes:
            return "current" if self._outcomes[name] is None else "failed"
        if name in self._insisted:
            return "pending"
        if not self._wanted[name]:
            return "unwanted"
        return "pending" if ANALYSES[name].affordable(self._document.alignment) else "held"

    def error(self, name: str) -> RnaEditorError | None:
        return self._outcomes.get(name)

    def fold_of(self, row: Row | int) -> PairProbabilities | None:
        """By residue position, if at hand; `request_folds` gets it. A number is a row of `shown`."""
        return cached_fold(row if isinstance(row, Row) else self._document.shown.rows[row], self.fold_settings)

    def request_folds(self, rows: Iterable[int]) -> None:
        """Fold these rows of `shown` in this order, before those that were requested earlier."""
        first = [self._document.shown.rows[number] for number in rows]
        keys = {row.key for row in first}
        self._unfolded = first + [row for row in self._unfolded if row.key not in keys][: 4 * len(first) + 50]
        self._fold_next()

    def configure(self, settings: AnalysisSettings) -> None:
        if settings != self.settings:
            self.settings = settings
            self._restart()
            self.folds_changed.emit()

    def set_active(self, active: bool) -> None:
        """Only the document in front is analysed."""
        self._active = active
        self._give_way()

    @property
    def _may_run(self) -> bool:
        return self._active and not jobs.board().visible

    def _result(self, name: str) -> Any:
        if name not in self._results:
            return None
        shown = self._document.shown
        if name not in self._fitted or self._fitted[name][0] is not shown:
            # From the last fit where there is one: it differs from `shown` by one edit, not by all since the result.
            last = self._fitted.get(name)
            source, value = self._results[name] if last is None or last[1] is None else last
            self._fitted[name] = shown, value if source is shown else ANALYSES[name].fit(value, source, shown)
        return self._fitted[name][1]

    def _refit(self) -> None:
        for name, (_, value) in list(self._fitted.items()):
            if self._result(name) is not value:
                self._announce(name)

    def _announce(self, name: str) -> None:
        getattr(self, f"{name}_changed").emit()

    def _wake(self) -> None:
        if not self._timer.isActive():
            self._timer.start(0)
        self.state_changed.emit()

    def _restart(self) -> None:
        self._stop()
        self._outcomes.clear()
        # What was asked for once is not started again after each edit.
        self._insisted.clear()
        self._timer.start(_QUIET_MILLISECONDS)
        self.state_changed.emit()

    def _stop(self) -> None:
        if self._job is not None:
            self._job.cancel()
        self._job, self._running = None, ""

    def _give_way(self) -> None:
        if self._may_run:
            self._timer.start(_QUIET_MILLISECONDS)
            return
        self._stop()
        if self._folding is not None:
            self._folding.cancel()

    def _advance(self) -> None:
        self._fold_next()
        if not self._may_run or (self._job is not None and self._job.running):
            return
        name = next((name for name in ANALYSES if self.state(name) == "pending"), None)
        if name is None:
            return
        alignment, settings, compute = self._document.alignment, self.settings, ANALYSES[name].compute
        self._running = name
        self._job = jobs.run_in_background(
            partial(compute, alignment, settings),
            partial(self._finish, name, alignment, None),
            self,
            lambda error: self._finish(name, alignment, error, None),
        )
        self.started.emit()

    def _finish(self, name: str, alignment: Alignment, error: RnaEditorError | None, value: Any) -> None:
        self._job, self._running = None, ""
        self._insisted.discard(name)
        self._outcomes[name] = error
        self._fitted.pop(name, None)
        self._results.pop(name, None)
        if value is not None:
            self._results[name] = alignment, value
        self._announce(name)
        self._wake()

    def _fold_next(self) -> None:
        if not self._unfolded or not self._may_run or (self._folding is not None and self._folding.running):
            return
        batch: list[Row] = []
        settings, residues, seen = self.fold_settings, 0, 0
        while seen < len(self._unfolded) and (len(batch) < 2 or residues < _RESIDUES_PER_FOLDING_BATCH):
            row = self._unfolded[seen]
            seen += 1
            if cached_fold(row, settings) is None:
                batch.append(row)
                residues += len(row.residues)
        self._unfolded[:seen] = batch
        if not batch:
            return
        self._folding = jobs.run_in_background(
            partial(fold_rows, batch, settings), lambda _: self._folded(batch), self, self._folding_failed
        )

    def _folded(self, batch: list[Row]) -> None:
        done = {id(row) for row in batch}
        self._unfolded = [row for row in self._unfolded if id(row) not in done]
        self.folds_changed.emit()
        self._fold_next()

    def _folding_failed(self, error: RnaEditorError) -> None:
        self._unfolded = []
        self._document.message.emit(str(error))
