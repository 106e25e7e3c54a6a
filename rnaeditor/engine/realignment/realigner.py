"""Places chosen rows in a workspace by one method. All other rows keep their mutual alignment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.constraints import column_pairs
from rnaeditor.engine.matrices.groups import FixedRows, Group, Matches, Molecule
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.realignment import segments
from rnaeditor.engine.realignment.anchoring import Anchoring
from rnaeditor.engine.realignment.first_pass import first_pass
from rnaeditor.engine.realignment.packing import SetAside
from rnaeditor.engine.realignment.unrelated import Mask
from rnaeditor.engine.realignment.workspace import Block, Workspace
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Parameters
from rnaeditor.engine.statistics.core import usual_columns
from rnaeditor.engine.structure.consensus import best_structure, pair_candidates
from rnaeditor.engine.trees.similarity import spread_evenly, typical_rows
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import GAP
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.marks import with_structure, without_structure
from rnaeditor.model.structure import Pairs, as_array
from rnaeditor.model.tree import Tree

# Up to this many rows are refined along a guide tree; more are fitted to each other, an eighth at a time.
_MOST_REFINED_ALONG_TREE = 40
_REFINEMENT_PARTS = 8
# Below this many placed rows, the others are fitted one or a few at a time.
_DEEP = 60
_FIRST_PASS_SHARE = 0.7
# A length is unusual if it differs from the median by this share.
_UNUSUAL_SHARE = 0.25
# A fragment lacks at least this share of the usual length.
_FRAGMENT_LACKS = 0.12


@dataclass(frozen=True)
class Realigner:
    """The strategies of a job. Each takes a workspace and row numbers, and returns the next workspace."""

    method: type[Aligner[Any]]
    parameters: Parameters
    # By row number, for every row that may move.
    molecules: dict[int, Molecule]
    anchoring: Anchoring
    # Folds these rows without these of their residues.
    fold_cores: Callable[[Mapping[int, Mask], Task], list[Molecule]]

    def together(self, space: Workspace, rows: Sequence[int], task: Task, tree: Tree | None = None) -> Workspace:
        """The rows aligned among themselves, then with the rest. Of many, a typical few are, and the others follow."""
        count = len(rows) if tree else self._most_rows(rows)
        if count >= len(rows):
            anew = partial(segments.aligned_from_scratch, tree=tree)
            if len(rows) == 1 or not any(row.residues for row in _without(space.alignment, rows).rows):
                return self._misfolded_refitted(self._placed(space, rows, anew, task), rows, task.quiet())
            # The group was aligned without the rest's evidence, which each of its rows now gets.
            return self._refitted_in_passes(self._placed(space, rows, anew, task.part(0, 0.7)), rows, task.part(0.7, 1))
        typical = [rows[place] for place in typical_rows([space.alignment.rows[row] for row in rows], count)]
        others = sorted(set(rows) - set(typical))
        space = self._placed(space, typical, segments.aligned_from_scratch, task.part(0, 0.3), waiting=others)
        others = sorted([*others, *self._uncut(space, typical)])
        needs_guide = space.alignment.structure is None
        if needs_guide:
            guide = self.predicted(_without(space.alignment, others), task.part(0.3, 0.35))
            space = space._replace(alignment=with_structure(space.alignment, guide, predicted=True))
        space = self.each(space, others, task.part(0.35, 0.7))
        space = self._refitted_in_passes(space, rows, task.part(0.7, 1))
        return space._replace(alignment=without_structure(space.alignment)) if needs_guide else space

    def rigid(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """The rows fitted to the rest as one, keeping their mutual alignment."""
        return self._placed(space, rows, segments.as_aligned, task)

    def each(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """Each row fitted to the rest. They come in waves, so that later rows share the insertions of earlier ones."""
        rows, done = self._usual_lengths_first(space, rows), 0
        while done < len(rows):
            placed = len(space.alignment.rows) - len(rows) + done
            stop = min(len(rows), done + max(1, placed // (12 if placed < _DEEP else 2)))
            part = task.part(done / len(rows), stop / len(rows))
            space, done = self._fitted(space, rows[done:stop], part, waiting=rows[stop:]), stop
        return space

    def refined(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """One pass over the rows, starting from where they stand."""
        if len(rows) <= min(self._most_rows(rows), _MOST_REFINED_ALONG_TREE):
            space = self._placed(space, rows, segments.refined_along_tree, task)
            return self._misfolded_refitted(space, rows, task.quiet())
        return self._refitted(space, rows, task)

    def anchored(self, space: Workspace, task: Task) -> Workspace:
        """The last step of a job: rows that still miss an anchor are pushed into place, and fitted again around it."""
        space, pushed = self.anchoring.met(space)
        if pushed:
            space, _ = self.anchoring.met(self._refitted(space, pushed, task.quiet()))
        return self.anchoring.unmarked(space)

    def predicted(self, alignment: Alignment, task: Task) -> Pairs:
        """The consensus structure of the rows as they stand."""
        candidates = pair_candidates(alignment, self.parameters, task)
        return best_structure(candidates, self.parameters.consensus_threshold, task)

    def _misfolded_refitted(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """Rows with long insertions fitted to the others, and short rows too if that shows them to lack an end.

        Among pairs of rows, their own folds count for too much: a fragment is torn apart to close a helix.
        """
        if not self.method.finds_unrelated or len(rows) < 2:
            return space
        if uncut := self._uncut(space, rows):
            space = self._fitted(space, uncut, task)
        lengths = [len(space.alignment.rows[row].residues) for row in rows]
        usual = np.quantile(lengths, 0.7)
        for row, length in zip(rows, lengths, strict=True):
            if row in space.aside and space.aside[row].has_insertion:
                space = self._fitted(space, [row], task)
            elif length < (1 - _FRAGMENT_LACKS) * usual:
                fitted = self._fitted(space, [row], task)
                columns = np.flatnonzero(usual_columns(code_matrix(fitted.alignment.rows)))
                start, stop = np.searchsorted(columns, fitted.alignment.rows[row].span)
                if stop - start < (1 - _FRAGMENT_LACKS) * len(columns):
                    space = fitted
        return space

    def _uncut(self, space: Workspace, rows: Sequence[int]) -> list[int]:
        """The rows that are still whole and unusually long, although others have been cut to their cores."""
        lengths = {row: len(space.alignment.rows[row].residues) for row in rows}
        cores = [length for row, length in lengths.items() if row in space.aside]
        longest = (1 + _UNUSUAL_SHARE) * np.median(cores) if len(cores) > 1 else np.inf
        return [row for row, length in lengths.items() if row not in space.aside and length > longest]

    def _refitted_in_passes(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        for part in task.parts(self.parameters.refinement_passes):
            space = self._refitted(space, rows, part)
        return space

    def _refitted(self, space: Workspace, rows: Sequence[int], task: Task) -> Workspace:
        """A few rows at a time are taken out and fitted to all the others."""
        count = min(len(rows), _REFINEMENT_PARTS)
        for number, part in enumerate(task.parts(count)):
            space = self._fitted(space, rows[number::count], part)
        return space

    def _fitted(self, space: Workspace, rows: Sequence[int], task: Task, waiting: Sequence[int] = ()) -> Workspace:
        """Each row alone against the fixed ones. A row with an anchor that those lack goes first, to hold it."""
        fixed = _without(space.alignment, [*rows, *waiting]).rows
        for first in [rows[at] for at in self.anchoring.bringing_more([space.alignment.rows[n] for n in rows], fixed)]:
            rows = [row for row in rows if row != first]
            space = self._placed(space, [first], segments.singly, task.quiet(), waiting=[*rows, *waiting])
        return self._placed(space, rows, segments.singly, task, waiting) if rows else space

    def _usual_lengths_first(self, space: Workspace, rows: Sequence[int]) -> list[int]:
        """Fragments and rows with flanks or introns are the hardest to fit, and gain most from the others."""
        fixed = spread_evenly(_without(space.alignment, rows).rows, _DEEP)
        usual = float(np.median([len(row.residues) for row in fixed])) if fixed else 0
        return sorted(rows, key=lambda row: abs(len(self.molecules[row].residues) - usual) > _UNUSUAL_SHARE * usual)

    def _most_rows(self, rows: Sequence[int]) -> int:
        return self.method.most_rows([len(self.molecules[row].residues) for row in rows])

    def _placed(
        self,
        space: Workspace,
        rows: Sequence[int],
        grouping: segments.Grouping,
        task: Task,
        waiting: Sequence[int] = (),
        is_first_pass: bool = True,
    ) -> Workspace:
        """The rows grouped, attached to the fixed rows, and put in columns. `waiting` rows play no part.

        If the first pass finds flanks or long insertions, they are set aside, and a second pass places the cores.
        """
        alignment, zones = space.alignment, space.zones if self.method.honours_zones else None
        fixed = [row for row in _without(alignment, [*rows, *waiting]).rows if row.residues]
        fixed_rows = self._shown(alignment, fixed, zones, task) if fixed else None
        windows = [range(alignment.width)] if self.method.honours_zones else space.stretches
        columns = {row: alignment.rows[row].columns for row in rows}
        folded = {row: space.aside[row].core if row in space.aside else self.molecules[row] for row in rows}
        molecules = {row: self.anchoring.on(folded[row], alignment.rows[row]) for row in rows}
        # Grouping is the work when nothing is fixed, and attaching is when the rows stay as they are.
        share = 0 if grouping in (segments.singly, segments.as_aligned) else 0.8 if fixed else 1
        may_set_aside = is_first_pass and self.method.finds_unrelated and bool(space.free.all())
        may_set_aside = may_set_aside and grouping is not segments.as_aligned and len(rows) + len(fixed) > 1
        blocks, own_structure = [], None
        for window, part in zip(windows, task.parts(len(windows)), strict=True):
            cut = [
                segment
                for row in rows
                if (segment := segments.Segment.cut(row, molecules[row], columns[row], window, zones))
            ]
            if not cut:
                continue
            aligner = self.method([segment.molecule for segment in cut], self.parameters, part)
            narrowed, filled = _narrowed(fixed_rows, window)
            first = None
            if may_set_aside:
                whole = [place for place, row in enumerate(rows) if row not in space.aside]
                first = first_pass(aligner, narrowed, whole, part.part(0, _FIRST_PASS_SHARE))
                part = part.part(_FIRST_PASS_SHARE, 1)
            now = part.quiet() if first else part
            groups = grouping(aligner, cut, now.part(0, share))
            matches = aligner.attach(narrowed, groups, now.part(share, 1)) if narrowed else None
            if first and (unrelated := first.levelled(groups, matches)):
                space = self._set_aside(space, {rows[place]: mask for place, mask in unrelated.items()}, part.quiet())
                return self._placed(space, rows, grouping, part, waiting, is_first_pass=False)
            targets = _targets(groups, matches, filled)
            blocks += [Block(segments.by_row(group, cut), to) for group, to in zip(groups, targets, strict=True)]
            if not fixed and not waiting and space.free.all() and alignment.structure is None:
                own_structure = aligner.structure(groups[0])
        space = space.with_blocks(blocks, filled_columns(fixed) if fixed else np.zeros_like(space.free), task)
        if own_structure is None:
            return space
        placed = _columns_of(blocks[0].group, space.alignment)[as_array(own_structure)]
        return space._replace(alignment=with_structure(space.alignment, placed, predicted=True))

    def _shown(self, alignment: Alignment, fixed: list[Row], zones: NDArray[np.int32] | None, task: Task) -> FixedRows:
        """As many of the fixed rows as the method can use, and any others that bring an anchor."""
        shown = spread_evenly(fixed, self.method.most_fixed_rows)
        shown += [fixed[place] for place in self.anchoring.bringing_more(fixed, shown)]
        pairs = column_pairs(alignment, shown, self.parameters, task.quiet())
        return FixedRows(code_matrix(shown), pairs, zones, self.anchoring.columns_of(shown))

    def _set_aside(self, space: Workspace, unrelated: Mapping[int, Mask], task: Task) -> Workspace:
        cores = zip(unrelated.items(), self.fold_cores(unrelated, task), strict=True)
        return space.without({row: SetAside(space.alignment.rows[row], mask, core) for (row, mask), core in cores})


def _narrowed(fixed_rows: FixedRows | None, window: range) -> tuple[FixedRows | None, NDArray[np.intp]]:
    """The fixed rows in those columns of the window that they fill, if there are any, and these columns."""
    if fixed_rows is None:
        return None, np.empty(0, np.intp)
    filled = fixed_rows.codes[:, window.start : window.stop] != GAP
    columns = window.start + np.flatnonzero(filled.any(axis=0))
    return fixed_rows.only(np.flatnonzero(filled.any(axis=1)), columns) if len(columns) else None, columns


def _targets(
    groups: Sequence[Group], matches: Sequence[Matches] | None, columns: NDArray[np.intp]
) -> list[NDArray[np.int64]]:
    """For each column of each group, the one of the fixed rows' `columns` that it matches, or -1."""
    targets = [np.full(group.width, -1) for group in groups]
    for target, own in zip(targets, matches or (), strict=False):
        target[own[:, 0]] = columns[own[:, 1]]
    return targets


def _columns_of(group: Group, alignment: Alignment) -> NDArray[np.int32]:
    """Where each of the group's columns now stands."""
    columns = np.empty(group.width, np.int32)
    for place, member in enumerate(group.members):
        columns[group.columns(place)] = alignment.rows[member].columns
    return columns


def _without(alignment: Alignment, rows: Sequence[int]) -> Alignment:
    left_out = set(rows)
    return replace(alignment, rows=tuple(row for number, row in enumerate(alignment.rows) if number not in left_out))
