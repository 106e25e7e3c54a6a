"""MAF, UCSC's format for genome alignments. Each block is an alignment.

Biopython's parsers name no line in their errors, and refuse a file without the ##maf header.
"""

import re

from rnaeditor.formats.assembly import assemble_aligned, check_shape
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.records import Record, record_of
from rnaeditor.model.alignment import Note
from rnaeditor.model.alphabet import without_gaps
from rnaeditor.model.errors import RnaEditorError

_START = re.compile(
    r"^[ \t]*(##maf\b|a([ \t]+\w+=\S+)*[ \t]*\n\s*s[ \t]+\S+[ \t]+\d+[ \t]+\d+[ \t]+[-+])", re.MULTILINE
)
# The source, the start from 0 on the given strand, the number of residues, the strand, the source's length, the text.
_ROW = re.compile(r"s\s+(\S+)\s+([0-9]{1,18})\s+([0-9]{1,18})\s+([-+])\s+([0-9]{1,18})\s+(\S.*)")
_QUALITY_TAG = "quality"


def detect(head: str) -> bool:
    return not head.startswith(">") and _START.search(head) is not None


def read(text: str, contents: Contents) -> None:
    blocks: list[tuple[int, str, list[Record]]] = []
    rows = 0
    for number, line in enumerate(lines_of(text), 1):
        kind, *rest = line.split(None, 1) or ["#"]
        if kind == "a":
            blocks.append((number, "".join(rest).strip(), []))
        elif kind == "s" and blocks:
            blocks[-1][2].append(_record(line.strip(), number))
            check_shape(rows := rows + 1, 0)
        elif kind == "q" and blocks and blocks[-1][2]:
            blocks[-1][2][-1].annotate(_QUALITY_TAG, line.split()[-1].replace("-", "."), number)
        elif kind in ("i", "e") and blocks:
            contents.notice_once("The 'i' and 'e' lines, on what lies outside each block, were left out.", number)
        elif blocks and kind[0] != "#":
            raise RnaEditorError("A line of MAF begins with a, s, i, e or q.", line=number)
        elif kind == "s":
            raise RnaEditorError("This row is in no block: an 'a' line must stand above it.", line=number)
        elif kind[0] != "#" and kind != "track":
            contents.notice_once("The text above the first block was left out.", number)
    if not blocks:
        raise RnaEditorError("There are no alignment blocks in this MAF file.")
    for place, (number, attributes, records) in enumerate(blocks, 1):
        if not records:
            raise RnaEditorError("This block has no sequences.", line=number)
        notes = [Note("ID", f"block_{place}"), *([Note("CC", attributes)] if attributes else [])]
        contents.alignments.append(assemble_aligned(records, [], notes, contents))


def _record(line: str, number: int) -> Record:
    """The row is named `source/start-end`: from 1 on the plus strand, and downward for the minus strand."""
    row = _ROW.fullmatch(line)
    if not row:
        raise RnaEditorError("An 's' line needs a source, start, size, strand, source size and text.", line=number)
    source, strand, (start, size, total) = row[1], row[4], map(int, row.group(2, 3, 5))
    first, last = (start + 1, start + size) if strand == "+" else (total - start, total - start - size + 1)
    record = record_of(f"{source}/{first}-{last}" if size else source, row[6], number)
    if (count := len(without_gaps(record.text))) != size:
        raise RnaEditorError(f"{source} has {count} residues, and its line promises {size}.", line=number)
    if start + size > total:
        raise RnaEditorError(f"{source} ends at {start + size}, beyond its length of {total}.", line=number)
    return record
