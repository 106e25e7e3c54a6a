"""The features by which the fitting model scores matches and gaps between a sequence (side A) and a profile (B)."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.profile import Profile, WeightedCounts
from rnaeditor.engine.learned.features import (
    Factors,
    Features,
    Named,
    diagonal_means,
    end_features,
    flanking,
    log_scaled,
    named,
    side_means,
)
from rnaeditor.engine.learned.lattice import Lattice
from rnaeditor.engine.learned.sequence_features import SIDES, SequenceFeatures, length_features, stacking_of
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.model.alphabet import BASES, CAN_PAIR

# A row that is 10 points of identity further from the sequence than the nearest counts e^-1.5 as much in `near`.
_IDENTITY_SHARPNESS = 15.0
# The features of a column that count whatever residue is matched with it.
_COLUMN_FEATURES = (
    "occupancy",
    "log_occupancy",
    "stay_filled",
    "near_occupancy",
    "near_log_occupancy",
    "near_stay_filled",
    "conserved",
    "flank",
)
# The rows of `partner_features`.
_PARTNER_FEATURES = (
    "partner_filled",
    "can_pair",
    "breaks_pair",
    "pair_log_odds",
    "stacks",
    "broad_stacks",
    "own_pair",
    "broad_own_pair",
)
_PARTNER_FEATURE_COUNT = len(_PARTNER_FEATURES)
_CAN_PAIR = CAN_PAIR.astype(np.float32)


class ProfileFeatures:
    """A profile, with the features that do not depend on the sequence."""

    def __init__(self, profile: Profile, free_ends: bool) -> None:
        self.profile = profile
        counts, pairs = profile.counts, profile.pairs
        self.depth = {"depth": float(np.log(profile.weights.sum())) / 2}
        # Each is [base, column]. The smoothed log odds have six times the pseudocounts.
        self.emissions: Named = {
            "log_odds": counts.log_odds(0.5),
            "smoothed_log_odds": counts.log_odds(3),
            "frequency": counts.frequencies,
        }
        flank = np.ones(profile.width, np.float32)
        flank[profile.core.start : profile.core.stop] = 0
        self.usage: Named = _usage(counts) | {"flank": flank, "unreached": 1 - profile.reached}
        self.conservation = np.square(counts.frequencies).sum(axis=0) * counts.occupancy
        self.sides = pairs.vectors()[:2]
        self.pair_odds, self.pair_quality = counts.pair_odds, counts.pair_quality
        well_formed = pairs._replace(probability=pairs.probability * self.pair_quality**2)
        self.pair_support = well_formed.vectors()[:2].sum(axis=0)
        sides = named(SIDES, self.sides)
        ends = _core_ends(counts.occupancy * (1 - flank), free_ends)
        self.plain_gaps = ends | flanking(self.usage | {"conserved": self.conservation})
        self.structural_gaps = flanking(sides | {"stacked": stacking_of(pairs), "pair_support": self.pair_support})
        self.first_gaps = Features.of(self.plain_gaps, self.structural_gaps)
        plain: Named = {"one": np.ones(profile.width)}
        for name in ("log_odds", "smoothed_log_odds"):
            plain |= named(BASES, self.emissions[name], f"{name}_")
        self.first_matches = Features.of(plain | self.usage, sides).by_node()


def first_lattice(sequence: SequenceFeatures, columns: ProfileFeatures, band: Band) -> Lattice:
    """The first round sees the sequence's letters and its own fold, and all rows of the profile alike."""
    typical = columns.profile.typical_length
    own = Features.of(named(BASES, sequence.letters), sequence.pairing_features | sequence.known_features)
    return Lattice(
        band,
        (own.by_node(), columns.first_matches),
        sequence.first_gaps.with_constants(columns.depth | length_features(sequence.length, typical)),
        columns.first_gaps.with_constants(columns.depth | length_features(typical, sequence.length)),
    )


