"""What the pair model sees of two molecules. The weights are trained on exactly these features, in this order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Factors, along_diagonal, by_node, flanking, log_scaled
from rnaeditor.engine.learned.lattice import Features, Lattice
from rnaeditor.engine.learned.sequence_features import (
    LEAST_PAIR,
    SequenceFeatures,
    length_features,
    pairing_of,
    stacking_of,
)
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.methods.posterior.consistency import partner_support
from rnaeditor.model.alphabet import CAN_PAIR

# Rows A, C, G, U in the order of their transitions.
_TRANSITION = [2, 3, 0, 1]
_CAN_PAIR = CAN_PAIR[:4, :4].astype(np.float32)
# From a side's wanted letters and its own to the 16 factors of `_could_pair`, each of which meets its opposite.
_OWN = np.eye(4, 8, 4, np.float32)
_COULD, _COULD_NOT = (np.pad(kind, ((0, 0), (0, 4))) for kind in (_CAN_PAIR, 1 - _CAN_PAIR))
_A_FACTORS, _B_FACTORS = np.vstack([_COULD, _OWN, _COULD_NOT, _OWN]), np.vstack([_OWN, _COULD, _OWN, _COULD_NOT])
_COULD_OR_NOT = np.repeat(np.arange(2), 8)


class HomologueSummary(NamedTuple):
    """What the last round's matches to the other molecules say about one."""

    pairs: PairProbabilities  # Q: its own probabilities mixed with theirs
    letters: NDArray[np.float32]  # [base, residue]: how often each is matched to that base
    gapless: NDArray[np.float32]  # how often no gap opens before each residue


class FamilyFeatures:
    """A strand as a later round sees it."""

    def __init__(self, sequence: SequenceFeatures, homologues: HomologueSummary) -> None:
        self.sequence = sequence
        self.pairs = Sparse.of_pairs(homologues.pairs.above(LEAST_PAIR))
        vectors = homologues.pairs.vectors()
        letters, profile = sequence.letters, homologues.letters
        conserved, occupied = (letters * profile).sum(axis=0), profile.sum(axis=0)
        one, shared, own = np.ones(sequence.length), pairing_of(vectors), sequence.pairing

        def alike(values: NDArray) -> tuple[NDArray, NDArray]:
            return values, values

        def both_ways(mine: NDArray, theirs: NDArray) -> tuple[NDArray, NDArray]:
            return np.vstack([mine, theirs]), np.vstack([theirs, mine])

        plain = [
            alike(letters),
            (letters, letters[_TRANSITION]),
            alike(letters[0]),
            alike(letters[2]),
            alike(letters[3]),
            alike(profile),
            both_ways(letters, profile / 2),
            both_ways(conserved / 2, one),
            alike(conserved),
            both_ways(occupied / 2, one),
            alike(occupied),
        ]
        structural = [
            term
            for pairing in (shared, own)
            for term in (alike(pairing[:2]), both_ways(*pairing[:2]), alike(pairing[2]), both_ways(pairing[2] / 2, one))
        ]
        structural += [
            both_ways(sequence.known_paired / 2, one),
            both_ways(sequence.known, shared[:2] / 2),
            alike(sequence.known),
        ]
        self.as_a, self.as_b = (Factors.of([term[side] for term in plain + structural]) for side in (0, 1))
        self.plain_factors = len(plain)
        self.gaps = Features.stacked(
            [sequence.ends, sequence.repeats, flanking(np.array([conserved, occupied, homologues.gapless]))],
            [flanking(np.vstack([vectors[:2], stacking_of(homologues.pairs), sequence.known_paired]))],
        )


def first_lattice(a: SequenceFeatures, b: SequenceFeatures, band: Band) -> Lattice:
    return Lattice(
        band,
        (a.first_matches, b.first_matches),
        a.first_gaps.with_constants(*length_features(a.length, b.length)),
        b.first_gaps.with_constants(*length_features(b.length, a.length)),
    )


def later_lattice(
    a: FamilyFeatures, b: FamilyFeatures, band: Band, direct: Sparse, consistent: Sparse, consistent_back: Sparse
) -> Lattice:
    """`direct` is the last round's M_ab; `relayed` is C_ab, and `relayed_back` C_ba."""
    length_a, length_b = a.sequence.length, b.sequence.length
    products = a.as_a.times(b.as_b, band)
    identical, own, on_band = products[0], direct.on(band), consistent.on(band)
    # From about -1 for unrelated sequences to 1 for identical ones.
    similarity = float((identical * own).sum()) / min(length_a, length_b) * 3 - 2
    support = partner_support(
        *band, consistent.arrays, a.pairs.arrays, b.pairs.arrays, a.sequence.codes, b.sequence.codes
    )
    roots = np.sqrt(support)
    plain = [
        np.full(band.size, similarity, np.float32),
        products[: a.plain_factors],
        along_diagonal(*band, identical, 1, 1),
        along_diagonal(*band, identical, 2, 4),
        np.sqrt(own),
        log_scaled(own),
        on_band,
        np.sqrt(on_band),
        log_scaled(on_band),
        along_diagonal(*band, on_band, 1, 2),
    ]
    structural = [
        products[a.plain_factors :],
        support[0],
        roots,
        log_scaled(support[0] / 10),
        support[0] * identical,
        roots[:2] * products[-1],
        along_diagonal(*band, roots[0], 1, 2),
        _could_pair(a, b, band, consistent, consistent_back),
    ]
    return Lattice(
        band,
        (Features.stacked(plain, structural),),
        a.gaps.with_constants(similarity, *length_features(length_a, length_b)),
        b.gaps.with_constants(similarity, *length_features(length_b, length_a)),
    )


def _could_pair(
    a: FamilyFeatures, b: FamilyFeatures, band: Band, consistent: Sparse, back: Sparse
) -> NDArray[np.float32]:
    """Whether each side's letter could form the other side's pair, and whether it could not, whatever its own fold."""
    wanted_by_a = a.pairs.weigh(consistent.weigh(b.sequence.letters))
    wanted_by_b = b.pairs.weigh(back.weigh(a.sequence.letters))
    as_a = by_node(_A_FACTORS @ np.concatenate([wanted_by_a, a.sequence.letters]))
    as_b = by_node(_B_FACTORS @ np.concatenate([wanted_by_b, b.sequence.letters]))
    return Factors(as_a, _COULD_OR_NOT).times(Factors(as_b, _COULD_OR_NOT), band)
