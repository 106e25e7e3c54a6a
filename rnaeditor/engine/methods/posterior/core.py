"""The guide tree and the merge of groups, from what comparing the molecules found."""

from collections.abc import Sequence

import numpy as np

from rnaeditor.engine.groups import Group, Matches
from rnaeditor.engine.guide_trees import upgma
from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
from rnaeditor.engine.methods.posterior.evidence import Findings
from rnaeditor.engine.task import Task
from rnaeditor.model.tree import Tree

_STEM_BONUS = 2.0


def accuracy_tree(findings: Findings, members: Sequence[int]) -> Tree:
    return upgma(1 - findings.accuracy[np.ix_(members, members)])


def merge_groups(findings: Findings, a: Group, b: Group, structure_weight: float, task: Task) -> Matches:
    numbers = findings.number[np.ix_(a.members, b.members)]
    columns_b = np.argsort(b.positions < 0, axis=1, kind="stable").astype(np.int32)
    accuracy = mean_matches(findings.matches, numbers, a.positions, columns_b, b.width)
    pairs_a, pairs_b = a.mean_pairs(findings.pairs), b.mean_pairs(findings.pairs)
    return stem_aware_matches(accuracy, pairs_a, pairs_b, _STEM_BONUS * structure_weight, task)
