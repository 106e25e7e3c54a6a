"""Which rows have which bases at a pair of columns. A row's missing ends are unknown, like an ambiguous residue."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR
from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import UNKNOWN
from rnaeditor.model.ends import missing_ends
from rnaeditor.model.structure import Pairs, as_array


def known_codes(rows: Iterable[Row]) -> NDArray[np.uint8]:
    """[row, column], with UNKNOWN at missing ends."""
    codes = code_matrix(rows)
    codes[missing_ends(codes)] = UNKNOWN
    return codes


def broken_counts(codes: NDArray[np.uint8], pairs: Pairs) -> NDArray[np.int64]:
    """[pair]: the rows of `known_codes` that cannot form it."""
    left, right = (codes[:, ends] for ends in as_array(pairs).T)
    return np.count_nonzero(BREAKS_PAIR[left, right] & (left != UNKNOWN) & (right != UNKNOWN), axis=0)
