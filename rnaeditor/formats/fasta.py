"""FASTA, with or without structure lines (RNAfold, 4SALE, LocARNA), and sequences or structures with no header."""

import re
from collections.abc import Sequence
from itertools import islice

from rnaeditor.formats import brackets, names
from rnaeditor.formats.assembly import (
    Record,
    add_sequences,
    check_shape,
    nucleotide_share,
    record_of,
    track_of,
    without_spacing,
)
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.decoding import lines_of
from rnaeditor.model.alignment import DESCRIPTION_TAG, ROW_STRUCTURE_TAG, Alignment, Note, Row
from rnaeditor.model.alphabet import is_clean, without_gaps
from rnaeditor.model.structure import Pairs

_LINE_WIDTH = 60
_HEADER = re.compile(r"^[ \t]*>", re.MULTILINE)
_BRACKET = re.compile(r"[()\[\]{}<>]")
# RNAfold follows a structure with its energy: ( -1.20), [ -1.50], { -1.20 d=3.4} or (-1.2 = -1.0 + -0.2).
_ENERGY = re.compile(r"\s[(\[{]\s*[-+]?\d+\.\d.*[)\]}]$")
_STRUCTURE = re.compile(r"[()\[\]{}<>.,:_~|A-Za-z-]+")
_LOCARNA_LINE = re.compile(r"(\S+)\s+#(S|FS|A?\d+)")
_RNAFOLD_REMARK = "frequency of mfe structure"


def detect(head: str) -> bool:
    return _HEADER.search(head) is not None


def detect_bare(head: str) -> bool:
    """Whether the text is a sequence or a structure with no header."""
    line = next((line for line in map(str.strip, head.split("\n")) if line and line[0] not in ";#"), "")
    if _BRACKET.search(line):
        return re.fullmatch(r"[()\[\]{}<>.,:_~|xA-Da-d-]+", _ENERGY.sub("", line).strip()) is not None
    is_protein = re.fullmatch(r"[A-Z]{20,}\*?", line) is not None
    return is_protein or (any(map(str.isalpha, line)) and nucleotide_share(line) >= 0.7)


def read(text: str, contents: Contents) -> None:
    check_shape(text.count("\n>"), 0)
    header = _HEADER.search(text)
    above = text[: header.start()] if header else ""
    # Letters above the first header are a title, unless they are plainly a sequence whose header was lost.
    skipped = 0 if detect_bare(above) and len(above.strip()) >= 20 else above.count("\n")
    if skipped and above.strip():
        contents.notice("The text above the first header was left out.")
    records: list[Record] = []
    left_out: dict[str, int] = {}
    for number, line in enumerate(islice(lines_of(text), skipped, None), skipped + 1):
        line = line.strip()
        if not line:
            continue
        if line[0] in ";#" or line.startswith(_RNAFOLD_REMARK):
            left_out.setdefault("Comments were left out.", number)
        elif line[0] == ">" and not (records and _continues_structure(records[-1], line)):
            records.append(_record(line, number))
        else:
            if not records or (not header and _starts_bare_record(records[-1], line)):
                records.append(Record(f"sequence_{len(records) + 1}", number))
            _read_line(line, number, records[-1], left_out)
    _find_open_chains(records)
    if not header and len(records) == 1 and _is_pasted_alignment(records[0]):
        contents.notice("These lines have gaps and are of one length, so each was read as a row.")
        pieces = enumerate(zip(records[0].texts, records[0].lines, strict=True), 1)
        records = [record_of(f"sequence_{place}", *piece) for place, piece in pieces]
    for remark, number in left_out.items():
        contents.notice(remark, number)
    if len(records) == 1 and not records[0].length and ROW_STRUCTURE_TAG in records[0].tracks:
        track = track_of(records[0].tracks[ROW_STRUCTURE_TAG], contents)
        contents.attachment = Attachment(pairs=track.pairs, pseudoknots=track.pseudoknots, length=len(track.symbols))
    else:
        add_sequences(records, contents)
    if any(ROW_STRUCTURE_TAG in record.tracks for record in records):
        contents.format = "dot-bracket"


def write(alignments: Sequence[Alignment], notices: list[str]) -> str:
    lines = []
    for header, row, length in _entries(alignments[0], notices):
        text = row.text[:length]
        lines += [header, *(text[start : start + _LINE_WIDTH] for start in range(0, length, _LINE_WIDTH))]
    return "\n".join(lines) + "\n"


