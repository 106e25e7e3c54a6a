from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from rnaeditor import RnaEditorError, formats
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, Note, Row, find_track, with_rows
from rnaeditor.model.placement import move_columns, place_rows
from tests.formats.helpers import alignments, cmbuild, load, read, stockholm, texts, written

ROWS = ("a GGGAAACCC", "b GGCAAAGCC", "c GGU-AAACC")
HAIRPIN = "#=GC SS_cons <<<...>>>"


@given(alignments())
def test_writing_and_reading_lose_nothing(alignment):
    text, notices = formats.render([alignment], "stockholm")
    contents = load(text)
    assert (contents.alignments, notices, contents.notices) == ([alignment], [], [])
    assert written(contents.alignments) == text


def test_an_ordinary_file_gains_no_line_and_keeps_the_order_of_row_notes():
    lines = ["#=GF SQ 99", "# remark", "#=GF CC", *(f"#=GS {n} {t} 1" for t in ("WT", "DE") for n in "abc"), *ROWS]
    text = stockholm(*lines, HAIRPIN)
    assert written(read(text)).split() == text.split()


@pytest.mark.parametrize(
    "lines",
    [
        ["a GGGA", "b GGCA", "#=GC SS_cons <<<.", "", "a AACCC", "b AAGCC", "#=GC SS_cons ..>>>"],
        ["a GGGA", "b GGCA", "#=GC SS_cons <<<.", "a AACCC", "b AAGCC", "#=GC SS_cons ..>>>"],
        ["a GGGA", "", "b GGCA", "", "#=GC SS_cons <<<.", "", "a AACCC", "", "b AAGCC", "", "#=GC SS_cons ..>>>"],
        ["#=GC SS_cons <<<...>>>", "a GGGA", "b GGCA", "", "b AAGCC", "a AACCC"],
    ],
    ids=["blocks", "no blank line", "double spaced", "structure above"],
)
def test_blocks_are_joined(lines):
    contents = load(stockholm(*lines))
    assert contents.alignments == [read(stockholm(*ROWS[:2], HAIRPIN))]
    assert ["continues its row" in notice for notice in contents.notices] == ([] if "" in lines else [True])


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["a/1-4 GGGA", "b CCCC", "a/1-4 UUUU"], {"a/1-4": "GGGA", "b": "CCCC", "a_2/1-4": "UUUU"}),
        (["a GG", "a UU", "b CC", "", "a GA", "a UU", "b CC"], {"a": "GGGA", "a_2": "UUUU", "b": "CCCC"}),
        (["a GGGA", "", "b CCCC", "", "a UUUU"], {"a": "GGGA", "b": "CCCC", "a_2": "UUUU"}),
        (["a GGGA", "a UUUU", "#=GC RF xxxx"], {"a": "GGGA", "a_2": "UUUU"}),
        (["a GGGA", "a UUUU"], {"a": "GGGA", "a_2": "UUUU"}),
        (["a GGGA", "a UUUU", "a_2 CCCC"], {"a": "GGGA", "a_3": "UUUU", "a_2": "CCCC"}),
    ],
)
def test_rows_of_one_name_are_never_joined(lines, expected):
    contents = load(stockholm(*lines))
    assert texts(contents.alignments[0]) == expected
    assert len(contents.notices) == 1 and "used twice" in contents.notices[0]


def test_annotation_finds_its_row_or_becomes_a_comment():
    lines = ["#=GS gone DE lost", "x/1-4 GGGA", "x/5-8 CCCC", "#=GR x PP 1234", "#=GR gone PP 9999"]
    contents = load(stockholm(*lines))
    alignment = contents.alignments[0]
    assert [len(row.tracks) for row in alignment.rows] == [0, 1]
    assert {note.text for note in alignment.notes} == {" GS gone DE lost", " GR gone PP 9999"}
    assert len(contents.notices) == 3


