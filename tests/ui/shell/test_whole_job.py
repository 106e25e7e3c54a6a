import subprocess

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from rnaeditor.api.files import read
from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.settings import describe
from rnaeditor.model.alignment import find_track
from rnaeditor.model.marks import METHOD_TAG, structure_is_predicted
from rnaeditor.ui.document.selection import Selection
from rnaeditor.ui.resources import EXAMPLES
from tests.ui.shell.driving import click_button, texts, unfold_parameters

TRNA = EXAMPLES[0].path


def together(alignment, numbers):
    """The mutual alignment of these rows."""
    columns = zip(*(alignment.rows[number].text for number in numbers), strict=True)
    return [column for column in columns if set(column) - set("-.")]


def type_value(window, name, text, enter=True):
    unfold_parameters(window)
    editor = window.parameters.fields[name].editor
    editor.setFocus()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    if enter:
        QTest.keyClick(editor, Qt.Key.Key_Return)


def test_from_a_dropped_fasta_file_to_a_covariance_model(user, window, tmp_path, program):
    user.drop(TRNA)
    aligned = window.document.alignment
    assert aligned.aligned
    assert 18 <= len(aligned.structure) <= 24
    assert [row.residues for row in aligned.rows] == [row.residues for row in read(TRNA).rows]
    assert window.isWindowModified()

    user.click_cell(3, 0)
    user.press("Space")
    spoilt = window.document.alignment
    assert texts(spoilt) != texts(aligned)
    user.select_rows(2, 5)
    assert window.document.selection == Selection((2, 3, 4, 5))
    window.parameters.method_box.setFocus()
    QTest.keyClicks(window.parameters.method_box, "stral")
    type_value(window, "alpha", "0", enter=False)
    user.press("Ctrl+R")
    user.wait()
    realigned = window.document.alignment
    assert texts(realigned) != texts(spoilt)
    others = [0, 1, *range(6, 15)]
    assert together(realigned, others) == together(aligned, others)
    assert "alpha=0" in [note.text for note in realigned.notes if note.tag == METHOD_TAG][-1]

    user.press("Ctrl+Z")
    assert window.document.alignment == spoilt
    user.press("Ctrl+Shift+Z")
    assert window.document.alignment == realigned

    def with_everything(dialog):
        dialog.rfam_box.click()
        dialog.confidence_box.click()
        click_button(dialog, "Export…")

    user.will(with_everything, tmp_path / "trna")
    user.press("Ctrl+E")
    user.wait()
    exported = read(tmp_path / "trna.sto")
    assert all(find_track(exported.tracks, tag) for tag in ("RF", "SS_cons", "PP_cons"))
    subprocess.run([program("cmbuild"), tmp_path / "trna.cm", tmp_path / "trna.sto"], check=True, capture_output=True)
    assert "NSEQ     15" in (tmp_path / "trna.cm").read_text()


@pytest.mark.parametrize("sequences", [["GGGGAAAACCCC"], ["ACG"], ["GGGAAACCC"] * 2, ["ACG", "GGGGAAAACCCCA"]])
def test_the_smallest_inputs_are_aligned(user, window, sequences):
    user.paste("".join(f">s{number}\n{text}\n" for number, text in enumerate(sequences)))
    assert not window.banners.texts
    assert window.document.alignment.aligned
    assert [row.residues for row in window.document.alignment.rows] == sequences


def test_live_preview_shows_scores_and_changes_nothing_until_accepted(user, window):
    window.trigger(EXAMPLES[0].action)
    user.wait()
    document, bar = window.document, window.tab.preview_bar
    before = document.alignment
    user.select_rows(0, 6)
    window.parameters.preview_box.click()
    type_value(window, "gap_open", "-3")
    type_value(window, "structure_weight", "0")
    user.wait(lambda: "SCI" in bar.scores.text())
    assert all(words in bar.scores.text() for words in ("moved", "broken pairs", "identity", "→"))
    assert document.alignment is before
    user.press("Esc")
    assert document.shown is before

    type_value(window, "gap_extend", "-0.2")
    user.wait(lambda: document.previewing)
    proposed = document.shown
    click_button(bar, "Accept")
    assert (document.alignment, document.history.undo_label) == (proposed, "Realign selection")
    assert not bar.isVisible()
    user.press("Ctrl+Z")
    assert document.alignment == before


def test_fold_asks_before_replacing_the_files_own_structure(user, window, small):
    document = window.document
    user.click_cell(0, 0)
    window.trigger("unpair")
    own = document.alignment
    user.press("Ctrl+Shift+F")
    user.wait()
    assert document.alignment is own
    assert document.shown.structure != own.structure
    user.press("Ctrl+Return")
    assert structure_is_predicted(document.alignment)
    assert (0, 13) in document.alignment.structure


@pytest.mark.parametrize("action", ["realign_group", "realign_rigid", "realign_each", "realign_loops", "refine"])
def test_each_realignment_is_one_undo_step(user, window, small, action):
    before = window.document.alignment
    user.click_cell(2, 7)
    user.press("Ctrl+Left")
    edited = window.document.alignment
    user.select_rows(2, 3)
    window.trigger(action)
    user.wait()
    assert not window.banners.texts
    assert window.document.alignment is not edited
    user.press("Ctrl+Z")
    assert window.document.alignment == edited
    user.press("Ctrl+Z")
    assert window.document.alignment == before


def test_realigning_a_block_moves_nothing_outside_it(user, window, small):
    user.click_cell(2, 7)
    user.press("Ctrl+Left")
    before = window.document.alignment
    window.document.set_selection(Selection((2,), (range(4, 14),)))
    user.press("Ctrl+R")
    user.wait()
    after = window.document.alignment
    assert after.rows[2].text.endswith("GUCC")
    assert together(after, [0, 1, 3]) == together(before, [0, 1, 3])


def test_the_panel_has_every_parameter_of_every_method_with_presets_and_reset(window):
    panel = window.parameters
    for method in METHODS.values():
        panel.method_box.setCurrentText(method.name)
        assert list(panel.fields) == list(describe(method.parameters))
        assert panel.settings.values == {}
        for number, preset in enumerate(method.presets.values()):
            panel.preset_box.textActivated.emit(panel.preset_box.itemText(number))
            assert method.configured(panel.settings.values) == method.configured(preset)
            assert panel.preset_box.currentIndex() == number
        panel.fields["temperature"].value = 20.0
        panel.reset_button.click()
        assert panel.settings.values == {}


def test_each_method_keeps_its_values(window):
    panel = window.parameters
    panel.fields["gap_open"].value = 2.0
    panel.method_box.setCurrentText("stral")
    assert panel.settings.values == {}
    panel.method_box.setCurrentText("posterior")
    assert panel.settings.values == {"gap_open": 2.0}
