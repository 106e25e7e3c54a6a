"""The window's process must never compile: the warm-up has to reach every kernel, with every type that it meets."""

import json
import os
import pkgutil
import subprocess
import sys
from importlib import import_module

import numba
import pytest
from numba.core.dispatcher import Dispatcher

import rnaeditor
from rnaeditor import engine
from rnaeditor.engine import warmup
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.marks import without_structure
from tests.conftest import ROOT
from tests.engine.families import family, unaligned


def all_kernels():
    modules = [import_module(found.name) for found in pkgutil.walk_packages(engine.__path__, "rnaeditor.engine.")]
    return {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}


def signature_counts():
    """For each kernel that Python calls. Those that only other kernels call are compiled into their callers."""
    kernels = all_kernels()
    inner = {f"{kernel.__module__}.{name}" for kernel in kernels for name in kernel.py_func.__code__.co_names}
    counts = {f"{kernel.__module__}.{kernel.__name__}": len(kernel.signatures) for kernel in kernels}
    return {name: count for name, count in counts.items() if name not in inner}


def use(method):
    truth = family(0, 8)
    aligned = rnaeditor.align(unaligned(truth), method)
    rnaeditor.add(without_structure(aligned), unaligned(family(1, 2)), method)
    for mode in ("group", "rigid", "each"):
        rnaeditor.realign(lock_columns(aligned, [range(9, 12)]), [1, 2], mode=mode, method=method)
    if method == DEFAULT_METHOD:
        for analysis in (rnaeditor.check, rnaeditor.confidence, rnaeditor.fold, rnaeditor.realign):
            analysis(aligned)
        rnaeditor.align(unaligned(family(0, 42)), structure_weight=0.5)
        for local in (False, True):
            rnaeditor.cluster(truth, local=local).alignment(1)


def test_the_warm_up_covers_every_kernel():
    # In a new process, since other tests have loaded kernels into this one.
    done = subprocess.run([sys.executable, "-m", "tests.engine.test_warmup"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    late, counts = json.loads(done.stdout)
    assert late == {}
    assert len(counts) > 25
    assert [name for name, count in counts.items() if not count] == []


def test_the_two_halves_are_all_that_a_small_alignment_compiles():
    command = [sys.executable, "-m", "tests.engine.test_warmup", "halves"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    before, after = json.loads(done.stdout)
    assert before == after


def test_every_kernel_says_what_it_computes():
    assert [kernel.__name__ for kernel in all_kernels() if not kernel.py_func.__doc__] == []


@pytest.mark.parametrize(("setting", "value"), [("CPU_NAME", "another"), ("CPU_FEATURES", "")])
def test_what_was_compiled_for_one_processor_does_not_count_for_another(monkeypatch, setting, value):
    here = warmup._stamp(DEFAULT_METHOD)
    assert warmup._stamp(DEFAULT_METHOD) == here
    monkeypatch.setattr(numba.config, setting, value)
    assert warmup._stamp(DEFAULT_METHOD) != here


def test_code_that_an_earlier_version_left_in_the_cache_does_no_harm(tmp_path):
    for module in ("old", "new"):
        (tmp_path / f"{module}.py").write_text("import typing\nclass Point(typing.NamedTuple):\n    x: int\n")
        source = f"from {module} import Point\nfrom rnaeditor.engine.runtime.jit import kernel\n"
        (tmp_path / "kernels.py").write_text(
            source + "@kernel\ndef x(point):\n    return point.x\nprint(x(Point(7)))\n"
        )
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
        done = subprocess.run([sys.executable, "-m", "kernels"], env=environment, capture_output=True, text=True)
        assert done.stdout == "7\n", done.stderr
        (tmp_path / f"{module}.py").unlink()


if __name__ == "__main__" and sys.argv[1:] == ["halves"]:
    for half in warmup._HALVES.values():
        half(Task())
    warmed = signature_counts()
    rnaeditor.align(unaligned(family(0, 8)))
    json.dump([warmed, signature_counts()], sys.stdout)
elif __name__ == "__main__":
    late = {}
    for name in METHODS:
        warmup.use_every_kernel(name, Task())
        warmed = signature_counts()
        use(name)
        late |= {kernel: name for kernel, count in signature_counts().items() if count != warmed[kernel]}
    json.dump([late, signature_counts()], sys.stdout)
