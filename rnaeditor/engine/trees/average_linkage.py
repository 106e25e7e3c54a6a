"""Rooted trees from distances, by average linkage."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.tree import Tree

# The distance from each of some items to each of some others, all given by number.
Distances = Callable[[NDArray[np.intp], NDArray[np.intp]], NDArray[np.floating]]


def upgma(distances: NDArray[np.floating]) -> Tree:
    """Each leaf counts equally in the distance between two clusters. The matrix is symmetric and finite."""
    return _average_linkage(distances, by_size=True)


def wpgma(distances: NDArray[np.floating]) -> Tree:
    """Each of a cluster's two halves counts equally, whatever its size."""
    return _average_linkage(distances, by_size=False)


def bucketed_upgma(count: int, distances: Distances, task: Task, *, exact_up_to: int, seeds: int) -> Tree:
    """UPGMA without all distances: a large set is split by the nearest of some seeds, and each part is done alone."""
    joins: list[tuple[int, int]] = []
    heights = [0.0] * count

    def graft(tree: Tree, nodes: Sequence[int]) -> int:
        nodes, own = list(nodes), [0.0] * len(nodes)
        for left, right in tree.joins:
            own.append(own[left] + tree.lengths[left])
            joins.append((nodes[left], nodes[right]))
            heights.append(max(own[-1], heights[nodes[left]], heights[nodes[right]]))
            nodes.append(len(heights) - 1)
        return nodes[-1]

    def build(items: NDArray[np.intp]) -> int:
        task.report(len(joins) / count, "Building the tree")
        if len(items) <= max(exact_up_to, seeds):
            return graft(upgma(distances(items, items)), items.tolist())
        places = np.linspace(0, len(items) - 1, seeds).astype(np.intp)
        to_seeds = distances(items, items[places])
        # Ties go to the seed that is nearest in the list, or identical items would never be split.
        apart = np.abs(np.arange(len(items))[:, None] - places)
        nearest = np.where(to_seeds == to_seeds.min(axis=1, keepdims=True), apart, len(items)).argmin(axis=1)
        nearest[places] = np.arange(seeds)
        return graft(upgma(to_seeds[places]), [build(items[nearest == seed]) for seed in range(seeds)])

    build(np.arange(count))
    return _from_heights(joins, heights)


def _average_linkage(distances: NDArray[np.floating], by_size: bool) -> Tree:
    """By a chain of nearest neighbours, which takes quadratic time."""
    count = len(distances)
    between = np.array(distances, np.float64)
    between = (between + between.T) / 2
    np.fill_diagonal(between, np.inf)
    nodes, sizes, heights = list(range(count)), [1] * count, [0.0] * count
    joins: list[tuple[int, int]] = []
    chain = [0]
    while len(joins) < count - 1:
        last = chain[-1]
        nearest = int(between[last].argmin())
        if len(chain) == 1 or between[last, nearest] < between[last, chain[-2]]:
            chain.append(nearest)
            continue
        a, b = sorted((chain.pop(), chain.pop()))
        joins.append((nodes[a], nodes[b]))
        heights.append(max(float(between[a, b]) / 2, heights[nodes[a]], heights[nodes[b]]))
        share = sizes[a] / (sizes[a] + sizes[b]) if by_size else 0.5
        between[a] = between[:, a] = share * between[a] + (1 - share) * between[b]
        between[b] = between[:, b] = np.inf
        nodes[a], sizes[a] = len(heights) - 1, sizes[a] + sizes[b]
        # A cluster lives on in its lowest row, so row 0 is never gone.
        chain = chain or [0]
    return _from_heights(joins, heights)


def _from_heights(joins: list[tuple[int, int]], heights: list[float]) -> Tree:
    lengths = [0.0] * len(heights)
    for parent, children in enumerate(joins, len(joins) + 1):
        for child in children:
            lengths[child] = heights[parent] - heights[child]
    return Tree(tuple(joins), tuple(lengths))
