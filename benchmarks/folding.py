"""The pair probabilities of random sequences, by our kernel and by ViennaRNA: CPU time, and the largest difference.

Both fold without a limit on the span, from the letters to the list of likely pairs.
"""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import RNA

from benchmarks.tables import table_head, table_row
from rnaeditor.engine.folding.sequence import Evidence, fold_sequence
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import encode

Result = TypeVar("Result")

# By length, enough sequences for ViennaRNA to take some seconds.
_COUNTS = {100: 200, 500: 6, 1500: 1}
_LEAST_PROBABILITY = 1e-4


def ours(sequence: str) -> PairProbabilities:
    return fold_sequence(encode(sequence), Evidence(), 37.0, 0, Task(workers=1))


def viennas(sequence: str) -> list[tuple[int, int, float]]:
    compound = RNA.fold_compound(sequence)
    compound.pf()
    return [(entry.i - 1, entry.j - 1, entry.p) for entry in compound.plist_from_probs(_LEAST_PROBABILITY)]


def timed(fold: Callable[[str], Result], sequences: Sequence[str]) -> tuple[list[Result], float]:
    """With the milliseconds for each."""
    started = time.process_time()
    results = [fold(sequence) for sequence in sequences]
    return results, 1000 * (time.process_time() - started) / len(sequences)


def main() -> None:
    random = np.random.default_rng(0)
    ours("GGGGAAAACCCC")  # loads the kernels and the energies
    table_head("length, nt", "rnaeditor, ms", "ViennaRNA, ms", "times as fast", "largest difference")
    for length, count in _COUNTS.items():
        sequences = ["".join(random.choice(list("ACGU"), length)) for _ in range(count)]
        (found, taken), (expected, baseline) = timed(ours, sequences), timed(viennas, sequences)
        columns = [np.transpose(entries) for entries in expected]
        difference = max(np.abs(own.lookup(i, j) - p).max() for own, (i, j, p) in zip(found, columns, strict=True))
        table_row(f"{length:,}", f"{taken:.1f}", f"{baseline:.1f}", f"{baseline / taken:.1f}", f"{difference:.0e}")


if __name__ == "__main__":
    main()
