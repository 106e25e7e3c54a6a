"""Fit MXSCARNA's pair HMM to the row pairs of a reference set, by maximum likelihood.

python -m training.fit_mxscarna rfam-train.sto
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import Case, load_cases
from rnaeditor.engine.methods.mxscarna.pair_hmm import MODEL_FILE, PairHmm
from rnaeditor.model.alignment import code_matrix
from rnaeditor.model.alphabet import GAP, UNKNOWN
from training.tables import write_tables


def fit(cases: list[Case]) -> PairHmm:
    emitted = np.zeros((GAP, GAP))
    inner, ends = [], []
    for case in cases:
        for a, b in combinations(code_matrix(case.reference.rows), 2):
            matched = (a != GAP) & (b != GAP)
            np.add.at(emitted, (a[matched], b[matched]), 1)
            for row in (a, b):
                # The row's unmatched residues before each match, and after the last.
                lengths = np.diff(np.flatnonzero(matched[row != GAP]), prepend=-1, append=(row != GAP).sum()) - 1
                inner.append(lengths[1:-1])
                ends.append(lengths[[0, -1]])
    emission = (emitted + emitted.T)[:UNKNOWN, :UNKNOWN]
    return PairHmm(emission / emission.sum(), *_fit_gaps(np.concatenate(inner)), *_fit_gaps(np.concatenate(ends)))


def _fit_gaps(lengths: NDArray[np.intp]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The probabilities of opening and of extending a short and a long gap, by expectation-maximisation."""
    sizes, counts = np.unique(lengths[lengths > 0], return_counts=True)
    opening, extension = np.array([0.5, 0.5]), np.array([0.3, 0.9])
    for _ in range(500):
        joint = opening * (1 - extension) * extension ** (sizes[:, None] - 1)
        shares = counts[:, None] * joint / joint.sum(axis=1, keepdims=True)
        opening, extension = shares.sum(axis=0) / len(lengths), 1 - shares.sum(axis=0) / (sizes @ shares)
    return opening, extension


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("training_set", type=Path)
    model = fit(load_cases(parser.parse_args().training_set))
    write_tables(MODEL_FILE, model._asdict(), digits=5)


if __name__ == "__main__":
    main()
