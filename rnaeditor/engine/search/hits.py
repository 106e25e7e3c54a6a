"""A search's hits, and which of them an alignment has already."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import as_rna
from rnaeditor.model.edits.coordinates import without_coordinates
from rnaeditor.model.genomes import Place, place_of

NEARLY_THE_SAME = 0.95
# A row and a hit are the same but for their ends if one holds the other, which is at least this much of it.
_LEAST_SHARE = 0.8


@dataclass(frozen=True)
class Hit:
    """One place in a database that matches the family.

    Attributes
    ----------
    sequence, description, file
        The name of the genome or contig, the rest of its header, and the file that it is in.
    start, end
        As in a row's name: from 1, with both included. On the minus strand, `start` is above `end`.
    residues
        The hit as RNA, from its 5' end.
    score, evalue
        The engine's score in bits, and how many hits as good it expects by chance in the whole database.
    truncated
        The ends of the family that the hit lacks: "5'", "3'", "both", or "" for none.
    round
        The round, from 1, in which it was accepted, or else the last. Its score is from that round.
    accepted
        Whether it is among the rows that the search added.
    known_as
        The row that is this hit, if the alignment had it before the search; otherwise None.
    nearest, identity
        The most similar row among the alignment's and the better hits, and the share of bases that they have in common.
    pairs_formed
        The share of the consensus structure's pairs that it forms, of those that it reaches. None without any.

    Examples
    --------
    >>> import rnaeditor
    >>> hit = rnaeditor.Hit("chr1", 18, 3, "GGGCGCGAAAGCGCCC", score=21.5, evalue=0.002)
    >>> hit.name, hit.strand
    ('chr1/18-3', '-')
    """

    sequence: str
    start: int
    end: int
    residues: str
    score: float
    evalue: float
    truncated: str = ""
    description: str = ""
    file: str = ""
    round: int = 1
    accepted: bool = False
    known_as: str | None = None
    nearest: str | None = None
    identity: float | None = None
    pairs_formed: float | None = None

    @property
    def name(self) -> str:
        """The name of its row: `sequence/start-end`."""
        return f"{self.sequence}/{self.start}-{self.end}"

    @property
    def strand(self) -> str:
        """Either "+" or "-"."""
        return "-" if self.start > self.end else "+"


def is_nearly_a_row(hit: Hit) -> bool:
    return hit.identity is not None and hit.identity >= NEARLY_THE_SAME


def status_of(hit: Hit) -> str:
    """In words, what the hit would bring to the alignment."""
    if hit.known_as is not None:
        return "in the alignment"
    if is_nearly_a_row(hit):
        return "identical" if hit.identity == 1 else "nearly the same"
    return "new"


def with_known_rows(hits: Sequence[Hit], alignment: Alignment) -> list[Hit]:
    """The hits, each with the row that it already is.

    That is a row at the same place. A row without a place, or at the hit's place on a sequence of another name (another
    accession of the genome), is taken for the first hit that has its residues; further copies are other places.
    """
    # A row on a sequence that has hits of its own is from that sequence, however like it another strain may be.
    searched = {hit.sequence for hit in hits}
    unclaimed = {
        row.name: as_rna(row.residues)
        for row in alignment.rows
        if without_coordinates(row.name) not in searched or not place_of(row)
    }
    names, without_place = set(alignment.names), []
    # Filed by where they start, so that a hit is compared only with its neighbours.
    step = max(alignment.width, *(len(hit.residues) for hit in hits), 1)
    placed: dict[int, list[tuple[str, str, Place]]] = defaultdict(list)
    for row in alignment.rows:
        if found := place_of(row):
            placed[found[1].start // step].append((row.name, *found))
        else:
            without_place.append(row.name)

    def row_of(hit: Hit) -> str | None:
        # A database may hold the rows themselves, under their whole names.
        if hit.sequence in names and hit.residues in as_rna(alignment.rows[alignment.index(hit.sequence)].residues):
            return hit.sequence
        place = Place.between(hit.start, hit.end)
        near = (each for shift in (-1, 0, 1) for each in placed.get(place.start // step + shift, ()))
        there = {name: source for name, source, other in near if place.coincides(other)}
        if own := next((name for name, source in there.items() if source == hit.sequence), None):
            return own
        for name in (*there, *without_place):
            if name in unclaimed and _is_same(hit.residues, unclaimed[name]):
                del unclaimed[name]
                return name
        return None

    return [replace(hit, known_as=row_of(hit)) for hit in hits]


def _is_same(hit: str, row: str) -> bool:
    shorter, longer = sorted((hit, row), key=len)
    return len(shorter) >= _LEAST_SHARE * len(longer) and shorter in longer
