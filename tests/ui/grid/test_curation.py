"""What a day of curation needs beyond single edits: seeing what happened, and what is about to."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QToolButton

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.ui.document.analysis_table import PREDICTION, REPORT, TREE
from rnaeditor.ui.document.document import PREVIEW_IN_THE_WAY
from rnaeditor.ui.document.pair_edits import pair_edits
from tests.ui.shell.driving import Gate, click_button


def two_families_interleaved(count):
    chance = random.Random(1)
    stems = "AC" * 15, "GU" * 15
    return Alignment.from_sequences(
        {f"row{number}": stems[number % 2] + "-" + "".join(chance.choices("ACGU", k=8)) for number in range(count)}
    )


@pytest.mark.parametrize("count", [300, 1100], ids=["placed at once", "placed by a worker"])
def test_the_tree_of_many_unsorted_rows_is_in_view_and_selects_a_family(curator, count):
    curator.open(replace(two_families_interleaved(count), aligned=True))
    analyses, strip = curator.document.analyses, curator.view.margin.tree
    analyses.changed(TREE).connect(lambda: analyses.set_active(False))
    analyses.set_active(True)
    curator.user.wait(lambda: strip.tree_layout() is not None)
    layout = strip.tree_layout()
    points = [strip.node_point(layout, node).toPoint() for node in range(layout.tree.root + 1)]
    assert all(-1 <= point.y() <= strip.height() for point in points)
    curator.click((strip, points[layout.tree.joins[-1][0]]))
    assert curator.document.selection.rows in (tuple(range(0, count, 2)), tuple(range(1, count, 2)))


def test_the_toolbar_brings_up_the_suggestions_and_has_the_rows_checked(curator):
    window, analyses = curator.window, curator.document.analyses
    window.workspace.docks["suggestions"].hide()
    analyses.set_active(True)
    assert analyses.state(REPORT) == "unwanted"
    (button,) = (each for each in window.findChildren(QToolButton) if each.text() == "Suggestions")
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    curator.user.wait(lambda: analyses.state(REPORT) == "current")
    assert window.workspace.is_in_view("suggestions")
    assert "three" in [finding.row for finding in window.workspace.panels["suggestions"].list.findings]


def test_added_rows_are_selected_and_in_view(curator):
    curator.open(replace(two_families_interleaved(60), aligned=True))
    curator.user.paste(f">new\n{'AC' * 15}GGAUCCAU\n>newer\n{'GU' * 15}GGAUCCAU\n")
    assert curator.document.selection.rows == (60, 61)
    assert 61 in curator.canvas.line_axis().shown


def test_dropping_redundant_rows_says_first_which_would_go(curator, qtbot):
    curator.open(Alignment.from_sequences({"kept": "GGGAA-ACCC", "copy": "GGGAA-ACCC", "other": "CACUUUUGUG"}))

    def read_and_cancel(dialog):
        qtbot.waitUntil(lambda: "1 of 3 rows would go: copy" in [each.text() for each in dialog.findChildren(QLabel)])
        click_button(dialog, "Cancel")

    curator.user.will(read_and_cancel)
    curator.window.trigger("drop_redundant")
    assert curator.names == ["kept", "copy", "other"]


def test_selected_rows_open_as_an_alignment_of_their_own(curator):
    curator.click(curator.name(3))
    curator.press("L")
    curator.drag(curator.name(0), curator.name(1))
    curator.choose(curator.name(0), "Open rows in a new tab")
    copy = curator.window.document.alignment
    assert [row.text for row in copy.rows] == ["GGGC-AAAAGCCC", "GGGCUAAAAGCCC"]
    assert copy.structure == ((0, 12), (1, 11), (2, 10), (3, 9))
    assert curator.window.tab.modified
    assert len(curator.rows) == 4


def test_a_plot_does_not_edit_the_columns_that_lie_behind_a_preview(curator):
    document, before = curator.document, curator.document.alignment
    document.show_preview(insert_gap_column(before, 0), "Wider")
    ((_, pair),) = pair_edits(document, (6, 12))
    pair()
    assert (document.alignment, document.previewing, curator.told) == (before, True, PREVIEW_IN_THE_WAY)


def test_a_slow_analysis_shows_its_progress_and_can_be_cancelled(curator, monkeypatch):
    gate, analyses, status = Gate(), curator.document.analyses, curator.window.status
    monkeypatch.setattr(PREDICTION, "compute", lambda alignment, _, task: gate(alignment, task))
    analyses.set_active(True)
    curator.user.wait(lambda: status.activity.text() == PREDICTION.activity and status.cancel_button.isVisible())
    assert analyses.progress == (PREDICTION.activity, 0.5)
    QTest.mouseClick(status.cancel_button, Qt.MouseButton.LeftButton)
    assert analyses.state(PREDICTION) == "failed"
    assert status.activity.text() != PREDICTION.activity


def test_a_job_that_ends_behind_another_tab_says_whose_it_is(curator):
    gate = Gate()
    curator.user.start(gate)
    curator.window.open_alignment(curator.document.alignment, "other")
    gate.open.set()
    curator.user.wait()
    assert curator.told == "sample: Test job: nothing changed."


def test_short_names_are_not_crowded_out_by_the_tree(curator):
    curator.open(Alignment.from_sequences({"a": "GGG-AAACCC"}))
    assert curator.view.margin.names.width() > curator.view.margin.tree.width()
