"""One cursor, selection and hover, between the grid and the panels of the real window."""

import numpy as np
import pytest

from rnaeditor.ui.document.analysis_table import REPORT
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.parameters import ParameterPanel
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel
from rnaeditor.ui.widgets.controls import pick
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, dot, family, strong_pairs


@pytest.fixture
def parts(window, qtbot, settle):
    pick(window.panel(DotPlotPanel).below, "information")
    window.open_alignment(family(FIRST_HELIX), "family")
    dots, structure = window.panel(DotPlotPanel), window.panel(StructurePanel)
    qtbot.waitUntil(lambda: dots.view is not None and bool(structure.view.drawings))
    qtbot.waitUntil(lambda: bool(strong_pairs(dots.view.plot.facets[0].layers[-1])))
    return {"grid": window.view.pane.canvas, "dotplot": dots.view, "structure": structure.view}


def column_13(parts, name):
    if name == "grid":
        return parts[name].cell_rect(0, 13).center()
    return dot(parts[name], 13, 4) if name == "dotplot" else parts[name].places(0, np.array([13]))[0]


def picture_at_column_13(parts, name):
    centre = column_13(parts, name).toPoint()
    return parts[name].grab().toImage().copy(centre.x() - 12, centre.y() - 12, 24, 24)


@pytest.mark.parametrize("source", ["grid", "dotplot", "structure"])
def test_hover_and_a_click_in_one_part_show_in_the_others(parts, window, source):
    others = [name for name in parts if name != source]
    mouse.move(window, window.rect().bottomRight())
    untouched = {name: picture_at_column_13(parts, name) for name in others}
    mouse.move(parts[source], column_13(parts, source))
    assert 13 in window.document.hover.columns
    assert all(picture_at_column_13(parts, name) != untouched[name] for name in others)
    mouse.move(window, window.rect().bottomRight())
    assert all(picture_at_column_13(parts, name) == untouched[name] for name in others)
    mouse.click(parts[source], column_13(parts, source))
    mouse.move(window, window.rect().bottomRight())
    assert all(picture_at_column_13(parts, name) != untouched[name] for name in others)


def test_the_dot_plot_and_the_structure_follow_a_drag_before_it_ends(parts, window, qtbot):
    grid, seen = parts["grid"], {}
    pick(window.panel(StructurePanel).letters, "row")
    window.document.set_selection(Selection((0,), (range(11, 16),)))
    moved_helix = {(i, j + 2) for i, j in FIRST_HELIX}

    def look():
        qtbot.waitUntil(lambda: strong_pairs(parts["dotplot"].plot.facets[0].layers[-1]) >= moved_helix)
        qtbot.waitUntil(lambda: parts["structure"].drawings[0].lettering.letters[11:16] == "--GCG")
        seen["drafting"] = window.document.drafting

    mouse.drag(grid, grid.cell_rect(0, 13).center(), grid.cell_rect(0, 15).center(), look)
    assert seen["drafting"]


def test_a_panel_behind_a_tab_does_no_work(parts, window, qtbot):
    analyses = window.document.analyses
    window.panel(SuggestionsPanel)
    qtbot.waitUntil(lambda: analyses.state(REPORT) != "unwanted")
    suggestions = window.panel(SuggestionsPanel)
    window.panel(ParameterPanel)
    qtbot.waitUntil(lambda: suggestions.document is None)
    assert analyses.state(REPORT) in ("unwanted", "current")
