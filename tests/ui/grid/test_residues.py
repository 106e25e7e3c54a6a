import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rnaeditor.model.edits.sliding import insert_gap
from rnaeditor.ui.document.selection import Selection
from tests.model.samples import saved
from tests.ui.grid.curator import CONTROL, SHIFT


@pytest.mark.parametrize(
    ("column", "keys", "expected", "cursor"),
    [
        (8, ["Space"], "-GGGC--A-AAAGCCC--", 9),
        (8, ["Shift+Space"], "-GGGC-AA-AA-GCCC--", 7),
        (7, ["Backspace"], "-GGGC-AAAA--GCCC--", 6),
        (11, ["Del"], "-GGGC--AAAAGCCC---", 11),
        (8, ["Ctrl+Left", "Ctrl+,"], "-GGGCAAAA---GCCC--", 6),
        (13, ["Ctrl+Right", "Ctrl+."], "-GGGC--AAAA---GCCC", 15),
        (8, ["Space", "Backspace"], "-GGGC--AAAA-GCCC--", 8),
        (8, ["Ctrl+Right", "Ctrl+Left"], "-GGGC--AAAA-GCCC--", 8),
        (8, ["Ctrl+Right", "Right", "Ctrl+Left"], "-GGGC--AAAAGCCC---", 9),
        (8, ["Ctrl+<"], "-GGGCAAAA---GCCC--", 6),
        (2, ["Ctrl+>"], "---GGGCAAAA-GCCC--", 4),
        (8, ["W", "Space"], "-GGGC--A-AAA-GCCC-", 9),
    ],
)
def test_keys_move_residues_and_undo_puts_them_back(curator, column, keys, expected, cursor):
    before, others = saved(curator.document.alignment), curator.rows[1:]
    curator.click(curator.cell(0, column))
    curator.press(*keys)
    assert curator.rows == [expected, *others]
    assert curator.document.cursor == (0, cursor)
    curator.press("Ctrl+Z", "Ctrl+Z")
    assert saved(curator.document.alignment) == before


def test_a_drag_shows_at_once_and_is_one_undo_step(curator):
    before = curator.document.alignment
    broken = curator.document.counts.broken_pairs
    curator.click(curator.cell(2, 15))
    curator.hold(curator.cell(2, 15), curator.cell(2, 14), curator.cell(2, 13))
    assert (curator.rows[2], curator.document.alignment) == ("-GGAC--GAAA-GUCC--", before)
    assert curator.document.counts.broken_pairs == 0 < broken
    curator.release(curator.cell(2, 13))
    assert curator.document.alignment.rows[2].text == "-GGAC--GAAA-GUCC--"
    curator.press("Ctrl+Z")
    assert (curator.document.alignment, curator.document.history.undo_label) == (before, None)


def test_escape_gives_up_a_drag_and_no_other_key_acts_during_it(curator):
    before = curator.rows
    curator.hold(curator.cell(2, 15), curator.cell(2, 13), modifiers=CONTROL)
    curator.press("Ctrl+Del")
    assert curator.rows[2] != before[2]
    curator.press("Esc")
    curator.release(curator.cell(2, 13))
    assert (curator.rows, curator.document.history.undo_label) == (before, None)


def test_a_drag_elsewhere_selects_and_the_block_then_slides_as_one(curator):
    curator.drag(curator.cell(0, 7), curator.cell(1, 10))
    assert curator.document.selection == Selection((0, 1), (range(7, 11),))
    curator.drag(curator.cell(0, 8), curator.cell(0, 2))
    assert curator.rows[:2] == ["-GGGC-AAAA--GCCC--", "-GGGCUAAAA--GCCC--"]
    assert curator.document.selection == Selection((0, 1), (range(6, 10),))


def test_a_block_pushes_its_neighbours_only_when_asked(curator):
    curator.drag(curator.cell(0, 7), curator.cell(0, 8))
    curator.press("Ctrl+Right")
    assert "no gap on the right" in curator.told
    curator.press("Ctrl+Shift+Right")
    assert curator.rows[0] == "-GGGC---AAAAGCCC--"
    curator.drag(curator.cell(0, 8), curator.cell(0, 10), modifiers=SHIFT)
    assert curator.rows[0] == "-GGGC-----AAAAGCCC"


def test_selected_rows_take_a_gap_together(curator):
    curator.click(curator.cell(0, 0))
    curator.drag(curator.name(0), curator.name(1))
    curator.press(*["Right"] * 9, "Space")
    assert curator.rows[:2] == ["-GGGC--AA-AAGCCC--", "-GGGCU-AA-AAGCCC--"]


@pytest.mark.parametrize(
    ("key", "expected"), [("{", "-GGGCAAAA---GCCC--"), ("}", "-GGGC---AAAAGCCC--"), ("|", "-GGGCAA---AAGCCC--")]
)
def test_packing(curator, key, expected):
    curator.drag(curator.cell(0, 5), curator.cell(0, 11))
    curator.press(key)
    assert curator.rows[0] == expected


def test_locks_stop_keys_and_drags(curator):
    before = curator.rows
    curator.click(curator.cell(0, 8))
    curator.press("L", "Space")
    assert "Row one/11-22 is locked" in curator.told
    curator.drag(curator.cell(0, 8), curator.cell(0, 6))
    curator.press("L")
    curator.click(curator.ruler(6))
    curator.press("Shift+L")
    curator.drag(curator.cell(0, 8), curator.cell(0, 6), modifiers=CONTROL)
    assert curator.rows == before
    curator.choose(curator.ruler(6), "Unlock all rows and columns")
    curator.drag(curator.cell(0, 8), curator.cell(0, 6), modifiers=CONTROL)
    assert curator.rows[0] == "-GGGCAAAA---GCCC--"


def test_residues_are_typed_and_erased_only_in_typing_mode(curator):
    curator.click(curator.cell(0, 7))
    curator.press("A", "Del")
    assert (curator.rows[0], "holds a residue" in curator.told) == ("-GGGC--AAAA-GCCC--", True)
    curator.press("Ctrl+T")
    QTest.keyClicks(curator.canvas, "gu-e")
    assert (curator.rows[0], "neither a nucleotide" in curator.told) == ("-GGGC--GU-A-GCCC--", True)
    curator.press("Del")
    assert curator.rows[0] == "-GGGC--GU---GCCC--"
    curator.press("Esc")
    assert not curator.view.state.options.typing


def test_letters_are_converted_from_the_context_menu(curator):
    curator.drag(curator.cell(3, 4), curator.cell(3, 5))
    curator.choose(curator.cell(3, 4), "U to T")
    curator.choose(curator.cell(3, 4), "Lower case")
    assert curator.rows[3] == "-GCGctUAAAA-GCGCA-"


def test_a_copied_block_has_its_own_coordinates(curator):
    curator.drag(curator.cell(0, 4), curator.cell(1, 8))
    curator.press("Ctrl+C")
    assert QApplication.clipboard().text() == ">one/14-16\nC--AA\n>two/37-34\nCU-AA\n"
    curator.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == ">one/14-16\nCAA\n>two/37-34\nCUAA\n"


def test_a_preview_is_not_edited_by_accident(curator):
    curator.click(curator.cell(0, 8))
    curator.document.show_preview(insert_gap(curator.document.alignment, [3], 13, 1), "Try")
    curator.press("Space")
    assert (curator.document.previewing, curator.told) == (True, "Accept or discard the preview first.")
