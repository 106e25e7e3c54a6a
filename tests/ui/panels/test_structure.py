import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from rnaeditor.api.files import read, write
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import keep_columns
from rnaeditor.model.edits.naming import name_helix, name_motif
from rnaeditor.model.marks import structure_is_predicted
from rnaeditor.model.stem_turns import Turn, turned_columns
from rnaeditor.ui.document.analysis_table import COVARIATION, PREDICTION
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.panels.base import UNALIGNED
from rnaeditor.ui.panels.structure.annotation import Role
from rnaeditor.ui.panels.structure.panel import StructurePanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.widgets.controls import pick
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, SECOND_HELIX, family

KNOT = ((8, 29), (9, 28))


@pytest.fixture
def drawn(shown, make_document, settle, qtbot):
    def draw(alignment):
        panel = shown(StructurePanel, make_document(alignment))
        # The test's result adds to the legend, which moves the drawing.
        qtbot.waitUntil(lambda: panel.document.analyses.state(COVARIATION) != "pending")
        panel.refresh()
        settle()
        return panel, panel.document

    return draw


def base(panel, column, drawing=0):
    return panel.view.places(drawing, np.array([column]))[0]


def choose(panel, label):
    next(action for action in panel.options.actions() if action.text() == label).trigger()


def labels(panel, role):
    return [label.text for label in panel.view.drawings[0].labels() if label.role == role]


def changes(drawing):
    """What the legend calls each pair's colour."""
    meanings = {key.colour.name(): key.label for key in drawing.colouring.keys if key.colour}
    return [
        meanings[drawing.colouring.pairs[pair].name()] if pair in drawing.colouring.pairs else None
        for pair in drawing.outline.pairs
    ]


def compare(panel, qtbot):
    mouse.click(panel.compare)
    qtbot.waitUntil(lambda: len(panel.view.drawings) == 2)


def test_both_styles_mark_conservation_and_leave_gap_columns_out(drawn, settle):
    panel, _ = drawn(family(FIRST_HELIX, KNOT))
    (drawing,) = panel.view.drawings
    assert drawing.outline.columns.tolist() == [*range(2, 16), *range(18, 36)]
    assert drawing.lettering.letters[7:11] == "AAAA"
    assert (drawing.outline.pseudoknots, drawing.broken) == (KNOT, set(KNOT))
    assert labels(panel, Role.KNOT) == ["PK1"] * 3
    choose(panel, "The commonest bases")
    pick(panel.colours, "changes")
    settle()
    (drawing,) = panel.view.drawings
    assert drawing.lettering.letters[2:11] == "GGCGCAAAA"
    assert [drawing.lettering.glyphs[drawing.lettering.kinds[at]].fill is not None for at in (2, 7)] == [False, True]
    assert changes(drawing) == ["compensatory"] * 5 + ["broken"] * 2


def test_a_row_is_drawn_on_the_same_shape_with_its_insertion(drawn, settle):
    panel, document = drawn(family(FIRST_HELIX, five="--GG-GCAAAAGCGAC--AAAAGACUGGAAACAGUC--"))
    layout = panel.view.drawings[0].diagram.layout
    pick(panel.letters, "row")
    pick(panel.colours, "changes")
    document.set_cursor(Cell(3, 0))
    settle()
    assert labels(panel, Role.INSERTED) == ["+A"]
    document.set_cursor(Cell(4, 0))
    settle()
    (drawing,) = panel.view.drawings
    assert (drawing.title, drawing.lettering.letters[2:7]) == ("five", "GG-GC")
    assert [kind == "broken" for kind in changes(drawing)] == [False, True, True, False, False]
    assert drawing.diagram.layout is layout


def test_numbers_count_positions_columns_or_a_rows_residues(drawn, settle):
    panel, document = drawn(family(FIRST_HELIX))
    document.set_cursor(Cell(3, 0))
    for label, expected in (
        ("Consensus positions", 20),
        ("Alignment columns", 24),
        ("Residues of the current row", 21),
        ("No numbers", 0),
    ):
        choose(panel, label)
        settle()
        (drawing,) = panel.view.drawings
        assert drawing.annotation.numbers[drawing.outline.positions[23]] == expected
        assert ("20" in labels(panel, Role.NUMBER)) == bool(expected)


