"""Which pairs of molecules are compared directly. The matches of the others follow from theirs."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.trees.similarity import medoids, word_similarities

MoleculePair = tuple[int, int]

_HUBS = 4
_NEIGHBOURS = 7
# Up to this many molecules, too few pairs would be saved.
_ALL_PAIRS_UP_TO = 16


def compared_pairs(molecules: Sequence[Molecule]) -> list[MoleculePair]:
    """Each molecule with its nearest neighbours, and with a few typical ones, through which any two are linked.

    Molecules with anchors are all compared with each other, and one with a known structure is typical.
    """
    pairs = list(combinations(range(len(molecules)), 2))
    if len(molecules) <= _ALL_PAIRS_UP_TO:
        return pairs
    similarities = word_similarities([molecule.residues for molecule in molecules])
    known = [number for number, molecule in enumerate(molecules) if molecule.known.any()][: _HUBS // 2]
    hubs = medoids(similarities, _HUBS, known)
    compared = np.zeros(similarities.shape, np.bool_)
    np.fill_diagonal(similarities, -np.inf)
    similarities[:, hubs] = -np.inf
    np.put_along_axis(compared, np.argsort(-similarities, axis=1, kind="stable")[:, :_NEIGHBOURS], True, axis=1)
    compared[hubs] = True
    anchored = [number for number, molecule in enumerate(molecules) if molecule.anchors is not None]
    compared[np.ix_(anchored, anchored)] = True
    return [(a, b) for a, b in pairs if compared[a, b] or compared[b, a]]
