"""Gets a method's kernels ready without stalling the window.

Compiling is many seconds of Python that holds the GIL, so subprocesses do it and leave the code in numba's cache.
"""

import atexit
import contextlib
import gc
import subprocess
import sys
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.cache import fingerprint
from rnaeditor.engine.runtime.processes import start_python
from rnaeditor.engine.runtime.task import Task, usable_cores
from rnaeditor.engine.settings import DEFAULT_THRESHOLD, Settings
from rnaeditor.model.alignment import Alignment

# What one process compiles, in order: names of methods, or of `_HALVES`.
Stages = tuple[str, ...]

_COMPARING, _FOLDING = "comparing", "folding"
_ENGINE = Path(__file__).parent
_POLL_SECONDS = 0.05
_HAIRPINS = {"a": "GGGGCAUAGCGAAAGCUAAGCCCC", "b": "GGGCCUAGCUUCGGCUAGGCCC", "c": "GCGGCAAGCGCAAGCUUGCCGC"}
_STEM = ((0, 20), (1, 19), (2, 18))

_lock = threading.Lock()
_ready: set[str] = set()
_compilers: dict[Stages, subprocess.Popen[bytes]] = {}


def warm_up(task: Task, method: str = DEFAULT_METHOD) -> None:
    """Returns when the kernels are loaded. Cancelling leaves the compiler running, for the next caller."""
    while method not in _ready:
        task.check()
        if _lock.acquire(timeout=_POLL_SECONDS):
            try:
                if method not in _ready:
                    in_halves = method == DEFAULT_METHOD and usable_cores() > 1
                    _compile_elsewhere(task, *([(_COMPARING, method), (_FOLDING,)] if in_halves else [(method,)]))
                    task.report(0, "Loading the engine")
                    use_every_kernel(method, replace(task, progress=None, workers=1))
                    _ready.add(method)
            finally:
                _lock.release()
        elif any(compiler.poll() is None for compiler in list(_compilers.values())):
            _report_compiling(task)


def compile_for_aligning(task: Task, method: str) -> None:
    """For a command that is about to align: two processes compile the default method in half the time that it would."""
    with _lock:
        if method == DEFAULT_METHOD and usable_cores() > 1 and _COMPARING not in _ready:
            _compile_elsewhere(task, (_COMPARING,), (_FOLDING,))
            _ready.add(_COMPARING)


@atexit.register
def stop_compilers() -> None:
    for compiler in list(_compilers.values()):
        compiler.kill()
        compiler.wait()
    _compilers.clear()


def _compile_elsewhere(task: Task, *shares: Stages) -> None:
    """Runs each share in a process of its own, unless its last stage has left its stamp."""
    waiting = [stages for stages in shares if (stamp := _stamp(stages[-1])) and not stamp.exists()]
    for stages in waiting:
        if stages not in _compilers:
            _compilers[stages] = start_python(
                "-m", __name__, *stages, cwd=_ENGINE.parent.parent, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
            )
    for compiler in [_compilers[stages] for stages in waiting]:
        while compiler.poll() is None:
            _report_compiling(task)
            with contextlib.suppress(subprocess.TimeoutExpired):
                compiler.wait(_POLL_SECONDS)


def _report_compiling(task: Task) -> None:
    task.report(0, "Compiling the engine (first start only)")


def _stamp(stage: str) -> Path | None:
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
    return Path(kernel.stats.cache_path, f"{stage}-{key.hex()}.ready")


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


def _use_comparing(task: Task) -> None:
    from rnaeditor.engine.learned.lattice import Adjustments
    from rnaeditor.engine.matrices.groups import Molecule
    from rnaeditor.engine.methods.posterior.pairwise import pairwise_posteriors

    molecules = [Molecule.of(text, PairProbabilities.certain(len(text), _STEM)) for text in _HAIRPINS.values()]
    pairwise_posteriors(molecules, Adjustments(), task)


def _use_folding_and_merging(task: Task) -> None:
    from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
    from rnaeditor.engine.matrices.sparse import Sparse, Stack
    from rnaeditor.engine.realignment.strands import on_other_strand
    from rnaeditor.engine.structure.consensus import refolded

    alignment, length = Alignment.from_sequences(_HAIRPINS), len(_HAIRPINS["a"])
    on_other_strand(alignment.rows, (), task)
    refolded(alignment, DEFAULT_THRESHOLD, Settings(), task)
    positions, pairs = np.arange(length, dtype=np.int32), PairProbabilities.certain(length, _STEM)
    same = Stack.of([Sparse.of(positions, positions, np.ones(length), (length, length))])
    matches = mean_matches(same, np.zeros((1, 1), np.int64), positions[None], positions[None], length)
    stem_aware_matches(matches, pairs, pairs, 1.0, task)


# Two halves of what a first alignment needs, which take about equally long to compile.
_HALVES = {_COMPARING: _use_comparing, _FOLDING: _use_folding_and_merging}

if __name__ == "__main__":
    # Compiling makes millions of objects, and collecting them takes a tenth of its time.
    gc.disable()
    for stage in sys.argv[1:]:
        _HALVES.get(stage, partial(use_every_kernel, stage))(Task())
        if (done := _stamp(stage)) is not None:
            done.touch()
