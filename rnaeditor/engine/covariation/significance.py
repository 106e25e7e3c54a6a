"""E-values and power for the pairs and helices of a structure, from the evidence of the rows."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rnaeditor.engine.covariation import gamma
from rnaeditor.engine.covariation.evidence import Evidence, rescored
from rnaeditor.engine.covariation.pair_counts import broken_counts, known_codes
from rnaeditor.engine.covariation.results import SIGNIFICANT_BELOW, CovariationReport, HelixTest, PairTest
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.structure import Pair, Pairs, helices

# The share of Rfam's pairs with so many substitutions that covary significantly: the curve of Rivas, Clements and Eddy
# (Bioinformatics 36:3072, 2020).
_SUBSTITUTIONS = (2, 3, 6, 9, 12, 14, 20, 27, 33, 37, 50, 75, 100, 120)
_POWER = (0, 0.04, 0.19, 0.32, 0.42, 0.48, 0.62, 0.73, 0.79, 0.82, 0.87, 0.93, 0.98, 1)
_MOST_UNPAIRED_IN_HELIX = 2
# Copies of whole stretches can make any number of pairs significant.
_MOST_OUTSIDE_PER_COLUMN = 20


def power_of(substitutions: ArrayLike) -> NDArray[np.float64]:
    return np.interp(np.asarray(substitutions), _SUBSTITUTIONS, _POWER)


def assess(alignment: Alignment, evidence: Evidence) -> CovariationReport:
    """Both tests of the alignment's SS_cons. `evidence` is that of its rows."""
    structure = alignment.structure or ()
    place = {column: number for number, column in enumerate(evidence.columns.tolist())}
    given = {(i, j) for i, j in structure if i in place and j in place}
    others = evidence.pair_count - len(given)
    tests = {pair: PairTest(*pair, in_structure=True) for pair in structure}
    log_p: dict[Pair, float] = {}
    for pair in given.union(_highest_pairs(evidence, others)):
        i, j = place[pair[0]], place[pair[1]]
        score, changes = float(evidence.scores[i, j]), int(evidence.substitutions[i] + evidence.substitutions[j])
        log_p[pair] = evidence.null.log_p(score)
        p, inside = math.exp(log_p[pair]), pair in given
        evalues = p * evidence.pair_count, p * (len(given) if inside else others)
        test = PairTest(*pair, inside, score, *evalues, changes, float(power_of(changes)))
        if inside or test.significant:
            tests[pair] = test
    powers = (
        [tests[pair].power or 0.0 for pair in sorted(given)] or power_of(2 * evidence.substitutions).tolist() or [0]
    )
    return CovariationReport(
        tuple(tests[pair] for pair in sorted(tests)),
        tuple(_helix_tests(alignment, evidence.columns, tests, log_p)),
        len(evidence.row_keys),
        len(evidence.columns),
        float(np.mean(powers)),
        evidence,
    )


def reassessed(earlier: CovariationReport, alignment: Alignment, task: Task) -> CovariationReport | None:
    """The report for an edited alignment without a new null, or None if its rows have changed too much for that."""
    evidence = rescored(earlier._evidence, alignment, task)
    return None if evidence is None else assess(alignment, evidence)


def _highest_pairs(evidence: Evidence, tested: int) -> list[Pair]:
    """Those that may be significant among so many."""
    if tested < 1:
        return []
    left, right = np.nonzero(evidence.scores >= evidence.null.least_score(SIGNIFICANT_BELOW / tested))
    left, right = left[left < right], right[left < right]
    best = np.argsort(-evidence.scores[left, right])[: _MOST_OUTSIDE_PER_COLUMN * len(evidence.columns)]
    return list(zip(evidence.columns[left[best]].tolist(), evidence.columns[right[best]].tolist(), strict=True))


def tested_helices(structure: Pairs, columns: NDArray[np.intp]) -> list[Pairs]:
    """A helix ends at a junction, or at more than two unpaired columns among these, both strands together."""
    found: list[list[Pair]] = []
    for stem in helices(structure, longest_bulge=1_000_000):
        found.append([stem[0]])
        for k, m in stem[1:]:
            i, j = found[-1][-1]
            starts, stops = np.searchsorted(columns, [(i + 1, m + 1), (k, j)])
            if (stops - starts).sum() > _MOST_UNPAIRED_IN_HELIX:
                found.append([])
            found[-1].append((k, m))
    return [tuple(helix) for helix in found]


def _helix_tests(
    alignment: Alignment, columns: NDArray[np.intp], tests: dict[Pair, PairTest], log_p: dict[Pair, float]
) -> Iterator[HelixTest]:
    structure = alignment.structure or ()
    found, pseudoknots = tested_helices(structure, columns), set(alignment.pseudoknots)
    tested = sum(any(pair in log_p for pair in helix) for helix in found)
    counts = dict(zip(structure, broken_counts(known_codes(alignment.rows), structure).tolist(), strict=True))
    numbers = {"H": 0, "PK": 0}
    for helix in found:
        kind = "PK" if helix[0] in pseudoknots else "H"
        numbers[kind] += 1
        members = [tests[pair] for pair in helix if pair in log_p]
        weighted = [(log_p[test.left, test.right], (test.substitutions or 0) + 1) for test in members]
        yield HelixTest(
            name=f"{kind}{numbers[kind]}",
            pairs=helix,
            pseudoknot=kind == "PK",
            significant=sum(test.significant for test in members),
            expected=sum((test.power or 0.0 for test in members), 0.0),
            broken=sum(counts[pair] for pair in helix),
            evalue=lancaster(weighted) * tested if members else None,
            power=1.0 - math.prod(1 - (test.power or 0) for test in members),
        )


def lancaster(log_p_and_weights: list[tuple[float, int]]) -> float:
    """One p-value from several: each becomes a chi-squared value with its weight for degrees of freedom, and they add.

    Rivas (PLoS Comput Biol 19:e1011262, 2023) weighs a pair by its substitutions.
    """
    total = sum(gamma.inverse_survival(weight / 2, log_p) for log_p, weight in log_p_and_weights)
    return math.exp(gamma.log_survival(sum(weight for _, weight in log_p_and_weights) / 2, total))
