"""Rows measured against the rest of the alignment: how well each fits, and which add nothing new."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, ColumnCounts, pair_codes
from rnaeditor.engine.statistics.column_queries import broken_counts, insertions
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import GAP, UNKNOWN, encode
from rnaeditor.model.collapsing import counts_in_runs
from rnaeditor.model.ends import overhangs
from rnaeditor.model.marks import is_locked
from rnaeditor.model.structure import as_array

_BATCH = 256
_BITS_PER_BROKEN_PAIR = 2.0


class RowScores(NamedTuple):
    """Of one row."""

    # Of all comparisons of one of its bases with another row's in the same column, the share that agree; NaN for none.
    identity: float
    # Its `row_fits`, less that of the median row.
    fit: float
    broken_pairs: int
    longest_insertion: int


def row_scores(alignment: Alignment, task: Task) -> list[RowScores]:
    """For each row."""
    counts, fits = ColumnCounts.of(alignment), row_fits(alignment, task)
    runs, columns = insertions(alignment, counts), np.arange(alignment.width)
    other_bases = counts.bases[:, :UNKNOWN].sum(axis=1) - 1
    fits -= np.median(fits)
    scores: list[RowScores] = []
    for start in range(0, len(fits), _BATCH):
        task.check()
        rows = alignment.rows[start : start + _BATCH]
        codes = code_matrix(rows)
        same, compared = (((codes < UNKNOWN) * n).sum(axis=1) for n in (counts.bases[columns, codes] - 1, other_bases))
        found = (
            np.where(compared, same / np.maximum(compared, 1), np.nan),
            fits[start : start + _BATCH],
            broken_counts(rows, counts.pairs),
            counts_in_runs(codes != GAP, runs).max(axis=1, initial=0),
        )
        scores += map(RowScores, *(values.tolist() for values in found))
    return scores


def row_fits(alignment: Alignment, task: Task) -> NDArray[np.float64]:
    """Each row's log probability in bits under the other rows' column frequencies, less a cost for broken pairs.

    In its missing ends, a row scores what the other rows do on average.
    """
    counts = ColumnCounts.of(alignment)
    # The row's own count stands in for the pseudocount that is added to the others'.
    known = counts.bases.copy()
    known[:, GAP] -= counts.row_count - counts.known_rows
    bits = np.log2(np.maximum(known, 1) / (counts.known_rows[:, None] + GAP))
    at_ends = np.where(overhangs(counts.reached), bits[:, GAP], (bits * known).sum(axis=1) / counts.known_rows)
    left, right = as_array(counts.pairs).T
    columns, fits = np.arange(alignment.width), np.empty(len(alignment.rows))
    for number, row in enumerate(alignment.rows):
        task.report(number / len(fits), "Scoring rows")
        scores, span = at_ends.copy(), slice(*row.span)
        scores[span] = bits[columns[span], encode(row.text[span])]
        fits[number] = scores.sum() - _BITS_PER_BROKEN_PAIR * BREAKS_PAIR[pair_codes(row, left, right)].sum()
    return fits


def redundant_rows(alignment: Alignment, identity: float, task: Task) -> list[int]:
    """Rows to drop, so that no two of the rest are at least this identical. Locked rows stay, then the longest."""
    rows = alignment.rows
    order = sorted(range(len(rows)), key=lambda number: (not is_locked(rows[number]), -len(rows[number].residues)))
    codes, least = code_matrix(rows), np.float32(identity)
    kept: list[int] = []
    for start in range(0, len(order), _BATCH):
        task.report(start / len(order), "Comparing rows")
        batch = order[start : start + _BATCH]
        covered = np.zeros(len(batch), np.bool_)
        for first in range(0, len(kept), 4 * _BATCH):
            task.check()
            covered |= (identities(codes[batch], codes[kept[first : first + 4 * _BATCH]]) >= least).any(axis=1)
        alike = identities(codes[batch], codes[batch]) >= least
        for place, number in enumerate(batch):
            if is_locked(rows[number]) or not covered[place]:
                kept.append(number)
                covered |= alike[place]
    return sorted(set(order) - set(kept))
