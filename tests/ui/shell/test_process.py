import os
import subprocess
import sys

import pytest

from rnaeditor.engine.runtime import processes
from tests.ui.shell.driving import SMALL


@pytest.mark.parametrize("lowered", [False, True])
def test_only_the_windows_helper_processes_have_a_low_priority(monkeypatch, lowered):
    monkeypatch.setattr(processes, "_low_priority", False)
    if lowered:
        processes.lower_priority()
    script = "import os; input(); print(os.nice(0))"
    helper = processes.start_python("-c", script, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert int(helper.communicate(b"\n")[0]) == (max(10, os.nice(0)) if lowered else os.nice(0))


def test_a_bug_before_the_event_loop_runs_is_still_reported():
    script = "from rnaeditor.ui.app.application import Application; Application().run([None])"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1
    assert "TypeError" in done.stderr


_CLOSE_THE_FIRST_FILE = """
import gc, sys, weakref
from PySide6.QtCore import QTimer
from rnaeditor.ui.app.application import Application

def watch():
    if app.window.tabs:
        gc.freeze()  # as after each large import
        opened.append(weakref.ref(app.window.document.alignment))
        app.window.trigger("close")
    elif opened and opened[0]() is None:
        print(*app.arguments())
        app.exit(0)

app, opened, timer = Application(), [], QTimer(interval=50)
timer.timeout.connect(watch)
timer.start()
QTimer.singleShot(60_000, lambda: app.exit(1))
sys.exit(app.run(sys.argv[1:]))
"""


def test_qt_knows_the_command_line_and_a_file_named_there_is_freed_when_it_closes(tmp_path):
    path = tmp_path / "small.sto"
    path.write_text(SMALL)
    done = subprocess.run([sys.executable, "-c", _CLOSE_THE_FIRST_FILE, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert str(path) in done.stdout