def test_a_repeated_column_tag_is_kept_under_another():
    contents = load(stockholm(*ROWS, HAIRPIN, "#=GC SS_cons .<<...>>."))
    assert [track.tag for track in contents.alignments[0].tracks] == ["SS_cons", "SS_cons.2"]
    assert "used twice" in contents.notices[0]


def test_an_unbalanced_structure_is_reported_and_the_alignment_opens():
    contents = load(stockholm(*ROWS, "#=GC SS_cons <<<....>>"))
    assert contents.alignments[0].structure == ((1, 8), (2, 7))
    assert contents.notices[0].startswith("Line 5: SS_cons is unbalanced: '<' in column 1")


def test_missing_terminators_are_reported():
    contents = load(stockholm(*ROWS).removesuffix("//\n") * 2)
    assert [len(alignment.rows) for alignment in contents.alignments] == [3, 3]
    assert all("//" in notice for notice in contents.notices) and len(contents.notices) == 2


def test_unaligned_sequences_stay_unaligned():
    sequences = read(">a\nGGGAAACCC\n>b\nGGAACC\n")
    assert not sequences.aligned and read(written(sequences)) == sequences
    assert "rnaeditor" not in written(replace(sequences, aligned=True))


def test_format_version_1_is_still_read():
    """The fixture is frozen: files like it are on users' disks."""
    contents = formats.load_path(Path(__file__).with_name("version1.sto"))
    marked, waiting = contents.alignments
    assert contents.notices == []
    assert [marks.group_of(row) for row in marked.rows] == [None, "stem variants", None]
    assert [marks.is_locked(row) for row in marked.rows] == [False, True, False]
    assert [marks.is_hidden(row) for row in marked.rows] == [False, False, True]
    assert marks.imported_probabilities(marked.rows[2]) == [(0, 8, 0.9), (1, 7, 0.85), (2, 6, 1e-5)]
    assert marks.locked_columns(marked).nonzero()[0].tolist() == [0, 1, 2]
    assert marks.structure_is_predicted(marked) and marks.note_text(marked.notes, marks.METHOD_TAG)
    assert (marked.aligned, waiting.aligned) == (True, False)


def edited_by_hand():
    """What the window can make and no reader lets in."""
    notes = (Note("CC", "two\nlines"), Note("#", "=GFake"), Note("#", " STOCKHOLM 1.0"))
    rows = tuple(Row(name, "GGGAAACCC") for name in ("two words", "two_words", "//x", ";y", "two words"))
    return [marks.with_structure(Alignment(rows, notes=notes), [(0, 8)])]


AWKWARD = {
    "duplicate names": lambda: load(stockholm(*ROWS, ROWS[0], HAIRPIN)).alignments,
    "leading hash": lambda: load(">#1 one\nGGGAAACCC\n(((...)))\n>#=GC\nGGCAAAGCC\n(((...)))\n").alignments,
    "crossing brackets": lambda: load(stockholm(*ROWS, "#=GC SS_cons ((.[.)).]")).alignments,
    "unbalanced": lambda: load(stockholm(*ROWS, "#=GC SS_cons <<<....>>")).alignments,
    "some weights": lambda: load(stockholm("#=GS b WT 0.5", "#=GS c WT heavy", *ROWS, HAIRPIN)).alignments,
    "two descriptions": lambda: load(stockholm("#=GS a DE x", "#=GS a DE y", *ROWS, HAIRPIN)).alignments,
    "accessions": lambda: load(stockholm("#=GS a AC x y", "#=GS b AC 1", "#=GS b AC 2", *ROWS, HAIRPIN)).alignments,
    "file values": lambda: load(stockholm("#=GF ID a b", "#=GF AC", "#=GF GA high", *ROWS, HAIRPIN)).alignments,
    "inner tilde": lambda: load(stockholm(*ROWS, "d ~GG~AACC~", "e -~GAAAC~-", HAIRPIN)).alignments,
    "wide symbols": lambda: load(stockholm(*ROWS, HAIRPIN, "#=GC note ...é.....")).alignments,
    "several": lambda: (
        load(stockholm(*ROWS, HAIRPIN) * 2 + stockholm("#=GF ID alignment_1", *ROWS, HAIRPIN)).alignments
    ),
    "edited by hand": edited_by_hand,
}


