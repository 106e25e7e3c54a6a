"""Collapsed insert columns, and numbering, with real events."""

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from rnaeditor.model.edits import sliding
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.widgets import theme
from tests.model.samples import made_of
from tests.ui.grid.curator import CONTROL, gappy


@pytest.fixture
def collapsed(curator):
    curator.open(gappy())
    curator.click(curator.cell(0, 0))
    curator.press("K")
    return curator


def runs(curator):
    return [(run.start, run.stop) for run in curator.document.display.collapsed.runs]


def tip(curator, row, column):
    return curator.canvas.tip_at(QPointF(curator.cell(row, column)[1]))


def marker_colour(curator, row, column):
    corner = curator.canvas.cell_rect(row, column).topLeft().toPoint()
    return curator.canvas.grab().toImage().pixelColor(corner.x(), corner.y() + 2)


def test_markers_are_thin_count_residues_and_open_on_a_click(collapsed):
    assert runs(collapsed) == [(4, 9), (15, 16)]
    assert collapsed.canvas.cell_rect(0, 9).left() < 5 * collapsed.canvas.cell_rect(0, 0).width()
    assert tip(collapsed, 1, 4) == "3 residues in 5 collapsed columns. Click to open.\nUUC"
    assert [marker_colour(collapsed, row, 4).lightness() > 200 for row in range(3)] == [True, False, True]
    collapsed.click(collapsed.cell(1, 4))
    assert (runs(collapsed), collapsed.document.cursor) == ([(15, 16)], (1, 4))
    collapsed.double_click(collapsed.ruler(6))
    assert (runs(collapsed), collapsed.document.cursor.column) == ([(4, 9), (15, 16)], 9)
    collapsed.choose(collapsed.ruler(15), "Open or close marker")
    assert runs(collapsed) == [(4, 9)]
    assert collapsed.document.history.undo_label is None


def test_a_gappy_file_opens_collapsed_and_says_so(curator):
    curator.open(made_of(*["GGGA" + "-" * 120 + "AACCC"] * 19, "GGGA" + "U" * 120 + "AACCC"))
    assert runs(curator) == [(4, 124)]
    assert curator.told.startswith("Collapsed 120 of 129 columns: those with at least 90% gaps.")
    ((place, text, _),) = curator.view.margin.corner.links()
    assert text == "Show 120 collapsed columns"
    curator.click((curator.view.margin.corner, place.center().toPoint()))
    assert not runs(curator)


def test_a_link_closes_the_open_markers(collapsed):
    for column in (4, 15):
        collapsed.click(collapsed.cell(1, column))
    ((place, text, _),) = collapsed.view.margin.corner.links()
    assert (text, runs(collapsed)) == ("Collapse 6 open columns", [])
    collapsed.click((collapsed.view.margin.corner, place.center().toPoint()))
    assert runs(collapsed) == [(4, 9), (15, 16)]


def test_the_rules(collapsed):
    collapsed.window.trigger("collapse_empty")
    assert runs(collapsed) == [(7, 9)]
    collapsed.click(collapsed.name(1))
    collapsed.press("H")
    assert runs(collapsed) == [(4, 9), (15, 16)]
    collapsed.will_type("100")
    collapsed.window.trigger("collapse_by_gaps")
    assert runs(collapsed) == [(7, 9)]


def test_the_cursor_passes_over_a_marker_and_a_search_opens_it(collapsed):
    collapsed.press("Right", "Right", "Right", "Right")
    assert collapsed.document.cursor.column == 9
    collapsed.press("Ctrl+F")
    QTest.keyClicks(collapsed.view.find_bar.field, "UUCA")
    collapsed.user.wait(lambda: collapsed.document.selection.spans == (range(4, 10),))
    assert (collapsed.document.cursor, runs(collapsed)) == ((1, 4), [(15, 16)])


@pytest.mark.parametrize(
    ("column", "keys", "expected", "cursor"),
    [
        (3, ["Ctrl+Right"], "-GGG-----AAACCC-A", 9),
        (3, ["Space"], "GGG------AAACCC-A", 9),
        (3, ["Space", "Backspace"], "GGGA------AACCC-A", 3),
        (9, ["Del"], "GGGA-----AACCCA--", 9),
        (2, ["Shift+Alt+Right", "{"], "GGGA-----AACCCA--", 16),
    ],
)
def test_edits_pass_over_a_marker(collapsed, column, keys, expected, cursor):
    collapsed.click(collapsed.cell(2, column))
    collapsed.press(*keys)
    assert (collapsed.rows[2], collapsed.document.cursor.column) == (expected, cursor)
    assert runs(collapsed) == [(4, 9), (15, 16)]