def later_lattice(sequence: SequenceFeatures, columns: ProfileFeatures, band: Band, last: Sparse) -> Lattice:
    """`last` is the last round's posterior, residue by column. Features named `near_` favour the most similar rows."""
    profile, by_column = columns.profile, last.transposed()
    identities = profile.identities(by_column.weigh(sequence.letters))
    constants = {"similarity": float(identities.max()) * 3 - 2} | columns.depth
    near = profile.weighted_counts(np.exp(_IDENTITY_SHARPNESS * (identities - identities.max())))
    near_usage = _usage(near, "near_")
    emissions = columns.emissions | {"near_log_odds": near.log_odds(0.5), "near_frequency": near.frequencies}
    usage = columns.usage | near_usage | {"conserved": columns.conservation}
    one, every_column = np.ones(sequence.length), np.ones(profile.width)
    # In a flank or a long insertion, these are near 0 over a long stretch.
    seen = last.weigh(np.vstack([emissions["smoothed_log_odds"], usage["occupancy"]]))
    sides = side_means({"fitted_log_odds": (seen[:4] * sequence.letters).sum(axis=0), "fitted": seen[4]})
    related = sum(sides[name + side] for name in ("fitted_log_odds", "fitted") for side in ("@-1..10", "@+1..10"))

    as_a, as_b = Factors.of(
        {name: (sequence.letters, emission) for name, emission in emissions.items()}
        | {name: (one, usage[name]) for name in _COLUMN_FEATURES}
        | {"related": (np.asarray(related)[1:] / 4, every_column)}
    )
    letters = as_a.times(as_b, band)
    as_a, as_b = Factors.of(
        {
            "column_paired": (one, columns.sides.sum(axis=0)),
            "pair_support": (one, columns.pair_support),
            "partner_missing": (one, _partner_missing(last, profile)),
            "same_side": (sequence.pairing[:2], columns.sides),
            "opposite_sides": (sequence.pairing[:2], columns.sides[::-1]),
            "residue_paired": (sequence.pairing[2], every_column),
            "known_paired": (sequence.known_paired, every_column),
            "known_same_side": (sequence.known, columns.sides),
        }
    )
    pairing, before = as_a.times(as_b, band), last.on(band)
    column_pairs = *profile.pairs[1:], columns.pair_odds, columns.pair_quality
    partner = named(
        _PARTNER_FEATURES,
        partner_features(*band, by_column.arrays, sequence.codes, sequence.pairs.arrays, *column_pairs),
    )
    plain: dict[str, NDArray | float] = {
        **constants,
        **letters,
        **diagonal_means("near_frequency", letters["near_frequency"], band, 1, 1),
        **diagonal_means("near_frequency", letters["near_frequency"], band, 2, 4),
        "root_posterior": np.sqrt(before),
        "log_posterior": log_scaled(before),
    }
    structural = {
        **pairing,
        **partner,
        "own_pair_if_known": partner["own_pair"] * pairing["known_same_side"],
        "broad_own_pair_if_known": partner["broad_own_pair"] * pairing["known_same_side"],
        **diagonal_means("can_pair", partner["can_pair"], band, 1, 2),
    }
    gaps_a = sequence.first_gaps.with_plain(sides | flanking({"fitted": seen[4]}))
    gaps_b = Features.of(columns.plain_gaps | flanking(near_usage), columns.structural_gaps)
    return Lattice(
        band,
        (Features.of(plain, structural),),
        gaps_a.with_constants(constants | length_features(sequence.length, profile.typical_length)),
        gaps_b.with_constants(constants | length_features(profile.typical_length, sequence.length)),
    )


def _core_ends(occupancy: NDArray[np.floating], free_ends: bool) -> Named:
    """For each boundary: whether it is an end, and how near it is to each end of the core, which has this occupancy."""
    ends = end_features(len(occupancy), free_ends)
    before = np.concatenate([[0], np.cumsum(occupancy)])
    return {name: ends[name] for name in ("at_start", "after_start", "at_end")} | {
        f"{how}_core_{end}": free_ends * scale / (scale + distance)
        for how, scale in (("at", 0.5), ("near", 3), ("towards", 25))
        for end, distance in (("start", before), ("end", before[-1] - before))
    }


