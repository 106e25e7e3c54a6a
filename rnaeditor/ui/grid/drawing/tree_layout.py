"""Where a tree's branches lie when its leaves are on given lines."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF

from rnaeditor.model.tree import Tree
from rnaeditor.ui.grid.drawing.axis import Axis

# A group whose leaves take less room than this is drawn as one line.
_SMALLEST_GROUP_PIXELS = 8
# With lines lower than this, the tree is crowded: uprights are drawn this far apart or as one, and twigs are pale.
CROWDED_PIXELS = 5


class TreeLayout:
    """All arrays are by node. `x` runs from 0 at the root to 1 at the deepest leaf; `y` counts lines."""

    def __init__(self, tree: Tree, leaf_lines: Sequence[int]) -> None:
        """A leaf on line -1 is left out."""
        self.tree = tree
        y = [float(line) for line in leaf_lines]
        shown = np.array(leaf_lines) >= 0
        ranks = (np.argsort(np.argsort(leaf_lines)) - np.count_nonzero(~shown)).tolist()
        sizes = shown.astype(int).tolist()
        low = [rank if size else len(ranks) for rank, size in zip(ranks, sizes, strict=True)]
        high, together = ranks, [True] * len(ranks)
        parents = [tree.root] * (tree.root + 1)
        for node, (a, b) in enumerate(tree.joins, tree.leaf_count):
            parents[a] = parents[b] = node
            sizes.append(sizes[a] + sizes[b])
            y.append((y[a] + y[b]) / 2 if sizes[a] and sizes[b] else max(y[a], y[b]))
            low.append(min(low[a], low[b]))
            high.append(max(high[a], high[b]))
            together.append(not sizes[node] or high[node] - low[node] + 1 == sizes[node])
        depths = [0.0] * len(parents)
        for node in reversed(range(tree.root)):
            depths[node] = depths[parents[node]] + max(tree.lengths[node], 0)
        self.depth = max(depths)
        self.parent = np.array(parents)
        self.x, self.y = np.array(depths) / (self.depth or 1), np.array(y)
        self.sizes = np.array(sizes)
        self.present = self.sizes > 0
        # Whether no other leaf lies between the node's own. Where one does, branches cross.
        self.together = np.array(together)

    def untangled(self) -> "TreeLayout":
        """The leaves on consecutive lines, with no branches crossing. Each fork keeps its upper side on top."""
        tree, y = self.tree, self.y.tolist()
        turned = Tree(tuple((a, b) if y[a] <= y[b] else (b, a) for a, b in tree.joins), tree.lengths)
        order = np.array(turned.leaves(tree.root))
        order = order[self.present[order]]
        lines = np.full(tree.leaf_count, -1)
        lines[order] = np.arange(len(order))
        return TreeLayout(tree, lines.tolist())

    def drawn(self, step: float) -> NDArray[np.bool_]:
        """The nodes that can be told apart where a line is this high."""
        return self.present & (self.sizes[self.parent] * step >= _SMALLEST_GROUP_PIXELS)

    def branches(self, nodes: NDArray[np.bool_], lines: Axis, left: float, width: float) -> list[QLineF]:
        """What is in view of the way from each of these nodes to its parent."""
        above = self.y[self.parent]
        seen = (np.maximum(self.y, above) >= lines.shown.start) & (np.minimum(self.y, above) < lines.shown.stop)
        chosen = np.flatnonzero(nodes & self.drawn(lines.step) & seen)
        collapsed = (chosen >= self.tree.leaf_count) & (self.sizes[chosen] * lines.step < _SMALLEST_GROUP_PIXELS)
        ends = np.stack([np.where(collapsed, 1, self.x[chosen]), self.x[self.parent[chosen]]]) * width
        if lines.step < CROWDED_PIXELS:
            ends = np.where(ends < width, ends // CROWDED_PIXELS * CROWDED_PIXELS, ends)
        heights = (np.stack([self.y[chosen], above[chosen]]) + 0.5 - lines.shown.start) * lines.step
        x, parent_x, y, parent_y = np.floor(np.concatenate([ends + left, heights.clip(-2, lines.length + 2)])) + 0.5
        level = [QLineF(start, at, stop, at) for at, start, stop in _joined(y, x, parent_x)]
        return level + [QLineF(at, start, at, stop) for at, start, stop in _joined(parent_x, y, parent_y)]

    def covered(self, leaves: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The nodes that have only these leaves below them."""
        covered = (leaves | ~self.present[: len(leaves)]).tolist()
        for a, b in self.tree.joins:
            covered.append(covered[a] and covered[b])
        return np.array(covered)


def _joined(places: NDArray[np.float64], *ends: NDArray[np.float64]) -> list[list[float]]:
    """Parallel strokes as [place, start, stop], made one where they overlap: in a large tree nearly all do."""
    if not len(places):
        return []
    starts, stops = np.minimum(*ends), np.maximum(*ends)
    order = np.lexsort((starts, places))
    places, starts, stops = places[order], starts[order], stops[order]
    # With the places laid end to end, one running maximum serves them all.
    offsets = places * (stops.max() - starts.min() + 1)
    reached = np.maximum.accumulate(stops + offsets)
    firsts = np.flatnonzero(np.append(True, (starts + offsets)[1:] > reached[:-1]))
    return list(np.column_stack([places[firsts], starts[firsts], np.maximum.reduceat(stops, firsts)]).tolist())
