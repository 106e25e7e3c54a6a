"""The two moves that every edit and alignment is made of, with annotation following, and the invariant on both."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, find_track, with_rows, with_track
from rnaeditor.model.alphabet import CODE_OF_BYTE, GAP, as_bytes
from rnaeditor.model.differences import changed_numbers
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
    gap = gap_of([row], usual_gap)
    text = _move_symbols(row.text, targets, width, gap)
    return replace(row, text=with_fragment_ends(text, row.text, gap), tracks=tuple(tracks))


def place_rows(alignment: Alignment, columns: Mapping[int, NDArray[np.integer]]) -> Alignment:
    """`place_residues` for several rows, given by number. PP_cons is blanked where a column's residues changed."""
    gap = gap_of(alignment.rows)
    placed = {number: place_residues(alignment.rows[number], new, gap) for number, new in columns.items()}
    return _with_placed(alignment, placed)


def place_block(alignment: Alignment, rows: Sequence[int], span: range, filled: NDArray[np.bool_]) -> Alignment:
    """`place_rows` within one span, whose residues go to the cells that are true in `filled[row, column]`.

    It is many times quicker for many rows.
    """
    old, usual_gap = [alignment.rows[number] for number in rows], gap_of(alignment.rows)
    letters = as_bytes("".join([row.text[span.start : span.stop] for row in old])).reshape(filled.shape)
    before = CODE_OF_BYTE[letters] != GAP
    if (before.sum(axis=1) != filled.sum(axis=1)).any():
        raise AssertionError("residues would be lost")
    gaps = [gap_of([row], usual_gap) for row in old]
    cells = np.where(before, as_bytes("".join(gaps))[:, None], letters)
    cells[filled] = letters[before]
    block, placed = cells.tobytes().decode(), {}
    for line in np.flatnonzero((before != filled).any(axis=1)).tolist():
        row, start = old[line], line * len(span)
        text = row.text[: span.start] + block[start : start + len(span)] + row.text[span.stop :]
        new = Row(row.name, with_fragment_ends(text, row.text, gaps[line]), row.notes, (), row.key)
        placed[rows[line]] = place_residues(row, new.columns, usual_gap) if row.tracks else new
    return _with_placed(alignment, placed)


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
    runs, usual_gap = _runs(targets, width), gap_of(alignment.rows)

    def moved_row(row: Row) -> Row:
        gap = gap_of([row], usual_gap)
        text = with_fragment_ends(_splice(row.text, runs, gap), row.text, gap)
        tracks = row.tracks and tuple(move_track(track, targets, width) for track in row.tracks)
        return Row(row.name, text, row.notes, tracks, row.key)

    rows = tuple(map(moved_row, alignment.rows))
    return replace(alignment, rows=rows, tracks=tuple(move_track(track, targets, width) for track in alignment.tracks))


def check_residues(before: Alignment, after: Alignment) -> None:
    """The invariant: rows are equally wide, and each row of `before` is still there with its residues in order."""
    width = after.width
    if len(before.rows) == len(after.rows) and before.width == width:
        touched = changed_numbers(before, after)
        old, new = [before.rows[number] for number in touched], [after.rows[number] for number in touched]
    else:
        old, new = list(before.rows), list(after.rows)
    residues = {row.key: row.residues for row in new}
    for row in old:
        if residues.get(row.key) != row.residues:
            raise AssertionError(f"the residues of {row.name} changed")
    tracks = [*after.tracks, *(track for row in new for track in row.tracks)]
    if any(len(row.text) != width for row in new) or any(len(track.symbols) != width for track in tracks):
        raise AssertionError("rows and annotation differ in width")


def gap_of(rows: Iterable[Row], otherwise: str = "-") -> str:
    """The character for a new gap: the kind that the first row with a gap uses."""
    for row in rows:
        for gap in "-._":
            if gap in row.text:
                return gap
    return otherwise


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


def _with_placed(alignment: Alignment, placed: Mapping[int, Row]) -> Alignment:
    changed = {number: row for number, row in placed.items() if row is not alignment.rows[number]}
    if not changed:
        return alignment
    touched = (
        column
        for number, row in changed.items()
        for column in np.flatnonzero(row.positions != alignment.rows[number].positions).tolist()
    )
    return without_column_confidence(replace(with_rows(alignment, changed), aligned=True), touched)


def _move_symbols(symbols: str, targets: NDArray[np.integer], width: int, filler: str) -> str:
    old = np.frombuffer(symbols.encode("utf-32-le"), np.uint32)
    new = np.full(width, ord(filler), np.uint32)
    kept = targets >= 0
    new[targets[kept]] = old[kept]
    return new.tobytes().decode("utf-32-le")


def _runs(targets: NDArray[np.integer], width: int) -> list[tuple[int, int, int]]:
    """`targets` as (new gaps before, start, stop) slices: far quicker than an array for each of many rows."""
    sources = np.flatnonzero(targets >= 0)
    sources = sources[np.argsort(targets[sources])]
    breaks = np.flatnonzero((np.diff(sources) != 1) | (np.diff(targets[sources]) != 1)) + 1
    runs, reached = [], 0
    for run in np.split(sources, breaks) if len(sources) else ():
        runs.append((int(targets[run[0]]) - reached, int(run[0]), int(run[-1]) + 1))
        reached = int(targets[run[-1]]) + 1
    return [*runs, (width - reached, 0, 0)]


def _splice(text: str, runs: list[tuple[int, int, int]], gap: str) -> str:
    return "".join([gap * gaps + text[start:stop] for gaps, start, stop in runs])
