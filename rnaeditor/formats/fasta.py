"""FASTA, with or without the structure lines of folding programs, and as A2M if its letter case says so."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rnaeditor.formats import a2m, brackets, names
from rnaeditor.formats.assembly import add_sequences, check_shape, checked_texts, track_of
from rnaeditor.formats.contents import Attachment, Contents, unpaired_in
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.records import Pieces, Record, titled_record
from rnaeditor.formats.sequence_text import STRAND_BREAK, nucleotide_share
from rnaeditor.formats.structure_lines import REMARK, Body, fill_records, is_structure, with_marks
from rnaeditor.model.alignment import (
    CONSENSUS_TAG,
    CONSTRAINT_TAG,
    DESCRIPTION_TAG,
    ROW_STRUCTURE_TAG,
    Alignment,
    Note,
    Row,
    find_track,
)
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pairs

_LINE_WIDTH = 60
_HEADER = re.compile(r"^[ \t]*>(?![>.]*[<.]+[<>.]*[ \t]*$|[>.)]+[ \t]*$)", re.MULTILINE)
# RNAstructure puts the energy before the name.
_ENERGY_FIRST = re.compile(r"\s*((?:ENERGY|dG)\s*=\s*\S+)(.*)", re.IGNORECASE)
_STRUCTURE_FROM_ANGLE = re.compile(r">[()\[\]{}<>.,:_~|x-]+|>[>.][()\[\]{}<>.,:_~A-Da-d-]+")
_SHORTEST_HEADLESS = 20
# Of a database record, and of the input to ViennaRNA's programs.
_END_MARKS = ("//", "@")


def detect(head: str) -> bool:
    return _HEADER.search(head) is not None


def read(text: str, contents: Contents) -> None:
    check_shape(text.count("\n>"), 0)
    bodies = [Body(Record("sequence_1", 1))]
    for number, line in content_lines(text, contents):
        if line[0] == ">" and not _is_structure_line(line, bodies[-1]):
            bodies.append(Body(_record(line[1:], number)))
        else:
            bodies[-1].lines.append((number, line))
    # Letters above the first header are a title, unless they are plainly a sequence whose header was lost.
    above = bodies[0].lines
    letters = "".join(line for _, line in above if not is_structure(line))
    if len(bodies) > 1 and (len(letters) < _SHORTEST_HEADLESS or nucleotide_share(letters) < 0.7):
        del bodies[0]
        if above:
            contents.notice("The text above the first header was left out.")
    elif len(bodies) > 1:
        contents.notice("This sequence has no header; it is the row sequence_1.", above[0][0])
    add_bodies(bodies, contents, has_headers=True)


def content_lines(text: str, contents: Contents) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor a comment, each with its number and without spaces at its ends."""
    # In MODOMICS, '#' and ';' are modified guanosines.
    keeps_codes = contents.options.format == "modomics"
    for number, line in enumerate(lines_of(text), 1):
        line = line.strip()
        if not line:
            continue
        may_be_coded = line[0] in ";#" and len(line) > 1 and nucleotide_share(line) >= 0.7
        if may_be_coded and keeps_codes:
            yield number, line
        elif may_be_coded and len(line) >= _SHORTEST_HEADLESS // 2:
            cause = f"This line was left out as a comment. If its {line[0]!r} is a modified base"
            contents.notice_once(f"{cause}, {contents.other_reading('modomics')}.", number, kind="coded comment")
        elif line[0] in ";#" or line in _END_MARKS or ((" " in line or "\t" in line) and REMARK.match(line)):
            contents.notice_once("Comments were left out.", number)
        else:
            yield number, line


def add_bodies(bodies: list[Body], contents: Contents, *, has_headers: bool = False) -> None:
    """Adds the records as an alignment. A record with a structure and no residues belongs to the others."""
    fill_records(bodies, contents)
    records = [body.record for body in bodies]
    if any(ROW_STRUCTURE_TAG in record.tracks or CONSTRAINT_TAG in record.tracks for record in records):
        contents.format = "dot-bracket"
    alone = [record for record in records if not record.length and ROW_STRUCTURE_TAG in record.tracks]
    records = [record for record in records if record.length or ROW_STRUCTURE_TAG not in record.tracks]
    if alone and not records:
        _report_unread(alone[1:], contents)
        track = track_of(alone[0].tracks[ROW_STRUCTURE_TAG], contents)
        constraint = alone[0].tracks.get(CONSTRAINT_TAG)
        unpaired = unpaired_in(constraint.text) if constraint else ()
        contents.attachment = Attachment(
            track.pairs, length=len(track.symbols), pseudoknots=track.pseudoknots, unpaired=unpaired
        )
        return
    consensus = _consensus(alone, records, contents)
    texts = checked_texts(records, contents)
    if has_headers and contents.options.format is None:
        _report_uneven_lines(bodies, contents)
    if consensus is None and a2m.is_meant(texts, contents):
        a2m.add_alignment(records, texts, contents)
        return
    add_sequences(records, contents, consensus, texts)
    if contents.attachment and bodies[0].is_consensus:
        contents.attachment = replace(contents.attachment, sequence=None)


