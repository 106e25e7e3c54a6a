"""Hits fitted into an alignment: how each compares with the family, and the alignment with any choice of them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search.hits import Hit
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alignment import DESCRIPTION_TAG, Alignment, Note, Row, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, encode
from rnaeditor.model.edits.columns import filled_columns, keep_columns, own_columns, with_own_columns_marked
from rnaeditor.model.edits.residues import spelt_like
from rnaeditor.model.edits.rows import with_row_count
from rnaeditor.model.marks import EVALUE_TAG, SCORE_TAG
from rnaeditor.model.structure import as_array

# Fits the rows of the second alignment into the first, below its own and in order.
Add = Callable[[Alignment, Alignment, Task], Alignment]

_BATCH = 256


@dataclass(frozen=True, eq=False)
class Candidates:
    """`fitted` has the rows of `base`, and then one for each of `hits`."""

    base: Alignment
    hits: tuple[Hit, ...]
    fitted: Alignment
    # By column of `fitted`: whether it is one of those of `base`.
    own_columns: NDArray[np.bool_]

    @classmethod
    def of(cls, base: Alignment, hits: Sequence[Hit], add: Add, task: Task) -> "Candidates":
        """Later hits have no say in how earlier ones are fitted, so the doubtful ones should come last."""
        if not hits:
            return cls(base, (), base, np.ones(base.width, np.bool_))
        width, spell = max(len(hit.residues) for hit in hits), spelt_like(base.rows)
        new = tuple(Row(hit.name, spell(hit.residues).ljust(width, "-"), _notes(hit)) for hit in hits)
        fitted, own = own_columns(add(with_own_columns_marked(base), Alignment(new, aligned=False), task))
        return cls(base, tuple(hits), fitted, own)

    @cached_property
    def row_names(self) -> dict[tuple[str, str], str]:
        """By `key_of` each hit. A name that was taken has got a number."""
        return dict(zip(map(key_of, self.hits), self.fitted.names[len(self.base.rows) :], strict=True))

    def with_only(self, chosen: Collection[Hit]) -> Alignment:
        """The alignment with these of the hits, and without the columns that only the others need. It is quick."""
        count, wanted = len(self.base.rows), {key_of(hit) for hit in chosen}
        new = [row for hit, row in zip(self.hits, self.fitted.rows[count:], strict=True) if key_of(hit) in wanted]
        if not new:
            return self.base
        fewer = with_row_count(replace(self.fitted, rows=(*self.fitted.rows[:count], *new)))
        return keep_columns(fewer, self.own_columns | filled_columns(new))

    def compared(self, task: Task) -> list[Hit]:
        """The hits, each with its nearest row among those above it and with the share of our pairs that it forms."""
        rows, count = self.fitted.rows, len(self.base.rows)
        codes, pairs = code_matrix(rows), as_array(self.fitted.structure or ())
        hits = []
        for start in range(count, len(rows), _BATCH):
            task.report((start - count) / len(self.hits), "Comparing the hits")
            alike = identities(codes[start : start + _BATCH], codes[: start + _BATCH])
            for number, shares in enumerate(alike, start):
                nearest = int(shares[:number].argmax())
                hit = replace(self.hits[number - count], nearest=rows[nearest].name, identity=float(shares[nearest]))
                hits.append(replace(hit, pairs_formed=_pairs_formed(hit, rows[number], pairs)))
        return hits


def key_of(hit: Hit) -> tuple[str, str]:
    """What tells a hit from all others. Its name alone does not, since two assemblies may both have a contig_1."""
    return hit.name, hit.residues


def _notes(hit: Hit) -> tuple[Note, ...]:
    numbers = Note(SCORE_TAG, f"{hit.score:.1f}"), Note(EVALUE_TAG, f"{hit.evalue:.2g}")
    return (Note(DESCRIPTION_TAG, hit.description), *numbers) if hit.description else numbers


def _pairs_formed(hit: Hit, row: Row, pairs: NDArray[np.intp]) -> float | None:
    """A pair counts against the hit even if it has neither base, unless the hit is truncated before it."""
    start, stop = row.span if hit.truncated else (0, len(row.text))
    left, right = encode(row.text)[pairs[(pairs[:, 0] >= start) & (pairs[:, 1] < stop)].T]
    return float(CAN_PAIR[left, right].mean()) if len(left) else None
