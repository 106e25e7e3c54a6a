"""Wherever characters are dropped, joined or read as something else, the evidence is plain or a notice says so."""

import contextlib
import random
from pathlib import Path

import pytest

from rnaeditor import RnaEditorError, formats
from rnaeditor.model.marks import note_text
from tests.formats.helpers import cmbuild, load, read, stockholm, texts, track, written
from tests.formats.samples import ALIGNMENTS, ALL, SEQUENCES, VARIANTS

RNA = "".join(random.Random(1).choices("ACGU", k=200))
A, B, C = RNA[:30], RNA[30:60], RNA[60:90]


def outcome(text, **options):
    contents = load(text, **options)
    return texts(contents.alignments[0]), " ".join(contents.notices)


@pytest.mark.parametrize(
    "lines",
    [
        f"1 {A}\n31 {B}",
        f"{A} 30\n{B} 60",
        f"{A}30\n{B}60",
        f"1{A}\n31{B}",
        f"1 {A[:10]} {A[10:]} 30\n31 {B} 60",
        f"5001 {A} 5030\n5031 {B} 5060",
        f"900 {A} 871\n870 {B} 841",
        f"5'-{A}{B}-3'",
        f"5′ {A}{B} 3′",
    ],
)
@pytest.mark.parametrize("header", [">sequence_1\n", ""])
def test_numbers_that_count_the_residues_go_without_a_word(header, lines):
    assert outcome(header + lines) == ({"sequence_1": A + B}, "")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (f">a\n1 {A}\n61 {B}\n", "Line 3: The number 61 does not count"),
        (f">a\n{A} 7 {B}\n", "Line 2: The number 7 does not count"),
        (f">a\n{A}{B}1\n", "end mark"),
        (f"CLUSTAL\n\na {A} 30\n\na {B} 90\n", "Line 5: The number 90"),
        (stockholm(f"a {A} 12 {B}"), "The number 12"),
    ],
)
def test_other_numbers_go_with_a_notice(text, notice):
    rows, notices = outcome(text)
    assert rows == {"a": A + B}
    assert notice in notices


@pytest.mark.parametrize(
    "text",
    [
        ">a\n{}\n",
        "a\t{}\n",
        stockholm("a {}"),
        "CLUSTAL\n\na {}\n",
        "1 20\na {}\n",
        "#NEXUS\nbegin data; dimensions nchar=20; matrix\na {}\n;end;",
    ],
)
# The second 7 is the seventh residue, and still no position number.
@pytest.mark.parametrize("row", ["GGGAAACCCAGGGAAAC7CA", "GGGAAA7CCAGGGAAACCCA", "GGGAAACCCAGGGAAACCC7"])
def test_a_digit_among_the_residues_is_a_modified_base_in_every_format(text, row):
    rows, notices = outcome(text.format(row))
    assert rows == {"a": row.replace("7", "G")}
    assert "7 as G" in notices


def test_modomics_codes_become_their_parents_and_stay_as_annotation(program, tmp_path):
    coded = 'GCGGAUUUALCUCAGDDGGGAGAGCRCCAGABU#AAYAP?UGGAG7UC?UGUGTΨCG"UCCACAGAAUUCGCACCA'
    plain = "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCACCA"
    alignment = read(f">phe\n{coded}\n{'(((((((' + '.' * 58 + ')))))))' + '....'}\n")
    [row] = alignment.rows
    assert row.text == plain
    kept = "".join("." if old == new else old for old, new in zip(coded.replace("Ψ", "@"), plain, strict=True))
    assert (track(row, "modification"), note_text(row.notes, "rnaeditor_modifications")) == (kept, "Ψ")
    assert read(written(alignment)).rows == alignment.rows
    assert cmbuild(program, tmp_path, written(alignment))[0].rows[0].residues == plain


def test_the_frozen_example_of_modifications_and_strands_keeps_its_meaning():
    frozen = Path(__file__).with_name("modifications1.sto").read_text()
    assert written(read(">duplex\nGG7A(PSU)&Am6ACC\n(((..&.)))\n")) == written(read(frozen)) == frozen


def test_pdb_names_become_their_parents_or_n():
    [row] = read(">1EHZ\nGCGGAUUUA(2MG)CUCAG(H2U)(PSU)GG(ZZ9)A\n").rows
    assert (row.text, track(row, "modification")) == ("GCGGAUUUAGCUCAGUUGGNA", ".........@.....@@..@.")
    assert note_text(row.notes, "rnaeditor_modifications") == "2MG H2U PSU ZZ9"


