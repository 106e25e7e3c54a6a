"""Asking a column, and the numbers beside the names."""

import csv

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rnaeditor.formats import load
from rnaeditor.ui.document.analysis_table import MEAN_CONFIDENCE, ROW_SCORES
from rnaeditor.ui.grid.options import Options
from tests.ui.grid.curator import LEFT
from tests.ui.shell.driving import click_button

FAMILY = """\
# STOCKHOLM 1.0
#=GS a    score  9.5
#=GS a    evalue 2e-3
#=GS b    score  100
#=GS b    evalue 1e-30
#=GS b    DE     =cmd() from soil
#=GS =c   score  -4
#=GS =c   evalue 0.5
#=GS long score  NA
#=GS long DE     From a lake
a            GGGC......AAAAGCCC
b            GAGC......GAAAGCCC
=c           GAAC.u....AAAAGCCC
long         GGGCuuuuuu-AAAGCCC
part         ----......AAAAGCCC
#=GC SS_cons <<<<..........>>>>
#=GC RF      xxxx......xxxxxxxx
//
"""


@pytest.fixture
def curator(curator):
    curator.open(load(FAMILY.encode(), "family").alignments[0])
    return curator


def selected(curator):
    return [curator.names[row] for row in curator.document.selection.rows]


@pytest.mark.parametrize(
    ("column", "label", "rows"),
    [
        (10, "with a residue here", ["a", "b", "=c", "part"]),
        (10, "with a gap here", ["long"]),
        (10, "with G here", ["b"]),
        (1, "with the same letters here", ["a", "long"]),
        (15, "that break this pair", ["=c"]),
        (17, "that break this helix", ["b", "=c"]),
        (8, "that cause this insertion", ["=c", "long"]),
        (5, "with the longest insertions here", ["long"]),
    ],
)
def test_the_menu_of_a_cell_selects_rows(curator, column, label, rows):
    curator.choose(curator.cell(0, column), f"Select rows {label}")
    assert selected(curator) == rows
    assert curator.told.startswith(f"Selected {len(rows)} of 5 rows")


def test_a_question_without_an_answer_says_so_and_hidden_rows_are_not_selected(curator):
    for column, key, told in ((0, "Q", "No row has the pair"), (11, "Q", "SS_cons has no"), (11, "Y", "There is no")):
        curator.click(curator.cell(0, column))
        curator.press(key)
        assert curator.told.startswith(told)
    curator.click(curator.cell(1, 1))
    curator.press("H", "Q")
    assert selected(curator) == ["=c"]
    assert curator.told.endswith("1 hidden row would match.")


def test_sorting_by_a_column_is_one_undo_step(curator):
    curator.choose(curator.ruler(1), "Sort rows that break this helix first")
    assert (curator.names, selected(curator)) == (["=c", "b", "a", "long", "part"], ["=c", "b"])
    curator.press("Ctrl+Z")
    curator.choose(curator.ruler(1), "Sort by the letters here")
    assert curator.names == ["b", "=c", "a", "long", "part"]


def test_the_rows_behind_a_marker_are_found_and_removed(curator):
    curator.press("K")
    left, width = curator.canvas.column_axis().extent(range(4, 10))
    marker = curator.canvas, QPoint(round(left + width / 2), curator.cell(0, 0)[1].y())
    curator.choose(marker, "Sort by the length of this insertion")
    assert curator.names[:2] == selected(curator) == ["long", "=c"]
    assert "1 to 6 inserted residues in columns 5–10" in curator.told
    curator.choose(marker, "Select rows with the longest insertions here")
    curator.press("Ctrl+Del", "Shift+D")
    assert (curator.names, curator.document.alignment.width) == (["=c", "a", "b", "part"], 13)


def pick(label):
    def answer(menu):
        (action,) = (action for action in menu.actions() if action.text() == label)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    return answer


def show(curator, *labels):
    titles = curator.view.margin.titles
    for label in labels:
        curator.user.will(pick(label))
        curator.click((titles, QPoint(10, titles.height() - 8)))
        QApplication.processEvents()


def title(curator, label):
    QApplication.processEvents()
    margin = curator.view.margin
    (place,) = (place for place in margin.fields.places() if place.field.label == label)
    return margin.titles, margin.titles.title_area(place).center().toPoint()


def column(curator, label):
    table = curator.view.state.table
    return table.texts(next(field for field in table.fields if field.label == label), curator.document.shown.rows)