def write_dot_bracket(alignments: Sequence[Alignment], notices: list[str]) -> str:
    lines = []
    for header, row, length in _entries(alignments[0], notices):
        lines += [header, row.text[:length]]
        pairs = column_pairs(row, alignments[0])
        if pairs is not None:
            pseudoknots = (row.structure_track or alignments[0]).pseudoknots
            lines.append(brackets.dot_bracket(pairs, len(row.text), pseudoknots)[:length])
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


def _record(header: str, number: int) -> Record:
    name, *description = header[1:].split(None, 1) or [""]
    return Record(name, number, notes=[Note(DESCRIPTION_TAG, text, number) for text in description])


def _structure_length(record: Record) -> int:
    structure = record.tracks.get(ROW_STRUCTURE_TAG)
    return structure.length if structure else 0


def _continues_structure(record: Record, line: str) -> bool:
    """A wrapped structure can go on with '>', like a header."""
    return 0 < _structure_length(record) < record.length and not line.strip("()[]{}<>.,:_~-")


def _starts_bare_record(record: Record, line: str) -> bool:
    return 0 < record.length == _structure_length(record) and line[0].isalpha() and not _BRACKET.search(line)


def _is_pasted_alignment(record: Record) -> bool:
    """Whether lines without any name are rows, and not one wrapped sequence."""
    texts = record.texts
    is_block = len(texts) > 1 and len(set(map(len, texts))) == 1
    return is_block and not record.tracks and any(without_gaps(text) != text for text in texts)


def _read_line(line: str, number: int, record: Record, left_out: dict[str, int]) -> None:
    """Adds a line of sequence or structure to the record."""
    if not record.tracks and is_clean(line):
        record.add(line, number)
        return
    locarna = _LOCARNA_LINE.fullmatch(line) if "#" in line else None
    if locarna:
        symbols, kind = locarna.groups()
        record.annotate(locarna_tag(kind), symbols, number)
        return
    symbols = _ENERGY.sub("", line).strip() if line[-1] in ")]}" else line
    length, known = record.length, _structure_length(record)
    if _STRUCTURE.fullmatch(symbols) and (_is_bracketed(symbols) or symbols != line or known):
        if 0 < length <= known:
            left_out.setdefault("Only the first structure of each sequence was read.", number)
            return
        if not known:
            _begin_structure(record, number)
        record.annotate(ROW_STRUCTURE_TAG, symbols, number)
    else:
        record.add(without_spacing(line), number)


def _is_bracketed(symbols: str) -> bool:
    """A bracket among residues is a fault in a sequence, and no structure."""
    return any(bracket in symbols for bracket in "()[]{}<>") and 2 * sum(map(symbols.count, "CGUTcgut")) < len(symbols)


def _trailing_dots(record: Record) -> int:
    """How many dots follow, on lines of their own, a sequence that has none. They may be gaps, or unpaired bases."""
    if not record.texts or record.texts[-1].strip(".") or any("." in text and text.strip(".") for text in record.texts):
        return 0
    text = "".join(record.texts)
    return len(text) - len(text.rstrip(".")) if text.strip(".") else 0


def _begin_structure(record: Record, number: int) -> None:
    """Lines of dots that were taken for gaps turn out to belong to the structure."""
    dots = _trailing_dots(record)
    record.annotate(ROW_STRUCTURE_TAG, "." * dots, number)
    kept = record.length - dots
    while record.length > kept:
        record.length -= len(record.texts.pop())
        record.lines.pop()


def _find_open_chains(records: list[Record]) -> None:
    """As many dots as residues are a structure without pairs, if the other sequences have structures too."""
    bare = [record for record in records if ROW_STRUCTURE_TAG not in record.tracks]
    chains = [record for record in bare if 0 < record.length == 2 * _trailing_dots(record)]
    if len(bare) < len(records) or len(chains) == len(records):
        for record in chains:
            _begin_structure(record, record.lines[-1])


def locarna_tag(kind: str) -> str:
    """Our tag for LocARNA's line `#kind`: a structure, a fixed structure, or a line of anchor names."""
    return {"S": ROW_STRUCTURE_TAG, "FS": ROW_STRUCTURE_TAG}.get(kind) or f"A{kind.removeprefix('A')}"
