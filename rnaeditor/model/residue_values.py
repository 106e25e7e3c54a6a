"""Numbers that belong to a row's residues, kept in a note with one word for each residue.

Since they are counted by residue, moving residues and gaps leaves them right. An edit that changes which residues there
are passes the notes through `carried_values`. A new kind of number needs only its tag in VALUE_TAGS.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Note, Row
from rnaeditor.model.marks import DMS_TAG, SHAPE_TAG, note_text, with_note

VALUE_TAGS = (SHAPE_TAG, DMS_TAG)
MISSING = "NA"


def has_values(row: Row) -> bool:
    """Whether the row has a note of numbers, sound or damaged. It is quick enough to ask of every row."""
    return bool(row.notes) and any(note.tag in VALUE_TAGS for note in row.notes)


def residue_values(row: Row, tag: str) -> NDArray[np.float64] | None:
    """The number of each residue, or NaN; read-only. A note that is damaged, or of another length, counts as none."""
    text = note_text(row.notes, tag)
    values = None if text is None else _parsed(text)
    return values if values is not None and len(values) == len(row.residues) else None


def with_values(notes: tuple[Note, ...], tag: str, values: NDArray[np.float64] | None) -> tuple[Note, ...]:
    """The notes with these numbers under the tag; without that tag if there are none, or all are NaN."""
    if values is None or np.isnan(values).all():
        return with_note(notes, tag, None)
    words = (MISSING if np.isnan(value) else repr(value).removesuffix(".0") for value in values.tolist())
    return with_note(notes, tag, " ".join(words))


def carried_values(old: Row, new: Row, sources: NDArray[np.integer]) -> Row:
    """`new` with the numbers of `old`: its residue k gets those of residue `sources[k]`, or none if that is -1."""
    notes = new.notes
    for tag in VALUE_TAGS:
        values = residue_values(old, tag)
        if values is not None:
            notes = with_values(notes, tag, np.append(values, np.nan)[sources])
    return new if notes == new.notes else replace(new, notes=notes)


# Each repaint of a row asks for its numbers.
@lru_cache(maxsize=512)
def _parsed(text: str) -> NDArray[np.float64] | None:
    try:
        values = np.array([np.nan if word == MISSING else float(word) for word in text.split()])
    except ValueError:
        return None
    values.flags.writeable = False
    return None if np.isinf(values).any() else values