def test_the_curators_names_replace_the_numbered_ones(drawn, settle):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    assert labels(panel, Role.NAME) == ["P1", "P2"]
    document.edit("Name", lambda old: name_motif(name_helix(old, SECOND_HELIX, "<b>D</b>"), range(7, 11), "A-loop"))
    panel.refresh()
    settle()
    assert (labels(panel, Role.NAME), labels(panel, Role.MOTIF)) == (["<b>D</b>"], ["A-loop"])
    choose(panel, "Names of helices and motifs")
    settle()
    assert labels(panel, Role.NAME) + labels(panel, Role.MOTIF) == []


def test_a_dragged_stem_flips_as_one_step_and_is_saved(drawn, settle, tmp_path):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    foot, tip = base(panel, 22), base(panel, 26)
    assert tip.y() < foot.y()
    mouse.drag(panel.view, tip, 2 * foot - tip)
    settle()
    assert base(panel, 26).y() > base(panel, 22).y()
    assert base(panel, 6).y() < base(panel, 2).y()
    write(document.alignment, tmp_path / "turned.sto")
    assert turned_columns(read(tmp_path / "turned.sto")) == dict.fromkeys(range(22, 27), Turn(0, True))
    document.undo()
    settle()
    assert (base(panel, 26), document.history.undo_label) == (tip, None)


def test_escape_calls_a_drag_off(drawn):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    foot, tip = base(panel, 22), base(panel, 26)
    mouse.drag(panel.view, tip, 2 * foot - tip, lambda: QTest.keyClick(panel.view, Qt.Key.Key_Escape))
    assert document.history.undo_label is None
    assert panel.view.keyboardGrabber() is None


def test_the_menus_turn_a_stem_and_reset_it(drawn, settle):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    before = document.alignment
    mouse.pick_from_menu(panel.view, base(panel, 24), "Turn this stem clockwise")
    settle()
    step = base(panel, 26) - base(panel, 22)
    assert step.x() == pytest.approx(-step.y()) and step.x() > 0
    choose(panel, "Reset all turned stems")
    assert document.alignment == before


def test_hover_click_and_double_click_reach_the_document(drawn):
    panel, document = drawn(family(FIRST_HELIX))
    mouse.move(panel.view, base(panel, 13))
    assert document.hover == Hover(None, (13, 4))
    assert "Pair 5·14: 4 pair, 0 do not" in panel.readout.text()
    mouse.click(panel.view, base(panel, 13))
    assert (document.cursor.column, document.selection) == (13, Selection(spans=(range(4, 5), range(13, 14))))
    mouse.double_click(panel.view, base(panel, 3))
    assert document.selection == Selection(spans=(range(2, 7), range(11, 16)))


def test_the_menu_unpairs(drawn):
    panel, document = drawn(family(FIRST_HELIX))
    mouse.pick_from_menu(panel.view, base(panel, 2), "Unpair columns 3 and 16")
    assert document.alignment.structure == FIRST_HELIX[1:]


def test_the_wheel_zooms_round_the_mouse_and_dragging_pans(drawn):
    panel, document = drawn(family(FIRST_HELIX))
    start, unit = base(panel, 8), panel.view.camera(0).unit
    mouse.wheel(panel.view, start, 2)
    assert panel.view.camera(0).unit > 1.5 * unit
    assert (base(panel, 8) - start).manhattanLength() < 0.01
    mouse.drag(panel.view, start, start + QPointF(0, 40))
    assert (base(panel, 8) - start - QPointF(0, 40)).manhattanLength() < 2
    assert not document.selection
    document.set_cursor(Cell(0, 35))
    assert panel.view.frames[0].contains(base(panel, 35))
    mouse.click(panel.fit)
    assert base(panel, 8) == start