def test_ambiguity_codes_are_modified_bases_only_beside_other_codes_or_on_request():
    assert outcome(f">a\n{A}RD\n") == ({"a": A + "RD"}, "")
    assert read(f">a\n{A}RD!\n", format="modomics").rows[0].text == A + "GUU"
    assert read(f">a\n{A}RD7\n", format="fasta").rows[0].text == A + "RDG"
    assert [row.text[30:] for row in read(f">a\n{A}7\n>b\n{A}R\n>c\n{A}Y\n").rows] == ["G", "R", "Y"]
    assert [row.text[30:] for row in read(f">a\n{A}7\n>b\n{A}P\n>c\n{A}D\n").rows] == ["G", "U", "U"]
    with pytest.raises(RnaEditorError, match="If it is a modified base, pass format='modomics'"):
        load(f">a\n{A}!\n")


@pytest.mark.parametrize(
    ("lines", "constraint", "pairs"),
    [
        ("...xxx...", "...xxx...", None),
        ("...xx\nx...", "...xxx...", None),
        ("|..xxx..>", "|..xxx..>", None),
        ("((.xxx.))", "...xxx...", ((0, 8), (1, 7))),
        ("((.xxx.)) #S", "...xxx...", ((0, 8), (1, 7))),
        ("...xxx...\n((.....)) ( -1.00)", "...xxx...", ((0, 8), (1, 7))),
    ],
)
def test_a_constraint_is_annotation_and_is_written_back(lines, constraint, pairs):
    alignment = read(f">a\nGGGAAACCC\n{lines}\n>b\nGGGAAACC\n")
    for row in (alignment.rows[0], read(written(alignment, "dot-bracket")).rows[0], read(written(alignment)).rows[0]):
        assert (row.text, track(row, "constraint"), row.structure) == ("GGGAAACCC", constraint, pairs)


@pytest.mark.parametrize(
    "lines",
    ["GGGAAACCC\n...XXX...", "GGGAAACCC\n...xxx", "...xxx...\nGGGAAACCC", "GGGAA\n...xx\nACCC\nx..."],
)
def test_a_constraint_of_another_case_length_or_place_is_no_residues(lines):
    contents = load(f">a\n{lines}\n")
    [row] = contents.alignments[0].rows
    assert (row.text, track(row, "constraint"), contents.other_formats) == ("GGGAAACCC", "...xxx...", ["fasta"])


def test_a_constraint_that_is_too_long_is_refused():
    with pytest.raises(RnaEditorError, match="constraint of a has 10 columns where 9"):
        load(">a\nGGGAAACCC\n...xxx....\n")


def test_masked_residues_that_complete_an_aligned_row_stay_residues():
    rows, notices = outcome(">a\nGGGAAACCC\nXX...\n>b\nGGGAAACCC\nAAAAA\n")
    assert rows["a"] == "GGGAAACCCXX..."
    assert "Line 3: This line was read as gaps and residues" in notices


def test_locarnas_constraint_on_columns_is_written_back():
    alignment = read("CLUSTAL\n\na GGGAAACCC\n#S ((.xxx.))\n")
    assert (track(alignment, "constraint"), alignment.structure) == ("...xxx...", ((0, 8), (1, 7)))
    assert (read(written(alignment, "locarna")), formats.losses(alignment, "locarna")) == (alignment, [])


@pytest.mark.parametrize("line", ["(((...)))", "alifold (((...))) (-1.2 = -1.0 + -0.2)"])
def test_a_structure_among_clustals_rows_is_no_row(line):
    alignment = read(f"CLUSTAL\n\na GGGAAACCC\n{line}\n")
    assert (alignment.names, len(alignment.structure)) == (("a",), 3)


