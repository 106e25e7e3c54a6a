import sys
from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QStatusTipEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QToolBar

from rnaeditor import formats
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.dialogs.palette import matching
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.table import PANELS, PanelEntry
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.text import key_sequence
from rnaeditor.ui.window import docks
from rnaeditor.ui.window.action_table import ACTIONS
from tests.ui.keys_page import PAGE, page_text
from tests.ui.shell.driving import SMALL, Gate, unfold_parameters

_SMALL = formats.load(SMALL.encode(), "small").alignments[0]
STATES = {
    "nothing open": None,
    "nothing selected": _SMALL,
    "a block selected": _SMALL,
    "a job running": _SMALL,
    "a preview": _SMALL,
    "one row": Alignment.from_sequences({"only": "GGG-AAACCC"}),
    "unaligned": Alignment.from_sequences({"a": "GGGAAACCC", "b": "GGGAAAACCC"}),
}


@pytest.mark.parametrize("state", STATES)
def test_every_action_works_or_is_disabled(user, window, state, qapp):
    """pytest-qt fails the test on any exception in the event loop."""
    user.dismisses_dialogs = True
    start = STATES[state]
    if start is not None:
        window.open_alignment(start, "test")
    first, ran = window.tab, 0
    for action in ACTIONS:
        if action.id == "quit" or action.id.startswith(("theme_", "example_")):
            continue
        qapp.clipboard().clear()
        gate = Gate()
        if state == "a block selected":
            window.document.set_cursor(Cell(1, 3))
            window.document.set_selection(Selection((0, 1), (range(3, 7),)))
        elif state == "a job running":
            user.start(gate)
        elif state == "a preview":
            window.document.show_preview(Alignment(start.rows[::-1], start.tracks), "Test")
        made = window.menus.actions[action.id]
        assert made.isEnabled() == bool(action.enabled(window)), action.id
        ran += made.isEnabled()
        made.trigger()
        gate.open.set()
        user.wait()
        for dialog in window.findChildren(QDialog):
            dialog.close()
        for tab in window.tabs[1:]:
            window.remove_tab(tab)
        assert window.tab is first
        while first is not None and (first.document.history.undo_label or first.document.previewing):
            first.document.undo()
        if first is not None:
            assert first.document.alignment == start, action.id
            first.document.set_selection(Selection())
    assert ran >= (5 if start is None else 40)


def test_ids_and_keys_are_unique_and_every_key_is_valid():
    keys = [QKeySequence(key).toString() for action in ACTIONS for key in action.keys]
    assert all(keys)
    assert [name for name, count in Counter([*keys, *(action.id for action in ACTIONS)]).items() if count > 1] == []


def test_the_page_of_keys_is_current():
    assert PAGE.read_text(encoding="utf-8") == page_text(), "run: python -m tests.ui.keys_page"


def test_the_palette_runs_what_is_typed(user, window):
    def type_in(palette):
        QTest.keyClicks(palette.query, "theme")
        QTest.keyClick(palette.query, Qt.Key.Key_Down)
        QTest.keyClick(palette.query, Qt.Key.Key_Down)
        QTest.keyClick(palette.query, Qt.Key.Key_Return)

    user.will(type_in)
    user.press("Ctrl+K")
    assert theme.current().dark
    assert window.menus.actions["theme_dark"].isChecked()


@pytest.mark.parametrize(
    ("query", "best"),
    [("align", "align_all"), ("LOOPS re", "realign_loops"), ("infernal", "export"), ("trim", "trim_flanks")],
)
def test_the_palette_puts_the_best_match_first(query, best):
    assert matching(ACTIONS, query)[0].id == best


def test_space_in_a_panel_does_not_edit_the_alignment(user, window, small):
    unfold_parameters(window)
    window.parameters.fields["free_ends"].editor.setFocus()
    user.press("Space")
    assert window.parameters.settings.values == {"free_ends": False}
    assert window.document.history.undo_label is None


def test_the_status_bar_tells_the_place_and_the_partner(user, window, small):
    user.click_cell(0, 10)
    assert window.status.position.text().split("  ·  ") == [
        "Row 1, one",
        "column 11",
        "residue 9 (G)",
        "pairs with column 4 (C)",
    ]
    assert "0 broken pairs" in window.status.scores.text()


def test_names_are_never_read_as_markup(user, window, small, qtbot):
    name = "<b>R&D</b>[*]"
    window.open_alignment(Alignment.from_sequences({name: "GGG-AAACCC"}), name)
    window.show_error(name)
    user.will("Cancel")
    user.press("Ctrl+W")
    labels = [label for label in window.findChildren(QLabel) if name in label.text()]
    assert len(labels) >= 2
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    assert window.windowHandle().title() == f"{name}* – rnaeditor"


def test_the_window_fits_a_small_screen(user, window, small):
    QApplication.processEvents()
    least = window.minimumSizeHint()
    assert least.width() <= 960
    assert least.height() <= 460
    assert window.view.width() >= 900
    assert window.view.height() >= 400


def test_the_status_bar_stays_on_a_screen_of_540_points(user, window):
    window.resize(960, 490)
    window.show_error("A banner")
    QApplication.processEvents()
    assert window.status.geometry().bottom() < window.height() == 490


def test_a_narrow_window_keeps_all_its_buttons_and_puts_the_lower_panels_in_tabs(window, qtbot):
    window.resize(960, 490)
    window.open_alignment(_SMALL, "test")
    toolbar, workspace = window.findChild(QToolBar), window.workspace
    qtbot.waitUntil(lambda: toolbar.width() == 960)
    qtbot.waitUntil(toolbar.widgetForAction(window.menus.actions["palette"]).isVisible)
    lower = {workspace.docks[entry.id] for entry in PANELS if entry.area == "bottom"}
    assert {workspace.docks["parameters"], *workspace.tabifiedDockWidgets(workspace.docks["parameters"])} == lower


def test_a_buttons_hint_takes_the_place_of_the_status_text(user, window, small):
    position, action = window.status.position.text(), window.menus.actions["align_all"]
    action.showStatusText(window)
    assert (window.status.position.text(), window.status.currentMessage()) == (action.statusTip(), "")
    QApplication.sendEvent(window, QStatusTipEvent(""))
    assert window.status.position.text() == position


def test_on_macos_no_key_is_one_of_the_systems(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    keys = {key_sequence(key).toString() for action in ACTIONS for key in action.keys}
    assert "Meta+Tab" in keys
    assert not keys & {"Ctrl+Tab", "Ctrl+Shift+Tab", "Ctrl+Space", "Ctrl+H", "Ctrl+M", "Ctrl+`"}


def test_a_line_in_the_table_makes_a_panel_also_in_a_layout_saved_before(make_window, monkeypatch):
    earlier = make_window()
    earlier.open_alignment(_SMALL, "test")
    earlier.workspace.toggle_panel("structure")
    earlier.shut_down()
    monkeypatch.setattr(
        docks, "PANELS", [*PANELS, PanelEntry("new", "New", QLabel, "right", "Alt+9", behind="dotplot")]
    )
    window = make_window()
    window.open_alignment(_SMALL, "test")
    workspace = window.workspace
    assert workspace.tabifiedDockWidgets(workspace.docks["dotplot"]) == [workspace.docks["new"]]
    assert workspace.docks["structure"].isHidden()
    assert window.panel(QLabel).isVisible()


def test_closing_a_tab_stops_its_job_and_shows_the_welcome_page(user, window, small):
    user.start(Gate())
    user.press("Ctrl+W")
    assert not jobs.board().visible
    assert window.welcome.isVisible()
