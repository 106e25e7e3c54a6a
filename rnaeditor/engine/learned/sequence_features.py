"""The features of one molecule that every learned model starts from."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import Features, Named, by_node, end_features, flanking, named
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.model.alphabet import BASES, SHARES_OF_BYTE, as_bytes, encode

LEAST_PAIR = 0.01
# Where a position's partner lies, in the order of `PairProbabilities.vectors`.
SIDES = ("downstream", "upstream")


class SequenceFeatures:
    """A molecule, with all that can be worked out from it alone."""

    def __init__(self, molecule: Molecule, free_ends: bool) -> None:
        self.molecule = molecule
        self.length = len(molecule.residues)
        self.codes = encode(molecule.residues)
        self.letters = np.ascontiguousarray(SHARES_OF_BYTE[as_bytes(molecule.residues)].T)  # [base, residue]
        self.ends = end_features(self.length, free_ends)
        self.pairs = Sparse.of_pairs(molecule.pairs.above(LEAST_PAIR))
        self.pairing = pairing_of(molecule.vectors)
        self.known = molecule.known
        self.known_paired = molecule.known.sum(axis=0)

    @property
    def pairing_features(self) -> Named:
        return named(("downstream", "upstream", "paired"), self.pairing, "root_")

    @property
    def known_features(self) -> Named:
        return named(SIDES, self.known, "known_")

    @cached_property
    def first_matches(self) -> Features:
        """By node, for the first round of the pair model."""
        letters = by_node(self.letters)
        doublets = (letters[:, None, :-1] * letters[None, :, 1:]).reshape(16, -1)
        plain = named(BASES, self.letters) | named((a + b for a in BASES for b in BASES), doublets)
        paired_bases = named(BASES, self.letters * self.pairing[2], "paired_")
        return Features.of(plain, self.pairing_features | paired_bases | self.known_features).by_node()

    @cached_property
    def first_gaps(self) -> Features:
        """By boundary, from the molecule's own fold."""
        return Features.of(
            self.ends | self.repeats, self.flanking_structure(self.molecule.pairs, self.molecule.vectors)
        )

    @cached_property
    def repeats(self) -> Named:
        """Around each boundary, where a letter repeats the one before."""
        return flanking({"repeat": (self.letters * np.roll(self.letters, 1, axis=1)).sum(axis=0)})

    def flanking_structure(self, pairs: PairProbabilities, vectors: NDArray[np.float32]) -> Named:
        """Around each boundary, how the residues pair by these probabilities and their `vectors()`."""
        return flanking(named(SIDES, vectors[:2]) | {"stacked": stacking_of(pairs), "known_paired": self.known_paired})


def pairing_of(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    """STRAL's roots of pairing downstream and upstream, and 1 less the root of staying unpaired."""
    roots = np.sqrt(vectors)
    roots[2] = 1 - roots[2]
    return roots


def stacking_of(pairs: PairProbabilities) -> NDArray[np.number]:
    """For each position, about the probability that its pair stacks on that of the position before."""
    stacked = np.minimum(pairs.probability, pairs.lookup(pairs.left + 1, pairs.right - 1))
    return np.bincount(np.concatenate([pairs.left + 1, pairs.right]), np.tile(stacked, 2), pairs.length)


def length_features(own: float, other: float) -> dict[str, float]:
    """How long this side is, and how much shorter or longer than the other: as a ratio, and in residues."""
    ratio, difference = math.tanh(3 * math.log(other / own)), math.tanh((other - own) / 80)
    return {
        "shorter": max(ratio, 0),
        "longer": max(-ratio, 0),
        "residues_fewer": max(difference, 0),
        "residues_more": max(-difference, 0),
        "log_length": math.tanh(math.log(own / 120)),
    }
