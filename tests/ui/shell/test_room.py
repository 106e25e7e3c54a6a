"""The grid gets the room: the lower panels open as one line, and grow only while they are used."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabBar

from benchmarks.driving import made_up_family
from rnaeditor.model.edits.rows import reorder_rows
from rnaeditor.ui.document.analysis_table import ANALYSES, COVARIATION, PREDICTION, SCI
from rnaeditor.ui.widgets import theme
from tests.ui.shell.driving import lay_out, unfold_parameters

LEFT = Qt.MouseButton.LeftButton


def opened(window, size=(1366, 740)):
    window.resize(*size)
    window.open_alignment(made_up_family(60, 80), "family")
    window.document.analyses.set_active(False)
    return window


def rows_in_view(window):
    lay_out()
    return window.view.down.pageStep()


def click_tab(window, title):
    for bar in window.workspace.findChildren(QTabBar):
        for number in range(bar.count() * bar.isVisible()):
            if bar.tabText(number) == title:
                QTest.mouseClick(bar, LEFT, pos=bar.tabRect(number).center())


@pytest.mark.parametrize(("size", "least"), [((1366, 740), 22), ((1920, 1050), 36)])
def test_the_parameters_open_as_one_line(window, size, least):
    assert rows_in_view(opened(window, size)) >= least
    assert window.parameters.method_box.isVisible()
    assert not any(field.isVisible() for field in window.parameters.fields.values())


def test_the_parameters_unfold_without_the_rare_ones_and_fold_again(window):
    folded, panel = rows_in_view(opened(window)), window.parameters
    unfold_parameters(window)
    assert {name for name, field in panel.fields.items() if not field.isVisible()} == {"max_span", "max_memory"}
    assert not panel.fields["temperature"].visibleRegion().isEmpty()
    QTest.mouseClick(panel.rare_button, LEFT)
    assert panel.fields["max_memory"].isVisible()
    panel.fields["max_memory"].value = 8.0
    QTest.mouseClick(panel.fold_button, LEFT)
    assert rows_in_view(window) == folded
    assert panel.summary.text() == "Memory cap (GB): 8.0"


def test_another_lower_panel_takes_room_only_while_it_is_in_front(window, make_window):
    folded = rows_in_view(opened(window))
    click_tab(window, "Suggestions")
    beside_suggestions = rows_in_view(window)
    assert beside_suggestions < folded - 4
    for _ in range(2):
        click_tab(window, "Parameters")
        assert rows_in_view(window) == folded
        click_tab(window, "Covariation")
        assert rows_in_view(window) == beside_suggestions
    window.shut_down()
    later = opened(make_window())
    assert rows_in_view(later) == beside_suggestions
    click_tab(later, "Parameters")
    assert rows_in_view(later) == folded
    later.shut_down()
    assert rows_in_view(opened(make_window())) == folded


def test_a_floating_panel_has_a_frame(window, qtbot):
    dock = opened(window).workspace.docks["dotplot"]
    dock.setFloating(True)
    qtbot.waitUntil(lambda: dock.contentsMargins().left() > 0)
    picture = dock.grab().toImage()
    dock.setFloating(False)
    assert picture.pixelColor(0, 50) == picture.pixelColor(picture.width() - 1, 50) == theme.current().muted


def test_hiding_rows_outdates_no_result(user, window, small, qtbot):
    analyses = window.document.analyses
    for analysis in ANALYSES:
        analyses.force(analysis)
    qtbot.waitUntil(lambda: all(analyses.state(analysis) == "current" for analysis in ANALYSES))
    user.select_rows(1, 2)
    user.press("H")
    assert len(window.view.state.lines) == 2
    assert {analyses.state(analysis) for analysis in ANALYSES} == {"current"}


def test_sorting_rows_keeps_the_results_about_columns(window, small, qtbot):
    analyses, kept = window.document.analyses, (PREDICTION, COVARIATION, SCI)
    for analysis in kept:
        analyses.force(analysis)
    qtbot.waitUntil(lambda: all(analyses.state(analysis) == "current" for analysis in kept))
    window.document.edit("Sort", lambda alignment: reorder_rows(alignment, range(len(alignment.rows))[::-1]))
    assert {analyses.state(analysis) for analysis in kept} == {"current"}


def test_a_layout_from_before_the_lower_tabs_gets_them_and_keeps_the_rest(home, make_window):
    """It has the suggestions beside tall parameters, and the dot plot closed."""
    shutil.copy(Path(__file__).parent / "frozen" / "settings-1-layout.json", home / "settings.json")
    window = opened(make_window(), (1920, 1050))
    assert rows_in_view(window) >= 36
    assert window.parameters.folded
    assert [window.workspace.is_in_view(name) for name in ("dotplot", "structure")] == [False, True]
    click_tab(window, "Suggestions")
    assert window.workspace.is_in_view("suggestions")
