"""From what a reader found to an alignment: the checks and repairs that all formats share."""

from collections import Counter
from dataclasses import replace

from rnaeditor.formats import brackets
from rnaeditor.formats.contents import Attachment, Contents, unpaired_in
from rnaeditor.formats.names import one_word, unique
from rnaeditor.formats.records import Pieces, Record
from rnaeditor.formats.sequence_text import STRAND_BREAK, row_texts
from rnaeditor.model.alignment import (
    CONSENSUS_TAG,
    CONSTRAINT_TAG,
    ROW_STRUCTURE_TAG,
    Alignment,
    Note,
    Row,
    Track,
    find_track,
)
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.errors import RnaEditorError

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000_000
MOST_CELLS = 500_000_000
IDENTITY_DOTS = (
    "Dots were read as gaps. If they stand for the first row's residues, export the file again with letters."
)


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
    texts = checked_texts(records, contents)
    ragged = _unequal_length_error(records, texts)
    if ragged:
        raise ragged
    return alignment_of(records, texts, tracks, tuple(notes), contents, aligned=True)


def add_sequences(
    records: list[Record], contents: Contents, consensus: Pieces | None = None, texts: list[str] | None = None
) -> None:
    """For formats whose sequences may or may not be aligned. They are if they have gaps and are of one length.

    `consensus` is a structure for all rows, and `texts` are those of `checked_texts`, if the caller has them already.
    """
    texts = texts or checked_texts(records, contents)
    ragged = _unequal_length_error(records, texts)
    if consensus:
        if ragged:
            raise ragged
        contents.alignments.append(alignment_of(records, texts, [consensus], (), contents, aligned=True))
        return
    gapped = any(gap in text for text in texts for gap in GAPS)
    if gapped and ragged:
        contents.ragged = ragged
        contents.notice(f"{ragged.cause} The sequences were read as not aligned.", ragged.line)
    alignment = alignment_of(records, texts, [], (), contents, aligned=gapped and not ragged)
    # A structure that all rows share is their consensus, which also lets cmbuild use a single folded sequence.
    own = [find_track(row.tracks, ROW_STRUCTURE_TAG) for row in alignment.rows]
    if own[0] and not ragged and all(track and track.pairs == own[0].pairs for track in own):
        alignment = replace(alignment, tracks=(replace(own[0], tag=CONSENSUS_TAG),), aligned=True)
        if len(records) == 1:
            sequence = None if gapped else texts[0]
            contents.attachment = Attachment(
                own[0].pairs, length=alignment.width, sequence=sequence, pseudoknots=own[0].pseudoknots
            )
    constraint = find_track(alignment.rows[0].tracks, CONSTRAINT_TAG) if len(records) == 1 else None
    if constraint and (unpaired := unpaired_in(constraint.symbols)):
        alone = Attachment(length=alignment.width, sequence=None if gapped else texts[0])
        contents.attachment = replace(contents.attachment or alone, unpaired=unpaired)
    contents.alignments.append(alignment)


def track_of(pieces: Pieces, contents: Contents, owner: str = "") -> Track:
    """The track for a line of annotation. A structure gets its pairs, and a notice if it is unbalanced."""
    symbols = pieces.text
    if not brackets.is_structure_tag(pieces.label):
        return Track(pieces.label, symbols)
    pairs, unmatched = brackets.match(symbols)
    if unmatched:
        cause = brackets.describe_unmatched(symbols, unmatched)
        contents.notice(f"{pieces.label}{owner} is unbalanced: {cause}. It is read as unpaired there.", pieces.line)
    return Track(pieces.label, symbols, pairs)


def alignment_of(
    records: list[Record],
    texts: list[str],
    tracks: list[Pieces],
    notes: tuple[Note, ...],
    contents: Contents,
    *,
    aligned: bool,
) -> Alignment:
    """The records with these texts, padded to one width, under unique names. Annotation must be as long as its row."""
    width = max(map(len, texts))
    if aligned and contents.format != "nexus":
        _report_identity_dots(texts, contents)

    def fitted(pieces: Pieces, length: int, owner: str = "") -> Track:
        if pieces.length != length and STRAND_BREAK in pieces.text:
            joined = pieces.text.replace(STRAND_BREAK, "")
            pieces = Pieces(pieces.label, pieces.line, [joined], [pieces.line], len(joined))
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


def checked_texts(records: list[Record], contents: Contents) -> list[str]:
    """The records' residues and gaps, if there are any and they are within the limits."""
    check_shape(len(records), 0)
    check_shape(0, max((record.length for record in records), default=0))
    texts = row_texts(records, contents)
    if not any(texts):
        raise RnaEditorError("There are no sequences in this file.", line=records[0].line if records else None)
    check_shape(len(texts), max(map(len, texts)))
    return texts


def _report_identity_dots(texts: list[str], contents: Contents) -> None:
    """MEGA and BioEdit can write a dot for "the same as in the first row"."""
    first, others = texts[0], texts[1:20]
    if others and "." not in first and first.isupper() and all(2 * text.count(".") > len(text) for text in others):
        contents.notice_once(IDENTITY_DOTS)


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
