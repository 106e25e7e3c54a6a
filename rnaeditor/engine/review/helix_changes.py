"""Helices to add to SS_cons or to take out of it, on the evidence of covariation."""

from collections.abc import Iterator
from itertools import chain
from typing import Literal

import numpy as np

from rnaeditor.engine.covariation.results import CovariationReport, PairTest, Support, format_evalue, helix_support
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.pseudoknots.candidates import crossings
from rnaeditor.engine.pseudoknots.crossing_helices import LEAST_CROSSED
from rnaeditor.engine.pseudoknots.pair_features import Letters
from rnaeditor.engine.pseudoknots.prediction import Predicted
from rnaeditor.engine.review.findings import HelixChange
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.structure import Pair, Pairs, as_array, described, helices, normalised, without
from rnaeditor.model.unpaired import held_unpaired_columns

# The share of the rows that must form a significant pair, or it is a tertiary contact; and a pair that it grows by.
_LEAST_SHARE_IF_SIGNIFICANT = 0.5
_LEAST_SHARE = 0.8
_LEAST_PROBABILITY = 0.3


def helix_changes(
    alignment: Alignment, report: CovariationReport, predicted: Predicted | None
) -> tuple[HelixChange, ...]:
    """Pseudoknots if there is a prediction, then covarying pairs, the best first, then helices without support."""
    advice = _Advice(alignment, report)
    pseudoknots = () if predicted is None else advice.pseudoknots(predicted)
    return tuple(chain(pseudoknots, advice.covarying(), advice.unsupported()))


class _Advice:
    def __init__(self, alignment: Alignment, report: CovariationReport) -> None:
        self._alignment, self._report, self._structure = alignment, report, alignment.structure or ()
        self._pair_at = {column: pair for pair in self._structure for column in pair}
        self._letters = Letters.of(alignment, tuple(report.by_pair))
        self._locked = locked_columns(alignment)
        # It grows with each addition, so that no two of them need the same column.
        self._barred = self._locked | held_unpaired_columns(alignment)

    def pseudoknots(self, predicted: Predicted) -> Iterator[HelixChange]:
        """Either of two predicted helices that cross may be the one that SS_cons lacks.

        One that crosses only a pseudoknot of SS_cons would be nested there, and is not offered as a pseudoknot.
        """
        shared = without(tuple(set(predicted.pairs).intersection(self._structure)), self._alignment.pseudoknots)
        for helix in helices(without(predicted.pairs, self._structure)):
            pairs = tuple(pair for pair in helix if self._is_free(pair))
            if len(pairs) < max(len(helix) / 2, 2):
                continue
            probability = float(predicted.candidates.lookup(*as_array(pairs).T).mean())
            if crossings(pairs[0], shared) >= LEAST_CROSSED and probability >= _LEAST_PROBABILITY:
                evidence = f"probability {probability:.2f}, {self._covarying(pairs)} covarying"
                yield self._addition("pseudoknot", pairs, evidence)

    def covarying(self) -> Iterator[HelixChange]:
        for test in sorted(self._report.outside, key=_score, reverse=True):
            pair = test.left, test.right
            if self._may_add(pair):
                pairs = normalised([pair, *self._grown(pair, 1), *self._grown(pair, -1)])
                evidence = f"{self._covarying(pairs)} covarying, best E = {format_evalue(test.evalue)}"
                yield self._addition("covarying", pairs, evidence)

    def unsupported(self) -> Iterator[HelixChange]:
        for helix in self._report.helices:
            is_locked = self._locked[as_array(helix.pairs)].any()
            if helix_support(helix, self._report) == Support.NO_COVARIATION and not is_locked:
                text = f"remove {helix.name} at {described(helix.pairs)}: 0 covarying, {helix.expected:.1f} expected"
                yield HelixChange("unsupported", (), helix.pairs, text, self._alignment.width)

    def _addition(self, kind: Literal["pseudoknot", "covarying"], pairs: Pairs, evidence: str) -> HelixChange:
        self._barred[as_array(pairs)] = True
        replaced = normalised(self._pair_at[column] for pair in pairs for column in pair if column in self._pair_at)
        pseudoknots = self._alignment.pseudoknots
        text = f"add {_counted(pairs)} at {described(pairs)}"
        if kind != "pseudoknot" and crossings(pairs[0], without(self._structure, (*replaced, *pseudoknots))):
            text += " as a pseudoknot"
        if replaced:
            text += f" in the place of {_counted(replaced)}"
        return HelixChange(kind, pairs, replaced, f"{text}: {evidence}", self._alignment.width)

    def _grown(self, pair: Pair, step: int) -> Iterator[Pair]:
        """The pairs that continue it inwards or outwards, passing over insertions."""
        columns = self._letters.columns
        left, right = columns.searchsorted(pair)
        while 0 <= (left := left + step) < (right := right - step) < len(columns):
            if not self._may_add(following := (int(columns[left]), int(columns[right]))):
                return
            yield following

    def _may_add(self, pair: Pair) -> bool:
        """A pair of SS_cons gives way only if it covaries less, and fewer rows form it or it has no support."""
        test, (left, right) = self._report.by_pair.get(pair), self._letters.columns.searchsorted(pair)
        if right - left <= SHORTEST_HAIRPIN or self._barred[list(pair)].any() or (test and test.in_structure):
            return False
        share = self._letters.pairing_share(pair)
        for rival in (self._pair_at[column] for column in pair if column in self._pair_at):
            rivals_test, formed_less = self._report.by_pair[rival], self._letters.pairing_share(rival) < share
            if self._locked[list(rival)].any() or not (formed_less or (test and not rivals_test.significant)):
                return False
            if rivals_test.significant and not (test and _score(test) > _score(rivals_test)):
                return False
        return share >= (_LEAST_SHARE_IF_SIGNIFICANT if test else _LEAST_SHARE)

    def _is_free(self, pair: Pair) -> bool:
        return not any(self._barred[column] or column in self._pair_at for column in pair)

    def _covarying(self, pairs: Pairs) -> int:
        return sum(pair in self._report.by_pair for pair in pairs)


def _score(test: PairTest) -> float:
    return -np.inf if test.score is None else test.score


def _counted(pairs: Pairs) -> str:
    return f"{len(pairs)} pair{'s' * (len(pairs) > 1)}"