@pytest.mark.parametrize(
    ("written_as", "plain", "names"),
    [
        ("GGm6ACUm5CAm2,2GA", "GGACUCAGA", "m6A m5C m2,2G"),
        ("GG(m6A)C[mcm5s2U]A(Gm)(psi)", "GGACUAGU", "m6A mcm5s2U Gm psi"),
        ("rGrGmArCdT", "GGACT", "rG rG mA rC dT"),
    ],
)
def test_the_short_name_of_a_modified_base_is_one_residue(written_as, plain, names):
    [row] = read(f">a\n{written_as}\n").rows
    assert (row.text, note_text(row.notes, "rnaeditor_modifications")) == (plain, names)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (f">a\nhuman\n{A}\n", "Lines of 5, 30 letters were joined"),
        (f">a\n{A}\nb\n{B}\n", "Lines of 30, 1, 30 letters were joined"),
        (f">a\n{A[:26]}\n{B}\n{C[:28]}\n", "Lines of 26, 30, 28 letters were joined"),
        (f">a\n5'-{A}-3'\n5'-{B}-3'\n", "Lines of 30, 30 letters were joined"),
        (f">a\n{A} 30 nt\n", "'nt' stands apart"),
        (stockholm(f"strain A {A}"), "'A' stands apart"),
        (f">a\n1{A}\n", "read as a position number"),
        (f">a\n{A}\n#{B}\n", "If its '#' is a modified base, pass format='modomics'"),
        (f">a\n{A}7.{B}\n", "If it stands for an unknown base"),
        (f";\nGGGAAACCC\n{A}1\n", "read as a title"),
        (f"30\t{A}\n60\t{B}\n", "If they are names, pass format='table'"),
        (f"a,pending\nb,{A}\n", "Line 1: This line was read as the titles"),
    ],
)
def test_what_may_not_be_residues_of_its_row_is_told(text, notice):
    assert notice in outcome(text)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f">a\n3'-{A}-5'\n", "from 3' to 5'"),
        (f">a\n{A}(GAA){B}\n", "character '\\('"),
        (f"name,seq\na,{A}\nb, c,{B}\nd,{C}\n", "line 3: This line has its sequence in another column"),
        (f"#mega\n#a\n{A}\n#b\n{B}\n", "MEGA"),
        (">a\n>b\n(((&)))\n", "two strands"),
    ],
)
def test_what_has_no_safe_reading_is_refused(text, message):
    with pytest.raises(RnaEditorError, match=message):
        load(text)


@pytest.mark.parametrize("between", [" ", "\t", ",", "; "])
def test_sequences_that_share_a_line_are_not_joined(between):
    rows, notices = outcome(between.join([A, B, C]))
    assert list(rows.values()) == [A, B, C]
    assert "format='sequence'" in notices


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (f"a,ACG\nb,{A}\n", {"a": "ACG", "b": A}),
        (f"name,seq\na,{A}\nb,NA\nc,#N/A\nd,{B}\nTotal,2\n", {"a": A, "d": B}),
        (f"a\n{A}\nb\n{B}\nc\n{C}\n", {"a": A, "b": B, "c": C}),
        (f"sequence,gc\n{A},0.5\n", {"sequence_1": A}),
        (f"E. coli {A}\nyeast {B}\n", {"E._coli": A, "yeast": B}),
        (f"| name | seq |\n|---|---|\n| a | {A} |\n", {"a": A}),
        (f"sequence\n{A}\n{B}\n", {"sequence_1": A, "sequence_2": B}),
    ],
)
def test_a_table_neither_loses_nor_invents_a_row(text, rows):
    assert {row.name: row.residues for row in read(text).rows} == rows


def test_a_line_of_dots_and_x_can_be_residues_on_request():
    text = ">a\nGGGAAACCC\n...xxx...\n"
    assert "pass format='fasta'" in outcome(text)[1]
    assert outcome(text, format="fasta") == ({"a": "GGGAAACCC...xxx..."}, "")


@pytest.mark.parametrize(
    ("lines", "count", "other"),
    [
        ([A, B, C], 3, "sequence"),
        ([A, B[:20], C], 3, "sequence"),
        ([A[:26], B[:23]], 2, "sequence"),
        ([A, B, C[:11]], 1, "lines"),
        ([A, B[:5], "", B, C[:7]], 2, "lines"),
    ],
)
def test_lines_without_names_get_a_notice_and_either_reading(lines, count, other):
    text = "\n".join(lines)
    contents = load(text)
    assert len(contents.alignments[0].rows) == count
    assert other in contents.other_formats
    assert f"format={other!r}" in " ".join(contents.notices)
    assert [row.residues for row in read(text, format="lines").rows] == list(filter(None, lines))
    assert [row.residues for row in read(text, format="sequence").rows] == ["".join(lines)]


@pytest.mark.parametrize("title", ["tRNA", "Human", "RNA", "gag", "U2", "5S", "tRNA-Phe (yeast)", "16S rRNA", "seq1"])
def test_a_title_is_not_joined_to_its_sequence(title):
    rows, notices = outcome(f"{title}\n{A}\n")
    assert rows == {title.split()[0]: A}
    assert "title" in notices


def test_titles_part_the_sequences():
    rows = read(f"tRNA1\n{A}\nmRNA\n{B}\n{C[:9]}\nU6\n{C}\n").rows
    assert {row.name: row.residues for row in rows} == {"tRNA1": A, "mRNA": B + C[:9], "U6": C}


