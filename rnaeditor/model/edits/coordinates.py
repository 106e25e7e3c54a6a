"""Names of the form `source/start-end`, which count from 1, inclusive, and downward on the minus strand."""

import re
from collections.abc import Mapping
from dataclasses import replace

from rnaeditor.model.alignment import Alignment, Row, with_rows

_COORDINATES = re.compile(r"(.+)/([0-9]{1,18})-([0-9]{1,18})")


def without_coordinates(name: str) -> str:
    found = _COORDINATES.fullmatch(name)
    return found[1] if found else name


def coordinates_of(name: str) -> tuple[int, int] | None:
    """The start and the end that the name gives."""
    found = _COORDINATES.fullmatch(name)
    return (int(found[2]), int(found[3])) if found else None


def shortened_name(name: str, head: int, tail: int) -> str:
    """The name after this many residues left each end; negative numbers for residues that were added."""
    found = _COORDINATES.fullmatch(name)
    if not found or not (head or tail):
        return name
    start, end = int(found[2]), int(found[3])
    strand = 1 if start <= end else -1
    start, end = start + strand * head, end - strand * tail
    # Coordinates that cannot be true are worse than none.
    return f"{found[1]}/{start}-{end}" if min(start, end) >= 1 and strand * (end - start) >= 0 else found[1]


def reversed_name(name: str) -> str:
    """The name of the same stretch on the other strand."""
    found = _COORDINATES.fullmatch(name)
    return f"{found[1]}/{found[3]}-{found[2]}" if found else name


def with_renamed_rows(alignment: Alignment, changed: Mapping[int, Row]) -> Alignment:
    """`with_rows` for rows whose new names may be taken: those get a number before their coordinates."""
    renamed = {number: row for number, row in changed.items() if row.name != alignment.rows[number].name}
    taken = {row.name for number, row in enumerate(alignment.rows) if number not in renamed} if renamed else set()
    for number, row in renamed.items():
        source, name, copy = without_coordinates(row.name), row.name, 1
        while name in taken:
            copy += 1
            name = f"{source}_{copy}{row.name.removeprefix(source)}"
        taken.add(name)
        renamed[number] = row if copy == 1 else replace(row, name=name)
    return with_rows(alignment, {**changed, **renamed}) if changed else alignment
