"""Secondary structures as sorted tuples of pairs (i, j), i < j, 0-based. Pseudoknots are allowed."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Pair = tuple[int, int]
Pairs = tuple[Pair, ...]


def normalised(pairs: Iterable[Iterable[int]]) -> Pairs:
    """The pairs as this module keeps them: each once, with i < j, and sorted."""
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


def described(helix: Pairs) -> str:
    """Its two sides as ranges of columns from 1, with a dot between; one pair is like 5·24."""
    sides = ((min(side) + 1, max(side) + 1) for side in zip(*helix, strict=True))
    return "·".join(f"{first}–{last}" if first < last else f"{first}" for first, last in sides)


def has_crossing(pairs: Pairs) -> bool:
    """Whether any two of the pairs cross."""
    open_ends: list[int] = []
    for i, j in pairs:
        while open_ends and open_ends[-1] < i:
            open_ends.pop()
        if open_ends and open_ends[-1] < j:
            return True
        open_ends.append(j)
    return False


def crosses(first: Pair, second: Pair) -> bool:
    """Whether exactly one end of a pair lies between the ends of the other."""
    (i, j), (k, m) = first, second
    return k < i < m < j or i < k < j < m


def crossing_pairs(*groups: Pairs) -> Pairs:
    """The pairs to set aside so that the rest are nested. Earlier groups stay first, and then longer helices."""
    outermost: list[Pair] = []
    aside: list[Pair] = []
    for group in groups:
        for helix in sorted(helices(group, longest_bulge=1_000_000), key=len, reverse=True):
            for stack in stacks(helix):
                if any(crosses(stack[0], other) for other in outermost):
                    aside += stack
                else:
                    outermost.append(stack[0])
    return tuple(sorted(aside))


def without(pairs: Pairs, unwanted: Iterable[Pair]) -> Pairs:
    """The pairs that are not among `unwanted`."""
    gone = set(unwanted)
    return tuple(pair for pair in pairs if pair not in gone) if gone else pairs


def nested(pairs: Pairs, pseudoknots: Pairs = ()) -> Pairs:
    """The structure without these pseudoknots, and without the shorter of any helices that still cross."""
    rest = without(pairs, pseudoknots)
    return without(rest, crossing_pairs(rest)) if has_crossing(rest) else rest


def layers(pairs: Pairs, pseudoknots: Pairs = ()) -> list[Pairs]:
    """The pairs split into sets without crossings, of which the first is `nested(pairs, pseudoknots)`."""
    found = [nested(pairs, pseudoknots)] if pairs else []
    while found and (pairs := without(pairs, found[-1])):
        found.append(nested(pairs))
    return found


def carried_pseudoknots(old: Pairs, old_pseudoknots: Pairs, new: Pairs) -> Pairs:
    """Which of the `new` pairs are pseudoknots, after an edit of the `old` ones.

    Pairs that stay keep their kind. An added pair is a pseudoknot if it lengthens one, or crosses a nested pair.
    """
    added, pseudoknots = set(new) - set(old), set(old_pseudoknots) & set(new)
    if pseudoknots and added:
        pseudoknots |= {pair for helix in helices(new) if pseudoknots & set(helix) for pair in helix if pair in added}
    rest = without(new, pseudoknots)
    if has_crossing(rest):
        kept = without(rest, added)
        pseudoknots.update(crossing_pairs(kept, without(rest, kept)))
    return tuple(sorted(pseudoknots))
