"""Aligns the files of a batch in worker processes. Threads would lose a third of their time waiting for the GIL."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from rnaeditor.api import aligning
from rnaeditor.api.files import Notify
from rnaeditor.cli import console
from rnaeditor.engine.runtime.task import Task, limit_cores
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError

# A worker takes a second to start, which a smaller batch would not win back.
_FEWEST_FILES = 6
_POLL_SECONDS = 0.1


@contextmanager
def aligner_for(files: int, task: Task) -> Iterator[Callable[..., Alignment]]:
    """`align`, or a function like it that waits for a worker."""
    if files < _FEWEST_FILES or task.workers == 1:
        yield aligning.align
        return
    pool = ProcessPoolExecutor(min(files, task.workers), multiprocessing.get_context("spawn"), _start_worker)

    def align_elsewhere(
        alignment: Alignment, *, notify: Notify, progress: Any, cancel: Any, **settings: Any
    ) -> Alignment:
        try:
            result = pool.submit(_align_with_notices, alignment, settings)
            while not wait([result], _POLL_SECONDS).done:
                task.check()
            aligned, notices = result.result()
        except BrokenExecutor:
            raise RnaEditorError("A worker process was killed, perhaps for lack of memory. Try --jobs 1.") from None
        for notice in notices:
            notify(notice)
        return aligned

    try:
        yield align_elsewhere
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _align_with_notices(alignment: Alignment, settings: dict[str, Any]) -> tuple[Alignment, list[str]]:
    notices: list[str] = []
    return aligning.align(alignment, notify=notices.append, **settings), notices


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    limit_cores(1)
    console.show_warnings_plainly()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
