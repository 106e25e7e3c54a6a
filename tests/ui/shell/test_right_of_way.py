import os
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import QEventLoop, QObject, QTimer

from rnaeditor.engine.runtime import processes
from rnaeditor.engine.runtime.task import Task
from rnaeditor.ui import right_of_way
from rnaeditor.ui.runtime import jobs

_FOR_EVER = 600


@pytest.fixture
def claimed(qtbot, monkeypatch):
    """A claim that ends only when the event loop runs."""
    monkeypatch.setattr(right_of_way, "_LONGEST_CLAIM_SECONDS", _FOR_EVER)
    monkeypatch.setattr(right_of_way, "_WAIT_SECONDS", _FOR_EVER)
    right_of_way.claim()


def started(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def ask_about_cancel():
    Task(cancel=right_of_way.YieldingEvent()).check()


def load_a_library():
    with right_of_way.giving_way_at_each_call():
        os.path.normcase("any call")


@pytest.mark.parametrize("work", [ask_about_cancel, load_a_library])
def test_a_worker_waits_until_the_event_loop_is_idle(claimed, qtbot, work):
    worker = started(work)
    worker.join(0.1)
    assert worker.is_alive()
    qtbot.waitUntil(lambda: not worker.is_alive())


@pytest.mark.parametrize("limit", ["_LONGEST_CLAIM_SECONDS", "_WAIT_SECONDS"])
def test_a_gui_thread_that_waits_for_a_worker_does_not_hold_it_up(claimed, monkeypatch, limit):
    monkeypatch.setattr(right_of_way, limit, 0)
    worker = started(ask_about_cancel)
    worker.join(60)
    assert not worker.is_alive()


def test_a_cancelled_worker_does_not_wait(claimed):
    cancel = right_of_way.YieldingEvent()
    cancel.set()
    worker = started(cancel.is_set)
    worker.join(60)
    assert not worker.is_alive()


def test_other_events_get_in_between_the_turns_of_work_on_the_gui_thread(qtbot, settle):
    owner, happened = QObject(), []

    def steps():
        QTimer.singleShot(0, lambda: happened.append("other"))
        happened.append("first")
        yield
        happened.append("second")

    jobs.run_in_turns(steps(), owner)
    settle()
    assert happened == ["first", "other", "second"]


def test_two_jobs_never_share_a_turn(settle):
    owner, happened = QObject(), []

    def steps(name):
        for _ in range(3):
            yield
            happened.append(name)
            QTimer.singleShot(0, lambda: happened.append("."))

    for name in "ab":
        jobs.run_in_turns(steps(name), owner)
    time.sleep(0.01)  # both are due
    settle()
    assert "".join(happened).rstrip(".") == "a.b.a.b.a.b"


def test_other_turns_go_on_while_one_waits_in_a_dialog(settle):
    owner, dialog, happened = QObject(), QEventLoop(), []

    def asking():
        yield
        QTimer.singleShot(10_000, dialog, dialog.quit)
        dialog.exec()
        happened.append("answered")

    def painting():
        yield
        happened.append("painted")
        dialog.quit()

    for steps in (asking(), painting()):
        jobs.run_in_turns(steps, owner)
    settle()
    assert happened == ["painted", "answered"]


def test_cancel_ends_work_between_two_turns(qtbot):
    owner, steps = QObject(), iter([None] * 3)
    jobs.run_in_turns(steps, owner)
    jobs.board().cancel(owner)
    qtbot.wait(20)
    assert len(list(steps)) == 2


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
