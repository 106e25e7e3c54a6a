"""Reference alignments as the models are trained on them, some altered to show what users bring."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.reference import Case
from rnaeditor.engine.folding.constraints import guided
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.matrices.groups import Group, Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import as_bytes, as_rna
from rnaeditor.model.marks import with_structure
from rnaeditor.model.structure import Pairs, helices


class Sample(NamedTuple):
    """A reference alignment of folded molecules."""

    family: str
    molecules: list[Molecule]
    positions: NDArray[np.int32]  # [molecule, column]
    structure: Pairs

    @property
    def group(self) -> Group:
        return Group(tuple(range(len(self.molecules))), self.positions)

    @property
    def alignment(self) -> Alignment:
        rows = []
        for number, (molecule, positions) in enumerate(zip(self.molecules, self.positions, strict=True)):
            rows.append(Row(f"s{number + 1}", as_bytes(molecule.residues + "-")[positions].tobytes().decode()))
        return with_structure(Alignment(tuple(rows)), self.structure)

    def true_matches(self, a: int, b: int) -> NDArray[np.int32]:
        both = self.positions[[a, b]].T
        return both[(both >= 0).all(axis=1)]

    def only(self, members: Sequence[int]) -> "Sample":
        return self._replace(molecules=[self.molecules[a] for a in members], positions=self.positions[list(members)])

    def unfolded(self) -> "Sample":
        """With no pair probabilities, so that a model also knows what to do when structure has no weight."""
        bare = [
            Molecule.of(each.residues, PairProbabilities.certain(len(each.residues), ())) for each in self.molecules
        ]
        return self._replace(molecules=bare)

    def with_known_structure(self, members: Iterable[int], random: np.random.Generator) -> "Sample":
        """With the reference's helices given for these molecules, as certain or as a guide."""
        molecules, rows, weight = list(self.molecules), self.alignment.rows, random.choice([0.8, 1.0])
        for member in members:
            molecules[member] = guided(rows[member], molecules[member].pairs, helices(self.structure), weight)
        return self._replace(molecules=molecules)


def folded_samples(cases: Sequence[Case], task: Task) -> list[Sample]:
    folds = iter(fold_rows([row for case in cases for row in case.reference.rows], Settings(), task))
    return [
        Sample(
            case.family,
            [Molecule.of(as_rna(row.residues), next(folds)) for row in case.reference.rows],
            np.array([row.positions for row in case.reference.rows]),
            case.reference.structure or (),
        )
        for case in cases
    ]
