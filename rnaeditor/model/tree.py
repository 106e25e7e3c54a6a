"""Rooted binary trees."""

from typing import NamedTuple


class Tree(NamedTuple):
    """Nodes 0 to n - 1 are the leaves; node n + k joins the two earlier nodes `joins[k]`; the last is the root."""

    joins: tuple[tuple[int, int], ...]
    # The length of the branch above each node.
    lengths: tuple[float, ...]

    @property
    def leaf_count(self) -> int:
        return len(self.joins) + 1

    @property
    def root(self) -> int:
        return 2 * len(self.joins)

    def leaves(self, node: int) -> list[int]:
        """The leaves below a node, from left to right."""
        found, waiting = [], [node]
        while waiting:
            node = waiting.pop()
            if node < self.leaf_count:
                found.append(node)
            else:
                waiting.extend(reversed(self.joins[node - self.leaf_count]))
        return found
