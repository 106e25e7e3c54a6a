"""The features of one molecule that every learned model starts from."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.learned.features import by_node, end_features, flanking
from rnaeditor.engine.learned.lattice import Features
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse
from rnaeditor.model.alphabet import SHARES_OF_BYTE, as_bytes, encode

LEAST_PAIR = 0.01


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

    @cached_property
    def first_matches(self) -> Features:
        letters = by_node(self.letters)
        doublets = (letters[:, None, :-1] * letters[None, :, 1:]).reshape(16, -1)
        plain = [letters, by_node(doublets)]
        return Features.stacked(plain, [by_node(np.vstack([self.pairing, self.letters * self.pairing[2], self.known]))])

    @cached_property
    def first_gaps(self) -> Features:
        structure = np.vstack([self.molecule.vectors[:2], stacking_of(self.molecule.pairs), self.known_paired])
        return Features.stacked([self.ends, self.repeats], [flanking(structure)])

    @cached_property
    def repeats(self) -> NDArray[np.float32]:
        """Around each boundary, where a letter repeats the one before."""
        return flanking((self.letters * np.roll(self.letters, 1, axis=1)).sum(axis=0)[None])


def pairing_of(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    """STRAL's roots of pairing downstream and upstream, and 1 less the root of staying unpaired."""
    roots = np.sqrt(vectors)
    roots[2] = 1 - roots[2]
    return roots


def stacking_of(pairs: PairProbabilities) -> NDArray[np.number]:
    """For each position, about the probability that its pair stacks on that of the position before."""
    stacked = np.minimum(pairs.probability, pairs.lookup(pairs.left + 1, pairs.right - 1))
    return np.bincount(np.concatenate([pairs.left + 1, pairs.right]), np.tile(stacked, 2), pairs.length)


def length_features(own: float, other: float) -> tuple[float, float]:
    """How much shorter than the other side this one is, and how much longer."""
    ratio = float(np.tanh(3 * np.log(other / own)))
    return max(ratio, 0), max(-ratio, 0)
