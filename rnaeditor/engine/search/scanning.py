"""One pass of a model over a database, a batch at a time, so that memory does not grow with the database."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search.hits import Hit
from rnaeditor.engine.search.query import PIECE_BASES, Match, Model, batches, piece_length
from rnaeditor.model.genomes import Piece, Place

# Reads the database from its start, in pieces of a length and with an overlap.
Database = Callable[[int, int], Iterable[Piece]]

_TRUNCATIONS = {(False, False): "", (True, False): "5'", (False, True): "3'", (True, True): "both"}


def count_bases(database: Database, task: Task) -> int:
    """E-values need the size beforehand. This pass also finds a damaged file before any long work is done."""
    bases = 0
    for batch in batches(database(PIECE_BASES, 0), PIECE_BASES):
        task.report(0, "Reading the database")
        bases += sum(len(piece.letters) for piece in batch)
    return bases


def scan(model: Model, database: Database, bases: int, evalue: float, task: Task) -> list[Hit]:
    """The hits up to this E-value, the best first, and each place once."""
    margin = model.longest_hit
    found: dict[int, list[Hit]] = defaultdict(list)
    done = 0
    for batch in batches(database(piece_length(model), 2 * margin), model.batch_bases):
        task.report(min(done / bases, 1), "Searching")
        for match in model.search(batch, bases, evalue, task.quiet()):
            if not _is_at_cut(match, margin):
                found[match.piece.source.number].append(_hit(match))
        done += sum(len(piece.letters) - 2 * margin * (not piece.is_last) for piece in batch)
    # A sequence that stands in the database twice, under one name, is one place.
    distinct = {(hit.name, hit.residues): hit for hits in reversed(found.values()) for hit in _best_of_each_place(hits)}
    return sorted(distinct.values(), key=rank)


def rank(hit: Hit) -> tuple[float, float, str, int]:
    return -hit.score, hit.evalue, hit.sequence, hit.start


def _is_at_cut(match: Match, margin: int) -> bool:
    """Whether the match may have been cut short by the end of its piece. The next piece then has it whole."""
    piece, place = match.piece, match.place
    at_start = piece.start > 0 and place.stop <= piece.start + margin
    return at_start or (not piece.is_last and place.start >= piece.span.stop - margin)


def _hit(match: Match) -> Hit:
    source, residues = match.piece.source, match.piece.residues(match.place)
    about = _TRUNCATIONS[match.truncated], source.description, source.file
    return Hit(source.name, *match.place.coordinates, residues, round(match.score, 1), match.evalue, *about)


def _best_of_each_place(hits: Sequence[Hit]) -> list[Hit]:
    """For the hits on one sequence. Those that are kept are filed by where they lie, since a repeat has thousands."""
    step = max(len(hit.residues) for hit in hits)
    taken: dict[int, list[Place]] = defaultdict(list)
    kept = []
    for hit in sorted(hits, key=rank):
        place = Place.between(hit.start, hit.end)
        slot = place.start // step
        if not any(place.coincides(other) for near in (slot - 1, slot, slot + 1) for other in taken[near]):
            taken[slot].append(place)
            kept.append(hit)
    return kept
