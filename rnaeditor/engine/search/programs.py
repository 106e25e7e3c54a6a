"""Running a command-line tool so that Cancel ends it, and so that a failure is told in its own words."""

import atexit
import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO

from rnaeditor.engine.runtime.processes import start_program
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import RnaEditorError

_POLL_SECONDS = 0.05
_MOST_LINES_QUOTED = 8
_running: set["subprocess.Popen[bytes]"] = set()


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder for a tool's files, which goes however the work ends."""
    try:
        with tempfile.TemporaryDirectory(prefix="rnaeditor-search-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as failure:
        raise RnaEditorError(f"The search's temporary files cannot be used: {failure.strerror}.") from failure


def run(command: Sequence[str], folder: Path, task: Task, watch: Callable[[bytes], None] | None = None) -> None:
    """Runs the tool in this folder. `watch` is called now and then, on this thread, with all of its output so far."""
    task.check()
    name, output, errors = command[0], bytearray(), folder / "errors.txt"
    try:
        with errors.open("wb") as file:
            # Its output is a pipe, so that the tool ends at its next line if this process is killed.
            streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": file}
            program = Path(shutil.which(name) or name).absolute()
            process = start_program(str(program), *command[1:], cwd=folder, start_new_session=True, **streams)
    except OSError as failure:
        raise RnaEditorError(f"{name} cannot be started: {failure.strerror}.") from failure
    _running.add(process)
    reader = threading.Thread(target=_collect, args=(process.stdout, output), name="tool-output", daemon=True)
    try:
        reader.start()
        while reader.is_alive() or process.poll() is None:
            task.check()
            if watch:
                watch(bytes(output))
            reader.join(_POLL_SECONDS)
            if not reader.is_alive():
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
    finally:
        _end(process)
    if process.returncode:
        raise RnaEditorError(_failure(name, process.returncode, errors.read_bytes().strip() or bytes(output)))


def _collect(pipe: IO[bytes], output: bytearray) -> None:
    with pipe, contextlib.suppress(OSError):
        while part := os.read(pipe.fileno(), 1 << 16):
            output += part


def _end(process: "subprocess.Popen[bytes]") -> None:
    """With its whole group, since some systems install the tools behind shell scripts."""
    if process.poll() is None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    _running.discard(process)


@atexit.register
def _end_all() -> None:
    for process in list(_running):
        _end(process)


def _failure(name: str, status: int, said: bytes) -> str:
    lines = [line.strip() for line in said.decode(errors="replace").splitlines()]
    words = " ".join([line for line in lines if line and not line.startswith("#")][-_MOST_LINES_QUOTED:])
    how = f"was ended ({signal.strsignal(-status)})" if status < 0 else f"failed (exit status {status})"
    return f"{name} {how}: {words}" if words else f"{name} {how}."
