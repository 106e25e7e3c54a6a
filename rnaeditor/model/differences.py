"""Which rows an edit touched, found from what two alignments share and without reading any residue."""

from itertools import compress, count
from operator import is_not

from rnaeditor.model.alignment import Alignment, Row


def changed_numbers(before: Alignment, after: Alignment) -> list[int]:
    """The places, among those that both have, that hold another row now."""
    return [] if before.rows is after.rows else list(compress(count(), map(is_not, before.rows, after.rows)))


def exchanged_rows(before: Alignment, after: Alignment) -> tuple[list[Row], list[Row]]:
    """The rows that only `before` has, and those that only `after` has. A row that only changed place is in neither."""
    numbers, shared = changed_numbers(before, after), min(len(before.rows), len(after.rows))
    old = {id(row): row for row in (*(before.rows[number] for number in numbers), *before.rows[shared:])}
    new = {id(row): row for row in (*(after.rows[number] for number in numbers), *after.rows[shared:])}
    return [row for key, row in old.items() if key not in new], [row for key, row in new.items() if key not in old]
