"""Reading Stockholm, with every annotation line and comment."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import islice

from rnaeditor.formats import blocks
from rnaeditor.formats.assembly import assemble_aligned
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.easel_rules import ONCE_A_ROW, UNALIGNED, as_comment
from rnaeditor.formats.records import Record
from rnaeditor.model.alignment import COMMENT_TAG, Alignment, Note
from rnaeditor.model.edits.coordinates import without_coordinates
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.probing import probing_of
from rnaeditor.model.residue_values import has_values

_HEADER = re.compile(r"^[ \t]*#[ \t]*STOCKHOLM[ \t]*(\d[\d.]*)?[ \t]*$", re.IGNORECASE | re.MULTILINE)
_MARKUP = re.compile(r"^[ \t]*#=G[FSRC][ \t]", re.MULTILINE)
# How many words stand before the value, and what they are.
_FIELDS = {"#=GF": (2, "a tag"), "#=GC": (2, "a tag"), "#=GS": (3, "a name and a tag"), "#=GR": (3, "a name and a tag")}


@dataclass
class _Entry:
    """The lines of one alignment."""

    lines: list[blocks.Line] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    row_notes: list[tuple[str, Note]] = field(default_factory=list)


def detect(head: str) -> bool:
    if _HEADER.search(head) or _MARKUP.search(head):
        return True
    # Named rows alone are a table, unless they come in blocks or end as Stockholm does.
    lines = [line.strip() for line in head.split("\n") if line.strip()]
    names = [line.split()[0] for line in lines]
    return _is_row(lines[0]) and ("//" in lines or 2 * len(set(names)) <= len(names))


def read(text: str, contents: Contents) -> None:
    start = _start(text, contents)
    entries, entry, block, is_open = [], _Entry(), 0, True
    for number, line in enumerate(islice(lines_of(text), start, None), start + 1):
        line = line.strip()
        if not line:
            block += 1
        elif line.startswith("//") or (line[0] == "#" and _HEADER.match(line)):
            if entry.lines:
                if line[0] == "#":
                    contents.notice("The alignment above has no closing //.", number)
                entries.append(entry)
                entry = _Entry()
            elif line[0] == "/" and is_open:
                raise RnaEditorError("There are no sequences in the alignment that ends here.", line=number)
            # Files that were joined without a final line end have the next header right after the //.
            rest = line.lstrip("/")
            is_open = _HEADER.match(rest) is not None
            if rest and not is_open:
                contents.notice("The text after // was left out.", number)
        elif line[0] == "#":
            _read_markup(line, number, block, entry, contents)
        elif line[0] == ";" or not (is_open or entry.lines or _is_row(line)):
            contents.notice("This text is not part of an alignment, and was left out.", number)
        else:
            entry.lines.append(blocks.row_line(line, number, block))
    if entry.lines or not entries:
        entries.append(entry)
        if is_open:
            contents.notice("The closing // is missing; the file may have been cut short.")
    else:
        entries[-1].notes += entry.notes
        entries[-1].row_notes += entry.row_notes
    contents.alignments += [_alignment(entry, contents) for entry in entries]


def _start(text: str, contents: Contents) -> int:
    """The number of lines above the alignment."""
    header = _HEADER.search(text)
    if not header or _MARKUP.search(text, 0, header.start()):
        contents.notice("The header '# STOCKHOLM 1.0' is missing.")
        return 0
    above = text[: header.start()]
    if above.strip():
        contents.notice("The text above the header was left out.")
    return above.count("\n")


def _is_row(line: str) -> bool:
    row = re.fullmatch(r"([^\s>;#]\S*)\s+[ACGUTNacgutn.~_-]{10,}", line)
    return row is not None and re.fullmatch(r"[0-9]+|[ACGUTNacgutn.~_-]+", row.group(1)) is None


def _read_markup(line: str, number: int, block: int, entry: _Entry, contents: Contents) -> None:
    kind = line[:4].upper()
    if kind not in _FIELDS or line[4:5].strip():
        entry.notes.append(Note(COMMENT_TAG, line[1:], number))
        return
    count, needed = _FIELDS[kind]
    words = line.split(None, count)
    value = "".join(words[count:])
    if len(words) < count and kind in ("#=GC", "#=GR"):
        raise RnaEditorError(f"A {kind} line needs {needed}.", line=number)
    if len(words) < count or words[count - 1] == COMMENT_TAG or (not value and kind in ("#=GC", "#=GR")):
        contents.notice(f"This {kind} line is incomplete; it is kept as a comment.", number)
        entry.notes.append(as_comment(line, number))
    elif kind == "#=GF":
        entry.notes.append(Note(words[1], value, number))
    elif kind == "#=GS":
        entry.row_notes.append((words[1], Note(words[2], value, number)))
    else:
        name = words[1] if kind == "#=GR" else ""
        entry.lines.append(blocks.Line(name, words[count - 1], "".join(value.split()), number, block))


def _alignment(entry: _Entry, contents: Contents) -> Alignment:
    joined = blocks.join(entry.lines, contents)
    orphans = [(line.name, f"#=GR {line.name} {line.tag} {line.text}", line.number) for line in joined.orphans]
    orphans += _assign_row_notes(entry.row_notes, joined.records, contents)
    for name, line, number in orphans:
        contents.notice(f"No row is named {name}; its annotation is kept as a comment.", number)
        entry.notes.append(as_comment(line, number))
    notes = [note for note in entry.notes if note != UNALIGNED]
    alignment = assemble_aligned(joined.records, joined.tracks, notes, contents)
    for row in filter(has_values, alignment.rows):
        if probing_of(row) is None:
            contents.notice(f"The probing data of {row.name} are not one number for each residue, and are not used.")
    return replace(alignment, aligned=len(notes) == len(entry.notes))


def _assign_row_notes(
    notes: list[tuple[str, Note]], records: list[Record], contents: Contents
) -> list[tuple[str, str, int]]:
    """Gives each #=GS line to its row, and returns the name, text and number of those that have none."""
    copies: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        copies[record.label].append(record)
    by_stem = {without_coordinates(name): name for name in reversed(copies)} if notes else {}
    given: dict[tuple[str, str], int] = defaultdict(int)
    orphans = []
    for name, note in notes:
        if name not in copies and name in by_stem:
            contents.notice(f"No row is named {name}; its {note.tag} went to {by_stem[name]}.", note.line)
            name = by_stem[name]
        if name not in copies:
            orphans.append((name, f"#=GS {name} {note.tag} {note.text}", note.line))
            continue
        # Of several rows with one name, the second gets the second description.
        copy = min(given[name, note.tag], len(copies[name]) - 1) if note.tag in ONCE_A_ROW else 0
        given[name, note.tag] += 1
        copies[name][copy].notes.append(note)
    return orphans
