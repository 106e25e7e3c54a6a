"""What the pair model sees of two molecules. The weights are trained on exactly these features, in this order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Factors, along_diagonal, by_node, log_scaled, surroundings
from rnaeditor.engine.learned.lattice import Features, Lattice
from rnaeditor.engine.learned.sequence_features import LEAST_PAIR, Strand, length_features, pairing_of, stacking_of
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


class Relatives(NamedTuple):
    """What the last round's matches to the other molecules say about one."""

    pairs: PairProbabilities  # Q: its own probabilities mixed with theirs
    letters: NDArray[np.float32]  # [base, residue]: how often each is matched to that base
    unbroken: NDArray[np.float32]  # how often no gap opens before each residue


class InformedStrand:
    """A strand as a later round sees it."""

    def __init__(self, strand: Strand, relatives: Relatives) -> None:
        self.strand = strand
        self.pairs = Sparse.of_pairs(relatives.pairs.above(LEAST_PAIR))
        vectors = relatives.pairs.vectors()
        letters, profile = strand.letters, relatives.letters
        conserved, occupied = (letters * profile).sum(axis=0), profile.sum(axis=0)
        one, shared, own = np.ones(strand.length), pairing_of(vectors), strand.pairing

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
            both_ways(strand.sureness / 2, one),
            both_ways(strand.known, shared[:2] / 2),
            alike(strand.known),
        ]
        self.as_a, self.as_b = (Factors.of([term[side] for term in plain + structural]) for side in (0, 1))
        self.plain_factors = len(plain)
        self.gaps = Features.stacked(
            [strand.ends, strand.repeats, surroundings(np.array([conserved, occupied, relatives.unbroken]))],
            [surroundings(np.vstack([vectors[:2], stacking_of(relatives.pairs), strand.sureness]))],
        )


def first_lattice(a: Strand, b: Strand, band: Band) -> Lattice:
    return Lattice(
        band,
        (a.first_matches, b.first_matches),
        a.first_gaps.with_constants(*length_features(a.length, b.length)),
        b.first_gaps.with_constants(*length_features(b.length, a.length)),
    )


def later_lattice(
    a: InformedStrand, b: InformedStrand, band: Band, direct: Sparse, relayed: Sparse, relayed_back: Sparse
) -> Lattice:
    """`direct` is the last round's M_ab; `relayed` is C_ab, and `relayed_back` C_ba."""
    length_a, length_b = a.strand.length, b.strand.length
    products = a.as_a.times(b.as_b, band)
    identical, own, consistent = products[0], direct.on(band), relayed.on(band)
    # From about -1 for unrelated sequences to 1 for identical ones.
    likeness = float((identical * own).sum()) / min(length_a, length_b) * 3 - 2
    support = partner_support(*band, relayed.arrays, a.pairs.arrays, b.pairs.arrays, a.strand.codes, b.strand.codes)
    roots = np.sqrt(support)
    plain = [
        np.full(band.size, likeness, np.float32),
        products[: a.plain_factors],
        along_diagonal(*band, identical, 1, 1),
        along_diagonal(*band, identical, 2, 4),
        np.sqrt(own),
        log_scaled(own),
        consistent,
        np.sqrt(consistent),
        log_scaled(consistent),
        along_diagonal(*band, consistent, 1, 2),
    ]
    structural = [
        products[a.plain_factors :],
        support[0],
        roots,
        log_scaled(support[0] / 10),
        support[0] * identical,
        roots[:2] * products[-1],
        along_diagonal(*band, roots[0], 1, 2),
        _could_pair(a, b, band, relayed, relayed_back),
    ]
    return Lattice(
        band,
        (Features.stacked(plain, structural),),
        a.gaps.with_constants(likeness, *length_features(length_a, length_b)),
        b.gaps.with_constants(likeness, *length_features(length_b, length_a)),
    )


def _could_pair(a: InformedStrand, b: InformedStrand, band: Band, relayed: Sparse, back: Sparse) -> NDArray[np.float32]:
    """Whether each side's letter could form the other side's pair, and whether it could not, whatever its own fold."""
    wanted_by_a = a.pairs.weigh(relayed.weigh(b.strand.letters))
    wanted_by_b = b.pairs.weigh(back.weigh(a.strand.letters))
    as_a = by_node(_A_FACTORS @ np.concatenate([wanted_by_a, a.strand.letters]))
    as_b = by_node(_B_FACTORS @ np.concatenate([wanted_by_b, b.strand.letters]))
    return Factors(as_a, _COULD_OR_NOT).times(Factors(as_b, _COULD_OR_NOT), band)
