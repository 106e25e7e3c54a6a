"""Clustal, with LocARNA's #S and #A lines.

Biopython takes those for rows, answers a ragged file with a bare AssertionError, and writes only 30 letters of a name.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rnaeditor.formats import blocks, brackets, names
from rnaeditor.formats.assembly import assemble_aligned, with_dashes
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.dropped import ANCHOR_TAG
from rnaeditor.formats.records import Pieces
from rnaeditor.formats.structure_lines import (
    columns_structure,
    is_constraint,
    locarna_tag,
    split_constraint,
    with_marks,
)
from rnaeditor.model.alignment import CONSENSUS_TAG, CONSTRAINT_TAG, ROW_STRUCTURE_TAG, Alignment, find_track

_HEADER = re.compile(r"^[ \t]*(CLUSTAL|(MUSCLE|PROBCONS|MSAPROBS|Kalign)\b.*alignment).*", re.MULTILINE)
_LOCARNA_LINE = re.compile(r"#(S|FS|A\d*)(\s.*)?")
_BRACKET = re.compile(r"[()<>]")
_BLOCK_WIDTH = 60


def detect(head: str) -> bool:
    header = _HEADER.search(head)
    return header is not None and ">" not in head[: header.start()]


def read(text: str, contents: Contents) -> None:
    header = _HEADER.search(text)
    assert header
    if text[: header.start()].strip():
        contents.notice("The text above the header was left out.")
    first = text.count("\n", 0, header.end()) + 1
    contents.alignments.append(read_blocks(enumerate(lines_of(text[header.end() :]), first), contents))


def read_blocks(numbered: Iterable[tuple[int, str]], contents: Contents) -> Alignment:
    lines, block = [], 0
    for number, line in numbered:
        line = line.strip()
        if not line.strip(" \t*:.") or line.startswith("//"):
            block += 1
        elif line[0] != "#" and (symbols := _structure_below_rows(line)):
            lines.append(blocks.Line("", CONSENSUS_TAG, symbols, number, block))
            contents.notice_once("This line was read as the consensus structure, and not as a row.", number)
        elif line[0] != "#":
            lines.append(blocks.row_line(line, number, block))
        elif locarna := _LOCARNA_LINE.fullmatch(line):
            tag = locarna_tag("A1" if locarna[1] == "A" else locarna[1])
            tag = CONSENSUS_TAG if tag == ROW_STRUCTURE_TAG else tag
            lines.append(blocks.Line("", tag, "".join(line.split()[1:]), number, block))
            contents.format = "locarna"
        else:
            contents.notice("This comment was left out.", number)
    joined = blocks.join(lines, contents)
    return assemble_aligned(joined.records, [own for track in joined.tracks for own in _parted(track)], [], contents)


def _structure_below_rows(line: str) -> str | None:
    """RNAalifold, LocARNA and RNAz add the structure as a row, with or without a name."""
    if not _BRACKET.search(line):
        return None
    return columns_structure(line.split(None, 1)[-1]) or columns_structure(line)


def _parted(track: Pieces) -> list[Pieces]:
    """LocARNA's #S line may hold a constraint's marks beside its pairs."""
    if track.label != CONSENSUS_TAG or not is_constraint(track.text):
        return [track]
    parts = zip((CONSENSUS_TAG, CONSTRAINT_TAG), split_constraint(track.text), strict=True)
    return [replace(track, label=tag, texts=[text]) for tag, text in parts if text.strip(".")]


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    return _text(alignments[0], [], notices)


def write_for_locarna(alignments: Sequence[Alignment], notices: list[str]) -> str:
    alignment = alignments[0]
    extra = [(f"#{track.tag}", track.symbols) for track in alignment.tracks if ANCHOR_TAG.fullmatch(track.tag)]
    constraint = find_track(alignment.tracks, CONSTRAINT_TAG)
    if alignment.structure is not None or constraint:
        symbols = brackets.dot_bracket(alignment.structure or (), alignment.width, alignment.pseudoknots)
        extra.append(("#S", with_marks(symbols, constraint)))
    return _text(alignment, extra, notices)


def _text(alignment: Alignment, extra: list[tuple[str, str]], notices: list[str]) -> str:
    labels = names.writable(alignment.names, notices, names.unlike_markup)
    rows = [*zip(labels, with_dashes(alignment, notices), strict=True), *extra]
    margin = max(len(label) for label, _ in rows) + 3
    lines = ["CLUSTAL W multiple sequence alignment", ""]
    for start in range(0, alignment.width, _BLOCK_WIDTH):
        lines += ["", *(label.ljust(margin) + text[start : start + _BLOCK_WIDTH] for label, text in rows)]
    return "\n".join(lines) + "\n"
