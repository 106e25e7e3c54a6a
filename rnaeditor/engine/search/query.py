"""What both search engines are given, and what they give back."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model import wuss
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS, IUPAC, as_rna
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import Piece, Place
from rnaeditor.model.structure import Pairs, nested

PIECE_BASES = 100_000

_AS_DASHES = str.maketrans(GAPS, "-" * len(GAPS))
_UNKNOWN_LETTER = re.compile(f"[^{''.join(IUPAC)}-]")


class Query(NamedTuple):
    """All of an alignment that a model depends on. Names, the order of rows and empty columns are no part of it."""

    texts: tuple[str, ...]
    # Neither engine can model a pseudoknot.
    pairs: Pairs

    @classmethod
    def of(cls, alignment: Alignment) -> "Query":
        filled = filled_columns(alignment.rows)
        if not np.any(filled):
            raise RnaEditorError("There are no residues to search with.")
        packed = keep_columns(alignment, filled)
        texts = (
            _UNKNOWN_LETTER.sub("N", as_rna(row.text).translate(_AS_DASHES)) for row in packed.rows if row.residues
        )
        return cls(tuple(sorted(texts)), nested(packed.structure or (), packed.pseudoknots))

    def named_texts(self) -> Iterator[tuple[str, str]]:
        """Under private names, since the tools would stumble over some of a user's."""
        return ((f"row{number}", text) for number, text in enumerate(self.texts, 1))

    def as_stockholm(self) -> str:
        structure = wuss.respelt("." * len(self.texts[0]), self.pairs, ())
        lines = [f"{name} {text}" for name, text in self.named_texts()]
        return "\n".join(["# STOCKHOLM 1.0", *lines, f"#=GC SS_cons {structure}", "//", ""])


class Match(NamedTuple):
    """A hit as an engine reports it. Its place counts from the start of the whole sequence."""

    piece: Piece
    place: Place
    score: float
    evalue: float
    # Whether it lacks the family's 5' end, and its 3' end.
    truncated: tuple[bool, bool]


class Model(Protocol):
    """A family's model in one engine."""

    @property
    def longest_hit(self) -> int: ...

    @property
    def batch_bases(self) -> int:
        """How many bases `search` should be given at a time."""

    def search(self, pieces: Sequence[Piece], database_bases: int, evalue: float, task: Task) -> list[Match]:
        """The matches on both strands up to this E-value, which is that for the whole database."""


def piece_length(model: Model) -> int:
    """Long enough that the overlaps, of two hits each, add little to the work."""
    return max(PIECE_BASES, 20 * model.longest_hit)


def place_in(piece: Piece, first: int, last: int) -> Place:
    """From an engine's coordinates within the piece."""
    return Place.between(piece.start + first, piece.start + last)


def batches(pieces: Iterable[Piece], bases: int) -> Iterator[list[Piece]]:
    """The pieces in order, in lists that each just reach so many bases."""
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece.letters)
        if size >= bases:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
