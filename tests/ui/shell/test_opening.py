import pytest
from PySide6.QtWidgets import QListWidget

from rnaeditor.api.files import read_all
from rnaeditor.model.marks import note_text
from rnaeditor.ui.commands import opening
from rnaeditor.ui.window.welcome import Link
from tests.ui.shell.driving import SMALL, click_button, texts


def choosing(number, button):
    def answer(dialog):
        dialog.findChild(QListWidget).setCurrentRow(number)
        click_button(dialog, button)

    return answer


def test_an_aligned_file_opens_as_it_is_and_only_once(user, window, small):
    assert texts(window.document.alignment)["one"] == "GGGC--AAAAGCCC"
    assert window.document.history.undo_label is None
    assert (window.windowTitle(), window.isWindowModified()) == ("small.sto[*] – rnaeditor", False)
    user.drop(small)
    assert len(window.tabs) == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b">p\nMKLVFFEEQPILWYMKLVFFEEQPILWY\n", "protein"), (bytes(range(256)) * 9, "binary")],
)
def test_a_bad_file_gets_a_message_and_the_open_document_is_untouched(user, window, small, tmp_path, data, cause):
    before = window.document.alignment
    (tmp_path / "bad.fa").write_bytes(data)
    user.drop(tmp_path / "bad.fa")
    assert cause in window.banners.texts["error"].removeprefix(str(tmp_path))
    assert (len(window.tabs), window.document.alignment) == (1, before)


def test_one_bad_file_does_not_stop_the_others(user, window, tmp_path):
    (tmp_path / "good.sto").write_text(SMALL)
    user.drop(tmp_path / "missing.sto", tmp_path / "good.sto")
    assert "missing.sto" in window.banners.texts["error"]
    assert window.tab.title == "good.sto"


def test_repairs_are_listed(user, window, tmp_path):
    (tmp_path / "twice.fa").write_text(">a\nAC-GU\n>a\nACCGU\n")
    user.drop(tmp_path / "twice.fa")
    assert "Repaired" in window.tab.banners.texts["repairs"]
    assert len(set(window.document.alignment.names)) == 2


def test_a_ragged_alignment_is_not_realigned_unasked(user, window):
    user.paste(">a\nGGG-AAACCC\n>b\nGGGAAA-CCCAA\n")
    assert not window.document.alignment.aligned
    click_button(window.tab.banners, "Align all")
    user.wait()
    assert window.document.alignment.aligned


def test_two_alignments_of_one_file_are_edited_and_saved_without_undoing_each_other(user, window, tmp_path):
    path = tmp_path / "three.sto"
    path.write_text("".join(SMALL.replace("small", name) for name in ("first", "second", "third")))
    original = read_all(path)
    edited = {}
    for index in (2, 0):
        user.will(choosing(index, "Open"))
        user.open(path)
        user.slide_first_row()
        edited[index] = window.document.alignment
    assert [tab.title for tab in window.tabs] == ["three.sto (third)", "three.sto (first)"]
    user.press("Ctrl+S")
    window.step_tab(1)
    user.press("Ctrl+S")
    user.wait(lambda: not window.tab.modified)
    assert [texts(each) for each in read_all(path)] == [texts(edited[0]), texts(original[1]), texts(edited[2])]


def test_pasted_sequences_are_added_or_open_anew(user, window, small):
    user.paste(">five\nGGGCAAAAGCCC\n")
    assert window.document.alignment.names[-1] == "five"
    assert window.document.history.undo_label == "Add sequences"
    user.paste(SMALL, "Ctrl+N")
    assert [(tab.title, tab.modified) for tab in window.tabs] == [("small.sto", True), ("Pasted text", True)]


@pytest.mark.parametrize(
    ("answer", "rows"), [("Add to small.sto", [6]), ("Open in a new tab", [4, 2]), ("Cancel", [4])]
)
def test_sequences_dropped_on_an_alignment_go_where_the_user_says(user, window, small, tmp_path, answer, rows):
    (tmp_path / "hits.fa").write_text(">x\nGGGCAAAAGCCC\n>y\nGGGCUAAAAGCCC\n")
    user.will(answer)
    user.drop(tmp_path / "hits.fa")
    assert [len(tab.document.alignment.rows) for tab in window.tabs] == rows


def test_a_structure_attaches_to_the_row_with_its_sequence(user, window, small):
    user.paste(">known\nGGACGAAAGUCC\n(((......)))\n")
    assert [row.structure for row in window.document.alignment.rows] == [None, None, ((0, 11), (1, 10), (2, 9)), None]
    assert "three" in window.status.message


def test_a_bare_structure_asks_for_its_row(user, window, small):
    user.will(choosing(1, "Attach"))
    user.paste("((........))\n")
    assert window.document.alignment.rows[2].structure == ((0, 11), (1, 10))


def test_a_consensus_does_not_replace_the_files_own_unasked(user, window, small):
    user.paste("((..........))\n")
    assert len(window.document.alignment.structure) == 4
    assert len(window.document.shown.structure) == 2


def test_a_tree_attaches_and_guides_the_alignment(user, window, small):
    user.paste("((one,three),(two,four));")
    assert note_text(window.document.alignment.notes, "NH")
    click_button(window.tab.banners, "Align along it")
    user.wait()
    assert window.document.history.undo_label == "Align all"


def test_a_structure_with_nothing_open_says_what_it_is(user, window):
    user.paste("((((....))))\n")
    assert "only a structure" in window.banners.texts["error"]


def test_recent_files_are_offered_by_the_next_window(user, window, small, make_window):
    window.close()
    user.window = later = make_window()
    (link,) = (link for link in later.welcome.findChildren(Link) if link.title == "small.sto")
    link.click()
    user.wait()
    assert later.tab.file.path == small


def test_a_file_that_is_asked_for_twice_at_once_gets_one_tab(user, window, tmp_path):
    path = tmp_path / "small.sto"
    path.write_text(SMALL)
    for _ in range(2):
        opening.open_paths(window, [path])
    user.wait()
    assert [tab.title for tab in window.tabs] == ["small.sto"]
