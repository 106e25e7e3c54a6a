"""PHYLIP: strict or relaxed names, sequential or interleaved. Biopython must be told which, and lacks one of them."""

import re
from collections.abc import Callable, Sequence

from rnaeditor.formats import names
from rnaeditor.formats.assembly import Record, assemble_aligned, check_shape, record_of, with_dashes, without_spacing
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError

_HEADER = re.compile(r"\s*([0-9]{1,12})[ \t]+([0-9]{1,12})([ \t]+[ISis])?[ \t]*")
_STRICT_NAME = 10

_Lines = list[tuple[int, str]]
_NameReader = Callable[[int, str], Record]


def detect(head: str) -> bool:
    return _HEADER.fullmatch(head.partition("\n")[0]) is not None


def read(text: str, contents: Contents) -> None:
    sets: list[tuple[int, int, int, _Lines]] = []
    for number, line in enumerate(lines_of(text), 1):
        if header := _HEADER.fullmatch(line):
            sets.append((number, int(header.group(1)), int(header.group(2)), []))
        elif line.strip() and sets:
            sets[-1][3].append((number, line))
    for number, count, width, lines in sets:
        check_shape(count, width)
        if not 0 < count <= len(lines):
            raise RnaEditorError(f"The header promises {count} rows, and {len(lines)} lines follow.", line=number)
        contents.alignments.append(assemble_aligned(_records(lines, count, width), [], [], contents))
    if any("." in row.text for alignment in contents.alignments for row in alignment.rows):
        contents.notice("Dots were read as gaps. Some programs use them for 'the same as in the first row'.")


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    """Names are never cut. If all are short the file is strict PHYLIP, and otherwise relaxed."""
    alignment = alignments[0]
    labels = names.writable(alignment.names, notices, lambda name: re.sub(r"[()\[\]:;,]", "_", name))
    margin = max(_STRICT_NAME, *(len(label) + 1 for label in labels))
    rows = [label.ljust(margin) + text for label, text in zip(labels, with_dashes(alignment, notices), strict=True)]
    return "\n".join([f" {len(rows)} {alignment.width}", *rows]) + "\n"


def _records(lines: _Lines, count: int, width: int) -> list[Record]:
    """The first reading that gives the size in the header."""
    readings = []
    for read_name in (_relaxed, _strict):
        for layout in (_interleaved, _sequential):
            records = layout(lines, count, width, read_name)
            if len(records) == count and all(record.length == width for record in records):
                return records
            readings.append(records)
    nearest = max(readings, key=lambda records: sum(record.length == width for record in records))
    odd = next((record for record in nearest if record.length != width), None)
    if odd is None:
        raise RnaEditorError(f"The header promises {count} rows, and {len(nearest)} follow.", line=nearest[-1].line)
    raise RnaEditorError(f"{odd.label} has {odd.length} columns, and the header promises {width}.", line=odd.line)


def _relaxed(number: int, line: str) -> Record:
    name, *rest = line.split(None, 1)
    return record_of(name, without_spacing("".join(rest)), number)


def _strict(number: int, line: str) -> Record:
    return record_of(line[:_STRICT_NAME].strip(), without_spacing(line[_STRICT_NAME:]), number)


def _interleaved(lines: _Lines, count: int, _width: int, read_name: _NameReader) -> list[Record]:
    records = [read_name(*line) for line in lines[:count]]
    for place, (number, line) in enumerate(lines[count:]):
        records[place % count].add(without_spacing(line), number)
    return records


def _sequential(lines: _Lines, _count: int, width: int, read_name: _NameReader) -> list[Record]:
    records: list[Record] = []
    for number, line in lines:
        if records and records[-1].length < width:
            records[-1].add(without_spacing(line), number)
        else:
            records.append(read_name(number, line))
    return records
