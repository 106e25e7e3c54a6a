"""Starting other programs, and Python in a process of its own for work that would hold the GIL."""

import contextlib
import os
import subprocess
import sys
from typing import Any

_LOW_NICENESS = 10
_low_priority = False


def lower_priority() -> None:
    """Of the processes that start from now on. For the window, whose frames must not queue behind them for a core."""
    global _low_priority
    _low_priority = True


def start_python(*arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    return start_program(sys.executable, *arguments, **options)


def start_program(*command: str, **options: Any) -> "subprocess.Popen[bytes]":
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    if _low_priority:
        flags |= getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    options.setdefault("stderr", subprocess.DEVNULL)
    process = subprocess.Popen(command, creationflags=flags, **options)
    if _low_priority and hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):  # it has ended
            os.setpriority(os.PRIO_PROCESS, process.pid, max(_LOW_NICENESS, os.nice(0)))
    return process
