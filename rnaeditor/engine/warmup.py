"""Gets a method's kernels ready without stalling the window.

Compiling is many seconds of Python that holds the GIL, so a subprocess does it and leaves the code in numba's cache.
"""

import atexit
import contextlib
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from rnaeditor.engine.cache import fingerprint
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.processes import start_python
from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Alignment

_ENGINE = Path(__file__).parent
_POLL_SECONDS = 0.05
_HAIRPINS = {"a": "GGGGCAUAGCGAAAGCUAAGCCCC", "b": "GGGCCUAGCUUCGGCUAGGCCC", "c": "GCGGCAAGCGCAAGCUUGCCGC"}

_lock = threading.Lock()
_ready: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def warm_up(task: Task, method: str = DEFAULT_METHOD) -> None:
    """Returns when the kernels are loaded. Cancelling leaves the compiler running, for the next caller."""
    while method not in _ready:
        task.check()
        if _lock.acquire(timeout=_POLL_SECONDS):
            try:
                if method not in _ready:
                    _compile_elsewhere(method, task)
                    task.report(0, "Loading the engine")
                    _use_every_kernel(method, replace(task, progress=None, workers=1))
                    _ready.add(method)
            finally:
                _lock.release()
        elif any(compiler.poll() is None for compiler in list(_compilers.values())):
            _report_compiling(task)


@atexit.register
def stop_compilers() -> None:
    for compiler in list(_compilers.values()):
        compiler.kill()
        compiler.wait()
    _compilers.clear()


def _compile_elsewhere(method: str, task: Task) -> None:
    stamp = _stamp(method)
    if stamp is None or stamp.exists():
        return
    if method not in _compilers:
        _compilers[method] = start_python(
            "-m", __name__, method, cwd=_ENGINE.parent.parent, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
        )
    compiler = _compilers[method]
    while compiler.poll() is None:
        _report_compiling(task)
        with contextlib.suppress(subprocess.TimeoutExpired):
            compiler.wait(_POLL_SECONDS)


def _report_compiling(task: Task) -> None:
    task.report(0, "Compiling the engine (first start only)")


def _stamp(method: str) -> Path | None:
    """A file in numba's cache that says that it holds this code. None if there is no cache."""
    import numba

    from rnaeditor.engine.learned.nodes import along_diagonal

    kernel: Any = along_diagonal
    if kernel.stats.cache_path is None:
        return None
    sources = [source.stat().st_mtime for source in sorted(_ENGINE.rglob("*.py"))]
    return Path(kernel.stats.cache_path, f"{method}-{fingerprint(sources, numba.__version__, sys.version).hex()}.ready")


def _use_every_kernel(name: str, task: Task) -> None:
    from rnaeditor.engine.realignment.jobs import align_all, realign_part

    method = METHODS[name]
    aligned = align_all(Alignment.from_sequences(_HAIRPINS), method, method.parameters(), None, task)
    realign_part(aligned, [0], range(2, 12), False, "each", method, method.parameters(), task)


if __name__ == "__main__":
    _use_every_kernel(sys.argv[1], Task())
    if (done := _stamp(sys.argv[1])) is not None:
        done.touch()
