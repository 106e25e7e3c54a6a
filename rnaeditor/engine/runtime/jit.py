"""How every kernel is compiled.

Kernels are serial and release the GIL: `Task.map` supplies the threads. A kernel calls only kernels of its own file,
because numba's cache misses edits to callees elsewhere.
"""

import contextlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while infinities keep their meaning.
_SAFE_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Exact arithmetic: a traceback may compare recomputed scores for equality."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """May reorder arithmetic."""
    return _compile(function, fastmath=_SAFE_FAST_MATH)


def _compile(function: Function, **options: Any) -> Function:
    # No kernel is called from C, and the wrapper for that would take time to compile.
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder for the cache is writable
        return cast(Function, numba.njit(**options)(function))
    if not numba.config.DISABLE_JIT:
        _remove_outdated_indexes(Path(compiled.stats.cache_path), Path(function.__code__.co_filename))
    return cast(Function, compiled)


@cache
def _remove_outdated_indexes(folder: Path, source: Path) -> None:
    """numba unpickles an index before it looks at its age, and fails if a class in it has moved since an upgrade."""
    for index in folder.glob(f"{source.stem}.*.nbi"):
        with contextlib.suppress(OSError):  # another process was quicker
            if index.stat().st_mtime < source.stat().st_mtime:
                index.unlink()
