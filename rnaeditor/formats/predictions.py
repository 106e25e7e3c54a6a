"""Files of structure prediction programs: RNAstructure's .seq, tRNAscan-SE's .ss, bpRNA's, and RNAalifold's list."""

import re
from collections.abc import Iterator

from rnaeditor.formats.assembly import add_sequences, check_shape, track_of
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.formats.records import Pieces, Record, titled_record
from rnaeditor.formats.sequence_text import nucleotide_share
from rnaeditor.formats.structure_lines import is_structure, swap_angle_brackets
from rnaeditor.model.alignment import CONSTRAINT_TAG, DESCRIPTION_TAG, ROW_STRUCTURE_TAG, Note
from rnaeditor.model.errors import RnaEditorError

# A line of residues that ends in the mark 1.
_SEQ_END = re.compile(r"^[ \t]*(?:[A-Za-z][A-Za-z \t]*)?1[ \t]*$", re.MULTILINE)
_COMMENT = re.compile(r"^[ \t]*;", re.MULTILINE)
_FASTA_HEADER = re.compile(r"^[ \t]*>", re.MULTILINE)
_LONGEST_TITLE_OF_BASES = 19
_TRNASCAN_LINES = re.compile(r"^[ \t]*Seq:[ \t]+\S.*\n\s*Str:", re.MULTILINE)
_TRNASCAN_TITLE = re.compile(r"\S+\s+\(\d+-\d+\)\s+Length:\s*([0-9]{1,9})\s*bp")
_BPRNA_NAME = re.compile(r"^[ \t]*#[ \t]*Name:.*\n\s*(#[ \t]*Length:|[A-Za-z]+[ \t]*\n\s*[.(])", re.MULTILINE)
_BPRNA_FIELD = re.compile(r"#\s*(\w+):\s*(.*)")
_BPSEQ_LINE = re.compile(r"^[ \t]*1[ \t]+\S[ \t]+\d+[ \t]*$", re.MULTILINE)
_LOOP_TYPE_TAG = "loop_type"
_ALIFOLD_HEADER = re.compile(r"([0-9]+) sequences?; length of alignment ([0-9]{1,9})\s+alifold output")


def detect_seq(head: str) -> bool:
    return bool(_COMMENT.search(head) and _SEQ_END.search(head)) and not _FASTA_HEADER.search(head)


def read_seq(text: str, contents: Contents) -> None:
    """Each sequence has comments that begin with ';', a title line, and residues up to a 1."""
    records: list[Record] = []
    comments: list[Note] = []
    is_open, started = False, not _COMMENT.search(text)
    for number, line in _lines(text):
        if line[0] == ";":
            comments += [Note("CC", line[1:].strip(), number)] if line[1:].strip() else []
            started = True
            if is_open and records[-1].length:
                raise RnaEditorError(f"The sequence of {records[-1].label} does not end in 1.", line=number)
            continue
        if not started:
            contents.notice_once("The text above the first ';' was left out.", number)
            continue
        if not is_open:
            has_title = len(line) <= _LONGEST_TITLE_OF_BASES or nucleotide_share(line) < 0.9
            records.append(titled_record(line if has_title else f"sequence_{len(records) + 1}", number))
            check_shape(len(records), 0)
            records[-1].notes += comments
            comments, is_open = [], True
            if has_title and len(line) > 3 and not line.strip("ACGTU"):
                cause = "This line was read as a title, and not as residues. If it is residues, put a title above it."
                contents.notice(cause, number)
            if has_title:
                continue
            cause = "A title should stand here, but this line was read as residues. If it is the title, add a word."
            contents.notice(cause, number)
        is_open = not line.endswith("1") or line[-2:-1].isdigit()
        records[-1].add_typed(line if is_open else line[:-1].rstrip(), number)
    if is_open:
        contents.notice("The 1 that ends the last sequence is missing; the file may have been cut short.")
    for record in records:
        _hold_lower_case_unpaired(record, contents)
    add_sequences(records, contents)


def _hold_lower_case_unpaired(record: Record, contents: Contents) -> None:
    text = record.text
    if text.isalpha() and 0 < sum(map(str.islower, text)) < len(text):
        record.annotate(CONSTRAINT_TAG, "".join("x" if letter.islower() else "." for letter in text), record.line)
        cause = "As in RNAstructure, bases in lower case are held unpaired. To free them, write them as capitals."
        contents.notice_once(cause, record.line)


