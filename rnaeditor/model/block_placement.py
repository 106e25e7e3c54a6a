"""`place_rows` for many rows within one span of columns, which is many times quicker."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, Row, Track, codes_at
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.placement import (
    BLANK,
    CONFIDENCE_TAG,
    gap_in,
    gap_of,
    place_residues,
    with_fragment_ends,
    with_placed_rows,
)

# [row, column of the span]
_Cells = NDArray[np.bool_]

_CELLS_PER_BATCH = 200_000


def place_block(alignment: Alignment, rows: Sequence[int], span: range, filled: _Cells) -> Alignment:
    """The residues in the span go to the cells that are true in `filled[row, column]`."""
    usual_gap, batch = gap_of(alignment.rows), _CELLS_PER_BATCH // len(span) + 1
    placed: dict[int, Row] = {}
    changed_columns = np.zeros(len(span), np.bool_)
    for start in range(0, len(rows), batch):
        numbers = rows[start : start + batch]
        block = _Block([alignment.rows[number] for number in numbers], span, filled[start : start + batch])
        new = block.placed_rows(usual_gap)
        placed |= {numbers[line]: new[line] for line in np.flatnonzero(block.changed_cells.any(axis=1)).tolist()}
        changed_columns |= block.changed_cells.any(axis=0)
    return with_placed_rows(alignment, placed, span.start + np.flatnonzero(changed_columns))


class _Block:
    """Some rows within a span of columns, with the cells that their residues fill before and after the move."""

    def __init__(self, rows: list[Row], span: range, filled: _Cells) -> None:
        self._rows, self._span, self._after = rows, span, filled
        self._before = codes_at(rows, np.arange(span.start, span.stop)) != GAP
        # How many residues pass each column's right edge.
        passing = np.subtract(self._before, filled, dtype=np.int8).cumsum(axis=1, dtype=np.int32)
        if passing[:, -1].any():
            raise AssertionError("residues would be lost")
        # The cells that lose or gain a residue.
        self.changed_cells = (self._before != filled) | (filled & (passing != 0))

    def placed_rows(self, usual_gap: str) -> list[Row]:
        """The rows after the move, with their annotation. `usual_gap` is for rows that have no gap to go by."""
        gaps = [gap_in(row.text, usual_gap) for row in self._rows]
        texts = self._moved([row.text for row in self._rows], np.arange(len(gaps)), "".join(gaps))
        tracks = [track for row in self._rows for track in row.tracks]
        owners = np.repeat(np.arange(len(gaps)), [len(row.tracks) for row in self._rows])
        is_confidence = np.array([track.tag == CONFIDENCE_TAG for track in tracks], np.bool_)
        symbols = self._moved([track.symbols for track in tracks], owners, BLANK, is_confidence)
        moved_tracks = map(Track, (track.tag for track in tracks), symbols)
        placed = [
            Row(
                row.name,
                with_fragment_ends(text, row.text, gap),
                row.notes,
                row.tracks and tuple(islice(moved_tracks, len(row.tracks))),
                row.key,
            )
            for row, text, gap in zip(self._rows, texts, gaps, strict=True)
        ]
        # Pairs may reach out of the span.
        for line in set(owners[[track.pairs is not None for track in tracks]].tolist()):
            placed[line] = place_residues(self._rows[line], placed[line].columns, usual_gap)
        return placed

    def _moved(
        self, texts: list[str], lines: NDArray[np.intp], fillers: str, is_confidence: NDArray[np.bool_] | None = None
    ) -> list[str]:
        """Each text's symbols go with the residues of its row in `lines`; confidences are blanked instead."""
        start, stop, width = self._span.start, self._span.stop, len(self._span)
        joined = "".join([text[start:stop] for text in texts])
        encoding, kind = ("ascii", np.uint8) if joined.isascii() else ("utf-32-le", np.uint32)
        old = np.frombuffer(joined.encode(encoding), kind).reshape(len(texts), width)
        blank, before = np.frombuffer(fillers.encode(encoding), kind)[:, None], self._before[lines]
        new = np.where(before, blank, old)
        new[self._after[lines]] = old[before]
        if is_confidence is not None:
            new = np.where(is_confidence[:, None] & self.changed_cells[lines], blank, new)
        middles = new.tobytes().decode(encoding)
        return [
            f"{text[:start]}{middles[at : at + width]}{text[stop:]}"
            for text, at in zip(texts, range(0, len(middles), width), strict=True)
        ]
