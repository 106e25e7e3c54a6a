"""Each row of an alignment fitted to the other rows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.features import ProfileFeatures
from rnaeditor.engine.fitting.fit import Fit
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.folding.constraints import column_pairs, molecules_of
from rnaeditor.engine.folding.rows import LIMITED_ABOVE
from rnaeditor.engine.learned.crf import BYTES_PER_NODE
from rnaeditor.engine.learned.lattice import Adjustments, shipped_rounds
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.groups import FixedRows, Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.trees.similarity import spread_evenly
from rnaeditor.model.alignment import Alignment, Row, code_matrix
from rnaeditor.model.alphabet import GAP, as_rna

Result = TypeVar("Result")

ADVICE = "Check fewer columns"
_MOST_PARTS = 30
_MOST_EVIDENCE = 300
# Beyond this many residues, folding every row would take far longer than all else, for little gain.
_MOST_FOLDED = 100_000
# In a wide alignment, a residue is looked for within this many of the others' columns of its place.
_REACH = 150


class OtherRows(NamedTuple):
    """Some rows as a profile of the columns that they fill."""

    columns: ProfileFeatures
    filled: NDArray[np.intp]

    def fit(self, molecule: Molecule, task: Task, near: NDArray[np.int32] | None = None) -> Sparse:
        """Residue by profile column. `near` gives the alignment columns that the residues are in now."""
        fit = Fit.begin(SequenceFeatures(molecule, free_ends=True), self.columns)
        if near is not None and len(self.filled) > 2 * _REACH:
            places = np.searchsorted(self.filled, np.append(near[0], near))
            fit = fit._replace(band=Band.around(places - _REACH, places + _REACH, len(self.filled)))
        return fit.finish(shipped_rounds("fit"), Adjustments(), task)


class Refit(NamedTuple):
    """A row, the rows that it was fitted to, and the posterior: residue by column of their profile."""

    row: Row
    others: OtherRows
    posterior: Sparse


def unfolded(residues: str) -> Molecule:
    """A molecule without pair probabilities."""
    return Molecule.of(as_rna(residues), PairProbabilities.certain(len(residues), ()))


def refit_rows(
    alignment: Alignment,
    rows: Sequence[Row],
    evaluate: Callable[[Refit], Result],
    settings: Settings,
    task: Task,
    wanted: Sequence[int] | None = None,
) -> list[Result]:
    """`evaluate` of the fit of each row, or of those with the `wanted` numbers. A few are left out at a time.

    There are at least two rows, each with residues.
    """
    lengths, wanted = [len(row.residues) for row in rows], range(len(rows)) if wanted is None else wanted
    if sum(lengths) <= _MOST_FOLDED and max(lengths) <= LIMITED_ABOVE:
        folded = molecules_of([rows[number] for number in wanted], (), settings, task.part(0, 0.3))
    else:
        folded = [unfolded(rows[number].residues) for number in wanted]
    pairs, molecules = column_pairs(alignment, rows, settings, task.quiet()), dict(zip(wanted, folded, strict=True))
    parts, results = min(len(rows), _MOST_PARTS), dict[int, Result]()

    def refit_part(part: int) -> None:
        others = others_of([row for number, row in enumerate(rows) if number % parts != part], pairs)
        for number in filter(molecules.__contains__, range(part, len(rows), parts)):
            posterior = others.fit(molecules[number], task, rows[number].columns)
            results[number] = evaluate(Refit(rows[number], others, posterior))

    limited = settings.within_memory(task, BYTES_PER_NODE * max(lengths) * min(alignment.width, 2 * _REACH), ADVICE)
    limited.part(0.3, 1).map(refit_part, sorted({number % parts for number in wanted}), "Checking rows")
    return [results[number] for number in wanted]


def others_of(rows: Sequence[Row], pairs: PairProbabilities) -> OtherRows:
    """An even sample of these rows, whose columns pair as in `pairs`."""
    codes = code_matrix(spread_evenly(rows, _MOST_EVIDENCE))
    filled = np.flatnonzero((codes != GAP).any(axis=0))
    fixed_rows = FixedRows(codes, pairs).only(np.arange(len(codes)), filled)
    return OtherRows(ProfileFeatures(Profile(fixed_rows.codes, fixed_rows.pairs), free_ends=True), filled)
