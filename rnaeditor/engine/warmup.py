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

from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.cache import fingerprint
from rnaeditor.engine.runtime.processes import start_python
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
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
                    use_every_kernel(method, replace(task, progress=None, workers=1))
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
    """A file in numba's cache that says that it holds this code for this processor. None if there is no cache."""
    import numba
    from llvmlite import binding
    from numba.core.codegen import get_host_cpu_features

    from rnaeditor.engine.learned.features import along_diagonal

    kernel: Any = along_diagonal
    if kernel.stats.cache_path is None:
        return None
    sources = [source.stat().st_mtime for source in sorted(_ENGINE.rglob("*.py"))]
    # numba keeps code for each processor apart, and a home folder may be shared by several machines.
    processor = (
        binding.get_process_triple(),
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        get_host_cpu_features() if numba.config.CPU_FEATURES is None else numba.config.CPU_FEATURES,
    )
    key = fingerprint(sources, numba.__version__, sys.version, processor)
    return Path(kernel.stats.cache_path, f"{method}-{key.hex()}.ready")


def use_every_kernel(name: str, task: Task) -> None:
    """Runs the method on a tiny input. The default method stands also for every analysis that belongs to none."""
    from rnaeditor.engine.realignment.jobs import align_all, realign_part
    from rnaeditor.engine.realignment.strands import on_other_strand

    method = METHODS[name]
    parameters = method.parameters()
    aligned = align_all(Alignment.from_sequences(_HAIRPINS), method, parameters, None, task)
    on_other_strand(aligned.rows, (), task)
    realign_part(aligned, [0], range(2, 12), False, "each", method, parameters, task)
    if name == DEFAULT_METHOD:
        _run_analyses(aligned, parameters, task)


def _run_analyses(aligned: Alignment, settings: Settings, task: Task) -> None:
    from rnaeditor.engine.clustering.calibration import fitted_calibration
    from rnaeditor.engine.clustering.scoring import compare_rows
    from rnaeditor.engine.review.confidence import residue_confidence
    from rnaeditor.engine.review.report import review

    residue_confidence(aligned, settings, task)
    review(aligned, settings, task)
    compare_rows(aligned.rows, fitted_calibration(False), False, settings.max_memory, task)


if __name__ == "__main__":
    use_every_kernel(sys.argv[1], Task())
    if (done := _stamp(sys.argv[1])) is not None:
        done.touch()
