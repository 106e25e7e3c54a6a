"""What a check of an alignment finds. Columns are 0-based and half-open."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, require_alignment
from rnaeditor.model.alphabet import GAP, encode
from rnaeditor.model.edits.locks import require_unlocked_columns, require_unlocked_rows
from rnaeditor.model.edits.pairing import add_pairs, remove_pairs
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import match_columns, recased
from rnaeditor.model.placement import place_rows
from rnaeditor.model.structure import Pairs

_OUTDATED = "The alignment has changed there since this was suggested."


@dataclass(frozen=True)
class Suggestion:
    """A better place for some residues of one row, from `check`.

    Attributes
    ----------
    row
        The name of the row.
    start, stop
        The columns within which its residues move, from 0 and without `stop`.
    gain
        The residues that are expected to be put right, plus the base pairs restored.
    description
        The fix in words.

    Examples
    --------
    >>> import io, rnaeditor
    >>> text = '''# STOCKHOLM 1.0
    ... a            AAGGGCGCGAAAGCGCCCAA--
    ... b            AAGGCCGCGAAAGCGGCCAA--
    ... c            AAGGACGCGAAAGCGUCCAA--
    ... d            AAGGUCGCGAAA--GCGACCAA
    ... #=GC SS_cons ..((((((....))))))....
    ... //'''
    >>> alignment = rnaeditor.read(io.StringIO(text))
    >>> best = rnaeditor.check(alignment).suggestions[0]
    >>> best.row, best.apply(alignment).rows[3].text
    ('d', 'AAGGUCGCGAAAGCGACCAA--')
    """

    row: str
    start: int
    stop: int
    gain: float
    description: str
    _before: str = field(repr=False)
    _columns: tuple[int, ...] = field(repr=False)

    def apply(self, alignment: Alignment) -> Alignment:
        """Makes the fix. It is refused if that part of the row has changed since, or is locked.

        Parameters
        ----------
        alignment
            The alignment that was checked, or a later state of it.

        Returns
        -------
        Alignment
            A new alignment with the residues moved.
        """
        require_alignment(alignment)
        fixed, refusals = with_fixes(alignment, [self])
        if refusals:
            raise refusals[self]
        return fixed


def with_fixes(alignment: Alignment, fixes: Iterable[Suggestion]) -> tuple[Alignment, dict[Suggestion, RnaEditorError]]:
    """Makes many fixes of one report in one pass over the rows. It leaves out those that are refused, and says why."""
    columns: dict[int, NDArray[np.int32]] = {}
    refusals = {}
    for fix in fixes:
        try:
            number = alignment.index(fix.row)
            row = alignment.rows[number]
            if not np.array_equal(encode(row.text[fix.start : fix.stop]), encode(fix._before)):
                raise RnaEditorError(_OUTDATED)
            require_unlocked_rows(alignment, [number])
            require_unlocked_columns(alignment, range(fix.start, fix.stop))
        except RnaEditorError as refusal:
            refusals[fix] = refusal
            continue
        first = np.count_nonzero(encode(row.text[: fix.start]) != GAP)
        columns.setdefault(number, row.columns)[first : first + len(fix._columns)] = fix._columns
    fixed, is_match = place_rows(alignment, columns), match_columns(alignment) if columns else None
    return fixed if is_match is None else recased(alignment, is_match, fixed, is_match), refusals


def shifted(fix: Suggestion, successors: NDArray[np.intp]) -> Suggestion | None:
    """The fix after columns were added or removed beside it; None if that happened within it."""
    ends = successors[[fix.start, fix.stop - 1]].tolist()
    distance = ends[0] - fix.start
    if min(ends) < 0 or ends[1] - ends[0] != fix.stop - 1 - fix.start:
        return None
    if any(successors[column] != column + distance for column in fix._columns):
        return None
    columns = tuple(column + distance for column in fix._columns)
    return replace(fix, start=fix.start + distance, stop=fix.stop + distance, _columns=columns)


@dataclass(frozen=True)
class Suspect:
    """A row that may not belong in the alignment as it is, from `check`.

    Attributes
    ----------
    row
        The name of the row.
    kind
        "foreign" if it fits hardly better than chance, "reversed" if its reverse complement fits clearly better,
        "truncated" if it lacks an end, or "duplicate" if an earlier row has the same sequence.
    description
        The reason in words.

    Examples
    --------
    >>> import rnaeditor
    >>> report = rnaeditor.check({"a": "GGGCGCGAAAGCGCCC", "b": "GGGCGCGAAAGCGCCC"})
    >>> [(suspect.row, suspect.kind) for suspect in report.suspects]
    [('b', 'duplicate')]
    """

    row: str
    kind: Literal["foreign", "truncated", "duplicate", "reversed"]
    description: str


@dataclass(frozen=True)
class Extension:
    """Pairs that would lengthen a helix of SS_cons, from `check`.

    Attributes
    ----------
    pairs
        The pairs of columns to add.
    description
        The extension in words.

    Examples
    --------
    >>> import io, rnaeditor
    >>> text = '''# STOCKHOLM 1.0
    ... a            GGCGCGAAAGCGCC
    ... b            CGCGCGAAAGCGCG
    ... c            AGCGCGAAAGCGCU
    ... #=GC SS_cons .((((....)))).
    ... //'''
    >>> alignment = rnaeditor.read(io.StringIO(text))
    >>> extension = rnaeditor.check(alignment).extensions[0]
    >>> extension.pairs
    ((0, 13),)
    >>> len(extension.apply(alignment).structure)
    5
    """

    pairs: Pairs
    description: str
    _beside: tuple[int, int] = field(repr=False)

    def apply(self, alignment: Alignment) -> Alignment:
        """Adds the pairs. It is refused if the helix has changed since, or if their columns are locked.

        Parameters
        ----------
        alignment
            The alignment that was checked, or a later state of it.

        Returns
        -------
        Alignment
            A new alignment with the longer helix.
        """
        require_alignment(alignment)
        structure = alignment.structure or ()
        taken = {end for pair in structure for end in pair}
        ends = [end for pair in self.pairs for end in pair]
        if self._beside not in structure or max(ends) >= alignment.width or taken.intersection(ends):
            raise RnaEditorError(_OUTDATED)
        return add_pairs(alignment, self.pairs)


@dataclass(frozen=True)
class HelixChange:
    """A helix to add to SS_cons or to take out of it, on the evidence of covariation, from `check`.

    Attributes
    ----------
    kind
        "pseudoknot" for a predicted one, "covarying" for a significant pair that has been grown into its helix, or
        "unsupported" for a helix that does not covary although it has the power to.
    added, removed
        Pairs of columns.
    description
        The change and its evidence in words.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> alignment = rnaeditor.fold(rows)
    >>> for change in rnaeditor.check(alignment).helix_changes:
    ...     alignment = change.apply(alignment)
    >>> alignment.structure[0]
    (0, 15)
    """

    kind: Literal["pseudoknot", "covarying", "unsupported"]
    added: Pairs
    removed: Pairs
    description: str
    _width: int = field(repr=False)

    def apply(self, alignment: Alignment) -> Alignment:
        """Makes the change. It is refused if its columns have other pairs by now, or are locked.

        Parameters
        ----------
        alignment
            The alignment that was checked, or a later state of it.

        Returns
        -------
        Alignment
            A new alignment with the changed SS_cons.
        """
        require_alignment(alignment)
        columns = {column for pair in self.added or self.removed for column in pair}
        present = {pair for pair in alignment.structure or () if not columns.isdisjoint(pair)}
        # An earlier change may have removed some of the pairs that this one replaces.
        if alignment.width != self._width or not present.issubset(self.removed) or not (present or self.added):
            raise RnaEditorError(_OUTDATED)
        return add_pairs(alignment, self.added) if self.added else remove_pairs(alignment, self.removed)


@dataclass(frozen=True)
class Report:
    """What `check` found.

    Attributes
    ----------
    statistics
        Numbers by name: "rows" and "mean_length" and, once the rows are aligned, more such as "columns",
        "mean_identity" and "pairs".
    problems
        A sentence for each fault of the alignment as a whole.
    suggestions
        Local fixes, the best first.
    suspects
        Rows that may not belong as they are.
    extensions
        Helices that could be longer.
    helix_changes
        Helices to add or to remove, on the evidence of covariation.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> report = rnaeditor.check(rows)
    >>> report.statistics["rows"], report.statistics["columns"], report.suspects
    (2, 17, ())
    """

    statistics: dict[str, float]
    problems: tuple[str, ...]
    suggestions: tuple[Suggestion, ...]
    suspects: tuple[Suspect, ...]
    extensions: tuple[Extension, ...]
    helix_changes: tuple[HelixChange, ...] = ()
