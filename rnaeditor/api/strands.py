"""Finding the rows that are on the other strand."""

import threading
from collections.abc import Sequence

from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_task
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.anchors import anchored_rows, anchors_of
from rnaeditor.model.marks import is_locked


class StrandNotice(str):
    """The sentence about rows on the other strand. Unless they were `turned`, the window offers to turn them."""

    names: tuple[str, ...] = ()
    turned = False


def reversed_rows(
    sequences: AlignmentLike,
    reference: AlignmentLike | None = None,
    *,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> tuple[str, ...]:
    """Names the rows whose reverse complement fits the others clearly better. `orient=True` turns these very rows.

    Rows that are locked or anchored count as being on the right strand.

    Parameters
    ----------
    sequences
        An alignment, the path of a file, or a dict of names and sequences. Gaps are ignored.
    reference
        Sequences of the same family that are on the right strand. Without any, the strand of most rows is right.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.

    Returns
    -------
    tuple of str
        Names from `sequences`, in their order.

    Examples
    --------
    >>> import rnaeditor
    >>> rnaeditor.reversed_rows({"a": "GGAGCAAUACGAAAGCUCC", "b": "GGAGCAAUACGAGAGCUCC", "c": "GGAGCUUUCGUAUUGCUCC"})
    ('c',)
    """
    sequences, known = as_alignment(sequences), None if reference is None else as_alignment(reference)
    return tuple(sequences.rows[number].name for number in rows_to_turn(sequences, known, as_task(progress, cancel)))


def rows_to_turn(sequences: Alignment, reference: Alignment | None, task: Task) -> list[int]:
    """`reversed_rows`, as numbers."""
    from rnaeditor.engine.realignment.strands import on_other_strand

    known = reference or Alignment(())
    rows, count = (*known.rows, *sequences.rows), len(known.rows)
    held = anchored_rows(anchors_of(known, sequences)) | {number for number, row in enumerate(rows) if is_locked(row)}
    found = on_other_strand(rows, range(count) or held, task)
    return [number - count for number in found if number not in held]


def advice_to_turn(names: Sequence[str]) -> StrandNotice:
    them = "it" if len(names) == 1 else "them"
    notice = StrandNotice(f"{strand_notice(names, turned=False)} Use --orient (orient=True) to turn {them}.")
    notice.names = tuple(names)
    return notice


def strand_notice(names: Sequence[str], *, turned: bool, most: int | None = None) -> StrandNotice:
    """It lists the first `most` names, or all."""
    one, listed = len(names) == 1, ", ".join(names[:most])
    if most is not None and len(names) > most:
        listed += f" and {len(names) - most:,} more"
    state = f"{'was' if one else 'were'} turned from" if turned else f"{'seems' if one else 'seem'} to be on"
    notice = StrandNotice(f"{len(names)} {'row' if one else 'rows'} {state} the other strand: {listed}.")
    notice.names, notice.turned = tuple(names), turned
    return notice
