import gzip
import random

import pytest

from rnaeditor import Alignment, RnaEditorError, formats
from rnaeditor.formats import assembly, decoding
from rnaeditor.model.placement import check_residues
from tests.formats.helpers import load, stockholm, written
from tests.formats.samples import ALIGNMENTS, ALL, SEQUENCES, VARIANTS

PROTEIN = "MKVLAAGIVGLLLAQPAFSEEEKQRIEELEKQ"

MALFORMED = [
    (b"", None, "empty"),
    (" \n\n", None, "empty"),
    (b"PK\x03\x04word/document.xml", None, "Word"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", None, "Word"),
    (b"{\\rtf1 >a\nACGU}", None, "RTF"),
    (bytes(range(256)), None, "binary"),
    (">a\n" + "ACGU" * 30 + "\nAC\0GU\n", 3, "NUL"),
    (gzip.compress(b">a\nACGU\n" * 9)[:-9], None, "gzip file is damaged"),
    ("Dear colleague,\nhere are my results.\n", None, "not FASTA, Stockholm or any other"),
    ("@read1\nACGU\n+\nIIII\n", None, "FASTQ"),
    ("<!DOCTYPE html>\n<p>404</p>\n", None, "web page"),
    (">a\nACGU>b\nACGU\n", 2, "A header must begin a line"),
    (stockholm("a AC!U ACGU", "b ACGU ACGU"), 2, "a has the character '!'"),
    (">a\n>b\n", 1, "no sequences"),
    (f">a\nACGU\n>p\n{PROTEIN}*\n", 4, "p is a protein"),
    (PROTEIN, 1, "protein"),
    (">a\nACGU\nAC!GU\n", 3, "a has the character '!'"),
    (">a\nACGUACGU(ACGU\n", 2, "a has the character '('"),
    (">a\nGGGAAACCC\n(((...))\n>b\nAC\n", 3, "SS of a has 8 columns where 9"),
    (stockholm("#=GF ID none") + stockholm("a ACGU"), 3, "no sequences"),
    (stockholm(f"p {PROTEIN}"), 2, "protein"),
    (stockholm("a ACGU", "b ACG", "c ACGU"), 3, "b has 3 columns and a has 4"),
    (stockholm("a ACGU", "b ACGU", "c ACGU", "", "a AC", "b A", "c AC"), 7, "b has 5 columns and a has 6"),
    (stockholm("a ACGU", "b ACGU", "c ACGU", "", "a ACGU", "c ACGU"), 3, "b has 4 columns and a has 8"),
    (stockholm("a ACGU", "b ACGU", "", "a ACGU"), 3, "b has 4 columns and a has 8"),
    (stockholm("a ACGU", "#=GC SS_cons <.>"), 3, "SS_cons has 3 columns where 4"),
    (stockholm("a ACGU", "#=GR a PP 99999"), 3, "PP of a has 5 columns where 4"),
    (stockholm("a ACGU", "#=GR a"), 3, "needs a name and a tag"),
    ("CLUSTAL\n\na ACGU\nb ACGU\nc AC\n", 5, "c has 2 columns"),
    ("2 4\na ACGU\nb ACG\n", 3, "b has 3 columns, and the header promises 4"),
    ("3 4\na ACGU\nb ACGU\n", 1, "promises 3 rows"),
    ("#NEXUS\nbegin trees;\nend;\n", None, "no matrix"),
    ("#NEXUS\n\n[open\n", 3, "never closed"),
    (ALIGNMENTS["nexus"].replace("=rna", "=protein"), 6, "protein"),
    (ALIGNMENTS["nexus"].replace("ntax=2", "ntax=3"), 6, "2 rows and 12 columns, and should have 3 and 12"),
    (ALIGNMENTS["msf"].replace("Type: N", "Type: P"), 1, "protein"),
    (ALIGNMENTS["pp"].replace("1 10", "1 99"), 7, "within positions 1 to 12"),
    (SEQUENCES["genbank"].partition("ORIGIN")[0], None, "GenBank file cannot be read"),
    (SEQUENCES["ct"].replace("7 dG", "9 dG"), 1, "promises 9 residues"),
    (SEQUENCES["bpseq"].replace("7 C 1", "7 C 2"), 2, "Residue 1 pairs with 7, which does not"),
    (SEQUENCES["bpseq"].replace("4 A 0\n", ""), 5, "Residue 4 is missing"),
    (SEQUENCES["dot-plot"].replace("0.5 ubox", "x ubox"), 9, "probability"),
    ("%!PS-Adobe-3.0\nshowpage\n", None, "not a dot plot"),
    ("((a,b),\nc;", 2, "before all its brackets are closed"),
    ("(a:x,b);", 1, "branch length 'x'"),
    (">a\nGGGAAACCCAGGGAAACCCA\nThis is the precursor\n", 3, "a has the character 'e'"),
    (">a\nGGGAAACCCA1234GGGAAACCCA\n", 2, "a has the character '1'"),
    (">a\nGGGAAACCC\n>b\nGGGAAAC\n>SS_cons\n(((...)))\n", 6, "a structure of 9 columns but no sequence"),
    (SEQUENCES["maf"].replace("10 7", "10 8"), 3, "7 residues, and its line promises 8"),
    (SEQUENCES["maf"].replace("- 100", "- 12"), 3, "ends at 17, beyond its length of 12"),
    (SEQUENCES["maf"].replace(" - 100", ""), 3, "needs a source, start, size"),
    (SEQUENCES["maf"].replace("GG-AACC", "GGAACC"), 4, "has 6 columns"),
    (SEQUENCES["maf"].replace("a score=1.0\n", ""), 2, "in no block"),
    (SEQUENCES["maf"] + "a\n", 5, "block has no sequences"),
    (SEQUENCES["maf"] + "GGAAACC\n", 5, "begins with a, s"),
    ("##maf version=1\n", None, "no alignment blocks"),
    (";\nfirst\nGGAAACC\n;\nsecond\nGGAAACC1\n", 4, "first does not end in 1"),
    (SEQUENCES["trnascan"].replace("...<<", "..<<"), 5, "SS of chr1.trna1 has 6 columns where 7"),
    (SEQUENCES["trnascan"] + "chr1.trna2 (1-7) Length: 7 bp\nSeq: GGAAACC\n", 6, "has no Str: line"),
    (SEQUENCES["bprna"].replace("Length: 7", "Length: 9"), 2, "promises 9 residues, and 7 follow"),
    (SEQUENCES["bprna"].partition("((")[0], 1, "hairpin has no structure"),
    (ALL["alifold"].replace("((...))", ""), 3, "should end with a structure"),
    ("name,sequence\na,GGGAAACCC\nb,GGG!AACCC\nc,GGGAAACCC\n", 3, "b has the character '!'"),
]


@pytest.mark.parametrize(("data", "line", "message"), MALFORMED, ids=[case[2] for case in MALFORMED])
def test_the_message_names_the_cause_and_the_line(data, line, message):
    with pytest.raises(RnaEditorError) as caught:
        load(data)
    assert message in caught.value.cause
    assert (caught.value.source, caught.value.line) == ("test", line)


def test_ragged_fasta_is_read_as_unaligned_and_says_where():
    contents = load(">a\nAC-GU\n>b\nACGGU\n>c\nA-GU\n")
    assert not contents.alignments[0].aligned
    assert (contents.ragged.line, contents.notices[0][:7]) == (6, "Line 6:")


def test_input_beyond_the_limits_is_refused(monkeypatch, tmp_path):
    with pytest.raises(RnaEditorError, match="more than 1,000,000 columns"):
        load(">a\n" + "A" * (assembly.MOST_COLUMNS + 1))
    with pytest.raises(RnaEditorError, match="cells"):
        load(">long\n" + "A" * 900_000 + "\n>short\nA" * 1000)
    with pytest.raises(RnaEditorError, match="rows"):
        load("999999999 10\na ACGU\n")
    monkeypatch.setattr(decoding, "MOST_BYTES", 1_000_000)
    (tmp_path / "big").write_bytes(b"A" * 1_000_001)
    (tmp_path / "bomb").write_bytes(gzip.compress(b"A" * 5_000_000))
    for name in ("big", "bomb"):
        with pytest.raises(RnaEditorError, match="more than 1 MB"):
            formats.load_path(tmp_path / name)


@pytest.mark.parametrize("format", ["a3m", "table", "seq", "trnascan", "bprna", "maf", "no headers"])
def test_every_reader_keeps_to_the_limits(format, monkeypatch):
    text = (ALL | VARIANTS)[format]
    for limit, size, unit in (("MOST_ROWS", 0, "rows"), ("MOST_COLUMNS", 6, "columns"), ("MOST_CELLS", 6, "cells")):
        with monkeypatch.context() as patch:
            patch.setattr(assembly, limit, size)
            with pytest.raises(RnaEditorError, match=f"more than {size} {unit}"):
                load(text)


def test_a3m_is_refused_before_its_insertions_are_padded_beyond_the_limits():
    rows = (f">r\n{'A' * place}{'c' * 2000}{'A' * (600 - place)}-\n" for place in range(600))
    with pytest.raises(RnaEditorError, match="more than 1,000,000 columns"):
        load("".join(rows), format="a3m")


def test_a_gzip_file_is_refused_by_its_stated_size_only_if_that_is_credible(monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 10_000_000)
    packed = gzip.compress(bytes(random.Random(0).choices(b"ACGU", k=1000)) * 12_000, 1)
    # Unpacking would meet the damage before the limit.
    damaged = packed[: len(packed) * 3 // 4] + b"\xff" * 100 + packed[len(packed) * 3 // 4 :]
    with pytest.raises(RnaEditorError, match="more than 10 MB"):
        load(damaged)
    monkeypatch.setattr(decoding, "MOST_BYTES", 100_000_000)
    with pytest.raises(RnaEditorError, match="cut short"):
        load(packed[: len(packed) // 2] + b"\x7f" * 4)


SPLINTERS = [
    *b"\n \t>#;/()[]<>.-~'\",:=?0\xff\0",
    *(b"//\n", b"#=GC ", b"#=GR one ", b"#=GS ", b"#=GF ", b" #S", b"\n\n", b"99999999999999", b"-1", b"nan", b"1e999"),
    *("²".encode(), "٣".encode(), b"\x0c", b"\x1c", b"# STOCKHOLM 1.0\n"),
]


def mutated(data, chance):
    for _ in range(chance.randint(1, 4)):
        lines, at = data.split(b"\n"), chance.randrange(len(data) + 1)
        match chance.randrange(6):
            case 0:
                data = data[:at] + data[at + chance.randint(1, 8) :]
            case 1 | 2:
                splinter = chance.choice(SPLINTERS)
                splinter = splinter if isinstance(splinter, bytes) else bytes([splinter])
                data = data[:at] + splinter + data[at + chance.randint(0, 1) :]
            case 3:
                data = data[:at]
            case 4:
                lines.insert(chance.randrange(len(lines)), chance.choice(lines))
                data = b"\n".join(lines)
            case 5:
                del lines[chance.randrange(len(lines))]
                data = b"\n".join(lines)
    return data


def check_mutations(format, count):
    chance, opened = random.Random(format), 0
    for _ in range(count):
        data = mutated((ALL | VARIANTS)[format].encode(), chance)
        try:
            contents = load(data)
        except RnaEditorError:
            continue
        opened += 1
        assert contents.alignments or contents.attachment, data
        for alignment in contents.alignments:
            check_residues(Alignment(()), alignment)
            assert len(set(alignment.names)) == len(alignment.rows), data
            text = written(alignment)
            again = load(text).alignments
            assert [row.residues for row in again[0].rows] == [row.residues for row in alignment.rows], data
            assert written(again) == text, data
    return opened


@pytest.mark.parametrize("format", ALL | VARIANTS)
def test_a_mutated_file_gives_an_alignment_or_our_error(format):
    assert 0 < check_mutations(format, 400) < 400
