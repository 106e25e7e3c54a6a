from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.driving import made_up_family
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.engine.statistics.column_counts import Covariation
from rnaeditor.model.alignment import Track
from rnaeditor.model.edits.sliding import insert_gap
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.document.selection import Hover, Selection
from rnaeditor.ui.grid.commands import ACTIONS
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.menus import CONTEXT_MENUS
from rnaeditor.ui.grid.options import NORMAL_ZOOM, Options
from rnaeditor.ui.widgets import theme
from tests.model.samples import made_of
from tests.ui.grid.curator import CONTROL, PLAIN


def _background(style):
    return styles.styles_of(theme.current())[style].background or theme.current().base


def _turn_wheel(place, notches, modifiers=PLAIN, pixels=0, phase=Qt.ScrollPhase.NoScrollPhase):
    widget, point = place
    window, angle = widget.window(), QPoint(0, round(120 * notches))
    QTest.wheelEvent(window.windowHandle(), widget.mapTo(window, point), angle, QPoint(0, pixels), modifiers, phase)


@pytest.fixture
def large(curator):
    family = made_up_family(200, 400)
    curator.open(with_structure(family, [*family.structure, (30, 390)]))
    return curator


@pytest.mark.parametrize(
    ("key", "cell", "style"),
    [
        ("1", (1, 2), styles.FIRST_HELIX),
        ("8", (3, 2), styles.FIRST_COVARIATION + Covariation.COMPENSATORY),
        ("8", (3, 14), styles.FIRST_COVARIATION + Covariation.COMPENSATORY),
        ("8", (1, 14), styles.FIRST_COVARIATION + Covariation.CONSERVED),
        ("8", (2, 2), styles.FIRST_COVARIATION + Covariation.BROKEN),
        ("3", (1, 5), styles.FIRST_BASE + 3),
        ("4", (1, 8), styles.FIRST_LEVEL + 4),
        ("4", (2, 7), styles.PLAIN),
    ],
)
def test_colour_schemes(curator, key, cell, style):
    curator.click(curator.cell(0, 0))
    curator.press(key)
    assert curator.background(*cell) == _background(style)


def test_colours_follow_a_drag_in_rows_that_it_does_not_move(curator):
    curator.click(curator.cell(0, 0))
    curator.press("4")
    before = curator.background(1, 12)
    curator.hold(curator.cell(2, 15), curator.cell(2, 13), modifiers=CONTROL)
    assert before != curator.background(1, 12) == _background(styles.FIRST_LEVEL + 4)
    curator.release(curator.cell(2, 13))


def test_confidence_arrives_from_the_background_and_marks_only_the_doubtful(curator):
    curator.open(made_of(*["GGGCGAAAGCCCAUAGCU----"] * 5, "GGGCGAAAGCCC----AUAGCU"))
    curator.click(curator.cell(0, 0))
    curator.press("6")
    assert curator.background(5, 17) == theme.current().base
    curator.document.analyses.set_active(True)
    curator.user.wait(lambda: curator.background(5, 17) == _background(styles.FIRST_DOUBT))
    assert curator.background(1, 2) == theme.current().base


def test_hiding_the_statistics_gives_their_room_to_the_rows(curator):
    curator.open(made_of(*["GGGAAACCC"] * 80, structure="(((...)))"))
    before = len(curator.canvas.line_axis().shown)
    curator.choose(curator.track("SS_cons", 1), "Column statistics")
    assert len(curator.canvas.line_axis().shown) == before + 3


def test_probability_arrives_from_the_background(curator):
    clear_caches()
    curator.click(curator.cell(0, 0))
    curator.press("5")
    assert curator.background(1, 2) == theme.current().base
    curator.document.analyses.set_active(True)
    curator.user.wait(lambda: curator.background(1, 2) in [_background(styles.FIRST_LEVEL + level) for level in (3, 4)])


def test_the_scheme_is_remembered_and_typing_is_not(curator):
    curator.click(curator.cell(0, 0))
    curator.press("3", "Ctrl+T")
    curator.open(curator.document.alignment)
    assert curator.view.state.options == Options(scheme="base")
    assert Options.recalled({"scheme": "plaid", "tree": "no", "arcs": False}) == Options(arcs=False)


def test_a_preview_marks_the_residues_that_moved(curator):
    curator.document.show_preview(insert_gap(curator.document.alignment, [3], 15, 1), "Try")
    QApplication.processEvents()
    image = curator.canvas.grab().toImage()
    feet = (curator.canvas.cell_rect(3, column).bottomLeft().toPoint() + QPoint(5, -1) for column in range(18))
    assert np.flatnonzero([image.pixelColor(foot) == theme.current().hover for foot in feet]).tolist() == [16, 17]
    assert curator.view.legend.entries[-1].label == "moved"


def test_hovering_tells_the_other_panels(curator):
    curator.move(curator.cell(1, 14))
    assert curator.document.hover == Hover(1, (2, 14))
    curator.move(curator.name(3))
    assert curator.document.hover == Hover(3)


def test_names_are_painted_again_after_an_edit(curator):
    def on_screen():
        QApplication.processEvents()
        names, window = curator.view.margin.names, curator.window
        screen = window.screen().grabWindow(window.winId()).toImage()
        return screen.copy(names.rect().translated(names.mapTo(window, QPoint())))

    curator.click(curator.cell(0, 8))
    before = on_screen()
    curator.press("L")
    assert on_screen() != before
    curator.press("Ctrl+Z")
    assert on_screen() == before


