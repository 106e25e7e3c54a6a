"""The loop of a search: build a model, scan, fit the hits in, and go round again with them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search.candidates import Add, Candidates
from rnaeditor.engine.search.engines import build_model, must_calibrate
from rnaeditor.engine.search.hits import Hit, with_known_rows
from rnaeditor.engine.search.query import Query
from rnaeditor.engine.search.scanning import Database, count_bases, rank, scan
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.genomes import Place

# Hits are listed up to this E-value, so that a curator sees where chance begins.
LISTED_EVALUE = 10.0


class Outcome(NamedTuple):
    hits: tuple[Hit, ...]
    candidates: Candidates
    bases: int
    rounds: int


def search_in_rounds(
    alignment: Alignment,
    database: Database,
    engine: str,
    evalue: float,
    rounds: int,
    calibration: float,
    add: Add,
    task: Task,
) -> Outcome:
    """Stops early after a round that accepts nothing, since the next would have the same model."""
    bases = count_bases(database, task)
    accepted: list[Hit] = []
    grown = alignment
    for number, whole in enumerate(task.parts(rounds), 1):
        part, query = _in_round(whole, number, rounds), Query.of(grown)
        building = 0.75 if must_calibrate(engine, query, calibration) else 0.02
        model = build_model(engine, query, calibration, part.part(0, building))
        part = part.part(building, 1)
        found = scan(model, database, bases, max(evalue, LISTED_EVALUE), part.part(0, 0.7))
        found = with_known_rows([replace(hit, round=number) for hit in _not_among(found, accepted)], alignment)
        known = [hit for hit in found if hit.known_as is not None]
        others = [hit for hit in found if hit.known_as is None]
        new = [replace(hit, accepted=True) for hit in others if hit.evalue <= evalue]
        accepted += new
        is_last = number == rounds or not new
        doubtful = [hit for hit in others if hit.evalue > evalue] if is_last else []
        candidates = Candidates.of(alignment, [*accepted, *doubtful], add, part.part(0.7, 0.98))
        if is_last:
            break
        grown = candidates.fitted
    hits = sorted([*known, *candidates.compared(task.part(1, 1))], key=rank)
    return Outcome(tuple(hits), candidates, bases, number)


def _not_among(hits: Sequence[Hit], accepted: Sequence[Hit]) -> list[Hit]:
    """A later round finds the places of the earlier ones again, perhaps with other ends."""
    earlier: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for hit in accepted:
        earlier[hit.file, hit.sequence].append(Place.between(hit.start, hit.end))
    return [
        hit
        for hit in hits
        if not any(map(Place.between(hit.start, hit.end).coincides, earlier.get((hit.file, hit.sequence), ())))
    ]


def _in_round(task: Task, number: int, rounds: int) -> Task:
    progress = task.progress
    if progress is None or rounds == 1:
        return task
    return replace(task, progress=lambda done, activity: progress(done, f"Round {number}: {activity.lower()}"))
