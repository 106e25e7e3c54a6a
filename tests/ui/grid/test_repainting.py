"""Frames paint only what has changed. The screen must still show what painting everything anew would."""

import random

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from rnaeditor.ui import jobs, theme
from rnaeditor.ui.grid.drawing.atlas import Sheet, atlas_for
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.structure.view import StructureView
from rnaeditor.ui.selection import Cell, Hover, Selection
from tests.ui.panels.mouse import FIRST_HELIX, family


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).copy()


def is_fresh(widget):
    window = widget.window()
    QApplication.processEvents()
    QApplication.processEvents()
    # What a timer has just asked for is painted too; no further timer fires here.
    QApplication.sendPostedEvents()
    QApplication.sendPostedEvents()
    area = widget.rect().translated(widget.mapTo(window, widget.rect().topLeft()))
    on_screen = window.screen().grabWindow(window.winId()).toImage().copy(area)
    return np.array_equal(pixels(on_screen), pixels(window.grab(area).toImage()))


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
            for widget in (curator.view.pane, plot.view, structure, window.status):
                assert is_fresh(widget), (widget, argument)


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