@pytest.mark.parametrize("source", AWKWARD)
def test_cmbuild_accepts_awkward_sources(source, program, tmp_path):
    given = AWKWARD[source]()
    text, notices = formats.render(given, "stockholm")
    assert notices or source == "duplicate names"
    seen = cmbuild(program, tmp_path, text)
    assert [len(alignment.rows) for alignment in seen] == [len(alignment.rows) for alignment in given]
    assert [alignment.names for alignment in seen] == [alignment.names for alignment in load(text).alignments]
    assert formats.render(load(text).alignments, "stockholm") == (text, [])


def test_our_annotation_passes_through_easel_without_reordering_rows(program, tmp_path):
    alignment = formats.load_path(Path(__file__).with_name("version1.sto")).alignments[0]
    long = marks.with_probabilities(alignment.rows[2], [(0, 8, 0.123)] * 20_000)
    alignment = with_rows(alignment, {2: long})
    assert cmbuild(program, tmp_path, written(alignment))[0].names == ("first", "second", "third")


def test_blanked_confidence_passes_through_easel(program, tmp_path):
    alignment = read(stockholm(*ROWS, "#=GR c PP 987.65432", HAIRPIN, "#=GC PP_cons 999999999"))
    moved = place_rows(alignment, {2: np.array([0, 1, 2, 3, 5, 6, 7, 8])})
    text = written(moved)
    assert find_track(read(text).rows[2].tracks, "PP").symbols == "987..5432"
    assert cmbuild(program, tmp_path, text)[0].names == moved.names


def test_rfam_conventions(program, tmp_path):
    rows = ["a gg-GAaA.CCC.", "b GG.C-AA-GCC_", "c GG-UA-A-ACCa", "d ~~~C-AAuGC~~"]
    text = written(read(stockholm("#=GF SQ 9", *rows, "#=GC SS_cons ((.(....))).")), rfam=True)
    result = read(text)
    assert list(texts(result).values()) == ["GGGAAA.CCC.", "GGC-AA.GCC.", "GGUA-A.ACCa", "--C-AAuGC-."]
    assert {track.tag: track.symbols for track in result.tracks} == {"SS_cons": "<<<___.>>>.", "RF": "GGcaAA.gCC."}
    assert result.notes == (Note("SQ", "4"),)
    assert written(result, rfam=True) == text
    assert cmbuild(program, tmp_path, text)[0].names == result.names


def test_rfam_conventions_follow_a_given_reference_line():
    alignment = read(stockholm(*ROWS, HAIRPIN, "#=GC RF xxx..x.xx"))
    result = read(written(move_columns(alignment, np.arange(9) + 1, 11), rfam=True))
    assert result.rows[0].text == "GGGaaACCC"
    assert result.structure == alignment.structure


def test_rfam_conventions_need_an_alignment():
    with pytest.raises(RnaEditorError, match="Align the sequences first"):
        written(read(">a\nGGGA\n>b\nGG\n"), rfam=True)


def test_only_padding_makes_unaligned_sequences_gain_a_line_and_it_is_reported():
    even, uneven = read(">a\nACGU\n>b\nGGCC\n"), read(">a\nACGU\n>b\nGG\n")
    assert formats.render(even, "stockholm") == (stockholm("", "a ACGU", "b GGCC"), [])
    text, [notice] = formats.render(uneven, "stockholm")
    assert "padded" in notice
    assert read(text) == uneven


def test_words_that_are_no_sequence_belong_to_the_name():
    contents = load(stockholm("E. coli K12 GGGAA ACCC", "B subtilis GGGAA -CCC 8"))
    assert [row.text for row in contents.alignments[0].rows] == ["GGGAAACCC", "GGGAA-CCC"]
    assert contents.alignments[0].names[1] == "B_subtilis"
    assert len(contents.notices) == 2
