"""How every kernel is compiled.

Kernels are serial and release the GIL: `Task.map` supplies the threads. A kernel calls only kernels of its own file,
because numba's cache misses edits to callees elsewhere.
"""

from collections.abc import Callable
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
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder for the cache is writable
        return cast(Function, numba.njit(**options)(function))