def test_a_name_whose_header_mark_was_lost_is_reported():
    assert "Line 3: 'tRNA' looks like a name" in outcome(f">a\n{A}\ntRNA\n{B}\n")[1]


def test_a_word_of_a_name_is_not_joined_to_its_row():
    assert outcome(stockholm(f"yeast tRNA {A}", f"human tRNA {B}"))[0] == {"yeast_tRNA": A, "human_tRNA": B}
    assert outcome(f"2 30\ntRNA 1    {A}\ntRNA 2    {B}\n")[0] == {"tRNA_1": A, "tRNA_2": B}


def test_a_second_sequence_below_a_structure_is_not_lost():
    rows, notices = outcome(">a\nGGGAAACCC\n(((...)))\nGGUUUCC\n((...))\n")
    assert rows == {"a": "GGGAAACCCGGUUUCC"}
    assert "alternate" in notices


@pytest.mark.parametrize(
    "text",
    [
        ">a\nGGGA&ACCC\n(((.&.))) ( -1.20)\n",
        stockholm("a GGGA&ACCC", "#=GR a SS <<<.&.>>>"),
        "8 a\n"
        + "".join(
            f"{i} {b} {(i - 1) * (i != 5)} 0 {p} {i}\n"
            for i, b, p in zip(range(1, 9), "GGGAACCC", "87600321", strict=True)
        ),
    ],
)
def test_two_strands_get_a_notice(text):
    contents = load(text)
    [row] = contents.alignments[0].rows
    assert (row.text, len(row.structure), note_text(row.notes, "rnaeditor_strands")) == ("GGGAACCC", 3, "4 4")
    assert "holds two strands" in contents.notices[0]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (">a\nGGGAAACCC\n>b\n..C...G..\n", "If they stand for the first row's residues"),
        ("2 8\nA ACGU\nC GGC\nG UUA\nACGUA\n", "both of PHYLIP's layouts"),
        (SEQUENCES["genbank"].replace("ggaaacc", "ggaaa"), "may be incomplete"),
        (ALIGNMENTS["nexus"].replace("one GGGAAA", "one GGGAA{AZ}"), "read as N"),
        (stockholm("a ACGU").rstrip() + " b ACGU\n", "after // was left out"),
        (SEQUENCES["bpseq"].replace("4 A", "chain B\n4 A"), "among the residues was left out"),
        ("(a,b);\n(b,a);\n", "Only the first tree"),
        (">a\nACGU\n".encode("utf-16") + ">b".encode("utf-16-le") + b"\x00\xd8", "damaged"),
    ],
)
def test_other_doubts_are_told(text, notice):
    assert notice in " ".join(load(text).notices)


def test_stockholm_files_joined_without_a_line_end():
    contents = load(stockholm("a ACGU").rstrip() + stockholm("b ACGU"))
    assert ([alignment.names for alignment in contents.alignments], contents.notices) == ([("a",), ("b",)], [])


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("cp1251", "дрожжи"),
        ("koi8-r", "тРНК"),
        ("gb18030", "酵母"),
        ("big5", "核糖體"),
        ("cp932", "表示ソ"),
        ("cp949", "효모"),
    ],
)
def test_a_named_encoding_keeps_the_text(encoding, word):
    data = f">{word} {word}\nACGU\n".encode(encoding)
    assert load(data).encoding_guessed
    contents = load(data, encoding=encoding)
    assert (written(contents.alignments, "fasta"), contents.notices) == (f">{word} {word}\nACGU\n", [])
    assert read(f">{word}\nACGU\n".encode("utf-16"), encoding=encoding).names == (word,)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"encoding": "klingon"}, "no encoding 'klingon'"),
        ({"encoding": "zlib"}, "no encoding 'zlib'"),
        ({"encoding": "cp932"}, "line 3: This is not text in the encoding cp932"),
        ({"format": "sam"}, "no format 'sam'"),
        ({"format": "clustal"}, "not in the format Clustal"),
        ({"format": "a3m"}, "line 3: b.* has 3 match columns"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(RnaEditorError, match=message):
        load(b">a\nACGU\n>b \x81\nACG\n", **options)


@pytest.mark.parametrize("format", formats.FORMATS)
def test_any_format_can_be_asked_of_any_file(format):
    opened = 0
    for text in (ALL | VARIANTS).values():
        with contextlib.suppress(RnaEditorError):
            opened += bool(load(text, format=format))
    assert opened
