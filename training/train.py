"""Trains every weight of the default method, and writes them as JSON.

The stages build on each other: the pair model, the model that fits a row to a profile, and the consensus and confidence
networks. The seeds are fixed, so one machine always gives the same file.
"""

import argparse
import json
import os
from collections.abc import Sequence
from pathlib import Path

# Small matrices are quicker on one thread, and its sums do not depend on the number of cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks.reference import Case, load_cases
from rnaeditor.engine.learned.network import WEIGHTS_FILE, Weights
from rnaeditor.engine.runtime.task import Task
from training.confidence_model import train_confidence
from training.fit_model import fit_cases_from, joined_families, train_fit_model
from training.pair_model import train_pair_model
from training.samples import folded_samples

# The few wider cases would take as much time as all the others.
_WIDEST_CASE = 330


def train(cases: Sequence[Case]) -> Weights:
    samples = folded_samples([case for case in cases if case.reference.width <= _WIDEST_CASE], Task())
    pair = train_pair_model(samples, np.random.default_rng(1))
    random = np.random.default_rng(2)
    fit = train_fit_model(fit_cases_from(joined_families(samples, pair), len(samples[0].molecules), random), random)
    return pair | fit | train_confidence(samples, pair, np.random.default_rng(3))


def write_weights(weights: Weights, path: Path) -> None:
    rounded = {name: values if ".inputs" in name else values.astype(float).round(4) for name, values in weights.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(rounded[name].tolist())}" for name in sorted(rounded)]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the training set: Stockholm, one record of five rows a case")
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS_FILE, help="default: the shipped file")
    options = parser.parse_args()
    write_weights(train(load_cases(options.data)), options.output)
