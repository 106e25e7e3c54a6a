"""Progress, cancellation and worker threads for one long call."""

import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from rnaeditor.model.errors import Cancelled

# Called with the share that is done, 0 to 1, and what is happening.
Progress = Callable[[float, str], None]
Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_WORKERS = 8
_this_thread = threading.local()
_core_limit = _MOST_WORKERS


def limit_cores(count: int | None) -> None:
    """For the whole process; None lifts the limit."""
    global _core_limit
    _core_limit = count or _MOST_WORKERS


def usable_cores() -> int:
    """The cores that this process may run on, within its limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _core_limit)


@dataclass(frozen=True)
class Task:
    """What a long call reports to, and asks about Cancel. A step of the call gets a `part` of it."""

    progress: Progress | None = None
    cancel: threading.Event | None = None
    workers: int = field(default_factory=usable_cores)
    # The stretch of the whole call's progress that this task fills.
    start: float = 0.0
    stop: float = 1.0

    def check(self) -> None:
        """Raises Cancelled if the caller has asked for that."""
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def report(self, done: float, activity: str) -> None:
        """`done` is the share of this task, 0 to 1. It looks at Cancel too."""
        self.check()
        if self.progress is not None:
            self.progress(self._overall(done), activity)

    def part(self, start: float, stop: float) -> "Task":
        """For the step that fills this stretch of the task."""
        return replace(self, start=self._overall(start), stop=self._overall(stop))

    def parts(self, count: int) -> list["Task"]:
        """For so many equal steps."""
        return [self.part(number / count, (number + 1) / count) for number in range(count)]

    def quiet(self) -> "Task":
        """The same task without progress, for work that runs on several threads or at no fixed place."""
        return replace(self, progress=None)

    def map(self, function: Callable[[Item], Result], items: Sequence[Item], activity: str) -> list[Result]:
        """`function` of each item, in order, on all workers. Inside another map it stays on its thread."""
        results: list[Any] = [None] * len(items)
        numbers = iter(range(len(items)))
        failures: list[BaseException] = []
        nested = getattr(_this_thread, "mapping", False)
        threads = 1 if nested else min(self.workers, len(items))

        def work(task: Task) -> None:
            _this_thread.mapping = nested or threads > 1
            try:
                for number in numbers:
                    if failures:
                        break
                    task.report(number / len(items), activity)
                    results[number] = function(items[number])
            except BaseException as failure:
                failures.append(failure)
            finally:
                _this_thread.mapping = nested

        # The caller works too, and alone reports, so that `progress` is called on one thread.
        others = [threading.Thread(target=work, args=(self.quiet(),), daemon=True) for _ in range(threads - 1)]
        for thread in others:
            thread.start()
        work(self)
        for thread in others:
            thread.join()
        if failures:
            raise failures[0]
        return results

    def _overall(self, done: float) -> float:
        return self.start + (self.stop - self.start) * done
