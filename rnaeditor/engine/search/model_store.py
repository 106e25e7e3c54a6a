"""Calibrated covariance models, kept on disk because each took minutes to make. Losing one only costs that time."""

import contextlib
import gzip
import os
import zlib
from pathlib import Path

import platformdirs

from rnaeditor.engine.runtime.cache import Cache

_MOST_KEPT = 20
# For a user whose cache folder cannot be written.
_in_memory: Cache[bytes] = Cache(20_000_000, len)


def stored(key: bytes) -> bytes | None:
    """The model under this key. A file that is damaged fails gzip's checksum, and counts as none."""
    try:
        model = gzip.decompress(_path(key).read_bytes())
    except (OSError, EOFError, zlib.error):
        return _in_memory.get(key)
    with contextlib.suppress(OSError):
        _path(key).touch()
    return model or None


def store(key: bytes, model: bytes) -> None:
    """Keeps the model, and forgets those that were used longest ago."""
    path = _path(key)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(model))
        for old in sorted(path.parent.glob("*.cm.gz"), key=lambda file: -file.stat().st_mtime)[_MOST_KEPT:]:
            old.unlink()
    except OSError:
        _in_memory.put(key, model)


def _path(key: bytes) -> Path:
    folder = os.environ.get("RNAEDITOR_HOME") or platformdirs.user_cache_dir("rnaeditor", appauthor=False)
    return Path(folder, "models", f"{key.hex()}.cm.gz")
