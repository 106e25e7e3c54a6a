"""The program as a user starts it, on an X server of the test's own."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys
import time

import pytest

from rnaeditor.api.files import read
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.ui.app.display import require_display
from rnaeditor.ui.commands.external_changes import offer_recovery
from tests.ui.shell.driving import SMALL, click_button, long_sequences, texts

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these tests are about X11")


def until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def environment(**changes):
    unwanted = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    return {name: value for name, value in os.environ.items() if name not in unwanted} | changes


def refusal(**changes):
    command = [sys.executable, "-m", "rnaeditor"]
    ended = subprocess.run(command, env=environment(**changes), capture_output=True, text=True, timeout=60, check=False)
    assert ended.returncode == 1
    assert "Traceback" not in ended.stderr
    return ended.stderr


class Desktop:
    def __init__(self, program, *display):
        self._xdotool = program("xdotool")
        command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
        self.server = subprocess.Popen(
            [*command, *display], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        self.display = f":{self.server.stdout.readline().strip()}"
        self._started = []

    def xdotool(self, *arguments):
        command = [self._xdotool, *arguments]
        return subprocess.run(command, env=environment(DISPLAY=self.display), capture_output=True, text=True).stdout

    def start(self, path):
        """In a process group of its own, and with the keyboard."""
        command = [sys.executable, "-m", "rnaeditor", path]
        env = environment(DISPLAY=self.display)
        self._started.append(subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True, process_group=0))
        self.xdotool("windowfocus", "--sync", self.window_titled(path.name))
        return self._started[-1]

    def window_titled(self, pattern):
        return until(lambda: self.xdotool("search", "--onlyvisible", "--name", pattern).split(), 60)[0]

    def close(self):
        for process in self._started:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()
        self.server.terminate()
        self.server.communicate()


@pytest.fixture
def desktop(program):
    with contextlib.closing(Desktop(program)) as desktop:
        yield desktop


@pytest.mark.parametrize("death", ["SIGKILL", "SIGTERM"])
def test_unsaved_edits_come_back_after_the_process_is_killed(desktop, user, window, home, tmp_path, death):
    path = tmp_path / "small.sto"
    path.write_text(SMALL)
    process = desktop.start(path)
    desktop.xdotool("key", "Right", "Right", "Right", "ctrl+Right")
    desktop.window_titled(r"small.sto\*")
    if death == "SIGKILL":
        until(lambda: any(home.glob("recovery/*/*.jsonl")), 20)
    process.send_signal(getattr(signal, death))
    process.wait(30)
    assert path.read_text() == SMALL

    offer_recovery(window)
    click_button(window.banners, "Recover")
    user.wait()
    user.press("Ctrl+S")
    user.wait(lambda: not any(home.glob("recovery/*/*.jsonl")))
    assert texts(read(path))["one"] == "-GGGC-AAAAGCCC"


_PAINTS_OF_THE_LAST_TAB = """
import sys
from PySide6.QtCore import QEvent, QObject, QTimer
from rnaeditor.ui.app.application import Application

class Watcher(QObject):
    def eventFilter(self, watched, event):
        last = app.window.tabs[len(paths) - 1 :] if event.type() == QEvent.Type.Paint else ()
        if last and watched is last[0].view.pane.canvas:
            app.exit(0)
        return False

app, paths, watcher = Application(), sys.argv[1:], Watcher()
app.installEventFilter(watcher)
QTimer.singleShot(30_000, lambda: app.exit(1))
sys.exit(app.run(paths))
"""


def test_the_window_goes_on_painting_after_several_files_have_opened(desktop, tmp_path):
    paths = [tmp_path / f"{number}.sto" for number in range(6)]
    for path in paths:
        path.write_text(SMALL)
    command = [sys.executable, "-c", _PAINTS_OF_THE_LAST_TAB, *paths]
    assert subprocess.run(command, env=environment(DISPLAY=desktop.display), check=False).returncode == 0


@pytest.fixture
def quit_in_a_job(desktop, tmp_path, program):
    """Quits once a process of this name is at work. Returns a function that lists the processes left."""

    def run(name, text):
        path = tmp_path / "long.fa"
        path.write_text(text)
        process = desktop.start(path)

        def living(pattern="."):
            # Not zombies: an orphan stays one until init collects it, which in a container may be never.
            command = [program("pgrep"), "-g", str(process.pid), "--runstates", "R,S,D,T", "-f", pattern]
            found = subprocess.run(command, capture_output=True, check=False)
            assert found.returncode in (0, 1), found.stderr
            return found.stdout.split()

        until(lambda: living(name))
        desktop.xdotool("key", "ctrl+q")
        assert process.wait(60) == 0
        assert "Traceback" not in process.stderr.read()
        return living

    return run


def test_closing_in_the_middle_of_a_job_leaves_no_process(quit_in_a_job):
    warm_up(Task())
    # A gap in each row makes them an alignment, whose SCI a helper process computes.
    assert not quit_in_a_job("vienna_helper", re.sub("(?m)^(?=[ACGU])", "-", long_sequences(60, 490)))()


def test_closing_while_the_kernels_compile_leaves_no_process(quit_in_a_job, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    living = quit_in_a_job("engine.warmup", long_sequences(60, 490))
    assert not living("engine.warmup")
    # The compiler's own helper ends by itself, when it finds the compiler gone.
    until(lambda: not living(), 30)


def test_without_a_display_the_user_is_told_what_to_do():
    assert "ssh -X" in refusal()


def test_a_display_that_has_gone_is_named(program):
    # A high number, since the server of a test that runs beside this one takes the lowest that is free.
    desktop = Desktop(program, f":{500 + os.getpid() % 400}")
    desktop.close()
    assert f"{desktop.display} does not answer" in refusal(DISPLAY=desktop.display)


def test_a_wayland_display_that_has_gone_is_named(tmp_path):
    assert "wayland-9 does not answer" in refusal(WAYLAND_DISPLAY="wayland-9", XDG_RUNTIME_DIR=str(tmp_path))


def test_a_wayland_display_that_has_gone_gives_way_to_x(desktop, tmp_path):
    script = (
        "from rnaeditor.ui.app.display import require_display; require_display()\n"
        "from PySide6.QtGui import QGuiApplication; print(QGuiApplication([]).platformName())"
    )
    env = environment(DISPLAY=desktop.display, WAYLAND_DISPLAY="wayland-9", XDG_RUNTIME_DIR=str(tmp_path))
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True, check=True)
    assert (done.stdout.strip(), "wayland" in done.stderr.lower()) == ("xcb", False)


def test_a_wayland_display_that_answers_is_left_to_qt(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", environment(WAYLAND_DISPLAY="w", XDG_RUNTIME_DIR=str(tmp_path)))
    with socket.socket(socket.AF_UNIX) as compositor:
        compositor.bind(str(tmp_path / "w"))
        compositor.listen()
        require_display()
    assert "QT_QPA_PLATFORM" not in os.environ


def test_a_missing_x_library_is_named_with_its_package(desktop, tmp_path):
    (tmp_path / "libxcb-icccm.so.4").touch()
    message = refusal(DISPLAY=desktop.display, LD_LIBRARY_PATH=str(tmp_path))
    assert "libxcb-icccm.so.4" in message
    assert "libxcb-icccm4" in message


def test_the_window_needs_neither_numba_nor_pyqtgraph_to_appear():
    script = (
        "import sys; from rnaeditor.ui.app.application import Application; app = Application(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "rnaeditor.ui.grid.view" in loaded
    assert not {"numba", "pyqtgraph", "Bio", "RNA"} & set(loaded)
