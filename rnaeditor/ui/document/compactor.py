"""Shrinks a history's old steps to differences, out of the way of the frames and within a bound on memory."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.history import History, Step
from rnaeditor.ui.runtime import jobs

_PAUSE_MILLISECONDS = 500
# In old steps that are still whole. Up to the first, they wait for a pause; beyond the second, the edits wait for them.
_LITTLE_BYTES = 5_000_000
_MOST_BYTES = 30_000_000
# However large they are, so many are left to the worker.
_FEW_STEPS = 2


class Compactor(QObject):
    def __init__(self, history: History[Any], parent: QObject) -> None:
        super().__init__(parent)
        self._history = history
        self._job: jobs.Job | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._start)

    def follow(self) -> None:
        """After each edit, undo and redo."""
        steps = self._history.aged()
        held = sum(step.whole_bytes for step in steps)
        # A key that is held down makes steps faster than a worker can shrink them.
        while held > _MOST_BYTES and len(steps) > _FEW_STEPS:
            # The oldest first: a whole step shares its rows with its neighbours, and frees them only after those.
            held -= steps[0].whole_bytes
            steps.pop(0).compact()
        self._pause.start()
        if held > _LITTLE_BYTES:
            self._start()

    def stop(self) -> None:
        self._pause.stop()
        jobs.board().cancel(self)

    def _start(self) -> None:
        if (self._job is None or not self._job.running) and (steps := self._history.aged()):
            self._job = jobs.run_in_background(partial(_compact, steps), lambda _: self._pause.start(), self)


def _compact(steps: list[Step[Any]], task: Task) -> None:
    for step in steps:
        task.check()
        step.compact()
