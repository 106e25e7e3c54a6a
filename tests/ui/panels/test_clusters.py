import random

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.marks import group_of
from rnaeditor.ui.panels.clusters.dialog import ClusterDialog
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import pick
from tests.ui.panels import mouse

ANCESTORS = {
    "a": "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA",
    "b": "AAUACCCUUCAUAUAUCCGAUUAACGUUUCUCCAUACAUGAUAACAUGUAUGGAGAAACGUUAAUCAAAA",
}


def mixture():
    chance = random.Random(1)
    return Alignment.from_sequences(
        {
            name: "".join(chance.choice("ACGU") if chance.random() < 0.08 else base for base in ANCESTORS[name[0]])
            for name in ("a1", "b1", "a2", "b2", "a3")
        }
    )


@pytest.fixture
def started(window):
    window.open_alignment(mixture(), "mixture")
    jobs.board().cancel()
    window.trigger("cluster")
    dialog = window.findChild(ClusterDialog)
    yield dialog
    for left in window.findChildren(ClusterDialog):
        left.close()


@pytest.fixture
def dialog(started, qtbot):
    qtbot.waitUntil(lambda: not jobs.board().visible)
    assert started.clustering is not None
    return started


def groups(document):
    return [(row.name, group_of(row)) for row in document.alignment.rows]


def test_clusters_become_named_groups_as_one_step(dialog, window):
    before = window.document.alignment
    dialog.list.editItem(dialog.list.topLevelItem(0))
    editor = dialog.list.indexWidget(dialog.list.model().index(0, 0))
    QTest.keyClicks(editor, "tRNA")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()
    mouse.click(dialog.make_groups)
    assert groups(window.document) == [
        *[(name, "tRNA") for name in ("a1", "a2", "a3")],
        *[(name, "Cluster 2") for name in ("b1", "b2")],
    ]
    window.document.undo()
    assert window.document.alignment == before


def test_rows_that_were_deleted_meanwhile_are_passed_over(dialog, window):
    window.document.edit("Delete", lambda old: delete_rows(old, [0]), changes_residues=True)
    mouse.click(dialog.make_groups)
    assert groups(window.document) == [
        ("a2", "Cluster 1"),
        ("a3", "Cluster 1"),
        ("b1", "Cluster 2"),
        ("b2", "Cluster 2"),
    ]


def test_the_heat_map_selects_a_cluster_which_opens_as_an_alignment(dialog, window, qtbot):
    point = dialog.heat_map.frame.bottomRight() - QPointF(9, 9)
    mouse.move(dialog.heat_map, point)
    assert window.document.hover.row in (1, 3)
    assert dialog.heat_map.readout.text().endswith("similarity 1.00")
    mouse.click(dialog.heat_map, point)
    assert window.document.selection.rows == (1, 3)
    mouse.click(dialog.open_cluster)
    qtbot.waitUntil(lambda: len(window.tabs) == 2)
    assert window.document.alignment.names == ("b1", "b2")
    assert window.document.alignment.aligned


def test_the_cutoff_recuts_without_a_new_job(dialog, qtbot):
    QTest.keyClick(dialog.cutoff, Qt.Key.Key_PageUp)
    QTest.keyClick(dialog.cutoff, Qt.Key.Key_End)
    assert not jobs.board().visible
    qtbot.waitUntil(lambda: dialog.clustering.cutoff == 1)
    assert dialog.summary.text() == "0 clusters; 5 rows in none"
    assert not dialog.make_groups.isEnabled()


def test_local_clustering_is_a_job_of_its_own(dialog, qtbot):
    pick(dialog.mode, "local")
    assert dialog.progress.isVisible()
    qtbot.waitUntil(lambda: not jobs.board().visible)
    assert dialog.clustering.local
    assert dialog.clustering.labels == (1, 2, 1, 2, 1)


def test_a_cancelled_job_can_start_again_and_closing_cancels_it(started):
    jobs.board().cancel()
    assert started.heat_map.notice == "Cancelled."
    QApplication.processEvents()
    mouse.click(started.again)
    assert jobs.board().visible
    started.close()
    assert not jobs.board().visible


def test_the_dialog_closes_with_its_document(dialog, window, qtbot):
    with qtbot.waitSignal(dialog.finished):
        window.remove_tab(window.current_tab)
