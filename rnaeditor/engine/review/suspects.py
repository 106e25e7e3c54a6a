"""Rows that may not belong: foreign, reverse-complemented, truncated or duplicated ones."""

from collections.abc import Iterator, Sequence

import numpy as np

from rnaeditor.engine.findings import Suspect
from rnaeditor.engine.learned.sparse import Sparse
from rnaeditor.engine.review.refits import Others, unfolded
from rnaeditor.engine.statistics import ColumnCounts
from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes, as_rna
from rnaeditor.model.edits.residues import reverse_complemented

# Shares of the way from a shuffled sequence's score up to a typical row's.
_FOREIGN_BELOW = 0.25
_REVERSED_MARGIN = 0.25
# Rows under this share of the typical score are looked into.
DOUBTFUL_BELOW = 0.7
_SHUFFLES = 3
_MISSING_SHARE = 0.2


def family_score(residues: str, others: Others, posterior: Sparse) -> float:
    """The expected log odds of a residue in its column. Ambiguous residues do not count."""
    letters = SHARES_OF_BYTE[as_bytes(residues)].T
    known = letters.max(axis=0) == 1
    odds = (posterior.times(others.columns.emissions[1]) * letters).sum(axis=0)
    return float(odds[known].sum()) / max(min(known.sum(), others.columns.profile.typical_length), 1)


def stranger(row: Row, others: Others, typical: float, task: Task) -> Suspect | None:
    """Whether the row fits hardly better than its own letters shuffled, and whether its other strand fits well."""

    def score(residues: str) -> float:
        return family_score(residues, others, others.fit(unfolded(residues), task))

    random = np.random.default_rng(0)
    chance = np.mean([score("".join(random.permutation(list(row.residues)))) for _ in range(_SHUFFLES)])
    if typical <= chance:
        return None
    own, turned = (
        (score(text) - chance) / (typical - chance) for text in (row.residues, reverse_complemented(row.residues))
    )
    if turned > max(_FOREIGN_BELOW, own + _REVERSED_MARGIN):
        return Suspect(row.name, "reversed", "its reverse complement fits the other rows far better")
    if own < _FOREIGN_BELOW:
        return Suspect(row.name, "foreign", "fits the other rows hardly better than a shuffled sequence would")
    return None


def truncated(rows: Sequence[Row], counts: ColumnCounts) -> Iterator[Suspect]:
    usual = np.flatnonzero(counts.occupancy > 0.5)
    for row in rows if len(usual) else ():
        columns = row.columns
        missing = {"5′": np.count_nonzero(usual < columns[0]), "3′": np.count_nonzero(usual > columns[-1])}
        if sum(missing.values()) >= _MISSING_SHARE * len(usual):
            ends = " and ".join(f"{count} at its {end} end" for end, count in missing.items() if count > 2)
            yield Suspect(
                row.name, "truncated", f"of the {len(usual)} columns that most rows fill, lacks {ends or 'some'}"
            )


def duplicates(rows: Sequence[Row]) -> Iterator[Suspect]:
    first: dict[str, str] = {}
    for row in rows:
        original = first.setdefault(as_rna(row.residues), row.name)
        if original != row.name:
            yield Suspect(row.name, "duplicate", f"has the same sequence as {original}")
