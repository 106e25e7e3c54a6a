"""The default method's time and memory, beside those of an earlier version in the same run.

DATA is a folder with rfam-test.sto, rfam-test-deep.sto and rfam-long.sto. DEEP is an alignment of some 1,000 rows.
Each time is that of one whole `rnaeditor align` process, with the kernels cached and no folds. To get the
first release: mkdir EARLIER && git archive 045cda9 | tar -x -C EARLIER
"""

import argparse
import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.accuracy import scores
from benchmarks.aligners import children_seconds, run_command, run_ours
from benchmarks.reference import Case, load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.folding.rows import LIMITED_SPAN
from rnaeditor.engine.statistics import metrics
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import with_structure

SETS = ("rfam-test", "rfam-test-deep", "rfam-long")
# Each program's own choice for so many rows, and the most thorough MAFFT that ends in minutes.
RIVALS = {
    "MAFFT --auto": "mafft --auto --quiet in.fa",
    "MAFFT G-INS-1": "mafft --globalpair --quiet in.fa",
    "MUSCLE 5 -super5": "muscle -super5 in.fa -output out.fa >&2 && cat out.fa",
}
_GROWTH_ROWS = (500, 5000)
_MUTATION_RATE = 0.05


def measure(name: str, cases: Sequence[Case], earlier: Path) -> list[list[Alignment | None]]:
    """The results of this version and of the earlier one."""
    (ours, seconds, gigabytes), (theirs, baseline, _) = run_ours(cases), run_ours(cases, checkout=earlier)
    accuracy = (_both_means([ours, theirs], cases, metric) for metric in (metrics.sps, metrics.mcc))
    table_row(name, f"{seconds:.1f} ({baseline:.1f})", f"{baseline / seconds:.1f}", f"{gigabytes:.2f}", *accuracy)
    return [ours, theirs]


def first_alignment(case: Case, earlier: Path) -> None:
    """Each version with an empty cache of kernels."""
    times = []
    for checkout in (None, earlier):
        with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
            times.append(run_ours([case], checkout=checkout)[1])
    label = "the first alignment of five rows, with compiling"
    table_row(label, f"{times[0]:.1f} ({times[1]:.1f})", f"{times[1] / times[0]:.1f}", "", "", "")


def _both_means(results: Sequence[list[Alignment | None]], cases: Sequence[Case], metric: Callable[..., float]) -> str:
    return "{:.3f} ({:.3f})".format(*(np.mean(scores(each, cases, metric)) for each in results))


def long_range_mcc(result: Alignment, reference: Alignment) -> float:
    """Of the pairs that span twice what a long row's own fold allows."""

    def far(alignment: Alignment) -> Alignment:
        return with_structure(alignment, [(i, j) for i, j in alignment.structure or () if j - i > 2 * LIMITED_SPAN])

    return metrics.mcc(far(result), far(reference))


def relatives(family: Alignment, count: int) -> Case:
    """Rows drawn from the family, each with a few letters changed, so that no two fold alike."""
    random, texts = np.random.default_rng(0), {}
    for number in range(count):
        letters = np.array(list(family.rows[random.integers(len(family.rows))].residues))
        changed = random.random(len(letters)) < _MUTATION_RATE
        letters[changed] = random.choice(list("ACGU"), changed.sum())
        texts[f"s{number}"] = "".join(letters)
    return Case("relatives", Alignment.from_sequences(texts))


def main(data: Path, deep_file: Path, earlier: Path) -> None:
    sets, deep = {name: load_cases(data / f"{name}.sto") for name in SETS}, load_cases(deep_file)
    for checkout in (None, earlier):
        run_ours([relatives(deep[0].reference, 50)], checkout=checkout)  # compiles the kernels, if they are not cached
    table_head("work (in brackets, the earlier version)", "seconds", "times as fast", "peak GB", "SPS", "MCC")
    results = {name: measure(name, cases, earlier) for name, cases in sets.items()}
    measure(f"{len(deep[0].reference.rows)} rows of {deep_file.stem}", deep, earlier)
    first_alignment(sets["rfam-test"][0], earlier)
    far = _both_means(results["rfam-long"], sets["rfam-long"], long_range_mcc)
    print(f"\nMCC of the pairs of rfam-long that span over {2 * LIMITED_SPAN} columns: {far}")

    table_head("rows", "seconds", "peak GB")
    growth = np.array([run_ours([relatives(deep[0].reference, count)])[1:] for count in _GROWTH_ROWS])
    for count, (seconds, gigabytes) in zip(_GROWTH_ROWS, growth, strict=True):
        table_row(f"{count:,}", f"{seconds:.1f}", f"{gigabytes:.2f}")
    table_row("ratio", *(f"{ratio:.1f}" for ratio in growth[1] / growth[0]))


def rivals(deep_file: Path) -> None:
    deep = load_cases(deep_file)
    table_head(deep_file.stem, "CPU seconds", "SPS")
    for name, command in RIVALS.items():
        started = children_seconds()
        [sps] = scores([run_command(command, {"in.fa": deep[0].sequences})], deep, metrics.sps)
        table_row(name, f"{children_seconds() - started:.0f}", f"{sps:.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("deep", type=Path, metavar="DEEP")
    parser.add_argument("earlier", type=Path, metavar="EARLIER")
    parser.add_argument("--rivals", action="store_true", help="also align DEEP by MAFFT and MUSCLE, which is slow")
    options = parser.parse_args()
    main(options.data, options.deep, options.earlier)
    if options.rivals:
        rivals(options.deep)
