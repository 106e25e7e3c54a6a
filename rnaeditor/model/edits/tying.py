"""Tying residues together as anchors, and untying them. No residue moves until the rows are aligned again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, product
from string import ascii_letters, digits

from rnaeditor.model.alignment import Alignment, Row, Track, with_rows
from rnaeditor.model.anchors import (
    ANCHOR_TAG,
    LOCARNA_PREFIX,
    TIE_PREFIX,
    Residue,
    names_on,
    ordered_anchors,
)
from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import BLANK

_SYMBOLS = digits[1:] + ascii_letters


def tie(alignment: Alignment, groups: Iterable[Sequence[Residue]]) -> Alignment:
    """Each group's residues become one anchor, with all that they were tied to. A contradiction is refused."""
    ties = {number: names_on(row.tracks, TIE_PREFIX) for number, row in enumerate(alignment.rows) if row.tracks}
    before = {number: dict(names) for number, names in ties.items()}
    fresh = _free_names(name for names in ties.values() for name in names.values())
    columns: dict[int, list[int]] = {}
    for group in groups:
        columns |= {row: alignment.rows[row].columns.tolist() for row, _ in group if row not in columns}
        cells = [(ties.setdefault(row, {}), columns[row][position]) for row, position in group]
        name, *merged = sorted({names[column] for names, column in cells if column in names}) or [next(fresh)]
        for names in ties.values() if merged else ():
            names.update({column: name for column, old in names.items() if old in merged})
        for names, column in cells:
            names[column] = name
    changed = {row: _with_ties(alignment.rows[row], names) for row, names in ties.items() if names != before.get(row)}
    tied = with_rows(alignment, changed) if changed else alignment
    ordered_anchors(tied)
    return tied


def columns_as_groups(alignment: Alignment, rows: Sequence[int], spans: Iterable[range]) -> list[list[Residue]]:
    """For `tie`: the residues of each column of the block that has two or more."""
    positions = {row: alignment.rows[row].positions.tolist() for row in rows}
    columns = (column for span in spans for column in span)
    groups = ([(row, own[column]) for row, own in positions.items() if own[column] >= 0] for column in columns)
    return [group for group in groups if len(group) > 1]


def untie(alignment: Alignment, rows: Sequence[int], spans: Iterable[range]) -> Alignment:
    """The block's residues leave their anchors. An anchor on a whole column goes for all rows."""
    chosen = column_mask(spans, alignment.width).tolist()

    def cleared(tracks: tuple[Track, ...]) -> tuple[Track, ...]:
        for prefix in (LOCARNA_PREFIX, TIE_PREFIX):
            names = names_on(tracks, prefix)
            if any(chosen[column] for column in names):
                kept = {column: name for column, name in names.items() if not chosen[column]}
                tracks = _with_names(tracks, prefix, kept, alignment.width)
        return tracks

    old = {number: alignment.rows[number] for number in rows}
    changed = {n: replace(row, tracks=new) for n, row in old.items() if (new := cleared(row.tracks)) is not row.tracks}
    tracks = cleared(alignment.tracks)
    if not changed and tracks is alignment.tracks:
        raise RnaEditorError("None of these residues is anchored.")
    return replace(with_rows(alignment, changed), tracks=tracks)


def with_ties_apart(new: Alignment, other: Alignment) -> Alignment:
    """`new` with its ties renamed, so that they stay its own once its rows stand among those of `other`."""
    ties = {number: names for number, row in enumerate(new.rows) if (names := names_on(row.tracks, TIE_PREFIX))}
    if not ties:
        return new
    fresh = _free_names(name for row in other.rows for name in names_on(row.tracks, TIE_PREFIX).values())
    renamed = dict(zip(sorted({name for names in ties.values() for name in names.values()}), fresh, strict=False))
    changed = {
        number: _with_ties(new.rows[number], {column: renamed[name] for column, name in names.items()})
        for number, names in ties.items()
    }
    return with_rows(new, changed)


def _free_names(taken: Iterable[str]) -> Iterator[str]:
    used = set(taken)
    names = ("".join(symbols) for length in count(1) for symbols in product(_SYMBOLS, repeat=length))
    return (name for name in names if name not in used)


def _with_ties(row: Row, names: Mapping[int, str]) -> Row:
    return replace(row, tracks=_with_names(row.tracks, TIE_PREFIX, names, len(row.text)))


def _with_names(tracks: tuple[Track, ...], prefix: str, names: Mapping[int, str], width: int) -> tuple[Track, ...]:
    """The tracks with as many lines of this prefix as the longest name needs."""
    lines = [[BLANK] * width for _ in range(max(map(len, names.values()), default=0))]
    for column, name in names.items():
        for line, symbol in zip(lines, name, strict=False):
            line[column] = symbol
    others = (track for track in tracks if not ((tag := ANCHOR_TAG.fullmatch(track.tag)) and tag[1] == prefix))
    return (*others, *(Track(f"{prefix}{number}", "".join(line)) for number, line in enumerate(lines, 1)))