def detect_trnascan(head: str) -> bool:
    return _TRNASCAN_LINES.search(head) is not None


def read_trnascan(text: str, contents: Contents) -> None:
    """Each tRNA has a title, lines on its type and score, a ruler, and the lines Seq: and Str:."""
    records: list[Record] = []
    for number, line in _lines(text):
        if title := _TRNASCAN_TITLE.match(line):
            records.append(titled_record(" ".join(line.split()), number))
            check_shape(len(records), int(title[1]))
        elif line.startswith("Seq:"):
            if not records or records[-1].length:
                records.append(Record(f"sequence_{len(records) + 1}", number))
            records[-1].add_typed(line[4:].strip(), number)
        elif not records:
            contents.notice_once("The text above the first tRNA was left out.", number)
        elif line.startswith("Str:"):
            records[-1].annotate(ROW_STRUCTURE_TAG, swap_angle_brackets("".join(line[4:].split())), number)
        elif line.startswith("Type:") and records[-1].notes:
            first = records[-1].notes[0]
            records[-1].notes[0] = Note(DESCRIPTION_TAG, " ".join([first.text, *line.split()]), first.line)
        elif line.strip("*| \t"):
            records[-1].notes.append(Note("CC", " ".join(line.split()), number))
    _require_structures(records, "Str: line")
    add_sequences(records, contents)


def detect_bprna(head: str) -> bool:
    return _BPRNA_NAME.search(head) is not None and not _BPSEQ_LINE.search(head) and not _FASTA_HEADER.match(head)


def read_bprna(text: str, contents: Contents) -> None:
    """Headers, the sequence and its structure; in .st files then the kind of each loop, and a list of the elements."""
    records: list[Record] = []
    promised: dict[int, tuple[str, int]] = {}
    for number, line in _lines(text):
        header = _BPRNA_FIELD.match(line)
        if header and header[1] == "Name":
            records.append(titled_record(header[2], number))
            check_shape(len(records), 0)
        elif not records:
            contents.notice_once("The text above the first #Name was left out.", number)
        elif header and header[1] == "Length":
            promised[len(records) - 1] = header[2].strip(), number
        elif line[0] in "#;":
            if not header or header[1] != "PageNumber":
                records[-1].notes.append(Note("CC", line[1:].strip(), number))
        else:
            _read_bprna_line(line, number, records[-1])
    for place, (length, number) in promised.items():
        if length != str(records[place].length):
            cause = f"The header promises {length} residues, and {records[place].length} follow."
            raise RnaEditorError(cause, line=number)
    _require_structures(records, "structure")
    add_sequences(records, contents)


def _read_bprna_line(line: str, number: int, record: Record) -> None:
    structure = record.tracks.get(ROW_STRUCTURE_TAG)
    if not structure and not is_structure(line):
        record.add_typed(line, number)
    elif not structure or structure.length < record.length:
        record.annotate(ROW_STRUCTURE_TAG, "".join(line.split()), number)
    elif _LOOP_TYPE_TAG not in record.tracks and len(line) == record.length and not line.strip("SHBIMXE"):
        record.annotate(_LOOP_TYPE_TAG, line, number)
    # The remaining lines only list what the structure says.


def detect_alifold(head: str) -> bool:
    return _ALIFOLD_HEADER.match(head) is not None


def read_alifold(text: str, contents: Contents) -> None:
    """The file alifold.out of `RNAalifold -p` lists likely pairs, and ends with the structure."""
    header, (*_, (number, last)) = _ALIFOLD_HEADER.search(text), _lines(text)
    if not header or not is_structure(last) or len(last) != int(header[2]):
        raise RnaEditorError("RNAalifold's list should end with a structure as long as the alignment.", line=number)
    track = track_of(Pieces(ROW_STRUCTURE_TAG, number, [last], [number], len(last)), contents)
    contents.attachment = Attachment(track.pairs, length=len(last))


def _require_structures(records: list[Record], what: str) -> None:
    for record in records:
        if ROW_STRUCTURE_TAG not in record.tracks:
            raise RnaEditorError(f"{record.label} has no {what}; the file may have been cut short.", line=record.line)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    return ((number, line.strip()) for number, line in enumerate(lines_of(text), 1) if line.strip())
