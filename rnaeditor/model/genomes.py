"""Stretches of genomes and contigs, as a search reads them and as rows' names refer to them."""

from typing import NamedTuple

from rnaeditor.model.alignment import Row
from rnaeditor.model.edits.coordinates import coordinates_of, without_coordinates
from rnaeditor.model.edits.residues import CONVERSIONS, reverse_complemented


class Source(NamedTuple):
    """One sequence of a database. Its number tells it from others of the same name."""

    number: int
    name: str
    description: str
    file: str


class Place(NamedTuple):
    """A stretch of a sequence, 0-based and half-open on the plus strand, and the strand on which it is read."""

    start: int
    stop: int
    minus: bool

    @classmethod
    def between(cls, first: int, last: int) -> "Place":
        """From coordinates as names and tools give them: from 1, inclusive, and falling on the minus strand."""
        return cls(min(first, last) - 1, max(first, last), first > last)

    @property
    def coordinates(self) -> tuple[int, int]:
        return (self.stop, self.start + 1) if self.minus else (self.start + 1, self.stop)

    @property
    def length(self) -> int:
        return self.stop - self.start

    def widened(self, five_prime: int, three_prime: int, within: range) -> "Place":
        """Longer by so many bases at the ends of its own strand, as far as `within` reaches."""
        left, right = (three_prime, five_prime) if self.minus else (five_prime, three_prime)
        return Place(max(self.start - left, within.start), min(self.stop + right, within.stop), self.minus)

    def coincides(self, other: "Place") -> bool:
        """Whether the two share most of the shorter one, on either strand: a hairpin often matches on both."""
        return 2 * (min(self.stop, other.stop) - max(self.start, other.start)) > min(self.length, other.length)


class Piece(NamedTuple):
    """Part of a sequence, in capitals and with T. Long sequences are read as pieces that overlap."""

    source: Source
    start: int
    letters: bytes
    is_last: bool

    @property
    def span(self) -> range:
        return range(self.start, self.start + len(self.letters))

    def residues(self, place: Place) -> str:
        """The RNA at a place that lies within the piece."""
        text = self.letters[place.start - self.start : place.stop - self.start].decode()
        return CONVERSIONS["rna"](reverse_complemented(text) if place.minus else text)


def place_of(row: Row) -> tuple[str, Place] | None:
    """The sequence and the place that the row's name gives, if it ends in /start-end."""
    found = coordinates_of(row.name)
    return None if found is None else (without_coordinates(row.name), Place.between(*found))
