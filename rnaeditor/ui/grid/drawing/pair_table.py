"""A structure as tables by column, for painting."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.model.structure import Pairs, as_array, partners, stacks


class PairTable(NamedTuple):
    # By column, and -1 where it is unpaired: its partner, and the place of its pair in the structure.
    partner: NDArray[np.int32]
    pair: NDArray[np.int32]
    # [stack, 3]: the outermost pair's two columns, and the number of pairs.
    stacks: NDArray[np.int32]


@lru_cache(maxsize=32)
def pair_table_of(pairs: Pairs, width: int) -> PairTable:
    pair = np.full(width, -1, np.int32)
    pair[as_array(pairs)] = np.arange(len(pairs))[:, None]
    runs = [(*stack[0], len(stack)) for stack in stacks(pairs)]
    return PairTable(partners(pairs, width), pair, np.array(runs, np.int32).reshape(-1, 3))
