"""The covariation test: its agreement with R-scape, its false positives on simulated alignments, and its time.

DATA has rfam-23S-seed.sto, and a folder covariation/ with seeds.sto and R-scape's results as pairs.tsv and helices.tsv.
"""

import argparse
import csv
import time
from pathlib import Path

import numpy as np

import rnaeditor
from benchmarks.simulation import evolved
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.covariation.results import SIGNIFICANT_BELOW, Support, support_of
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.marks import note_text


def timed(alignment: rnaeditor.Alignment) -> tuple[rnaeditor.CovariationReport, float]:
    clear_caches()
    started = time.process_time()
    return rnaeditor.covariation(alignment), time.process_time() - started


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def agreement(data: Path) -> None:
    seeds = rnaeditor.read_all(data / "covariation" / "seeds.sto", notify=lambda _notice: None)
    timed(seeds[0])
    results = {note_text(seed.notes, "AC"): timed(seed) for seed in seeds}
    ours: dict[str, set] = {"one-set": set(), "two-set": set(), "helices": set()}
    theirs: dict[str, set] = {test: set() for test in ours}
    for name, (report, _) in results.items():
        for pair in report.pairs:
            for test, evalue in (("one-set", pair.evalue), ("two-set", pair.evalue_given)):
                if evalue is not None and evalue < SIGNIFICANT_BELOW:
                    ours[test].add((name, pair.left + 1, pair.right + 1))
        for helix in report.helices:
            if helix.evalue is not None and helix.evalue < SIGNIFICANT_BELOW:
                ours["helices"].add((name, helix.pairs[0][0] + 1))
    for line in read_table(data / "covariation" / "pairs.tsv"):
        if line["score"] and float(line["evalue"]) < SIGNIFICANT_BELOW:
            theirs[line["test"]].add((line["accession"], int(line["left"]), int(line["right"])))
    for line in read_table(data / "covariation" / "helices.tsv"):
        if float(line["lancaster_evalue"]) < SIGNIFICANT_BELOW:
            theirs["helices"].add((line["accession"], int(line["left_range"].split("-")[0])))
    table_head("significant", "ours", "R-scape's", "both", "F1")
    for test in ours:
        counts = len(ours[test]), len(theirs[test]), len(ours[test] & theirs[test])
        table_row(test, *map(str, counts), f"{2 * counts[2] / (counts[0] + counts[1]):.3f}")
    seconds = [seconds for _, seconds in results.values()]
    print(f"\nCPU a seed: median {np.median(seconds):.2f} s, most {max(seconds):.2f} s")


def false_positives(count: int) -> None:
    random, found = np.random.default_rng(0), []
    for _ in range(count):
        shape = int(random.choice([10, 20, 40, 80])), int(random.integers(60, 160))
        true = evolved(*shape, random, height=random.uniform(0.15, 0.6), fragments=0.1, deletions=3)
        aligned = rnaeditor.align({row.name: row.residues for row in true.rows})
        reports = [rnaeditor.covariation(each) for each in (true, rnaeditor.realign(true), aligned)]
        one_set = [sum(support_of(pair) == Support.SIGNIFICANT for pair in report.pairs) for report in reports]
        found.append([*one_set, reports[-1].observed + len(reports[-1].outside), len(aligned.structure or ())])
    table_head(f"{count} alignments without structure", "pairs an alignment")
    titles = "one-set, as simulated", "one-set, realigned", "one-set, aligned anew", "two-set, aligned anew and folded"
    for title, mean in zip((*titles, "predicted pairs"), np.mean(found, axis=0), strict=True):
        table_row(title, f"{mean:.2f}")


def scaling(data: Path) -> None:
    timed(evolved(30, 60, np.random.default_rng(0)))
    cases = {f"{rows:,} × 200": evolved(rows, 200, np.random.default_rng(0)) for rows in (250, 1000, 4000, 16000)}
    table_head("alignment", "CPU", "a row")
    for title, alignment in (cases | {"23S seed": rnaeditor.read(data / "rfam-23S-seed.sto")}).items():
        seconds = timed(alignment)[1]
        table_row(title, f"{seconds:.2f} s", f"{1000 * seconds / len(alignment.rows):.2f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", choices=("agreement", "simulated", "time"))
    parser.add_argument("--simulations", type=int, default=40)
    options = parser.parse_args()
    if options.only in (None, "agreement"):
        agreement(options.data)
    if options.only in (None, "simulated"):
        false_positives(options.simulations)
    if options.only in (None, "time"):
        scaling(options.data)
