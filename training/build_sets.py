"""Builds the training and test sets from Rfam's seed file.

Each set takes its families from families.toml, so a test family is never one that the shipped models were trained on.
Rows are drawn with a seed made of the set's and the family's names: one seed file always gives the same sets.
"""

import argparse
import gzip
import io
import random
import re
import sys
import tomllib
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rnaeditor import Alignment, RnaEditorError, read, write
from rnaeditor.formats import brackets
from rnaeditor.model.alignment import CONSENSUS_TAG, Note, Row, Track, find_track
from rnaeditor.model.alphabet import as_bytes, as_rna
from rnaeditor.model.marks import note_text

FAMILIES_FILE = Path(__file__).with_name("families.toml")


class Recipe(NamedTuple):
    # The rows of a case; None takes the seed whole, with its pseudoknots.
    rows: int | None
    for_training: bool = False


SETS = {
    "rfam-train": Recipe(5, for_training=True),
    "rfam-train-seeds": Recipe(None, for_training=True),
    "rfam-test": Recipe(5),
    "rfam-test-deep": Recipe(30),
    "rfam-test-seeds": Recipe(None),
    "rfam-long": Recipe(5),
}
# The benchmarks of speed read these as they are: the widest seed and the deepest.
UNCHANGED = {"RF02541": "rfam-23S-seed", "RF00005": "RF00005"}
# 5S rRNA, tRNA, SRP RNA, U5 and the group II intron. BRAliBase is a test set too.
BRALIBASE_FAMILIES = ("RF00001", "RF00005", "RF00017", "RF00020", "RF00029")

_MOST_IDENTICAL_PERCENT = 90
_MOST_ROWS = 200
_DRAWS = 200
_ACCESSION = re.compile(rb"^#=GF\s+AC\s+(RF\d+)", re.MULTILINE)
_GAP = ord("-")

# The name of a set -> a family's accession -> its number of cases.
Plan = dict[str, dict[str, int]]
Notify = Callable[[str], object]


class Family(NamedTuple):
    # Rfam's clan or, for a family in none, its own accession.
    clan: str
    # In capitals, with U for T and - for every gap.
    rows: list[str]
    structure: str

    @classmethod
    def of(cls, accession: str, record: bytes) -> "Family":
        try:
            seed = read(io.BytesIO(record), notify=lambda _notice: None)
        except RnaEditorError as error:
            raise RnaEditorError(f"The seed of {accession} cannot be read: {error.cause}") from error
        track = find_track(seed.tracks, CONSENSUS_TAG)
        if track is None:
            raise RnaEditorError(f"The seed of {accession} has no SS_cons line.")
        rows = [re.sub("[^A-Z]", "-", as_rna(row.text)) for row in seed.rows if row.residues]
        return cls(note_text(seed.notes, "CL") or accession, rows, brackets.spell(track))


def build_sets(seed_file: Path, folder: Path, plan: Plan, notify: Notify) -> None:
    """Writes each set that gets a case. `notify` is told the size of each, and of whatever it lacks."""
    listed = {accession for counts in plan.values() for accession in counts}
    records = seed_records(seed_file, {*listed, *UNCHANGED, *BRALIBASE_FAMILIES})
    if listed.isdisjoint(records):
        raise RnaEditorError("It has none of the listed families. Is it Rfam.seed?", source=str(seed_file))
    families = {accession: Family.of(accession, record) for accession, record in records.items()}
    tested = {accession for name, counts in plan.items() if not SETS[name].for_training for accession in counts}
    test_clans = {families[accession].clan for accession in {*tested, *BRALIBASE_FAMILIES} & families.keys()}

    folder.mkdir(parents=True, exist_ok=True)
    for name, counts in plan.items():
        present = [accession for accession in sorted(counts) if accession in families]
        # Clans change between releases.
        related = [each for each in present if SETS[name].for_training and families[each].clan in test_clans]
        drawn = {
            accession: list(draw_cases(name, accession, families[accession], counts[accession]))
            for accession in present
            if accession not in related
        }
        cases = [case for found in drawn.values() for case in found]
        if cases:
            write(cases, folder / f"{name}.sto")
        else:
            # One left from another seed file would pass for part of these sets.
            (folder / f"{name}.sto").unlink(missing_ok=True)
        notify(f"{name}.sto: {len(cases):,} of {sum(counts.values()):,} cases")
        lacking = {
            "not in the seed file": sorted(counts.keys() - families.keys()),
            "left out, since a test family is of the same clan": related,
            "too few rows that differ enough": [each for each, found in drawn.items() if len(found) < counts[each]],
        }
        for cause, accessions in lacking.items():
            if accessions:
                more = f" and {len(accessions) - 6} more" if len(accessions) > 6 else ""
                notify(f"  {cause}: {', '.join(accessions[:6])}{more}")
    for accession, name in UNCHANGED.items():
        if accession in records:
            (folder / f"{name}.sto").write_bytes(records[accession])
        notify(f"{name}.sto: {'the whole seed' if accession in records else f'{accession} is not in the seed file'}")


