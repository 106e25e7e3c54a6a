from rnaeditor.ui.document.analysis_table import PREDICTION
from rnaeditor.ui.document.selection import Hover, Selection
from tests.ui.grid.curator import CONTROL


def test_columns_are_paired_and_unpaired_by_key(curator):
    curator.click(curator.cell(0, 5))
    curator.press("P", *["Right"] * 5, "P")
    assert curator.structure == ".(((((....).)))).."
    curator.press("U")
    assert curator.structure == ".((((.......)))).."


def test_a_drag_along_the_structure_line_can_make_a_pseudoknot(curator):
    curator.drag(curator.track("SS_cons", 8), curator.track("SS_cons", 17))
    assert curator.document.alignment.structure[-1] == (8, 17)
    assert curator.structure_line == ".<<<<...A...>>>>.a"


def test_a_helix_is_removed_added_and_extended(curator):
    curator.choose(curator.track("SS_cons", 2), "Remove helix")
    assert curator.document.alignment.structure == ()
    curator.drag(curator.ruler(2), curator.ruler(3))
    curator.drag(curator.ruler(13), curator.ruler(14), modifiers=CONTROL)
    curator.press("Shift+P")
    assert curator.structure == "..((.........))..."
    curator.press("[", "]")
    assert curator.structure == ".((((.......)))).."


def test_a_helix_zips_up_from_the_ends_of_a_selection(curator):
    curator.choose(curator.track("SS_cons", 0), "Remove all pairs")
    curator.drag(curator.ruler(1), curator.ruler(15))
    curator.press("Shift+P")
    assert curator.structure == ".((((.......)))).."


def test_a_rows_fold_becomes_the_consensus(curator):
    curator.choose(curator.name(2), "Take row's structure as consensus")
    assert curator.structure == ".((((.........))))"


def test_a_predicted_helix_is_accepted_by_a_double_click(curator):
    curator.choose(curator.track("SS_cons", 0), "Remove all pairs")
    curator.drag(curator.cell(2, 15), curator.cell(2, 13), modifiers=CONTROL)
    curator.document.analyses.set_active(True)
    curator.user.wait(lambda: curator.document.analyses.result(PREDICTION) is not None)
    assert curator.document.alignment.structure == ()
    curator.double_click(curator.track("Prediction", 2))
    assert curator.document.alignment.structure == tuple(curator.document.analyses.result(PREDICTION).pairs)
    assert (2, 14) in curator.document.alignment.structure


def test_an_arc_stands_for_its_pair_and_its_helix(curator):
    foot = curator.ruler(2, height=20)
    curator.move(foot)
    assert curator.document.hover == Hover(None, (2, 14))
    curator.click(foot)
    assert curator.document.selection == Selection((), (range(2, 3), range(14, 15)))
    curator.double_click(foot)
    assert curator.document.selection == Selection((), (range(1, 5), range(12, 16)))


def test_keys_go_to_the_partner_and_to_broken_pairs(curator):
    curator.click(curator.cell(0, 2))
    curator.press("J")
    assert curator.document.cursor == (0, 14)
    curator.press("N")
    assert curator.document.cursor == (2, 2)
    curator.press("Down", "Shift+N")
    assert curator.document.cursor == (2, 2)


def test_the_curator_chooses_which_helix_is_the_pseudoknot(curator):
    curator.drag(curator.track("SS_cons", 8), curator.track("SS_cons", 17))
    before = curator.view.pane.header.grab().toImage()
    curator.choose(curator.track("SS_cons", 17), "Switch pseudoknot and nested helix")
    assert curator.structure_line == ".AAAA...<...aaaa.>"
    assert curator.view.pane.header.grab().toImage() != before
    curator.press("Ctrl+Z")
    assert curator.document.alignment.pseudoknots == ((8, 17),)


def test_the_sides_of_a_helix_may_differ_by_columns_that_few_rows_fill(curator):
    curator.choose(curator.track("SS_cons", 0), "Remove all pairs")
    curator.drag(curator.ruler(0), curator.ruler(4))
    curator.drag(curator.ruler(12), curator.ruler(15), modifiers=CONTROL)
    curator.press("Shift+P")
    assert curator.structure == ".((((.......)))).."
