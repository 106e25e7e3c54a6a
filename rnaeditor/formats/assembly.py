"""From what a reader found to an alignment: the checks and repairs that all formats share."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from rnaeditor.formats import brackets
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.names import one_word, unique
from rnaeditor.model.alignment import (
    CONSENSUS_TAG,
    ROW_STRUCTURE_TAG,
    Alignment,
    Note,
    Row,
    Track,
    find_track,
    foreign_character,
)
from rnaeditor.model.alphabet import GAPS, ROW_CHARACTERS, is_clean, without_gaps
from rnaeditor.model.errors import RnaEditorError

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000_000
MOST_CELLS = 500_000_000

_SPACING = re.compile(r"[\s0-9]+")
_FOREIGN = re.compile(f"[^{re.escape(ROW_CHARACTERS)}?\\s0-9]")
_PROTEIN_LETTERS_MOST_NUCLEOTIDES = 0.6


@dataclass
class Pieces:
    """A sequence or an annotation as it stood in the file, on one line or several."""

    label: str
    line: int = 0
    texts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    length: int = 0

    def add(self, text: str, line: int = 0) -> None:
        self.texts.append(text)
        self.lines.append(line)
        self.length += len(text)


@dataclass
class Record(Pieces):
    """A row as it stood in the file; `label` is its name."""

    notes: list[Note] = field(default_factory=list)
    tracks: dict[str, Pieces] = field(default_factory=dict)

    def annotate(self, tag: str, text: str, line: int) -> None:
        self.tracks.setdefault(tag, Pieces(tag, line)).add(text, line)


def record_of(name: str, text: str, line: int = 0) -> Record:
    return Record(name, line, [text], [line], len(text))


def without_spacing(text: str) -> str:
    """A piece of sequence without its spaces and position numbers."""
    return text if is_clean(text) else _SPACING.sub("", text)


def with_dashes(alignment: Alignment, notices: list[str]) -> list[str]:
    """The rows' texts for a format that has only one gap character."""
    texts = [row.text.replace(".", "-").replace("_", "-").replace("~", "-") for row in alignment.rows]
    report_padding(alignment, notices)
    if any(text != row.text for text, row in zip(texts, alignment.rows, strict=True)):
        notices.append("All gaps are written as '-', the only gap character of this format.")
    return texts


def report_padding(alignment: Alignment, notices: list[str]) -> None:
    """Adds a notice if a format whose rows are all of one length pads unaligned sequences."""
    if not alignment.aligned and any(row.text.endswith("-") for row in alignment.rows):
        notices.append("The sequences are not aligned; the shorter ones are padded with gaps.")


def nucleotide_share(text: str) -> float:
    """The share of the letters that are A, C, G, T, U or N."""
    letters = without_gaps(without_spacing(text)).upper()
    return sum(map(letters.count, "ACGTUN")) / len(letters) if letters else 1.0


def check_shape(rows: int, columns: int) -> None:
    """Refuses an alignment beyond the size limits, before it is built."""
    for size, limit, unit in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells (rows times columns)"),
    ):
        if size > limit:
            raise RnaEditorError(f"The alignment has more than {limit:,} {unit}, which is the limit.")


def assemble_aligned(records: list[Record], tracks: list[Pieces], notes: list[Note], contents: Contents) -> Alignment:
    """For formats that only hold alignments: rows of different lengths are an error."""
    texts = _sequences(records, contents)
    ragged = _unequal_length_error(records, texts)
    if ragged:
        raise ragged
    return _alignment(records, texts, tracks, tuple(notes), contents, aligned=True)


def add_sequences(records: list[Record], contents: Contents) -> None:
    """For formats whose sequences may or may not be aligned. They are if they have gaps and are of one length."""
    texts = _sequences(records, contents)
    ragged = _unequal_length_error(records, texts)
    gapped = any(gap in text for text in texts for gap in GAPS)
    if gapped and ragged:
        contents.ragged = ragged
        contents.notice(f"{ragged.cause} The sequences were read as not aligned.", ragged.line)
    alignment = _alignment(records, texts, [], (), contents, aligned=gapped and not ragged)
    # A structure that all rows share is their consensus, which also lets cmbuild use a single folded sequence.
    own = [find_track(row.tracks, ROW_STRUCTURE_TAG) for row in alignment.rows]
    if own[0] and not ragged and all(track and track.pairs == own[0].pairs for track in own):
        alignment = replace(alignment, tracks=(replace(own[0], tag=CONSENSUS_TAG),), aligned=True)
        if len(records) == 1:
            sequence = None if gapped else texts[0]
            contents.attachment = Attachment(
                own[0].pairs, length=alignment.width, sequence=sequence, pseudoknots=own[0].pseudoknots
            )
    contents.alignments.append(alignment)


