"""The user's preferences, as one JSON file. They are a convenience: if they cannot be read or written, work goes on."""

import contextlib
import json
import os
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from rnaeditor.formats import write_atomically
from rnaeditor.model.errors import RnaEditorError

Value = TypeVar("Value")

_VERSION = 1
_MOST_RECENT_FILES = 8


def home() -> Path:
    """The folder for settings, recovery files and the report of the last bug."""
    return Path(os.environ.get("RNAEDITOR_HOME") or platformdirs.user_state_dir("rnaeditor", appauthor=False))


class Settings:
    """A key never changes its meaning, and unknown keys are kept, so all versions of the program can share the file."""

    def __init__(self) -> None:
        self._path = home() / "settings.json"
        self._values = self._read()
        self._changes: dict[str, Any] = {}

    def get(self, key: str, default: Value) -> Value:
        """The stored value, if it has the default's type."""
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        self._values[key] = self._changes[key] = value

    def save(self) -> None:
        """Write what was set here over what is stored, which another window may have changed."""
        if self._changes:
            with contextlib.suppress(OSError, RnaEditorError):
                values = {"version": _VERSION} | self._read() | self._changes
                self._path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(self._path, json.dumps(values, indent=1).encode())

    @property
    def recent_files(self) -> list[Path]:
        names: list[Any] = self.get("recent_files", [])
        return [Path(name) for name in names if isinstance(name, str)]

    def note_file(self, path: Path, *, exists: bool = True) -> None:
        paths = [path] * exists + [other for other in self.recent_files if other != path]
        self.set("recent_files", [str(other) for other in paths[:_MOST_RECENT_FILES]])
        if exists:
            self.set("folder", str(path.parent))

    def _read(self) -> dict[str, Any]:
        try:
            values = json.loads(self._path.read_bytes())
        except (OSError, ValueError):
            return {}
        return values if isinstance(values, dict) else {}
