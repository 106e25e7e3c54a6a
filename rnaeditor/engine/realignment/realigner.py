"""Places chosen rows in a workspace by one method. All other rows keep their mutual alignment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.consensus import best_structure, pair_candidates, sample_of
from rnaeditor.engine.groups import Group, Molecule, Scaffold
from rnaeditor.engine.parameters import DEFAULT_THRESHOLD, Parameters
from rnaeditor.engine.progressive import Aligner
from rnaeditor.engine.realignment.guidance import column_pairs, typical_rows
from rnaeditor.engine.realignment.workspace import Block, Workspace
from rnaeditor.engine.task import Task
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.marks import with_structure, without_structure
from rnaeditor.model.tree import Tree

_REFINEMENT_PARTS = 8


@dataclass(frozen=True)
class Realigner:
    method: type[Aligner[Any]]
    parameters: Parameters
    # By row number, for every row that may move.
    molecules: dict[int, Molecule]

    def together(self, space: Workspace, rows: Sequence[int], task: Task, tree: Tree | None = None) -> Workspace:
        """The rows aligned among themselves and then with the rest. Of many, a typical few are, and the others follow."""
        lengths = [len(self.molecules[row].residues) for row in rows]
        count = len(rows) if tree else self.method.most_rows(lengths)
        if count >= len(rows):
            return self._placed(space, rows, "group", (), task, tree)
        core = [rows[place] for place in typical_rows([space.alignment.rows[row] for row in rows], count)]
        others = sorted(set(rows) - set(core))
        space = self._placed(space, core, "group", others, task.part(0, 0.3))
        original = space.alignment
        if not original.structure:
            placed = _without(original, others)
            space = space._replace(alignment=with_structure(original, self.predicted(placed, task.part(0.3, 0.35))))
        space = self.each(space, others, task.part(0.35, 0.7))
        for _ in range(getattr(self.parameters, "refinement", 0)):
            space = self.refined(space, rows, task.part(0.7, 1))
        return space if original.structure else space._replace(alignment=_with_structure_of(space.alignment, original))

    def rigid(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        return self._placed(space, rows, "rigid", (), task)

    def each(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """Each row fitted to the rest. They come in waves, so that later rows share the insertions of earlier ones."""
        done, settled = 0, len(space.alignment.rows) - len(rows)
        while done < len(rows):
            stop = min(
                len(rows), done + max(1, (settled + done) // 12 if settled + done < 60 else (settled + done) // 2)
            )
            space = self._placed(
                space, rows[done:stop], "each", rows[stop:], task.part(done / len(rows), stop / len(rows))
            )
            done = stop
        return space

    def refined(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """A few rows at a time are taken out and fitted to all the others."""
        parts = min(len(rows), _REFINEMENT_PARTS)
        for part in range(parts):
            space = self._placed(space, rows[part::parts], "each", (), task.part(part / parts, (part + 1) / parts))
        return space

    def predicted(self, alignment: Alignment, task: Task) -> tuple[tuple[int, int], ...]:
        candidates = pair_candidates(alignment, self.parameters.folding, task)
        return best_structure(candidates, getattr(self.parameters, "threshold", DEFAULT_THRESHOLD), task)

    def _placed(
        self,
        space: Workspace,
        rows: Sequence[int],
        mode: str,
        waiting: Sequence[int],
        task: Task,
        tree: Tree | None = None,
    ) -> Workspace:
        """`waiting` rows neither move nor count as evidence."""
        alignment, zones = space.alignment, space.zones
        fixed = [row for row in _without(alignment, [*rows, *waiting]).rows if row.residues]
        anchored = filled_columns(fixed) if fixed else np.zeros(alignment.width, np.bool_)
        scaffold = self._scaffold(alignment, fixed, zones, task.part(0, 0.05)) if fixed else None
        windows = [range(alignment.width)] if zones is None or self.method.honours_zones else space.stretches
        blocks, structure = [], None
        for number, window in enumerate(windows):
            part = task.part(0.05 + 0.95 * number / len(windows), 0.05 + 0.95 * (number + 1) / len(windows))
            pieces = [piece for row in rows if (piece := self._piece(alignment.rows[row], row, window, zones))]
            if not pieces:
                continue
            aligner = self.method([piece.molecule for piece in pieces], self.parameters, part)
            groups = _groups(aligner, pieces, mode, tree, part.part(0, 0.8 if scaffold else 1))
            targets = _attached(aligner, groups, scaffold, window, part.part(0.8 * (mode == "group"), 1))
            blocks += [Block(_by_row(group, pieces), to) for group, to in zip(groups, targets, strict=True)]
            if not fixed and not waiting and zones is None and alignment.structure is None:
                structure = aligner.structure(groups[0])
        space = space.settled(blocks, anchored, task)
        if structure is None:
            return space
        columns = _columns_of(blocks[0].group, space.alignment)
        return space._replace(
            alignment=with_structure(space.alignment, columns[np.array(structure, int)], predicted=True)
        )

    def _scaffold(
        self, alignment: Alignment, fixed: Sequence[Row], zones: NDArray[np.int32] | None, task: Task
    ) -> Scaffold:
        most = self.method.most_fixed_rows
        if len(fixed) > most:
            fixed = sample_of(fixed, most) if most < 100 else fixed[:: -(-len(fixed) // most)]
        return Scaffold(code_matrix(fixed), column_pairs(alignment, fixed, self.parameters.folding, task), zones)

    def _piece(self, row: Row, number: int, window: range, zones: NDArray[np.int32] | None) -> "_Piece | None":
        columns = row.columns
        start, stop = np.searchsorted(columns, [window.start, window.stop]).tolist()
        if start == stop:
            return None
        molecule = self.molecules[number]
        if stop - start < len(columns):
            molecule = molecule.piece(start, stop)
        elif zones is not None and self.method.honours_zones:
            molecule = molecule._replace(zones=zones[columns])
        return _Piece(number, start, molecule, columns[start:stop])


@dataclass(frozen=True)
class _Piece:
    """The residues of a row that lie in one window of columns."""

    row: int
    start: int
    molecule: Molecule
    columns: NDArray[np.int32]


def _groups(aligner: Aligner[Any], pieces: Sequence[_Piece], mode: str, tree: Tree | None, task: Task) -> list[Group]:
    members = range(len(pieces))
    if mode == "each":
        return [aligner.single(member) for member in members]
    if mode == "group":
        return [aligner.follow(tree, members, task) if tree else aligner.align(members, task)]
    positions = np.full((len(pieces), max(piece.columns[-1] for piece in pieces) + 1), -1, np.int32)
    for row, piece in zip(positions, pieces, strict=True):
        row[piece.columns] = np.arange(len(piece.columns))
    return [Group(tuple(members), positions).only(members)]


def _attached(
    aligner: Aligner[Any], groups: Sequence[Group], scaffold: Scaffold | None, window: range, task: Task
) -> list[NDArray[np.int64]]:
    """For each column of each group, the column of the fixed rows that it matches, or -1."""
    targets = [np.full(group.width, -1) for group in groups]
    if scaffold is None:
        return targets
    filled = scaffold.codes[:, window.start : window.stop] != GAP
    columns = window.start + np.flatnonzero(filled.any(axis=0))
    if len(columns):
        narrowed = scaffold.only(np.flatnonzero(filled.any(axis=1)), columns)
        for target, matches in zip(targets, aligner.attach(narrowed, groups, task), strict=True):
            target[matches[:, 0]] = columns[matches[:, 1]]
    return targets


def _by_row(group: Group, pieces: Sequence[_Piece]) -> Group:
    starts = np.array([[pieces[member].start] for member in group.members], np.int32)
    positions = np.where(group.positions >= 0, group.positions + starts, -1)
    return Group(tuple(pieces[member].row for member in group.members), positions)


def _columns_of(group: Group, alignment: Alignment) -> NDArray[np.int32]:
    """Where each of the group's columns now stands."""
    columns = np.empty(group.width, np.int32)
    for place, member in enumerate(group.members):
        columns[group.columns(place)] = alignment.rows[member].columns
    return columns


def _without(alignment: Alignment, rows: Sequence[int]) -> Alignment:
    left_out = set(rows)
    return replace(alignment, rows=tuple(row for number, row in enumerate(alignment.rows) if number not in left_out))


def _with_structure_of(alignment: Alignment, original: Alignment) -> Alignment:
    """Takes back the structure that was predicted only to guide the later rows."""
    return without_structure(alignment) if original.structure is None else with_structure(alignment, ())
