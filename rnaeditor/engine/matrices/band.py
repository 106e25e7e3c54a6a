"""The part of an alignment lattice that is worth computing.

Node (i, k) means that i residues of A and k of B are used up, so a match of residues i - 1 and k - 1 ends there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Band(NamedTuple):
    """Row i holds nodes low[i] <= k < high[i]. Values on a band are flat: node (i, k) is at `origin[i] + k`."""

    low: NDArray[np.int64]
    high: NDArray[np.int64]
    origin: NDArray[np.int64]

    @classmethod
    def around(cls, low: NDArray[np.integer], high: NDArray[np.integer], length_b: int) -> "Band":
        """The least band that holds these ranges and lets a path run from corner to corner. Ranges may be empty."""
        first = np.minimum.accumulate(np.minimum(np.maximum(low, 0), length_b)[::-1].astype(np.int64))[::-1].copy()
        last = np.maximum.accumulate(np.minimum(np.maximum(high, 1), length_b + 1).astype(np.int64))
        first[0], last[-1] = 0, length_b + 1
        first = np.minimum(first, last - 1)
        last[:-1] = np.maximum(last[:-1], first[1:] + 1)
        return cls(first, last, np.cumsum(last - first) - last)

    @classmethod
    def full(cls, length_a: int, length_b: int) -> "Band":
        high = np.full(length_a + 1, length_b + 1, np.int64)
        return cls(np.zeros_like(high), high, np.arange(length_a + 1) * high)

    @classmethod
    def within_zones(cls, zones_a: NDArray[np.int32], zones_b: NDArray[np.int32]) -> "Band":
        """The band of all paths that match only positions of the same zone; zones never fall along a side."""
        low = np.concatenate([[0], np.searchsorted(zones_b, zones_a, side="left")])
        high = np.concatenate([np.searchsorted(zones_b, zones_a, side="right"), [len(zones_b)]]) + 1
        return cls.around(low, high, len(zones_b))

    @property
    def size(self) -> int:
        return int(self.origin[-1] + self.high[-1])

    def nodes(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """i and k of each node."""
        rows = np.repeat(np.arange(len(self.low)), self.high - self.low)
        return rows, np.arange(self.size) - self.origin[rows]
