"""How well mixed families are told apart, and how fast.

    python -m benchmarks.clustering rfam-test.sto [--local] [--draws 10]

A draw holds the five sequences of one case from each of 19 families, and dinucleotide-shuffled copies of two of those
families as decoys. MCC is over the pairs of real sequences. With --local, each gets 30 random bases on either side.
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.reference import Case, load_cases
from rnaeditor.api.clustering import Clustering, cluster
from rnaeditor.model.alignment import Alignment

FAMILIES, DECOY_FAMILIES, FLANK = 19, 2, 30


class Draw(NamedTuple):
    sequences: Alignment
    families: list[str]  # of the first rows; the decoys follow

    def mcc(self, labels: Sequence[int | None]) -> float:
        a, b = np.triu_indices(len(self.families), 1)
        families, found = np.array(self.families), np.array([label or 0 for label in labels])
        related, together = families[a] == families[b], (found[a] == found[b]) & (found[a] > 0)
        return float(np.corrcoef(related, together)[0, 1]) if together.std() else 0.0

    def clustered_decoys(self, labels: Sequence[int | None]) -> int:
        return sum(label is not None for label in labels[len(self.families) :])


def shuffled(sequence: str, chance: random.Random) -> str:
    """With the same dinucleotides: a random walk that uses each once, tried until it does not get stuck."""
    while True:
        successors = defaultdict(list)
        for first, second in pairwise(sequence):
            successors[first].append(second)
        for letters in successors.values():
            chance.shuffle(letters)
        walk = [sequence[0]]
        while successors[walk[-1]]:
            walk.append(successors[walk[-1]].pop())
        if len(walk) == len(sequence):
            return "".join(walk)


def flanked(sequence: str, length: int, chance: random.Random) -> str:
    return "".join([*chance.choices("ACGU", k=length), sequence, *chance.choices("ACGU", k=length)])


def by_family(cases: Sequence[Case]) -> list[list[Case]]:
    families = defaultdict(list)
    for case in cases:
        families[case.family].append(case)
    return list(families.values())


def draw(cases: Sequence[Case], seed: int, local: bool) -> Draw:
    chance = random.Random(seed)
    chosen = [chance.choice(family) for family in chance.sample(by_family(cases), FAMILIES)]
    texts = [row.residues for case in chosen for row in case.reference.rows]
    texts += [shuffled(row.residues, chance) for case in chosen[:DECOY_FAMILIES] for row in case.reference.rows]
    rows = {f"s{number}": flanked(text, FLANK * local, chance) for number, text in enumerate(texts)}
    return Draw(Alignment.from_sequences(rows), [case.family for case in chosen for _ in case.reference.rows])


def _motif_overlaps(mixture: Draw, found: Clustering) -> list[float]:
    """For each real row of a cluster: the intersection of its located and its true motif, over their union."""
    overlaps = []
    for label, members in enumerate(found.clusters, 1):
        for member, name in zip(members, found.alignment(label).names, strict=True):
            if member < len(mixture.families):
                first, last = map(int, name.rpartition("/")[2].split("-"))
                located = set(range(first - 1, last))
                true = set(range(FLANK, len(mixture.sequences.rows[member].residues) - FLANK))
                overlaps.append(len(located & true) / len(located | true))
    return overlaps


def _time_hundred(cases: Sequence[Case], local: bool) -> None:
    texts = sorted((row.residues for case in cases for row in case.reference.rows), key=lambda t: abs(len(t) - 100))
    started, computing = time.perf_counter(), time.process_time()
    cluster(Alignment.from_sequences({f"s{number}": text for number, text in enumerate(texts[:100])}), local=local)
    print(
        f"100 sequences of about 100 nt: {time.perf_counter() - started:.1f} s, "
        f"and {time.process_time() - computing:.1f} s of processor time apart from folding"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("reference_set", type=Path)
    parser.add_argument("--local", action="store_true")
    parser.add_argument("--draws", type=int, default=10)
    options = parser.parse_args()
    cases = load_cases(options.reference_set)
    _time_hundred(cases, options.local)
    scores, decoys, clustered, overlaps = [], 0, 0, []
    for seed in range(options.draws):
        mixture = draw(cases, seed, options.local)
        found = cluster(mixture.sequences, local=options.local)
        scores.append(mixture.mcc(found.labels))
        decoys += len(found.labels) - len(mixture.families)
        clustered += mixture.clustered_decoys(found.labels)
        overlaps += _motif_overlaps(mixture, found) if options.local else []
        print(f"draw {seed}: MCC {scores[-1]:.3f}, {len(found.clusters)} clusters", flush=True)
    print(f"mean MCC {np.mean(scores):.3f}; {clustered} of {decoys} decoys in a cluster")
    if overlaps:
        print(f"mean overlap of located and true motifs {np.mean(overlaps):.3f}")


if __name__ == "__main__":
    main()
