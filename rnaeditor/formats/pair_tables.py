"""CT and BPSEQ: a line for each residue, with the number of its partner. The files count from 1."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rnaeditor.formats import brackets, names
from rnaeditor.formats.assembly import add_sequences, check_shape
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.fasta import column_pairs, title_of
from rnaeditor.formats.records import Record, titled_record
from rnaeditor.formats.sequence_text import report_strands
from rnaeditor.model.alignment import DESCRIPTION_TAG, ROW_STRUCTURE_TAG, Alignment, Note
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import STRANDS_TAG
from rnaeditor.model.structure import moved, partners

_CT_LINE = re.compile(r"^[ \t]*(\d{1,9})[ \t]+(\S)(?:[ \t]+\d+){2}[ \t]+(\d{1,9})[ \t]+-?\d+([ \t].*)?$", re.MULTILINE)
_BPSEQ_LINE = re.compile(r"^[ \t]*(\d{1,9})[ \t]+([^\s\d])[ \t]+(\d{1,9})[ \t]*$", re.MULTILINE)
_CT_HEADER = re.compile(r"(\d{1,9})(?:\s+(?:dG|ENERGY)\s*=\s*\S+(?:\s*\[[^\]]*\])?)?(\s.*)?", re.IGNORECASE)
_BPSEQ_TITLE = re.compile(r"#\s*(?:Name:)?(.*)", re.IGNORECASE)
# The header of the Comparative RNA Web, and the Stockholm tags for its fields.
CRW_NAME = re.compile(r"#?\s*Filename:\s*(.*?)(\.(bpseq|ct|nopct|alden|bracket))?", re.IGNORECASE)
_CRW_FIELD = re.compile(r"#?\s*(Organism|Accession Numbers?):\s*(.+)", re.IGNORECASE)


@dataclass
class _Table:
    above: list[tuple[int, str]]
    letters: list[str] = field(default_factory=list)
    partners: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    # In a CT file, the residues after the first that have no neighbour on their 5' side.
    strand_starts: list[int] = field(default_factory=list)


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
        remarks = [line for _, line in table.above[:-1]]
        records.append(_record(table, header.group(2) or "" if header else line, remarks, len(records)))
        if table.strand_starts:
            lengths = [str(stop - start) for start, stop in pairwise([0, *table.strand_starts, len(table.letters)])]
            records[-1].notes.append(Note(STRANDS_TAG, " ".join(lengths)))
            report_strands(records[-1], lengths, "", contents)
    _add(records, contents)


def read_bpseq(text: str, contents: Contents) -> None:
    records: list[Record] = []
    for table in _tables(text, _BPSEQ_LINE, contents):
        remarks = [line for _, line in table.above]
        title = _BPSEQ_TITLE.fullmatch(remarks[0]) if remarks and not CRW_NAME.fullmatch(remarks[0]) else None
        records.append(_record(table, title.group(1) if title else "", remarks[bool(title) :], len(records)))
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
        if position > 1 and pattern is _CT_LINE and int(line.split()[2][:9]) == 0:
            tables[-1].strand_starts.append(position - 1)
        elif above and position > 1:
            contents.notice_once("This text among the residues was left out.", above[0][0])
        tables[-1].letters.append(residue.group(2))
        tables[-1].partners.append(int(residue.group(3)) - 1)
        tables[-1].lines.append(number)
        above = []
    if above:
        contents.notice("The text below the last residue was left out.", above[0][0])
    return tables


def _record(table: _Table, title: str, remarks: list[str], place: int) -> Record:
    for position, partner in enumerate(table.partners):
        if partner >= 0 and (partner == position or table.partners[partner : partner + 1] != [position]):
            cause = f"Residue {position + 1} pairs with {partner + 1}, which does not pair with it."
            raise RnaEditorError(cause, line=table.lines[position])
    record = described_record(title, remarks, table.lines[0])
    record.label = record.label or f"sequence_{place + 1}"
    for letter, line in zip(table.letters, table.lines, strict=True):
        record.add(letter, line)
    pairs = tuple((i, j) for i, j in enumerate(table.partners) if i < j)
    symbols = brackets.dot_bracket(pairs, record.length)
    if brackets.match(symbols)[0] != pairs:
        raise RnaEditorError(f"{record.label} has more crossing helices than can be written down.", line=record.line)
    record.annotate(ROW_STRUCTURE_TAG, symbols, record.line)
    return record


def described_record(title: str, remarks: list[str], line: int) -> Record:
    """An empty record with its name and notes, from its title and the other lines above it."""
    name = next((found[1] for remark in remarks if (found := CRW_NAME.fullmatch(remark))), "")
    record = titled_record(title if title.split()[:1] == [name] else f"{name} {title}", line)
    for remark in remarks:
        entry = _CRW_FIELD.fullmatch(remark)
        if entry and entry[1].lower() == "organism":
            record.notes.append(Note("OS", entry[2]))
        elif entry and len(entry[2].split()) == 1:
            record.notes.append(Note("AC", entry[2]))
        elif not CRW_NAME.fullmatch(remark):
            record.notes.append(Note("CC", remark.lstrip("# ")))
    # A description is all that most other formats can keep.
    known = [note.text for note in record.notes if note.tag in ("OS", "AC")]
    if known and record.notes[0].tag != DESCRIPTION_TAG:
        record.notes.insert(0, Note(DESCRIPTION_TAG, ", ".join(known)))
    return record


def _add(records: list[Record], contents: Contents) -> None:
    add_sequences(records, contents)
    rows = contents.alignments[0].rows
    # Several structures of one sequence are its best and its suboptimal ones.
    if len(rows) > 1 and len({row.text for row in rows}) == 1:
        contents.attachment = Attachment(rows[0].structure, length=len(rows[0].residues), sequence=rows[0].residues)
