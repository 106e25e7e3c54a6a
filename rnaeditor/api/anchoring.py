"""Tying residues together, so that every later alignment puts them in one column."""

from collections.abc import Mapping

from rnaeditor.api.arguments import AlignmentLike, as_alignment, as_row_numbers, is_whole
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.tying import tie
from rnaeditor.model.errors import RnaEditorError, wrong_type


def anchor(alignment: AlignmentLike, residues: Mapping[str, int] | Mapping[int, int], length: int = 1) -> Alignment:
    """Ties one residue of each of several rows together. `align`, `realign` and `add` then put them in one column.

    An anchor that contradicts those already there is refused.

    Parameters
    ----------
    alignment
        The sequences, aligned or not: an alignment, the path of a file, or a dict of names and sequences.
    residues
        For each of two or more rows, by name or number, the position of a residue, from 0 and without counting gaps.
    length
        With more than 1, the residues that follow are tied too, one by one.

    Returns
    -------
    Alignment
        The same rows, unmoved, with the anchors as annotation that a Stockholm file keeps.

    Examples
    --------
    >>> import rnaeditor
    >>> tied = rnaeditor.anchor({"a": "GGGAAAACCC", "b": "GGGAACCC"}, {"a": 5, "b": 3}, length=2)
    >>> [row.text for row in rnaeditor.align(tied).rows]
    ['GGGAAAACCC', 'GGG--AACCC']
    """
    alignment = as_alignment(alignment)
    if not isinstance(residues, Mapping) or not all(map(is_whole, residues.values())):
        raise wrong_type("residues", "a dict of rows and positions", residues)
    if not is_whole(length) or length < 1:
        raise wrong_type("length", "a whole number from 1 up", length)
    starts = dict(zip(as_row_numbers(list(residues), alignment), map(int, residues.values()), strict=True))
    if len(starts) < 2:
        raise RnaEditorError("An anchor needs residues of at least two rows.")
    for number, start in starts.items():
        row = alignment.rows[number]
        if not 0 <= start <= len(row.residues) - length:
            missing = start if start < 0 else start + length - 1
            raise RnaEditorError(f"{row.name} has no residue {missing}: it has {len(row.residues)}, numbered from 0.")
    return tie(alignment, ([(row, start + step) for row, start in starts.items()] for step in range(length)))