def test_rows_annotation_is_shown_on_request(curator):
    curator.choose(curator.track("SS_cons", 0), "Rows' annotation")
    assert curator.view.state.lines.rows.tolist() == [0, 0, 1, 2, 3]
    curator.click(curator.cell(0, 8))
    curator.press("Down")
    assert curator.document.cursor == (1, 8)


def test_the_wheel_scrolls_and_with_control_zooms_about_the_pointer(large):
    _turn_wheel(large.cell(2, 2), -5)
    assert large.view.state.top == 15
    place = large.cell(20, 40)
    _turn_wheel(place, 1, CONTROL)
    assert large.view.state.options.zoom == NORMAL_ZOOM + 1
    assert np.allclose(large.canvas.cell_at(QPointF(place[1])), (20, 40), atol=1)
    large.press("Ctrl+9")
    assert len(large.view.pane.columns) >= 400


@pytest.mark.parametrize("pixels", [120, 2], ids=["X11", "macOS"])
def test_a_notch_does_the_same_whatever_pixels_the_system_claims_for_it(large, pixels):
    for place in (large.cell(2, 2), large.name(2)):
        top = large.view.state.top
        for _ in range(10):
            _turn_wheel(place, -1, pixels=-pixels)
        assert large.view.state.top == top + 30
    _turn_wheel(large.cell(62, 2), 1, CONTROL, pixels)
    assert large.view.state.options.zoom == NORMAL_ZOOM + 1
    notes = tuple(Track(f"note{number}", "." * 400) for number in range(20))
    large.open(replace(large.document.alignment, tracks=large.document.alignment.tracks + notes))
    _turn_wheel(large.track("SS_cons", 2), -1, pixels=-pixels)
    assert large.view.state.first_track == 1


def test_a_touchpad_scrolls_by_its_pixels(large):
    for phase in (Qt.ScrollPhase.ScrollBegin, *[Qt.ScrollPhase.ScrollUpdate] * 15, Qt.ScrollPhase.ScrollEnd):
        _turn_wheel(large.cell(2, 2), -10 / 120, pixels=-5, phase=phase)
    assert large.view.state.top == 5


def test_the_overview_and_going_to_a_column(large):
    overview = large.view.overview
    large.click((overview, overview.rect().center()))
    assert 200 in large.view.pane.columns
    assert large.view.state.top == pytest.approx(100 - large.view.down.pageStep() / 2, abs=10)
    large.will_type("391")
    large.press("Ctrl+G")
    assert large.document.cursor.column == 390
    assert 390 in large.view.pane.columns


def test_a_drag_beyond_the_edge_scrolls(large):
    beyond = (large.canvas, QPoint(large.canvas.width() + 8, 30))
    large.hold(large.cell(1, 35), beyond)
    large.user.wait(lambda: large.view.pane.columns.start > 3)
    large.release(beyond)
    assert large.document.selection.extent.stop >= large.view.pane.columns.stop


def test_the_split_view_shows_both_sides(large):
    large.click(large.cell(0, 30))
    large.press("F6")
    left, right = large.view.panes
    assert (30 in left.columns, 390 in right.columns) == (True, True)
    large.press("J")
    assert (right.canvas.hasFocus(), 30 in left.columns) == (True, True)
    large.press("F6")
    assert (left.canvas.hasFocus(), 390 in left.columns) == (True, True)


def test_finding_a_motif_across_gaps_and_a_name(curator):
    before, bar = curator.rows, curator.view.find_bar
    curator.press("Ctrl+F")
    QApplication.processEvents()
    assert bar.height() < 2 * bar.field.height()
    QTest.keyClicks(QApplication.focusWidget(), "yg rax")
    curator.press("Backspace")
    curator.user.wait(lambda: curator.document.selection == Selection((2,), (range(4, 10),)))
    assert (bar.field.text(), bar.summary.text()) == ("yg ra", "1 of 1: motif 1× in 1 row")
    curator.press("Ctrl+A")
    QTest.keyClicks(bar.field, "o")
    curator.user.wait(lambda: curator.document.selection == Selection((3,)))
    curator.press("Return")
    assert curator.document.selection == Selection((0,))
    bar.select_rows()
    assert curator.document.selection == Selection((0, 1, 3))
    curator.press("Esc")
    assert (bar.isHidden(), curator.canvas.hasFocus(), curator.rows) == (True, True, before)


@pytest.mark.parametrize("kind", CONTEXT_MENUS)
def test_a_context_menu_fits_a_small_screen(curator, kind):
    curator.window.menus.show_context_menu(CONTEXT_MENUS[kind], QPoint())
    menu = QApplication.activePopupWidget()
    height = sum(menu.actionGeometry(action).height() for action in menu.actions())
    menu.close()
    assert height < 740


def test_context_menus_name_real_actions_and_hold_every_edit(curator):
    offered = {name for menu in CONTEXT_MENUS.values() for name in menu if name}
    assert offered <= {*curator.window.menus.table, *curator.window.menus.menus}
    offered |= {action.id for action in ACTIONS if action.menu in offered}
    assert {action.id for action in ACTIONS if action.menu.split("/")[0] in ("Rows", "Columns", "Structure")} <= offered
