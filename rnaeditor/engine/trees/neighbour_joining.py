"""Trees by neighbour joining and its weighted kinds, which assume no clock, and midpoint rooting.

The trees come rooted at their last join. All take cubic time.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.tree import Tree

_Array = NDArray[np.float64]
_WEIGHBOR_CANDIDATES = 24
_TINY = 1e-12


def neighbour_joining(distances: NDArray[np.floating], task: Task) -> Tree:
    """Saitou and Nei's method."""
    return _Joining(distances).tree(task)


def bionj(distances: NDArray[np.floating], task: Task) -> Tree:
    """Gascuel's method: of two joined nodes, the one with the surer distances counts more."""
    return _BioNj(distances).tree(task)


def weighbor(distances: NDArray[np.floating], sequence_length: float, task: Task) -> Tree:
    """The criterion of Bruno, Socci and Halpern, applied to the pairs that plain neighbour joining ranks best."""
    return _Weighbor(distances, sequence_length).tree(task)


def midpoint_rooted(tree: Tree) -> Tree:
    """The same branches, with the root half-way between the two leaves that are farthest apart."""
    if not tree.joins:
        return tree
    neighbours: list[dict[int, float]] = [{} for _ in range(tree.root)]
    for parent, children in enumerate(tree.joins[:-1], tree.leaf_count):
        for child in children:
            neighbours[parent][child] = neighbours[child][parent] = tree.lengths[child]
    left, right = tree.joins[-1]
    neighbours[left][right] = neighbours[right][left] = tree.lengths[left] + tree.lengths[right]

    _, depths = _walk(neighbours, 0)
    start = max(range(tree.leaf_count), key=depths.__getitem__)
    parents, depths = _walk(neighbours, start)
    far = max((leaf for leaf in range(tree.leaf_count) if leaf != start), key=depths.__getitem__)
    half = depths[far] / 2
    while depths[parents[far]] > half:
        far = parents[far]
    near = parents[far]
    del neighbours[near][far], neighbours[far][near]
    neighbours.append({near: half - depths[near], far: depths[far] - half})

    parents, _ = _walk(neighbours, tree.root)
    numbers = {leaf: leaf for leaf in range(tree.leaf_count)}
    joins, lengths = [], [0.0] * len(tree.lengths)
    for node in reversed(parents):
        if node >= tree.leaf_count:
            first, second = (other for other in neighbours[node] if other != parents[node])
            joins.append((numbers[first], numbers[second]))
            lengths[numbers[first]], lengths[numbers[second]] = neighbours[node][first], neighbours[node][second]
            numbers[node] = len(numbers)
    return Tree(tuple(joins), tuple(lengths))


def _walk(neighbours: list[dict[int, float]], start: int) -> tuple[dict[int, int], dict[int, float]]:
    """Each node's parent as seen from `start`, parents first, and its distance from there."""
    parents, depths, waiting = {start: -1}, {start: 0.0}, [start]
    while waiting:
        node = waiting.pop()
        for other, length in neighbours[node].items():
            if other not in parents:
                parents[other], depths[other] = node, depths[node] + length
                waiting.append(other)
    return parents, depths


class _Joining:
    """Plain neighbour joining. The nodes that are left are always the first rows of `between`."""

    def __init__(self, distances: NDArray[np.floating]) -> None:
        self.between = np.array(distances, np.float64)
        np.fill_diagonal(self.between, 0)

    def tree(self, task: Task) -> Tree:
        count = len(self.between)
        nodes, lengths = list(range(count)), [0.0] * (2 * count - 1)
        joins: list[tuple[int, int]] = []
        while len(nodes) > 1:
            task.report(1 - (len(nodes) / count) ** 3, "Building the tree")
            i, j, to_i = self.choose() if len(nodes) > 2 else (0, 1, self.between[0, 1] / 2)
            apart = max(float(self.between[i, j]), 0.0)
            to_i = min(max(float(to_i), 0.0), apart)
            lengths[nodes[i]], lengths[nodes[j]] = to_i, apart - to_i
            joins.append((nodes[i], nodes[j]))
            if len(nodes) > 2:
                self.reduce(i, j, to_i, apart - to_i)
            nodes[i], nodes[j] = count + len(joins) - 1, nodes[-1]
            nodes.pop()
        return Tree(tuple(joins), tuple(lengths))

    def criterion(self) -> _Array:
        """Low for likely neighbours; infinite on the diagonal."""
        spread = self.between.sum(axis=1) / (len(self.between) - 2)
        values = self.between - spread[:, None]
        values -= spread
        np.fill_diagonal(values, np.inf)
        return values

    def choose(self) -> tuple[int, int, float]:
        """The rows i < j to join, and the length of the branch to i."""
        i, j = sorted(divmod(int(self.criterion().argmin()), len(self.between)))
        lead = (self.between[i].sum() - self.between[j].sum()) / (len(self.between) - 2)
        return i, j, (self.between[i, j] + lead) / 2

    def reduce(self, i: int, j: int, to_i: float, to_j: float) -> None:
        self.blend(i, j, to_i, to_j, 0.5)

    def blend(self, i: int, j: int, to_i: float, to_j: float, share: float | _Array) -> None:
        new = share * (self.between[i] - to_i) + (1 - share) * (self.between[j] - to_j)
        self.between = _replaced(self.between, i, j, new)


