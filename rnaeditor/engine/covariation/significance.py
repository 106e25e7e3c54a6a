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
from rnaeditor.model.names import Helix, counted_names, lettered, named_helices
from rnaeditor.model.structure import Pair, helices, without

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
    given = set(filter(set(evidence.columns.tolist()).issuperset, structure))
    tests = {pair: PairTest(*pair, in_structure=True) for pair in structure}
    log_p: dict[Pair, float] = {}
    for pair in given.union(_highest_pairs(evidence, evidence.pair_count - len(given))):
        test, log_p[pair] = _pair_test(evidence, pair, pair in given, len(given))
        if test.in_structure or test.significant:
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


def any_pair_test(report: CovariationReport, pair: Pair) -> PairTest:
    """Of any two columns, also those that the report does not list."""
    if pair in report.by_pair:
        return report.by_pair[pair]
    if not np.isin(pair, report._evidence.columns).all():
        return PairTest(*pair, in_structure=False)
    given = sum(test.in_structure and test.score is not None for test in report.pairs)
    return _pair_test(report._evidence, pair, False, given)[0]


def _pair_test(evidence: Evidence, pair: Pair, in_structure: bool, given: int) -> tuple[PairTest, float]:
    """With the logarithm of its p-value. `given` is the number of SS_cons pairs that are tested."""
    i, j = evidence.columns.searchsorted(pair)
    score, changes = float(evidence.scores[i, j]), int(evidence.substitutions[i] + evidence.substitutions[j])
    log_p, rivals = evidence.null.log_p(score), given if in_structure else evidence.pair_count - given
    evalues = math.exp(log_p) * evidence.pair_count, math.exp(log_p) * rivals
    return PairTest(*pair, in_structure, score, *evalues, changes, float(power_of(changes))), log_p


def _highest_pairs(evidence: Evidence, tested: int) -> list[Pair]:
    """Those that may be significant among so many."""
    if tested < 1:
        return []
    left, right = np.nonzero(evidence.scores >= evidence.null.least_score(SIGNIFICANT_BELOW / tested))
    left, right = left[left < right], right[left < right]
    best = np.argsort(-evidence.scores[left, right])[: _MOST_OUTSIDE_PER_COLUMN * len(evidence.columns)]
    return list(zip(evidence.columns[left[best]].tolist(), evidence.columns[right[best]].tolist(), strict=True))


def _tested_helices(alignment: Alignment, columns: NDArray[np.intp]) -> list[Helix]:
    """A named helix is as the user made it. Any other ends at a junction, or at over two of these columns unpaired."""
    named, found = [helix for helix in named_helices(alignment) if helix.name], list[list[Pair]]()
    with_name = [pair for helix in named for pair in helix.pairs]
    for whole in helices(alignment.structure or (), longest_bulge=1_000_000):
        stem = without(whole, with_name)
        for before, (k, m) in zip((None, *stem), stem, strict=False):
            i, j = before or (k, m)
            starts, stops = np.searchsorted(columns, [(i + 1, m + 1), (k, j)])
            if before is None or (stops - starts).sum() > _MOST_UNPAIRED_IN_HELIX:
                found.append([])
            found[-1].append((k, m))
    counted = counted_names(alignment)
    names = lettered([counted[pairs[0]] for pairs in found], set(counted.values()))
    return sorted([*named, *map(Helix, map(tuple, found), names)])


def _helix_tests(
    alignment: Alignment, columns: NDArray[np.intp], tests: dict[Pair, PairTest], log_p: dict[Pair, float]
) -> Iterator[HelixTest]:
    structure = alignment.structure or ()
    found, pseudoknots = _tested_helices(alignment, columns), set(alignment.pseudoknots)
    tested = sum(any(pair in log_p for pair in helix.pairs) for helix in found)
    counts = dict(zip(structure, broken_counts(known_codes(alignment.rows), structure).tolist(), strict=True))
    for helix, name in found:
        members = [tests[pair] for pair in helix if pair in log_p]
        weighted = [(log_p[test.left, test.right], (test.substitutions or 0) + 1) for test in members]
        yield HelixTest(
            name=name,
            pairs=helix,
            pseudoknot=helix[0] in pseudoknots,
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
