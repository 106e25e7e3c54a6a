"""The pool of helper processes that run ViennaRNA.

ViennaRNA holds the GIL and cannot be interrupted; in a process of its own it can be killed, and may crash alone.
Helpers are plain subprocesses because `multiprocessing` would import the caller's script again.
"""

import atexit
import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections import deque
from pathlib import Path
from typing import IO, Any, cast

from rnaeditor.engine.runtime.processes import start_python
from rnaeditor.engine.runtime.task import Task, usable_cores
from rnaeditor.model.alphabet import CODE_OF_BYTE
from rnaeditor.model.errors import RnaEditorError

# The name of a function in vienna_helper.py, and its arguments.
Call = tuple[str, tuple[Any, ...]]

_SCRIPT = Path(__file__).with_name("vienna_helper.py")
_POLL_SECONDS = 0.05
_EXIT_SECONDS = 2
_SIGKILL = 9  # Windows has no name for it
_LETTERS = bytes(b"ACGUN-"[code] for code in CODE_OF_BYTE)


class _Helper:
    def __init__(self) -> None:
        # A pipe that nothing is written to: it closes when this process dies, and that kills the helper.
        lifeline, self._held_end = os.pipe()
        inherited = [lifeline] if sys.platform == "linux" else []
        self.process = start_python(
            "-P",
            str(_SCRIPT),
            *map(str, inherited),
            pass_fds=inherited,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        os.close(lifeline)
        self._requests = cast(IO[bytes], self.process.stdin)
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, name="vienna-listener", daemon=True).start()
        self._last_error: deque[str] = deque(maxlen=1)
        self._error_reader = threading.Thread(target=self._read_errors, name="vienna-listener", daemon=True)
        self._error_reader.start()

    def ask(self, calls: list[Call], task: Task) -> list[Any]:
        with contextlib.suppress(OSError, ValueError):  # the listener reports a dead helper
            pickle.dump(calls, self._requests)
            self._requests.flush()
        while True:
            task.check()
            with contextlib.suppress(queue.Empty):
                answer = self._answers.get(timeout=_POLL_SECONDS)
                break
        if answer is None:
            raise RnaEditorError(f"The helper process that folds RNA {self._fate()}. Nothing was changed.")
        if isinstance(answer, ImportError):
            raise RnaEditorError(f"ViennaRNA, which folds RNA, cannot be loaded ({answer}). Install it again.")
        if isinstance(answer, MemoryError):
            raise RnaEditorError("There is not enough memory to fold this. Nothing was changed.")
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _fate(self) -> str:
        """How the process ended, with the last words of it or of the C library."""
        try:
            status = self.process.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            return "stopped answering"
        self._error_reader.join(_EXIT_SECONDS)
        if status == -_SIGKILL:
            return "was killed, perhaps for lack of memory"
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return f"crashed ({': '.join([str(cause), *self._last_error])})"

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _listen(self) -> None:
        with cast(IO[bytes], self.process.stdout) as pipe, contextlib.suppress(EOFError, OSError, pickle.PickleError):
            while True:
                self._answers.put(pickle.load(pipe))
        os.close(self._held_end)
        self._answers.put(None)

    def _read_errors(self) -> None:
        with cast(IO[bytes], self.process.stderr) as pipe, contextlib.suppress(OSError):
            for line in filter(bytes.strip, pipe):
                self._last_error.append(line.decode(errors="replace").strip())


_lock = threading.Lock()
_idle: list[_Helper] = []
_living: set[_Helper] = set()


def run(calls: list[Call], task: Task) -> list[Any]:
    """The result of each call, from one helper. No caller waits for another: a helper is started if none is idle."""
    task.check()
    helper = _take()
    keep = False
    try:
        answers = helper.ask(calls, task)
        keep = True
        return answers
    finally:
        with _lock:
            keep = keep and helper in _living and len(_idle) <= usable_cores()
            if keep:
                _idle.append(helper)
            else:
                _living.discard(helper)
        if not keep:
            helper.kill()


def call(name: str, *arguments: Any, task: Task) -> Any:
    return run([(name, arguments)], task)[0]


def spelt(text: str) -> str:
    """Residues and gaps in the only spelling that ViennaRNA treats rightly."""
    return text.encode("ascii", "replace").translate(_LETTERS).decode()


def energy_tables() -> str:
    """ViennaRNA's default parameter file. It takes no helper, unless the caller's program has loaded other energies."""
    from rnaeditor.engine.folding import vienna_helper

    return vienna_helper.energy_tables() if vienna_helper.has_default_energies() else call("energy_tables", task=Task())


def helper_ids() -> list[int]:
    with _lock:
        return [helper.process.pid for helper in _living]


@atexit.register
def stop_helpers() -> None:
    """Kill every helper, busy or not. A later call starts new ones."""
    with _lock:
        helpers = list(_living)
        _living.clear()
        _idle.clear()
    for helper in helpers:
        helper.kill()


def _take() -> _Helper:
    with _lock:
        while _idle:
            helper = _idle.pop()
            if helper.process.poll() is None:
                return helper
            _living.discard(helper)
            helper.kill()
        helper = _Helper()
        _living.add(helper)
        return helper