def _partner_missing(posterior: Sparse, profile: Profile) -> NDArray[np.number]:
    """For each column, the probability that it pairs with one that lies beyond an end of the sequence."""
    first, last = (
        np.bincount(posterior.columns[start:stop], posterior.values[start:stop], profile.width)
        for start, stop in (posterior.starts[:2], posterior.starts[-2:])
    )
    missing = first.sum() - np.cumsum(first) + np.cumsum(last) - last
    _, left, right, probability = profile.pairs
    shares = np.concatenate([probability * missing[right], probability * missing[left]])
    return np.bincount(np.concatenate([left, right]), shares, profile.width)


def _usage(counts: WeightedCounts, prefix: str = "") -> Named:
    """How much the rows use each column, and how they step into it."""
    values = np.vstack([counts.occupancy, np.log(counts.occupancy) / 2, counts.log_steps])
    return named(("occupancy", "log_occupancy", "stay_filled", "open_gap", "close_gap", "extend_gap"), values, prefix)


@vector_kernel
def partner_features(
    low: NDArray,
    high: NDArray,
    origin: NDArray,
    by_column: tuple[NDArray, NDArray, NDArray],
    codes: NDArray,
    own_pairs: tuple[NDArray, NDArray, NDArray],
    left: NDArray,
    right: NDArray,
    probability: NDArray,
    odds: NDArray,
    quality: NDArray,
) -> NDArray:
    """[feature, node]: how well residue i in a paired column c would pair with the residues j in its partner column d.

        feature(i, c) = sum over pairs (c, d) of P(c, d) * sum over j of M(j, d) * f(i, j)

    M is the last round's posterior, and f is, for each of `_PARTNER_FEATURES`:

        partner_filled  1
        can_pair        1 if the two bases can pair
        breaks_pair     if they cannot, the square of the share of rows that can
        pair_log_odds   the odds of the two bases in this pair; the logarithm is taken of the inner sum
        stacks          if they can pair, the squared share of the four neighbouring pairs that can too
        own_pair        the root of the probability that i and j pair in the sequence's own fold

    The `broad_` ones take the root of M, which lets a helix move as a whole. `low`, `high` and `origin` are a `Band`.
    `by_column` is M as sparse [column, residue], `codes` is [residue], and `own_pairs` is sparse [residue, residue].
    `left`, `right`, `probability` and `quality` are [pair], and `odds` is [pair, base, base].
    """
    result = np.zeros((_PARTNER_FEATURE_COUNT, origin[-1] + high[-1]), np.float32)
    starts, residues, posteriors = by_column
    own_starts, own_partners, own_probabilities = own_pairs
    length = len(codes)
    for end in range(2 * len(left)):
        pair, is_left = end // 2, end % 2 == 0
        column, partner = (left[pair], right[pair]) if is_left else (right[pair], left[pair])
        for row in range(max(1, np.searchsorted(high, column + 2)), np.searchsorted(low, column + 2)):
            i, node, weight = row - 1, origin[row] + column + 1, probability[pair]
            mean_odds = 1.0
            for entry in range(starts[partner], starts[partner + 1]):
                j, posterior = residues[entry], posteriors[entry]
                result[0, node] += weight * posterior
                if (j - i if is_left else i - j) < 3 or max(codes[i], codes[j]) > 3:
                    continue
                pairs = _CAN_PAIR[codes[i], codes[j]]
                result[1, node] += weight * posterior * pairs
                result[2, node] += weight * posterior * (1 - pairs) * quality[pair] ** 2
                mean_odds += posterior * (odds[pair, codes[min(i, j)], codes[max(i, j)]] - 1)
                if not pairs:
                    continue
                stacked = 0.0
                for step in (-2, -1, 1, 2):
                    if 0 <= i + step < length and 0 <= j - step < length:
                        stacked += _CAN_PAIR[codes[i + step], codes[j - step]] / 4
                result[4, node] += weight * posterior * stacked**2
                result[5, node] += weight * np.sqrt(posterior) * stacked**2
                for own in range(own_starts[i], own_starts[i + 1]):
                    if own_partners[own] == j:
                        result[6, node] += weight * posterior * np.sqrt(own_probabilities[own])
                        result[7, node] += weight * np.sqrt(posterior * own_probabilities[own])
            result[3, node] += weight * np.log(max(mean_odds, 0.01))
    return result
