import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QObject, Qt
from PySide6.QtTest import QTest

from rnaeditor.api.files import read
from rnaeditor.model.alignment import with_rows
from rnaeditor.model.edits.rows import reorder_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.app import bugs
from rnaeditor.ui.commands.aligning import realignment
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.runtime import jobs
from tests.ui.shell.driving import Gate, click_button, texts


def retyping(number, text):
    return lambda alignment: with_rows(alignment, {number: replace(alignment.rows[number], text=text)})


def run_a_later_job(qtbot, owner):
    """Jobs start in order, and results arrive in the order in which they were posted."""
    done = []
    jobs.run_in_background(lambda task: True, done.append, owner)
    qtbot.waitUntil(lambda: bool(done))


def test_work_runs_off_the_gui_thread_and_its_result_arrives_on_it(qtbot):
    owner, threads = QObject(), []
    jobs.run_in_background(
        lambda task: threading.current_thread(),
        lambda worker: threads.extend((worker, threading.current_thread())),
        owner,
    )
    qtbot.waitUntil(lambda: bool(threads))
    assert [thread is threading.main_thread() for thread in threads] == [False, True]


def test_a_result_that_is_already_on_its_way_is_dropped_by_cancel(qtbot):
    owner, results, meeting = QObject(), [], threading.Barrier(2)
    job = jobs.run_in_background(lambda task: meeting.wait(), results.append, owner)
    qtbot.waitUntil(lambda: meeting.n_waiting == 1)
    meeting.wait()
    assert jobs.board().join(60)
    job.cancel()
    run_a_later_job(qtbot, owner)
    assert not results


def test_a_job_that_is_cancelled_at_once_never_starts(qtbot):
    owner, calls = QObject(), []
    jobs.run_in_background(calls.append, calls.append, owner).cancel()
    run_a_later_job(qtbot, owner)
    assert jobs.board().join(60)
    assert not calls


def test_an_edit_during_a_job_is_kept_with_the_jobs_result_and_both_can_be_undone(user, window, small):
    document, gate = window.document, Gate(retyping(2, "GGAC-G-AAAGUCC"))
    before = document.alignment
    user.start(gate)
    user.slide_first_row()
    edited = document.alignment
    assert edited != before
    gate.open.set()
    user.wait()
    assert texts(document.alignment) == texts(edited) | {"three": "GGAC-G-AAAGUCC"}
    user.press("Ctrl+Z")
    assert document.alignment == edited
    user.press("Ctrl+Z")
    assert document.alignment == before


def test_a_job_never_overwrites_an_edit_of_the_same_row_and_can_run_again(user, window, small):
    document, gate = window.document, Gate(retyping(0, "GGGCA--AAAGCCC"))
    user.start(gate)
    user.slide_first_row()
    edited = document.alignment
    gate.open.set()
    user.wait()
    assert document.alignment is edited
    assert "you edited one" in window.tab.banners.texts["conflict"]
    click_button(window.tab.banners, "Run again")
    user.wait()
    assert document.alignment.rows[0].text == "GGGCA--AAAGCCC"


def test_a_realignment_that_runs_again_finds_its_rows_after_a_sort(user, window, small):
    document = window.document
    realign = realignment(document, Selection((2,)), EngineSettings())
    document.edit("Spoil", retyping(2, "GGACGAAAGUCC--"))
    document.edit("Sort", lambda alignment: reorder_rows(alignment, [2, 0, 1, 3]))
    document.edit_in_background("Realign", realign)
    user.wait()
    assert texts(document.alignment)["three"].endswith("GUCC")


def test_a_result_waits_for_the_end_of_a_drag(user, window, small, qtbot):
    document, gate = window.document, Gate(retyping(2, "GGAC-G-AAAGUCC"))
    user.start(gate)
    document.show_draft(retyping(0, "GGGCA--AAAGCCC")(document.alignment))
    gate.open.set()
    qtbot.waitUntil(lambda: jobs.board().visible[0].waiting)
    assert document.commit_draft("Slide")
    user.wait(lambda: document.history.undo_label == "Test job")
    assert [row.text for row in document.alignment.rows[:3:2]] == ["GGGCA--AAAGCCC", "GGAC-G-AAAGUCC"]


def finish_behind(gate, qtbot):
    """From within a dialog: lets the job end, and waits until its result has either arrived or been held back."""
    (job,) = jobs.board().visible
    gate.open.set()
    qtbot.waitUntil(lambda: job.waiting or not job.running)


@pytest.mark.parametrize("answer", ["Save", "Cancel"])
def test_no_job_changes_the_document_behind_the_question_about_saving(user, window, small, qtbot, answer):
    user.slide_first_row()
    document, gate = window.document, Gate(retyping(2, "GGAC-G-AAAGUCC"))
    edited = document.alignment
    user.start(gate)

    def reply(dialog):
        finish_behind(gate, qtbot)
        assert document.alignment is edited
        click_button(dialog, answer)

    user.will(reply)
    user.press("Ctrl+W")
    user.wait()
    assert len(user.seen) == 1
    if answer == "Save":
        assert (texts(read(small)), window.tabs) == (texts(edited), [])
    else:
        assert document.history.undo_label == "Test job"


@pytest.mark.parametrize("action", ["export", "export_figure", "rename_row", "annotations", "save_as", "palette"])
def test_a_result_waits_for_every_kind_of_dialog(user, window, small, qtbot, action):
    document, gate, behind = window.document, Gate(retyping(2, "GGAC-G-AAAGUCC")), []
    user.start(gate)

    def reply(dialog):
        finish_behind(gate, qtbot)
        behind.append(document.history.undo_label)
        dialog.reject()

    user.will(reply)
    window.trigger(action)
    user.wait(lambda: behind)
    assert (behind, document.history.undo_label) == ([None], "Test job")


def test_a_new_job_takes_down_the_banners_of_earlier_ones(user, window, small):
    def fail(alignment, task):
        raise RnaEditorError("No.")

    window.document.edit_in_background("Failing", fail)
    user.wait()
    window.document.job_conflicted.emit("Earlier", "you edited one", print)
    assert (list(window.banners.texts), list(window.tab.banners.texts)) == (["job"], ["conflict"])
    user.start(Gate())
    assert not window.banners.texts
    assert not window.tab.banners.texts


def test_progress_is_shown_and_cancel_leaves_the_document_as_it_was(user, window, small, qtbot):
    user.start(Gate(retyping(2, "GGAC-G-AAAGUCC")))
    qtbot.waitUntil(lambda: window.status.activity.text() == "Test job: Waiting")
    assert not window.menus.actions["align_all"].isEnabled()
    QTest.mouseClick(window.status.cancel_button, Qt.MouseButton.LeftButton)
    assert not window.has_job
    assert window.document.history.undo_label is None
    assert window.menus.actions["align_all"].isEnabled()


def test_a_bug_is_reported_and_the_work_is_secured(user, window, small, home, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    bugs.install_handler(window)
    user.slide_first_row()
    edited = window.document.alignment
    window.document.edit_in_background("Faulty", lambda alignment, task: retyping(0, "A" * 14)(alignment))
    user.wait(lambda: "bug" in window.banners.texts and any(home.glob("recovery/*/*.jsonl")))
    assert window.document.alignment is edited
    assert "the residues of one changed" in (home / "last-bug.txt").read_text()