def read_plan(path: Path) -> Plan:
    try:
        tables = tomllib.loads(path.read_text("utf-8"))
        plan = {
            name: {accession: int(count) for count, text in table.items() for accession in text.split()}
            for name, table in tables.items()
        }
    except (ValueError, AttributeError) as error:
        raise RnaEditorError(f"This is not a list like {FAMILIES_FILE.name}: {error}", source=str(path)) from error
    if unknown := plan.keys() - SETS.keys():
        raise RnaEditorError(f"There is no set {min(unknown)}; there are {', '.join(SETS)}.", source=str(path))
    return plan


def seed_records(path: Path, wanted: Collection[str]) -> dict[str, bytes]:
    """The Stockholm records of these accessions. The thousands of others are passed over without being parsed."""
    with path.open("rb") as file:
        is_gzipped = file.read(2) == b"\x1f\x8b"
    records, lines = {}, []
    try:
        with gzip.open(path) if is_gzipped else path.open("rb") as file:
            for line in file:
                if not line.startswith(b"//"):
                    lines.append(line)
                    continue
                # Where seeds without a last newline were joined into one file, the next one starts on this line.
                record, lines = b"".join(lines).lstrip() + b"//\n", [line[2:]]
                if (found := _ACCESSION.search(record)) and found[1].decode() in wanted:
                    records[found[1].decode()] = record
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise RnaEditorError(f"The file is damaged or cut short: {error}", source=str(path)) from error
    if any(line.startswith(b"# STOCKHOLM") for line in lines):
        raise RnaEditorError("The file is cut short: its last record does not end in //.", source=str(path))
    return records


def draw_cases(name: str, accession: str, family: Family, count: int) -> Iterator[Alignment]:
    """Up to `count` cases for this set. No two are the same, though they may have rows in common."""
    generator, size = random.Random(f"{name} {accession}"), SETS[name].rows
    if size is None:
        kept = sorted(_shuffled(len(family.rows), generator)[:_MOST_ROWS])
        yield _case(accession, [family.rows[number] for number in kept], family.structure)
        return
    # Rfam spells pseudoknots with letters.
    nested = re.sub("[A-Za-z]", ".", family.structure)
    seen: set[frozenset[str]] = set()
    for _ in range(_DRAWS):
        if len(seen) >= count:
            return
        rows = _dissimilar([family.rows[number] for number in _shuffled(len(family.rows), generator)], size)
        if len(rows) == size and frozenset(rows) not in seen:
            seen.add(frozenset(rows))
            yield _case(f"{accession}.{len(seen)}", rows, nested)


def _shuffled(count: int, generator: random.Random) -> list[int]:
    # Of the generator's methods, only `random` is promised to give the same numbers in every version of Python.
    return sorted(range(count), key=lambda _number: generator.random())


def _dissimilar(rows: Sequence[str], size: int) -> list[str]:
    """The first `size` rows that are not too like an earlier choice: identical columns over the shorter's length."""
    chosen: list[str] = []
    letters, lengths = np.empty((size, len(rows[0])), np.uint8), np.empty(size, int)
    for row in rows:
        own, count = as_bytes(row), len(chosen)
        letters[count], lengths[count] = own, np.count_nonzero(own != _GAP)
        identical = np.count_nonzero((letters[:count] == own) & (own != _GAP), axis=1)
        if np.all(100 * identical <= _MOST_IDENTICAL_PERCENT * np.minimum(lengths[:count], lengths[count])):
            chosen.append(row)
            if len(chosen) == size:
                break
    return chosen


def _case(name: str, rows: Sequence[str], structure: str) -> Alignment:
    """These rows as s1, s2 and so on, without the columns that they leave empty or the pairs of those columns."""
    letters = np.array([as_bytes(row) for row in rows])
    filled = (letters != _GAP).any(axis=0)
    symbols = np.full(len(structure), ".")
    for i, j in brackets.parse(structure):
        if filled[i] and filled[j]:
            symbols[[i, j]] = (structure[i], structure[j]) if structure[i].isalpha() else ("(", ")")
    text = "".join(symbols[filled])
    return Alignment(
        tuple(Row(f"s{number}", row.tobytes().decode()) for number, row in enumerate(letters[:, filled], 1)),
        tracks=(Track(CONSENSUS_TAG, text, brackets.parse(text)),),
        notes=(Note("ID", name),),
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m training.build_sets", description=__doc__)
    parser.add_argument("seeds", type=Path, metavar="SEEDS", help="Rfam.seed, gzipped or not")
    parser.add_argument("folder", type=Path, metavar="DATA", help="the folder to write the sets to")
    parser.add_argument("--families", type=Path, default=FAMILIES_FILE, help="your own list, in place of families.toml")
    options = parser.parse_args(arguments)
    try:
        build_sets(options.seeds, options.folder, read_plan(options.families), print)
    except (RnaEditorError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
