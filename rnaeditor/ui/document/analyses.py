"""Runs a document's analyses in the background, one at a time, and never beside a job of the user's.

One rule holds for every result. It is current, and `result` gives it; or it is outdated, and only `latest` gives it, to
be drawn as such and never accepted or exported; or it is absent.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any, Generic, Literal

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance

from rnaeditor.engine.folding.rows import cached_fold, fold_rows
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.analysis_table import ANALYSES, Analysis, Result
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.runtime import jobs

# "unwanted": nobody subscribes. "pending": waiting for its turn, or being computed. "held": too costly to start unless
# forced. "preview": a preview is shown, for which the result does not hold.
State = Literal["unwanted", "pending", "current", "held", "failed", "preview"]

_QUIET_MILLISECONDS = 350
_RESIDUES_PER_FOLDING_BATCH = 1500


class _Computed(Generic[Result]):
    """A result, with the alignment and the settings that it came from."""

    def __init__(self, analysis: Analysis[Result], source: Alignment, settings: EngineSettings, value: Result) -> None:
        self.value = value
        self._analysis, self._source, self._read = analysis, source, analysis.reads(settings)
        # Both are asked for many times in a frame, so the last answers are kept.
        self._compared = source, True
        self._carried: tuple[Alignment, Result | None] = source, value

    def holds_for(self, alignment: Alignment, settings: EngineSettings) -> bool:
        if self._compared[0] is not alignment:
            self._compared = alignment, alignment is self._source or self._analysis.unaffected(self._source, alignment)
        return self._compared[1] and self.obeys(settings)

    def obeys(self, settings: EngineSettings) -> bool:
        return self._read == self._analysis.reads(settings)

    def carried_to(self, alignment: Alignment) -> Result | None:
        before, value = self._carried
        if before is not alignment:
            # From the last one where possible: that is one edit away, and the source may be many.
            before, value = (self._source, self.value) if value is None else (before, value)
            self._carried = alignment, self._analysis.carry_over(value, before, alignment)
        return self._carried[1]


class _Status(QObject):
    """Where one analysis stands for one document."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.subscribers: set[int] = set()
        self.forced = False
        # Whether `Analysis.update` has found the last edit too great.
        self.beyond_update = False
        self.error: RnaEditorError | None = None
        self.computed: _Computed[Any] | None = None
        # What `Analysis.estimate` last made of `computed`, and the job that is making the next.
        self.estimated: _Computed[Any] | None = None
        self.estimating: jobs.Job | None = None
        # The latest result, and whether it was current, when `changed` was last emitted.
        self.announced: tuple[object, bool] = None, False


