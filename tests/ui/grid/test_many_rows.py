"""Edits of more rows than are in view."""

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.grid.input import slide_draft
from rnaeditor.ui.window import menus
from tests.ui.grid.curator import PLAIN

_ROWS = 400


@pytest.fixture
def restless(monkeypatch):
    """The mouse never rests for long enough."""
    monkeypatch.setattr(slide_draft, "_REST_MILLISECONDS", 600_000)


def hold_block(curator, *columns):
    curator.open(Alignment.from_sequences({f"r{number}": "-ACG---U" for number in range(_ROWS)}))
    curator.document.set_selection(Selection(tuple(range(_ROWS)), (range(1, 4),)))
    curator.hold(curator.cell(0, 1), *(curator.cell(0, column) for column in columns))


def test_rows_in_view_follow_at_once_and_all_have_moved_on_release(restless, curator):
    hold_block(curator, 2, 3)
    in_view = len(curator.canvas.line_axis().shown)
    assert set(curator.rows[:in_view]) == {"---ACG-U"}
    assert curator.rows[-1] == "-ACG---U"
    assert set(curator.document.counts.occupancy) == {0, 1}, "a half-moved block is not counted"
    curator.release(curator.cell(0, 3))
    assert {row.text for row in curator.document.alignment.rows} == {"---ACG-U"}
    assert curator.document.counts.consensus == "---ACG-U"
    curator.press("Ctrl+Z")
    assert (set(curator.rows), curator.document.history.undo_label) == ({"-ACG---U"}, None)


def test_the_other_rows_and_the_counts_catch_up_when_the_mouse_rests(curator, qtbot):
    hold_block(curator, 2)
    qtbot.waitUntil(lambda: set(curator.rows) == {"--ACG--U"})
    assert curator.document.counts.consensus == "--ACG--U"
    curator.move(curator.cell(0, 1))
    curator.release(curator.cell(0, 1))
    assert (set(curator.rows), curator.document.history.undo_label) == ({"-ACG---U"}, None)


def test_escape_leaves_no_row_moved(restless, curator):
    hold_block(curator, 2)
    timers = curator.canvas.findChild(slide_draft.SlideDraft).findChildren(QTimer)
    assert any(timer.isActive() for timer in timers)
    curator.press("Esc")
    assert not any(timer.isActive() for timer in timers), "the other rows would still catch up"
    curator.release(curator.cell(0, 2))
    assert (set(curator.rows), curator.document.history.undo_label) == ({"-ACG---U"}, None)


def test_a_preview_that_arrives_before_the_first_move_leaves_no_trace(restless, curator):
    hold_block(curator)
    curator.document.show_preview(insert_gap_column(curator.document.alignment, 0), "Preview")
    curator.move(curator.cell(0, 2))
    assert set(curator.rows) == {"--ACG--U", "-ACG---U"}
    assert curator.document.counts.consensus == "-ACG---U"
    curator.release(curator.cell(0, 2))


def test_repeats_of_a_held_key_that_came_during_a_slow_edit_are_dropped(curator, monkeypatch, qtbot):
    monkeypatch.setattr(menus, "_SLOW_SECONDS", 0)
    curator.press("Right")
    width = curator.document.shown.width

    def send(repeat):
        QApplication.sendEvent(curator.canvas, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_I, PLAIN, "i", repeat))

    for repeat in (False, True, True, False):
        send(repeat)
    assert curator.document.shown.width == width + 2
    qtbot.waitUntil(curator.window.menus.actions["insert_column"].autoRepeat)
    send(True)
    assert curator.document.shown.width == width + 3
