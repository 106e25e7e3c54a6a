"""Cutting rows to the core that their family shares."""

from collections.abc import Sequence

from rnaeditor.api.arguments import AlignmentLike, RowsLike, as_aligned, as_notify, as_row_numbers
from rnaeditor.api.files import Notify
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.trimming import trim_rows


def trim(alignment: AlignmentLike, rows: RowsLike | None = None, *, notify: Notify | None = None) -> Alignment:
    """Cuts the unrelated flanks off rows, and keeps each name's `/start-end` right.

    Insertions inside the core stay. So do locked rows, and residues that are anchored or in locked columns.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    rows
        Names or numbers from 0, or one of either. By default, all rows.
    notify
        Called with a sentence if a row has nothing in the core, and is left whole. By default that is a warning.

    Returns
    -------
    Alignment
        The same rows, without their flanks and without the columns that held only those.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a/1-20": "AUAUGGGCGCGAAAGCGCCC", "b": "----GGCCGCGAAAGCGGCC", "c": "----GGACGCGAAAGCGUCC"}
    >>> first = rnaeditor.trim(rows).rows[0]
    >>> first.name, first.text
    ('a/5-20', 'GGGCGCGAAAGCGCCC')
    """
    alignment = as_aligned(alignment)
    numbers = range(len(alignment.rows)) if rows is None else as_row_numbers(rows, alignment)
    return trimmed(alignment, numbers, as_notify(notify))


def trimmed(alignment: Alignment, rows: Sequence[int], notify: Notify) -> Alignment:
    """`trim`, for checked arguments."""
    from rnaeditor.engine.statistics.core import row_cores

    starts, stops = row_cores(alignment)
    cores = {number: range(starts[number], stops[number]) for number in rows if alignment.rows[number].residues}
    if outside := [alignment.rows[number].name for number, core in cores.items() if not core]:
        notify(f"Left whole, with nothing in the family's core: {', '.join(outside)}.")
    return trim_rows(alignment, {number: core for number, core in cores.items() if core})
