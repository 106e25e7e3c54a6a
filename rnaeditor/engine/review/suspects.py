"""Rows that may not belong: foreign, reverse-complemented, truncated or duplicated ones."""

from collections.abc import Iterator, Sequence

import numpy as np

from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.review.findings import Suspect
from rnaeditor.engine.review.refits import OtherRows, unfolded
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.statistics.core import core_columns
from rnaeditor.model.alignment import Row, code_matrix
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes, as_rna
from rnaeditor.model.edits.residues import reverse_complemented
from rnaeditor.model.structure import as_array

# Shares of the way from a shuffled sequence's score up to a typical row's.
_CLEAR_SHARE = 0.25
_SURE_SHARE = 0.6
_REVERSED_MARGIN = 0.2
_CLEAR_DEVIATIONS = 3
# Rows under this share of the typical score are looked into.
LOW_SCORE_SHARE = 0.7
_SHUFFLES = 6
_MISSING_SHARE = 0.2


def family_score(residues: str, others: OtherRows, posterior: Sparse) -> float:
    """The expected log odds of a residue in its column. Ambiguous residues do not count."""
    letters = SHARES_OF_BYTE[as_bytes(residues)].T
    known = letters.max(axis=0) == 1
    odds = (posterior.weigh(others.columns.emissions["smoothed_log_odds"]) * letters).sum(axis=0)
    return float(odds[known].sum()) / max(min(known.sum(), others.columns.profile.typical_length), 1)


def pairing_score(residues: str, others: OtherRows, posterior: Sparse) -> float:
    """The expected log odds of the row's bases in the paired columns, for each residue."""
    profile = others.columns.profile
    placed = posterior.transposed().weigh(SHARES_OF_BYTE[as_bytes(residues)].T)
    left, right = placed[:, profile.pairs.left], placed[:, profile.pairs.right]
    odds = np.einsum("p,ap,pab,bp->", profile.pairs.probability, left, np.log(others.columns.pair_odds), right)
    return float(odds) / min(len(residues), profile.typical_length)


def outlier(row: Row, others: OtherRows, typical: float, task: Task) -> Suspect | None:
    """Whether the row's other strand fits clearly better, or else the row no better than its own letters shuffled."""

    def scores(residues: str) -> tuple[float, float]:
        """By letters alone, which tell the strands apart, and with the pairs, which either strand can form."""
        posterior = others.fit(unfolded(residues), task)
        letters = family_score(residues, others, posterior)
        return letters, letters + pairing_score(residues, others, posterior)

    random = np.random.default_rng(0)
    shuffles = (scores("".join(random.permutation(list(row.residues)))) for _ in range(_SHUFFLES))
    own, turned, first = np.array([scores(row.residues), scores(reverse_complemented(row.residues)), next(shuffles)])
    # Most low scores are those of distant members, which one shuffle is enough to clear.
    if turned[0] <= own[0] and own[1] - first[1] > _SURE_SHARE * (typical - first[0]):
        return None
    shuffled = np.array([first, *shuffles])
    chance, spread = shuffled.mean(axis=0), shuffled.std(axis=0, ddof=1)
    own, turned = own - chance, turned - chance
    reach = typical - chance[0]
    stands_out = np.maximum(_CLEAR_SHARE * reach, _CLEAR_DEVIATIONS * spread[1])
    if reach <= 0:
        return None
    if turned[1] > stands_out and turned[0] > own[0] + _REVERSED_MARGIN * reach:
        return Suspect(row.name, "reversed", "its reverse complement fits the other rows far better")
    if own[1] < _CLEAR_SHARE * reach:
        return Suspect(row.name, "foreign", "fits the other rows hardly better than a shuffled sequence would")
    return None


def truncated(rows: Sequence[Row], counts: ColumnCounts) -> Iterator[Suspect]:
    """The rows that lack, at their ends, a fifth of the core's columns that most rows fill."""
    core = core_columns(code_matrix(rows), *as_array(counts.pairs).T) if rows else range(0)
    usual = core.start + np.flatnonzero(counts.occupancy[core.start : core.stop] > 0.5)
    for row in rows if len(usual) else ():
        columns = row.columns
        # An end that is marked with ~ is known to be missing.
        missing = {
            "5′": np.count_nonzero(usual < columns[0]) * (row.text[0] != "~"),
            "3′": np.count_nonzero(usual > columns[-1]) * (row.text[-1] != "~"),
        }
        if sum(missing.values()) >= _MISSING_SHARE * len(usual):
            ends = [f"its {end} end" for end, count in missing.items() if count > 2 or count == sum(missing.values())]
            lacking = f"lacks {sum(missing.values())} of the {len(usual)} columns that most rows fill"
            yield Suspect(row.name, "truncated", f"{lacking}, at {'both ends' if len(ends) != 1 else ends[0]}")


def duplicates(rows: Sequence[Row]) -> Iterator[Suspect]:
    """The rows whose sequence an earlier row has."""
    first: dict[str, str] = {}
    for row in rows:
        original = first.setdefault(as_rna(row.residues), row.name)
        if original != row.name:
            yield Suspect(row.name, "duplicate", f"has the same sequence as {original}")
