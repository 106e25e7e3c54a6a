"""Rows cut to a window of columns, and the ways to make groups of them before they are attached to the rest."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Group, Molecule
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.tree import Tree


class Segment(NamedTuple):
    """The residues of a row that lie in the window."""

    row: int
    start: int
    molecule: Molecule
    columns: NDArray[np.int32]

    @classmethod
    def cut(
        cls, row: int, molecule: Molecule, columns: NDArray[np.int32], window: range, zones: NDArray[np.int32] | None
    ) -> "Segment | None":
        """None if the row has no residue in the window. `columns` are those of all its residues."""
        start, stop = np.searchsorted(columns, [window.start, window.stop]).tolist()
        if start == stop:
            return None
        if stop - start < len(columns):
            molecule = molecule.segment(start, stop)
        inside = columns[start:stop]
        return cls(row, start, molecule._replace(zones=None if zones is None else zones[inside]), inside)


# Member k of the groups is segment k, which is also the aligner's molecule k.
Grouping = Callable[[Aligner[Any], Sequence[Segment], Task], list[Group]]


def singly(aligner: Aligner[Any], segments: Sequence[Segment], task: Task) -> list[Group]:
    """Each segment as a group of its own."""
    return [aligner.single(member) for member in range(len(segments))]


def as_aligned(aligner: Aligner[Any], segments: Sequence[Segment], task: Task) -> list[Group]:
    """One group, with the segments aligned as they are now."""
    positions = np.full((len(segments), max(segment.columns[-1] for segment in segments) + 1), -1, np.int32)
    for row, segment in zip(positions, segments, strict=True):
        row[segment.columns] = np.arange(len(segment.columns))
    members = tuple(range(len(segments)))
    return [Group(members, positions).only(members)]


def aligned_from_scratch(
    aligner: Aligner[Any], segments: Sequence[Segment], task: Task, tree: Tree | None = None
) -> list[Group]:
    """One group, aligned by the method; along `tree`, if there is one."""
    members = range(len(segments))
    return [aligner.follow(tree, members, task) if tree else aligner.align(members, task)]


def refined_along_tree(aligner: Aligner[Any], segments: Sequence[Segment], task: Task) -> list[Group]:
    """One group: the present alignment, merged again across each edge of a guide tree."""
    [group] = as_aligned(aligner, segments, task)
    if len(segments) == 1:
        return [group]
    return [aligner.refine(aligner.guide_tree(group.members, task.part(0, 0.7)), group, task.part(0.7, 1))]


def by_row(group: Group, segments: Sequence[Segment]) -> Group:
    """With row numbers as members, and positions counted from the start of each row."""
    starts = np.array([[segments[member].start] for member in group.members], np.int32)
    positions = np.where(group.positions >= 0, group.positions + starts, -1)
    return Group(tuple(segments[member].row for member in group.members), positions)
