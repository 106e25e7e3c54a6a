"""The engine's cache for computed results: bounded in bytes, and keyed by all that a result depends on.

`fetch` is the usual way in; `get` and `put` are for looking without waiting, and for work that is done in batches.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

import numpy as np

Value = TypeVar("Value")

_BYTES_PER_ENTRY = 1000
_all_caches: list["Cache[Any]"] = []


class Cache(Generic[Value]):
    """Forgets what was used longest ago. Safe among threads; two may compute the same value at once."""

    def __init__(self, most_bytes: int, size_of: Callable[[Value], int]) -> None:
        self._most_bytes, self._size_of = most_bytes, size_of
        self._entries: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()
        _all_caches.append(self)

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Value) -> None:
        size = _BYTES_PER_ENTRY + self._size_of(value)
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, size
                self._bytes += size
            while self._bytes > self._most_bytes:
                self._bytes -= self._entries.popitem(last=False)[1][1]

    def fetch(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value under this key, computed and stored if it is not there."""
        value = self.get(key)
        if value is None:
            value = compute()
            self.put(key, value)
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._bytes = 0


def clear_caches() -> None:
    """Forgets every result, so that a test or a benchmark starts cold."""
    for cache in _all_caches:
        cache.clear()


def array_bytes(value: Any) -> int:
    """The size of the arrays in nested tuples and lists."""
    return sum(map(array_bytes, value)) if isinstance(value, tuple | list) else getattr(value, "nbytes", 0)


def fingerprint(*values: Any) -> bytes:
    """A key for nested tuples and lists of arrays and plain values."""
    digest = hashlib.blake2b(digest_size=20)
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if isinstance(value, tuple | list):
            digest.update(b"[%d" % len(value))
            waiting.extend(value)
        elif isinstance(value, np.ndarray):
            digest.update(f"{value.dtype.char}{value.shape}".encode() + value.tobytes())
        else:
            digest.update(f"{value!r};".encode())
    return digest.digest()
