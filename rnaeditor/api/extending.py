"""Extending rows with their flanks in the genome, and aligning the new ends."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rnaeditor.api.aligning import realign
from rnaeditor.api.arguments import (
    AlignmentLike,
    PathsLike,
    RowsLike,
    as_aligned,
    as_databases,
    as_notify,
    as_row_numbers,
    as_task,
    is_whole,
)
from rnaeditor.api.files import Notify
from rnaeditor.engine.methods import DEFAULT_METHOD, method_named
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.formats import database
from rnaeditor.model import ends
from rnaeditor.model.alignment import Alignment, find_track
from rnaeditor.model.edits.columns import filled_columns, keep_columns, own_columns, with_own_columns_marked
from rnaeditor.model.edits.extending import Flanks, find_flanks, with_flanks
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import Piece
from rnaeditor.model.marks import LOCK_TAG, locked_columns

LONGEST_FLANK = 5000
_PIECE_BASES = 1_000_000
_MOST_PROBLEMS_IN_ERROR = 10
# No tag in a file has a space.
_USERS_LOCK_TAG = "user's lock"

# Realigns these rows wherever columns are not locked, in a mode of `realign`.
_Realign = Callable[[Alignment, Sequence[int], str, Task], Alignment]


def extend(
    alignment: AlignmentLike,
    databases: PathsLike,
    five_prime: int = 0,
    three_prime: int = 0,
    *,
    rows: RowsLike | None = None,
    method: str = DEFAULT_METHOD,
    notify: Notify | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> Alignment:
    """Lengthens rows with the bases that flank them in their genomes, and aligns the new ends.

    Each row is first checked against the place that its name gives as `sequence/start-end`. One that does not match,
    or is locked, stays as it is and is reported. It is an error if no row can be extended.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences.
    databases
        The path of a FASTA file of genomes or contigs, gzipped or not, or several paths.
    five_prime, three_prime
        How many bases to add at each end of a row, on its own strand. A flank stops where its contig does.
    rows
        Names or numbers from 0, or one of either. By default, all rows.
    method
        The aligner: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    notify
        Called with a sentence for each row that is left as it is. By default that is a warning.
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the call raises `Cancelled`.
    **parameters
        The method's command-line flags, with `_` for `-`, such as `temperature` and `max_memory`.

    Returns
    -------
    Alignment
        The longer rows, with their names' `/start-end` corrected. The structure and the columns that it spans are kept.

    Examples
    --------
    >>> import pathlib, tempfile, rnaeditor
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     genome = pathlib.Path(folder, "genome.fa")
    ...     _ = genome.write_text(">chr1\\nAAUCGGGCGCGAAAGCGCCCGAAA\\n")
    ...     longer = rnaeditor.extend({"chr1/5-20": "GGGCGCGAAAGCGCCC"}, genome, 2, 3)
    >>> longer.rows[0].name, longer.rows[0].text
    ('chr1/3-23', 'UCGGGCGCGAAAGCGCCCGAA')
    """
    task, notify = as_task(progress, cancel), as_notify(notify)
    method_named(method).configured(parameters)
    if not all(is_whole(count) and 0 <= count <= LONGEST_FLANK for count in (five_prime, three_prime)):
        raise RnaEditorError(f"The bases to add at an end must be a whole number from 0 to {LONGEST_FLANK:,}.")
    if not (five_prime or three_prime):
        raise RnaEditorError("Say how many bases to add at the 5' end, the 3' end or both.")
    alignment, paths = as_aligned(alignment), as_databases(databases)
    numbers = range(len(alignment.rows)) if rows is None else sorted(as_row_numbers(rows, alignment))
    overlap = alignment.width + five_prime + three_prime

    def pieces() -> Iterator[Piece]:
        for piece in database.pieces(paths, _PIECE_BASES + overlap, overlap):
            task.report(0, "Reading the database")
            yield piece

    def realigned(current: Alignment, moving: Sequence[int], mode: str, part: Task) -> Alignment:
        watch: dict[str, Any] = {"progress": part.report, "cancel": cancel, "notify": lambda _: None}
        return realign(current, moving, mode=mode, method=method, **watch, **parameters)

    flanks, problems = find_flanks({n: alignment.rows[n] for n in numbers}, pieces(), five_prime, three_prime)
    problems |= {number: "its sequence has no more bases there" for number, found in flanks.items() if not any(found)}
    flanks = {number: found for number, found in sorted(flanks.items()) if number not in problems}
    told = [f"{alignment.rows[number].name} is not extended: {cause}." for number, cause in sorted(problems.items())]
    if not flanks:
        more = [f"{len(told) - _MOST_PROBLEMS_IN_ERROR:,} more rows follow."] * (len(told) > _MOST_PROBLEMS_IN_ERROR)
        raise RnaEditorError("\n".join(["No row can be extended.", *told[:_MOST_PROBLEMS_IN_ERROR], *more]))
    for sentence in told:
        notify(sentence)
    return _with_aligned_flanks(alignment, flanks, realigned, task.part(0.1, 1))


def _with_aligned_flanks(
    alignment: Alignment, flanks: Mapping[int, Flanks], realigned: _Realign, task: Task
) -> Alignment:
    """Both ends are aligned in one job, so that a helix between them counts. Nothing else in the core moves."""
    core = _core(alignment)
    current = with_flanks(with_own_columns_marked(alignment), flanks)
    # A row that ends inside the core gains residues there too. Rows with the same ends are fitted together.
    short = defaultdict(list)
    for number, (before, after) in flanks.items():
        start, stop = alignment.rows[number].span
        held = range(max(start, core.start) if before else core.start, min(stop, core.stop) if after else core.stop)
        if held and held != core:
            short[held].append(number)
    for (held, numbers), part in zip(short.items(), task.part(0, 0.3).parts(len(short)), strict=True):
        current = _outside(held, current, numbers, "each", realigned, part)
    current, own = own_columns(_outside(core, current, list(flanks), "group", realigned, task.part(0.3, 1)))
    return keep_columns(current, own | filled_columns(current.rows))


def _core(alignment: Alignment) -> range:
    """The columns from the first to the last that is paired or that many rows reach."""
    inside = ~ends.overhangs(ends.reach(*ends.row_spans(alignment.rows), alignment.width))
    inside[[end for pair in alignment.structure or () for end in pair]] = True
    columns = np.flatnonzero(inside)
    return range(int(columns[0]), int(columns[-1]) + 1)


def _outside(
    held: range, marked: Alignment, rows: Sequence[int], mode: str, realigned: _Realign, task: Task
) -> Alignment:
    """Realigns the rows outside these of the alignment's own columns, which are locked meanwhile."""
    columns = np.flatnonzero(own_columns(marked)[1])
    locked = lock_columns(marked, [range(columns[held.start], columns[held.stop - 1] + 1)])
    if locked_columns(locked).all():
        return marked
    if users := find_track(marked.tracks, LOCK_TAG):
        locked = replace(locked, tracks=(*locked.tracks, replace(users, tag=_USERS_LOCK_TAG)))
    done = realigned(locked, rows, mode, task)
    tracks = (track for track in done.tracks if track.tag != LOCK_TAG)
    restored = (replace(track, tag=LOCK_TAG) if track.tag == _USERS_LOCK_TAG else track for track in tracks)
    return replace(done, tracks=tuple(restored))