def test_tags_sort_as_numbers_with_missing_values_last(curator):
    show(curator, "#=GS score", "#=GS evalue", "Description")
    for label, names in (
        ("score", ["b", "a", "=c", "long", "part"]),
        ("score", ["=c", "a", "b", "long", "part"]),
        ("evalue", ["b", "a", "=c", "long", "part"]),
        ("Description", ["b", "long", "a", "=c", "part"]),
    ):
        curator.click(title(curator, label))
        assert curator.names == names


def test_numbers_follow_an_edit_and_outlast_a_sort(curator):
    analyses, narrow = curator.document.analyses, curator.view.margin.width()
    show(curator, "Length", "Broken", "Insertion", "Confidence")
    curator.click(title(curator, "Broken"))
    curator.user.wait()
    assert curator.names[:2] == ["=c", "b"]
    analyses.set_active(True)
    curator.user.wait(lambda: analyses.result(MEAN_CONFIDENCE))
    assert curator.view.margin.width() > narrow + 150
    assert column(curator, "Length") == ["13", "12", "12", "17", "8"]
    assert (column(curator, "Broken"), column(curator, "Insertion")) == (list("21000"), list("10060"))
    curator.click(title(curator, "Confidence"))
    assert 0 < float(column(curator, "Confidence")[0]) < float(column(curator, "Confidence")[-1]) <= 1
    assert analyses.state(MEAN_CONFIDENCE) == analyses.state(ROW_SCORES) == "current"
    curator.click(curator.cell(0, 1))
    curator.press("Shift+U")
    curator.user.wait(lambda: column(curator, "Broken") == list("00000"))


def test_the_choice_is_remembered_and_a_damaged_one_is_ignored(curator):
    show(curator, "Length", "#=GS score")
    curator.open(load(b">x\nAC-GU\n>y\nACGGU\n", "other").alignments[0])
    assert [field.label for field in curator.view.state.table.fields] == ["Length"]
    curator.view.state.set_options(Options.recalled({"fields": ["unknown", 3, None, "length", "length"]}))
    assert [field.label for field in curator.view.state.table.fields] == ["Length"]
    assert Options.recalled({"fields": "length"}).fields == ()


def test_a_cutoff_on_the_histogram_selects_rows_and_filters_add_up(curator):
    def cut_at_12(dialog):
        curator.user.wait(dialog.histogram.isVisible)
        QApplication.processEvents()
        QTest.mouseClick(dialog.histogram.viewport(), LEFT, pos=QPoint(round(dialog.histogram.x_of(12)), 50))
        assert (dialog.entry.text(), dialog.count.text()) == ("12", "3 of 5 rows   a, b, part")
        click_button(dialog, "Show only them")

    def from_soil(dialog):
        curator.user.wait(lambda: QApplication.focusWindow() is dialog.windowHandle())
        QTest.keyClicks(dialog.field_box, "Desc")
        curator.user.wait(lambda: dialog.test_box.currentText() == "contains")
        QTest.keyClicks(dialog.entry, "FROM")
        QTest.keyClick(dialog.entry, Qt.Key.Key_Return)

    show(curator, "Length")
    curator.user.will(pick("Filter by Length…"), cut_at_12)
    widget, point = title(curator, "Length")
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point)))
    assert curator.view.state.lines.shown_rows.tolist() == [0, 1, 4]
    curator.user.will(from_soil)
    curator.press("Ctrl+Shift+L")
    assert selected(curator) == ["b"]


def test_the_exported_table_has_the_rows_in_view_and_no_formula(curator, tmp_path):
    curator.click(curator.name(4))
    curator.press("H")
    curator.user.will(tmp_path / "rows.tsv")
    curator.window.trigger("export_rows")
    curator.user.wait()
    with (tmp_path / "rows.tsv").open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert [(row["Name"], row["Broken"], row["score"], row["Description"]) for row in rows] == [
        ("a", "0", "9.5", ""),
        ("b", "1", "100", "'=cmd() from soil"),
        ("'=c", "2", "-4", ""),
        ("long", "0", "NA", "From a lake"),
    ]


def test_a_click_on_a_number_that_waits_to_be_asked_for_starts_computing_it(curator, monkeypatch):
    monkeypatch.setattr(MEAN_CONFIDENCE, "affordable", lambda alignment: False)
    curator.view.state.configure(fields=("confidence",))
    assert curator.document.analyses.state(MEAN_CONFIDENCE) == "held"
    curator.click(title(curator, "Confidence"))
    assert curator.document.analyses.state(MEAN_CONFIDENCE) == "pending"
