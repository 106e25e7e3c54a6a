"""What each row has in some columns or pairs, for selecting and sorting the rows by it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, ColumnCounts
from rnaeditor.model.alignment import Alignment, Row, codes_at
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.ends import beyond_ends
from rnaeditor.model.match_columns import reference_columns
from rnaeditor.model.structure import Pairs, as_array


def residue_counts(rows: Sequence[Row], columns: NDArray[np.intp]) -> NDArray[np.intp]:
    """[row]: its residues in these rising columns."""
    return np.asarray(np.count_nonzero(codes_at(rows, columns) != GAP, axis=1))


def broken_counts(rows: Sequence[Row], pairs: Pairs) -> NDArray[np.intp]:
    """[row]: how many of these pairs it breaks. A pair that reaches into a missing end is not broken."""
    columns = np.unique(as_array(pairs)).astype(np.intp)
    left, right = columns.searchsorted(as_array(pairs)).T
    codes, missing = codes_at(rows, columns), beyond_ends(rows, columns)
    broken = BREAKS_PAIR[codes[:, left], codes[:, right]] & ~missing[:, left] & ~missing[:, right]
    return np.asarray(np.count_nonzero(broken, axis=1))


def order_by_letters(rows: Sequence[Row], columns: NDArray[np.intp]) -> list[int]:
    """Rows with the same letters in these rising columns come together: A, C, G, U, other residues, and then gaps."""
    codes = codes_at(rows, columns)
    return sorted(range(len(rows)), key=lambda number: codes[number].tobytes())


def insertions(alignment: Alignment, counts: ColumnCounts) -> tuple[range, ...]:
    """The runs of unpaired columns that RF leaves out or, without RF, that most rows leave empty."""
    is_match = reference_columns(alignment)
    inserted = counts.occupancy < 0.5 if is_match is None or not is_match.any() else ~is_match
    inserted[as_array(counts.pairs)] = False
    return spans_of(inserted)
