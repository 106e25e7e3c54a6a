"""Helices of SS_cons that nearly all rows could continue."""

from collections.abc import Iterator

import numpy as np

from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.review.findings import Extension
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, GAP
from rnaeditor.model.ends import beyond_ends
from rnaeditor.model.marks import locked_columns
from rnaeditor.model.structure import partners, stacks

_LEAST_SHARE = 0.9


def helix_extensions(alignment: Alignment, counts: ColumnCounts) -> Iterator[Extension]:
    """At each end of each stack, the further pairs that nine in ten rows can form, outside locked columns."""
    structure, codes = alignment.structure or (), code_matrix(alignment.rows)
    taken = (partners(structure, alignment.width) >= 0) | locked_columns(alignment)
    usual = np.flatnonzero((counts.occupancy > 0.5) | taken)
    for stack in stacks(structure):
        for beside, step in ((stack[0], -1), (stack[-1], 1)):
            left, right = np.searchsorted(usual, beside)
            pairs, shares, kinds = [], [], 0
            while (left := left + step) >= 0 and left + SHORTEST_HAIRPIN < (right := right - step) < len(usual):
                pair = int(usual[left]), int(usual[right])
                seen = np.zeros(CAN_PAIR.shape, int)
                spanning = ~beyond_ends(alignment.rows, np.array(pair)).any(axis=1)
                np.add.at(seen, (codes[spanning, pair[0]], codes[spanning, pair[1]]), 1)
                share = seen[CAN_PAIR].sum() / max(seen.sum() - seen[GAP, GAP], 1)
                if taken[list(pair)].any() or share < _LEAST_SHARE:
                    break
                pairs.append(pair)
                shares.append(share)
                kinds = max(kinds, int(np.count_nonzero(seen[CAN_PAIR])))
            # One pair of two invariant bases shows nothing.
            if len(pairs) > 1 or kinds > 1:
                taken[np.array(pairs)] = True
                added = f"{len(pairs)} more pair{'s' * (len(pairs) > 1)} {'inside' if step > 0 else 'outside'}"
                text = f"{added} {beside[0] + 1}·{beside[1] + 1}, formed by {np.mean(shares):.0%} of the rows"
                yield Extension(tuple(sorted(pairs)), text, beside)
