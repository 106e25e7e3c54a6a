"""Edits that change the letters of rows: typing, reverse complement, T/U and case."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model import wuss
from rnaeditor.model.alignment import REFERENCE_TAG, Alignment, Row, Track, with_rows
from rnaeditor.model.alphabet import GAPS, IUPAC, as_bytes, as_rna, without_gaps
from rnaeditor.model.edits.coordinates import reversed_name, shortened_name, with_renamed_rows
from rnaeditor.model.edits.locks import column_mask, require_unlocked_columns, require_unlocked_rows, spans_of
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import imported_probabilities, is_locked, locked_columns, with_probabilities
from rnaeditor.model.placement import (
    CONFIDENCE_TAG,
    gap_of,
    move_track,
    with_fragment_ends,
    without_column_confidence,
)
from rnaeditor.model.residue_values import carried_values, has_values

_COMPLEMENTS = str.maketrans("ACGUTRYKMBVDHacgutrykmbvdh", "UGCAAYRMKVBHDugcaayrmkvbhd")

CONVERSIONS: dict[str, Callable[[str], str]] = {
    "rna": lambda text: text.replace("T", "U").replace("t", "u"),
    "dna": lambda text: text.replace("U", "T").replace("u", "t"),
    "upper": str.upper,
    "lower": str.lower,
}


def type_letter(alignment: Alignment, row: int, column: int, letter: str) -> Alignment:
    """Overwrite one cell. A gap character erases the residue there."""
    if letter.upper() not in (*IUPAC, *GAPS):
        raise RnaEditorError(f"“{letter}” is neither a nucleotide code nor a gap.")
    require_unlocked_rows(alignment, [row])
    require_unlocked_columns(alignment, [column])
    old = alignment.rows[row]
    if old.text[column] == letter or (letter in GAPS and old.text[column] in GAPS):
        return alignment
    letter = gap_of([old, *alignment.rows]) if letter in GAPS else letter
    new = overwritten(old, old.text[:column] + letter + old.text[column + 1 :])
    if not new.residues:
        raise RnaEditorError(f"That is the last residue of {old.name}: delete the row instead.")
    return without_column_confidence(with_renamed_rows(alignment, {row: new}), [column])


def overwritten(row: Row, text: str) -> Row:
    """The row with other letters in some cells. Its coordinates follow, and annotation of a lost residue goes."""
    new = relettered(row, text)
    if not row.tracks:
        return new
    columns, changed = np.arange(len(text)), ~_same_letters(row, text)
    erased = (row.positions >= 0) & (new.positions < 0)
    kept = {
        track.tag: np.where(changed if track.tag == CONFIDENCE_TAG else erased, -1, columns) for track in row.tracks
    }
    return replace(new, tracks=tuple(move_track(track, kept[track.tag], len(text)) for track in row.tracks))


def relettered(row: Row, text: str) -> Row:
    """The row with this text, and with its coordinates, attached probabilities and probing data up to date."""
    name = shortened_name(row.name, *_lost_at_ends(row.text, text))
    new = Row(name, with_fragment_ends(text, row.text), row.notes, row.tracks, row.key)
    if probabilities := imported_probabilities(row):
        places = np.where(_same_letters(row, text), new.positions, -1)[row.columns].tolist()
        carried = ((places[i], places[j], probability) for i, j, probability in probabilities)
        new = with_probabilities(new, (pair for pair in carried if min(pair[:2]) >= 0))
    if has_values(row):
        # What was measured for one base says nothing of another that takes its place.
        new = carried_values(row, new, np.where(_same_letters(row, text), row.positions, -1)[new.columns])
    return new


def reverse_complement(alignment: Alignment, rows: Iterable[int]) -> Alignment:
    """Each row keeps its gaps where they are. If all rows are chosen, the columns are mirrored too."""
    numbers = sorted(set(rows))
    require_unlocked_rows(alignment, numbers)
    require_unlocked_columns(alignment, (column for number in numbers for column in alignment.rows[number].columns))
    if len(numbers) == len(alignment.rows) and alignment.aligned:
        require_unlocked_columns(alignment, range(alignment.width))
        return _reverse_complement_all(alignment)
    opposite = {number: _reverse_complemented_in_place(alignment.rows[number]) for number in numbers}
    changed_columns = (column for row in opposite.values() for column in row.columns)
    return without_column_confidence(with_renamed_rows(alignment, opposite), changed_columns)


def reverse_complemented(text: str) -> str:
    """The reverse complement of a text, in the same case, and with T if the text has T and no U."""
    opposite = text[::-1].translate(_COMPLEMENTS)
    return CONVERSIONS["dna"](opposite) if "T" in text.upper() and "U" not in text.upper() else opposite


def spelt_like(rows: Iterable[Row]) -> Callable[[str], str]:
    """The conversion that new residues need beside these rows: to T if those have T and no U, and otherwise to U."""
    letters = {letter for row in rows for letter in "TU" if letter in row.text.upper()}
    return CONVERSIONS["dna" if letters == {"T"} else "rna"]


def convert(alignment: Alignment, rows: Sequence[int], spans: Iterable[range], conversion: str) -> Alignment:
    """Apply one of CONVERSIONS to the cells of a block that are not locked."""
    free = spans_of(column_mask(spans, alignment.width) & ~locked_columns(alignment))
    changed = {}
    for number in rows:
        row = alignment.rows[number]
        text = row.text
        for span in free:
            text = text[: span.start] + CONVERSIONS[conversion](text[span.start : span.stop]) + text[span.stop :]
        if text != row.text and not is_locked(row):
            changed[number] = replace(row, text=text)
    return with_rows(alignment, changed) if changed else alignment


def _same_letters(row: Row, text: str) -> NDArray[np.bool_]:
    return np.equal(as_bytes(as_rna(row.text)), as_bytes(as_rna(text)))


def _lost_at_ends(old: str, new: str) -> tuple[int, int]:
    """How many residues have left the start and the end; negative for those that were added."""
    old_start, new_start = len(old) - len(old.lstrip(GAPS)), len(new) - len(new.lstrip(GAPS))
    old_stop, new_stop = len(old.rstrip(GAPS)), len(new.rstrip(GAPS))
    if (old_start, old_stop) == (new_start, new_stop) or not (old_stop and new_stop):
        return 0, 0
    head = len(without_gaps(old[:new_start])) - len(without_gaps(new[:old_start]))
    return head, len(without_gaps(old[new_stop:])) - len(without_gaps(new[old_stop:]))


def _reverse_complement_all(alignment: Alignment) -> Alignment:
    targets = np.arange(alignment.width)[::-1]

    def mirrored(track: Track) -> Track:
        if track.tag == REFERENCE_TAG:
            return replace(track, symbols=reverse_complemented(track.symbols))
        return _reversed_track(track, targets)

    rows = tuple(
        _on_other_strand(replace(row, text=reverse_complemented(row.text), tracks=tuple(map(mirrored, row.tracks))))
        for row in alignment.rows
    )
    return replace(alignment, rows=rows, tracks=tuple(map(mirrored, alignment.tracks)))


def _reverse_complemented_in_place(row: Row) -> Row:
    width, columns = len(row.text), row.columns
    targets = np.arange(width)
    targets[columns] = columns[::-1]
    letters = iter(reverse_complemented(row.residues))
    text = "".join(symbol if symbol in GAPS else next(letters) for symbol in row.text)
    nowhere = np.full(width, -1)
    tracks = tuple(_reversed_track(track, nowhere if track.tag == CONFIDENCE_TAG else targets) for track in row.tracks)
    return _on_other_strand(replace(row, text=text, tracks=tracks))


def _reversed_track(track: Track, targets: NDArray[np.intp]) -> Track:
    """`move_track` for targets in falling order, which turn a pair's opening symbol into its closing one."""
    new = move_track(track, targets, len(targets))
    return new if new.pairs is None else replace(new, symbols=wuss.with_ends_swapped(new.symbols))


def _on_other_strand(row: Row) -> Row:
    """The row with its coordinates and probing data reversed. Attached probabilities were for the first strand."""
    new = with_probabilities(replace(row, name=reversed_name(row.name)), ())
    return carried_values(row, new, np.arange(len(row.residues))[::-1]) if has_values(row) else new
