import pytest

from rnaeditor.api.files import read
from tests.ui.shell.driving import click_button

LINES = "GGGAAACCCAUAUGCGC-AA\nGGGAAACCCAU-UGCGCAAA\n"
CYRILLIC = ">дрожжи\nGGG-AAACCC\n>мышь\nGGGAAAACCC\n"


def picking(qtbot, shown, *, format=None, encoding=None):
    def answer(dialog):
        for box, name in ((dialog.format_box, format), (dialog.encoding_box, encoding)):
            if name:
                box.setCurrentIndex(box.findData(name))
        qtbot.waitUntil(lambda: shown in dialog.preview.toPlainText())
        click_button(dialog, "Open")

    return answer


@pytest.fixture
def cyrillic(tmp_path):
    (tmp_path / "old.fa").write_bytes(CYRILLIC.encode("cp1251"))
    return tmp_path / "old.fa"


def test_the_notice_leads_to_the_other_reading_which_can_be_undone(user, window, qtbot):
    user.paste(LINES)
    assert "use Open as and choose “One wrapped sequence”" in window.tab.banners.texts["repairs"]
    user.will("Cancel", picking(qtbot, "1 row"))
    for _ in range(2):
        click_button(window.tab.banners, "Open as…")
    user.wait(lambda: len(window.document.alignment.rows) == 1)
    assert (len(window.tabs), window.tab.modified, window.tab.banners.texts) == (1, True, {})
    user.press("Ctrl+Z")
    assert len(window.document.alignment.rows) == 2


def test_a_chosen_encoding_lasts_until_the_file_is_saved_as_utf8(user, window, qtbot, cyrillic):
    user.drop(cyrillic)
    user.will(cyrillic, picking(qtbot, "дрожжи", encoding="cp1251"))
    window.trigger("open_as")
    for action in ("reload", "save", "reload", None):
        user.wait()
        assert (len(window.tabs), window.document.alignment.names) == (1, ("дрожжи", "мышь"))
        if action:
            window.trigger(action)
    assert cyrillic.read_bytes() == CYRILLIC.encode()


def test_saving_asks_before_it_replaces_text_of_a_guessed_encoding(user, window, cyrillic):
    user.drop(cyrillic)
    user.will("Cancel")
    user.press("Ctrl+S")
    user.wait()
    assert "Windows-1252" in user.seen[0]
    assert cyrillic.read_bytes() == CYRILLIC.encode("cp1251")


def test_a_refused_file_can_be_opened_as_another_format(user, window, qtbot):
    user.paste(">a\nGGGAAACCC!A-\n")
    user.will(picking(qtbot, "11 residues", format="modomics"))
    click_button(window.banners, "Open as…")
    user.wait(lambda: window.tab is not None)
    assert window.document.alignment.rows[0].residues == "GGGAAACCCUA"


def test_stockholm_under_a_foreign_extension_needs_consent(user, window, small, tmp_path):
    path = tmp_path / "out.maf"
    for answer in ("Cancel", "Write Stockholm"):
        assert not path.exists()
        user.will(path, answer)
        window.trigger("save_as")
        user.wait()
    assert read(path).names == window.document.alignment.names
