"""The files in frozen/ are as released versions wrote them. Add to them; never change them."""

import json
import shutil
from pathlib import Path

import pytest

from rnaeditor.model.alignment import Note
from rnaeditor.ui.commands.external_changes import offer_recovery
from rnaeditor.ui.storage import snapshot
from rnaeditor.ui.storage.settings import Settings
from rnaeditor.ui.widgets import theme
from tests.ui.shell.driving import click_button, texts

FROZEN = Path(__file__).with_name("frozen")
RECOVERY = (FROZEN / "recovery-1.jsonl").read_bytes()


def leave_behind(home, data):
    file = home / "recovery" / "crashed" / "work.jsonl"
    file.parent.mkdir(parents=True)
    file.write_bytes(data)
    return file


def test_a_recovery_file_of_version_1_is_offered_and_restored_exactly(user, window, home):
    file = leave_behind(home, RECOVERY)
    offer_recovery(window)
    assert "hairpin.sto" in window.banners.texts["recovery"]
    click_button(window.banners, "Recover")
    user.wait()
    alignment = window.document.alignment
    second, first = alignment.rows
    assert texts(alignment) == {"second": "GGa-AACC", "first": "GC..AAGC"}
    assert (alignment.structure, first.structure) == (((0, 7), (1, 6)), ((0, 5),))
    assert (alignment.notes, second.notes) == ((Note("ID", "hairpin"),), (Note("DE", "café"),))
    assert first.key < second.key
    assert (window.tab.modified, window.tab.file, file.exists()) == (True, None, True)


def test_what_is_written_is_read_back(tmp_path):
    origin, alignment = (read(FROZEN / "recovery-1.jsonl") for read in (snapshot.read_origin, snapshot.read_alignment))
    (tmp_path / "copy").write_bytes(snapshot.encode(origin, alignment))
    assert (snapshot.read_origin(tmp_path / "copy"), snapshot.read_alignment(tmp_path / "copy")) == (origin, alignment)


@pytest.mark.parametrize(
    ("data", "cause"), [(RECOVERY.replace(b'recovery": 1', b'recovery": 2'), "newer version"), (b"\0\1", "damaged")]
)
def test_a_recovery_file_that_cannot_be_read_is_reported_and_kept(window, home, data, cause):
    file = leave_behind(home, data)
    offer_recovery(window)
    assert cause in window.banners.texts["unreadable"]
    window.close()
    assert file.read_bytes() == data


def test_a_recovery_file_that_lacks_rows_is_not_taken_for_whole(user, window, home):
    leave_behind(home, b"".join(RECOVERY.splitlines(keepends=True)[:-1]))
    offer_recovery(window)
    click_button(window.banners, "Recover")
    user.wait()
    assert "damaged" in window.banners.texts["job"]
    assert not window.tabs


def test_an_ignored_offer_comes_again_and_a_discarded_one_does_not(user, window, home, make_window):
    leave_behind(home, RECOVERY)
    offer_recovery(window)
    window.close()
    later = make_window()
    offer_recovery(later)
    user.will("Delete")
    click_button(later.banners, "Discard…")
    later.close()
    assert not list(home.glob("recovery/*"))


def test_a_running_windows_work_is_not_offered_to_another(user, window, small, home, make_window):
    user.slide_first_row()
    user.wait(lambda: any(home.glob("recovery/*/*.jsonl")))
    other = make_window()
    offer_recovery(other)
    assert not other.banners.texts
    other.close()
    assert window.tab.recovery_file.exists()
    user.press("Ctrl+S")
    user.wait(lambda: not window.tab.recovery_file.exists())


def test_the_user_hears_when_autosave_fails(user, window, small, home):
    (home / "recovery").write_text("in the way")
    user.slide_first_row()
    window.recovery.flush()
    user.wait(lambda: "autosave" in window.banners.texts)
    assert window.tab.modified


def test_settings_of_version_1_are_used(home, make_window):
    shutil.copy(FROZEN / "settings-1.json", home / "settings.json")
    assert make_window().settings.recent_files == [Path("seeds/hairpin.sto")]
    assert theme.current().dark


@pytest.mark.parametrize("text", ["{", "[]", '{"theme": 3, "layout": "é!", "geometry": [], "recent_files": [1]}'])
def test_damaged_settings_give_the_defaults(home, make_window, text):
    (home / "settings.json").write_text(text, encoding="utf-8")
    window = make_window()
    assert (window.theme_mode, window.settings.recent_files) == ("system", [])


def test_saving_settings_keeps_what_others_wrote(home):
    settings = Settings()
    (home / "settings.json").write_text('{"version": 2, "unknown": 1}')
    settings.set("theme", "dark")
    settings.save()
    assert json.loads((home / "settings.json").read_text()) == {"version": 2, "unknown": 1, "theme": "dark"}


def test_the_layout_is_remembered_even_by_a_window_that_opened_nothing(user, window, small, make_window):
    user.press("Alt+1")
    assert not window.workspace.is_in_view("dotplot")
    window.close()
    make_window().close()
    user.window = later = make_window()
    user.open(small)
    assert [later.workspace.is_in_view(name) for name in ("dotplot", "structure")] == [False, True]
    later.trigger("reset_layout")
    user.wait(lambda: later.workspace.is_in_view("dotplot"))
