"""Rows and their annotation from lines that begin with a name, in one block or interleaved in several."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from rnaeditor.formats.assembly import check_shape
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.position_numbers import Number, split_numbers
from rnaeditor.formats.records import Pieces, Record, stray_word
from rnaeditor.formats.sequence_text import looks_like_words, nucleotide_share
from rnaeditor.model.alphabet import is_clean
from rnaeditor.model.edits.coordinates import without_coordinates

_MOST_NUCLEOTIDES_IN_NAME = 0.7

# A name, and which of the rows with that name, from 1.
_Key = tuple[str, int]


class Line(NamedTuple):
    """A piece of a row (no tag), of a row's annotation, or of the columns' annotation (no name)."""

    name: str
    tag: str
    text: str
    number: int
    # Rises at each blank line.
    block: int
    numbers: tuple[Number, ...] = ()
    # A word of the text that may belong to the name.
    stray: str | None = None


class Joined(NamedTuple):
    records: list[Record]
    tracks: list[Pieces]
    # Annotation of rows that do not exist.
    orphans: list[Line]
    notices: list[tuple[str, int]]

    @property
    def has_equal_lengths(self) -> bool:
        own = [track for record in self.records for track in record.tracks.values()]
        return len({pieces.length for pieces in (*self.records, *self.tracks, *own)} - {0}) <= 1


def row_line(line: str, number: int, block: int) -> Line:
    """A name and a piece of its row. Words that are plainly no sequence, as in `E. coli ACGU`, belong to the name."""
    words = line.split()
    start = 1
    if len(words) > 2 and (not is_clean(split_numbers(" ".join(words[1:]))[0]) or looks_like_words(words[1])):
        start += max(place for place, word in enumerate(words) if not place or _is_name(word))
        start = start if split_numbers(" ".join(words[start:]))[0] else 1
    text, numbers = split_numbers(" ".join(words[start:]), number)
    return Line(" ".join(words[:start]), "", text, number, block, numbers, stray_word(words[start:]))


def _is_name(word: str) -> bool:
    return "?" not in word and (nucleotide_share(word) < _MOST_NUCLEOTIDES_IN_NAME or looks_like_words(word))


def join(lines: list[Line], contents: Contents) -> Joined:
    """A name that comes again either continues its row or is a second row of that name.

    Blank lines say which. Where that gives rows of uneven length, because blank lines were lost or added, the reading
    that gives even rows wins.
    """
    rows = [line for line in lines if not line.tag]
    counts = Counter(line.name for line in rows)
    check_shape(len(counts), 0)
    by_blank_lines = _joined(lines, attrgetter("block"))
    chosen = next(
        (reading for reading in _readings(lines, rows, counts, by_blank_lines) if reading.has_equal_lengths),
        by_blank_lines,
    )
    for notice in chosen.notices:
        contents.notice(*notice)
    return chosen


def _readings(lines: list[Line], rows: list[Line], counts: Counter[str], by_blank_lines: Joined) -> Iterator[Joined]:
    """The ways in which the lines could make rows, the likeliest first."""
    blocks = len({line.block for line in rows})
    # Several blocks that give even rows have lost no blank line.
    is_regular = blocks > 1 and by_blank_lines.has_equal_lengths
    if len(by_blank_lines.records) > len(counts) and not is_regular and _may_be_wrapped(lines, rows, counts):
        wrapped = _joined(lines, attrgetter("number"))
        wrapped.notices.append(("Names repeat without a blank line; each repeat continues its row.", rows[0].number))
        yield wrapped
    yield by_blank_lines
    if blocks == len(rows) or 2 * sum(count == 1 for count in counts.values()) > len(counts):
        yield _joined(lines, lambda line: 0)


def _may_be_wrapped(lines: list[Line], rows: list[Line], counts: Counter[str]) -> bool:
    """Whether names repeat as they do when blocks follow each other without a blank line."""
    if len(set(counts.values())) > 1:
        return False
    if any(not line.name for line in lines) or len({len(line.text) for line in rows}) > 1:
        return True
    names = [line.name for line in rows]
    in_turn = names == names[: len(counts)] * counts[names[0]]
    return in_turn and 1 < len(counts) < len({(line.name, line.text) for line in rows})


def _joined(lines: list[Line], block_of: Callable[[Line], int]) -> Joined:
    records: dict[_Key, Record] = {}
    # Each line of annotation, with the row that stands above it.
    annotation: list[tuple[Line, _Key]] = []
    key = ("", 0)
    for _, block in groupby(lines, block_of):
        copies: dict[str, int] = {}
        for line in block:
            name, tag, text, number, _, numbers, stray = line
            if tag:
                annotation.append((line, key))
                continue
            copies[name] = copies.get(name, 0) + 1
            key = (name, copies[name])
            if key not in records:
                records[key] = Record(name, number)
            records[key].add_numbered(text, numbers, number)
            if stray:
                records[key].words.append((stray, number))
    return _annotated(records, annotation, block_of)


def _annotated(
    records: dict[_Key, Record], annotation: list[tuple[Line, _Key]], block_of: Callable[[Line], int]
) -> Joined:
    joined = Joined(list(records.values()), [], [], [])
    seen: dict[tuple[object, ...], int] = defaultdict(int)
    by_stem = {without_coordinates(name): (name, copy) for name, copy in reversed(records)}
    columns: dict[str, Pieces] = {}
    for line, key in annotation:
        if line.name not in ("", key[0]):
            if (line.name, 1) in records:
                key = (line.name, 1)
            elif without_coordinates(key[0]) != line.name:
                key = by_stem.get(line.name, ("", 0))
        if line.name and key not in records:
            joined.orphans.append(line)
            continue
        tracks = records[key].tracks if line.name else columns
        repeat = (line.name and key, line.tag, block_of(line))
        seen[repeat] += 1
        tag = line.tag if seen[repeat] == 1 else f"{line.tag}.{seen[repeat]}"
        if tag not in tracks:
            tracks[tag] = Pieces(tag, line.number)
            if tag != line.tag:
                joined.notices.append((f"The tag {line.tag} is used twice; this line is now {tag}.", line.number))
            if line.name not in ("", key[0]):
                joined.notices.append((f"No row is named {line.name}; its {tag} went to {key[0]}.", line.number))
        tracks[tag].add(line.text, line.number)
    joined.tracks.extend(columns.values())
    return joined
