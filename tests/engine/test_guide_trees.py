from itertools import combinations

import numpy as np
import pytest

from rnaeditor.engine.runtime.all_pairs import score_all_pairs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.trees.average_linkage import bucketed_upgma, upgma, wpgma
from rnaeditor.engine.trees.neighbour_joining import bionj, midpoint_rooted, neighbour_joining, weighbor
from rnaeditor.engine.trees.similarity import identity_tree, representatives
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.tree import Tree

JOINING = {
    "nj": lambda distances: neighbour_joining(distances, Task()),
    "bionj": lambda distances: bionj(distances, Task()),
    "weighbor": lambda distances: weighbor(distances, 200, Task()),
}


def random_tree(count, random):
    free, joins = list(range(count)), []
    while len(free) > 1:
        joins.append((free.pop(random.integers(len(free))), free.pop(random.integers(len(free)))))
        free.append(count + len(joins) - 1)
    return Tree(tuple(joins), (*random.uniform(0.02, 0.3, 2 * count - 2), 0.0))


def below(tree):
    """[node, leaf]"""
    return np.array([np.isin(range(tree.leaf_count), tree.leaves(node)) for node in range(tree.root + 1)])


def path_lengths(tree):
    return np.tensordot(tree.lengths, below(tree)[:, :, None] != below(tree)[:, None, :], 1)


def clades(tree):
    return {frozenset(tree.leaves(node)) for node in range(tree.root + 1)}


def splits(tree):
    return {tuple(side != side[0]) for side in below(tree)}


def slow_linkage(distances, by_size):
    between = {
        frozenset([frozenset([a]), frozenset([b])]): distances[a, b] for a, b in combinations(range(len(distances)), 2)
    }
    found = {frozenset([leaf]) for leaf in range(len(distances))}
    active = set(found)
    while len(active) > 1:
        a, b = min(combinations(active, 2), key=lambda pair: between[frozenset(pair)])
        active -= {a, b}
        weights = [len(a), len(b)] if by_size else None
        for other in active:
            parts = [between[frozenset([part, other])] for part in (a, b)]
            between[frozenset([a | b, other])] = np.average(parts, weights=weights)
        active.add(a | b)
        found.add(a | b)
    return found


@pytest.mark.parametrize("method", [upgma, wpgma])
def test_average_linkage_agrees_with_the_cubic_algorithm(method):
    for seed in range(20):
        distances = np.random.default_rng(seed).random((12, 12))
        distances += distances.T
        assert clades(method(distances)) == slow_linkage(distances, method is upgma)


@pytest.mark.parametrize("method", [upgma, wpgma])
def test_average_linkage_recovers_a_tree_with_a_clock(method):
    known = Tree(((0, 3), (1, 4), (5, 2), (7, 6)), (1, 2, 3, 1, 2, 2, 3, 2, 0))
    found = method(path_lengths(known))
    assert clades(found) == clades(known)
    np.testing.assert_allclose(path_lengths(found), path_lengths(known))


@pytest.mark.parametrize("name", JOINING)
def test_joining_recovers_a_tree_without_a_clock(name):
    for count in range(2, 20):
        distances = path_lengths(random_tree(count, np.random.default_rng(count)))
        np.testing.assert_allclose(path_lengths(JOINING[name](distances)), distances, atol=1e-9)


def evolved_distances(tree, random, length=200):
    """Jukes-Cantor estimates from sequences that evolved along the tree."""
    sequences = {tree.root: random.integers(4, size=length)}
    for parent, children in reversed(list(enumerate(tree.joins, tree.leaf_count))):
        for child in children:
            redrawn = random.random(length) < -np.expm1(-4 / 3 * tree.lengths[child])
            sequences[child] = np.where(redrawn, random.integers(4, size=length), sequences[parent])
    leaves = np.array([sequences[leaf] for leaf in range(tree.leaf_count)])
    return -0.75 * np.log(np.maximum(1 - 4 / 3 * (leaves[:, None] != leaves).mean(axis=2), 0.01))


def test_weighting_resists_the_noise_of_long_branches():
    misses = dict.fromkeys(JOINING, 0)
    for seed in range(60):
        random = np.random.default_rng(seed)
        known = random_tree(10, random)
        known = known._replace(lengths=(1.0, 1.0, *known.lengths[2:]))
        distances = evolved_distances(known, random)
        for name, method in JOINING.items():
            misses[name] += len(splits(known) - splits(method(distances)))
    assert misses["weighbor"] < misses["bionj"] < misses["nj"]


@pytest.mark.parametrize("method", [upgma, wpgma, *JOINING.values(), lambda d: midpoint_rooted(bionj(d, Task()))])
@pytest.mark.parametrize("count", [1, 2, 3, 9])
def test_equal_distances_give_a_whole_tree(method, count):
    tree = method(np.zeros((count, count)))
    assert sorted(tree.leaves(tree.root)) == list(range(count))
    assert tree.lengths == (0,) * (2 * count - 1)


def test_the_midpoint_is_equally_far_from_the_farthest_leaf_of_each_side():
    for count in range(2, 15):
        tree = random_tree(count, np.random.default_rng(count))
        rooted = midpoint_rooted(tree)
        np.testing.assert_allclose(path_lengths(rooted), path_lengths(tree))
        depths = np.array(rooted.lengths) @ below(rooted)
        for side in rooted.joins[-1]:
            assert depths[rooted.leaves(side)].max() == pytest.approx(path_lengths(tree).max() / 2)


@pytest.mark.parametrize("spread", [0, 0.1])
def test_buckets_keep_families_together_without_all_distances(spread):
    random = np.random.default_rng(0)
    family = random.integers(4, size=600)
    points, asked = 10 * family + spread * random.random(600), []

    def distances(these, those):
        asked.append(len(these) * len(those))
        return np.abs(points[these, None] - points[those])

    tree = bucketed_upgma(600, distances, Task(), exact_up_to=30, seeds=20)
    assert {frozenset(np.flatnonzero(family == number).tolist()) for number in range(4)} <= clades(tree)
    assert min(tree.lengths) >= 0
    assert sum(asked) < 600**2 / 5


@pytest.mark.parametrize("count", range(1, 8))
def test_each_pair_is_scored_once(count):
    asked = []
    scores = score_all_pairs(count, lambda a, b: asked.append((a, b)) or 10 * a + b, Task(workers=2))
    assert sorted(asked) == list(combinations(range(count), 2))
    assert all(scores[a, b] == scores[b, a] == 10 * a + b for a, b in asked)


TWO_FAMILIES = Alignment.from_sequences(
    {
        "a": "ACGUACGUAC",
        "x": "UUGGCCAAGG",
        "b": "acgtacgtaa",
        "y": "UUGGCCAAGU",
        "piece": "-----CGUAC",
        "none": "-" * 10,
    }
)


def test_the_identity_tree_puts_a_fragment_with_its_family():
    assert {frozenset([0, 2, 4]), frozenset([1, 3])} <= clades(identity_tree(TWO_FAMILIES, Task()))


def test_representatives_come_from_both_families_and_are_whole():
    codes = code_matrix(TWO_FAMILIES.rows)
    assert sorted(row % 2 for row in representatives(codes, 2) if row < 4) == [0, 1]
    assert len(set(representatives(codes, 5))) == 5
    assert representatives(codes, 9) == list(range(6))
