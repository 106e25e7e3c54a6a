from rnaeditor.formats import newick
from rnaeditor.model.marks import group_of, note_text
from rnaeditor.ui.document.analysis_table import TREE
from rnaeditor.ui.document.selection import Selection
from tests.ui.grid.curator import CONTROL, SHIFT


def test_rows_are_selected_on_their_names(curator):
    curator.click(curator.name(1))
    curator.click(curator.name(3), SHIFT)
    curator.click(curator.name(2), CONTROL)
    assert curator.document.selection == Selection((1, 3))
    curator.window.trigger("select_inverse")
    assert curator.document.selection == Selection((0, 2))


def test_shift_selects_a_block_and_keys_widen_it(curator):
    curator.click(curator.cell(1, 3))
    curator.press("Shift+Down", "Shift+Right", "Shift+Right", "Shift+Left")
    assert curator.document.selection == Selection((1, 2), (range(3, 5),))
    curator.click(curator.cell(0, 9), SHIFT)
    assert curator.document.selection == Selection((0, 1), (range(3, 10),))
    curator.press("C")
    assert curator.document.selection == Selection((), (range(3, 10),))
    curator.double_click(curator.cell(1, 2))
    assert curator.document.selection == Selection((1,), (range(1, 6),))


def test_rows_move_by_drag_and_by_key(curator):
    curator.click(curator.name(0))
    curator.drag(curator.name(0), curator.name(2))
    assert (curator.names, curator.document.selection) == (["two", "three", "one", "four"], Selection((2,)))
    curator.press("Ctrl+Down", "Ctrl+Down")
    assert curator.names == ["two", "three", "four", "one"]
    curator.press("Ctrl+Up")
    assert curator.names == ["two", "three", "one", "four"]


def test_sorting(curator):
    curator.choose(curator.name(0), "Sort by name")
    assert curator.names == ["four", "one", "three", "two"]
    curator.choose(curator.name(0), "Sort by fit")
    assert curator.names[-1] == "three"
    curator.choose(curator.name(0), "Original order")
    assert curator.names == ["one", "two", "three", "four"]


def test_renaming_and_describing(curator):
    curator.will_type("<b>new")
    curator.double_click(curator.name(2))
    curator.choose(curator.name(2), "Describe row…", "from E. coli")
    row = curator.document.alignment.rows[2]
    assert (row.name, note_text(row.notes, "DE")) == ("<b>new", "from E. coli")


def test_a_named_group_is_selected_by_its_colour(curator):
    curator.click(curator.name(0))
    curator.click(curator.name(2), CONTROL)
    curator.will_type("short loop")
    curator.press("G", "Esc")
    assert [group_of(row) for row in curator.document.alignment.rows] == ["short loop", None, "short loop", None]
    curator.click(curator.name(2, x=3))
    assert curator.document.selection == Selection((0, 2))
    curator.press("Shift+G")
    assert not any(map(group_of, curator.document.alignment.rows))


def test_hidden_rows_are_passed_over(curator):
    curator.click(curator.name(1))
    curator.press("H")
    assert curator.document.cursor.row == 2
    curator.press("Shift+Up")
    assert curator.document.selection.rows == (0, 2)
    corner = curator.view.margin.corner
    curator.click((corner, corner.links()[0][0].center().toPoint()))
    assert len(curator.view.state.lines) == 4


def test_rows_are_deleted_dropped_and_turned(curator):
    curator.choose(curator.name(0), "Drop redundant rows…", "95")
    assert curator.names == ["two", "three", "four"]
    curator.click(curator.name(1))
    curator.press("Ctrl+Del")
    curator.choose(curator.name(0), "Reverse complement")
    assert curator.document.alignment.names == ("two/28-40", "four")
    assert curator.rows[0] == "-GGGCU-UUUA-GCCC--"


def test_gap_columns_come_and_go(curator):
    curator.click(curator.cell(0, 3))
    curator.press("I")
    assert (curator.rows[0], curator.structure) == ("-GG-GC--AAAA-GCCC--", ".((.((.......))))..")
    curator.press("D")
    assert "No column there holds only gaps" in curator.told
    curator.click(curator.ruler(3))
    curator.press("Del", "Shift+D")
    assert curator.rows[0] == "GGGC--AAAAGCCC--"


def test_trimming_from_the_ruler(curator):
    curator.drag(curator.ruler(2), curator.ruler(15))
    curator.choose(curator.ruler(5), "Trim to selection")
    assert curator.document.alignment.names[:2] == ("one/12-22", "two/39-28")
    assert curator.structure == "(((.......)))."
    curator.choose(curator.ruler(12), "Trim all on the right")
    curator.choose(curator.ruler(1), "Trim all on the left")
    curator.choose(curator.ruler(4), "Delete selected columns")
    assert curator.rows[3] == "GCUUAAA-GCG"


def test_the_tree_selects_sorts_and_is_exported(curator, tmp_path):
    curator.click(curator.name(0))
    curator.drag(curator.name(0), curator.name(3))
    analyses = curator.document.analyses
    analyses.changed(TREE).connect(lambda: analyses.set_active(False))
    analyses.set_active(True)
    strip = curator.view.margin.tree
    curator.user.wait(lambda: strip.tree_layout() is not None)
    layout = strip.tree_layout()
    assert strip.is_detached
    closest = (strip, strip.node_point(layout, layout.tree.leaf_count).toPoint())
    curator.click(closest)
    assert {curator.names[row] for row in curator.document.selection.rows} == {"one", "two"}
    curator.choose(closest, "Sort by tree")
    assert strip.is_sorted
    curator.user.will(tmp_path / "tree.nwk")
    curator.window.trigger("export_tree")
    curator.user.wait()
    written = newick.read((tmp_path / "tree.nwk").read_text(), curator.document.alignment.names)
    assert written.leaves(written.root) == [0, 1, 2, 3]
