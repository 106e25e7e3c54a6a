"""Runs the engine's tests with numba checking every index, and fails if they leave a kernel out.

Without the checks, an index past an array's end reads or overwrites other memory, and a test may pass all the same.
Tests on the reference files are left out: they take long, and the run must cover every kernel without them.
Any arguments are passed on to pytest.
"""

import importlib
import os
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def bounds_are_checked() -> bool:
    import numba
    import numpy as np

    try:
        numba.njit(lambda values: values[1])(np.zeros(2)[:1])
    except IndexError:
        return True
    return False


def kernels_that_ran() -> dict[str, bool]:
    """For every kernel of the engine, whether it was compiled into the cache, which started empty."""
    from numba.extending import is_jitted

    from rnaeditor import engine

    found = {}
    for module in pkgutil.walk_packages(engine.__path__, f"{engine.__name__}."):
        for kernel in filter(is_jitted, vars(importlib.import_module(module.name)).values()):
            source = Path(kernel.py_func.__code__.co_filename)
            compiled = Path(kernel.stats.cache_path).glob(f"{source.stem}.{kernel.__name__}-*.nbc")
            found[f"{kernel.__module__}.{kernel.__name__}"] = any(compiled)
    return found


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as cache:
        # numba's cache does not record this setting: the usual one would hand back kernels without the checks.
        os.environ.update(NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=cache)
        if not bounds_are_checked():
            sys.exit("numba ignores NUMBA_BOUNDSCHECK.")
        tests = [sys.executable, "-m", "pytest", "-q", "tests/engine", "-m", "not shared", *arguments]
        if subprocess.call(tests, cwd=ROOT):
            sys.exit("The engine's tests failed with NUMBA_BOUNDSCHECK=1.")
        ran = kernels_that_ran()
    if not ran:
        sys.exit("No kernels were found in rnaeditor.engine.")
    if missed := sorted(name for name in ran if not ran[name]):
        sys.exit("\n    ".join(["These kernels need a test in tests/engine that does not use `shared`:", *missed]))
    print(f"All {len(ran)} kernels ran with their indices checked.")


if __name__ == "__main__":
    main(sys.argv[1:])
