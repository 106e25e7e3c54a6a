"""Workers wait while the GUI thread makes a frame.

A frame lets go of the GIL some hundred times. If a worker takes it each time, the frame lasts four times as long.
"""

import sys
import threading
import time

from PySide6.QtCore import QEvent, QTimer

# For a timer that lets other events go first. Qt runs one of 0 before the input and the timers that are due.
TURN_MILLISECONDS = 1
# A GUI thread that is busy for longer may be waiting for a worker.
_LONGEST_CLAIM_SECONDS = 0.06
# What a worker gets between two frames, however fast they come.
_SHORTEST_TURN_SECONDS = 0.002

_free = threading.Event()
_free.set()
_claim_ends = 0.0
_this_thread = threading.local()


def claim() -> None:
    """On the GUI thread. It holds until the event loop has done what is due."""
    global _claim_ends
    if _free.is_set():
        _claim_ends = time.monotonic() + _LONGEST_CLAIM_SECONDS
        _free.clear()
        QTimer.singleShot(TURN_MILLISECONDS, _free.set)


def claim_for(event: QEvent) -> None:
    if event.isInputEvent() or event.type() == QEvent.Type.Paint:
        claim()


def give_way() -> None:
    """For workers, between two short pieces of work."""
    if _free.is_set() or threading.current_thread() is threading.main_thread():
        return
    now = time.monotonic()
    if getattr(_this_thread, "turn_ends", 0.0) < now < _claim_ends:
        _free.wait(_claim_ends - now)
        _this_thread.turn_ends = time.monotonic() + _SHORTEST_TURN_SECONDS


class YieldingEvent(threading.Event):
    """For Cancel: all long work asks about that often, and so gives way without knowing of the window."""

    def is_set(self) -> bool:
        if not super().is_set():
            give_way()
        return super().is_set()


class _YieldingImports:
    """A finder that finds nothing."""

    @staticmethod
    def find_spec(*_: object) -> None:
        give_way()


def give_way_in_imports() -> None:
    """Loading the engine is a second of Python, in some hundred modules."""
    sys.meta_path.insert(0, _YieldingImports)
