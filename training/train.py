"""Trains the weights of the default method, and writes them as JSON.

They are those of the pair model, of the model that fits a row to a profile, and of the confidence network, which builds
on the first. The random seeds are fixed, so one machine always gives the same file.
"""

import argparse
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

# Small matrices are quicker on one thread, and its sums do not depend on the number of cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from benchmarks.reference import Case, load_cases
from rnaeditor.engine.learned.network import WEIGHTS_FILE, Weights, shipped_weights
from rnaeditor.engine.runtime.task import Task
from training.confidence_model import train_confidence
from training.fit_model import fit_cases_from, train_fit_model
from training.pair_model import pair_cases, train_pair_model
from training.samples import folded_samples

MODELS = ("pair", "fit", "confidence")
# The few longer families would take as much time as all the others.
_LONGEST_FAMILY = 260
_CASES_PER_CONFIDENCE_CASE = 3


def train(cases: Sequence[Case], seeds: Sequence[Case], models: Sequence[str], weights: Weights) -> Iterator[Weights]:
    """`weights` after each of these models has been trained anew."""
    cases, seeds = ([case for case in each if _mean_length(case) <= _LONGEST_FAMILY] for each in (cases, seeds))
    varied = pair_cases(cases, seeds, np.random.default_rng(0))
    if "pair" in models:
        weights = weights | train_pair_model(folded_samples(varied, Task()), np.random.default_rng(1))
        yield weights
    if "fit" in models:
        random = np.random.default_rng(2)
        weights = weights | train_fit_model(fit_cases_from(cases, seeds, random), random)
        yield weights
    if "confidence" in models:
        samples = folded_samples(varied[::_CASES_PER_CONFIDENCE_CASE], Task())
        yield weights | train_confidence(samples, weights, np.random.default_rng(3))


def _mean_length(case: Case) -> float:
    return float(np.mean([len(row.residues) for row in case.reference.rows]))


def write_weights(weights: Weights, path: Path) -> None:
    rounded = {name: values if ".inputs" in name else values.astype(float).round(4) for name, values in weights.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(rounded[name].tolist())}" for name in sorted(rounded)]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="the training set: Stockholm, one record of five rows a case")
    parser.add_argument("seeds", type=Path, help="the training seeds: Stockholm, one record a family")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS, help="the others keep their weights")
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS_FILE, help="default: the shipped file")
    options = parser.parse_args()
    # Written after each model, so that an interrupted run loses only the last.
    for trained in train(load_cases(options.cases), load_cases(options.seeds), options.models, shipped_weights()):
        write_weights(trained, options.output)
