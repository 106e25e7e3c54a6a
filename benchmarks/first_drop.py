"""The longest stall in a new process when a file is dropped while the engine loads. `benchmarks.window` runs it."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import rnaeditor.ui  # noqa: F401  (as in the application, it configures PySide before that loads)

# isort: split
from benchmarks.frames import fresh_application
from benchmarks.stalls import Stall, after, grid_is_painted, run_until
from rnaeditor.ui.commands import opening

# After the first frame. They fall before, on and after the imports of pyqtgraph and numba.
MOMENTS = (0, 0.2, 0.4, 0.6, 0.9)
_SECONDS_WATCHED = 2.5


def stall_of_drop(path: Path, moment: float, *, first_start: bool) -> Stall:
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | ({"NUMBA_CACHE_DIR": empty} if first_start else {})
        output = subprocess.check_output([sys.executable, "-m", __name__, path, str(moment)], env=environment)
    return Stall(*map(float, output.split()))


def _drop(path: Path, moment: float) -> Stall:
    with fresh_application() as app:
        app.start([])
        run_until(app.window.windowHandle().isExposed)
        waiting = run_until(after(moment))
        opening_it = run_until(after(_SECONDS_WATCHED), partial(opening.open_paths, app.window, [path], "drop"))
        assert grid_is_painted(app.window)
        return max(waiting, opening_it)


if __name__ == "__main__":
    print(*_drop(Path(sys.argv[1]), float(sys.argv[2])))
