"""Rows cut to a window of columns, and the ways to make groups of them before they are attached to the rest."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import Group, Molecule
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.tree import Tree


class Piece(NamedTuple):
    """The residues of a row that lie in the window."""

    row: int
    start: int
    molecule: Molecule
    columns: NDArray[np.int32]

    @classmethod
    def cut(
        cls, row: int, molecule: Molecule, columns: NDArray[np.int32], window: range, zones: NDArray[np.int32] | None
    ) -> "Piece | None":
        start, stop = np.searchsorted(columns, [window.start, window.stop]).tolist()
        if start == stop:
            return None
        if stop - start < len(columns):
            molecule = molecule.piece(start, stop)
        inside = columns[start:stop]
        return cls(row, start, molecule._replace(zones=None if zones is None else zones[inside]), inside)


# Member k of the groups is piece k, which is also the aligner's molecule k.
Grouping = Callable[[Aligner[Any], Sequence[Piece], Task], list[Group]]


def singly(aligner: Aligner[Any], pieces: Sequence[Piece], task: Task) -> list[Group]:
    return [aligner.single(member) for member in range(len(pieces))]


def as_they_stand(aligner: Aligner[Any], pieces: Sequence[Piece], task: Task) -> list[Group]:
    positions = np.full((len(pieces), max(piece.columns[-1] for piece in pieces) + 1), -1, np.int32)
    for row, piece in zip(positions, pieces, strict=True):
        row[piece.columns] = np.arange(len(piece.columns))
    members = tuple(range(len(pieces)))
    return [Group(members, positions).only(members)]


def aligned_anew(aligner: Aligner[Any], pieces: Sequence[Piece], task: Task, tree: Tree | None = None) -> list[Group]:
    members = range(len(pieces))
    return [aligner.follow(tree, members, task) if tree else aligner.align(members, task)]


def merged_again(aligner: Aligner[Any], pieces: Sequence[Piece], task: Task) -> list[Group]:
    [group] = as_they_stand(aligner, pieces, task)
    if len(pieces) == 1:
        return [group]
    return [aligner.refine(aligner.guide_tree(group.members, task.part(0, 0.7)), group, task.part(0.7, 1))]


def by_row(group: Group, pieces: Sequence[Piece]) -> Group:
    """With row numbers as members, and positions counted from the start of each row."""
    starts = np.array([[pieces[member].start] for member in group.members], np.int32)
    positions = np.where(group.positions >= 0, group.positions + starts, -1)
    return Group(tuple(pieces[member].row for member in group.members), positions)
