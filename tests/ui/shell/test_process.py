import os
import subprocess
import sys

import pytest

from rnaeditor.engine.runtime import processes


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
