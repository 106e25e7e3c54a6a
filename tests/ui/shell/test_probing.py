"""Probing data and constraints in the real window."""

import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import rnaeditor
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.probing import probed_rows, reactivities
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_columns
from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.storage import snapshot
from tests.ui.shell.driving import SMALL, Gate, click_button
from tests.ui.shell.test_opening import choosing

VALUES = [0, 0.1, 0, 0.2, 1.5, 0.5, np.nan, 2, 0.1, 0, 0, 0.3]


@pytest.fixture
def shape(tmp_path):
    """Writes a file of VALUES, with these letters or none."""

    def write(letters=" " * 12):
        path = tmp_path / "data.shape"
        path.write_text("".join(f"{at + 1} {letter} {VALUES[at]}\n" for at, letter in enumerate(letters)))
        return path

    return write


def test_dropped_data_go_to_their_row_and_are_coloured_saved_and_undone(user, window, small, shape):
    user.drop(shape("GGACGAAAGUCC"))
    assert probed_rows(window.document.alignment) == [2]
    assert window.tab.banners.texts["probing"] == "Attached SHAPE data to three."
    click_button(window.tab.banners, "Colour by reactivity")
    colouring = window.view.state.colouring
    cells = colouring.cells(colouring.alignment.rows[1:3], np.arange(3, 9))[1]
    low, medium, high = range(styles.FIRST_REACTIVITY, styles.FIRST_REACTIVITY + 3)
    assert cells.tolist() == [[styles.PLAIN] * 6, [low, styles.PLAIN, styles.PLAIN, high, medium, styles.PLAIN]]
    user.press("Ctrl+S")
    user.wait()
    assert_array_equal(rnaeditor.reactivities(small, "three"), VALUES)
    window.trigger("remove_probing")
    assert not probed_rows(window.document.alignment)
    user.press("Ctrl+Z")
    assert_array_equal(reactivities(window.document.alignment.rows[2]), VALUES)


def test_data_without_letters_ask_for_their_row(user, window, small, shape):
    user.will(choosing(1, "Attach"))
    user.drop(shape())
    assert probed_rows(window.document.alignment) == [2]


def test_data_for_another_sequence_are_refused(user, window, small, shape):
    user.drop(shape("GGACGAAAGUCA"))
    assert "it has A at position 12, where three has C" in window.banners.texts["error"]
    assert len(window.tabs) == 1
    assert window.document.history.undo_label is None


def test_data_may_be_dropped_together_with_their_alignment(user, window, shape, tmp_path):
    (tmp_path / "small.sto").write_text(SMALL)
    user.drop(shape("GGACGAAAGUCC"), tmp_path / "small.sto")
    assert [probed_rows(tab.document.alignment) for tab in window.tabs] == [[2]]


def test_the_profile_shows_the_values_and_leads_to_their_cells(user, window, small, shape):
    user.drop(shape("GGACGAAAGUCC"))
    panel = window.workspace.panels["reactivity"]
    user.wait(lambda: panel.view is not None and panel.view.box.width() > 200)
    assert [bars.opts["x"].tolist() for bars in panel.view.bars[1:]] == [[6], [5, 8]]
    assert panel.summary.text().endswith("mean 0.09 paired, 1.33 unpaired")
    QTest.mouseClick(
        panel.view.viewport(), Qt.MouseButton.LeftButton, pos=panel.view.area_of(range(7, 8)).center().toPoint()
    )
    assert window.document.cursor == (2, 9)
    middle, still = QPointF(panel.view.rect().center()), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    on_screen = panel.view.mapToGlobal(middle)
    wheel = QWheelEvent(middle, on_screen, QPoint(), QPoint(0, 120), *still, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(panel.view.viewport(), wheel)
    assert panel.fit.isEnabled()
    QTest.mouseClick(panel.fit, Qt.MouseButton.LeftButton)
    assert panel.view.shows_all
    QTest.mouseClick(panel.remove, Qt.MouseButton.LeftButton)
    assert panel.notice.isVisible()
    assert not probed_rows(window.document.alignment)


def test_holding_is_visible_undoable_and_saved(user, window, small):
    canvas = window.view.pane.canvas
    user.wait(lambda: not canvas.size().isEmpty())
    user.click_cell(1, 6)
    # A key gives the window the focus, which changes how the cursor looks.
    user.press("Right")

    def cell():
        # The canvas as a whole changes its height while the tracks arrive.
        return canvas.grab(canvas.cell_rect(*window.document.cursor).toRect()).toImage()

    free = cell()
    user.press("O")
    assert cell() != free
    user.press("O")
    assert cell() == free
    user.press("Ctrl+Z")
    user.click_cell(0, 0)
    user.press("Shift+O")
    user.press("Ctrl+S")
    user.wait()
    saved = rnaeditor.read(small)
    assert np.flatnonzero(held_unpaired(saved.rows[1])).tolist() == [6]
    assert np.flatnonzero(held_unpaired_columns(saved)).tolist() == [0]
    assert saved.structure == ((1, 12), (2, 11), (3, 10))
    window.trigger("free_all")
    assert [len(each.tracks) for each in (window.document.alignment, window.document.alignment.rows[1])] == [1, 0]


def test_data_that_are_attached_during_a_job_outlive_it_and_a_crash(user, window, small, tmp_path):
    gate = Gate(lambda old: insert_gap_column(old, 2))
    user.start(gate)
    window.document.edit("Attach", lambda old: rnaeditor.attach(old, VALUES, "three"))
    gate.open.set()
    user.wait(lambda: window.document.alignment.width == 15)
    (tmp_path / "recovery").write_bytes(snapshot.encode(snapshot.Origin("small"), window.document.alignment))
    assert_array_equal(reactivities(snapshot.read_alignment(tmp_path / "recovery").rows[2]), VALUES)


@pytest.mark.parametrize(
    "change",
    [
        lambda old: rnaeditor.attach(old, VALUES, 0),
        lambda old: rnaeditor.hold_unpaired(old, range(6, 7)),
        lambda old: rnaeditor.hold_unpaired(old, range(6, 7), rows=0),
    ],
)
def test_new_evidence_outdates_the_prediction(change):
    alignment = rnaeditor.read(io.StringIO(SMALL))
    assert not PREDICTION.unaffected(alignment, change(alignment))
