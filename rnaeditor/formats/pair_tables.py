"""CT and BPSEQ: a line for each residue, with the number of its partner. The files count from 1."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rnaeditor.formats import brackets, names
from rnaeditor.formats.assembly import Record, add_sequences, check_shape
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.fasta import column_pairs, title_of
from rnaeditor.model.alignment import DESCRIPTION_TAG, ROW_STRUCTURE_TAG, Alignment, Note
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import moved, partners

_CT_LINE = re.compile(r"^[ \t]*(\d{1,9})[ \t]+(\S)(?:[ \t]+\d+){2}[ \t]+(\d{1,9})[ \t]+-?\d+([ \t].*)?$", re.MULTILINE)
_BPSEQ_LINE = re.compile(r"^[ \t]*(\d{1,9})[ \t]+([^\s\d])[ \t]+(\d{1,9})[ \t]*$", re.MULTILINE)
_CT_HEADER = re.compile(r"(\d{1,9})(?:\s+(?:dG|ENERGY)\s*=\s*\S+(?:\s*\[[^\]]*\])?)?(\s.*)?", re.IGNORECASE)
_BPSEQ_TITLE = re.compile(r"Filename:\s*(.*?)(\.bpseq)?|#\s*(?:Name:)?(.*)", re.IGNORECASE)


@dataclass
class _Table:
    above: list[tuple[int, str]]
    letters: list[str] = field(default_factory=list)
    partners: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def detect_ct(head: str) -> bool:
    return _CT_LINE.search(head) is not None and not head.startswith(">")


def detect_bpseq(head: str) -> bool:
    lines = sum(not line.startswith("#") for line in head.strip().split("\n"))
    return len(_BPSEQ_LINE.findall(head)) >= min(3, max(lines - 1, 1))


def read_ct(text: str, contents: Contents) -> None:
    records: list[Record] = []
    for table in _tables(text, _CT_LINE, contents):
        number, line = table.above[-1] if table.above else (0, "")
        header = _CT_HEADER.fullmatch(line)
        if header and int(header.group(1)) != len(table.letters):
            cause = f"The header promises {header.group(1)} residues, and {len(table.letters)} follow."
            raise RnaEditorError(cause, line=number)
        records.append(_record(table, header.group(2) or "" if header else line, len(records)))
    _add(records, contents)


def read_bpseq(text: str, contents: Contents) -> None:
    records: list[Record] = []
    for table in _tables(text, _BPSEQ_LINE, contents):
        remarks = [line for _, line in table.above]
        title = _BPSEQ_TITLE.fullmatch(remarks[0]) if remarks else None
        name = (title.group(1) or title.group(3) or "") if title else f"sequence_{len(records) + 1}"
        records.append(_record(table, f"{name} {'; '.join(remarks[bool(title) :])}", len(records)))
    _add(records, contents)


def write_ct(alignments: Sequence[Alignment], notices: list[str]) -> str:
    lines = []
    for title, letters, table in _entries(alignments[0], notices):
        lines.append(f"{len(letters):5} {title}")
        for number, (letter, partner) in enumerate(zip(letters, table, strict=True), 1):
            following = (number + 1) % (len(letters) + 1)
            lines.append(f"{number:5} {letter} {number - 1:5} {following:5} {partner:5} {number:5}")
    return "\n".join(lines) + "\n"


def write_bpseq(alignments: Sequence[Alignment], notices: list[str]) -> str:
    lines = []
    for title, letters, table in _entries(alignments[0], notices):
        lines.append(f"# {title}")
        lines += [f"{number} {letter} {table[number - 1]}" for number, letter in enumerate(letters, 1)]
    return "\n".join(lines) + "\n"


def _entries(alignment: Alignment, notices: list[str]) -> Iterator[tuple[str, str, list[int]]]:
    for row, name in zip(alignment.rows, names.writable(alignment.names, notices), strict=True):
        if row.residues:
            pairs = moved(column_pairs(row, alignment) or (), row.positions)
            yield title_of(row, name), row.residues, (partners(pairs, len(row.residues)) + 1).tolist()
        else:
            notices.append(f"{name} has no residues, and is left out.")


def _tables(text: str, pattern: re.Pattern[str], contents: Contents) -> list[_Table]:
    tables: list[_Table] = []
    above: list[tuple[int, str]] = []
    for number, line in enumerate(text.split("\n"), 1):
        residue = pattern.match(line)
        if not residue:
            above += [(number, line.strip())] if line.strip() else []
            continue
        position = int(residue.group(1))
        if position == 1:
            tables.append(_Table(above))
        expected = len(tables[-1].letters) + 1 if tables else 1
        if position != expected:
            cause = f"Residue {expected} is missing, or its line is damaged."
            raise RnaEditorError(cause, line=above[0][0] if above else number)
        check_shape(len(tables), position)
        tables[-1].letters.append(residue.group(2))
        tables[-1].partners.append(int(residue.group(3)) - 1)
        tables[-1].lines.append(number)
        above = []
    if above:
        contents.notice("The text below the last residue was left out.", above[0][0])
    return tables


def _record(table: _Table, title: str, place: int) -> Record:
    for position, partner in enumerate(table.partners):
        if partner >= 0 and (partner == position or table.partners[partner : partner + 1] != [position]):
            cause = f"Residue {position + 1} pairs with {partner + 1}, which does not pair with it."
            raise RnaEditorError(cause, line=table.lines[position])
    name, *description = title.strip().split(None, 1) or [f"sequence_{place + 1}"]
    record = Record(name, table.lines[0], notes=[Note(DESCRIPTION_TAG, text) for text in description])
    for letter, line in zip(table.letters, table.lines, strict=True):
        record.add(letter, line)
    pairs = tuple((i, j) for i, j in enumerate(table.partners) if i < j)
    symbols = brackets.dot_bracket(pairs, record.length)
    if brackets.match(symbols)[0] != pairs:
        raise RnaEditorError(f"{name} has more crossing helices than can be written down.", line=record.line)
    record.annotate(ROW_STRUCTURE_TAG, symbols, record.line)
    return record


def _add(records: list[Record], contents: Contents) -> None:
    add_sequences(records, contents)
    rows = contents.alignments[0].rows
    # Several structures of one sequence are its best and its suboptimal ones.
    if len(rows) > 1 and len({row.text for row in rows}) == 1:
        contents.attachment = Attachment(rows[0].structure, length=len(rows[0].residues), sequence=rows[0].residues)
