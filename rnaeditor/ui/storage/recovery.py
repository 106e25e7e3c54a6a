"""Autosave. Each running window has a locked folder of recovery files; one whose lock is dead was left by a crash."""

import contextlib
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from rnaeditor.formats import write_atomically
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage import snapshot
from rnaeditor.ui.storage.settings import home

_DELAY_MILLISECONDS = 1500
_SUFFIX = ".jsonl"


class Recovery(QObject):
    # Why autosave does not work.
    failed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._root = home() / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        self._locks: dict[Path, QLockFile] = {}
        # By file: what to write, or None to delete it. One writer takes the newest of each, so order is kept.
        self._pending: dict[Path, tuple[snapshot.Origin, Alignment] | None] = {}
        self._pending_lock = threading.Lock()
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.flush)

    def new_file(self) -> Path:
        return self._folder / f"{uuid.uuid4().hex}{_SUFFIX}"

    def keep(self, file: Path, origin: snapshot.Origin, alignment: Alignment) -> None:
        with self._pending_lock:
            self._pending[file] = origin, alignment
        if not self._timer.isActive():
            self._timer.start()

    def forget(self, file: Path) -> None:
        with self._pending_lock:
            self._pending[file] = None
        self.flush()

    def flush(self) -> None:
        """Start writing now."""
        self._timer.stop()
        with contextlib.suppress(RuntimeError):  # closed already
            self._writer.submit(self._write_pending)

    def claim_orphans(self) -> list[Path]:
        """The recovery files of windows that died. They are ours until we close, so no other window offers them."""
        found: list[Path] = []
        with contextlib.suppress(OSError):
            for folder in sorted(self._root.iterdir()):
                if folder.is_dir() and folder != self._folder and self._lock(folder):
                    found.extend(sorted(folder.glob(f"*{_SUFFIX}")))
        return found

    def close(self) -> None:
        """Finish writing. Files that were not forgotten stay, for the next start."""
        self.flush()
        self._writer.shutdown()
        for folder, lock in self._locks.items():
            with contextlib.suppress(OSError):
                if not any(folder.glob(f"*{_SUFFIX}")):
                    for half_written in folder.iterdir():
                        half_written.unlink()
                    folder.rmdir()
            lock.unlock()
        self._locks.clear()

    def _lock(self, folder: Path) -> bool:
        # Beside the folder, so that it is locked before anyone can see it.
        lock = QLockFile(f"{folder}.lock")
        # A lock is stale only when its process is gone, however old it is.
        lock.setStaleLockTime(0)
        if not lock.tryLock(0):
            return False
        self._locks[folder] = lock
        return True

    def _write_pending(self) -> None:
        with self._pending_lock:
            pending, self._pending = self._pending, {}
        for file, work in pending.items():
            try:
                if work is None:
                    with contextlib.suppress(FileNotFoundError, NotADirectoryError):
                        file.unlink()
                    continue
                self._root.mkdir(mode=0o700, parents=True, exist_ok=True)
                if file.parent not in self._locks:
                    self._lock(file.parent)
                file.parent.mkdir(exist_ok=True)
                write_atomically(file, snapshot.encode(*work))
            except Exception as error:  # whatever the cause, the user must hear that there is no safety net
                cause = str(error) if isinstance(error, RnaEditorError | OSError) else repr(error)
                jobs.board().post(partial(self.failed.emit, cause))
