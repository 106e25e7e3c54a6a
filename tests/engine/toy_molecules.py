"""Tiny inputs for slow references. Pair probabilities are made up, so that a test needs no folding."""

from itertools import combinations

import numpy as np

from rnaeditor.engine.matrices.groups import Group, Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities


def random_molecule(random, length, letters="ACGU", stems=3):
    cells = {}
    for _ in range(stems if length > 1 else 0):
        i, j = sorted(random.choice(length, 2, replace=False))
        for step in range(min(random.integers(1, 5), (j - i + 1) // 2)):
            cells[i + step, j - step] = random.uniform(0.02, 1 / stems)
    left, right = np.array(list(cells), int).reshape(-1, 2).T
    pairs = PairProbabilities.summed(length, left, right, list(cells.values()))
    return Molecule.of("".join(random.choice(list(letters), length)), pairs)


def folded_as(residues, structure, probability=0.9):
    opened, pairs = [], []
    for position, symbol in enumerate(structure):
        if symbol == "(":
            opened.append(position)
        elif symbol == ")":
            pairs.append((opened.pop(), position))
    certain = PairProbabilities.certain(len(residues), pairs)
    return Molecule.of(residues, certain._replace(probability=certain.probability * np.float32(probability)))


def group_of(members, *texts):
    filled = np.array([[letter != "-" for letter in text] for text in texts])
    return Group(tuple(members), np.where(filled, filled.cumsum(axis=1) - 1, -1).astype(np.int32))


def as_dict(pairs):
    return {(i, j): p for i, j, p in zip(*(part.tolist() for part in pairs[1:]), strict=True)}


def all_matchings(rows, columns):
    for size in range(min(rows, columns) + 1):
        for these in combinations(range(rows), size):
            for those in combinations(range(columns), size):
                yield list(zip(these, those, strict=True))
