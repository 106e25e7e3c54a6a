"""A2M and A3M: FASTA with upper case and '-' in the match columns, and lower case in the insert columns.

Gaps in insert columns are dots, or are left out: always in A3M, and in the A2M of Infernal and HMMER.
"""

from collections import Counter
from dataclasses import replace
from string import ascii_lowercase

import numpy as np
from numpy.typing import NDArray

from rnaeditor.formats.assembly import alignment_of, check_shape
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.records import Pieces, Record
from rnaeditor.formats.rfam import cased, reference_line
from rnaeditor.model.alignment import REFERENCE_TAG, Alignment, Row, Track, find_track
from rnaeditor.model.alphabet import GAP, as_bytes, encode
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import move_track

_NAMES = ("a2m", "a3m")
_INSERT_BYTES = f"{ascii_lowercase}.".encode()
_IS_MATCH = np.ones(256, np.bool_)
_IS_MATCH[list(_INSERT_BYTES)] = False


def is_meant(texts: list[str], contents: Contents) -> bool:
    """Whether FASTA rows are A2M. Without gaps they could as well be unaligned, with flanks in lower case."""
    if contents.options.format is not None:
        return contents.options.format in _NAMES
    if contents.format != "fasta":
        return False
    count = _match_count(texts[0])
    if not count or any(_match_count(text) != count for text in texts):
        return False
    if contents.extension[1:] in _NAMES:
        return True
    if len({len(text) for text in texts}) == 1 and _shared_match_columns(texts) is not None:
        return any("." in text for text in texts) and any(text != text.upper() for text in texts)
    if len({len(text) for text in texts}) == 1 or all(text == text.upper() for text in texts):
        return False
    cause = f"The rows differ in length, but all have {count} capitals and dashes"
    if any("-" in text for text in texts):
        advice = contents.other_reading("fasta")
        contents.notice(f"{cause}, so they were read as A2M, with insertions in lower case. If unaligned, {advice}.")
        return True
    contents.notice(f"{cause}. They were read as not aligned; if they are A2M, {contents.other_reading('a2m')}.")
    return False


def add_alignment(records: list[Record], texts: list[str], contents: Contents) -> None:
    """Adds the rows with an RF line. Insertions that have no dots to place them start at the left, as in Easel."""
    counts = [_match_count(text) for text in texts]
    usual = Counter(counts).most_common(1)[0][0]
    for record, count in zip(records, counts, strict=True):
        if count != usual:
            cause = f"{record.label} has {count} match columns (capitals and '-'), and most rows have {usual}."
            raise RnaEditorError(cause, line=record.line)
    is_match = _shared_match_columns(texts) if len({len(text) for text in texts}) == 1 else None
    named = contents.options.format or contents.extension[1:]
    contents.format = named if named in _NAMES else "a2m" if is_match is not None else "a3m"
    if is_match is not None:
        alignment = alignment_of(records, texts, [_reference(is_match)], (), contents, aligned=True)
    else:
        alignment = _with_insert_columns(records, texts, usual, contents)
    contents.alignments.append(alignment)


def cased_texts(alignment: Alignment, notices: list[str], *, dots: bool) -> list[str]:
    """The rows as A2M. Match columns are those of RF, or of the rows' own case, or those that half the rows fill."""
    texts = [row.text for row in alignment.rows]
    if not alignment.aligned and len({len(row.residues) for row in alignment.rows}) > 1:
        raise RnaEditorError("A2M and A3M hold an alignment. Align the sequences first, or write FASTA.")
    given = find_track(alignment.tracks, REFERENCE_TAG)
    is_match = encode(given.symbols) != GAP if given else _shared_match_columns(texts)
    if is_match is None or not is_match.any() or (not given and is_match.all()):
        is_match = encode(reference_line(replace(alignment, tracks=_without_reference(alignment)))) != GAP
        if not is_match.all():
            notices.append("There is no RF line; columns that are paired or half filled are the match columns.")
    new = [cased(text, is_match) for text in texts]
    if new != texts:
        notices.append("Match columns are written with capitals and '-', and insertions in lower case.")
    return new if dots else [text.replace(".", "") for text in new]


def _without_reference(alignment: Alignment) -> tuple[Track, ...]:
    return tuple(track for track in alignment.tracks if track.tag != REFERENCE_TAG)


def _match_count(text: str) -> int:
    return len(text.encode().translate(None, _INSERT_BYTES))


def _shared_match_columns(texts: list[str]) -> NDArray[np.bool_] | None:
    """For rows of one length: the match columns, if every row has the same."""
    first = _IS_MATCH[as_bytes(texts[0])]
    return first if all(np.array_equal(_IS_MATCH[as_bytes(text)], first) for text in texts) else None


def _reference(is_match: NDArray[np.bool_]) -> Pieces:
    line = Pieces(REFERENCE_TAG)
    line.add(np.where(is_match, ord("x"), ord(".")).astype(np.uint8).tobytes().decode())
    return line


def _with_insert_columns(records: list[Record], texts: list[str], count: int, contents: Contents) -> Alignment:
    # By the number of match columns before it, the longest insertion.
    longest = np.zeros(count + 1, np.intp)
    for text in texts:
        is_match = _IS_MATCH[as_bytes(text.replace(".", ""))]
        np.maximum(longest, np.bincount(np.cumsum(is_match)[~is_match], minlength=count + 1), out=longest)
    match_columns, width = np.cumsum(longest)[:-1] + np.arange(count), count + int(longest.sum())
    check_shape(len(texts), width)
    unpadded = alignment_of(records, texts, [], (), contents, aligned=False)
    rows = tuple(_placed(row, text, match_columns, width) for row, text in zip(unpadded.rows, texts, strict=True))
    return Alignment(rows, (Track(REFERENCE_TAG, _reference(np.isin(np.arange(width), match_columns)).text),))


def _placed(row: Row, text: str, match_columns: NDArray[np.intp], width: int) -> Row:
    letters = as_bytes(text)
    kept = np.flatnonzero(letters != ord("."))
    is_match = _IS_MATCH[letters[kept]]
    # Each letter lies as far beyond the column of the last match before it as it does in the text.
    passed = np.cumsum(is_match)
    beyond = np.arange(len(kept)) - np.append(-1, np.flatnonzero(is_match))[passed]
    columns = np.append(-1, match_columns)[passed] + beyond
    cells, targets = np.full(width, ord("."), np.uint8), np.full(len(row.text), -1)
    cells[columns], targets[kept] = letters[kept], columns
    tracks = tuple(move_track(track, targets, width) for track in row.tracks)
    return replace(row, text=cells.tobytes().decode(), tracks=tracks)
