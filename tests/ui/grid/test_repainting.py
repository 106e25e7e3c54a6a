"""Frames paint only what has changed. The screen must still show what painting everything anew would."""

import random
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.grid.drawing.atlas import Sheet, atlas_for
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.parts.cells import Cells
from rnaeditor.ui.grid.parts.footer import Tracks
from rnaeditor.ui.grid.parts.header import Header
from rnaeditor.ui.grid.state import Matches
from rnaeditor.ui.grid.tracks import TRACK_HEIGHT, Bars, bars_image, paint_bars
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.structure.view import StructureView
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.paint_cache import Backdrop
from tests.ui.panels.mouse import FIRST_HELIX, HAIRPINS, SECOND_HELIX, family


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).copy()


def forget_pictures(window):
    for cells in window.findChildren(Cells):
        cells._sheet, cells._on_sheet, cells._marked = Sheet(), None, None
    for tracks in window.findChildren(Tracks):
        tracks._pictures.clear()
    for header in window.findChildren(Header):
        header._backdrop = Backdrop()
    if view := window.findChild(DotPlotPanel).view:
        view._backdrop = Backdrop()


def stale(window, *widgets):
    """Those that look otherwise on the screen than when they are painted anew, with nothing kept."""
    QApplication.processEvents()
    QApplication.processEvents()
    # What a timer has just asked for is painted too; no further timer fires here.
    QApplication.sendPostedEvents()
    QApplication.sendPostedEvents()
    on_screen = window.screen().grabWindow(window.winId()).toImage()
    forget_pictures(window)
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
    document.analysis.set_active(True)
    plot, structure = window.findChild(DotPlotPanel), window.findChild(StructureView)
    qtbot.waitUntil(lambda: plot.view is not None and bool(structure.drawings) and not jobs.board().jobs)
    document.analysis.set_active(False)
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
            assert not stale(window, curator.view.pane, plot.view, structure, window.status), argument


def test_nothing_stale_stays_among_more_cells_than_are_in_view(curator, qtbot):
    texts = list(HAIRPINS.values())
    rows = {f"row{number}": "".join(texts[(number + part) % 4] for part in range(12)) for number in range(70)}
    curator.open(with_structure(Alignment.from_sequences(rows), [*FIRST_HELIX, *SECOND_HELIX]))
    document, window, view, chance = curator.document, curator.window, curator.view, random.Random(0)
    plot = window.findChild(DotPlotPanel)
    document.analysis.set_active(True)
    document.analysis.request_folds(range(len(rows)))
    qtbot.waitUntil(lambda: all(map(document.analysis.fold_of, range(len(rows)))) and plot.view is not None)
    qtbot.waitUntil(lambda: not jobs.board().jobs)
    document.analysis.set_active(False)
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
            assert not stale(window, *view.panes[: 1 + view.state.options.split], plot.view), (turn, argument)


def test_cells_whose_painting_is_put_off_do_no_work_and_then_catch_up(curator):
    curator.open(family(FIRST_HELIX))
    canvas = curator.view.pane.canvas
    assert not stale(curator.window, canvas)
    before = canvas._sheet.image.copy()
    canvas.setUpdatesEnabled(False)
    curator.window.trigger("insert_column")
    QApplication.processEvents()
    assert canvas._sheet.image == before
    canvas.setUpdatesEnabled(True)
    assert not stale(curator.window, canvas)
    assert canvas._sheet.image != before


def test_the_predictions_colours_follow_the_structure(curator, qtbot):
    curator.open(family(FIRST_HELIX))
    document, window = curator.document, curator.window
    document.analysis.set_active(True)
    qtbot.waitUntil(lambda: document.analysis.prediction is not None and not jobs.board().jobs)
    document.analysis.set_active(False)
    assert set(FIRST_HELIX) & set(document.analysis.prediction.pairs)
    for step in (partial(document.set_cursor, Cell(0, 3)), partial(window.trigger, "remove_helix"), document.undo):
        step()
        assert not stale(window, curator.view.pane)


@pytest.mark.parametrize("ratio", [1, 2])
@pytest.mark.parametrize("step", [1, 3, 11])
def test_bars_on_the_screen_are_those_of_a_figure(qapp, step, ratio):
    chance, look = np.random.default_rng(0), theme.LIGHT
    bars = Bars(tuple((colour, chance.choice([0, 0.02, 0.3, 0.55, 1], 40)) for colour in look.covariation))
    expected = QImage(40 * step * ratio, TRACK_HEIGHT * ratio, QImage.Format.Format_RGB32)
    expected.setDevicePixelRatio(ratio)
    expected.fill(look.base)
    with QPainter(expected) as painter:
        paint_bars(painter, bars, Axis(range(40), step), 0)
    assert bars_image(bars, step, look.base, ratio) == expected


def test_a_sheet_that_is_mended_equals_a_new_one(qapp):
    chance, sheet = np.random.default_rng(0), Sheet()
    letters, styles = np.full((6, 9), ord("A"), np.uint8), np.zeros((6, 9), np.uint8)
    for step in range(40):
        atlas = atlas_for(theme.LIGHT if step < 30 else theme.DARK, 9, 14, 1)
        letters, styles = letters.copy(), styles.copy()
        letters[chance.integers(6), chance.integers(9)] = chance.choice(list(b"ACGU-"))
        styles[chance.integers(6), chance.integers(9)] = chance.integers(4)
        sheet.show(atlas, letters, styles)
        assert sheet.image == atlas.image(letters, styles)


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
