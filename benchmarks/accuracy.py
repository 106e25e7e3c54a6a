"""Accuracy beside other aligners, the calibration of confidence, and how well suggestions find known faults.

DATA is a folder with bralibase2.sto, rfam-test.sto and rfam-test-deep.sto; docs/benchmarks.md says where they are from.
The other aligners are Debian's: apt-get install mafft muscle probcons clustalw infernal.
"""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import rnaeditor
from benchmarks import plots
from benchmarks.aligners import ADDERS, ALIGNERS, children_seconds, run_command, run_other, run_ours
from benchmarks.perturbations import perturbed
from benchmarks.reference import Case, identity, load_cases, only, residue_accuracy
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics import metrics
from rnaeditor.model.alignment import Alignment

SETS = ("bralibase2", "rfam-test", "rfam-test-deep")
_ADDED = 3
_PERTURBATIONS_PER_CASE = 5


def scores(results: Sequence[Alignment | None], cases: Sequence[Case], metric: Callable[..., float]) -> list[float]:
    """A case that failed, or whose residues changed, scores 0."""

    def score(result: Alignment | None, case: Case) -> float:
        try:
            return metric(result, case.reference) if result else 0.0
        except rnaeditor.RnaEditorError:
            return 0.0

    return [score(*each) for each in zip(results, cases, strict=True)]


def aligning(sets: dict[str, list[Case]], options: argparse.Namespace) -> None:
    """Another aligner's MCC is that of the structure which `rnaeditor fold` finds in its result."""
    table_head("aligner", *(f"{name}: SPS / MCC / CPU s" for name in sets))
    curves = {}
    for name in [*options.methods, *ALIGNERS]:
        cells, curve = [], []
        if name in METHODS:
            run_ours(sets["rfam-test"][:1], "--method", name)  # so that compiling is not counted
        for set_name, cases in sets.items():
            started = children_seconds()
            results = run_other(name, cases) if name in ALIGNERS else run_ours(cases, "--method", name)[0]
            seconds = children_seconds() - started
            sps, mcc = scores(results, cases, metrics.sps), "-"
            if cases[0].reference.structure:
                if name in ALIGNERS:
                    results = Task().map(lambda result: result and rnaeditor.fold(result), results, "Folding")
                mcc = f"{np.mean(scores(results, cases, metrics.mcc)):.3f}"
            failed = f" ({sps.count(0)} scored 0)" if 0 in sps else ""
            cells.append(f"{np.mean(sps):.3f} / {mcc} / {seconds:.0f}{failed}")
            if set_name != "rfam-test-deep":
                curve += [(identity(case.reference), score) for case, score in zip(cases, sps, strict=True)]
        table_row(name if name in ALIGNERS else f"rnaeditor `{name}`", *cells)
        if name in ALIGNERS or name == DEFAULT_METHOD:
            curves[name if name in ALIGNERS else "rnaeditor"] = np.array(curve)
    if options.plots:
        plots.accuracy_by_identity(curves, options.plots / "accuracy.png")


def added_by(command: str, reference: Alignment, count: int) -> Alignment | None:
    """What the command makes of the first `count` rows as new sequences, and the others as the alignment."""
    old, new = only(reference, range(count, len(reference.rows))), Case("", only(reference, range(count))).sequences
    return run_command(command, {"in.sto": old, "in.fa": old, "new.fa": new})


def sps_of_added(result: Alignment, reference: Alignment, count: int = _ADDED) -> float:
    """Of the residue pairs that involve one of the first `count` rows."""
    old = replace(reference, rows=reference.rows[count:])
    depths = (np.sum([row.positions >= 0 for row in each.rows], axis=0) for each in (reference, old))
    wanted = [(depth * (depth - 1)).sum() for depth in depths]
    right = metrics.sps(result, reference) * wanted[0] - metrics.sps(result, old) * wanted[1]
    return float(right / (wanted[0] - wanted[1]))


def adding(sets: dict[str, list[Case]], options: argparse.Namespace) -> None:
    cases = sets["rfam-test-deep"]
    table_head(f"adding {_ADDED} rows to the other 27", "SPS of the added rows")
    for name, command in ADDERS.items():
        results = Task().map(lambda case, command=command: added_by(command, case.reference, _ADDED), cases, name)
        table_row(name, f"{np.mean(scores(results, cases, sps_of_added)):.3f}")


def confidence(sets: dict[str, list[Case]], options: argparse.Namespace) -> None:
    def measure(case: Case) -> np.ndarray:
        ours = rnaeditor.align(case.sequences)
        predicted = rnaeditor.confidence(ours)
        return np.array([predicted[~np.isnan(predicted)], np.concatenate(residue_accuracy(ours, case.reference))])

    predicted, observed = np.hstack(Task().map(measure, sets["rfam-test"], "Aligning"))
    levels = np.floor(predicted * 10 + 0.5)
    points = np.array(
        [(predicted[levels == n].mean(), observed[levels == n].mean(), (levels == n).sum()) for n in np.unique(levels)]
    )
    table_head("PP symbol", *("0123456789*"[int(level)] for level in np.unique(levels)))
    for label, values, style in zip(
        ("predicted", "observed", "residues"), points.T, (".2f", ".2f", ",.0f"), strict=True
    ):
        table_row(label, *(format(value, style) for value in values))
    if options.plots:
        plots.calibration(points, options.plots / "calibration.png")


def suggestions(sets: dict[str, list[Case]], options: argparse.Namespace) -> None:
    random, references = np.random.default_rng(0), [case.reference for case in sets["rfam-test-deep"]]
    perturbations = [
        perturbation for each in references * _PERTURBATIONS_PER_CASE if (perturbation := perturbed(each, random))
    ]
    found = [rnaeditor.check(perturbation.alignment).suggestions for perturbation in perturbations]
    reports = [rnaeditor.check(reference) for reference in references]
    noise = [len(report.suggestions) for report in reports]
    table_head("suggestions", "measured")
    for label, most in (("the first", 1), ("among the first five", 5)):
        share = np.mean(
            [perturbation.is_among(fixes[:most]) for perturbation, fixes in zip(perturbations, found, strict=True)]
        )
        table_row(f"the fix for one of {len(perturbations)} perturbations is {label}", f"{share:.0%}")
    table_row(
        "on an untouched alignment: mean, median, most", f"{np.mean(noise):.1f}, {np.median(noise):.0f}, {max(noise)}"
    )
    table_row("untouched alignments with none", f"{noise.count(0)} of {len(noise)}")
    outliers = sum(suspect.kind in ("foreign", "reversed") for report in reports for suspect in report.suspects)
    table_row(
        "untouched rows called foreign or reversed", f"{outliers} of {sum(len(each.rows) for each in references)}"
    )


PARTS = {part.__name__: part for part in (aligning, adding, confidence, suggestions)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS), help="which of ours")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="also draw the plots there")
    chosen = parser.parse_args()
    loaded = {name: load_cases(chosen.data / f"{name}.sto") for name in SETS}
    for part_name in chosen.parts:
        PARTS[part_name](loaded, chosen)