def _replaced(matrix: _Array, i: int, j: int, new: _Array) -> _Array:
    """With `new` in row and column i, and the last ones moved to j."""
    matrix[i] = matrix[:, i] = new
    matrix[i, i] = 0
    matrix[j] = matrix[-1]
    matrix[:, j] = matrix[:, -1]
    return matrix[:-1, :-1]


class _BioNj(_Joining):
    def __init__(self, distances: NDArray[np.floating]) -> None:
        super().__init__(distances)
        self.variances = self.between.copy()

    def reduce(self, i: int, j: int, to_i: float, to_j: float) -> None:
        variances, share = self.variances, 0.5
        if variances[i, j] > _TINY:
            lead = (variances[j].sum() - variances[i].sum()) / (2 * (len(variances) - 2) * variances[i, j])
            share = min(max(0.5 + lead, 0.0), 1.0)
        new = share * variances[i] + (1 - share) * variances[j] - share * (1 - share) * variances[i, j]
        self.variances = _replaced(variances, i, j, new)
        self.blend(i, j, to_i, to_j, share)


class _Weighbor(_Joining):
    """Joins the pair with the least Add / (N - 3) + Pos.

    Add is the weighted squared spread of d(i, k) - d(j, k) over k, which is 0 for neighbours. Pos is minus the log
    probability that the branch above the pair is positive, in the worst quartet with the node nearest to it.
    """

    def __init__(self, distances: NDArray[np.floating], sequence_length: float) -> None:
        super().__init__(distances)
        self.sequence_length = sequence_length
        # A joined node's distances are as unsure as those of a leaf this much farther away.
        self.depths = np.zeros(len(self.between))

    def variance(self, distance: _Array) -> _Array:
        """Of a Jukes-Cantor distance."""
        kept = np.exp(-4 / 3 * np.clip(distance, 0, 50))
        differing = 0.75 * (1 - kept)
        return differing * (1 - differing) / (kept**2 * self.sequence_length)

    def excess(self, first: _Array, second: _Array) -> _Array:
        """The variance of a path beyond that of its two parts: the noise that spoils additivity."""
        first, second = np.maximum(first, 0), np.maximum(second, 0)
        return np.maximum(self.variance(first + second) - self.variance(first) - self.variance(second), 0) + _TINY

    def choose(self) -> tuple[int, int, float]:
        count = len(self.between)
        values = self.criterion().ravel()
        best = np.argpartition(values, min(2 * _WEIGHBOR_CANDIDATES, count * (count - 1)) - 1)
        rows = np.divmod(best[: min(2 * _WEIGHBOR_CANDIDATES, count * (count - 1))], count)
        candidates = sorted({(min(i, j), max(i, j)) for i, j in np.transpose(rows).tolist()})
        (_, to_i), i, j = min((self.judge(i, j), i, j) for i, j in candidates)
        return i, j, to_i

    def judge(self, i: int, j: int) -> tuple[float, float]:
        """The cost of joining two rows, and the length of the branch to i."""
        others = np.delete(np.arange(len(self.between)), [i, j])
        apart, from_i, from_j = self.between[i, j], self.between[i, others], self.between[j, others]
        stem_i = np.clip((apart + from_i - from_j) / 2, 0, max(apart, 0))
        outward = (from_i + from_j - apart) / 2 + self.depths[others]
        noise_i = self.excess(stem_i + self.depths[i], outward)
        noise_j = self.excess(apart - stem_i + self.depths[j], outward)
        weights = 1 / (noise_i + noise_j)
        lead = np.average(from_i - from_j, weights=weights)
        to_i = float(apart + lead) / 2
        if len(others) == 1:
            return 0.0, to_i
        additivity = (weights * (from_i - from_j - lead) ** 2).sum() / 2

        k = int(outward.argmin())
        noise_one, noise_two = noise_i[k] + noise_j, noise_j[k] + noise_i
        share = noise_two / (noise_one + noise_two)
        crossing = share * (from_i[k] + from_j) + (1 - share) * (from_j[k] + from_i)
        branch = (crossing - apart - self.between[others[k], others]) / 2
        # The branch's own length is a random count of changes too.
        deviation = np.sqrt(share * noise_one / 4 + self.variance(np.abs(branch)))
        worst = float(np.delete(branch / deviation, k).min())
        positivity = -math.log(math.erfc(-worst / math.sqrt(2)) / 2) if worst > -30 else worst**2 / 2 + 4.4
        return float(additivity) / (len(others) - 1) + positivity, to_i

    def reduce(self, i: int, j: int, to_i: float, to_j: float) -> None:
        stems = self.depths[[i, j]] + (to_i, to_j)
        outward = (self.between[i] + self.between[j] - to_i - to_j) / 2 + self.depths
        noise_i, noise_j = self.excess(stems[:, None], outward)
        share = noise_j / (noise_i + noise_j)
        self.blend(i, j, to_i, to_j, share)
        self.depths[i] = share.mean() ** 2 * stems[0] + (1 - share.mean()) ** 2 * stems[1]
        self.depths[j] = self.depths[-1]
        self.depths = self.depths[:-1]
