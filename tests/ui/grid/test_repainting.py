"""The screen must show what painting everything anew, without any cache, would."""

import random
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, QRectF
from PySide6.QtGui import QImage, QPicture, QPixmap
from PySide6.QtWidgets import QApplication, QWidget

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.grid.state import Matches
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.structure.view import StructureView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.paint_cache import Memo
from tests.ui.grid.curator import gappy
from tests.ui.panels.mouse import FIRST_HELIX, HAIRPINS, SECOND_HELIX, family


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).copy()


def stale(window, *widgets):
    """Those that look otherwise on the screen than when they are painted anew, with every Memo passed over."""
    QApplication.processEvents()
    QApplication.processEvents()
    # What a timer has just asked for is painted too; no further timer fires here.
    QApplication.sendPostedEvents()
    QApplication.sendPostedEvents()
    on_screen = window.screen().grabWindow(window.winId()).toImage()
    with patch.object(Memo, "get", lambda memo, key, make: make()):
        anew, ratio = window.grab().toImage(), window.devicePixelRatioF()
    areas = [QRect(widget.mapTo(window, QPoint()) * ratio, widget.size() * ratio) for widget in widgets]
    return [
        widget
        for widget, area in zip(widgets, areas, strict=True)
        if not np.array_equal(pixels(on_screen.copy(area)), pixels(anew.copy(area)))
    ]


@pytest.mark.parametrize("zoomed", [False, True])
def test_nothing_stale_stays_on_the_screen(curator, qtbot, zoomed):
    curator.open(family(FIRST_HELIX))
    document, window, chance = curator.document, curator.window, random.Random(0)
    document.analyses.set_active(True)
    plot, structure = window.findChild(DotPlotPanel), window.findChild(StructureView)
    qtbot.waitUntil(lambda: plot.view is not None and bool(structure.drawings) and not jobs.board().jobs)
    document.analyses.set_active(False)
    plot.view.show_region(QRectF(0, 0, 12, 12) if zoomed else None)
    for _ in range(25):
        row, column = chance.randrange(len(document.shown.rows)), chance.randrange(document.shown.width - 2)
        steps = (
            (document.set_cursor, Cell(row, column)),
            (document.set_hover, Hover(row, (column,))),
            (document.set_selection, chance.choice([Selection(), Selection((0, 1), (range(column, column + 2),))])),
            (window.trigger, chance.choice(["gap_right", "delete_gap_before", "undo", "zoom_in", "zoom_out"])),
        )
        for function, argument in steps:
            function(argument)
            assert not stale(window, curator.view, plot.view, structure, window.status), argument


