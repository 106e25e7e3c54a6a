"""Aligning, realigning and adding, from one alignment to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.folding.constraints import molecules_of
from rnaeditor.engine.matrices.groups import Molecule, interleave
from rnaeditor.engine.methods import Method
from rnaeditor.engine.realignment.anchoring import Anchoring
from rnaeditor.engine.realignment.carried import keeps_match_columns, with_held_pairs, without_prediction
from rnaeditor.engine.realignment.packing import packed, without_residues
from rnaeditor.engine.realignment.realigner import Realigner
from rnaeditor.engine.realignment.unrelated import Mask
from rnaeditor.engine.realignment.workspace import Workspace
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Parameters
from rnaeditor.engine.structure.consensus import refolded
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.anchors import ordered_anchors
from rnaeditor.model.edits.columns import filled_columns
from rnaeditor.model.edits.joining import joined_at, stacked
from rnaeditor.model.edits.pairing import with_prediction
from rnaeditor.model.edits.rows import append_rows
from rnaeditor.model.edits.tying import with_ties_apart
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pairs
from rnaeditor.model.tree import Tree
from rnaeditor.model.unpaired import with_columns_held

_FOLDING_SHARE = 0.4


@keeps_match_columns
def align_all(alignment: Alignment, method: Method, parameters: Parameters, tree: Tree | None, task: Task) -> Alignment:
    """The user's own SS_cons guides the result and is carried along. Ours is predicted anew, but for locked pairs."""
    held: Pairs = ()
    if marks.structure_is_predicted(alignment) or not alignment.structure:
        alignment, held = without_prediction(alignment)
    rows, free = _movable(alignment, range(len(alignment.rows))), ~marks.locked_columns(alignment)
    if tree and (len(rows) < len(alignment.rows) or not free.all()):
        raise RnaEditorError("A guide tree cannot be followed while rows or columns are locked, or a row is empty.")
    anchoring, space = Anchoring.begin(Workspace(alignment, free, removable=free), ordered_anchors(alignment), rows)
    realigner = _realigner(_holding(alignment), rows, alignment.structure or held, method, parameters, anchoring, task)
    space = realigner.together(space, rows, task.part(_FOLDING_SHARE, 0.85), tree if len(rows) > 1 else None)
    space = realigner.anchored(space, task)
    # The cores are folded alone, so that flanks and long insertions get no pairs.
    aligned = replace(space.cores(), aligned=True)
    # Some methods have made a prediction of their own.
    structure = aligned.structure
    if held:
        aligned = with_held_pairs(aligned)
    if structure is None:
        aligned = refolded(aligned, parameters.consensus_threshold, parameters, task.part(0.85, 1))
    elif held:
        aligned = with_prediction(aligned, structure)
    return packed(aligned, space.aside)


@keeps_match_columns
def realign_part(
    alignment: Alignment,
    rows: Sequence[int] | None,
    columns: range | None,
    loops: bool,
    mode: str,
    method: Method,
    parameters: Parameters,
    task: Task,
) -> Alignment:
    """With no rows, columns or loops, every row is fitted to the others again."""
    free = _free_columns(alignment, columns, loops)
    moving = _movable(alignment, range(len(alignment.rows)) if rows is None else rows)
    has_rest = len(moving) < sum(bool(row.residues) for row in alignment.rows)
    refining = (rows is None and columns is None and not loops) or (mode == "each" and not has_rest)
    if mode == "rigid" and not has_rest and not refining:
        raise RnaEditorError("A rigid group needs other rows to be aligned with. Select fewer rows.")
    # Where other rows stay, they show the structure and the held columns; the selected ones may well be misplaced.
    guide = () if has_rest else alignment.structure or ()
    # Columns that were empty before are the user's own room to work in.
    space = Workspace(alignment, free, removable=filled_columns(alignment.rows))
    anchoring, space = Anchoring.begin(space, ordered_anchors(alignment), moving)
    to_fold = alignment if has_rest else _holding(alignment)
    realigner = _realigner(to_fold, moving, guide, method, parameters, anchoring, task)
    task = task.part(_FOLDING_SHARE, 1)
    if refining:
        for part in task.parts(max(parameters.refinement_passes, 1)):
            space = realigner.refined(space, moving, part)
    elif mode == "rigid":
        # Pushing single rows to their anchors would break the group.
        return anchoring.unmarked(realigner.rigid(space, moving, task)).finished()
    else:
        space = (realigner.together if mode == "group" else realigner.each)(space, moving, task)
    return realigner.anchored(space, task).finished()


