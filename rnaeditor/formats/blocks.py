"""Rows and their annotation from lines that begin with a name, in one block or interleaved in several."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from rnaeditor.formats.assembly import Pieces, Record, check_shape
from rnaeditor.formats.contents import Contents
from rnaeditor.formats.names import without_coordinates


class Line(NamedTuple):
    """A piece of a row (no tag), of a row's annotation, or of the columns' annotation (no name)."""

    name: str
    tag: str
    text: str
    number: int
    # Rises at each blank line.
    block: int


class Joined(NamedTuple):
    records: list[Record]
    tracks: list[Pieces]
    # Annotation of rows that do not exist.
    orphans: list[Line]
    notices: list[tuple[str, int]]

    @property
    def is_even(self) -> bool:
        own = [track for record in self.records for track in record.tracks.values()]
        return len({pieces.length for pieces in (*self.records, *self.tracks, *own)} - {0}) <= 1


def join(lines: list[Line], contents: Contents) -> Joined:
    """A name that comes again either continues its row or is a second row of that name.

    Blank lines say which. Where that gives rows of uneven length, because blank lines were lost or added, the reading
    that gives even rows wins.
    """
    rows = [line for line in lines if not line.tag]
    counts = Counter(line.name for line in rows)
    check_shape(len(counts), 0)
    readings: list[Callable[[Line], int]] = [lambda line: line.block]
    if len({(line.name, line.block) for line in rows}) < len(rows) and _may_be_wrapped(lines, counts):
        readings.insert(0, lambda line: line.number)
    is_double_spaced = len({line.block for line in rows}) == len(rows)
    if is_double_spaced or 2 * sum(count == 1 for count in counts.values()) > len(counts):
        readings.append(lambda line: 0)
    attempts = []
    for block_of in readings:
        attempts.append(_joined(lines, block_of))
        if attempts[-1].is_even:
            break
    chosen = attempts[-1] if attempts[-1].is_even else attempts[0]
    for notice in chosen.notices:
        contents.notice(*notice)
    return chosen


def _may_be_wrapped(lines: list[Line], counts: Counter[str]) -> bool:
    """Whether names repeat as they do when blocks follow each other without a blank line."""
    if len(set(counts.values())) > 1:
        return False
    rows = [line for line in lines if not line.tag]
    if any(not line.name for line in lines) or len({len(line.text) for line in rows}) > 1:
        return True
    names = [line.name for line in rows]
    in_turn = names == names[: len(counts)] * counts[names[0]]
    return in_turn and 1 < len(counts) < len({(line.name, line.text) for line in rows})


def _joined(lines: list[Line], block_of: Callable[[Line], int]) -> Joined:
    records: dict[tuple[str, int], Record] = {}
    seen: dict[tuple[object, ...], int] = defaultdict(int)
    # For each line, the row that it is or that stands above it.
    above: list[tuple[str, int]] = []
    key = ("", 0)
    for line in lines:
        if not line.tag:
            place = (line.name, block_of(line))
            seen[place] += 1
            key = (line.name, seen[place])
            if key not in records:
                records[key] = Record(line.name, line.number)
            records[key].add(line.text, line.number)
        above.append(key)

    joined = Joined(list(records.values()), [], [], [])
    by_stem = {without_coordinates(name): (name, copy) for name, copy in reversed(records)}
    columns: dict[str, Pieces] = {}
    for line, key in zip(lines, above, strict=True):
        if not line.tag:
            continue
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