def test_nothing_stale_stays_among_more_cells_than_are_in_view(curator, qtbot):
    texts = list(HAIRPINS.values())
    rows = {f"row{number}": "".join(texts[(number + part) % 4] for part in range(12)) for number in range(70)}
    curator.open(with_structure(Alignment.from_sequences(rows), [*FIRST_HELIX, *SECOND_HELIX]))
    document, window, view, chance = curator.document, curator.window, curator.view, random.Random(0)
    plot = window.findChild(DotPlotPanel)
    document.analyses.set_active(True)
    document.analyses.request_folds(range(len(rows)))
    qtbot.waitUntil(lambda: all(map(document.analyses.fold_of, range(len(rows)))) and plot.view is not None)
    qtbot.waitUntil(lambda: not jobs.board().jobs)
    document.analyses.set_active(False)
    assert len(plot.view.plot.facets[0].layers[-1].dots.left)
    edits = ["slide_left", "slide_right", "gap_right", "undo", "insert_column", "remove_helix", "rows_down"]
    marks = ["lock_rows", "lock_columns", "unlock_all", "typing", "pair", "select_rows", "select_none", "split_view"]
    looks = ["zoom_in", "zoom_out", "colour_covariation", "colour_conservation", "colour_helix", "show_arcs"]
    for turn in range(24):
        row, column = chance.randrange(40), chance.randrange(70)
        found = Matches(frozenset(), {document.shown.rows[row].key: [chance.randrange(30), 40]}, 4)
        steps = (
            (document.set_cursor, Cell(row, column)),
            (document.set_hover, Hover(chance.choice([None, row + 1]), (column + 1, column + 9)[: turn % 3])),
            (document.set_selection, Selection(tuple(range(row % 4, 60, 1 + turn % 2)), (range(2, 16),))),
            (window.trigger, edits[turn % len(edits)]),
            (window.trigger, marks[turn % len(marks)]),
            (window.trigger, looks[turn % len(looks)]),
            (view.state.set_matches, found),
            (chance.choice([view.down, view.pane.across]).setValue, chance.randrange(8)),
            (plot.axes.setCurrentIndex, turn // 8 % 2),
        )
        for function, argument in chance.sample(steps, len(steps)):
            function(argument)
            assert not stale(window, view, plot.view), (turn, argument)


def test_nothing_stale_stays_as_columns_collapse_and_open(curator, qtbot):
    curator.open(gappy())
    document, window, plot = curator.document, curator.window, curator.window.findChild(DotPlotPanel)
    qtbot.waitUntil(lambda: plot.view is not None)
    document.set_cursor(Cell(1, 3))
    steps = "collapse number_helices slide_left toggle_marker toggle_marker number_residues undo zoom_out collapse"
    for step in steps.split():
        window.trigger(step)
        assert not stale(window, curator.view, plot.view), step


def pictures_in(value, path, seen):
    """The paths to the images that a value holds outside of any Memo, through containers and the window's objects."""
    if id(value) in seen or isinstance(value, Memo):
        return
    seen[id(value)] = value
    if isinstance(value, QImage | QPixmap | QPicture):
        yield path
    elif isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from pictures_in(part, path, seen)
    elif type(value).__module__.startswith(("rnaeditor.ui.grid", "rnaeditor.ui.panels")):
        for name, part in getattr(value, "__dict__", {}).items():
            yield from pictures_in(part, f"{type(value).__name__}.{name}", seen)


def test_every_kept_picture_is_in_a_memo_where_these_tests_reach_it(curator, qtbot):
    window = curator.window
    qtbot.waitUntil(lambda: window.findChild(DotPlotPanel).view is not None)
    window.grab()
    assert not list(pictures_in(window.findChildren(QWidget), "", {}))
    curator.view.overview.kept = {0: [QPixmap()]}
    assert list(pictures_in(window.findChildren(QWidget), "", {})) == ["Overview.kept"]


def test_a_memo_whose_key_lacks_something_is_found_out(curator):
    get = Memo.get
    with patch.object(Memo, "get", lambda memo, key, make: get(memo, None, make)):
        curator.window.trigger("insert_column")
        assert not stale(curator.window, curator.canvas)
        curator.window.trigger("insert_column")
        assert stale(curator.window, curator.canvas)


def test_the_predictions_colours_follow_the_structure(curator, qtbot):
    curator.open(family(FIRST_HELIX))
    document, window = curator.document, curator.window
    document.analyses.set_active(True)
    qtbot.waitUntil(lambda: document.analyses.result(PREDICTION) is not None and not jobs.board().jobs)
    document.analyses.set_active(False)
    assert set(FIRST_HELIX) & set(document.analyses.result(PREDICTION).pairs)
    for step in (partial(document.set_cursor, Cell(0, 3)), partial(window.trigger, "remove_helix"), document.undo):
        step()
        assert not stale(window, curator.view.pane)


def test_the_scores_have_the_room_that_their_text_needs(curator):
    scores = curator.window.status.scores
    for text in ("identity 70%", "identity 70% and a great many broken pairs", "70%"):
        scores.setText(text)
        QApplication.processEvents()
        assert 0 <= scores.contentsRect().width() - scores.fontMetrics().horizontalAdvance(text) < 40


def test_the_menu_names_the_step_that_would_be_undone(curator):
    menus = curator.window.menus
    curator.click(curator.cell(0, 1))
    curator.window.trigger("gap_right")
    menus.menus["Edit"].popup(curator.window.pos())
    menus.menus["Edit"].hide()
    assert menus.actions["undo"].text() == f"Undo {curator.document.history.undo_label.lower()}"
    assert menus.actions["redo"].text() == "Redo"