def _report_uneven_lines(bodies: list[Body], contents: Contents) -> None:
    """A program wraps at one width. Other lines may be a name that lost its '>', or sequences that have no header."""
    for body in bodies:
        record = body.record
        if len(record.texts) < 2 or record.tracks.get(ROW_STRUCTURE_TAG):
            continue
        first, *middle, last = lengths = [len(text) for text in record.texts]
        has_labels = sum(text.startswith(("5'", "5′", "5’")) for _, text in body.lines) > 1
        if has_labels or (not record.numbers and (last > first or middle.count(first) < len(middle))):
            listed = ", ".join(map(str, lengths[:4])) + ", ..." * (len(lengths) > 4)
            cause = f"Lines of {listed} letters were joined as the sequence of {record.label}."
            advice = "If one is a name or another sequence, give it a header with '>'."
            contents.notice_once(f"{cause} {advice}", record.lines[0], kind="uneven")


def _consensus(alone: list[Record], records: list[Record], contents: Contents) -> Pieces | None:
    """The first structure without a sequence, unless the sequences have their own, as in RNAstructure's .dot."""
    if not alone or all(ROW_STRUCTURE_TAG in record.tracks for record in records):
        _report_unread(alone, contents)
        return None
    structure = alone[0].tracks[ROW_STRUCTURE_TAG]
    if STRAND_BREAK in structure.text and not any(STRAND_BREAK in record.text for record in records):
        raise RnaEditorError("This is a structure of two strands, without their sequences.", line=structure.line)
    if any(record.length != structure.length for record in records):
        cause = f"{alone[0].label} has a structure of {structure.length} columns but no sequence, and the rows differ."
        raise RnaEditorError(cause, line=structure.line)
    contents.notice("This structure has no sequence of its own, and was read as the consensus.", structure.line)
    _report_unread(alone[1:], contents)
    return replace(structure, label=CONSENSUS_TAG)


def _report_unread(records: list[Record], contents: Contents) -> None:
    if records:
        cause = "Only the first structure was read. To use another, remove the rest."
        contents.notice_once(cause, records[0].line, kind="structures")


def _record(title: str, number: int) -> Record:
    energy = _ENERGY_FIRST.fullmatch(title) if "=" in title else None
    if not energy:
        return titled_record(title, number)
    record = titled_record(energy[2], number)
    description = " ".join([*(note.text for note in record.notes), energy[1]])
    return Record(record.label, number, notes=[Note(DESCRIPTION_TAG, description, number)])


def _is_structure_line(line: str, body: Body) -> bool:
    """A structure, or a line of a wrapped one, can begin with '>' like a header."""
    if not body.lines or (line != ">" and not _STRUCTURE_FROM_ANGLE.fullmatch(line)):
        return False
    opened = sum(text.count("<") - text.count(">") for _, text in body.lines[-100:])
    return opened > 0 or len(line) > 3


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    return _wrapped((header, row.text[:length]) for header, row, length in _entries(alignments[0], notices))


def write_a2m(alignments: Sequence[Alignment], notices: list[str], *, dots: bool = True) -> str:
    """Without `dots` it is A3M, in which the insert columns have no gaps."""
    headers = [header for header, _, _ in _entries(alignments[0], notices)]
    texts = a2m.cased_texts(alignments[0], notices, dots=dots)
    return _wrapped(zip(headers, texts, strict=True))


def write_dot_bracket(alignments: Sequence[Alignment], notices: list[str]) -> str:
    lines = []
    for header, row, length in _entries(alignments[0], notices):
        lines += [header, row.text[:length]]
        pairs, constraint = column_pairs(row, alignments[0]), find_track(row.tracks, CONSTRAINT_TAG)
        if pairs is None and constraint is None:
            continue
        symbols = brackets.dot_bracket(pairs or (), len(row.text), (row.structure_track or alignments[0]).pseudoknots)
        lines.append(with_marks(symbols, constraint)[:length])
    return "\n".join(lines) + "\n"


def title_of(row: Row, name: str) -> str:
    """The name and the description, on one line."""
    words = [line for note in row.notes if note.tag == DESCRIPTION_TAG for line in note.text.splitlines()]
    return " ".join([name, *words]).rstrip()


def column_pairs(row: Row, alignment: Alignment) -> Pairs | None:
    """The row's own structure, or else the consensus pairs for which it has both residues."""
    own = row.structure_track
    if own:
        return own.pairs
    if alignment.structure is None:
        return None
    positions = row.positions.tolist()
    return tuple((i, j) for i, j in alignment.structure if positions[i] >= 0 and positions[j] >= 0)


def _entries(alignment: Alignment, notices: list[str]) -> list[tuple[str, Row, int]]:
    """Each row's header, and its length without the padding of unaligned sequences."""
    entries = []
    for row, name in zip(alignment.rows, names.writable(alignment.names, notices), strict=True):
        length = len(row.text if alignment.aligned else row.text.rstrip("-"))
        entries.append((f">{title_of(row, name)}", row, length))
    return entries


def _wrapped(entries: Iterable[tuple[str, str]]) -> str:
    lines = []
    for header, text in entries:
        lines += [header, *(text[start : start + _LINE_WIDTH] for start in range(0, len(text), _LINE_WIDTH))]
    return "\n".join(lines) + "\n"
