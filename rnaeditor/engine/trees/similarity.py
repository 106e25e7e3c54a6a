"""How similar the rows of an alignment are, and samples of rows that stand for all."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.average_linkage import bucketed_upgma
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import GAP, UNKNOWN, encode
from rnaeditor.model.tree import Tree

Item = TypeVar("Item")

_CELLS_PER_BLOCK = 1_000_000
_WORD = 4
_MOST_CANDIDATES = 500


def identities(these: NDArray[np.uint8], those: NDArray[np.uint8]) -> NDArray[np.float32]:
    """[this, that] for two code matrices: columns with the same base, over the residues of the shorter row."""
    same = np.zeros((len(these), len(those)), np.float32)
    step = max(1, _CELLS_PER_BLOCK // max(1, len(these), len(those)))
    for start in range(0, these.shape[1], step):
        a, b = these[:, start : start + step], those[:, start : start + step]
        for base in range(UNKNOWN):
            same += (a == base).astype(np.float32) @ (b == base).astype(np.float32).T
    shorter = np.minimum.outer(np.count_nonzero(these != GAP, axis=1), np.count_nonzero(those != GAP, axis=1))
    return same / np.maximum(shorter, 1).astype(np.float32)


def identity_tree(alignment: Alignment, task: Task) -> Tree:
    """UPGMA on one minus identity, with leaf k for row k. Beyond 1,000 rows it is approximate."""
    codes = code_matrix(alignment.rows)
    return bucketed_upgma(len(codes), lambda a, b: 1 - identities(codes[a], codes[b]), task, exact_up_to=1000, seeds=48)


def representatives(codes: NDArray[np.uint8], count: int) -> list[int]:
    """Up to `count` row numbers, rising: the most typical row, then each time the one least like those chosen.

    Only columns where both rows have a base count as differences, so that fragments are not favoured.
    """
    if count >= len(codes):
        return list(range(len(codes)))
    known = codes < UNKNOWN
    commonest = np.argmax([np.count_nonzero(codes == base, axis=0) for base in range(UNKNOWN)], axis=0)
    row = int(np.count_nonzero(codes == commonest.astype(np.uint8), axis=1).argmax())
    nearest = np.full(len(codes), codes.shape[1])
    chosen = []
    for _ in range(count):
        chosen.append(row)
        differences = np.bitwise_count(np.packbits((codes != codes[row]) & known & known[row], axis=1)).sum(axis=1)
        nearest = np.minimum(nearest, differences.astype(np.int64))
        nearest[row] = -1
        row = int(nearest.argmax())
    return sorted(chosen)


def spread_evenly(items: Sequence[Item], count: int) -> list[Item]:
    """Up to `count` of the items, from the first to the last."""
    places = np.unique(np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int))
    return [items[place] for place in places]


def diverse_rows(rows: Sequence[Row], count: int) -> list[Row]:
    """The `representatives` of ten times as many rows spread over all, which is quick at any depth."""
    spread = spread_evenly(rows, 10 * count)
    return [spread[number] for number in representatives(code_matrix(spread), count)]


def typical_rows(rows: Sequence[Row], count: int) -> list[int]:
    """The places of `count` rows that stand for all, by the short words that they share; no alignment is needed.

    Each pick is the row that most raises the similarity of all rows to their nearest pick, so clusters come before
    outliers. Rows with a known structure come first.
    """
    places = np.array(spread_evenly(range(len(rows)), _MOST_CANDIDATES))
    known = [place for place, row in enumerate(rows) if row.structure][: count // 2]
    return sorted(medoids(word_similarities([rows[place].residues for place in places]), count, known, places))


def word_similarities(sequences: Sequence[str]) -> NDArray[np.float64]:
    """[sequence, sequence], from -1 to 1: how alike their counts of short words are, beside the mean of all."""
    words = np.array([_words(residues) for residues in sequences])
    words -= words.mean(axis=0)
    words /= np.linalg.norm(words, axis=1, keepdims=True) + 1e-9
    return np.einsum("aw,bw->ab", words, words)


def medoids(
    similarities: NDArray[np.float64], count: int, first: Sequence[int], labels: NDArray[np.intp] | None = None
) -> list[int]:
    """`first`, and then picks up to `count`. They are numbers of the matrix's rows, or those rows' `labels`."""
    labels = np.arange(len(similarities)) if labels is None else labels
    chosen, nearest = list(first), np.full(len(labels), -1.0)
    while len(chosen) < count:
        gains = np.maximum(similarities, nearest).sum(axis=1)
        gains[np.isin(labels, chosen)] = -np.inf
        chosen.append(int(labels[gains.argmax()]))
        nearest = np.maximum(nearest, similarities[gains.argmax()])
    return chosen


def _words(residues: str) -> NDArray[np.float64]:
    digits = np.convolve(encode(residues) % 4, 4 ** np.arange(_WORD))[_WORD - 1 : len(residues)]
    return np.sqrt(np.bincount(digits, minlength=4**_WORD))
