"""Among many molecules only some pairs are compared, and the others' matches are inferred."""

from itertools import combinations

import numpy as np

from rnaeditor.engine.learned.lattice import Adjustments
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods.posterior.compared import compared_pairs
from rnaeditor.engine.methods.posterior.pairwise import pairwise_posteriors
from rnaeditor.engine.runtime.task import Task
from tests.engine.families import family


def molecules_of(alignment):
    return [Molecule.of(row.residues, PairProbabilities.certain(len(row.residues), ())) for row in alignment.rows]


def test_few_molecules_are_all_compared_and_of_many_any_two_are_linked():
    assert compared_pairs(molecules_of(family(0, 8))) == list(combinations(range(8), 2))
    pairs = compared_pairs(molecules_of(family(0, 40)))
    linked = np.zeros((40, 40), int)
    linked[tuple(np.transpose(pairs))] = 1
    linked += linked.T
    assert len(pairs) < 40 * 39 / 4
    assert (linked @ linked).min() >= 3


def test_molecules_with_anchors_are_compared_directly():
    molecules = [each._replace(anchors=np.array([3])) for each in molecules_of(family(0, 20))]
    assert len(compared_pairs(molecules)) == 20 * 19 / 2


def test_inferred_matches_are_as_right_as_compared_ones():
    truth = family(2, 24, change=0.1)
    molecules = molecules_of(truth)
    posteriors, compared = pairwise_posteriors(molecules, Adjustments(), Task()), set(compared_pairs(molecules))
    right = {True: [], False: []}
    for a, b in combinations(range(24), 2):
        matches = posteriors.matches.matrix(posteriors.number[a, b]).dense()
        np.testing.assert_array_equal(matches.T, posteriors.matches.matrix(posteriors.number[b, a]).dense())
        assert matches.sum(axis=1).max() < 1.05
        same_column = truth.rows[a].columns[:, None] == truth.rows[b].columns
        right[(a, b) in compared].append(matches[same_column].mean())
    assert np.mean(right[False]) > np.mean(right[True]) - 0.05 > 0.6
    assert posteriors.accuracy[np.triu_indices(24, 1)].min() > 0
