"""PHYLIP: strict or relaxed names, sequential or interleaved. Biopython must be told which, and lacks one of them."""

import re
from collections.abc import Callable, Sequence

from rnaeditor.formats import names
from rnaeditor.formats.assembly import IDENTITY_DOTS, assemble_aligned, check_shape, with_dashes
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.records import Record, record_of
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import is_clean
from rnaeditor.model.errors import RnaEditorError

_HEADER = re.compile(r"\s*([0-9]{1,12})[ \t]+([0-9]{1,12})([ \t]+[ISis])?[ \t]*")
_STRICT_NAME = 10

_Lines = list[tuple[int, str]]
_NameReader = Callable[[int, str], Record]
_Layout = Callable[[_Lines, int, int, _NameReader], list[Record]]


def detect(head: str) -> bool:
    return _HEADER.fullmatch(head.partition("\n")[0]) is not None


def read(text: str, contents: Contents) -> None:
    sets: list[tuple[int, int, int, str, _Lines]] = []
    for number, line in enumerate(lines_of(text), 1):
        if header := _HEADER.fullmatch(line):
            sets.append((number, int(header.group(1)), int(header.group(2)), (header[3] or "").strip().upper(), []))
        elif line.strip() and sets:
            sets[-1][-1].append((number, line))
    for number, count, width, flag, lines in sets:
        check_shape(count, width)
        if not 0 < count <= len(lines):
            raise RnaEditorError(f"The header promises {count} rows, and {len(lines)} lines follow.", line=number)
        records = _records(lines, count, width, flag, contents)
        contents.alignments.append(assemble_aligned(records, [], [], contents))
    if any("." in row.text for alignment in contents.alignments for row in alignment.rows):
        contents.notice_once(IDENTITY_DOTS)


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    """Names are never cut. If all are short the file is strict PHYLIP, and otherwise relaxed."""
    alignment = alignments[0]
    labels = names.writable(alignment.names, notices, lambda name: re.sub(r"[()\[\]:;,]", "_", name))
    margin = max(_STRICT_NAME, *(len(label) + 1 for label in labels))
    rows = [label.ljust(margin) + text for label, text in zip(labels, with_dashes(alignment, notices), strict=True)]
    return "\n".join([f" {len(rows)} {alignment.width}", *rows]) + "\n"


def _records(lines: _Lines, count: int, width: int, flag: str, contents: Contents) -> list[Record]:
    """The reading that gives the size in the header: by preference one without stray numbers or letters."""
    layouts: list[_Layout] = [_sequential] if flag == "S" else [_interleaved] if flag else [_interleaved, _sequential]
    readings, fitting = [], []
    for read_name in (_relaxed, _strict):
        readings += [layout(lines, count, width, read_name) for layout in layouts[: 1 if len(lines) == count else 2]]
        fitting = [rows for rows in readings if len(rows) == count and all(row.length == width for row in rows)]
        plain = [rows for rows in fitting if all(not row.numbers and is_clean(row.text) for row in rows)]
        if len(plain) > 1 and [row.text for row in plain[0]] != [row.text for row in plain[1]]:
            cause = "This fits both of PHYLIP's layouts, and was read as interleaved."
            contents.notice(f"{cause} If it is sequential, add S to the line with the size.", lines[0][0])
        if plain:
            return plain[0]
    if fitting:
        return fitting[0]
    nearest = max(readings, key=lambda records: sum(record.length == width for record in records))
    odd = next((record for record in nearest if record.length != width), None)
    if odd is None:
        raise RnaEditorError(f"The header promises {count} rows, and {len(nearest)} follow.", line=nearest[-1].line)
    raise RnaEditorError(f"{odd.label} has {odd.length} columns, and the header promises {width}.", line=odd.line)


def _relaxed(number: int, line: str) -> Record:
    name, *rest = line.split(None, 1)
    return record_of(name, "".join(rest), number)


def _strict(number: int, line: str) -> Record:
    return record_of(line[:_STRICT_NAME].strip(), line[_STRICT_NAME:], number)


def _interleaved(lines: _Lines, count: int, _width: int, read_name: _NameReader) -> list[Record]:
    records = [read_name(*line) for line in lines[:count]]
    for place, (number, line) in enumerate(lines[count:]):
        records[place % count].add_typed(line, number)
    return records


def _sequential(lines: _Lines, _count: int, width: int, read_name: _NameReader) -> list[Record]:
    records: list[Record] = []
    for number, line in lines:
        if records and records[-1].length < width:
            records[-1].add_typed(line, number)
        else:
            records.append(read_name(number, line))
    return records
