"""Pair probabilities: ViennaRNA's dot plots (read as text, never run) and LocARNA's .pp. The files count from 1."""

import re
from dataclasses import replace

from rnaeditor.formats import clustal
from rnaeditor.formats.assembly import add_sequences
from rnaeditor.formats.attaching import attach
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.records import record_of
from rnaeditor.model.errors import RnaEditorError

_SEQUENCE = re.compile(r"^/sequence\s*\{\s*\(([^()]*)\)", re.MULTILINE)
_TITLE = re.compile(r"^/DPtitle\s*\{\s*\(([^()\n]*)\)", re.MULTILINE)

_Entry = tuple[int, int, float]


def detect_postscript(head: str) -> bool:
    return head.startswith("%!PS")


def detect_pp(head: str) -> bool:
    return re.match(r"#PP\s+\d", head) is not None


def read_postscript(text: str, contents: Contents) -> None:
    found = _SEQUENCE.search(text)
    if not found or "ubox" not in text:
        raise RnaEditorError("This PostScript file is not a dot plot from ViennaRNA (a file that ends in dp.ps).")
    sequence = "".join(found.group(1).replace("\\", "").split())
    entries, is_consensus = [], False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if len(words) >= 4 and words[-1] == "ubox" and words[0][0].isdigit():
            i, j, root = _entry(words[-4:-1], len(sequence), number)
            entries.append((i, j, root**2))
            # RNAalifold colours its dots.
            is_consensus |= "hsb" in words
    contents.attachment = Attachment(probabilities=_distinct(entries), length=len(sequence))
    if not is_consensus:
        title = _TITLE.search(text)
        name = title.group(1).strip() if title else ""
        add_sequences([record_of(name or "sequence_1", sequence, text.count("\n", 0, found.start()) + 1)], contents)
        _describe_own_rows(contents, contents.attachment)


def read_pp(text: str, contents: Contents) -> None:
    section, sequences, pairs = "", [], []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if line.startswith("#PP"):
            section = "SEQUENCES"
        elif line.startswith(("#END", "#SECTION")):
            section = words[-1]
        elif section == "SEQUENCES":
            # An indented line is a comment.
            sequences.append((number, "" if line[:1].isspace() else line))
        elif section == "BASEPAIRS" and line[:1].isdigit():
            pairs.append((number, words[:3]))
    alignment = clustal.read_blocks(sequences, contents)
    contents.format = "pp"
    contents.alignments.append(alignment)
    entries = [_entry(words, alignment.width, number) for number, words in pairs]
    _describe_own_rows(contents, Attachment(probabilities=_distinct(entries), length=alignment.width))


def _describe_own_rows(contents: Contents, attachment: Attachment) -> None:
    alignment = contents.alignments[0]
    contents.alignments[0] = attach(alignment, attachment)
    first = alignment.rows[0]
    is_one_sequence = len(alignment.rows) == 1 and first.residues == first.text
    contents.attachment = replace(attachment, sequence=first.text if is_one_sequence else None)


def _entry(words: list[str], length: int, line: int) -> _Entry:
    try:
        first, second, third = words
        i, j, value = int(first), int(second), float(third)
    except ValueError:
        raise RnaEditorError("Two positions and a probability are expected here.", line=line) from None
    # Rounding can leave a value a little over 1.
    if not (1 <= i < j <= length and 0 <= value < 1.01):
        cause = f"The pair must lie within positions 1 to {length}, with a probability from 0 to 1."
        raise RnaEditorError(cause, line=line)
    return i - 1, j - 1, min(value, 1.0)


def _distinct(entries: list[_Entry]) -> tuple[_Entry, ...]:
    if not entries:
        raise RnaEditorError("This dot plot has no pair probabilities.")
    return tuple(sorted({entry[:2]: entry for entry in entries}.values()))
