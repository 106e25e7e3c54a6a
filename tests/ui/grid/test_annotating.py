"""Lines as text, match columns and names, with real events."""

import re
import subprocess

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from rnaeditor.formats import load
from rnaeditor.model.alignment import find_track
from rnaeditor.model.names import motifs, named_helices
from rnaeditor.ui.grid.drawing.arc_labels import arc_labels
from rnaeditor.ui.grid.drawing.axis import RULER_HEIGHT
from tests.model.samples import made_of, saved
from tests.ui.grid.curator import LEFT, gappy


def line(curator, tag, row=None):
    alignment = curator.document.alignment
    found = find_track((alignment if row is None else alignment.rows[row]).tracks, tag)
    return found and found.symbols


def labels(curator):
    header = curator.view.pane.header
    return arc_labels(curator.view.state.colouring, header.column_axis(), header.height() - RULER_HEIGHT)


def test_rf_is_typed_over_from_the_clicked_column_and_across_markers(curator):
    curator.open(gappy())
    curator.window.trigger("collapse")
    curator.will_type("xy z")
    curator.double_click(curator.track("RF", 3))
    assert line(curator, "RF") == "GGGx.....y.zCCC.A"
    curator.press("Ctrl+Z")
    assert line(curator, "RF") == "GGGA.....AAACCC.A"


def test_the_editor_names_the_partner_of_the_bracket_at_its_cursor(curator):
    curator.click(curator.cell(0, 2))
    curator.user.dismisses_dialogs = True
    curator.press("S")
    assert "Column 3 pairs with 15. The line has 4 pairs." in curator.user.seen[-1]


def test_an_unbalanced_structure_is_refused_until_it_is_whole(curator):
    said = []

    def answer(dialog):
        QTest.keyClicks(dialog.text, "[")
        QTest.keyClick(dialog.text, Qt.Key.Key_Return)
        said.append((dialog.isVisible(), dialog.status.text()))
        QTest.keyClick(dialog.text, Qt.Key.Key_End)
        QTest.keyClick(dialog.text, Qt.Key.Key_Backspace)
        QTest.keyClicks(dialog.text, "]")
        QTest.keyClick(dialog.text, Qt.Key.Key_Return)

    curator.click(curator.cell(0, 8))
    curator.user.will(answer)
    curator.press("S")
    assert said == [(True, "The structure is unbalanced: '[' in column 9 has no partner.")]
    assert curator.document.alignment.pseudoknots == ((8, 17),)


@pytest.mark.parametrize("pasted", ["(((......)))", "#=GR one SS .(((.........)))..\n"])
def test_a_rows_structure_is_pasted_for_its_residues_or_for_all_columns(curator, pasted):
    def answer(dialog):
        QTest.keyClick(dialog.text, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClick(dialog.text, Qt.Key.Key_Return)

    QGuiApplication.clipboard().setText(pasted)
    curator.click(curator.cell(0, 8))
    curator.user.will(answer)
    curator.press("Shift+E")
    assert curator.document.alignment.rows[0].structure == ((0, 11), (1, 10), (2, 9))


def test_a_line_is_added_under_a_new_tag_and_removed(curator):
    def add(dialog):
        dialog.tags.lineEdit().selectAll()
        QTest.keyClicks(dialog.tags, "site")
        QTest.keyClicks(dialog.text, "**")
        QTest.keyClick(dialog.text, Qt.Key.Key_Return)

    curator.click(curator.cell(0, 2))
    curator.user.will(add)
    curator.press("E")
    assert line(curator, "site") == "..**" + "." * 14
    curator.user.will(lambda dialog: QTest.mouseClick(dialog.remove, LEFT))
    curator.double_click(curator.track("site", 2))
    assert line(curator, "site") is None


def test_a_lock_holds_against_typed_pairs(curator):
    def answer(dialog):
        QTest.mouseClick(dialog.remove, LEFT)
        said.append(dialog.status.text())
        dialog.reject()

    said = []
    curator.click(curator.cell(0, 2))
    curator.press("Shift+L")
    curator.user.will(answer)
    curator.press("S")
    assert (said, len(curator.document.alignment.structure)) == (["Column 3 is locked."], 4)


def test_cmbuild_takes_the_marked_columns(curator, program, tmp_path):
    curator.drag(curator.ruler(5), curator.ruler(6))
    curator.press("M")
    assert line(curator, "RF") == ".GGGCuuAAAA.GCcCa."
    curator.drag(curator.ruler(4), curator.ruler(5))
    curator.press("M")
    assert curator.told == "RF marks 14 match columns. Paired columns are always match columns."
    curator.window.trigger("number_helices")
    (tmp_path / "in.sto").write_text(saved(curator.document.alignment))
    subprocess.run([program("cmbuild"), "--hand", "out.cm", "in.sto"], cwd=tmp_path, check=True, capture_output=True)
    assert re.search(r"^CLEN +14$", (tmp_path / "out.cm").read_text(), re.MULTILINE)


def test_case_follows_the_match_columns_where_the_file_uses_it(curator):
    curator.open(load(b"# STOCKHOLM 1.0\na GGuuCC\nb GG..CC\n#=GC RF xx..xx\n//\n", "cased").alignments[0])
    curator.click(curator.cell(0, 2))
    curator.press("M")
    assert curator.rows == ["GGUuCC", "GG-.CC"]
    curator.will_type("50")
    curator.window.trigger("match_by_gaps")
    assert (line(curator, "RF"), curator.rows) == ("xx..xx", ["GGuuCC", "GG..CC"])


def test_names_are_given_shown_on_the_arcs_and_changed_there(curator):
    curator.click(curator.cell(0, 2))
    curator.will_type("P1")
    curator.press("B")
    curator.drag(curator.ruler(7), curator.ruler(10))
    curator.will_type("tetraloop")
    curator.press("Shift+B")
    assert [label.name.text for label in labels(curator)] == ["P1", "P1", "tetraloop"]
    for place, text in ((1, "<b>stem"), (2, "GNRA")):
        curator.will_type(text)
        curator.double_click((curator.view.pane.header, labels(curator)[place].place.center().toPoint()))
    alignment = curator.document.alignment
    assert [helix.name for helix in named_helices(alignment)] == ["<b>stem"]
    assert [(motif.text, motif.columns) for motif in motifs(alignment)] == [("GNRA", (7, 8, 9, 10))]
    assert [track.label for track in curator.view.state.tracks if "rnaeditor" in track.label] == []


def test_a_helix_keeps_its_colour_when_another_is_added(curator):
    curator.open(made_of("GAAAACAGGAAACC", structure=".......((...))"))
    before = curator.background(0, 8)
    curator.drag(curator.track("SS_cons", 0), curator.track("SS_cons", 5))
    curator.click(curator.cell(0, 2))
    assert curator.background(0, 8) == before != curator.background(0, 0)
