"""Which rows have which bases at a pair of columns. A row's missing ends are unknown, like an ambiguous residue."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR
from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import BASES, CANONICAL_PAIRS, GAP, UNKNOWN
from rnaeditor.model.ends import missing_ends
from rnaeditor.model.structure import Pair, Pairs, as_array


class RowsOfKind(NamedTuple):
    # Two letters, as in "GC" or "A-"; or "unknown".
    label: str
    # Their numbers.
    rows: tuple[int, ...]

    @property
    def formed(self) -> bool:
        return self.label in CANONICAL_PAIRS

    @property
    def broken(self) -> bool:
        return not self.formed and self.label not in ("--", "unknown")


def known_codes(rows: Iterable[Row]) -> NDArray[np.uint8]:
    """[row, column], with UNKNOWN at missing ends."""
    codes = code_matrix(rows)
    codes[missing_ends(codes)] = UNKNOWN
    return codes


def broken_counts(codes: NDArray[np.uint8], pairs: Pairs) -> NDArray[np.int64]:
    """[pair]: the rows of `known_codes` that cannot form it."""
    left, right = (codes[:, ends] for ends in as_array(pairs).T)
    return np.count_nonzero(BREAKS_PAIR[left, right] & (left != UNKNOWN) & (right != UNKNOWN), axis=0)


def rows_by_kind(rows: Iterable[Row], pair: Pair) -> list[RowsOfKind]:
    """The six canonical pairs, even without rows; those that break the pair, the commonest first; then the rest."""
    letters = dict(enumerate(BASES)) | {GAP: "-"}
    found: dict[str, list[int]] = {label: [] for label in ("GC", "CG", "AU", "UA", "GU", "UG")}
    for number, (left, right) in enumerate(known_codes(rows)[:, list(pair)].tolist()):
        found.setdefault("unknown" if UNKNOWN in (left, right) else letters[left] + letters[right], []).append(number)
    kinds = [RowsOfKind(label, tuple(numbers)) for label, numbers in found.items()]
    return sorted(kinds, key=lambda kind: (0, 0) if kind.formed else (1 if kind.broken else 2, -len(kind.rows)))
