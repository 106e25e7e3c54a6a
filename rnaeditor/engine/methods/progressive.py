"""The progressive driver that all methods share. A method supplies the tree and the merge of two groups."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import FixedRows, Group, Matches, Molecule, joined
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.structure import Pairs
from rnaeditor.model.tree import Tree

MethodParameters = TypeVar("MethodParameters")


class Aligner(ABC, Generic[MethodParameters]):
    """One method at work on one list of molecules. Members are numbers in that list."""

    # Whether the method honours `Molecule.zones`. If not, each stretch to realign is cut out and aligned alone.
    honours_zones: ClassVar[bool] = False
    # Whether the method has `related`. If not, flanks and long insertions are aligned like all else.
    finds_unrelated: ClassVar[bool] = False
    # How many of the fixed rows `attach` can make use of.
    most_fixed_rows: ClassVar[int] = 40

    def __init__(self, molecules: Sequence[Molecule], parameters: MethodParameters, task: Task) -> None:
        self.molecules = molecules
        self.parameters = parameters
        self.task = task

    @classmethod
    def check_size(cls, lengths: Sequence[int], parameters: MethodParameters) -> None:
        """Refuses, before anything is folded, sequences that would need more memory than the cap."""
        return

    @classmethod
    def most_rows(cls, lengths: Sequence[int]) -> int:
        """How many of these sequences to align at once. The others are then attached to the result."""
        return len(lengths)

    @abstractmethod
    def guide_tree(self, members: Sequence[int], task: Task) -> Tree:
        """A tree whose leaf k is `members[k]`; there are at least two."""

    @abstractmethod
    def merge(self, a: Group, b: Group) -> Matches:
        """The columns to match, with their `ties`. Either group may be the user's own work, with all-gap columns."""

    def ties(self, a: Group, b: Group) -> Ties | None:
        """The columns that must match because they have the same anchor, if there are any."""
        return Ties.between(a.anchors(self.molecules), b.anchors(self.molecules), a.width, b.width)

    def align(self, members: Sequence[int], task: Task) -> Group:
        """These members aligned, in the order given."""
        if len(members) == 1:
            return self.single(members[0])
        return self.follow(self.guide_tree(members, task.part(0, 0.6)), members, task.part(0.6, 1))

    def attach(self, fixed_rows: FixedRows, groups: Sequence[Group], task: Task) -> list[Matches]:
        """For each group alone, the matches of its columns with those of the fixed rows."""
        molecules, fixed = fixed_rows.as_group(first_member=len(self.molecules))
        together = type(self)([*self.molecules, *molecules], self.parameters, self.task)
        matches = []
        for number, group in enumerate(groups):
            task.report(number / len(groups), "Aligning")
            matches.append(together.merge(group, fixed))
        return matches

    def related(self, fixed_rows: FixedRows | None, task: Task) -> list[NDArray[np.floating]]:
        """For each molecule, the probability that each residue has a homologue in the fixed rows, or in the rest."""
        raise NotImplementedError

    def structure(self, group: Group) -> Pairs | None:
        """The method's own consensus structure by column; None leaves it to `consensus.py`."""
        return None

    def refine(self, tree: Tree, group: Group, task: Task) -> Group:
        """The group merged again across each edge of the tree, whose leaf k is `group.members[k]`."""
        members = group.members
        # The root's two edges are one.
        for node in range(tree.root - 1):
            task.report(node / tree.root, "Refining")
            inside = {members[leaf] for leaf in tree.leaves(node)}
            a, b = group.only(sorted(inside)), group.only([member for member in members if member not in inside])
            group = joined(a, b, self.merge(a, b))
        return group.only(members)

    def single(self, member: int) -> Group:
        return Group.single(member, len(self.molecules[member].residues))

    def follow(self, tree: Tree, members: Sequence[int], task: Task) -> Group:
        groups = {leaf: self.single(member) for leaf, member in enumerate(members)}
        for step, (left, right) in enumerate(tree.joins):
            task.report(step / len(tree.joins), "Aligning")
            a, b = groups.pop(left), groups.pop(right)
            groups[len(members) + step] = joined(a, b, self.merge(a, b))
        return groups.popitem()[1].only(members)