class Analyses(QObject):
    folds_changed = Signal()
    # `state` may give another answer for any analysis.
    state_changed = Signal()
    # An analysis has begun: see `progress`.
    started = Signal()
    # Folding the requested rows has failed, for this reason.
    folding_failed = Signal(str)

    def __init__(self, alignment: Alignment, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = EngineSettings()
        self._alignment = self._shown = alignment
        self._previewing = False
        self._active = True
        self._status = {analysis: _Status(self) for analysis in ANALYSES}
        self._running: tuple[Analysis[Any], jobs.Job] | None = None
        self._unfolded: list[Row] = []
        self._folding: jobs.Job | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._advance)
        jobs.board().changed.connect(self._pause_or_resume)

    def result(self, analysis: Analysis[Result]) -> Result | None:
        """The result, if it holds for what is shown and for the present settings."""
        computed = self._status[analysis].computed
        return computed.value if computed is not None and computed.holds_for(self._shown, self.settings) else None

    def latest(self, analysis: Analysis[Result]) -> Result | None:
        """The current result, or else an outdated one that stands in while its successor is computed."""
        computed, state = self._status[analysis].computed, self.state(analysis)
        if computed is None or state == "current":
            return self.result(analysis)
        computed = self._status[analysis].estimated or computed
        if computed.holds_for(self._shown, self.settings):
            return computed.value
        stands_in = state == "pending" or analysis.stays_when_held or (state == "preview" and analysis.stays_in_preview)
        return computed.carried_to(self._shown) if stands_in else None

    def holds_behind_preview(self, analysis: Analysis[Any]) -> bool:
        """Whether the result is current, or will be again once the preview or the draft is discarded."""
        computed = self._status[analysis].computed
        return computed is not None and computed.holds_for(self._alignment, self.settings)

    def is_outdated(self, analysis: Analysis[Any]) -> bool:
        return self._status[analysis].computed is not None and self.result(analysis) is None

    def changed(self, analysis: Analysis[Any]) -> SignalInstance:
        """Emitted when `result` or `latest` gives something else."""
        return self._status[analysis].changed

    def state(self, analysis: Analysis[Any]) -> State:
        status = self._status[analysis]
        if self.result(analysis) is not None:
            return "current"
        if status.error is not None:
            return "failed"
        if not (self._alignment.aligned and (status.forced or status.subscribers)):
            return "unwanted"
        if self._previewing:
            return "preview"
        cheap = self._may_update(analysis) or analysis.affordable(self._alignment)
        return "pending" if status.forced or cheap else "held"

    def error(self, analysis: Analysis[Any]) -> RnaEditorError | None:
        return self._status[analysis].error

    @property
    def progress(self) -> tuple[str, float] | None:
        """What is being computed, and the share of it that is done."""
        if self._running is None or not self._running[1].running:
            return None
        return self._running[0].activity, self._running[1].fraction

    def subscribe(self, analysis: Analysis[Any], subscriber: object, subscribed: bool = True) -> None:
        """A result is kept up to date for as long as it has a subscriber."""
        status = self._status[analysis]
        before = bool(status.subscribers)
        (status.subscribers.add if subscribed else status.subscribers.discard)(id(subscriber))
        if before != bool(status.subscribers):
            if self._running is not None and self._running[0] is analysis:
                self._stop()
            self._wake()

    def force(self, analysis: Analysis[Any]) -> None:
        """The user has asked for this result: compute it once, whatever it costs, also after a failure."""
        status = self._status[analysis]
        status.forced, status.error = True, None
        self._wake()

    def cancel(self) -> None:
        """Give up what is being computed, until the next edit or until it is forced."""
        if self._running is not None:
            analysis = self._running[0]
            self._stop()
            self._fail(analysis, RnaEditorError("Cancelled."))

    def fold_of(self, row: Row | int) -> PairProbabilities | None:
        """A row's pair probabilities by residue position, if it has been folded. A number counts the shown rows."""
        return cached_fold(row if isinstance(row, Row) else self._shown.rows[row], self.settings.folding)

    def request_folds(self, rows: Iterable[int]) -> None:
        """Fold these of the shown rows in this order, before those that were requested earlier."""
        first = [self._shown.rows[number] for number in rows]
        keys = {row.key for row in first}
        self._unfolded = first + [row for row in self._unfolded if row.key not in keys][: 4 * len(first) + 50]
        self._fold_next()

    def configure(self, settings: EngineSettings) -> None:
        before, self.settings = self.settings, settings
        self._restart([analysis for analysis in self._status if analysis.reads(before) != analysis.reads(settings)])
        self.announce()
        if before.folding != settings.folding:
            self.folds_changed.emit()

    def set_active(self, active: bool) -> None:
        """Only the document in front is analysed."""
        self._active = active
        self._pause_or_resume()

    def follow(self, alignment: Alignment, shown: Alignment, previewing: bool) -> None:
        """For the document, before it tells anyone else of a change. It calls `announce` afterwards."""
        before = self._alignment
        self._alignment, self._shown, self._previewing = alignment, shown, previewing
        if alignment is not before:
            self._restart([analysis for analysis in self._status if not analysis.unaffected(before, alignment)])
        elif shown is alignment and not self._timer.isActive():
            self._timer.start(_QUIET_MILLISECONDS)
        for analysis in self._status:
            self._estimate(analysis)

    def announce(self) -> None:
        for analysis, status in self._status.items():
            before, status.announced = status.announced, (self.latest(analysis), self.result(analysis) is not None)
            if before[0] is not status.announced[0] or before[1] != status.announced[1]:
                status.changed.emit()
        self.state_changed.emit()

    @property
    def _may_run(self) -> bool:
        return self._active and not jobs.board().visible

    def _wake(self) -> None:
        if not self._timer.isActive():
            self._timer.start(0)
        self.announce()

    def _restart(self, affected: list[Analysis[Any]]) -> None:
        if self._running is not None and self._running[0] in affected:
            self._stop()
        for analysis in affected:
            # What was asked for once is not started again after each edit.
            status = self._status[analysis]
            status.forced, status.error, status.beyond_update = False, None, False
        if affected:
            self._timer.start(_QUIET_MILLISECONDS)

    def _stop(self) -> None:
        if self._running is not None:
            self._running[1].cancel()
        self._running = None

    def _pause_or_resume(self) -> None:
        if self._may_run:
            self._timer.start(_QUIET_MILLISECONDS)
            return
        self._stop()
        if self._folding is not None:
            self._folding.cancel()

    def _advance(self) -> None:
        self._fold_next()
        if not self._may_run or self.progress is not None or self._shown is not self._alignment:
            return
        pending = [analysis for analysis in self._status if self.state(analysis) == "pending"]
        analysis = next(filter(self._may_update, pending), pending[0] if pending else None)
        if analysis is not None:
            sources, earlier = (self._alignment, self.settings), self._status[analysis].computed
            work, finish = partial(analysis.compute, *sources), partial(self._finish, analysis, *sources)
            if analysis.update is not None and earlier is not None and self._may_update(analysis):
                work = partial(analysis.update, earlier.value, *sources)
            self._running = analysis, jobs.run_in_background(work, finish, self, partial(self._fail, analysis))
            self.started.emit()

    def _may_update(self, analysis: Analysis[Any]) -> bool:
        status = self._status[analysis]
        if analysis.update is None or status.computed is None or status.beyond_update:
            return False
        return status.computed.obeys(self.settings)

    def _finish(self, analysis: Analysis[Result], source: Alignment, settings: EngineSettings, value: Result) -> None:
        status, self._running = self._status[analysis], None
        if value is None and self._may_update(analysis):
            status.beyond_update = True
        else:
            status.forced, status.computed, status.estimated = False, _Computed(analysis, source, settings, value), None
        self._wake()

    def _estimate(self, analysis: Analysis[Any]) -> None:
        """One job at a time, so that a held key does not pile them up. A drag is estimated when it ends."""
        status, shown = self._status[analysis], self._shown
        if analysis.estimate is None or status.computed is None or not (status.subscribers and shown.aligned):
            return
        dragging = shown is not self._alignment and not self._previewing
        known = any(each and each.holds_for(shown, self.settings) for each in (status.computed, status.estimated))
        if not (dragging or known or (status.estimating is not None and status.estimating.running)):
            estimate, earlier, settings = analysis.estimate, status.computed.value, self.settings
            # No full result follows during a preview, so one that is too far from the last is computed here.
            in_full = self._previewing and analysis.affordable(shown)

            def work(task: Task) -> object:
                value = estimate(earlier, shown, task)
                return analysis.compute(shown, settings, task) if value is None and in_full else value

            finish = partial(self._finish_estimate, analysis, shown)
            # Whatever fails here fails in the full analysis too, which reports it.
            status.estimating = jobs.run_in_background(work, finish, self, lambda _error: None)

    def _finish_estimate(self, analysis: Analysis[Result], source: Alignment, value: Result | None) -> None:
        status = self._status[analysis]
        status.estimating = None
        status.estimated = None if value is None else _Computed(analysis, source, self.settings, value)
        if source is not self._shown:
            self._estimate(analysis)
        self.announce()

    def _fail(self, analysis: Analysis[Any], error: RnaEditorError) -> None:
        status, self._running = self._status[analysis], None
        status.forced, status.error = False, error
        self._wake()

    def _fold_next(self) -> None:
        if not self._unfolded or not self._may_run or (self._folding is not None and self._folding.running):
            return
        batch: list[Row] = []
        settings, residues, seen = self.settings.folding, 0, 0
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
            partial(fold_rows, batch, settings), lambda _: self._folded(batch), self, self._give_up_folding
        )

    def _folded(self, batch: list[Row]) -> None:
        done = {id(row) for row in batch}
        self._unfolded = [row for row in self._unfolded if id(row) not in done]
        self.folds_changed.emit()
        self._fold_next()

    def _give_up_folding(self, error: RnaEditorError) -> None:
        self._unfolded = []
        self.folding_failed.emit(str(error))
