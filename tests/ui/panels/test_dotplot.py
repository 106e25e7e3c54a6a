import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, with_rows
from rnaeditor.model.edits.labels import rename_row
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.edits.rows import delete_rows, reorder_rows
from rnaeditor.model.marks import with_probabilities
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.panels.dotplot.content import Request, Sources, dot_plot
from rnaeditor.ui.panels.dotplot.painting import arrange, paint_dots, paint_letters
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import pick
from rnaeditor.ui.widgets.theme import LIGHT
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, SECOND_HELIX, dot, family, strong_pairs


@pytest.fixture
def document(make_document):
    return make_document(family(FIRST_HELIX))


@pytest.fixture
def panel(shown, document, qtbot, settle):
    panel = shown(DotPlotPanel, document)
    pick(panel.below, "information")
    qtbot.waitUntil(lambda: panel.view is not None)
    settle()
    return panel


def top(panel, facet=0):
    return panel.view.plot.facets[facet].layers[-1]


def ink(width, dots, pixel_ratio):
    """How much darker each pixel of a 300-pixel plot is for these dots."""
    alignment = Alignment.from_sequences({"row": "A" * width})
    pictures = []
    for fold in (None, PairProbabilities.summed(width, *zip(*dots, strict=True))):
        sources = Sources(alignment, ColumnCounts.of(alignment), {0: fold}.get, None, None)
        (facet,) = dot_plot(sources, Request((0,)), theme.LIGHT).facets
        image = QImage(300, 300, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            paint_dots(painter, QRectF(0, 0, 300, 300), facet, QRectF(0, 0, width, width), pixel_ratio)
        pictures.append(np.frombuffer(image.constBits(), np.uint8).reshape(300, 300, 4)[:, :, 2].astype(float))
    return (pictures[0] - pictures[1]) / (255 - theme.LIGHT.accent.red())


def test_a_dots_area_is_proportional_to_its_probability():
    found = ink(10, [(0, 6, 1.0), (2, 8, 0.25)], 1.0)
    assert found[60:90, 240:270].sum() / found[:30, 180:210].sum() == pytest.approx(0.25, abs=0.02)
    assert not np.tril(found).any()


@pytest.mark.parametrize("pixel_ratio", [1.0, None])
def test_one_pair_among_thousands_of_columns_stays_visible(pixel_ratio):
    found = ink(6000, [(1250, 4450, 1.0), (1251, 4449, 0.02)], pixel_ratio)
    assert (found[60:66, 220:226] > 0.8).sum() >= 4
    assert found.sum() < 10


def test_the_plot_follows_the_cursors_row(panel, document, settle):
    assert strong_pairs(top(panel)) >= set(FIRST_HELIX)
    document.set_cursor(Cell(1, 0))
    settle()
    assert top(panel).label == "two"
    assert strong_pairs(top(panel)) >= set(FIRST_HELIX)


def test_the_dots_follow_a_drag_and_then_another_fold(panel, document, settle):
    row = document.alignment.rows[0]
    assert row.text.endswith("-")
    document.show_draft(with_rows(document.alignment, {0: replace(row, text="-" + row.text[:-1])}))
    assert strong_pairs(top(panel)) >= {(left + 1, right + 1) for left, right in FIRST_HELIX}
    document.drop_draft()
    document.edit("Attach", lambda old: with_rows(old, {0: with_probabilities(row, [(0, 5, 1.0)])}))
    assert strong_pairs(top(panel)) == {(2, 7)}
    document.undo()
    before = top(panel).dots
    document.analyses.configure(EngineSettings(values={"temperature": 90}))
    settle()
    assert 0 < top(panel).dots.value.sum() < before.value.sum()


def test_each_letter_stands_at_its_place_on_both_axes(qapp):
    alignment = Alignment.from_sequences({"row": "......G............."})
    sources = Sources(alignment, ColumnCounts.of(alignment), {}.get, None, None)
    (facet,) = dot_plot(sources, Request((0,)), LIGHT).facets
    image = QImage(130, 130, QImage.Format.Format_Alpha8)
    image.fill(0)
    with QPainter(image) as painter:
        paint_letters(painter, QRectF(10, 10, 100, 100), facet, QRectF(2, 5, 10, 10), LIGHT)
    found = np.frombuffer(image.constBits(), np.uint8).reshape(130, -1)
    assert found[110:, 10:110].reshape(20, 10, 10).sum(axis=(0, 2)).argmax() == 4
    assert found[10:110, 110:130].reshape(10, 10, 20).sum(axis=(1, 2)).argmax() == 1
    assert not found[:110, :110].any()


def test_hover_tells_bases_and_probability_and_is_shared(panel, document):
    mouse.move(panel.view, dot(panel.view, 13, 4))
    probability = float(document.analyses.fold_of(0).lookup(2, 11))
    assert document.hover == Hover(0, (4, 13))
    assert panel.readout.text() == f"C·G   p = {probability:.2f}   one\ncolumns 5 and 14, residues 3 and 12"
    mouse.move(panel.view, QPointF(3, 3))
    assert document.hover == Hover()
    assert not panel.readout.isVisible()


@pytest.mark.parametrize("size", [(300, 420), (380, 200), (700, 300)], ids=["legend below", "cramped", "legend beside"])
def test_the_hover_text_keeps_off_the_legend_and_the_mouse(panel, document, settle, size):
    panel.resize(*size)
    document.edit("Rename", lambda old: rename_row(old, 0, "AB012345.1/1000000-1000200_with_a_long_description"))
    settle()
    for place in (dot(panel.view, 13, 4), dot(panel.view, 36, 35), dot(panel.view, 2, 36)):
        mouse.move(panel.view, place)
        covered = QRectF(panel.readout.geometry())
        assert panel.readout.isVisible()
        assert not covered.intersects(panel.view.legend_area)
        assert not covered.contains(place)


def test_a_sideways_swipe_does_not_zoom(panel):
    mouse.wheel(panel.view.viewport(), dot(panel.view, 19, 19), 0, sideways=2)
    assert panel.view.shows_all


@pytest.mark.parametrize(("axes", "x", "y"), [("column", 13, 4), ("column", 4, 13), ("residue", 11, 2)])
def test_a_click_selects_the_two_columns(panel, document, qtbot, axes, x, y):
    pick(panel.axes, axes)
    with qtbot.waitSignal(document.reveal_requested):
        mouse.click(panel.view, dot(panel.view, x, y))
    assert document.selection == Selection(spans=(range(4, 5), range(13, 14)))
    assert document.cursor == Cell(0, 4)


def test_a_double_click_unpairs_and_pairs_again(panel, document):
    mouse.double_click(panel.view, dot(panel.view, 13, 4))
    assert set(document.alignment.structure) == set(FIRST_HELIX) - {(4, 13)}
    mouse.double_click(panel.view, dot(panel.view, 13, 4))
    assert document.alignment.structure == FIRST_HELIX


def test_shift_and_a_double_click_add_the_helix_as_one_step(panel, document):
    mouse.double_click(panel.view, dot(panel.view, 33, 24), Qt.KeyboardModifier.ShiftModifier)
    assert document.alignment.structure == FIRST_HELIX + SECOND_HELIX
    document.undo()
    assert document.alignment.structure == FIRST_HELIX


def test_the_menu_adds_and_removes_helices(panel, document):
    mouse.pick_from_menu(panel.view.viewport(), dot(panel.view, 33, 24), "Add this helix of 5 pairs")
    mouse.pick_from_menu(panel.view.viewport(), dot(panel.view, 13, 4), "Remove this helix")
    assert document.alignment.structure == SECOND_HELIX


def test_a_locked_column_is_not_unpaired(panel, document, qtbot):
    document.edit("Lock", lambda old: lock_columns(old, [range(4, 5)]))
    with qtbot.waitSignal(document.message, check_params_cb=lambda text: "locked" in text):
        mouse.double_click(panel.view, dot(panel.view, 13, 4))
    assert document.alignment.structure == FIRST_HELIX


def test_compared_rows_stay_while_one_of_them_is_edited(panel, document):
    def labels():
        return [layer.label for layer in panel.view.plot.facets[0].layers if layer.upper]

    document.set_selection(Selection((0, 1, 3)))
    document.set_cursor(Cell(1, 4))
    document.set_selection(Selection((1,), (range(2, 7),)))
    assert labels() == ["one", "four", "two"]
    document.set_cursor(Cell(2, 4))
    assert labels() == ["<b>three</b>&co"]


def test_rows_side_by_side_zoom_together_and_a_click_picks_the_row(panel, document, settle):
    pick(panel.above, "apart")
    document.set_selection(Selection((0, 3)))
    settle()
    assert [facet.title for facet in panel.view.plot.facets] == ["one", "four"]
    mouse.wheel(panel.view.viewport(), dot(panel.view, 13, 4, facet=1), 2)
    assert panel.view.region.width() < 30
    mouse.click(panel.view, dot(panel.view, 13, 4, facet=1))
    assert document.cursor == Cell(3, 4)
    assert len(panel.view.plot.facets) == 2


def test_dragging_pans_without_selecting_and_fit_shows_all(panel, document):
    mouse.wheel(panel.view.viewport(), dot(panel.view, 19, 19), 3)
    before = panel.view.region
    mouse.drag(panel.view, dot(panel.view, 22, 19), dot(panel.view, 17, 19))
    assert panel.view.region.left() > before.left() + 2
    assert not document.selection
    mouse.click(panel.fit)
    assert panel.view.region == QRectF(0, 0, 38, 38)


def test_a_zoomed_plot_goes_to_the_cursors_pair(panel, document):
    panel.view.show_region(QRectF(26, 26, 10, 10))
    document.set_cursor(Cell(0, 4))
    assert panel.view.region.contains(QPointF(13.5, 4.5))


def test_the_pinned_row_outlives_sorting_but_not_its_deletion(panel, document):
    pick(panel.below, "row")
    document.set_cursor(Cell(1, 0))
    document.edit("Sort", lambda old: reorder_rows(old, [3, 2, 1, 0]))
    assert [layer.label for layer in panel.view.plot.facets[0].layers] == ["one", "two"]
    document.edit("Delete", lambda old: delete_rows(old, [3]), changes_residues=True)
    assert [layer.label for layer in panel.view.plot.facets[0].layers] == ["two", "two"]


def test_the_consensus_is_shown_with_mutual_information(panel, qtbot):
    pick(panel.above, "consensus")
    qtbot.waitUntil(lambda: strong_pairs(top(panel)) >= set(FIRST_HELIX + SECOND_HELIX))
    mouse.move(panel.view, dot(panel.view, 3, 14))
    assert "0.81 bits" in panel.readout.text()


def test_a_hidden_panel_does_no_work_and_catches_up(panel, document):
    pick(panel.above, "consensus")
    pick(panel.above, "row")
    panel.hide()
    plot = panel.view.plot
    document.edit("Delete", lambda old: delete_rows(old, [0]), changes_residues=True)
    assert panel.view.plot is plot
    assert not jobs.board().jobs
    assert document.analyses.state(PREDICTION) == "unwanted"
    panel.show()
    assert top(panel).label == "two"


@pytest.mark.parametrize("rows", [{"a": "A"}, {"a": "----", "b": "ACGU"}, {"a": "GGGAAACCC", "b": "AC"}])
def test_tiny_empty_and_unaligned_rows_can_be_plotted_and_clicked(panel, make_document, settle, rows):
    document = make_document(Alignment.from_sequences(rows))
    panel.set_document(document)
    for axes in ("residue", "column"):
        pick(panel.axes, axes)
        settle()
        panel.repaint()
        mouse.click(panel.view, dot(panel.view, 0, 0))
    assert document.selection == Selection(spans=(range(1),))


def test_making_the_panels_loads_neither_pyqtgraph_nor_numba():
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; app = QApplication([]);"
        "import rnaeditor.ui.panels.suggestions.panel;"
        "from rnaeditor.ui.panels.dotplot import panel;"
        "panel.DotPlotPanel().grab(); print([name for name in ('pyqtgraph', 'numba') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


@pytest.mark.parametrize("size", [(380, 280), (535, 440), (535, 480), (800, 300)])
def test_the_plot_stays_put_when_the_cursor_goes_to_a_row_with_a_longer_name(qapp, size):
    alignment = Alignment.from_sequences({"a": "GGG-AAACCC", "AB012345.1/100-200": "GGGAAAACCC"})
    sources = Sources(alignment, ColumnCounts.of(alignment), {}.get, None, None)
    short, long = (
        arrange(QRectF(0, 0, *size), dot_plot(sources, Request((row,), "consensus"), LIGHT))[0] for row in (0, 1)
    )
    assert short == long
