"""Two alignments made one, with the annotation of both."""

from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model import marks
from rnaeditor.model.alignment import (
    CONSENSUS_TAG,
    REFERENCE_TAG,
    Alignment,
    Note,
    Row,
    Track,
    find_track,
    pseudoknot_lines,
    with_pairs,
    with_track,
)
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.edits.rows import ROW_COUNT_TAG, with_row_count
from rnaeditor.model.placement import BLANK, COLUMN_CONFIDENCE_TAG, move_columns, without_column_confidence
from rnaeditor.model.structure import crosses, nested, without

_COMMENT_TAG = "CC"
_OWN_PREFIX = "rnaeditor_"


def stacked(first: Alignment, second: Alignment) -> Alignment:
    """The second's rows, as they are, below the first, whose annotation alone is kept."""
    width = max(first.width, second.width)
    return _with_rows_of(*(move_columns(each, np.arange(each.width), width) for each in (first, second)))


def joined_at(
    first: Alignment, second: Alignment, first_to: NDArray[np.integer], second_to: NDArray[np.integer], width: int
) -> Alignment:
    """Both, with their columns in these places of `width`.

    Where two lines of one tag disagree, the first's keeps the tag and the second's gets a number. The second's notes
    about the whole file become comments.
    """
    first, second = move_columns(first, first_to, width), move_columns(second, second_to, width)
    both = _with_rows_of(_with_structure_of(first, second), second)
    tracks, merged = both.tracks, {line.tag for line in pseudoknot_lines(second.tracks)}
    for line in second.tracks:
        if line.tag not in (CONSENSUS_TAG, COLUMN_CONFIDENCE_TAG, *merged):
            tracks = _with_line(tracks, line)
    foreign = [note for note in second.notes if note not in (*first.notes, marks.PREDICTED)]
    comments = [
        Note(_COMMENT_TAG, f"Added alignment: {note.tag} {note.text}")
        for note in foreign
        if note.tag != ROW_COUNT_TAG and not note.tag.startswith(_OWN_PREFIX)
    ]
    both = replace(both, tracks=tracks, notes=(*both.notes, *comments))
    return without_column_confidence(both, np.flatnonzero(filled_columns(second.rows)))


def _with_rows_of(first: Alignment, second: Alignment) -> Alignment:
    # Made anew, so that each gets a key of its own even if it is a copy of a row of the first.
    rows = (Row(row.name, row.text, row.notes, row.tracks) for row in second.rows)
    return with_row_count(replace(first, rows=(*first.rows, *rows)))


def _with_structure_of(first: Alignment, second: Alignment) -> Alignment:
    """The first's SS_cons gains the pairs that fit into it. If any do not, the second's is kept as SS_cons2."""
    own, other = first.structure or (), second.structure
    if not other:
        return first
    taken = {end for pair in own for end in pair} | set(np.flatnonzero(marks.locked_columns(first)).tolist())
    inner, knots = nested(own, first.pseudoknots), set(second.pseudoknots)
    gained = [
        pair
        for pair in other
        if taken.isdisjoint(pair) and (pair in knots or not any(crosses(pair, old) for old in inner))
    ]
    if gained:
        predicted = all(marks.structure_is_predicted(each) for each in (first, second) if each.structure)
        pseudoknots = tuple(sorted([*first.pseudoknots, *knots.intersection(gained)]))
        first = marks.with_structure(first, [*own, *gained], pseudoknots=pseudoknots, predicted=predicted)
    # A prediction of ours is no work of the user's, and can be made again.
    if not without(other, first.structure or ()) or marks.structure_is_predicted(second):
        return first
    tag = _free_tag(first.tracks, CONSENSUS_TAG)
    return replace(first, tracks=with_pairs(first.tracks, tag, other, first.width, second.pseudoknots))


def _with_line(tracks: tuple[Track, ...], line: Track) -> tuple[Track, ...]:
    own = find_track(tracks, line.tag)
    if own is None or own == line:
        return with_track(tracks, line)
    symbols = list(zip(own.symbols, line.symbols, strict=True))
    # A blank in RF says something: that the column is an insertion.
    if line.tag != REFERENCE_TAG and line.pairs is None and all(a == b or BLANK in (a, b) for a, b in symbols):
        return with_track(tracks, Track(line.tag, "".join(b if a == BLANK else a for a, b in symbols)))
    return (*tracks, replace(line, tag=_free_tag(tracks, f"{line.tag}_")))


def _free_tag(tracks: tuple[Track, ...], stem: str) -> str:
    return next(tag for number in count(2) if find_track(tracks, tag := f"{stem}{number}") is None)
