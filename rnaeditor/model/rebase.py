"""Joining a job's result with what the user did while it ran: a three-way merge, row by row and track by track."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Note, Row, Track, find_track
from rnaeditor.model.differences import column_successors, kept_ends, same_order
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import is_locked, locked_columns
from rnaeditor.model.placement import COLUMN_CONFIDENCE_TAG, move_columns, place_residues

_Columns = NDArray[np.int64]


class Conflict(RnaEditorError):
    """The user and the job changed the same thing. The message completes "Meanwhile, ..."."""


def rebase(base: Alignment, result: Alignment, edited: Alignment) -> Alignment:
    """`result` and `edited` both came from `base`: an alignment with the changes of both, or else a Conflict.

    No edit of the user's is ever undone. A job that has changed the residues of a row cannot be merged.
    """
    if edited is base:
        return result
    _require_same_sequences(base, edited)
    residues = {row.key: row.residues.upper() for row in base.rows}
    if any(row.key in residues and residues[row.key] != row.residues.upper() for row in result.rows):
        raise Conflict("you edited the alignment")
    to_edited = np.arange(base.width) if edited.width == base.width else _column_map(base, edited)
    places, width = _common_columns(_column_map(base, result), result.width, to_edited, edited.width)
    base, result, edited = (
        move_columns(alignment, targets, width)
        for alignment, targets in zip((base, result, edited), places, strict=True)
    )
    merged = Alignment(
        _merged_rows(base, result, edited),
        _merged_tracks(base.tracks, result.tracks, edited.tracks),
        merged_notes(base.notes, result.notes, edited.notes),
        result.aligned or edited.aligned,
    )
    _check_locks(base, edited, merged)
    dropped = np.zeros(width, np.bool_)
    dropped[places[0]] = True
    dropped[np.intersect1d(places[1], places[2])] = False
    return _without_empty(merged, dropped)


def _require_same_sequences(base: Alignment, edited: Alignment) -> None:
    """Columns are traced by their residues, so a merge is impossible once those have changed."""
    residues = {row.key: row.residues for row in base.rows}
    same = [residues[row.key] == row.residues for row in edited.rows if row.key in residues]
    if not same or (edited.width != base.width and not all(same)):
        raise Conflict("you trimmed or replaced the sequences")


def column_map(before: Alignment, after: Alignment) -> _Columns:
    """Where each column went, in rising order, or -1. Quick if an edit only added or removed one stretch."""
    if same_order(before, after):
        head, tail = kept_ends(before, after)
        if head + tail == min(before.width, after.width):
            return np.r_[0:head, np.full(before.width - head - tail, -1), after.width - tail : after.width]
    return _column_map(before, after)


def _column_map(base: Alignment, other: Alignment) -> _Columns:
    """`column_map`, by where the residues went."""
    successors = column_successors(base, other)
    sources = np.flatnonzero((successors >= 0) & (successors < other.width))
    anchors = list(zip(sources.tolist(), successors[sources].tolist(), strict=True))
    mapped = np.full(base.width, -1, np.int64)
    # The columns between two anchors pair off in order, as far as there are any on both sides.
    for (source, target), (stop, end) in zip([(0, 0), *anchors], [*anchors, (base.width, other.width)], strict=True):
        length = min(stop - source, end - target)
        mapped[source : source + length] = range(target, target + length)
    return mapped


def _common_columns(
    to_result: _Columns, result_width: int, to_edited: _Columns, edited_width: int
) -> tuple[list[_Columns], int]:
    """Room for the columns of all three: where those of the base, the result and the edited one go, and how many."""
    # A column is named by the base column that it is or follows, by who added it, and by its number there.
    names = [[(column, 0, 0) for column in range(len(to_result))]]
    for side, (mapped, width) in enumerate(((to_result, result_width), (to_edited, edited_width)), 1):
        source = np.full(width, -1)
        source[mapped[mapped >= 0]] = np.flatnonzero(mapped >= 0)
        follows = enumerate(np.maximum.accumulate(source).tolist())
        names.append([(last, 0, 0) if source[column] >= 0 else (last, side, column) for column, last in follows])
    place = {name: number for number, name in enumerate(sorted({name for side in names for name in side}))}
    return [np.array([place[name] for name in side], np.int64) for side in names], len(place)


def _merged_rows(base: Alignment, result: Alignment, edited: Alignment) -> tuple[Row, ...]:
    old, theirs, mine = ({row.key: row for row in alignment.rows} for alignment in (base, result, edited))
    if mine.keys() - old.keys() and any(_moved(old[key], theirs[key]) for key in old.keys() & theirs.keys()):
        raise Conflict("you brought in other rows")
    user_sorted = [key for key in mine if key in old] != [key for key in old if key in mine]
    rows = []
    for key in (mine | theirs) if user_sorted else (theirs | mine):
        if key not in old:
            rows.append(mine.get(key) or theirs[key])
        elif key in mine and key in theirs:
            rows.append(_merged_row(old[key], theirs[key], mine[key]))
        elif key in mine and mine[key] != old[key]:
            raise Conflict(f"you changed {mine[key].name}")
    if not rows:
        raise Conflict("you deleted all the other rows")
    if len({row.name for row in rows}) < len(rows):
        raise Conflict("you gave a row the name of a new one")
    return tuple(rows)


def _merged_row(old: Row, theirs: Row, mine: Row) -> Row:
    if _moved(old, theirs):
        if _moved(old, mine) or mine.residues != old.residues:
            raise Conflict(f"you edited {mine.name}")
        if is_locked(mine):
            raise Conflict(f"you locked {mine.name}")
        if mine.tracks != old.tracks:
            return place_residues(mine, theirs.columns)
    elif (mine.text, mine.tracks) != (old.text, old.tracks):
        return mine
    return replace(theirs, name=mine.name, notes=merged_notes(old.notes, theirs.notes, mine.notes))


def _moved(old: Row, new: Row) -> bool:
    return old.text != new.text and not np.array_equal(old.columns, new.columns)


def _merged_tracks(old: tuple[Track, ...], theirs: tuple[Track, ...], mine: tuple[Track, ...]) -> tuple[Track, ...]:
    merged = []
    for tag in dict.fromkeys(track.tag for track in (*mine, *theirs)):
        before, job, user = (_content(find_track(tracks, tag)) for tracks in (old, theirs, mine))
        if before != user and job not in (before, user) and tag != COLUMN_CONFIDENCE_TAG:
            raise Conflict(f"you changed {tag}")
        merged.append(find_track(theirs if user == before else mine, tag))
    return tuple(track for track in merged if track is not None)


def _content(track: Track | None) -> object:
    """What two versions of a track are compared by: a structure by its pairs, and not by its spelling."""
    return track and (track.symbols if track.pairs is None else (track.pairs, track.pseudoknots))


def merged_notes(old: tuple[Note, ...], theirs: tuple[Note, ...], mine: tuple[Note, ...]) -> tuple[Note, ...]:
    """The notes with the additions and removals of both sides."""
    if mine == old:
        return theirs
    kept = [note for note in mine if note in theirs or note not in old]
    return (*kept, *(note for note in theirs if note not in old and note not in mine))


def _check_locks(base: Alignment, edited: Alignment, merged: Alignment) -> None:
    locked = locked_columns(edited) & ~locked_columns(base)
    if locked.any():
        changed = set(edited.structure or ()) ^ set(merged.structure or ())
        changed |= set(edited.pseudoknots) ^ set(merged.pseudoknots)
        if any(locked[i] or locked[j] for i, j in changed):
            raise Conflict("you locked columns")
        rows = {row.key: row for row in edited.rows}
        for row in merged.rows:
            if row.key in rows and (row.positions != rows[row.key].positions)[locked].any():
                raise Conflict("you locked columns")


def _without_empty(alignment: Alignment, dropped: NDArray[np.bool_]) -> Alignment:
    """Without the columns that one side dropped, unless the other has put residues, a pair or a lock there."""
    if not dropped.any():
        return alignment
    kept = ~dropped | filled_columns(alignment.rows) | locked_columns(alignment)
    for track in alignment.tracks:
        kept[[end for pair in track.pairs or () for end in pair]] = True
    return keep_columns(alignment, kept)
