"""Where the motif of a local cluster lies: roughly from the pairwise hits, then closely from its alignment."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.alphabet import BASES

# Chosen on families of the training set with random flanks: the identity that aligned flanks reach by chance, and
# what a place in the consensus structure adds to a column's.
_CHANCE_IDENTITY = 0.4
_PAIRED_BONUS = 0.4
# The share of the hits that reach beyond each end of a rough motif.
_FURTHER_HITS = 0.25


def locate_motifs(
    members: tuple[int, ...], similarity: NDArray[np.floating], hits: NDArray[np.int32], cutoff: float
) -> list[range]:
    """Each member's motif, from `hits[a, b]`: the start and stop in a of its local alignment with b.

    A hit may cover only the core, or run on into a flank by chance. Too much is the lesser fault, because
    `conserved_columns` can take it off again.
    """
    motifs = []
    for member in members:
        own = hits[member, [other for other in members if other != member and similarity[member, other] > cutoff]]
        start, stop = np.quantile(own[:, 0], _FURTHER_HITS), np.quantile(own[:, 1], 1 - _FURTHER_HITS)
        motifs.append(range(int(start), int(stop)))
    return motifs


def conserved_columns(alignment: Alignment) -> range:
    """The stretch in which the rows agree most beyond chance; all columns if that would leave a row with nothing."""
    codes, rows = code_matrix(alignment.rows), len(alignment.rows)
    counts = np.array([(codes == base).sum(axis=0) for base in range(len(BASES))])
    filled = counts.sum(axis=0)
    # As shares of the pairs of rows.
    alike = (counts * (counts - 1)).sum(axis=0) / (rows * (rows - 1))
    present = filled * (filled - 1) / (rows * (rows - 1))
    # A residue that stands alone costs something too, or overhangs would be free.
    scores = alike - _CHANCE_IDENTITY * np.maximum(present, filled / (2 * rows))
    paired = [column for pair in alignment.structure or () for column in pair]
    scores[paired] += _PAIRED_BONUS * present[paired]
    totals = np.concatenate([[0], np.cumsum(scores)])
    stop = int((totals - np.minimum.accumulate(totals)).argmax())
    start = int(totals[: stop + 1].argmin())
    return range(start, stop) if (codes[:, start:stop] < len(BASES)).any(axis=1).all() else range(alignment.width)
