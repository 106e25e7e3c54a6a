"""The covariation test as the grid paints it."""

from typing import NamedTuple

from rnaeditor.engine.covariation.results import CovariationReport, Support, support_of
from rnaeditor.model.structure import Pairs


class Significance(NamedTuple):
    """Plain tuples, so that a new report which changes no colour is seen to be equal."""

    # For each pair of SS_cons.
    support: tuple[Support, ...]
    # The significant pairs that SS_cons lacks.
    outside: Pairs

    @classmethod
    def of(cls, report: CovariationReport, structure: Pairs) -> "Significance":
        """The report may be that of an earlier structure."""
        given = set(structure)
        outside = tuple(pair for pair, test in report.by_pair.items() if pair not in given and test.significant)
        return cls(tuple(support_of(report.by_pair.get(pair)) for pair in structure), outside)
