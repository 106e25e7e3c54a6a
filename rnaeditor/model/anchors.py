"""Anchors: residues of different rows that must share a column.

They are lines of annotation, so they follow their residues through every edit. An anchor's name is one column of the
numbered lines, read downwards. LocARNA's lines (A1, A2...) name a row's residues or whole columns, and their names hold
across files. The ties that a curator makes have lines of their own, whose names hold within one alignment.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rnaeditor.model.alignment import Alignment, Row, Track
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import BLANK, move_track

LOCARNA_PREFIX = "A"
TIE_PREFIX = "rnaeditor_tie"
ANCHOR_TAG = re.compile(rf"({LOCARNA_PREFIX}|{TIE_PREFIX})([0-9]{{1,3}})")

_NAMED = re.compile(r"[^.\-_~ ]")

# A row's number, and a position among its residues.
Residue = tuple[int, int]


class Anchor(NamedTuple):
    name: str
    residues: tuple[Residue, ...]  # rising; at least two


def names_on(tracks: Sequence[Track], prefix: str) -> dict[int, str]:
    """The name in each column that has one, on the lines whose tags are this prefix and a number."""
    found = ((ANCHOR_TAG.fullmatch(track.tag), track.symbols) for track in tracks)
    lines = [text for _, text in sorted((int(tag[2]), text) for tag, text in found if tag and tag[1] == prefix)]
    columns = sorted({symbol.start() for line in lines for symbol in _NAMED.finditer(line)})
    return {
        column: "".join(line[column] if _NAMED.match(line[column]) else BLANK for line in lines).rstrip(BLANK)
        for column in columns
    }


def anchors_of(*alignments: Alignment) -> list[Anchor]:
    """The anchors among all of these alignments' rows, numbered on from one to the next. They may be contradictory.

    Anchors that share a residue are one.
    """
    first_key: dict[Residue, Hashable] = {}
    joined_to: dict[Hashable, Hashable] = {}
    names: dict[Hashable, str] = {}

    def root(key: Hashable) -> Hashable:
        while joined_to.setdefault(key, key) != key:
            key = joined_to[key]
        return key

    for key, name, residue in _marks(alignments):
        names[key] = name
        joined_to[root(key)] = root(first_key.setdefault(residue, key))
    members = defaultdict(list)
    for residue, key in sorted(first_key.items(), key=lambda item: item[0]):
        members[root(key)].append(residue)
    return [Anchor(names[key], tuple(residues)) for key, residues in members.items() if len(residues) > 1]


def ordered_anchors(*alignments: Alignment) -> list[Anchor]:
    """`anchors_of`, in an order that every row agrees with. Anchors that no alignment could meet are refused."""
    anchors, names = anchors_of(*alignments), [name for alignment in alignments for name in alignment.names]
    along_row = defaultdict(list)
    for number, anchor in enumerate(anchors):
        for (row, first), (other_row, second) in pairwise(anchor.residues):
            if row == other_row:
                raise RnaEditorError(
                    f"The anchors contradict each other: anchor {anchor.name} has residues {first + 1} and "
                    f"{second + 1} of {names[row]}, which cannot share a column."
                )
        for row, position in anchor.residues:
            along_row[row].append((position, number))
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(anchors)), ()))
    row_with: dict[tuple[int, int], int] = {}
    for row, marks in along_row.items():
        for (_, earlier), (_, later) in pairwise(sorted(marks)):
            order.add(later, earlier)
            row_with.setdefault((earlier, later), row)
    try:
        return [anchors[number] for number in order.static_order()]
    except CycleError as cycle:
        steps = [(row_with[step], anchors[step[0]], anchors[step[1]]) for step in pairwise(cycle.args[1])]
        raise RnaEditorError(f"The anchors contradict each other: {_cycle_in_words(steps, names)}.") from None


def unmet_anchors(alignment: Alignment) -> list[Anchor]:
    """The anchors whose residues do not stand in one column."""
    anchors = anchors_of(alignment)
    columns = {row: alignment.rows[row].columns for row in anchored_rows(anchors)}
    return [anchor for anchor in anchors if len({columns[row][place] for row, place in anchor.residues}) > 1]


def tied_columns(alignment: Alignment) -> dict[int, list[int]]:
    """By row key, the columns in which the row's residue stands with another residue of its anchor."""
    anchors, tied = anchors_of(alignment), defaultdict(list)
    columns = {row: alignment.rows[row].columns for row in anchored_rows(anchors)}
    for anchor in anchors:
        places = [(row, int(columns[row][position])) for row, position in anchor.residues]
        counts = Counter(column for _, column in places)
        for row, column in places:
            if counts[column] > 1:
                tied[alignment.rows[row].key].append(column)
    return dict(tied)


