"""The two moves that every edit and alignment is made of, with annotation following, and the invariant on both."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, find_track, with_rows, with_track
from rnaeditor.model.alphabet import without_gaps
from rnaeditor.model.differences import changed_numbers, kept_ends, same_order
from rnaeditor.model.residue_values import carried_values, has_values
from rnaeditor.model.structure import moved

CONFIDENCE_TAG = "PP"
COLUMN_CONFIDENCE_TAG = "PP_cons"
BLANK = "."


def place_residues(row: Row, columns: NDArray[np.integer], usual_gap: str = "-") -> Row:
    """The row, as wide as before, with its residues in these rising columns. Their annotation goes with them."""
    before, width = row.columns, len(row.text)
    inside = not len(columns) or (columns[0] >= 0 and columns[-1] < width)
    if len(columns) != len(before) or not inside or (columns[1:] <= columns[:-1]).any():
        raise AssertionError(f"the residues of {row.name} would be lost or out of order")
    if np.array_equal(before, columns):
        return row
    # What stood over a gap stays there, unless a residue arrives.
    targets = np.arange(width)
    targets[columns] = -1
    targets[before] = columns
    tracks = []
    for track in row.tracks:
        kept = targets
        if track.tag == CONFIDENCE_TAG:
            kept = np.where(targets == np.arange(width), targets, -1)
        tracks.append(move_track(track, kept, width))
    gap = gap_in(row.text, usual_gap)
    text = _move_symbols(row.text, targets, width, gap)
    return replace(row, text=with_fragment_ends(text, row.text, gap), tracks=tuple(tracks))


def place_rows(alignment: Alignment, columns: Mapping[int, NDArray[np.integer]]) -> Alignment:
    """`place_residues` for several rows, given by number. PP_cons is blanked where a column's residues changed."""
    gap = gap_of(alignment.rows)
    placed = {number: place_residues(alignment.rows[number], new, gap) for number, new in columns.items()}
    changed = {number: row for number, row in placed.items() if row is not alignment.rows[number]}
    changed_columns = (
        column
        for number, row in changed.items()
        for column in np.flatnonzero(row.positions != alignment.rows[number].positions).tolist()
    )
    return with_placed_rows(alignment, changed, changed_columns)


def with_placed_rows(alignment: Alignment, changed: Mapping[int, Row], changed_columns: Iterable[int]) -> Alignment:
    """The alignment with these rows exchanged, and PP_cons blanked in the columns whose residues changed."""
    if not changed:
        return alignment
    return without_column_confidence(replace(with_rows(alignment, changed), aligned=True), changed_columns)


def without_column_confidence(alignment: Alignment, columns: Iterable[int]) -> Alignment:
    """PP_cons blanked in these columns, which are only read if there is such a line."""
    track = find_track(alignment.tracks, COLUMN_CONFIDENCE_TAG)
    if track is None:
        return alignment
    kept = np.arange(alignment.width)
    kept[list(columns)] = -1
    return replace(alignment, tracks=with_track(alignment.tracks, move_track(track, kept, alignment.width)))


def move_columns(alignment: Alignment, targets: NDArray[np.integer], width: int) -> Alignment:
    """Column c goes to `targets[c]` of `width` columns, or is dropped with all that it holds if that is -1.

    Columns that nothing arrives in are gaps. A pair that loses one end is unpaired.
    """
    if width == alignment.width and np.array_equal(targets, np.arange(width)):
        return alignment
    splice, usual_gap, drops_columns = _splicer(targets, width), gap_of(alignment.rows), (targets < 0).any()

    def moved_track(track: Track) -> Track:
        return Track(track.tag, splice(track.symbols, BLANK), track.pairs and moved(track.pairs, targets))

    def moved_row(row: Row) -> Row:
        gap = gap_in(row.text, usual_gap)
        text = with_fragment_ends(splice(row.text, gap), row.text, gap)
        new = Row(row.name, text, row.notes, row.tracks and tuple(map(moved_track, row.tracks)), row.key)
        if drops_columns and has_values(row):
            return carried_values(row, new, np.flatnonzero(targets[row.columns] >= 0))
        return new

    rows, tracks = tuple(map(moved_row, alignment.rows)), tuple(map(moved_track, alignment.tracks))
    return replace(alignment, rows=rows, tracks=tracks)


