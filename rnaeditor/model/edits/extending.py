"""Lengthening rows with the bases that flank them in their genomes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes
from rnaeditor.model.edits.coordinates import with_renamed_rows
from rnaeditor.model.edits.residues import overwritten, spelt_like
from rnaeditor.model.genomes import Piece, Place, place_of
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.model.match_columns import match_columns, recased
from rnaeditor.model.placement import move_columns, without_column_confidence


class Flanks(NamedTuple):
    five_prime: str
    three_prime: str


def find_flanks(
    rows: Mapping[int, Row], pieces: Iterable[Piece], five_prime: int, three_prime: int
) -> tuple[dict[int, Flanks], dict[int, str]]:
    """By row number: the flanks of each row that matches its /start-end, and for each other row why it does not.

    The pieces must overlap by the longest row with both its flanks. A flank stops at the end of its sequence.
    """
    wanted: dict[str, dict[int, Place]] = {}
    problems = {}
    for number, row in rows.items():
        source, place = place_of(row) or (None, None)
        if is_locked(row):
            problems[number] = "it is locked"
        elif source is None or place is None or place.start < 0:
            problems[number] = "its name does not end in /start-end"
        elif place.length != len(row.residues):
            problems[number] = f"its /start-end spans {place.length:,} bases, but it has {len(row.residues):,}"
        else:
            problems[number] = f"{source} is not in the database"
            wanted.setdefault(source, {})[number] = place
    found = {}
    for piece in pieces:
        for number, place in list(wanted.get(piece.source.name, {}).items()):
            whole = place.widened(five_prime, three_prime, range(piece.span.stop if piece.is_last else 2**63 - 1))
            if piece.is_last and place.stop > piece.span.stop:
                problems[number] = f"{piece.source.name} has only {piece.span.stop:,} bases"
            elif piece.start <= whole.start and whole.stop <= piece.span.stop:
                if problem := _difference(rows[number].residues, piece, place):
                    problems[number] = problem
                    continue
                text, head = piece.residues(whole), abs(whole.coordinates[0] - place.coordinates[0])
                found[number] = Flanks(text[:head], text[head + place.length :])
                del problems[number], wanted[piece.source.name][number]
    return found, problems


def _difference(residues: str, piece: Piece, place: Place) -> str:
    """In words, or nothing. An ambiguity code agrees with each base that it stands for."""

    def count(at: Place) -> int:
        own, theirs = (SHARES_OF_BYTE[as_bytes(text)] for text in (residues, piece.residues(at)))
        return int(np.count_nonzero((own * theirs).sum(axis=1) == 0))

    if not (differing := count(place)):
        return ""
    if not count(place._replace(minus=not place.minus)):
        return "it is the other strand of its /start-end"
    return f"it differs from the genome at {differing:,} of its {place.length:,} bases"


def with_flanks(alignment: Alignment, flanks: Mapping[int, Flanks]) -> Alignment:
    """Each flank stands next to its row, in columns that are not locked, and is not aligned yet. Coordinates follow.

    The alignment gains as many columns at each end as the longest flank there has bases.
    """
    head, tail = (max(map(len, side)) for side in zip(*flanks.values(), strict=True))
    wider = move_columns(alignment, head + np.arange(alignment.width), head + alignment.width + tail)
    free = np.flatnonzero(~locked_columns(wider))
    longer, touched = {}, np.zeros(wider.width, np.bool_)
    for number, (before, after) in flanks.items():
        row = wider.rows[number]
        first, last = np.searchsorted(free, row.span)
        columns = np.concatenate([free[first - len(before) : first], free[last : last + len(after)]])
        cells = as_bytes(row.text).copy()
        cells[columns] = as_bytes(spelt_like([row])(before + after))
        longer[number], touched[columns] = overwritten(row, cells.tobytes().decode()), True
    extended = without_column_confidence(with_renamed_rows(wider, longer), np.flatnonzero(touched))
    was_match = match_columns(alignment)
    if was_match is None:
        return extended
    # To `recased`, every row is new, so that the new residues and columns follow the convention too.
    return recased(replace(alignment, rows=()), was_match, extended, np.pad(was_match, (head, tail)))
