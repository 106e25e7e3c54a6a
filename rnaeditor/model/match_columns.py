"""The convention of Infernal and A2M: capitals and `-` in match columns, small letters and `.` in insert columns."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import REFERENCE_TAG, Alignment, Row, codes_at, find_track
from rnaeditor.model.alphabet import BASES, GAP, as_bytes, encode
from rnaeditor.model.marks import note_text

_CONSERVED_SHARE = 0.75
_SAMPLED_ROWS = 200
# A file that was edited by hand has a few residues in the wrong case, and still follows the convention.
_LEAST_AGREEMENT = 0.75
_CASE_BIT = np.uint8(ord("a") - ord("A"))


def reference_columns(alignment: Alignment) -> NDArray[np.bool_] | None:
    """By column, whether the RF line makes it a match column, as `cmbuild --hand` reads it. None without RF."""
    reference = find_track(alignment.tracks, REFERENCE_TAG)
    return None if reference is None else encode(reference.symbols) != GAP


def reference_symbols(alignment: Alignment, is_match: NDArray[np.bool_]) -> str:
    """RF for these match columns. Symbols that it has stay; a new one is the commonest base, a capital if conserved."""
    given = find_track(alignment.tracks, REFERENCE_TAG)
    symbols = list(given.symbols if given else "." * alignment.width)
    was_match = encode("".join(symbols)) != GAP
    new = np.flatnonzero(is_match & ~was_match)
    for column, codes in zip(new.tolist(), codes_at(alignment.rows, new).T, strict=True):
        counts = np.bincount(codes, minlength=len(BASES))[: len(BASES)]
        letter = BASES[counts.argmax()] if counts.any() else "N"
        symbols[column] = letter if counts.max() >= _CONSERVED_SHARE * len(codes) else letter.lower()
    for column in np.flatnonzero(was_match & ~is_match).tolist():
        symbols[column] = "."
    return "".join(symbols)


def match_columns(alignment: Alignment) -> NDArray[np.bool_] | None:
    """By column, whether it is a match column: by the RF line, or else by the rows. None without the convention."""
    if not alignment.aligned or not alignment.rows:
        return None
    cells = np.array([as_bytes(row.text) for row in alignment.rows[:: 1 + len(alignment.rows) // _SAMPLED_ROWS]])
    capitals, small = (((cells >= ord(first)) & (cells <= ord(last))).sum(axis=0) for first, last in ("AZ", "az"))
    dashes, dots = ((cells == ord(gap)).sum(axis=0) for gap in "-.")
    if (is_match := reference_columns(alignment)) is not None:
        # Without any insertion, only the author shows that the file is Infernal's.
        shown = (small + dots)[~is_match].any() or (note_text(alignment.notes, "AU") or "").startswith("Infernal")
    else:
        is_match = capitals + dashes > small + dots
        shown = is_match.any() and small[~is_match].any() and dots[~is_match].any()
    kinds = (
        (capitals, small, is_match),
        (dashes, dots, is_match),
        (small, capitals, ~is_match),
        (dots, dashes, ~is_match),
    )
    agrees = all(right[at].sum() >= _LEAST_AGREEMENT * (right + wrong)[at].sum() for right, wrong, at in kinds)
    return is_match if shown and agrees else None


def recased(
    before: Alignment, was_match: NDArray[np.bool_], after: Alignment, is_match: NDArray[np.bool_]
) -> Alignment:
    """`after`, with the convention restored in each row that differs from the one in `before`.

    A residue changes its case only if it is new or has gone from one kind of column to the other.
    """
    old = {row.key: row for row in before.rows}
    gaps = np.where(is_match, ord("-"), ord(".")).astype(np.uint8)

    def restored(row: Row) -> Row:
        if old.get(row.key) is row:
            return row
        cells, columns = as_bytes(row.text).copy(), row.columns
        if row.key in old:
            columns = columns[was_match[old[row.key].columns] != is_match[columns]]
        cells[columns] = np.where(is_match[columns], cells[columns] & ~_CASE_BIT, cells[columns] | _CASE_BIT)
        text = np.where((cells == ord("-")) | (cells == ord(".")), gaps, cells).tobytes().decode()
        return row if text == row.text else replace(row, text=text)

    return replace(after, rows=tuple(map(restored, after.rows)))
