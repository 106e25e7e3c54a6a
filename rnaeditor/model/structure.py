"""Secondary structures as sorted tuples of pairs (i, j), i < j, 0-based. Pseudoknots are allowed."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Pair = tuple[int, int]
Pairs = tuple[Pair, ...]


def normalised(pairs: Iterable[Iterable[int]]) -> Pairs:
    return tuple(sorted({(int(min(i, j)), int(max(i, j))) for i, j in pairs}))


def as_array(pairs: Pairs) -> NDArray[np.intp]:
    """[pair, 2], several times faster than `np.array`."""
    return np.fromiter(chain.from_iterable(pairs), np.intp, 2 * len(pairs)).reshape(-1, 2)


def partners(pairs: Pairs, length: int) -> NDArray[np.int32]:
    """Each position's partner, or -1."""
    table = np.full(length, -1, np.int32)
    left, right = as_array(pairs).T
    table[left], table[right] = right, left
    return table


def moved(pairs: Pairs, targets: NDArray[np.integer]) -> Pairs:
    """The pairs with position p at `targets[p]`. A pair with an end at -1 is dropped."""
    if not pairs:
        return ()
    ends = np.sort(targets[as_array(pairs)], axis=1)
    left, right = ends[ends[:, 0] >= 0].T.tolist()
    return tuple(sorted(dict.fromkeys(zip(left, right, strict=True))))


def stacks(pairs: Pairs) -> list[Pairs]:
    """Runs of directly stacked pairs, outermost pair first."""
    runs: list[list[Pair]] = []
    for i, j in pairs:
        if runs and runs[-1][-1] == (i - 1, j + 1):
            runs[-1].append((i, j))
        else:
            runs.append([(i, j)])
    return [tuple(run) for run in runs]


def helices(pairs: Pairs, longest_bulge: int = 4) -> list[Pairs]:
    """Stacks joined across bulges and inner loops that hold no other pair and are no longer than `longest_bulge`."""
    rank = {end: place for place, end in enumerate(sorted(end for pair in pairs for end in pair))}
    joined: list[Pairs] = []
    for stack in stacks(pairs):
        k, m = stack[0]
        if joined:
            i, j = joined[-1][-1]
            if rank[k] - rank[i] == rank[j] - rank[m] == 1 and max(k - i, j - m) <= longest_bulge + 1:
                joined[-1] += stack
                continue
        joined.append(stack)
    return joined


def layers(pairs: Pairs) -> list[Pairs]:
    """Split into sets without crossings. Longer helices choose first, so the first set is the main structure."""
    found: list[list[Pair]] = []
    outermost: list[list[Pair]] = []
    for helix in sorted(helices(pairs, longest_bulge=1_000_000), key=len, reverse=True):
        i, j = helix[0]
        for layer, others in zip(found, outermost, strict=True):
            if not any(k < i < m < j or i < k < j < m for k, m in others):
                layer.extend(helix)
                others.append((i, j))
                break
        else:
            found.append(list(helix))
            outermost.append([(i, j)])
    return [tuple(sorted(layer)) for layer in found]


def nested(pairs: Pairs) -> Pairs:
    """The structure without its pseudoknots."""
    return layers(pairs)[0] if pairs else ()
