"""Files as people save them give the same result as clean ones."""

import gzip
import re

import pytest

from rnaeditor import formats
from rnaeditor.model.alphabet import as_rna
from tests.formats.helpers import load, read, texts
from tests.formats.samples import ALIGNMENTS, ALL, ROWS

RESIDUES = re.compile(r"\b[ACGU]{5,6}$", re.MULTILINE)

ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-16 little-endian, no mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no final newline": str.rstrip,
    "blank lines around": lambda text: f"\n\n{text}\n\n",
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "Ctrl+Z": lambda text: text + "\x1a",
}
TYPINGS = {
    "double spaced": lambda text: text.replace("\n", "\n\n"),
    "indented": lambda text: "  " + text.replace("\n", "\n  "),
    "tabs": lambda text: re.sub(r"(?<=one) |(?<=two) ", "\t", text).replace("\n", "\t\n"),
    "spaces inside": lambda text: RESIDUES.sub(lambda found: " ".join(found.group()), text),
    "position numbers": lambda text: RESIDUES.sub(r"1 \g<0> 60", text),
    "title": lambda text: f"My RNAs (draft 2)\n\n{text}",
    "title of nucleotide letters": lambda text: f"tRNA\n{text}",
    "space after >": lambda text: re.sub("(?m)^>", "> ", text),
    "comments": lambda text: "; made today\n" + text.replace("AAA\n", "AAA\n; checked\n"),
    "terminal colours": lambda text: text.replace("GGG", "\x1b[01;31m\x1b[KGGG\x1b[m"),
    "zero-width spaces": lambda text: text.replace("AAA", "A\u200bA\ufeffA"),
}


@pytest.mark.parametrize("form", ENCODINGS)
def test_encodings_and_line_ends(form):
    for format, text in ALL.items():
        clean, saved = load(text), load(ENCODINGS[form](text))
        assert (saved.format, saved.alignments, saved.attachment) == (format, clean.alignments, clean.attachment)


@pytest.mark.parametrize("format", ["fasta", "stockholm", "dot-bracket"])
@pytest.mark.parametrize("form", TYPINGS)
def test_ways_of_typing(form, format):
    assert load(TYPINGS[form](ALIGNMENTS[format])).alignments == load(ALIGNMENTS[format]).alignments


@pytest.mark.parametrize("format", ["fasta", "stockholm"])
def test_case_and_dna_letters_are_kept_as_typed(format):
    typed = read(RESIDUES.sub(lambda found: found.group().lower().replace("u", "t"), ALIGNMENTS[format]))
    assert typed.rows[0].text == "gggaaa-cccat"
    assert {name: as_rna(text) for name, text in texts(typed).items()} == ROWS


def test_ambiguity_codes_are_not_taken_for_protein():
    assert read(">a\nRYSWKMBDHVNX\n").rows[0].text == "RYSWKMBDHVNX"


def test_two_encodings_in_one_file():
    contents = load(">a Müller\nACGU\n".encode() + ">b Müller’s\nACGU\n".encode("cp1252"))
    assert [row.notes[0].text for row in contents.alignments[0].rows] == ["Müller", "Müller’s"]
    assert contents.notices[0].startswith("Line 3: This is not UTF-8")


def test_names_and_paths_outside_ascii(tmp_path):
    path = tmp_path / "séquences 核酸.txt"
    path.write_bytes(">β-核酸\nACGU\n".encode())
    assert formats.load_path(path).alignments[0].names == ("β-核酸",)


def test_empty_records_and_duplicate_or_missing_names_get_notices():
    contents = load(">a\nAC-U\n>empty\n>a\nACGU\n>\nA--U\n")
    assert texts(contents.alignments[0]) == {"a": "AC-U", "empty": "----", "a_2": "ACGU", "unnamed": "A--U"}
    assert [notice.partition(":")[0] for notice in contents.notices] == ["Line 3", "Line 4", "Line 6"]
    assert contents.alignments[0].aligned
