"""What rnaeditor itself records in an alignment, all as ordinary Stockholm annotation.

Saved files depend on these tags and on how their values are spelt: neither may change.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, Note, Row, find_track, pseudoknot_lines, with_pairs
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.structure import Pairs, carried_pseudoknots, helices, normalised, without

GROUP_TAG = "rnaeditor_group"  # row note: the group's name
LOCK_TAG = "rnaeditor_lock"  # row note: "yes"; column track: LOCKED_SYMBOL or "."
HIDDEN_TAG = "rnaeditor_hidden"  # row note: "yes"
PROBABILITIES_TAG = "rnaeditor_bpp"  # row note: "i:j:p i:j:p ...", residue positions from 1
SHAPE_TAG = "rnaeditor_shape"  # row note: a number or NA for each residue
DMS_TAG = "rnaeditor_dms"  # row note: a number or NA for each residue
METHOD_TAG = "rnaeditor_method"  # file note: what aligned it, with which parameters
NEXUS_TAG = "rnaeditor_nexus"  # file note: a line of a NEXUS file from outside its matrix's blocks
NEXUS_COMMAND_TAG = "rnaeditor_nexus_command"  # file note: a command from beside the matrix, such as charlabels
NEXUS_SHAPE_TAG = "rnaeditor_nexus_for"  # file note: the width, and a CRC-32 of the names, that those lines fit
MODIFICATION_TAG = "modification"  # row track: the MODOMICS code of each modified base, "@" for a longer one, or "."
MODIFICATION_NAMES_TAG = "rnaeditor_modifications"  # row note: the codes that "@" stood for when it was read, in order
STRANDS_TAG = "rnaeditor_strands"  # row note: the lengths of the strands that were joined when it was read
SCORE_TAG = "score"  # row note: the bit score with which a search found the row
EVALUE_TAG = "evalue"  # row note: the E-value of that hit
LOCKED_SYMBOL = "x"
UNPAIRED_SYMBOL = "x"
PREDICTED = Note("SS", "Predicted; rnaeditor")


def note_text(notes: tuple[Note, ...], tag: str) -> str | None:
    """The text of the first note with this tag, or None."""
    # A plain loop, since it is asked of every row: a generator is slower.
    for note in notes:
        if note.tag == tag:
            return note.text
    return None


def with_note(notes: tuple[Note, ...], tag: str, text: str | None) -> tuple[Note, ...]:
    """The notes with exactly one of this tag, where the first one stood; with none if `text` is None."""
    place = next((number for number, note in enumerate(notes) if note.tag == tag), len(notes))
    line = notes[place].line if place < len(notes) else 0
    new = () if text is None else (Note(tag, text, line),)
    return (*notes[:place], *new, *(note for note in notes[place:] if note.tag != tag))


def group_of(row: Row) -> str | None:
    return note_text(row.notes, GROUP_TAG)


def is_locked(row: Row) -> bool:
    return note_text(row.notes, LOCK_TAG) is not None


def is_hidden(row: Row) -> bool:
    return note_text(row.notes, HIDDEN_TAG) is not None


def locked_columns(alignment: Alignment) -> NDArray[np.bool_]:
    """For each column, whether it is locked."""
    track = find_track(alignment.tracks, LOCK_TAG)
    return as_bytes(track.symbols) == ord(LOCKED_SYMBOL) if track else np.zeros(alignment.width, np.bool_)


def imported_probabilities(row: Row) -> list[tuple[int, int, float]] | None:
    """Pair probabilities that the user attached to the row, by residue position. Damaged ones count as none."""
    text = note_text(row.notes, PROBABILITIES_TAG)
    if text is None:
        return None
    try:
        found = [(int(i) - 1, int(j) - 1, float(p)) for i, j, p in (word.split(":") for word in text.split())]
    except ValueError:
        return None
    return found if found and all(0 <= i < j < len(row.residues) and 0 <= p <= 1 for i, j, p in found) else None


def with_probabilities(row: Row, pairs: Iterable[tuple[int, int, float]]) -> Row:
    """The row with these attached pair probabilities (i, j, p), in the place of any that it had."""
    text = " ".join(f"{i + 1}:{j + 1}:{probability:.4g}" for i, j, probability in pairs)
    return replace(row, notes=with_note(row.notes, PROBABILITIES_TAG, text or None))


def structure_is_predicted(alignment: Alignment) -> bool:
    """Whether SS_cons is our own untouched prediction, which a new alignment may replace unasked."""
    return PREDICTED in alignment.notes


def with_structure(
    alignment: Alignment, pairs: Iterable[Iterable[int]], *, pseudoknots: Pairs | None = None, predicted: bool = False
) -> Alignment:
    """The alignment with this consensus structure, whatever is locked. `pairing.set_structure` heeds locks.

    `pseudoknots` says which of the pairs are such; if it is None, pairs that were there keep their kind. A pseudoknot
    that came from a line such as SS_cons_1 stays on it, with any pairs that lengthen it; all others go to SS_cons.
    """
    old, new, tracks = alignment.structure or (), normalised(pairs), alignment.tracks
    if pseudoknots is None:
        pseudoknots = carried_pseudoknots(old, alignment.pseudoknots, new)
    main = find_track(tracks, CONSENSUS_TAG)
    on_main, elsewhere = set(main.pairs or ()) if main else set(), set()
    for line in pseudoknot_lines(tracks):
        listed = set(line.pairs or ())
        own = (listed & set(pseudoknots)) - on_main
        columns = {end for pair in listed - set(old) for end in pair}
        for helix in helices(pseudoknots):
            if not own.isdisjoint(helix):
                own.update(pair for pair in without(helix, old) if columns.isdisjoint(pair))
        # Pairs that did not count, since SS_cons had one of their columns, are not ours to remove, unless all go.
        stays = own | (listed & on_main & set(new)) | (listed - set(old) if new or not old else set())
        tracks = with_pairs(tracks, line.tag, stays, alignment.width)
        elsewhere |= own
    tracks = with_pairs(tracks, CONSENSUS_TAG, without(new, elsewhere), alignment.width, pseudoknots)
    notes = alignment.notes
    if predicted != structure_is_predicted(alignment):
        notes = (*notes, PREDICTED) if predicted else tuple(note for note in notes if note != PREDICTED)
    return replace(alignment, tracks=tracks, notes=notes)


def without_structure(alignment: Alignment) -> Alignment:
    """The alignment without its SS_cons line."""
    tracks = tuple(track for track in alignment.tracks if track.tag != CONSENSUS_TAG)
    return replace(alignment, tracks=tracks, notes=tuple(note for note in alignment.notes if note != PREDICTED))
