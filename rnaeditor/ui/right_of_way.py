"""Workers wait while the GUI thread makes a frame.

A frame lets go of the GIL many times. If a worker takes it each time, the frame lasts four times as long.
"""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QEvent, QTimer

# For a timer that lets other events go first. Qt runs one of 0 before the input and the timers that are due.
TURN_MILLISECONDS = 1
# The event loop is idle if it has used less processor time than this until such a timer.
_IDLE_SECONDS = 0.0005
# A GUI thread that stays out of its event loop for longer may be waiting for a worker.
_LONGEST_CLAIM_SECONDS = 0.06
# However fast the frames come, a worker gets a turn this long after each wait this long.
_TURN_SECONDS, _WAIT_SECONDS = 0.002, 0.02

_free = threading.Event()
_free.set()
_claimed_at = 0.0
_this_thread = threading.local()


def claim() -> None:
    """On the GUI thread. It holds until the event loop is idle."""
    if _free.is_set():
        _renew()
        _free.clear()


def claim_for(event: QEvent) -> None:
    if event.isInputEvent() or event.type() in (QEvent.Type.Paint, QEvent.Type.UpdateRequest):
        claim()


def give_way() -> None:
    """For workers, between two short pieces of work."""
    if _free.is_set() or threading.current_thread() is threading.main_thread():
        return
    if getattr(_this_thread, "turn_ends", 0.0) < time.monotonic() < _claimed_at + _LONGEST_CLAIM_SECONDS:
        _this_thread.turn_ends = math.inf  # waiting makes calls too
        _free.wait(_WAIT_SECONDS)
        _this_thread.turn_ends = time.monotonic() + _TURN_SECONDS


class YieldingEvent(threading.Event):
    """For Cancel: all long work asks about that often, and so gives way without knowing of the window."""

    def is_set(self) -> bool:
        if not super().is_set():
            give_way()
        return super().is_set()


@contextmanager
def giving_way_at_each_call() -> Iterator[None]:
    """For loading libraries, which never ask about Cancel. It makes Python code take half as long again."""
    debugger = sys.gettrace()
    sys.settrace(debugger or (lambda *_: None if _free.is_set() else give_way()))
    try:
        yield
    finally:
        sys.settrace(debugger)


def _renew() -> None:
    global _claimed_at
    _claimed_at = time.monotonic()
    QTimer.singleShot(TURN_MILLISECONDS, partial(_end_if_idle, time.thread_time()))


def _end_if_idle(used: float) -> None:
    if time.thread_time() - used < _IDLE_SECONDS:
        _free.set()
    else:
        _renew()
