"""Flanks and long insertions: taken out of their rows while the cores are aligned, and packed in afterwards."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.realignment.unrelated import Mask
from rnaeditor.engine.statistics.core import core_columns, usual_columns
from rnaeditor.model.alignment import REFERENCE_TAG, Alignment, Row, Track, code_matrix, find_track
from rnaeditor.model.alphabet import GAPS, as_bytes
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.edits.residues import overwritten
from rnaeditor.model.placement import (
    CONFIDENCE_TAG,
    gap_in,
    move_columns,
    move_track,
    with_fragment_ends,
    with_placed_rows,
)
from rnaeditor.model.structure import as_array


class SetAside(NamedTuple):
    """A row as it was whole, which of its residues have been taken out, and the rest of them folded alone."""

    row: Row
    unrelated: Mask
    core: Molecule

    @property
    def has_insertion(self) -> bool:
        return len(spans_of(~self.unrelated)) > 1


def without_residues(row: Row, unrelated: Mask) -> Row:
    """The row with gaps for these residues, under the same name."""
    cells = as_bytes(row.text).copy()
    cells[row.columns[unrelated]] = ord(gap_in(row.text, "-"))
    return replace(overwritten(row, cells.tobytes().decode()), name=row.name)


class _Stretch(NamedTuple):
    """Residues that go into the spare columns from `start` to `stop`, and into new ones if those are too few."""

    row: int
    residues: range
    start: int
    stop: int


def packed(alignment: Alignment, aside: Mapping[int, SetAside]) -> Alignment:
    """With these rows whole again. What returns stays out of the family's columns, and shares columns where it can.

    Flanks touch the family's first and last column. An insertion starts at the left of its columns.
    """
    if not aside:
        return alignment
    family = _family_columns(alignment)
    width, used = alignment.width, np.flatnonzero(family)
    boundaries = np.arange(width + 1)
    # For each boundary, where the spare columns before it begin.
    spare_from = np.maximum.accumulate(np.where(np.concatenate([[True], family]), boundaries, 0))
    openings, stretches = np.zeros(width + 1, np.int64), []
    runs = [(number, run) for number, each in aside.items() for run in spans_of(each.unrelated)]
    for number, run in sorted(runs, key=lambda each: -len(each[1])):
        columns, unrelated = alignment.rows[number].columns, aside[number].unrelated
        if run.start == 0:
            start, stop = 0, int(min([columns[0], *used[:1]]))
        elif run.stop == len(unrelated):
            start, stop = int(max([columns[-1], *used[-1:]])) + 1, width
        else:
            after = np.count_nonzero(~unrelated[: run.start])
            stops = boundaries[columns[after - 1] + 1 : columns[after] + 1]
            starts = np.maximum(spare_from[stops], stops[0])
            best = (stops - starts + openings[stops]).argmax()
            start, stop = int(starts[best]), int(stops[best])
        place = stop if run.start else 0
        openings[place] = max(openings[place], len(run) - (stop - start))
        stretches.append(_Stretch(number, run, start, stop))

    moved_to = boundaries + np.cumsum(openings)
    wider = move_columns(alignment, moved_to[:-1], int(moved_to[-1]))
    placed = {number: np.zeros(len(each.unrelated), np.int32) for number, each in aside.items()}
    for number, each in aside.items():
        placed[number][~each.unrelated] = wider.rows[number].columns
    for number, run, start, stop in stretches:
        first = moved_to[start] - openings[start] if run.start else moved_to[stop] - len(run)
        placed[number][run.start : run.stop] = first + np.arange(len(run))
    rows = {number: _whole(wider.rows[number], each, placed[number]) for number, each in aside.items()}
    touched = np.concatenate([placed[number][each.unrelated] for number, each in aside.items()])
    return with_placed_rows(wider, rows, touched.tolist())


def _family_columns(alignment: Alignment) -> Mask:
    """The paired columns, and those of the core that most rows fill or that the RF line marks."""
    codes, pairs = code_matrix(alignment.rows), as_array(alignment.structure or ())
    family, core = usual_columns(codes), core_columns(codes, *pairs.T)
    if reference := find_track(alignment.tracks, REFERENCE_TAG):
        family |= np.array([symbol not in GAPS for symbol in reference.symbols])
    family[: core.start] = family[core.stop :] = False
    family[pairs] = True
    return family


def _whole(core: Row, aside: SetAside, columns: NDArray[np.int32]) -> Row:
    """The whole row with its residues in these columns, and the annotation of both the core and the rest."""
    row, width = aside.row, len(core.text)
    if (np.diff(columns) <= 0).any():
        raise AssertionError(f"the residues of {row.name} would be lost or out of order")
    targets = np.full(len(row.text), -1)
    targets[row.columns] = columns
    gap, returned = gap_in(core.text, "-"), columns[aside.unrelated]
    cells = np.full(width, ord(gap), np.uint8)
    cells[columns] = as_bytes(row.residues)

    # The job may have taken lines of its own off the core.
    olds = [track for track in row.tracks if find_track(core.tracks, track.tag)]

    def whole_track(old: Track, carried: Track) -> Track:
        if old.tag == CONFIDENCE_TAG:
            return carried
        moved, symbols = move_track(old, targets, width), list(carried.symbols)
        for column in (returned if old.pairs is None else columns).tolist():
            symbols[column] = moved.symbols[column]
        return replace(moved, symbols="".join(symbols))

    text = with_fragment_ends(cells.tobytes().decode(), row.text, gap)
    return replace(row, text=text, tracks=tuple(map(whole_track, olds, core.tracks)))
