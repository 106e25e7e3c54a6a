"""The covariation test in the window: the panel, the colours, the status bar, the preview and the dot plot."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from benchmarks.simulation import evolved
from rnaeditor import write
from rnaeditor.engine.covariation import evidence
from rnaeditor.engine.covariation.results import Support
from rnaeditor.model.edits.columns import keep_columns
from rnaeditor.model.edits.pairing import remove_pairs
from rnaeditor.model.marks import with_structure
from rnaeditor.model.names import Name, with_names
from rnaeditor.model.placement import move_columns
from rnaeditor.ui.document.analysis_table import COVARIATION, REPORT
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.panels.covariation.panel import CovariationPanel
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel
from rnaeditor.ui.tabs.preview_bar import PreviewBar
from rnaeditor.ui.widgets.controls import pick
from tests.engine.test_pseudoknot_prediction import BARE
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, family

STEM = tuple((5 + step, 50 - step) for step in range(6))
FALSE_STEM = tuple((15 + step, 40 - step) for step in range(5))
# SS_cons lacks the last pair of the real helix.
FAMILY = with_structure(
    evolved(120, 70, np.random.default_rng(0), pairs=STEM, height=1.0, rate_shape=None), STEM[:5] + FALSE_STEM
)


@pytest.fixture
def tested(shown, make_document, qtbot):
    def show(alignment):
        panel = shown(CovariationPanel, make_document(alignment), (1000, 200))
        qtbot.waitUntil(lambda: panel.document.analyses.state(COVARIATION) == "current")
        return panel, panel.document

    return show


def column_of(panel, number):
    return [line.cells[number][0] for line in panel.table.lines]


def without_column_5(alignment):
    return replace(alignment, rows=tuple(replace(row, text=f"{row.text[:5]}A{row.text[6:]}") for row in alignment.rows))


def test_the_table_has_the_helices_by_name_and_a_click_selects_one(tested):
    panel, document = tested(with_names(FAMILY, [Name("P1", "helix", tuple(sorted(np.ravel(FALSE_STEM))))]))
    assert (column_of(panel, 0), column_of(panel, 2)) == (["P2", "P1"], ["5", "0"])
    assert column_of(panel, 6) == ["significant", "power, no covariation"]
    assert "5 observed" in panel.summary.text() and "flatters" in panel.summary.text()
    header = panel.table.horizontalHeader()
    mouse.click(header.viewport(), QPoint(header.sectionPosition(2) + 20, 8))
    assert column_of(panel, 0) == ["P1", "P2"]
    mouse.click(panel.table.viewport(), QPoint(20, 8))
    assert document.selection == Selection(spans=(range(15, 20), range(36, 41)))
    QTest.keyClick(panel.table, Qt.Key.Key_Down)
    assert document.cursor.column == 5
    pick(panel.kind, "pairs")
    assert column_of(panel, 1).count("not in SS_cons") == 1 and len(panel.table.lines) == 11


@pytest.mark.parametrize(
    ("spans", "pair", "title"),
    [
        ((), (5, 50), "Pair 6·51: significant"),
        ((), (10, 45), "Pair 11·46, not in SS_cons: significant"),
        ((range(5, 6), range(60, 61)), (5, 60), "Pair 6·61, not in SS_cons: "),
    ],
)
def test_a_click_on_a_count_selects_its_rows(tested, settle, spans, pair, title):
    panel, document = tested(FAMILY)
    document.set_cursor(Cell(0, pair[0]))
    document.set_selection(Selection(spans=spans))
    settle()
    counts = panel.pair_view.counts
    labels = [counts.item(number).text().split() for number in range(counts.count())]
    assert sum(int(count) for _, count in labels) == 120
    number = max(range(len(labels)), key=lambda number: int(labels[number][1]))
    mouse.click(counts.viewport(), counts.visualItemRect(counts.item(number)).center())
    settle()
    having = [n for n, row in enumerate(FAMILY.rows) if row.text[pair[0]] + row.text[pair[1]] == labels[number][0]]
    assert document.selection == Selection(tuple(having))
    assert panel.pair_view.title.text().startswith(title)


def test_edits_are_rescored_before_the_null_is_done(tested, qtbot, monkeypatch):
    panel, document = tested(FAMILY)
    allowed, real = threading.Event(), evidence.null_distribution
    monkeypatch.setattr(evidence, "null_distribution", lambda *given: allowed.wait(60) and real(*given))
    document.edit("Unpair", lambda old: remove_pairs(old, STEM[4:5]))
    qtbot.waitUntil(lambda: document.analyses.state(COVARIATION) == "current")
    assert column_of(panel, 2) == ["4", "0"]
    document.edit("Type", without_column_5, changes_residues=True)
    qtbot.waitUntil(lambda: column_of(panel, 2) == ["3", "0"])
    assert document.analyses.result(COVARIATION) is None and "Updating" in panel.summary.text()
    allowed.set()
    qtbot.waitUntil(lambda: "Updating" not in panel.summary.text())
    document.edit("Insert", lambda old: move_columns(old, np.arange(1, 71), 71))
    assert document.analyses.latest(COVARIATION).by_pair[7, 50].significant


def test_a_preview_that_cuts_many_columns_is_tested_anew(tested, settle):
    _, document = tested(FAMILY)
    document.show_preview(keep_columns(FAMILY, np.arange(70) < 55), "Trim", changes_residues=True)
    settle()
    report = document.analyses.latest(COVARIATION)
    assert report.tested_columns == 55 and report.by_pair[5, 50].significant


def test_too_few_rows_are_said_to_be(tested):
    assert tested(family(FIRST_HELIX))[0].summary.text().startswith("Too few rows to tell (4)")


def test_the_colours_the_status_bar_the_dot_plot_and_a_preview_follow_the_test(user, window, tmp_path, qtbot):
    write(FAMILY, tmp_path / "family.sto")
    user.open(tmp_path / "family.sto")
    user.press("2")
    qtbot.waitUntil(lambda: "covarying 5, expected" in window.status.scores.text())
    i, j = max(FALSE_STEM, key=lambda pair: window.document.analyses.result(COVARIATION).by_pair[pair].power)
    rows = [row for row in FAMILY.rows if row.text[i] + row.text[j] in ("GC", "CG", "AU", "UA")]
    looks = window.view.state.colouring.cells(rows[:1], np.array([5, i, 10, 0]))[1][0].tolist()
    supports = [styles.FIRST_SUPPORT + Support.SIGNIFICANT, styles.FIRST_SUPPORT + Support.NO_COVARIATION]
    assert looks == [*supports, styles.COVARIES_OUTSIDE, styles.PLAIN]

    plot = window.panel(DotPlotPanel)
    pick(plot.below, "covariation")
    qtbot.waitUntil(lambda: plot.view is not None and plot.view.plot is not None)
    lower = {layer.label: layer.dots.left.tolist() for layer in plot.view.plot.facets[0].layers if not layer.upper}
    assert (lower["significant"], lower["not in SS_cons"]) == ([5, 6, 7, 8, 9], [10])

    window.document.show_preview(remove_pairs(window.document.alignment, STEM[:2]), "Unpair")
    qtbot.waitUntil(lambda: "covarying 5 → 3" in window.findChild(PreviewBar).scores.text())
    qtbot.waitUntil(lambda: "covarying 3," in window.status.scores.text())
    window.document.discard_preview()
    assert "covarying 5," in window.status.scores.text()


def test_suggestions_add_and_remove_helices_also_while_the_rows_wait_to_be_checked(
    shown, make_document, qtbot, monkeypatch
):
    monkeypatch.setattr(REPORT, "affordable", lambda alignment: False)
    panel = shown(SuggestionsPanel, make_document(FAMILY), (900, 240))
    qtbot.waitUntil(lambda: bool(panel.list.findings))
    assert [finding.tag for finding in panel.list.findings] == ["Covarying", "No support"] and not panel.list.stale
    for _ in range(2):
        mouse.click(panel.list.viewport(), QPoint(200, 10))
        assert panel.document.previewing
        QTest.keyClick(panel.list, Qt.Key.Key_Return)
    assert panel.document.alignment.structure == STEM and not panel.list.findings
    panel.document.undo()
    panel.document.undo()
    assert len(panel.list.findings) == 2


def test_the_window_predicts_pseudoknots_unless_told_not_to(user, window, tmp_path):
    write(BARE, tmp_path / "family.sto")
    user.open(tmp_path / "family.sto")
    for wanted in (True, False):
        window.trigger("fold")
        user.wait()
        assert bool(window.document.alignment.pseudoknots) == wanted
        window.parameters.pseudoknots_box.click()
