"""Missing ends: the gaps before a row's first residue and after its last, where nobody knows what the molecule has.

They are told from the residues alone, so a row counts the same whether or not its ends are marked `~`.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import GAP


def spans(codes: NDArray[np.uint8]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each row of a code matrix, the column of its first residue and the one after its last; 0, 0 without any."""
    filled = codes != GAP
    if not filled.shape[1]:
        return np.zeros(len(codes), np.intp), np.zeros(len(codes), np.intp)
    starts, stops = filled.argmax(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    return starts, stops * filled[np.arange(len(codes)), starts]


def row_spans(rows: Sequence[Row]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """`spans` of these rows, without reading their cells again."""
    both = np.fromiter(chain.from_iterable(row.span for row in rows), np.intp, 2 * len(rows))
    return both[::2], both[1::2]


def beyond_ends(rows: Sequence[Row], columns: NDArray[np.integer]) -> NDArray[np.bool_]:
    """[row, place in `columns`]: whether the row begins after that column, or ends before it."""
    starts, stops = row_spans(rows)
    return (columns < starts[:, None]) | (columns >= stops[:, None])


def reach(starts: NDArray[np.intp], stops: NDArray[np.intp], width: int) -> NDArray[np.int64]:
    """[column]: how many of the rows with these spans have a residue or an inner gap there."""
    return np.cumsum(np.bincount(starts, minlength=width + 1) - np.bincount(stops, minlength=width + 1))[:width]


def overhangs(reached: NDArray[np.integer]) -> NDArray[np.bool_]:
    """The columns that so few rows reach that those rows are too long, rather than the others too short."""
    return 3 * reached <= reached.max(initial=0)


def missing_ends(codes: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """[row, column]: the leading and trailing gaps, except under the overhanging ends of a third of the rows or fewer.

    Such a cell is unknown: it is neither a deletion nor half of a broken pair.
    """
    starts, stops = spans(codes)
    columns = np.arange(codes.shape[1])
    outside = (columns < starts[:, None]) | (columns >= stops[:, None])
    return outside & ~overhangs(reach(starts, stops, len(columns)))
