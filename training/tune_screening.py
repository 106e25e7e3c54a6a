"""Prints what each least doubt does to the check of deep alignments: the rows that are fitted, and the fixes kept."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.perturbations import perturbed
from benchmarks.reference import load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.review.row_checks import fitted_rows
from rnaeditor.engine.review.screening import screened
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Alignment

_PERTURBATIONS = 6


def report(seeds: list[Alignment]) -> None:
    random, rows = np.random.default_rng(0), []
    for seed in seeds:
        spoilt = set()
        for _ in range(_PERTURBATIONS):
            if perturbation := perturbed(seed, random):
                seed = perturbation.alignment
                spoilt.add(perturbation.row)
        checks = fitted_rows(seed, seed.rows, range(len(seed.rows)), Settings(), Task())
        doubts = screened(seed.rows, seed.structure or (), Task())[:, 0]
        rows += zip(
            doubts,
            (bool(checks[row.key].fixes) for row in seed.rows),
            map(spoilt.__contains__, seed.names),
            strict=True,
        )
    doubt, has_fix, is_spoilt = map(np.array, zip(*rows, strict=True))
    print(f"{len(seeds)} seeds, {len(rows)} rows, {has_fix.sum()} with a fix, {is_spoilt[has_fix].sum()} spoilt")
    table_head("least doubt", "rows fitted", "of those with a fix", "of the spoilt ones")
    for least in (0.25, 0.5, 0.75, 1, 1.5):
        fitted = doubt >= least
        table_row(
            f"{least}", *(f"{part.mean():.1%}" for part in (fitted, fitted[has_fix], fitted[has_fix & is_spoilt]))
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=Path, help="the training seeds to choose by, or the test seeds to measure on")
    cases = load_cases(parser.parse_args().seeds)
    report([case.reference for case in cases if len(case.reference.rows) >= 80 and case.reference.width <= 320])