def track_of(pieces: Pieces, contents: Contents, owner: str = "") -> Track:
    """The track for a line of annotation. A structure gets its pairs, and a notice if it is unbalanced."""
    symbols = "".join(pieces.texts)
    if not brackets.is_structure_tag(pieces.label):
        return Track(pieces.label, symbols)
    pairs, unmatched = brackets.match(symbols)
    if unmatched:
        cause = brackets.describe_unmatched(symbols, unmatched)
        contents.notice(f"{pieces.label}{owner} is unbalanced: {cause}. It is read as unpaired there.", pieces.line)
    return Track(pieces.label, symbols, pairs)


def _alignment(
    records: list[Record],
    texts: list[str],
    tracks: list[Pieces],
    notes: tuple[Note, ...],
    contents: Contents,
    *,
    aligned: bool,
) -> Alignment:
    width = max(map(len, texts))

    def fitted(pieces: Pieces, length: int, owner: str = "") -> Track:
        if pieces.length != length:
            cause = f"The line {pieces.label}{owner} has {pieces.length} columns where {length} are expected."
            raise RnaEditorError(cause, line=pieces.line)
        track = track_of(pieces, contents, owner)
        return replace(track, symbols=track.symbols.ljust(width, "."))

    rows = []
    names = unique([one_word(record.label) for record in records])
    for record, name, text in zip(records, names, texts, strict=True):
        if name != record.label:
            why = "is used twice" if record.label == one_word(record.label) else "is not one word"
            cause = f"The name {record.label!r} {why}" if record.label else "A sequence has no name"
            contents.notice(f"{cause}; this row is now {name!r}.", record.line)
        if not text:
            contents.notice(f"{name} has no sequence; it is kept as a row of gaps.", record.line)
        own = tuple(fitted(pieces, len(text), f" of {name}") for pieces in record.tracks.values())
        rows.append(Row(name, text.ljust(width, "-"), tuple(record.notes), own))
    return Alignment(tuple(rows), tuple(fitted(pieces, width) for pieces in tracks), notes, aligned)


def _sequences(records: list[Record], contents: Contents) -> list[str]:
    check_shape(len(records), 0)
    texts = [_sequence(record, contents) for record in records]
    if not any(texts):
        raise RnaEditorError("There are no sequences in this file.", line=records[0].line if records else None)
    check_shape(len(texts), max(map(len, texts)))
    return texts


def _sequence(record: Record, contents: Contents) -> str:
    text = "".join(record.texts)
    if is_clean(text):
        return text
    text = without_spacing(text)
    for piece, line in zip(record.texts, record.lines, strict=True):
        foreign = _FOREIGN.search(piece)
        if not foreign:
            continue
        letters = without_gaps(text).replace("*", "")
        if letters.isalpha() and letters.isascii() and nucleotide_share(letters) < _PROTEIN_LETTERS_MOST_NUCLEOTIDES:
            raise RnaEditorError(f"{record.label} is a protein sequence. Only RNA and DNA can be opened.", line=line)
        if foreign.group() == ">":
            raise RnaEditorError(f"There is a '>' inside {record.label}. A header must begin a line.", line=line)
        raise foreign_character(record.label, foreign.group(), line)
    if "?" in text:
        contents.notice(f"Each '?' in {record.label} was read as N.", record.line)
    return text.replace("?", "N")


def _unequal_length_error(records: list[Record], texts: list[str]) -> RnaEditorError | None:
    usual = Counter(len(text) for text in texts if text).most_common(1)[0][0]
    model = next(record for record, text in zip(records, texts, strict=True) if len(text) == usual)
    for record, text in zip(records, texts, strict=True):
        if text and len(text) != usual:
            cause = f"The rows differ in length: {record.label} has {len(text)} columns and {model.label} has {usual}."
            return RnaEditorError(cause, line=_first_odd_line(record, model))
    return None


def _first_odd_line(record: Record, model: Record) -> int:
    """In an interleaved file, the block where the row goes wrong."""
    pieces = zip(record.texts, model.texts, record.lines, strict=False)
    return next((line for ours, theirs, line in pieces if len(ours) != len(theirs)), record.line)
