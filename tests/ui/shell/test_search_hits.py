"""Strands, flanks, anchors and joins, in the window."""

from dataclasses import replace

import pytest

import rnaeditor
from rnaeditor.model.anchors import anchors_of, unmet_anchors
from rnaeditor.model.edits.labels import rename_row
from rnaeditor.model.edits.residues import reverse_complemented
from rnaeditor.ui.document.selection import Selection
from tests.engine.families import family, mutual
from tests.engine.search.genomes import random_bases
from tests.engine.test_joining import halves
from tests.engine.test_strands import hits, residues
from tests.engine.test_trimming import flanked
from tests.ui.shell.driving import click_button


def fasta(sequences):
    return "".join(f">{name}\n{text}\n" for name, text in sequences.items())


def test_one_click_turns_the_rows_that_the_banner_names(user, window, tmp_path):
    right, found = hits()
    (tmp_path / "hits.fa").write_text(fasta(found))
    user.drop(tmp_path / "hits.fa")
    assert residues(window.document.alignment) == found
    assert window.tab.banners.texts["strands"].endswith(f"other strand: {list(found)[1]}, {list(found)[4]}.")
    click_button(window.tab.banners, "Turn them")
    user.wait()
    assert window.document.alignment == rnaeditor.align(right)
    user.press("Ctrl+Z")
    assert residues(window.document.alignment) == found


@pytest.mark.parametrize("edited", [False, True])
def test_added_rows_are_turned_and_later_edits_stay(user, window, edited):
    right, found = hits(turned=[4])
    window.open_alignment(old := rnaeditor.align(dict(list(found.items())[:3])), "old")
    user.paste(fasta(dict(list(found.items())[3:])))
    if edited:
        window.document.edit("Rename", lambda alignment: rename_row(alignment, 0, "mine"))
    click_button(window.tab.banners, "Turn it")
    user.wait()
    after = window.document.alignment
    assert list(residues(after).items())[1:] == list(right.items())[1:]
    assert (after.names[0] == "mine", mutual(after, range(3))) == (edited, mutual(old, range(3)))


def test_a_row_that_was_turned_by_hand_since_the_warning_is_not_turned_back(user, window):
    right, found = ({name[:2]: text for name, text in each.items()} for each in hits())
    user.paste(fasta(found))
    window.document.set_selection(Selection((1,)))
    window.trigger("reverse_complement")
    click_button(window.tab.banners, "Turn them")
    user.wait()
    assert residues(window.document.alignment) == right


def test_the_command_finds_reversed_rows_or_says_that_there_are_none(user, window):
    right, found = hits()
    window.open_alignment(rnaeditor.align(found, notify=lambda _: None), "hits")
    for key, said in (("strands", "2 rows were turned"), ("job", "No row seems")):
        window.trigger("orient")
        user.wait()
        assert window.tab.banners.texts[key].startswith(said)
        assert residues(window.document.alignment) == right


def test_trimming_is_a_preview_and_one_undo_step(user, window):
    before, cores = flanked()
    window.open_alignment(before, "flanked")
    window.trigger("trim_flanks")
    user.wait(lambda: "cut from 6 rows" in window.tab.preview_bar.scores.text())
    assert window.document.alignment is before
    user.press("Ctrl+Return")
    assert residues(window.document.alignment) == cores
    user.press("Ctrl+Z")
    assert window.document.alignment == before


def test_a_pile_of_hits_is_turned_then_trimmed_by_two_offers_with_the_family_in_view(user, window):
    cores = [row.residues for row in family(0, 12, change=0.1).rows]
    found = [random_bases(60, n) + core.replace("U", "T") + random_bases(20, n + 50) for n, core in enumerate(cores)]
    user.paste(fasta({f"s{n}": reverse_complemented(text) if n > 7 else text for n, text in enumerate(found)}))
    banners = window.tab.banners
    assert banners.texts == {"strands": "4 rows seem to be on the other strand: s8, s9, s10 and 1 more."}
    click_button(banners, "Turn them")
    user.wait()
    assert window.document.alignment.structure[0][0] in window.view.pane.columns[:20]
    window.document.set_selection(Selection((0,)))
    click_button(banners, "Trim flanks")
    user.wait(lambda: window.document.previewing)
    user.press("Ctrl+Return")
    assert window.document.cursor.column in window.view.pane.columns
    assert all(len(row.residues) < len(cores[0]) + 20 for row in window.document.alignment.rows)
    window.trigger("align_all")
    user.wait()
    assert "flanks" not in banners.texts


def test_residues_are_tied_by_two_presses_and_realigning_meets_them(user, window):
    window.open_alignment(before := family(0), "family")
    window.document.set_selection(Selection((0,), (range(28, 31),)))
    user.press("A")
    user.click_cell(2, 32)
    user.press("A")
    first, second = before.rows[0].positions[28], before.rows[2].positions[32]
    tied = [((0, first + step), (2, second + step)) for step in range(3)]
    assert [anchor.residues for anchor in unmet_anchors(window.document.alignment)] == tied
    assert len(window.view.state.scattered_anchors()) == 3
    user.press("Ctrl+R")
    user.wait()
    assert [anchor.residues for anchor in anchors_of(window.document.alignment)] == tied
    assert not unmet_anchors(window.document.alignment) and not window.view.state.scattered_anchors()
    user.press("Shift+A")
    assert not anchors_of(window.document.alignment)


def test_a_block_is_anchored_and_a_contradiction_is_refused(user, window, small):
    window.document.set_selection(Selection((0, 1, 2), (range(3, 8),)))
    user.press("A")
    assert [len(anchor.residues) for anchor in anchors_of(window.document.alignment)] == [3, 3, 3]
    before = window.document.alignment
    for row, column in ((0, 0), (1, 12)):
        user.click_cell(row, column)
        user.press("A")
    assert "contradict" in window.status.message and window.document.alignment is before
    user.press("A")
    user.press("Esc")
    assert window.view.state.anchor_start is None


@pytest.mark.parametrize(
    ("answer", "tabs", "rows"),
    [("Open in a new tab", 2, 5), ("Add and keep aligned", 1, 8), ("Add row by row", 1, 8), ("Cancel", 1, 3)],
)
def test_a_dropped_alignment_goes_where_the_user_says(user, window, tmp_path, answer, tabs, rows):
    _, first, second = halves()
    second = replace(
        second, rows=(*second.rows[:4], replace(second.rows[4], text=second.rows[4].text[::-1], tracks=()))
    )
    rnaeditor.write(second, tmp_path / "second.sto")
    window.open_alignment(first, "first")
    user.will(answer)
    user.drop(tmp_path / "second.sto")
    after = window.document.alignment
    assert (len(window.tabs), len(after.rows)) == (tabs, rows)
    if rows == 8:
        assert (mutual(after, range(3, 8)) == mutual(second, range(5))) == (answer == "Add and keep aligned")


def test_pasted_rows_say_that_their_gaps_were_dropped_and_offer_to_keep_them(user, window, small):
    user.paste(">x\nGGGCAAAAGCCC----\n>y\n----GGGCAAAAGCCC\n")
    assert "without the gaps" in window.tab.banners.texts["gaps"]
    click_button(window.tab.banners, "Keep them aligned")
    user.wait()
    after = window.document.alignment
    assert after.rows[4].columns[4] == after.rows[5].columns[0] and len(after.rows) == 6
    user.press("Ctrl+Z")
    assert len(window.document.alignment.rows) == 4
