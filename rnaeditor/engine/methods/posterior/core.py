"""Merging and refining groups of the molecules that were compared."""

from collections.abc import Sequence

import numpy as np

from rnaeditor.engine.groups import Group, Matches, joined
from rnaeditor.engine.guide_trees import upgma
from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
from rnaeditor.engine.learned.sparse import Sparse
from rnaeditor.engine.methods.posterior.evidence import Findings
from rnaeditor.engine.task import Task
from rnaeditor.model.tree import Tree

_STEM_BONUS = 1.0


def accuracy_tree(findings: Findings, members: Sequence[int]) -> Tree:
    return upgma(1 - findings.accuracy[np.ix_(members, members)])


def merge_groups(findings: Findings, a: Group, b: Group, structure_weight: float, task: Task) -> Matches:
    numbers = findings.number[np.ix_(a.members, b.members)]
    weights = np.full(numbers.shape, 1 / numbers.size, np.float32)
    columns_b = np.argsort(b.positions < 0, axis=1, kind="stable").astype(np.int32)
    accuracy = Sparse(*mean_matches(*findings.matches, numbers, weights, a.positions, columns_b, b.width))
    pairs_a, pairs_b = a.mean_pairs(findings.pairs), b.mean_pairs(findings.pairs)
    return stem_aware_matches(accuracy, pairs_a, pairs_b, _STEM_BONUS * structure_weight, task)


def refined(findings: Findings, group: Group, tree: Tree, structure_weight: float, task: Task) -> Group:
    """Merged again across each edge of the tree, whose leaf k is `group.members[k]`."""
    members = group.members
    # The root's two edges are one, and two molecules were merged as well as can be.
    for node in range(tree.root - 1) if len(members) > 2 else ():
        task.report(node / tree.root, "Refining")
        inside = {members[leaf] for leaf in tree.leaves(node)}
        a, b = group.only(sorted(inside)), group.only([member for member in members if member not in inside])
        group = joined(a, b, merge_groups(findings, a, b, structure_weight, task))
    return group.only(members)