def test_a_prediction_is_shown_beside_the_files_structure_and_accepted_by_helix(drawn, qtbot):
    panel, document = drawn(family(KNOT))
    compare(panel, qtbot)
    assert document.alignment.structure == KNOT
    assert panel.verdict.text() == "10 new pairs, 2 dropped"
    assert [drawing.only_here for drawing in panel.view.drawings] == [set(KNOT), set(FIRST_HELIX + SECOND_HELIX)]
    mouse.move(panel.view, base(panel, 24, drawing=1))
    prediction = document.analyses.result(PREDICTION)
    assert f"p = {prediction.probabilities[prediction.pairs.index((24, 33))]:.2f}, new" in panel.readout.text()
    assert not panel.accept_helix.isEnabled()
    mouse.click(panel.view, base(panel, 24, drawing=1))
    mouse.click(panel.accept_helix)
    assert document.alignment.structure == KNOT + SECOND_HELIX
    assert not structure_is_predicted(document.alignment)


def test_a_prediction_is_accepted_whole_as_one_step(drawn, qtbot):
    panel, document = drawn(family(KNOT))
    compare(panel, qtbot)
    mouse.click(panel.accept_all)
    assert document.alignment.structure == FIRST_HELIX + SECOND_HELIX
    assert structure_is_predicted(document.alignment)
    document.undo()
    assert document.alignment.structure == KNOT


def test_without_a_structure_the_prediction_is_offered(drawn, qtbot):
    panel, document = drawn(family())
    qtbot.waitUntil(lambda: bool(panel.view.drawings))
    assert document.alignment.structure is None
    mouse.double_click(panel.view, base(panel, 4))
    assert document.alignment.structure == FIRST_HELIX
    assert panel.compare.isChecked()


def test_an_old_drawing_cannot_be_clicked_while_the_new_one_is_made(drawn, settle):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    place = base(panel, 35)
    document.edit("Trim", lambda old: keep_columns(old, np.arange(38) < 21), changes_residues=True)
    panel.view.pointer.clicked.emit(place)
    assert not document.selection
    settle()
    assert panel.view.drawings[0].outline.pairs == FIRST_HELIX


def test_a_hidden_panel_lays_nothing_out(drawn):
    panel, document = drawn(family(FIRST_HELIX, SECOND_HELIX))
    panel.hide()
    document.edit("Trim", lambda old: keep_columns(old, np.arange(38) < 23), changes_residues=True)
    assert not jobs.board().jobs


def test_unaligned_sequences_get_a_notice(drawn):
    panel, _ = drawn(Alignment.from_sequences({"a": "GGGAAACCC", "b": "GGAAACC"}))
    assert (panel.view.drawings, panel.view.notice) == ([], UNALIGNED)


def test_a_pair_of_gaps_is_drawn_as_empty_for_the_consensus_and_for_a_row(drawn, settle):
    panel, document = drawn(family([(1, 36)], FIRST_HELIX, five="---GCGCAAAAGCGC---AAAAGACUGGAAACAGUC--"))
    pick(panel.colours, "changes")
    settle()
    (drawing,) = panel.view.drawings
    assert changes(drawing)[0] is None
    assert "less" in [key.label for key in drawing.keys(theme.LIGHT)]
    mouse.move(panel.view, base(panel, 1))
    assert panel.readout.text().startswith("Column 2: no A, C, G or U, a gap in 100%\nPair 2·37: 0 pair, 0 do not")
    pick(panel.letters, "row")
    document.set_cursor(Cell(4, 0))
    settle()
    assert changes(panel.view.drawings[0])[1:3] == [None, "conserved"]


def test_a_sideways_swipe_leaves_a_panned_drawing_where_it_is(drawn):
    view = drawn(family(FIRST_HELIX))[0].view
    middle = view.frames[0].topLeft() + QPointF(9, 9)
    mouse.drag(view, middle, middle + QPointF(30, 0))
    mouse.wheel(view, middle, 0, sideways=1)
    assert not view.shows_all
