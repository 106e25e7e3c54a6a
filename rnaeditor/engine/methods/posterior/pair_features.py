"""The features by which the pair model scores matches and gaps between two molecules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import (
    Factors,
    Features,
    Named,
    by_node,
    diagonal_means,
    flanking,
    log_scaled,
    named,
    side_means,
)
from rnaeditor.engine.learned.lattice import Lattice
from rnaeditor.engine.learned.sequence_features import (
    LEAST_PAIR,
    SequenceFeatures,
    length_features,
    pairing_of,
)
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.engine.methods.posterior.consistency import SUPPORTS, partner_support
from rnaeditor.model.alphabet import BASES, CAN_PAIR

# Rows A, C, G, U in the order of their transitions.
_TRANSITION = [2, 3, 0, 1]
_CAN_PAIR = CAN_PAIR[:4, :4].astype(np.float32)
# From the letters that a side's pairs lead to, and its own, to the 16 factors of `_could_pair`.
_OWN = np.eye(4, 8, 4, np.float32)
_COULD, _COULD_NOT = (np.pad(kind, ((0, 0), (0, 4))) for kind in (_CAN_PAIR, 1 - _CAN_PAIR))
_A_FACTORS, _B_FACTORS = np.vstack([_COULD, _OWN, _COULD_NOT, _OWN]), np.vstack([_OWN, _COULD, _OWN, _COULD_NOT])
_COULD_OR_NOT = np.repeat(np.arange(2), 8)


class HomologueSummary(NamedTuple):
    """What the last round's matches to its homologues say about one molecule."""

    pairs: PairProbabilities  # Q: its own probabilities mixed with theirs
    letters: NDArray[np.float32]  # [base, residue]: how often each is matched to that base
    # [2, residue]: how often its match pairs downstream and upstream, even with a partner that this molecule lacks.
    pairing: NDArray[np.float32]
    gapless: NDArray[np.float32]  # how often no gap opens before each residue
    covered: NDArray[np.float32]  # the share of the homologues that reach each residue
    completeness: float  # about 1, and far less for a fragment


