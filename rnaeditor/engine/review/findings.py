"""What a check of an alignment finds. Columns are 0-based and half-open."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rnaeditor.model.alignment import Alignment, require_alignment
from rnaeditor.model.alphabet import GAP, encode
from rnaeditor.model.edits.locks import require_unlocked_columns, require_unlocked_rows
from rnaeditor.model.edits.pairing import add_pairs
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.match_columns import match_columns, recased
from rnaeditor.model.placement import place_rows
from rnaeditor.model.structure import Pairs

_OUTDATED = "The alignment has changed there since this was suggested."


@dataclass(frozen=True)
class Suggestion:
    """A better place for some residues of one row, all within the columns from `start` to `stop`."""

    row: str
    start: int
    stop: int
    # Residues that are expected to be put right, plus base pairs restored.
    gain: float
    description: str
    _before: str = field(repr=False)
    _columns: tuple[int, ...] = field(repr=False)

    def apply(self, alignment: Alignment) -> Alignment:
        require_alignment(alignment)
        number = alignment.index(self.row)
        row = alignment.rows[number]
        if not np.array_equal(encode(row.text[self.start : self.stop]), encode(self._before)):
            raise RnaEditorError(_OUTDATED)
        require_unlocked_rows(alignment, [number])
        require_unlocked_columns(alignment, range(self.start, self.stop))
        columns = row.columns
        first = np.count_nonzero(encode(row.text[: self.start]) != GAP)
        columns[first : first + len(self._columns)] = self._columns
        fixed, is_match = place_rows(alignment, {number: columns}), match_columns(alignment)
        return fixed if is_match is None else recased(alignment, is_match, fixed, is_match)


@dataclass(frozen=True)
class Suspect:
    row: str
    kind: Literal["foreign", "truncated", "duplicate", "reversed"]
    description: str


@dataclass(frozen=True)
class Extension:
    """Pairs that would lengthen a helix of SS_cons."""

    pairs: Pairs
    description: str
    _beside: tuple[int, int] = field(repr=False)

    def apply(self, alignment: Alignment) -> Alignment:
        require_alignment(alignment)
        structure = alignment.structure or ()
        taken = {end for pair in structure for end in pair}
        ends = [end for pair in self.pairs for end in pair]
        if self._beside not in structure or max(ends) >= alignment.width or taken.intersection(ends):
            raise RnaEditorError(_OUTDATED)
        return add_pairs(alignment, self.pairs)


@dataclass(frozen=True)
class Report:
    statistics: dict[str, float]
    problems: tuple[str, ...]
    suggestions: tuple[Suggestion, ...]
    suspects: tuple[Suspect, ...]
    extensions: tuple[Extension, ...]