def marks_of(row: Row) -> dict[int, tuple[str, str]]:
    """For each column in which the row has an anchored residue, the prefix of its lines and its name there."""
    named = ((prefix, names_on(row.tracks, prefix)) for prefix in (LOCARNA_PREFIX, TIE_PREFIX))
    return {column: (prefix, name) for prefix, names in named for column, name in names.items()}


def scattered_marks(alignment: Alignment) -> set[tuple[str, str]]:
    """Those of `marks_of` that stand in several columns. It is quick, since rows with equal lines are read once."""
    lines = {
        tuple(track for track in row.tracks if ANCHOR_TAG.fullmatch(track.tag)): row
        for row in alignment.rows
        if row.tracks
    }
    places = Counter(mark for _, mark in {item for row in lines.values() for item in marks_of(row).items()})
    return {mark for mark, count in places.items() if count > 1}


def anchored_rows(anchors: Sequence[Anchor]) -> set[int]:
    return {row for anchor in anchors for row, _ in anchor.residues}


def with_column_anchors_moved(before: Alignment, after: Alignment) -> Alignment:
    """`after`, whose first rows are those of `before` realigned, with each anchored column over its old residues."""
    named = names_on(before.tracks, LOCARNA_PREFIX)
    if not named:
        return after
    now = np.full(before.width, -1)
    for old, new in zip(before.rows, after.rows, strict=False):
        now[old.columns] = new.columns
    targets = np.full(before.width, -1)
    targets[list(named)] = now[list(named)]
    lines = {line.tag: move_track(line, targets, after.width) for line in before.tracks if _is_locarnas(line)}
    return replace(after, tracks=tuple(lines.get(line.tag, line) for line in after.tracks))


def _is_locarnas(track: Track) -> bool:
    tag = ANCHOR_TAG.fullmatch(track.tag)
    return tag is not None and tag[1] == LOCARNA_PREFIX


def _marks(alignments: Sequence[Alignment]) -> Iterator[tuple[Hashable, str, Residue]]:
    """Each mark on a residue: a key that the marks of one anchor share, the anchor's name, and the residue."""
    first_row = 0
    for source, alignment in enumerate(alignments):
        # A name may stand over several columns, as in LocARNA's own example; each is an anchor.
        seen: Counter[str] = Counter()
        of_columns = []
        for column, name in names_on(alignment.tracks, LOCARNA_PREFIX).items():
            of_columns.append((column, (LOCARNA_PREFIX, name, seen[name]), name))
            seen[name] += 1
        for number, row in enumerate(alignment.rows, first_row):
            marks = [*of_columns, *_row_marks(row, source)] if row.tracks else of_columns
            positions = row.positions.tolist() if marks else []
            yield from ((key, name, (number, positions[at])) for at, key, name in marks if positions[at] >= 0)
        first_row += len(alignment.rows)


def _row_marks(row: Row, source: int) -> Iterator[tuple[int, tuple[str, str, int], str]]:
    for prefix, scope in ((LOCARNA_PREFIX, 0), (TIE_PREFIX, source)):
        yield from ((column, (prefix, name, scope), name) for column, name in names_on(row.tracks, prefix).items())


def _cycle_in_words(steps: Sequence[tuple[int, Anchor, Anchor]], names: Sequence[str]) -> str:
    """Each step is a row, and two anchors in the order that it has them. A run of steps in one row is told as one."""
    start = next(place for place, step in enumerate(steps) if step[0] != steps[place - 1][0])
    runs: list[tuple[int, Anchor, Anchor]] = []
    for row, earlier, later in (*steps[start:], *steps[:start]):
        runs.append((row, runs.pop()[1] if runs and runs[-1][0] == row else earlier, later))
    clauses = [
        f"in {names[row]}, anchor {earlier.name} (residue {dict(earlier.residues)[row] + 1}) comes before "
        f"anchor {later.name} (residue {dict(later.residues)[row] + 1})"
        for row, earlier, later in sorted(runs)
    ]
    return f"{'; '.join(clauses[:-1])}; but {clauses[-1]}"
