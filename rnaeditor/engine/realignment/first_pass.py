"""What aligning the whole rows shows of their flanks and long insertions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.matrices.groups import FixedRows, Group, Matches
from rnaeditor.engine.methods.progressive import Aligner
from rnaeditor.engine.realignment.unrelated import Mask, anchored_as_related, levelled, unrelated_residues, with_margins
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.core import family_columns, usual_columns
from rnaeditor.model.alphabet import GAP


class FirstPass(NamedTuple):
    """By member: each residue's probability of a homologue, and which residues look unrelated."""

    related: list[NDArray[np.floating]]
    unrelated: dict[int, Mask]
    fixed_rows: FixedRows | None

    def levelled(self, groups: Sequence[Group], matches: Sequence[Matches] | None) -> dict[int, Mask]:
        """The residues to set aside, given the groups and their matches with the fixed rows, if there are any."""
        if self.fixed_rows is None:
            family = self._usual_in_cores(groups[0])
        else:
            likely = self.fixed_rows.pairs.above(0.5)
            family = family_columns(self.fixed_rows.codes, likely.left, likely.right)
        masks = {}
        for number, group in enumerate(groups):
            targets = np.arange(group.width)
            if matches is not None:
                targets[:] = -1
                targets[matches[number][:, 0]] = matches[number][:, 1]
            for place, member in enumerate(group.members):
                if member in self.unrelated:
                    columns = targets[group.columns(place)]
                    masks[member] = levelled(self.unrelated[member], self.related[member], columns, family)
        return {member: with_margins(mask) for member, mask in masks.items() if mask.any()}

    def _usual_in_cores(self, group: Group) -> Mask:
        codes = np.where(group.positions >= 0, 0, GAP).astype(np.uint8)
        for place, member in enumerate(group.members):
            if member in self.unrelated:
                codes[place, group.columns(place)[self.unrelated[member]]] = GAP
        return usual_columns(codes)


def first_pass(
    aligner: Aligner[Any], fixed_rows: FixedRows | None, whole: Sequence[int], task: Task
) -> FirstPass | None:
    """None if no second pass is needed. Only the `whole` members can still lose residues."""
    usual = None if fixed_rows is None else float(np.count_nonzero(usual_columns(fixed_rows.codes)))
    anchors = [molecule.anchors for molecule in aligner.molecules]
    related = list(map(anchored_as_related, aligner.related(fixed_rows, task), anchors))
    found = unrelated_residues(related, usual)
    unrelated = {member: found[member] for member in whole if member in found}
    return FirstPass(related, unrelated, fixed_rows) if unrelated else None
