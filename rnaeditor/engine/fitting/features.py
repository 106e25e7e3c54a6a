"""What the fitting model sees of a sequence (side A) and a profile (side B). Its weights need exactly this order."""

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.fitting.profile import Profile, WeightedCounts
from rnaeditor.engine.learned.features import Factors, along_diagonal, by_node, end_features, flanking, log_scaled
from rnaeditor.engine.learned.lattice import Features, Lattice
from rnaeditor.engine.learned.sequence_features import SequenceFeatures, length_features, stacking_of
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.runtime.jit import vector_kernel
from rnaeditor.model.alphabet import CAN_PAIR

# A row that is 10 points of identity further from the sequence than the nearest counts e^-1.5 as much in `near`.
_IDENTITY_SHARPNESS = 15.0
_PARTNER_FEATURES = 8
_CAN_PAIR = CAN_PAIR.astype(np.float32)


class ProfileFeatures:
    """A profile, with the features that do not depend on the sequence."""

    def __init__(self, profile: Profile, free_ends: bool) -> None:
        self.profile = profile
        counts, pairs = profile.counts, profile.pairs
        self.depth = float(np.log(profile.weights.sum())) / 2
        self.ends = end_features(profile.width, free_ends)
        self.emissions = [counts.log_odds(0.5), counts.log_odds(3), counts.frequencies]
        self.usage = _usage(counts)
        self.conservation = np.square(counts.frequencies).sum(axis=0) * counts.occupancy
        self.sides = pairs.vectors()[:2]
        self.pair_odds, self.pair_quality = counts.pair_odds, counts.pair_quality
        self.pair_support = (
            pairs._replace(probability=pairs.probability * self.pair_quality**2).vectors()[:2].sum(axis=0)
        )
        self.around = flanking(np.vstack([self.usage, self.conservation]))
        self.structure_around = flanking(np.vstack([self.sides, stacking_of(pairs), self.pair_support]))
        plain: list[NDArray] = [np.ones((1, profile.width)), *self.emissions[:2], self.usage]
        self.first_matches = Features.stacked([by_node(np.vstack(plain))], [by_node(self.sides)])


def first_lattice(sequence: SequenceFeatures, columns: ProfileFeatures, band: Band) -> Lattice:
    typical = columns.profile.typical_length
    gaps_b = Features.stacked([columns.ends, columns.around], [columns.structure_around])
    return Lattice(
        band,
        (
            Features.stacked([by_node(sequence.letters)], [by_node(sequence.pairing), by_node(sequence.known)]),
            columns.first_matches,
        ),
        sequence.first_gaps.with_constants(columns.depth, *length_features(sequence.length, typical)),
        gaps_b.with_constants(columns.depth, *length_features(typical, sequence.length)),
    )


def later_lattice(sequence: SequenceFeatures, columns: ProfileFeatures, band: Band, last: Sparse) -> Lattice:
    """`last` is the last round's posterior, residue by column."""
    profile, letters = columns.profile, sequence.letters
    by_column = last.transposed()
    identities = profile.identities(by_column.weigh(letters))
    similarity = float(identities.max()) * 3 - 2
    near = profile.weighted_counts(np.exp(_IDENTITY_SHARPNESS * (identities - identities.max())))
    usage, one = _usage(near), np.ones(sequence.length)

    plain_terms = [
        *((letters, emission) for emission in (*columns.emissions, near.log_odds(0.5), near.frequencies)),
        *((one, values) for values in (*columns.usage[:3], *usage[:3], columns.conservation)),
    ]
    structural_terms = [
        (one, columns.sides.sum(axis=0)),
        (one, columns.pair_support),
        (sequence.pairing[:2], columns.sides),
        (sequence.pairing[:2], columns.sides[::-1]),
        (sequence.pairing[2], np.ones(profile.width)),
        (sequence.known_paired, np.ones(profile.width)),
        (sequence.known, columns.sides),
    ]
    as_a, as_b = (Factors.of([term[side] for term in plain_terms + structural_terms]) for side in (0, 1))
    products = as_a.times(as_b, band)
    before = last.on(band)
    messages = partner_features(
        *band,
        by_column.arrays,
        sequence.codes,
        sequence.pairs.arrays,
        *profile.pairs[1:],
        columns.pair_odds,
        columns.pair_quality,
    )
    plain = [
        np.full(band.size, similarity, np.float32),
        np.full(band.size, columns.depth, np.float32),
        products[: len(plain_terms)],
        along_diagonal(*band, products[4], 1, 1),
        along_diagonal(*band, products[4], 2, 4),
        np.sqrt(before),
        log_scaled(before),
    ]
    structural = [
        products[len(plain_terms) :],
        messages,
        messages[6:] * products[-1],
        along_diagonal(*band, messages[1], 1, 2),
    ]
    gaps_b = Features.stacked([columns.ends, columns.around, flanking(usage)], [columns.structure_around])
    constants = similarity, columns.depth
    return Lattice(
        band,
        (Features.stacked(plain, structural),),
        sequence.first_gaps.with_constants(*constants, *length_features(sequence.length, profile.typical_length)),
        gaps_b.with_constants(*constants, *length_features(profile.typical_length, sequence.length)),
    )


def _usage(weighted_counts: WeightedCounts) -> NDArray[np.float32]:
    """How much the rows use each column, and how they step into it."""
    return np.vstack(
        [weighted_counts.occupancy, np.log(weighted_counts.occupancy) / 2, weighted_counts.log_steps], dtype=np.float32
    )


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
    """[_MESSAGES, node]: how well residue i in a paired column would pair with the residues j likely in its partner.

    In order: the partner's occupancy; the probability that i can pair with j; that it cannot, where the rows can; the
    log odds of the two bases; how far the pair would stack, twice; and i's own probability to pair with j, twice. The
    second of each two weighs j by the root of its posterior, which lets a helix move as a whole.
    """
    result = np.zeros((_PARTNER_FEATURES, origin[-1] + high[-1]), np.float32)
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
