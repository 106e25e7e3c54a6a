"""Count PMcomp's substitution scores, for unpaired bases and for base pairs, in a reference set.

python -m training.fit_pmcomp rfam-train.sto
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import Case, load_cases
from rnaeditor.engine.methods.pmmulti.pmcomp import KIND_OF_PAIR, PAIR_KINDS, SCORES_FILE
from rnaeditor.model.alignment import code_matrix
from rnaeditor.model.alphabet import GAP, UNKNOWN
from training.tables import write_tables


def fit(cases: list[Case]) -> dict[str, NDArray[np.float64]]:
    bases, pairs = np.zeros((GAP + 1, GAP + 1)), np.zeros((PAIR_KINDS + 1, PAIR_KINDS + 1))
    for case in cases:
        left, right = np.array(case.reference.structure or (), np.intp).reshape(-1, 2).T
        unpaired = np.delete(np.arange(case.reference.width), np.concatenate([left, right]))
        for a, b in combinations(code_matrix(case.reference.rows), 2):
            np.add.at(bases, (a[unpaired], b[unpaired]), 1)
            np.add.at(pairs, (KIND_OF_PAIR[a[left], a[right]], KIND_OF_PAIR[b[left], b[right]]), 1)
    return {"bases": _log_odds(bases[:UNKNOWN, :UNKNOWN]), "pairs": _log_odds(pairs[:PAIR_KINDS, :PAIR_KINDS])}


def _log_odds(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    joint = (counts + counts.T) / (2 * counts.sum())
    return np.log(joint / np.outer(joint.sum(axis=0), joint.sum(axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("training_set", type=Path)
    write_tables(SCORES_FILE, fit(load_cases(parser.parse_args().training_set)), digits=3)


if __name__ == "__main__":
    main()
