import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from rnaeditor.ui.widgets.histogram import Histogram

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def histogram(qtbot):
    widget = Histogram()
    qtbot.addWidget(widget)
    widget.show()
    qtbot.waitExposed(widget)
    return widget


def at(histogram, value):
    return QPoint(round(histogram.x_of(value)), 60)


def test_dragging_moves_the_cutoff_by_whole_numbers(qtbot, histogram):
    histogram.set_values([1, 2, 2, 7, 9, np.nan])
    moves = []
    histogram.cutoff_moved.connect(moves.append)
    qtbot.mousePress(histogram.viewport(), LEFT, pos=at(histogram, 2.2))
    qtbot.mouseMove(histogram.viewport(), at(histogram, 6.8))
    qtbot.mouseRelease(histogram.viewport(), LEFT, pos=at(histogram, 6.8))
    assert moves == [2, 7]
    assert histogram.passing.tolist() == [False, False, False, True, True, False]
    assert (histogram.all_bars.opts["height"].sum(), histogram.passing_bars.opts["height"].sum()) == (5, 2)
    qtbot.keyClick(histogram, Qt.Key.Key_Left)
    assert histogram.cutoff == 2


def test_evalues_on_a_logarithmic_axis(qtbot, histogram):
    histogram.set_values([0, 1e-40, 1e-12, 0.5], logarithmic=True)
    histogram.set_cutoff(1, passes_above=False)
    qtbot.mouseClick(histogram.viewport(), LEFT, pos=at(histogram, 1e-20))
    assert 1e-21 < histogram.cutoff < 1e-19
    assert histogram.passing.tolist() == [True, True, False, False]
    assert histogram.all_bars.opts["height"].sum() == 4


@pytest.mark.parametrize("values", [[], [np.nan], [0.25], [3, 3], [-np.inf, 0.5, np.inf], [1, 1e18], [1e-9, 2e-9]])
@pytest.mark.parametrize("logarithmic", [False, True])
def test_any_values_are_drawn(qtbot, histogram, values, logarithmic):
    histogram.set_values(values, logarithmic=logarithmic)
    qtbot.mouseClick(histogram.viewport(), LEFT, pos=QPoint(200, 60))
    assert not histogram.grab().isNull()
    assert histogram.all_bars.opts["height"].sum() == np.count_nonzero(~np.isnan(values))
