"""Choose the defaults that the papers leave open, one parameter at a time, for the best sum of SPS and MCC.

    python -m training.tune_methods rfam-train.sto pmmulti

It prints the values, which belong in the method's parameters.py. FoldalignM takes PMmulti's.
"""

import argparse
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.reference import Case, load_cases
from rnaeditor.api.aligning import align
from rnaeditor.engine.statistics.metrics import mcc, sps

# The search starts from each first value.
GRIDS: dict[str, dict[str, tuple[Any, ...]]] = {
    "pmmulti": {
        "gap": (8.0, 6.0, 12.0, 16.0),
        "pair_weight": (3.0, 2.0, 4.0, 6.0),
        "base_weight": (4.0, 3.0, 6.0),
        "min_probability": (0.01, 0.05, 0.003),
        "absent_probability": (0.001, 0.0, 0.005),
        "delta": (30, 15, 60),
        "threshold": (0.05, 0.02, 0.1, 0.2),
    },
    "mxscarna": {"min_posterior": (0.01, 0.05, 0.1, 0.15, 0.2), "pair_preference": (6.0, 2.0, 1.0, 0.5)},
}
EVERY, WIDEST = 6, 250
# A smaller gain is noise, and may cost time.
LEAST_GAIN = 0.002


def tune(method: str, cases: Sequence[Case]) -> dict[str, Any]:
    grid = GRIDS[method]

    @cache
    def merit(*values: Any) -> float:
        settings = dict(zip(grid, values, strict=True))
        results = [(align(case.sequences, method, **settings), case.reference) for case in cases]
        means = np.mean([(sps(*pair), mcc(*pair)) for pair in results], axis=0)
        print(f"SPS {means[0]:.4f}  MCC {means[1]:.4f}  {settings}", flush=True)
        return float(means.sum())

    best = {name: values[0] for name, values in grid.items()}
    for name, values in grid.items():
        for value in values[1:]:
            if merit(*(best | {name: value}).values()) > merit(*best.values()) + LEAST_GAIN:
                best[name] = value
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("training_set", type=Path)
    parser.add_argument("method", choices=GRIDS)
    options = parser.parse_args()
    cases = [case for case in load_cases(options.training_set)[::EVERY] if case.reference.width <= WIDEST]
    print(tune(options.method, cases))


if __name__ == "__main__":
    main()