def test_a_drag_through_hidden_residues_flags_the_marker_and_then_opens_them(collapsed):
    collapsed.hold(collapsed.cell(1, 2), collapsed.cell(1, 1), modifiers=CONTROL)
    assert runs(collapsed) == [(4, 9), (15, 16)]
    assert marker_colour(collapsed, 1, 4).hue() == pytest.approx(theme.current().hover.hue(), abs=3)
    collapsed.release(collapsed.cell(1, 1), CONTROL)
    assert collapsed.rows[1] == "GGAUUCA--AACCCUA-"
    assert runs(collapsed) == [(4, 5), (7, 9)]


def test_the_view_stays_where_it_is_when_a_drop_opens_columns_on_its_left(curator):
    curator.open(made_of("ACG" * 4 + "A" * 300 + "--", *["A--" * 4 + "A" * 302] * 19))
    curator.click(curator.cell(0, 0))
    curator.press("K", "End")
    first = curator.view.pane.columns.start
    curator.drag(curator.cell(0, 305), curator.cell(0, 306), modifiers=CONTROL)
    assert (curator.rows[0][:3], runs(curator)) == ("-AC", [])
    assert curator.view.pane.columns.start == first


def test_a_preview_opens_what_it_changes_only_while_it_is_shown(collapsed):
    document = collapsed.document
    document.show_preview(sliding.Slide(document.alignment, [0], [range(3, 4)], push=False).by(2), "Fix")
    assert runs(collapsed) == [(4, 5), (6, 9), (15, 16)]
    document.discard_preview()
    assert runs(collapsed) == [(4, 9), (15, 16)]


def test_a_new_column_stays_in_view(collapsed):
    collapsed.click(collapsed.cell(0, 10))
    collapsed.press("I")
    assert runs(collapsed) == [(4, 9), (16, 17)]


def test_columns_are_deleted_by_their_share_of_gaps(collapsed):
    collapsed.will_type("60")
    collapsed.window.trigger("delete_gappy")
    assert collapsed.rows == ["GGGAAAACCCA", "-GGAAAACCCA", "GGGA-AACCCA"]
    assert collapsed.told == "Removed 6 columns. The collapsed ones among them held 4 residues."


def test_the_dot_plot_shares_the_axis(collapsed, qtbot):
    plot = collapsed.window.findChild(DotPlotPanel)
    qtbot.waitUntil(lambda: plot.view is not None)
    facet = plot.view.plot.facets[0]
    assert facet.columns.tolist() == [0, 1, 2, 3, 9, 10, 11, 12, 13, 14, 16]
    assert facet.columns[facet.structure.right].tolist() == [14, 13, 12]
    collapsed.press("K")
    assert plot.view.plot.length == 17


def test_every_column_can_be_reached_and_an_opening_marker_moves_nothing(curator):
    curator.open(made_of(("ACGU" + "-" * 12) * 100 + "A"))
    curator.click(curator.cell(0, 0))
    curator.press("End")
    assert 1600 in curator.view.pane.columns
    first = curator.view.pane.columns.start
    curator.document.display.set_opened(range(4, 16))
    assert curator.view.pane.columns.start == first
    overview = curator.view.overview
    curator.click((overview, overview.rect().center()))
    assert 800 in curator.view.pane.columns


@pytest.mark.parametrize(
    ("numbering", "typed", "cell"),
    [
        ("columns", "10", (1, 9)),
        ("match", "5", (1, 9)),
        ("residues", "5", (1, 5)),
        ("residues", "thr:5", (2, 10)),
        ("coordinates", "51", (1, 14)),
        ("coordinates", "105", (0, 9)),
    ],
)
def test_go_to_takes_the_rulers_numbers(collapsed, numbering, typed, cell):
    collapsed.click(collapsed.cell(1, 1))
    collapsed.window.trigger(f"number_{numbering}")
    collapsed.will_type(typed)
    collapsed.press("Ctrl+G")
    assert collapsed.document.cursor == cell
    assert not collapsed.document.display.collapsed.hidden[cell[1]]


def test_the_ruler_stays_with_its_row(collapsed):
    state, before = collapsed.view.state, collapsed.view.pane.header.grab().toImage()
    collapsed.choose(collapsed.name(1), "Genome coordinates of this row")
    collapsed.window.trigger("rows_up")
    collapsed.document.set_cursor(Cell(2, 0))
    assert state.ruler_numbers()[:5].tolist() == [0, 62, 61, 60, 59]
    assert collapsed.view.pane.header.grab().toImage() != before
    collapsed.window.trigger("select_none")
    collapsed.window.trigger("number_coordinates")
    assert collapsed.told == "The coordinates of three are not in its name, as /start-end."


def test_the_other_strand_has_the_same_markers_mirrored_and_none_is_flagged(collapsed):
    display, width = collapsed.document.display, collapsed.document.shown.width
    display.set_opened(range(15, 16))
    collapsed.press("Ctrl+A")
    collapsed.window.trigger("reverse_complement")
    assert runs(collapsed) == [(width - 9, width - 4)]
    assert all(display.changed_cells(row) is None for row in collapsed.document.shown.rows)
