"""All-against-all structural alignment. PMcomp stands in for the paper's FOLDALIGN."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.clustering.calibration import Calibration, SequenceTraits, chance_terms, comparable
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.methods.pmmulti.parameters import PmcompParameters
from rnaeditor.engine.methods.pmmulti.pmcomp import Profile, check_memory, pmcomp
from rnaeditor.engine.runtime.all_pairs import BYTES_PER_SCORE, score_all_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import as_bytes

_ADVICE = "Cluster fewer or shorter sequences"


class Comparisons(NamedTuple):
    similarity: NDArray[np.float64]
    hits: NDArray[np.int32]  # [a, b, 2]: the start and stop in a of its alignment with b


def compare_rows(
    rows: Sequence[Row], calibration: Calibration, local: bool, max_memory: float, task: Task
) -> Comparisons:
    """A row without residues is similar to no other. Rows fold at the default settings, as in the calibration."""
    settings = PmcompParameters(**calibration.scoring, max_memory=max_memory)
    settings.require_memory(len(rows) ** 2 * BYTES_PER_SCORE, _ADVICE)
    check_memory([len(row.residues) for row in rows], settings, all_pairs=True, advice=_ADVICE)
    profiles = profiles_of(rows, settings, task.part(0, 0.1))
    traits = traits_of(profiles)
    hits = np.zeros((len(rows), len(rows), 2), np.int32)

    def similarity(a: int, b: int) -> float:
        if rows[a].residues and np.array_equal(profiles[a].shares, profiles[b].shares):
            hits[a, b, 1] = hits[b, a, 1] = len(rows[a].residues)
            return 1.0
        if not comparable(len(rows[a].residues), len(rows[b].residues), local):
            return 0.0
        found = pmcomp(profiles[a], profiles[b], settings, task, local=local)
        if not len(found.matches):
            return 0.0
        hits[a, b], hits[b, a] = np.column_stack([found.matches[0], found.matches[-1] + 1])
        return calibration.similarity(np.array([found.score]), chance_terms(traits, np.array([a]), np.array([b])))[0]

    matrix = score_all_pairs(len(rows), similarity, task.part(0.1, 1))
    np.fill_diagonal(matrix, 1)
    return Comparisons(matrix, hits)


def profiles_of(rows: Sequence[Row], settings: PmcompParameters, task: Task) -> list[Profile]:
    return [
        Profile.of(as_bytes(row.residues)[None], pairs, settings.min_probability)
        for row, pairs in zip(rows, fold_rows(rows, settings, task), strict=True)
    ]


def traits_of(profiles: Sequence[Profile]) -> SequenceTraits:
    lengths = np.array([len(profile.shares) for profile in profiles], np.float64)
    return SequenceTraits(
        lengths,
        np.array([profile.shares.sum(axis=0) for profile in profiles]) / np.maximum(lengths, 1)[:, None],
        np.array([profile.weights @ profile.pairs.probability for profile in profiles], np.float64),
    )
