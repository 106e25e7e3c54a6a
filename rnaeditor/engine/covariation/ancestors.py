"""The rows' ancestors by parsimony, and alignments with the same history but independent columns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation.tree import ANY_BASE, Level
from rnaeditor.model.alphabet import GAP, UNKNOWN

_Codes = NDArray[np.uint8]

# _MEMBER[set, k] for a random k is a random member; every size of a set divides the number of choices.
_CHOICES = 60
_MEMBER = np.array(
    [
        np.resize([code for code in range(GAP + 1) if states >> code & 1] or [GAP], _CHOICES)
        for states in range(2 << GAP)
    ],
    np.uint8,
)

# A sort key is a state, a random number and a column.
COLUMN_BITS = 13
_STATE_SHIFT = 29
_COLUMN_MASK = np.uint32((1 << COLUMN_BITS) - 1)


def ancestral_states(codes: _Codes, levels: Sequence[Level], random: np.random.Generator) -> _Codes:
    """[node, column] by Fitch's parsimony, with a gap for a fifth state and chance to choose among equals."""
    sets = np.empty((2 * len(codes) - 1, codes.shape[1]), np.uint8)
    sets[: len(codes)] = np.where(codes == UNKNOWN, ANY_BASE, np.uint8(1) << codes)
    for nodes, (left, right) in reversed(levels):
        both = sets[left] & sets[right]
        sets[nodes] = np.where(both, both, (sets[left] | sets[right]) & ANY_BASE)
    states = _MEMBER[sets, random.integers(_CHOICES, size=sets.shape, dtype=np.uint8)]
    for nodes, children in levels:
        above = states[nodes]
        states[children] = np.where(sets[children] >> above & 1, above, states[children])
    return states


def substitution_counts(states: _Codes, levels: Sequence[Level]) -> NDArray[np.int64]:
    """[column]: the branches on which one base became another."""
    counts = np.zeros(states.shape[1], np.int64)
    for nodes, children in levels:
        above, below = states[nodes], states[children]
        counts += np.count_nonzero((above != below) & (above != GAP) & (below != GAP), axis=(0, 1))
    return counts


def null_alignments(states: _Codes, levels: Sequence[Level], count: int, random: np.random.Generator) -> _Codes:
    """[alignment, row, column]: each branch makes the changes that it makes in `states`, but in random columns.

    The root is shuffled, so every node has as many of each state as the real one. A child is therefore its real
    counterpart with the columns rearranged: the real parent's k-th A maps to a random one of the new parent's As.
    """
    width = states.shape[1]
    columns = np.arange(width, dtype=np.uint32)
    null = np.empty((len(states), count, width), np.uint8)
    null[-1] = random.permuted(np.tile(states[-1], (count, 1)), axis=1)
    for nodes, children in levels:
        by_state = np.argsort(states[nodes], axis=1, kind="stable")
        real = np.take_along_axis(states[children], by_state[None], axis=2)
        keys = random.integers(1 << 16, size=(*children.shape, count, width), dtype=np.uint16).astype(np.uint32)
        keys <<= COLUMN_BITS
        keys |= (null[nodes].astype(np.uint32) << _STATE_SHIFT) | columns
        keys.sort(axis=-1)
        starts = (children[:, :, None] * count + np.arange(count)) * width
        null.reshape(-1)[starts[..., None] + (keys & _COLUMN_MASK)] = real[:, :, None]
    return null[: (len(states) + 1) // 2].swapaxes(0, 1)
