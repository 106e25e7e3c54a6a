"""What a search finds in a genome and in a shuffled one, and its time and memory on one genome and on ten.

    python -m benchmarks.search ALIGNMENT GENOME HITS

HITS has a line of titles, and then the start and the end of each known hit in GENOME, which holds one sequence. The ten
genomes are copies of it under other names. Each search runs in a process of its own, after the engine is loaded. Time
is CPU time, with that of Infernal's programs; memory is the peak of our own process. Infernal's model is calibrated
first, unless it is kept from an earlier run. It does not run on Windows.
"""

import argparse
import multiprocessing
import os
import random
import resource
import sys
import tempfile
from pathlib import Path

import rnaeditor
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.search import engines
from rnaeditor.formats import database
from rnaeditor.model.genomes import Place

COPIES = 10


def measure(alignment: Path, genome: Path, engine: str, rounds: int) -> tuple[list[Place], float, float]:
    """The places that were added, the seconds and the megabytes."""
    start = rnaeditor.read(alignment)
    rnaeditor.add(start, {"warm-up": start.rows[0].residues})
    before = sum(os.times()[:4])
    result = rnaeditor.search(start, genome, engine=engine, rounds=rounds)
    seconds = sum(os.times()[:4]) - before
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [Place.between(hit.start, hit.end) for hit in result.hits if hit.accepted], seconds, peak / 1e6


def in_own_process(*arguments: object) -> tuple[list[Place], float, float]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(measure, arguments)


def write_variants(genome: Path, folder: Path) -> dict[str, Path]:
    letters = bytearray().join(piece.letters for piece in database.pieces([genome], 1_000_000, 0))
    with (folder / "ten.fa").open("wb") as file:
        file.writelines(b">copy%d\n%b\n" % (number, letters) for number in range(COPIES))
    random.Random(0).shuffle(letters)
    (folder / "shuffled.fa").write_bytes(b">shuffled\n%b\n" % letters)
    return {"the genome": genome, "shuffled": folder / "shuffled.fa", "ten copies": folder / "ten.fa"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("alignment", "genome", "hits"):
        parser.add_argument(name, type=Path, metavar=name.upper())
    options = parser.parse_args()
    known = [Place.between(*map(int, line.split()[:2])) for line in options.hits.read_text().splitlines()[1:]]
    runs = [(engines.HMMER, rounds, "the genome") for rounds in (1, 2, 3)]
    runs += [(engines.HMMER, 1, "shuffled"), (engines.HMMER, 1, "ten copies")]
    with tempfile.TemporaryDirectory() as folder:
        genomes = write_variants(options.genome, Path(folder))
        if engines.default_engine() == engines.INFERNAL:
            runs += [(engines.INFERNAL, 1, name) for name in genomes]
            seconds = in_own_process(options.alignment, options.genome, engines.INFERNAL, 1)[1]
            print(f"The first search with Infernal took {seconds:.0f} s.")
        table_head("engine", "rounds", "database", "added", f"of the {len(known)} known", "same ends", "seconds", "MB")
        for engine, rounds, name in runs:
            added, seconds, peak = in_own_process(options.alignment, genomes[name], engine, rounds)
            found = sum(any(place.minus == each.minus and place.coincides(each) for each in added) for place in known)
            counts = map(str, (len(added), found, len(set(added) & set(known))))
            table_row(engines.ENGINES[engine], str(rounds), name, *counts, f"{seconds:.1f}", f"{peak:.0f}")


if __name__ == "__main__":
    main()
