import errno
import gzip
import os

import pytest

from rnaeditor.api.files import read
from tests.ui.shell.driving import SMALL, click_button, texts


def test_save_writes_the_edit_and_undo_makes_the_document_unsaved_again(user, window, small):
    user.slide_first_row()
    assert window.isWindowModified()
    user.press("Ctrl+S")
    user.wait()
    assert texts(read(small)) == texts(window.document.alignment)
    assert not window.isWindowModified()
    user.press("Ctrl+Z")
    assert window.isWindowModified()
    user.press("Ctrl+Y")
    assert not window.isWindowModified()


def test_an_edit_made_while_saving_stays_unsaved(user, window, small):
    user.slide_first_row()
    window.trigger("save")
    window.document.undo()
    user.wait()
    assert window.tab.modified


def test_a_full_disk_leaves_the_old_file_whole_and_the_window_open(user, window, small, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    user.slide_first_row()
    monkeypatch.setattr(os, "fsync", full)
    user.will("Save", "Cancel")
    window.close()
    user.wait(lambda: len(user.seen) == 2)
    assert "no space left" in user.seen[1]
    assert (small.read_text(), list(small.parent.iterdir())) == (SMALL, [small])
    assert window.isVisible()
    assert window.tab.modified


def test_a_missing_folder_leads_to_save_as(user, window, tmp_path):
    path = tmp_path / "gone" / "a.sto"
    path.parent.mkdir()
    path.write_text(SMALL)
    user.open(path)
    user.slide_first_row()
    path.unlink()
    path.parent.rmdir()
    user.will("Save as…", tmp_path / "b.sto")
    user.press("Ctrl+S")
    user.wait(lambda: not window.tab.modified)
    assert "folder does not exist" in user.seen[0]
    assert texts(read(tmp_path / "b.sto")) == texts(window.document.alignment)


def test_saving_to_a_poorer_format_says_what_would_be_lost(user, window, small, tmp_path):
    user.will(tmp_path / "plain.fa", "Cancel")
    user.press("Ctrl+Shift+S")
    assert "the consensus structure" in user.seen[1]
    assert not (tmp_path / "plain.fa").exists()
    user.will(tmp_path / "plain.fa", "Save as FASTA anyway")
    user.press("Ctrl+Shift+S")
    user.wait()
    user.slide_first_row()
    user.press("Ctrl+S")
    user.wait()
    assert texts(read(tmp_path / "plain.fa")) == texts(window.document.alignment)


def test_a_compressed_file_stays_compressed(user, window, tmp_path):
    path = tmp_path / "seed.sto.gz"
    path.write_bytes(gzip.compress(SMALL.encode()))
    user.open(path)
    user.slide_first_row()
    user.press("Ctrl+S")
    user.wait()
    assert window.document.alignment.rows[0].text in gzip.decompress(path.read_bytes()).decode()


def test_export_of_selected_rows_warns_of_loss_and_leaves_the_document_unsaved(user, window, small, tmp_path):
    def as_fasta(dialog):
        dialog.format_box.setCurrentText("FASTA")
        dialog.selected_box.click()
        assert "the consensus structure" in dialog.verdict.text()
        click_button(dialog, "Export…")

    user.slide_first_row()
    user.select_rows(1, 2)
    user.will(as_fasta, tmp_path / "part")
    user.press("Ctrl+E")
    user.wait()
    assert read(tmp_path / "part.fa").names == ("two", "three")
    assert (window.tab.title, window.tab.modified) == ("small.sto", True)


@pytest.mark.parametrize(
    ("answer", "closed", "saved"), [("Cancel", False, False), ("Discard changes", True, False), ("Save", True, True)]
)
def test_closing_asks(user, window, small, home, answer, closed, saved):
    user.slide_first_row()
    window.recovery.flush()
    user.will(answer)
    user.press("Ctrl+Q")
    user.wait(lambda: window.isVisible() != closed)
    assert (small.read_text() != SMALL) == saved
    if closed:
        assert not list(home.glob("recovery/*"))


def test_a_change_on_disk_is_noticed_and_reloading_can_be_undone(user, window, small):
    user.slide_first_row()
    mine = window.document.alignment
    small.write_text(SMALL.replace("four", "fifth"))
    user.wait(lambda: "disk" in window.tab.banners.texts)
    click_button(window.tab.banners, "Reload")
    user.wait()
    assert (window.document.alignment.names[-1], window.tab.modified) == ("fifth", False)
    user.press("Ctrl+Z")
    assert window.document.alignment == mine


def test_save_does_not_overwrite_another_programs_change_unasked(user, window, small):
    user.slide_first_row()
    theirs = SMALL.replace("four", "fifth")
    small.write_text(theirs)
    user.will("Cancel")
    user.press("Ctrl+S")
    user.wait()
    assert small.read_text() == theirs
    user.will("Overwrite")
    user.press("Ctrl+S")
    user.wait()
    assert texts(read(small)) == texts(window.document.alignment)


def test_a_deleted_file_makes_its_document_unsaved(user, window, small):
    small.unlink()
    user.wait(lambda: window.tab.modified)
    user.press("Ctrl+S")
    user.wait()
    assert texts(read(small)) == texts(window.document.alignment)


def test_editing_annotations_keeps_the_other_lines_as_they_were(user, window, tmp_path):
    path = tmp_path / "noted.sto"
    path.write_text(SMALL.replace("#=GF ID   small\n", "# a comment\n#=GF ID   small\n#=GF CC   two  spaces\n"))
    user.open(path)

    def edit(dialog):
        dialog.fields["ID"].setText("two words")
        click_button(dialog, "Apply")
        assert "one word" in dialog.problem.text()
        dialog.fields["ID"].setText("renamed")
        dialog.fields["DE"].setText("A <b>hairpin</b>")
        dialog.lines.appendPlainText("TP Gene;")
        click_button(dialog, "Apply")

    user.will(edit)
    user.press("Ctrl+I")
    assert [(note.tag, note.text) for note in window.document.alignment.notes] == [
        ("#", " a comment"),
        ("ID", "renamed"),
        ("DE", "A <b>hairpin</b>"),
        ("CC", "two  spaces"),
        ("TP", "Gene;"),
    ]
