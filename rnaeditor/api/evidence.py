"""What a user knows of the structure: files attached to rows, probing data, and bases that are held unpaired."""

import math
from collections.abc import Iterable, Mapping, Set
from numbers import Real
from typing import cast

import numpy as np
from numpy.typing import NDArray

from rnaeditor.api.arguments import AlignmentLike, ColumnsLike, RowsLike, as_alignment, as_column_range, as_row_numbers
from rnaeditor.api.files import File, Notify, attached
from rnaeditor.formats.reactivity_profile import ReactivityProfile
from rnaeditor.model import probing
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits import holding
from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.errors import RnaEditorError, wrong_type


def attach(
    alignment: AlignmentLike,
    data: File | Iterable[float | None],
    row: str | int | None = None,
    *,
    reagent: str | None = None,
    notify: Notify | None = None,
) -> Alignment:
    """Attaches probing data, a structure, a dot plot or a tree, which then guide folding and aligning.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and sequences.
    data
        The path of a file, or an open file. Or a reactivity for each residue, with None, NaN or -999 for a missing one.
    row
        The name of the row, or its number from 0. By default, the rows that have the file's sequence.
    reagent
        "shape" or "dms", for probing data. By default the file's name and its values decide.
    notify
        Called with a sentence for each repair or guess. By default each is a warning.

    Returns
    -------
    Alignment
        The alignment with the attachment. New probing data take the place of the row's earlier ones.

    Examples
    --------
    >>> import rnaeditor
    >>> probed = rnaeditor.attach({"a": "GGGAAACCC"}, [0, 0.1, 0, 1.2, None, 0.9, 0, 0, 0.2], "a")
    >>> rnaeditor.reactivities(probed, "a")[2:5].tolist()
    [0.0, 1.2, nan]
    """
    alignment = as_alignment(alignment)
    number = None if row is None else _one_row(row, alignment)
    if reagent is not None and str(reagent).upper() not in probing.Reagent.__members__:
        raise RnaEditorError(f"There is no reagent {reagent!r}; choose shape or dms.")
    known = None if reagent is None else probing.Reagent[reagent.upper()]
    if isinstance(data, Iterable) and not isinstance(data, str) and not hasattr(data, "read"):
        return attached(alignment, ReactivityProfile.of_values(_as_numbers(data), known), number, known, notify)
    return attached(alignment, cast("File", data), number, known, notify)


def reactivities(alignment: AlignmentLike, row: str | int) -> NDArray[np.float64] | None:
    """Gives a row's probing data, as folding uses them.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file.
    row
        The name of the row, or its number from 0.

    Returns
    -------
    array or None
        A value for each residue: NaN where it is missing, and at all but A and C for DMS. None if the row has no data.

    Examples
    --------
    >>> import rnaeditor
    >>> probed = rnaeditor.attach({"a": "GACU"}, [0, 1.5, 0.2, 0], reagent="dms")
    >>> rnaeditor.reactivities(probed, 0).tolist()
    [nan, 1.5, 0.2, nan]
    """
    alignment = as_alignment(alignment)
    return probing.reactivities(alignment.rows[_one_row(row, alignment)])


def remove_probing(alignment: AlignmentLike, rows: RowsLike | None = None) -> Alignment:
    """Takes the probing data off some rows.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file.
    rows
        Names or numbers from 0, or one of either. By default, all rows.

    Returns
    -------
    Alignment
        The alignment without those data.

    Examples
    --------
    >>> import rnaeditor
    >>> probed = rnaeditor.attach({"a": "GACU"}, [0, 1.5, 0.2, 0])
    >>> rnaeditor.reactivities(rnaeditor.remove_probing(probed), "a") is None
    True
    """
    alignment = as_alignment(alignment)
    return probing.remove_probing(alignment, as_row_numbers(slice(None) if rows is None else rows, alignment))


def hold_unpaired(
    alignment: AlignmentLike, columns: ColumnsLike, rows: RowsLike | None = None, *, held: bool = True
) -> Alignment:
    """Forbids some columns, or some rows' residues in them, to pair when folding and aligning.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and sequences.
    columns
        A range, or its start and its stop, from 0 and without the stop.
    rows
        Names or numbers from 0, or one of either: only their residues are held, and stay so wherever they move. By
        default the columns themselves are held, and their pairs leave SS_cons.
    held
        False lets them pair again.

    Returns
    -------
    Alignment
        The alignment with that constraint.

    Examples
    --------
    >>> import rnaeditor
    >>> held = rnaeditor.hold_unpaired({"a": "GGGCGCGAAAGCGCCC"}, range(0, 2))
    >>> rnaeditor.consensus(held).pairs[0]
    (2, 13)
    """
    alignment = as_alignment(alignment)
    chosen = column_mask([as_column_range(columns, alignment)], alignment.width)
    if rows is None:
        return holding.hold_columns(alignment, chosen, bool(held))
    return holding.hold_residues(alignment, as_row_numbers(rows, alignment), chosen, bool(held))


def _one_row(row: str | int, alignment: Alignment) -> int:
    return as_row_numbers([row], alignment)[0]


def _as_numbers(values: Iterable[object]) -> NDArray[np.float64]:
    listed = None if isinstance(values, Mapping | Set | bytes) else list(values)
    if not listed or not all(value is None or (isinstance(value, Real) and not math.isinf(value)) for value in listed):
        raise wrong_type("data", "a file, or a reactivity for each residue", values)
    return np.array(listed, np.float64)