@keeps_match_columns
def add_rows(alignment: Alignment, new: Alignment, method: Method, parameters: Parameters, task: Task) -> Alignment:
    """The new rows go below the others. They may enter locked columns, where no old residue moves."""
    joined = append_rows(alignment, with_ties_apart(new, alignment).rows)
    rows = [number for number in range(len(alignment.rows), len(joined.rows)) if joined.rows[number].residues]
    if not rows:
        return joined
    space = Workspace(joined, np.ones(joined.width, np.bool_), np.arange(joined.width) >= alignment.width)
    anchoring, space = Anchoring.begin(space, ordered_anchors(alignment, new), rows)
    realigner = _realigner(joined, rows, (), method, parameters, anchoring, task)
    return realigner.anchored(realigner.each(space, rows, task.part(_FOLDING_SHARE, 1)), task).finished()


@keeps_match_columns
def join(alignment: Alignment, new: Alignment, method: Method, parameters: Parameters, task: Task) -> Alignment:
    """The two alignments as one. Each keeps all its columns, in order, and its annotation."""
    both, count = stacked(alignment, new), len(alignment.rows)
    rows = [number for number in range(count, len(both.rows)) if both.rows[number].residues]
    matches = np.empty((0, 2), np.int32)
    if rows:
        space = Workspace(both, *np.ones((2, both.width), np.bool_))
        anchoring, space = Anchoring.begin(space, ordered_anchors(alignment, new), rows)
        realigner = _realigner(both, rows, new.structure or (), method, parameters, anchoring, task)
        placed = realigner.rigid(space, rows, task.part(_FOLDING_SHARE, 1)).alignment
        origins = np.full((placed.width, 2), -1, np.int32)
        for number, (before, after) in enumerate(zip(both.rows, placed.rows, strict=True)):
            origins[after.columns, int(number >= count)] = before.columns
        matches = origins[(origins >= 0).all(axis=1)]
    return joined_at(alignment, with_ties_apart(new, alignment), *interleave(matches, alignment.width, new.width))


def _holding(alignment: Alignment) -> Alignment:
    """For folding: each row holds unpaired the residues that it has in held columns."""
    return replace(alignment, rows=tuple(with_columns_held(alignment, alignment.rows)))


def _movable(alignment: Alignment, rows: Sequence[int]) -> list[int]:
    filled = [number for number in sorted(set(rows)) if alignment.rows[number].residues]
    if not filled:
        raise RnaEditorError("There are no residues to align.")
    movable = [number for number in filled if not marks.is_locked(alignment.rows[number])]
    if not movable:
        raise RnaEditorError("All of these rows are locked. Unlock one to realign it.")
    return movable


def _free_columns(alignment: Alignment, columns: range | None, loops: bool) -> NDArray[np.bool_]:
    free = ~marks.locked_columns(alignment)
    if columns is not None:
        free[: columns.start] = free[columns.stop :] = False
    if loops:
        if not alignment.structure:
            raise RnaEditorError("Realigning loops needs a consensus structure (SS_cons). Fold the alignment first.")
        free[np.array(alignment.structure)] = False
    if not free.any():
        raise RnaEditorError(f"All of these columns are locked{' or paired' * loops}, so nothing can move.")
    return free


def _realigner(
    alignment: Alignment,
    rows: Sequence[int],
    guide: Pairs,
    method: Method,
    parameters: Parameters,
    anchoring: Anchoring,
    task: Task,
) -> Realigner:
    chosen, aligner = [alignment.rows[number] for number in rows], method.aligner()
    aligner.check_size([len(row.residues) for row in chosen], parameters)
    molecules = molecules_of(chosen, guide, parameters, task.part(0, _FOLDING_SHARE))

    def fold_cores(unrelated: Mapping[int, Mask], task: Task) -> list[Molecule]:
        cores = [without_residues(alignment.rows[number], mask) for number, mask in unrelated.items()]
        return molecules_of(cores, guide, parameters, task)

    return Realigner(aligner, parameters, dict(zip(rows, molecules, strict=True)), anchoring, fold_cores)
