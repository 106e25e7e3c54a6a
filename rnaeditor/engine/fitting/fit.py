"""The probability that each residue of a sequence belongs in each column of a profile."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.features import ProfileFeatures, first_lattice, later_lattice
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.learned.lattice import Adjustments, Lattice, Round
from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
from rnaeditor.engine.learned.sequence_features import SequenceFeatures
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.groups import Group, Matches
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse, Stack
from rnaeditor.engine.matrices.ties import Ties
from rnaeditor.engine.runtime.task import Task

_LEAST_MATCH = 0.001
_LEAST_VISIT = 0.0002
_MARGIN = 3
_STEM_BONUS = 0.4


class Fit(NamedTuple):
    """One sequence on its way through the rounds of the fitting model."""

    sequence: SequenceFeatures
    columns: ProfileFeatures
    band: Band
    # Of the columns, if the molecule has zones.
    zones: NDArray[np.int32] | None = None
    # Residue by column; None before the first round.
    posterior: Sparse | None = None

    @classmethod
    def begin(
        cls, sequence: SequenceFeatures, columns: ProfileFeatures, zones: NDArray[np.int32] | None = None
    ) -> "Fit":
        """Before the first round, with every column open to every residue of its zone."""
        if zones is None or sequence.molecule.zones is None:
            return cls(sequence, columns, Band.full(sequence.length, columns.profile.width))
        return cls(sequence, columns, Band.within_zones(sequence.molecule.zones, zones), zones)

    def lattice(self) -> Lattice:
        if self.posterior is None:
            return first_lattice(self.sequence, self.columns, self.band)
        return later_lattice(self.sequence, self.columns, self.band, self.posterior)

    def advanced(self, model: Round, adjustments: Adjustments) -> "Fit":
        """After one more round, in a band narrowed to where the path is likely to run."""
        own_zones = self.sequence.molecule.zones
        zones = None if self.zones is None or own_zones is None else (own_zones, self.zones)
        found = model.posterior(self.lattice(), adjustments, zones)
        low, high = found.likely_rows(_LEAST_VISIT)
        band = Band.around(low - _MARGIN, high + _MARGIN, self.columns.profile.width)
        return self._replace(band=band, posterior=found.matches(_LEAST_MATCH))

    def finish(self, rounds: Sequence[Round], adjustments: Adjustments, task: Task) -> Sparse:
        """The posterior after all these rounds, residue by column."""
        fit = self
        for model in rounds:
            task.check()
            fit = fit.advanced(model, adjustments)
        assert fit.posterior is not None
        return fit.posterior


def best_matches(
    group: Group,
    posteriors: Sequence[Sparse],
    pairs: PairProbabilities,
    profile: Profile,
    weight: float,
    task: Task,
    ties: Ties | None = None,
) -> Matches:
    """The group's columns, which pair as in `pairs`, against the profile's. `weight` is that of structure."""
    members = np.arange(len(posteriors))[:, None]
    same_columns = np.arange(profile.width, dtype=np.int32)[None]
    mean = mean_matches(Stack.of(posteriors), members, group.positions, same_columns, profile.width)
    # A match counts for as many residue pairs as the column holds.
    accuracy = mean._replace(values=mean.values * profile.counts.occupancy[mean.columns])
    return stem_aware_matches(accuracy, pairs, profile.pairs, _STEM_BONUS * weight, task, ties)
