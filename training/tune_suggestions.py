"""Prints what each pair of least gains does to suggestions: faults found, and noise on untouched alignments."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.perturbations import perturbed
from benchmarks.reference import load_cases, only
from rnaeditor.engine.review.findings import Suggestion
from rnaeditor.engine.review.fixes import possible_fixes
from rnaeditor.engine.review.refits import refit_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.structure import partners
from training.variations import distinct_rows

_PERTURBATIONS_PER_ALIGNMENT = 3


def all_fixes(alignment: Alignment) -> list[tuple[Suggestion, int]]:
    partner, locked, task = (
        partners(alignment.structure or (), alignment.width),
        np.zeros(alignment.width, bool),
        Task(),
    )
    found = refit_rows(
        alignment,
        alignment.rows,
        lambda refit: list(possible_fixes(refit, partner, locked, task)),
        Settings(),
        task,
    )
    return sorted((fix for fixes in found for fix in fixes), key=lambda fix: -fix[0].gain)


def report(alignments: list[Alignment]) -> None:
    random = np.random.default_rng(0)
    untouched = [all_fixes(alignment) for alignment in alignments]
    perturbations = [
        perturbation for each in alignments * _PERTURBATIONS_PER_ALIGNMENT if (perturbation := perturbed(each, random))
    ]
    after = [all_fixes(perturbation.alignment) for perturbation in perturbations]
    print("least gain, in loops, found among the first five, suggestions per untouched row")
    for least, in_loops in [(gain, gain * factor) for gain in (2, 3, 4, 5, 6) for factor in (1, 2, 100)]:
        shown = [
            [fix for fix, restored in fixes if restored >= 0 and fix.gain >= (least if restored else in_loops)]
            for fixes in (*after, *untouched)
        ]
        found = np.mean(
            [perturbation.is_among(fixes[:5]) for perturbation, fixes in zip(perturbations, shown, strict=False)]
        )
        noise = sum(map(len, shown[len(after) :])) / sum(len(alignment.rows) for alignment in alignments)
        print(f"{least}\t{in_loops}\t{found:.3f}\t{noise:.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=Path, help="the training seeds")
    generator = np.random.default_rng(0)
    seeds = [case.reference for case in load_cases(parser.parse_args().seeds) if case.reference.width <= 200]
    subsets = [only(seed, distinct_rows(seed, 30, 0.9, generator)) for seed in seeds]
    report([subset for subset in subsets if len(subset.rows) >= 20])
