"""The table of fields: the numbers and notes of each row that can stand beside its name."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model import marks
from rnaeditor.model.alignment import DESCRIPTION_TAG, Alignment, Row
from rnaeditor.model.edits.rows import natural_key
from rnaeditor.ui.document.analysis_table import MEAN_CONFIDENCE, ROW_SCORES, Analysis

TAG_PREFIX = "GS:"
# The grid shows these in other ways, or they hold a value for each residue.
_UNLISTED_TAGS = {
    DESCRIPTION_TAG,
    marks.LOCK_TAG,
    marks.HIDDEN_TAG,
    marks.PROBABILITIES_TAG,
    marks.SHAPE_TAG,
    marks.DMS_TAG,
    marks.MODIFICATION_NAMES_TAG,
}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NO_VALUE = {"", "-", ".", "?", "na", "n/a", "nan", "none"}
# Numbers that span more than this factor, as E-values do, are better seen on a logarithmic axis.
_LOGARITHMIC_FROM = 1e5


@dataclass(frozen=True)
class Field:
    # Settings know the field by it, so it never changes.
    id: str
    label: str
    tip: str
    # A row's value, or nothing. It is given the result of `analysis`, and runs in every frame.
    text: Callable[[Row, Any], str]
    analysis: Analysis[Any] | None = None
    # Whether the rows to look at first are those with high numbers.
    high_first: bool = True

    def starts_high(self, values: "Values") -> bool:
        """Whether sorting and filtering begin at the high end. Text begins with A, and E-values with the best."""
        return self.high_first and values.numbers is not None and not values.logarithmic


@dataclass(frozen=True)
class Values:
    """A field's value for each row. Rows are sorted, filtered and exported by the same text that is shown."""

    texts: Sequence[str]

    @cached_property
    def numbers(self) -> NDArray[np.float64] | None:
        """NaN where a row has none. None unless all that the rows have are numbers."""
        given = [text for text in self.texts if text.lower() not in _NO_VALUE]
        if not given or not all(map(_NUMBER.fullmatch, given)):
            return None
        return np.array([math.nan if text.lower() in _NO_VALUE else float(text) for text in self.texts])

    @property
    def logarithmic(self) -> bool:
        numbers = self.numbers
        if numbers is None or (numbers < 0).any() or not (numbers > 0).any():
            return False
        return bool(np.nanmax(numbers) > _LOGARITHMIC_FROM * numbers[numbers > 0].min())

    def order(self, descending: bool) -> list[int]:
        """Rows with the same value keep their order, and those with none come last."""
        if self.numbers is not None:
            return np.argsort(-self.numbers if descending else self.numbers, kind="stable").tolist()
        keys = list(map(natural_key, self.texts))
        ordered = sorted(range(len(keys)), key=keys.__getitem__, reverse=descending)
        return sorted(ordered, key=lambda number: not keys[number])


def field_of(name: str) -> Field | None:
    """By its id; None if there is no such field."""
    if not name.startswith(TAG_PREFIX):
        return FIELDS.get(name)
    tag = name.removeprefix(TAG_PREFIX)
    return Field(name, tag.removeprefix("rnaeditor_") or tag, f"The rows' #=GS {tag} lines", _note(tag))


def offered_fields(alignment: Alignment) -> list[Field]:
    """Those of the table, and one for each #=GS tag that the rows have."""
    tags = dict.fromkeys(note.tag for row in alignment.rows for note in row.notes)
    own = (field_of(TAG_PREFIX + tag) for tag in tags if tag not in _UNLISTED_TAGS)
    return [*(field for field in FIELDS.values() if alignment.aligned or not field.analysis), *filter(None, own)]


def _note(tag: str) -> Callable[[Row, Any], str]:
    return lambda row, _: "; ".join(note.text.strip() for note in row.notes if note.tag == tag)


def _score(name: str, form: str, factor: int = 1) -> Callable[[Row, Any], str]:
    def text(row: Row, scores: Any) -> str:
        value = getattr(scores.get(row.key), name, math.nan)
        return "" if math.isnan(value) else format(factor * value, form)

    return text


FIELDS = {
    field.id: field
    for field in (
        Field("length", "Length", "The number of residues", lambda row, _: str(len(row.residues)), high_first=False),
        Field(
            "identity",
            "Identity",
            "Mean identity with the other rows in per cent, over the columns in which both have a base",
            _score("identity", ".1f", 100),
            ROW_SCORES,
            high_first=False,
        ),
        Field(
            "fit",
            "Fit",
            "How well the row fits the others' columns and SS_cons, in bits above the median row",
            _score("fit", "z.1f"),
            ROW_SCORES,
            high_first=False,
        ),
        Field("broken", "Broken", "The pairs of SS_cons that the row breaks", _score("broken_pairs", "d"), ROW_SCORES),
        Field(
            "insertion",
            "Insertion",
            "The residues in the row's longest insertion",
            _score("longest_insertion", "d"),
            ROW_SCORES,
        ),
        Field(
            "confidence",
            "Confidence",
            "The mean confidence in the places of the row's residues, from 0 to 1",
            lambda row, means: f"{means[row.key]:.3f}" if row.key in means else "",
            MEAN_CONFIDENCE,
            high_first=False,
        ),
        Field("description", "Description", "The rows' #=GS DE lines", _note(DESCRIPTION_TAG)),
    )
}
