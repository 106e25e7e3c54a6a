"""An alignment as an immutable value. Columns and residue positions are 0-based."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model import wuss
from rnaeditor.model.alphabet import GAP, GAPS, encode, is_clean, without_gaps
from rnaeditor.model.errors import RnaEditorError, WrongType, wrong_type
from rnaeditor.model.structure import Pairs, carried_pseudoknots, moved, nested, normalised, without

CONSENSUS_TAG = "SS_cons"
ROW_STRUCTURE_TAG = "SS"
REFERENCE_TAG = "RF"
# A row's folding constraint, in ViennaRNA's symbols: x is unpaired, | paired, < and > paired on one side, and . free.
CONSTRAINT_TAG = "constraint"
DESCRIPTION_TAG = "DE"
COMMENT_TAG = "#"
# Lines that hold the consensus structure's pseudoknots: R2R's SS_cons_1 and SS_cons_pknot, R-scape's SS_cons_pk_1.
# R-scape's other lines (SS_cons_nc_1, SS_cons_tr_1) are tertiary contacts, and SS_cons2 is an alternative structure.
PSEUDOKNOT_LINE = re.compile(r"SS_cons_([0-9]+|pk.*|pseudoknot.*)", re.IGNORECASE)
# Rfam names a structure that was taken from a 3D model after its PDB entry and chain, as in 2EEV_A_SS.
PDB_STRUCTURE_SUFFIX = "_SS"

_ROWS_PER_BATCH = 256
# Columns that are closer than this are read as one piece, since each piece takes a pass over the rows.
_COLUMNS_PER_CUT = 100
_row_keys = count()


@dataclass(frozen=True)
class Note:
    """Free text about a file (#=GF, or a comment) or a row (#=GS)."""

    tag: str
    text: str
    # Where it was read, or 0: lets a writer keep the order of notes that belong to different rows.
    line: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Track:
    """One symbol a column, about the alignment (#=GC) or about a row (#=GR).

    A structure has `pairs` of columns, which are the truth. Its symbols are their spelling, of which a writer keeps
    what still agrees with the pairs; they also say which pairs are the pseudoknots.
    """

    tag: str
    symbols: str
    pairs: Pairs | None = None

    @cached_property
    def pseudoknots(self) -> Pairs:
        """The pairs that this line calls pseudoknots. The others do not cross."""
        return wuss.pseudoknots_of(self.symbols, self.pairs) if self.pairs else ()


def find_track(tracks: tuple[Track, ...], tag: str) -> Track | None:
    """The track with this tag, or None."""
    return next((track for track in tracks if track.tag == tag), None)


def pseudoknot_lines(tracks: tuple[Track, ...]) -> list[Track]:
    """The lines beside SS_cons whose pairs belong to the consensus structure."""
    return [track for track in tracks if track.pairs and PSEUDOKNOT_LINE.fullmatch(track.tag)]


def with_track(tracks: tuple[Track, ...], new: Track) -> tuple[Track, ...]:
    """`new` in the place of the track with its tag, or else at the end."""
    if find_track(tracks, new.tag) is None:
        return (*tracks, new)
    return tuple(new if track.tag == new.tag else track for track in tracks)


def with_pairs(
    tracks: tuple[Track, ...], tag: str, pairs: Iterable[Iterable[int]], width: int, pseudoknots: Pairs | None = None
) -> tuple[Track, ...]:
    """The tracks with these pairs on the line of this tag, which is made if there is none.

    `pseudoknots` says which of the pairs are such; if it is None, those that the line has already keep their kind.
    """
    old, new = find_track(tracks, tag) or Track(tag, "." * width), normalised(pairs)
    if pseudoknots is None:
        pseudoknots = carried_pseudoknots(old.pairs or (), old.pseudoknots, new)
    pseudoknots = without(new, nested(new, pseudoknots))
    if (new, pseudoknots) == (old.pairs, old.pseudoknots):
        return tracks
    return with_track(tracks, Track(tag, wuss.respelt(old.symbols, new, pseudoknots), new))


@dataclass(frozen=True)
class Row:
    """A sequence in its place: `text` has one character a column, residues and gaps as they were typed."""

    name: str
    text: str
    notes: tuple[Note, ...] = ()
    tracks: tuple[Track, ...] = ()
    # The row's identity through edits, renaming and sorting; it rises in the order that rows were made.
    key: int = field(default_factory=lambda: next(_row_keys), compare=False, repr=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickled row may come from another process, so no row made here afterwards may get its key."""
        self.__dict__.update(state)
        while next(_row_keys) < self.key:
            pass

    @cached_property
    def residues(self) -> str:
        return without_gaps(self.text)

    @cached_property
    def span(self) -> tuple[int, int]:
        """The column of the first residue and the one after the last; 0, 0 without any."""
        stop = len(self.text.rstrip(GAPS))
        return (len(self.text) - len(self.text.lstrip(GAPS)), stop) if stop else (0, 0)

    @property
    def columns(self) -> NDArray[np.int32]:
        """The column of each residue."""
        return np.flatnonzero(encode(self.text) != GAP).astype(np.int32)

    @property
    def positions(self) -> NDArray[np.int32]:
        """The residue in each column, or -1."""
        filled = encode(self.text) != GAP
        return np.where(filled, np.cumsum(filled, dtype=np.int32) - 1, -1)

    @property
    def structure_track(self) -> Track | None:
        """The line with the row's own structure: SS, or else the fullest of those from 3D models."""
        if not self.tracks:
            return None
        own = find_track(self.tracks, ROW_STRUCTURE_TAG)
        if own and own.pairs:
            return own
        solved = [track for track in self.tracks if track.pairs and track.tag.endswith(PDB_STRUCTURE_SUFFIX)]
        return max(solved, key=lambda track: len(track.pairs or ()), default=own)

    @property
    def structure(self) -> Pairs | None:
        """The row's own known structure, as pairs of residue positions."""
        track = self.structure_track
        return None if track is None or track.pairs is None else moved(track.pairs, self.positions)

    @property
    def pseudoknots(self) -> Pairs:
        """Those pairs of `structure` that its line calls pseudoknots."""
        track = self.structure_track
        return moved(track.pseudoknots, self.positions) if track else ()


@dataclass(frozen=True, repr=False)
class Alignment:
    """Rows of equal width with unique names, and their annotation.

    Sequences that nobody has aligned yet are padded with gaps on the right, and have `aligned` False.
    """

    rows: tuple[Row, ...]
    tracks: tuple[Track, ...] = ()
    notes: tuple[Note, ...] = ()
    aligned: bool = True

    @classmethod
    def from_sequences(cls, sequences: Mapping[str, str]) -> "Alignment":
        """Rows from names and texts. They count as aligned if they have gaps and are all of one length."""
        if not hasattr(sequences, "items"):
            raise wrong_type("sequences", "a dict of names and sequences", sequences)
        for name, text in sequences.items():
            if not (isinstance(name, str) and isinstance(text, str)):
                raise WrongType(f"names and sequences must be str, unlike those of {name!r}")
            if not is_clean(text):
                raise foreign_character(name, next(character for character in text if not is_clean(character)))
        lengths = {len(text) for text in sequences.values()}
        aligned = len(lengths) == 1 and any(without_gaps(text) != text for text in sequences.values())
        rows = tuple(Row(name, text.ljust(max(lengths), "-")) for name, text in sequences.items())
        return cls(rows, aligned=aligned)

    def __repr__(self) -> str:
        return f"<Alignment of {len(self.rows)} rows and {self.width} columns>"

    @property
    def width(self) -> int:
        return len(self.rows[0].text) if self.rows else 0

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(row.name for row in self.rows)

    @property
    def structure(self) -> Pairs | None:
        """The consensus structure as pairs of columns, or None if there is no SS_cons line.

        It includes the pseudoknots that R2R and R-scape keep on further lines, such as SS_cons_1.
        """
        return self._consensus[0]

    @property
    def pseudoknots(self) -> Pairs:
        """Those pairs of `structure` that the file or the curator calls pseudoknots. The others do not cross."""
        return self._consensus[1]

    @cached_property
    def _consensus(self) -> tuple[Pairs | None, Pairs]:
        main = find_track(self.tracks, CONSENSUS_TAG)
        if main is None or main.pairs is None:
            return None, ()
        lines = pseudoknot_lines(self.tracks)
        if not lines:
            return main.pairs, main.pseudoknots
        # A column has one partner. A pair whose column an earlier line has taken is a base triple or an alternative.
        taken, further = {end for pair in main.pairs for end in pair}, []
        for pair in (pair for line in lines for pair in line.pairs or ()):
            if taken.isdisjoint(pair):
                taken.update(pair)
                further.append(pair)
        return tuple(sorted([*main.pairs, *further])), tuple(sorted([*main.pseudoknots, *further]))

    @cached_property
    def _row_numbers(self) -> dict[str, int]:
        return {row.name: number for number, row in enumerate(self.rows)}

    def index(self, name: str) -> int:
        if name not in self._row_numbers:
            raise RnaEditorError(f"No row is named {name!r}.")
        return self._row_numbers[name]


def foreign_character(name: str, character: str, line: int | None = None) -> RnaEditorError:
    """The error for a character that no row may hold."""
    return RnaEditorError(
        f"{name} has the character {character!r}, which is neither a nucleotide nor a gap.", line=line
    )


def require_alignment(value: object) -> None:
    """Refuses anything but an Alignment, for the public API, where a path or a dict is an easy mistake."""
    if not isinstance(value, Alignment):
        source = "read() and Alignment.from_sequences() make one"
        raise WrongType(f"an Alignment is needed, not {type(value).__name__}; {source}")


def with_rows(alignment: Alignment, changed: Mapping[int, Row]) -> Alignment:
    """The alignment with these rows exchanged, sharing all the others."""
    rows = list(alignment.rows)
    for number, row in changed.items():
        rows[number] = row
    return replace(alignment, rows=tuple(rows))


def code_matrix(rows: Iterable[Row]) -> NDArray[np.uint8]:
    """The rows as an array [row, column] of the codes of `alphabet`."""
    texts = [row.text for row in rows]
    codes = np.empty((len(texts), len(texts[0]) if texts else 0), np.uint8)
    # In batches, because encoding holds the GIL.
    for start in range(0, len(texts), _ROWS_PER_BATCH):
        batch = codes[start : start + _ROWS_PER_BATCH]
        batch[:] = encode("".join(texts[start : start + _ROWS_PER_BATCH])).reshape(batch.shape)
    return codes


def codes_at(rows: Sequence[Row], columns: NDArray[np.intp]) -> NDArray[np.uint8]:
    """`code_matrix(rows)[:, columns]` for rising columns, without reading the rest."""
    if not len(columns):
        return np.empty((len(rows), 0), np.uint8)
    texts, pieces = [row.text for row in rows], []
    for run in np.split(columns, np.flatnonzero(np.diff(columns) > _COLUMNS_PER_CUT) + 1):
        start, stop = int(run[0]), int(run[-1]) + 1
        piece = encode("".join([text[start:stop] for text in texts])).reshape(len(rows), stop - start)
        pieces.append(piece if len(run) == stop - start else piece.take(run - start, axis=1))
    return pieces[0] if len(pieces) == 1 else np.hstack(pieces)
