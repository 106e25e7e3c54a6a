"""Consensus structures with and without pseudoknots, on whole seeds and on five rows of each."""

import argparse
import math
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

import rnaeditor
from benchmarks.reference import load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, code_matrix, find_track
from rnaeditor.model.alphabet import CAN_PAIR
from rnaeditor.model.structure import Pair, Pairs, as_array


@dataclass
class Tally:
    """MCC is the root of sensitivity times precision, over the canonical pairs of all rows.

    A pseudoknot, one letter of SS_cons, is found if two of its pairs are, and two of the pairs that it crosses. A case
    is unlisted if the prediction has crossing pairs and the reference has none.
    """

    TITLES: ClassVar = ("MCC", "pseudoknots found", "unlisted")

    mccs: list[float] = field(default_factory=list)
    found: list[bool] = field(default_factory=list)
    unlisted: list[bool] = field(default_factory=list)

    def add(self, reference: Alignment, predicted: Pairs) -> None:
        codes, true, ours = code_matrix(reference.rows), set(reference.structure or ()), set(predicted)

        def formed(pairs: set[Pair]) -> int:
            left, right = as_array(tuple(pairs)).T
            return int(CAN_PAIR[codes[:, left], codes[:, right]].sum())

        self.mccs.append(formed(true & ours) / (math.sqrt(formed(true) * formed(ours)) or 1))
        track = find_track(reference.tracks, CONSENSUS_TAG)
        for letter in filter(str.isupper, set(track.symbols)):
            helix = {pair for pair in true if track.symbols[pair[0]] == letter}
            if len(helix) > 1 and len(others := crossed(helix, true)) > 1:
                self.found.append(len(helix & ours) > 1 and len(others & ours) > 1)
        if not crossed(true, true):
            self.unlisted.append(bool(crossed(ours, ours)))

    @property
    def cells(self) -> tuple[str, ...]:
        return f"{np.mean(self.mccs):.4f}", *(f"{sum(each)} of {len(each)}" for each in (self.found, self.unlisted))


def crossed(helix: set[Pair], pairs: set[Pair]) -> set[Pair]:
    return {(k, m) for k, m in pairs if any(i < k < j < m or k < i < m < j for i, j in helix)}


def drawn_rows(alignment: Alignment, count: int, random: np.random.Generator) -> Alignment:
    numbers = sorted(random.choice(len(alignment.rows), min(count, len(alignment.rows)), replace=False))
    return replace(alignment, rows=tuple(alignment.rows[number] for number in numbers))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=Path, help="Stockholm, one whole seed a record")
    parser.add_argument("--draws", type=int, default=3, help="of five rows from each seed")
    options, random = parser.parse_args(), np.random.default_rng(0)
    whole = [case.reference for case in load_cases(options.seeds)]
    few = [drawn_rows(seed, 5, random) for seed in whole for _ in range(options.draws)]
    table_head("rows", "structure", *Tally.TITLES, "CPU")
    for title, references in (("all", whole), ("five", few)):
        for pseudoknots in (False, True):
            clear_caches()
            tally, seconds = Tally(), 0.0
            for reference in references:
                bare = Alignment(tuple(replace(row, tracks=()) for row in reference.rows))
                started = time.process_time()
                pairs = rnaeditor.consensus(bare, pseudoknots=pseudoknots).pairs
                seconds += time.process_time() - started
                tally.add(reference, pairs)
            table_row(title, "with pseudoknots" if pseudoknots else "nested", *tally.cells, f"{seconds:.0f} s")


if __name__ == "__main__":
    main()