def check_residues(before: Alignment, after: Alignment) -> None:
    """The invariant: rows are equally wide, and each row of `before` is still there with its residues in order."""
    width = after.width
    if same_order(before, after):
        numbers = changed_numbers(before, after)
        if len(numbers) < len(after.rows) and width != before.width:
            raise AssertionError("rows and annotation differ in width")
        old, new = [before.rows[number] for number in numbers], [after.rows[number] for number in numbers]
        counterparts: Sequence[Row | None] = new
        head, tail = kept_ends(before, after)
    else:
        old, new = list(before.rows), list(after.rows)
        by_key = {row.key: row for row in new}
        counterparts, head, tail = [by_key.get(row.key) for row in old], 0, 0
    tracks = [*after.tracks, *(track for row in new for track in row.tracks)]
    if any(len(row.text) != width for row in new) or any(len(track.symbols) != width for track in tracks):
        raise AssertionError("rows and annotation differ in width")
    was, now = slice(head, before.width - tail), slice(head, width - tail)
    for row, counterpart in zip(old, counterparts, strict=True):
        if counterpart is None or (
            row.text is not counterpart.text and not _same_residues(row.text[was], counterpart.text[now])
        ):
            raise AssertionError(f"the residues of {row.name} changed")


def _same_residues(old: str, new: str) -> bool:
    """Case may change, where it tells match columns from insert columns."""
    old, new = without_gaps(old), without_gaps(new)
    return old == new or old.upper() == new.upper()


def gap_of(rows: Iterable[Row]) -> str:
    """The character for a new gap: the kind that the first row with a gap uses."""
    return next(filter(None, (gap_in(row.text, "") for row in rows)), "-")


def gap_in(text: str, otherwise: str) -> str:
    """The gap character that this text uses, or `otherwise` if it has no gap."""
    return "-" if "-" in text else "." if "." in text else "_" if "_" in text else otherwise


def with_fragment_ends(text: str, old: str, gap: str = "-") -> str:
    """`~` marks a fragment's missing ends, so it follows the ends and never stays inside."""
    if "~" not in old:
        return text
    start, stop = len(text) - len(text.lstrip("-._~")), len(text.rstrip("-._~"))
    if start >= stop:
        return text
    head = "~" * start if old.startswith("~") else text[:start]
    tail = "~" * (len(text) - stop) if old.endswith("~") else text[stop:]
    return head + text[start:stop].replace("~", gap) + tail


def move_track(track: Track, targets: NDArray[np.integer], width: int) -> Track:
    """The track with the symbol of column c in `targets[c]`, or dropped at -1."""
    pairs = None if track.pairs is None else moved(track.pairs, targets)
    return Track(track.tag, _move_symbols(track.symbols, targets, width, BLANK), pairs)


def _move_symbols(symbols: str, targets: NDArray[np.integer], width: int, filler: str) -> str:
    new = np.full(width, ord(filler), np.uint32)
    kept = targets >= 0
    new[targets[kept]] = np.frombuffer(symbols.encode("utf-32-le"), np.uint32)[kept]
    return new.tobytes().decode("utf-32-le")


def _splicer(targets: NDArray[np.integer], width: int) -> Callable[[str, str], str]:
    """`_move_symbols` of a text and a filler, by slices: far quicker than an array for each of many rows."""
    sources = np.flatnonzero(targets >= 0)
    sources = sources[np.argsort(targets[sources])]
    breaks = np.flatnonzero((np.diff(sources) != 1) | (np.diff(targets[sources]) != 1)) + 1
    slices, opened, reached = [], [], 0
    for run in np.split(sources, breaks) if len(sources) else ():
        slices.append(slice(int(run[0]), int(run[-1]) + 1))
        opened.append(int(targets[run[0]]) - reached)
        reached = int(targets[run[-1]]) + 1
    pieces = itemgetter(*slices, slice(0))

    @cache
    def template(filler: str) -> str:
        return "".join(filler * count + "%s" for count in (*opened, width - reached))

    return lambda text, filler: template(filler) % pieces(text)
