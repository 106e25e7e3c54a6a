"""Accuracy on rows as a search returns them: aligning beside MAFFT, and adding to a deep seed beside cmalign.

SET is a reference set, such as rfam-test-deep.sto. Each SEED is an alignment of some hundred rows with an SS_cons.
"""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

import rnaeditor
from benchmarks.accuracy import added_by, scores, sps_of_added
from benchmarks.aligners import ADDERS, children_seconds, run_command, run_ours
from benchmarks.as_found import KINDS, as_found
from benchmarks.reference import Case, load_cases, only
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics import metrics

_ALIGNED_ROWS = 10
_ADDED, _OLD = 300, 400
_MAFFT = "mafft --localpair --maxiterate 1000 --quiet --preservecase in.fa"
_ADDERS = {
    "rnaeditor add": ADDERS["rnaeditor add"],
    "cmalign": ADDERS["cmalign"].replace(" -g --notrunc", ""),
    "cmalign -g": ADDERS["cmalign"].replace(" --notrunc", ""),
}


def aligning(cases: Sequence[Case]) -> None:
    table_head("rows", "rnaeditor: SPS / MCC", "MAFFT L-INS-i: SPS")
    for kind in KINDS:
        random = np.random.default_rng(0)
        firsts = [only(case.reference, range(min(_ALIGNED_ROWS, len(case.reference.rows)))) for case in cases]
        found = [Case(case.name, as_found(first, kind, random)) for case, first in zip(cases, firsts, strict=True)]
        ours = run_ours(found)[0]
        theirs = Task().map(lambda case: run_command(_MAFFT, {"in.fa": case.sequences}), found, "MAFFT")
        sps, mcc = (np.mean(scores(ours, found, metric)) for metric in (metrics.sps, metrics.mcc))
        table_row(kind, f"{sps:.3f} / {mcc:.3f}", f"{np.mean(scores(theirs, found, metrics.sps)):.3f}")


def adding(seeds: Sequence[Path]) -> None:
    """A seed that is too small is split in the same proportion."""
    table_head("seed", "added to", "rows", *(f"{name}: SPS / CPU s" for name in _ADDERS))
    for path in seeds:
        random, seed = np.random.default_rng(0), rnaeditor.read(path, notify=len)
        seed = only(seed, random.permutation(len(seed.rows))[: _ADDED + _OLD].tolist())
        count = len(seed.rows) * _ADDED // (_ADDED + _OLD)
        for kind in ("clean", "all"):
            case, cells = Case(path.stem, as_found(seed, kind, random, count)), []
            for command in _ADDERS.values():
                started = children_seconds()
                [sps] = scores([added_by(command, case.reference, count)], [case], partial(sps_of_added, count=count))
                cells.append(f"{sps:.3f} / {children_seconds() - started:.0f}")
            table_row(path.stem, f"{count} to {len(seed.rows) - count}", kind, *cells)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--align", type=Path, metavar="SET", help=f"align the first {_ALIGNED_ROWS} rows of each case")
    parser.add_argument("--add", type=Path, nargs="+", metavar="SEED", help=f"add {_ADDED} of its rows to {_OLD}")
    options = parser.parse_args()
    if not (options.align or options.add):
        parser.error("give --align, --add or both")
    if options.align:
        aligning(load_cases(options.align))
    if options.add:
        adding(options.add)