class FamilyFeatures:
    """A molecule's features for a later round, which know what its homologues show."""

    def __init__(self, sequence: SequenceFeatures, homologues: HomologueSummary, context: dict[str, float]) -> None:
        self.sequence = sequence
        self.pairs = Sparse.of_pairs(homologues.pairs.above(LEAST_PAIR))
        vectors = homologues.pairs.vectors()
        letters, profile = sequence.letters, homologues.letters
        conserved, occupied = (letters * profile).sum(axis=0), profile.sum(axis=0)
        one, shared = np.ones(sequence.length), pairing_of(vectors)
        own, lent = sequence.pairing[:2], np.sqrt(homologues.pairing)
        # A misfolded molecule pairs otherwise than its matches do, in most of its residues.
        agreement = float((own * lent).sum() / (np.sqrt(np.square(own).sum() * homologues.pairing.sum()) + 1))
        # In a flank or a long insertion, these are near 0 over a long stretch.
        sides = side_means({"above_chance": 2 * conserved - occupied / 2, "gapless": homologues.gapless})
        related = sum(sides[name + side] for name in ("above_chance", "gapless") for side in ("@-1..10", "@+1..10"))

        def product(values: NDArray) -> tuple[NDArray, NDArray]:
            """x(i) . x(k)"""
            return values, values

        def crossed(x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
            """x(i) . y(k) + y(i) . x(k)"""
            return np.vstack([x, y]), np.vstack([y, x])

        # Each is a pair of factors: for when this molecule is side A, and for when it is side B.
        self.plain = Factors.of(
            {
                "identical": product(letters),
                "transition": (letters, letters[_TRANSITION]),
                **{f"both_{base}": product(letters[BASES.index(base)]) for base in "AGU"},
                "profiles_agree": product(profile),
                "base_in_profile": crossed(letters, profile / 2),
                "mean_conserved": crossed(conserved / 2, one),
                "both_conserved": product(conserved),
                "mean_occupied": crossed(occupied / 2, one),
                "both_occupied": product(occupied),
                "both_related": product(np.asarray(related)[1:] / 4),
            }
        )
        terms = {}
        for source, pairing in (("family", shared), ("own", sequence.pairing)):
            terms[f"{source}_same_side"] = product(pairing[:2])
            terms[f"{source}_opposite_sides"] = crossed(*pairing[:2])
            terms[f"{source}_both_paired"] = product(pairing[2])
            terms[f"{source}_mean_paired"] = crossed(pairing[2] / 2, one)
        terms["homologues_same_side"] = product(lent)
        terms["homologues_opposite_sides"] = crossed(*lent)
        terms["trusted_same_side"] = product(own * (agreement * homologues.completeness))
        terms["known_mean_paired"] = crossed(sequence.known_paired / 2, one)
        terms["known_and_family_same_side"] = crossed(sequence.known, shared[:2] / 2)
        terms["known_same_side"] = product(sequence.known)
        self.structural = Factors.of(terms)
        family = flanking({"conserved": conserved, "occupied": occupied, "gapless": homologues.gapless})
        covered = {
            "covered@-1": np.append(homologues.covered[0], homologues.covered),
            "covered@+1": np.append(homologues.covered, homologues.covered[-1]),
        }
        constants = context | {"completeness": homologues.completeness}
        self.gaps = Features.of(
            {**constants, **sequence.ends, **sequence.repeats, **family, **covered, **sides},
            sequence.flanking_structure(homologues.pairs, vectors),
        )


def length_contexts(lengths: Sequence[int]) -> list[dict[str, float]]:
    """For each molecule: how much the lengths of all vary, and how much shorter or longer than usual this one is."""
    ratios = np.log(np.array(lengths) / np.median(lengths))
    spread = float(np.tanh(8 * np.abs(ratios).mean()))
    return [
        {"length_spread": spread, "shorter_than_usual": max(-ratio, 0), "longer_than_usual": max(ratio, 0)}
        for ratio in np.tanh(3 * ratios).tolist()
    ]


def first_lattice(
    a: SequenceFeatures, b: SequenceFeatures, band: Band, context_a: dict[str, float], context_b: dict[str, float]
) -> Lattice:
    """The first round sees each molecule's letters, its own fold, and its entry in `length_contexts`."""
    return Lattice(
        band,
        (a.first_matches, b.first_matches),
        a.first_gaps.with_constants(context_a | length_features(a.length, b.length)),
        b.first_gaps.with_constants(context_b | length_features(b.length, a.length)),
    )


def later_lattice(
    a: FamilyFeatures, b: FamilyFeatures, band: Band, direct: Sparse, consistent: Sparse, consistent_back: Sparse
) -> Lattice:
    """`direct` is the last round's M_ab; `consistent` is C_ab, and `consistent_back` C_ba."""
    length_a, length_b = a.sequence.length, b.sequence.length
    letters, pairing = a.plain[0].times(b.plain[1], band), a.structural[0].times(b.structural[1], band)
    identical, last, transformed = letters["identical"], direct.on(band), consistent.on(band)
    # From about -1 for unrelated sequences to 1 for identical ones.
    similarity = {"matched_similarity": float((identical * last).sum() / (direct.values.sum() + 5)) * 3 - 2}
    constants = similarity | {"overlap": float(consistent.values.sum()) / min(length_a, length_b) * 2 - 1}
    supports = partner_support(
        *band, consistent.arrays, a.pairs.arrays, b.pairs.arrays, a.sequence.codes, b.sequence.codes
    )
    support, roots = named(SUPPORTS, supports)["support"], named(SUPPORTS, np.sqrt(supports), "root_")
    plain: dict[str, NDArray | float] = {
        **similarity,
        **letters,
        **diagonal_means("identical", identical, band, 1, 1),
        **diagonal_means("identical", identical, band, 2, 4),
        "root_direct": np.sqrt(last),
        "log_direct": log_scaled(last),
        "consistent": transformed,
        "root_consistent": np.sqrt(transformed),
        "log_consistent": log_scaled(transformed),
        **diagonal_means("consistent", transformed, band, 1, 2),
    }
    structural = {
        **pairing,
        "support": support,
        **roots,
        "log_support": log_scaled(support / 10),
        "support_if_identical": support * identical,
        "root_support_if_known": roots["root_support"] * pairing["known_same_side"],
        "root_broad_support_if_known": roots["root_broad_support"] * pairing["known_same_side"],
        **diagonal_means("root_support", roots["root_support"], band, 1, 2),
        **_could_pair(a, b, band, consistent, consistent_back),
    }
    return Lattice(
        band,
        (Features.of(plain, structural),),
        a.gaps.with_constants(constants | length_features(length_a, length_b)),
        b.gaps.with_constants(constants | length_features(length_b, length_a)),
    )


def _could_pair(a: FamilyFeatures, b: FamilyFeatures, band: Band, consistent: Sparse, back: Sparse) -> Named:
    """Whether each side's letter could form the other side's pair, and whether it could not, whatever its own fold."""
    # [base, residue]: the other molecule's letters that are matched with each residue's partners.
    partners_a = a.pairs.weigh(consistent.weigh(b.sequence.letters))
    partners_b = b.pairs.weigh(back.weigh(a.sequence.letters))
    as_a = by_node(_A_FACTORS @ np.concatenate([partners_a, a.sequence.letters]))
    as_b = by_node(_B_FACTORS @ np.concatenate([partners_b, b.sequence.letters]))
    names = "could_pair", "could_not_pair"
    return Factors(names, as_a, _COULD_OR_NOT).times(Factors(names, as_b, _COULD_OR_NOT), band)
