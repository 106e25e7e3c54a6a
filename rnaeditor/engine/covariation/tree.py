"""The rows' tree: neighbour joining, then the exchanges of neighbouring branches that save substitutions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.neighbour_joining import bionj, midpoint_rooted
from rnaeditor.model.alphabet import UNKNOWN

_Codes = NDArray[np.uint8]

# A set of states is a byte with a bit for each code of `alphabet`.
ANY_BASE = np.uint8((1 << UNKNOWN) - 1)

# Neighbour joining is cubic, so more rows than this are first sorted into groups, each round one of so many rows.
_MOST_JOINED = 500
_GROUPS = 250
_ROWS_PER_BLOCK = 2000
_FARTHEST = 3.0
_MOST_ROUNDS = 20


class Level(NamedTuple):
    """Inner nodes of one depth, which can be worked on together. Node k is row k, and the last node is the root."""

    nodes: NDArray[np.intp]
    children: NDArray[np.intp]  # [2, node]


def row_tree(codes: _Codes, task: Task) -> list[Level]:
    """From the root down. Branch lengths are not kept."""
    joins = _neighbours_joined(codes, task)
    random = np.random.default_rng(0)
    for _ in range(_MOST_ROUNDS):
        task.check()
        if not _interchange(joins, codes, random):
            break
    return levels_of(joins)


def levels_of(joins: NDArray[np.intp]) -> list[Level]:
    """`joins[k]` are the two children of the k-th inner node."""
    leaves = len(joins) + 1
    levels, below = [], np.array([2 * len(joins)])
    while len(nodes := below[below >= leaves]):
        levels.append(Level(nodes, below := joins[nodes - leaves].T))
    return levels


def _neighbours_joined(codes: _Codes, task: Task) -> NDArray[np.intp]:
    """BIONJ on Jukes-Cantor distances, rooted at its midpoint."""
    joins: list[tuple[int, int]] = []

    def joined(rows: NDArray[np.intp], nodes: Sequence[int]) -> int:
        """Adds the tree of these rows, with `nodes` for its leaves, and returns its root."""
        nodes = list(nodes)
        if len(rows) > 1:
            for left, right in midpoint_rooted(bionj(_distances(codes[rows], codes[rows]), task.quiet())).joins:
                joins.append((nodes[left], nodes[right]))
                nodes.append(len(codes) + len(joins) - 1)
        return nodes[-1]

    def built(rows: NDArray[np.intp]) -> int:
        task.report(len(joins) / len(codes), "Building the tree")
        if len(rows) <= _MOST_JOINED:
            return joined(rows, rows.tolist())
        places = np.linspace(0, len(rows) - 1, _GROUPS).astype(np.intp)
        nearest = np.empty(len(rows), np.intp)
        for start in range(0, len(rows), _ROWS_PER_BLOCK):
            block = np.arange(start, min(start + _ROWS_PER_BLOCK, len(rows)))
            # Ties go to the centre that is nearest in the list, or identical rows would never be split.
            ties = np.abs(block[:, None] - places) * (1e-6 / len(rows))
            nearest[block] = (_distances(codes[rows[block]], codes[rows[places]]) + ties).argmin(axis=1)
        nearest[places] = np.arange(_GROUPS)
        return joined(rows[places], [built(rows[nearest == group]) for group in range(_GROUPS)])

    built(np.arange(len(codes)))
    return np.array(joins, np.intp).reshape(-1, 2)


def _distances(these: _Codes, those: _Codes) -> NDArray[np.float64]:
    """Over the columns where both have a base. Two fragments that hardly overlap are as far apart as is usual."""
    same = sum((these == base).astype(np.float32) @ (those == base).astype(np.float32).T for base in range(UNKNOWN))
    shared = ((these < UNKNOWN).astype(np.float32) @ (those < UNKNOWN).astype(np.float32).T).astype(np.float64)
    usual = (shared - same).sum() / max(shared.sum(), 1)
    doubt = np.maximum(min(20, these.shape[1] / 4) - shared, 0)
    differing = (shared - same + doubt * usual) / (shared + doubt)
    return -0.75 * np.log(np.maximum(1 - differing / 0.75, np.exp(-_FARTHEST / 0.75)))


def _interchange(joins: NDArray[np.intp], codes: _Codes, random: np.random.Generator) -> bool:
    """Makes, in place, nearest-neighbour interchanges that do not touch each other. False if none saves anything."""
    leaves, levels = len(codes), levels_of(joins)
    if len(levels) < 3:
        return False
    # Fitch's sets for the part of the tree below each node, and for the rest. A gap might be any base.
    below = np.empty((2 * leaves - 1, codes.shape[1]), np.uint8)
    below[:leaves] = np.where(codes < UNKNOWN, np.uint8(1) << codes, ANY_BASE)
    rest = np.full_like(below, ANY_BASE)
    parent, sibling = np.zeros((2, len(below)), np.intp)
    for nodes, children in reversed(levels):
        below[nodes] = _joined(*below[children])
    for nodes, children in levels:
        rest[children] = _joined(below[children[::-1]], rest[nodes])
        parent[children], sibling[children] = nodes, children[::-1]

    nodes = np.concatenate([level.nodes for level in levels[2:]])
    first, second = below[joins[nodes - leaves].T]
    beside, above = below[sibling[nodes]], rest[parent[nodes]]
    swapped = [_quartet_length(beside, second, first, above), _quartet_length(first, beside, second, above)]
    # The random part lets a tree cross a plain of equally short ones.
    gains = (
        _quartet_length(first, second, beside, above) - np.array(swapped) + random.uniform(-0.5, 0.5, (2, len(nodes)))
    )
    best = gains.max(axis=0)
    touched: set[int] = set()
    for place in np.argsort(-best)[: np.count_nonzero(best > 0)].tolist():
        node, side = nodes[place], gains[:, place].argmax()
        if touched.isdisjoint(near := (node, parent[node], sibling[node])):
            touched.update(near)
            joins[parent[node] - leaves] = node, joins[node - leaves, side]
            joins[node - leaves, side] = sibling[node]
    return bool(best.max() > 0.5)


def _joined(these: _Codes, those: _Codes) -> _Codes:
    both = these & those
    return both | ((these | those) * (both == 0))


def _quartet_length(a: _Codes, b: _Codes, c: _Codes, d: _Codes) -> NDArray[np.int64]:
    """The substitutions that ((a, b), (c, d)) needs beyond those within the four."""
    changes = ((a & b) == 0).view(np.uint8) + ((c & d) == 0) + ((_joined(a, b) & _joined(c, d)) == 0)
    return changes.sum(axis=1, dtype=np.int64)
