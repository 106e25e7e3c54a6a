"""What the test says of pairs and helices. Columns are 0-based."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING

from rnaeditor.model.structure import Pair, Pairs

if TYPE_CHECKING:
    from rnaeditor.engine.covariation.evidence import Evidence

DEFAULT_SEED = 0
SIGNIFICANT_BELOW = 0.05
# A real pair with this power is significant four times in five, so a lack of covariation counts against it.
ENOUGH_POWER = 0.8
# A helix is held to more, since it is offered for removal.
_ENOUGH_POWER_FOR_A_HELIX = 0.95
# Below this mean power, an alignment is too shallow or too uniform to show much.
_LOW_POWER = 0.1
_FEW_ROWS = 20

TWO_SET_CAUTION = (
    "The two-set test takes SS_cons as given, and flatters it if the rows were aligned by structure or SS_cons was "
    "predicted from them. Rely on the one-set test then."
)


class Support(IntEnum):
    """From the best evidence for a pair to the evidence against it."""

    SIGNIFICANT = 0  # among all pairs of columns: the one-set test
    SIGNIFICANT_GIVEN = 1  # only among the pairs of SS_cons: the two-set test
    NO_POWER = 2  # too few substitutions to tell, or too many gaps to test
    NO_COVARIATION = 3  # in spite of enough substitutions

    @property
    def label(self) -> str:
        return ("significant", "two-set only", "no power to tell", "power, no covariation")[self]


@dataclass(frozen=True)
class PairTest:
    """The test of one pair of columns, from `covariation`.

    The figures are None if the pair is not tested, because fewer than a quarter of the rows fill one of its columns.

    Attributes
    ----------
    left, right
        The columns, from 0.
    in_structure
        Whether SS_cons has the pair.
    score
        The G-test's statistic, after the average-product correction.
    evalue
        How many of all pairs of columns would score so high by descent alone: the one-set test.
    evalue_given
        The same among the pairs of SS_cons only, or among the others for a pair outside it: the two-set test.
    substitutions
        The changes in the two columns along the rows' tree.
    power
        The chance that a real pair with so many substitutions is significant.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> pair = rnaeditor.covariation(rnaeditor.fold(rows)).pairs[2]
    >>> pair.left, pair.right, pair.substitutions, pair.evalue < 0.05
    (2, 13, 2, False)
    """

    left: int
    right: int
    in_structure: bool
    score: float | None = None
    evalue: float | None = None
    evalue_given: float | None = None
    substitutions: int | None = None
    power: float | None = None

    @property
    def significant(self) -> bool:
        """Whether either E-value is below 0.05."""
        return support_of(self) <= Support.SIGNIFICANT_GIVEN


@dataclass(frozen=True)
class HelixTest:
    """The test of one helix of SS_cons, from `covariation`.

    Attributes
    ----------
    name
        The one that the user gave it; else that of its stem in the drawing: "P1", "P2" and so on from the 5' end, and
        "PK1" and so on for pseudoknots. The helices of a stem that inner loops divide are "P2a", "P2b" and so on.
    pairs
        Its pairs of columns, the outermost first.
    pseudoknot
        Whether it is one.
    significant
        How many of its pairs are significant in the two-set test.
    expected
        How many would be, if the helix is real: the sum of their power.
    broken
        How often a row cannot form one of its pairs. A row's missing ends do not count.
    evalue
        Its pairs' p-values combined, times the number of helices. None if none of its pairs is tested.
    power
        The chance that it has a significant pair, if it is real.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> helix = rnaeditor.covariation(rnaeditor.fold(rows)).helices[0]
    >>> helix.name, helix.expected, helix.broken
    ('P1', 0.0, 0)
    """

    name: str
    pairs: Pairs
    pseudoknot: bool
    significant: int
    expected: float
    broken: int
    evalue: float | None
    power: float


@dataclass(frozen=True)
class CovariationReport:
    """What `covariation` found.

    Attributes
    ----------
    pairs
        Every pair of SS_cons and every significant one, sorted by their columns.
    helices
        The helices of SS_cons, from the 5' end.
    rows
        The number of rows that have residues.
    tested_columns
        The number of columns that a quarter of those rows fill.

    Examples
    --------
    >>> import rnaeditor
    >>> rows = {"a": "GGGCGCGAAAGCGCCC-", "b": "GGCCGCGAAAGCGGCCA"}
    >>> report = rnaeditor.covariation(rnaeditor.fold(rows))
    >>> report.observed_one_set, report.expected
    (0, 0.0)
    >>> print(*report.cautions)
    Too few rows to tell (2): ...
    """

    pairs: tuple[PairTest, ...]
    helices: tuple[HelixTest, ...]
    rows: int
    tested_columns: int
    # Over the tested pairs of SS_cons, or over all columns if there is none.
    _mean_power: float = field(repr=False)
    _evidence: "Evidence" = field(repr=False, compare=False)

    @cached_property
    def by_pair(self) -> dict[Pair, PairTest]:
        """Each of `pairs`, by its two columns."""
        return {(pair.left, pair.right): pair for pair in self.pairs}

    @cached_property
    def observed(self) -> int:
        """How many pairs of SS_cons are significant in the two-set test."""
        return sum(pair.in_structure and pair.significant for pair in self.pairs)

    @cached_property
    def observed_one_set(self) -> int:
        """How many pairs of SS_cons are significant in the one-set test."""
        return sum(pair.in_structure and support_of(pair) == Support.SIGNIFICANT for pair in self.pairs)

    @cached_property
    def expected(self) -> float:
        """How many pairs of SS_cons would be significant if all are real: the sum of their power."""
        return sum((pair.power or 0.0 for pair in self.pairs if pair.in_structure), 0.0)

    @cached_property
    def outside(self) -> tuple[PairTest, ...]:
        """The significant pairs that SS_cons lacks."""
        return tuple(pair for pair in self.pairs if not pair.in_structure)

    @property
    def low_power(self) -> bool:
        """Whether the rows are too few or too alike to show much: a pair's mean power is below 10%."""
        return self._mean_power < _LOW_POWER

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a reader of these figures must know, in whole sentences."""
        said = []
        if self.low_power:
            said.append(f"{lack_of_power(self)} ({self.rows:,}): a lack of covariation says nothing here.")
        if any(pair.in_structure for pair in self.pairs):
            said.append(TWO_SET_CAUTION)
        return tuple(said)


def moved_report(report: CovariationReport, targets: dict[Pair, Pair]) -> CovariationReport:
    """With the pairs of SS_cons in other columns, and without the other pairs. It is for showing only."""
    pairs = (replace(report.by_pair[old], left=i, right=j) for old, (i, j) in targets.items())
    helices = (replace(helix, pairs=tuple(targets[pair] for pair in helix.pairs)) for helix in report.helices)
    return replace(report, pairs=tuple(pairs), helices=tuple(helices))


def totals_in_words(report: CovariationReport) -> str:
    if not report.helices:
        return f"Covarying pairs: {len(report.outside)}. There is no SS_cons to test."
    return (
        f"Covarying pairs of SS_cons: {report.observed} observed ({report.observed_one_set} in the one-set test), "
        f"{report.expected:.1f} expected. Outside it: {len(report.outside)}."
    )


def pair_in_words(pair: PairTest) -> str:
    if pair.power is None:
        return "Not tested: fewer than a quarter of the rows fill a column"
    return f"E = {format_evalue(pair.evalue)} (two-set {format_evalue(pair.evalue_given)}), power {pair.power:.2f}"


def lack_of_power(report: CovariationReport) -> str:
    return "Too few rows to tell" if report.rows < _FEW_ROWS else "Too few different rows to tell"


def support_of(pair: PairTest | None) -> Support:
    if pair is None or pair.evalue is None or pair.evalue_given is None or pair.power is None:
        return Support.NO_POWER
    if pair.evalue < SIGNIFICANT_BELOW:
        return Support.SIGNIFICANT
    if pair.evalue_given < SIGNIFICANT_BELOW:
        return Support.SIGNIFICANT_GIVEN
    return Support.NO_COVARIATION if pair.power >= ENOUGH_POWER else Support.NO_POWER


def helix_support(helix: HelixTest, report: CovariationReport) -> Support:
    """That of its best pair. Its own E-value takes the helix as given, and so counts like the two-set test."""
    best = min(support_of(report.by_pair[pair]) for pair in helix.pairs)
    if best <= Support.SIGNIFICANT_GIVEN:
        return best
    if helix.evalue is not None and helix.evalue < SIGNIFICANT_BELOW:
        return Support.SIGNIFICANT_GIVEN
    return Support.NO_COVARIATION if helix.power >= _ENOUGH_POWER_FOR_A_HELIX else Support.NO_POWER


def format_evalue(evalue: float | None) -> str:
    """Two digits at most, as in 3e-12, 0.041 and 250."""
    if evalue is None:
        return "-"
    return f"{evalue:.0e}".replace("e-0", "e-") if 0 < evalue < 0.001 else f"{float(f'{evalue:.2g}'):.10g}"
