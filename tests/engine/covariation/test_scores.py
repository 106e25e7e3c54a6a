"""The parts of the test, each against a slow or exact reference."""

import math
from itertools import product

import numpy as np
import pytest

from benchmarks.simulation import evolved
from rnaeditor.engine.covariation import gamma, tree
from rnaeditor.engine.covariation.ancestors import ancestral_states, null_alignments, substitution_counts
from rnaeditor.engine.covariation.null import Null
from rnaeditor.engine.covariation.scores import pair_scores
from rnaeditor.engine.covariation.significance import lancaster
from rnaeditor.engine.covariation.tree import levels_of, row_tree
from rnaeditor.engine.covariation.weights import position_weights, tree_weights
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import code_matrix
from rnaeditor.model.alphabet import CAN_PAIR, GAP, encode


def slow_scores(codes, weights):
    rows, width = codes.shape
    tables = np.zeros((width, width, 6, 6))
    for row, weight in zip(codes, weights, strict=True):
        tables[np.arange(width)[:, None], np.arange(width), row[:, None], row] += weight
    tables = tables[:, :, :4, :4]
    totals = tables.sum(axis=(2, 3)) * (1 - np.eye(width))
    q = [np.mean([tables[i, j].sum(axis=1) / totals[i, j] for j in np.flatnonzero(totals[i])], 0) for i in range(width)]
    g = np.zeros((width, width))
    for i, j in np.argwhere(totals):
        seen, expected = tables[i, j], totals[i, j] * np.outer(q[i], q[j])
        if rows <= 8 or width <= 50:
            seen, expected = (
                [each[CAN_PAIR[:4, :4]].sum(), each[~CAN_PAIR[:4, :4]].sum()] for each in (seen, expected)
            )
        g[i, j] = 2 * sum(o * math.log(o / e) for o, e in zip(np.ravel(seen), np.ravel(expected), strict=True) if o)
    means = g.sum(axis=1) / (width - 1)
    return g - np.outer(means, means) / means.mean()


@pytest.mark.parametrize("shape", [(20, 100), (8, 60), (30, 40)])
def test_scores_follow_the_formula(shape):
    random = np.random.default_rng(0)
    codes = random.choice(6, shape, p=[0.3, 0.1, 0.2, 0.2, 0.05, 0.15]).astype(np.uint8)
    codes[:, 3] = 2
    weights, apart = random.uniform(0.2, 2, len(codes)), ~np.eye(shape[1], dtype=bool)
    assert pair_scores(codes, weights, Task())[apart] == pytest.approx(slow_scores(codes, weights)[apart], abs=2e-3)


def test_tree_weights_share_each_branch_among_the_rows_below():
    # Branches: 0.1 to each of the first two, 0.3 above them, and 0.4 to the third.
    codes = np.array([encode(text) for text in ("AAAAAAAAAA", "AAAAAAAACC", "AAGGGGGGGG")])
    assert tree_weights(codes) == pytest.approx(np.array([0.25, 0.25, 0.4]) / 0.3)
    assert tree_weights(codes[[0, 0, 0]]) == pytest.approx([1, 1, 1])


def test_position_weights_give_each_kind_of_row_the_same_total():
    codes = np.array([encode(text) for text in ("ACGU", "ACGU", "ACGU", "CAUG")])
    assert position_weights(codes) == pytest.approx([2 / 3, 2 / 3, 2 / 3, 2])


def length_of(codes, levels):
    return substitution_counts(ancestral_states(codes, levels, np.random.default_rng(0)), levels)


def test_ancestors_need_the_fewest_substitutions_that_are_possible():
    codes = np.random.default_rng(1).integers(4, size=(5, 30)).astype(np.uint8)
    joins = np.array([[0, 1], [2, 3], [5, 6], [7, 4]])
    fewest = [
        min(
            sum(states[child] != states[5 + node] for node, children in enumerate(joins) for child in children)
            for states in ((*column, *inner) for inner in product(range(4), repeat=4))
        )
        for column in codes.T.tolist()
    ]
    assert length_of(codes, levels_of(joins)).tolist() == fewest


def test_interchanges_shorten_the_tree_and_groups_keep_every_row(monkeypatch):
    codes = code_matrix(evolved(120, 60, np.random.default_rng(2), height=1.0).rows)
    monkeypatch.setattr(tree, "_MOST_JOINED", 20)
    monkeypatch.setattr(tree, "_GROUPS", 10)
    levels = row_tree(codes, Task())
    assert sorted(np.concatenate([level.children.ravel() for level in levels])) == list(range(2 * len(codes) - 2))
    monkeypatch.setattr(tree, "_MOST_ROUNDS", 0)
    assert length_of(codes, levels).sum() < length_of(codes, row_tree(codes, Task())).sum()


def test_a_null_keeps_each_rows_letters_and_the_distance_between_sisters_but_not_the_columns():
    random = np.random.default_rng(3)
    codes = code_matrix(evolved(30, 200, random, fragments=0.2).rows)
    levels = row_tree(codes, Task())
    states = ancestral_states(codes, levels, random)
    nulls = null_alignments(states, levels, 2, random)
    assert (np.sort(nulls, axis=2) == np.sort(codes, axis=1)).all()
    assert (nulls[0] != nulls[1]).mean() > 0.5
    parent, (a, b) = levels[-1].nodes[0], levels[-1].children[:, 0]
    changes = np.count_nonzero(states[[a, b]] != states[parent], axis=1)
    assert abs(changes[0] - changes[1]) <= np.count_nonzero(nulls[0, a] != nulls[0, b]) <= changes.sum() < 100
    assert (codes == GAP).any()


@pytest.mark.parametrize("x", [1e-6, 0.3, 1.4, 1.6, 7.0, 45.0, 160.0, 600.0])
def test_gamma_survival_has_its_closed_forms(x):
    assert gamma.log_survival(0.5, x) == pytest.approx(math.log(math.erfc(math.sqrt(x))), rel=1e-7)
    for shape in (1, 4, 150):
        poisson = sum(math.exp(k * math.log(x) - x - math.lgamma(k + 1)) for k in range(shape))
        assert gamma.log_survival(shape, x) == pytest.approx(math.log(poisson), rel=1e-7, abs=1e-11)


@pytest.mark.parametrize("shape", [0.2, 0.5, 3, 400])
def test_inverse_survival_undoes_it(shape):
    for log_p in (-1e-4, -0.7, -30, -5000):
        assert gamma.log_survival(shape, gamma.inverse_survival(shape, log_p)) == pytest.approx(log_p, rel=1e-5)


def test_lancaster_with_weights_of_two_is_fishers_method():
    product_of_p = 0.1 * 0.02
    fisher = product_of_p * (1 - math.log(product_of_p))
    assert lancaster([(math.log(0.1), 2), (math.log(0.02), 2)]) == pytest.approx(fisher)
    assert lancaster([(math.log(1e-200), 37)]) == pytest.approx(1e-200, rel=1e-4, abs=0)


def test_the_tail_reaches_beyond_the_scores_that_were_seen():
    scores = np.random.default_rng(4).exponential(3, 2_000_000)
    null = Null.of(np.bincount(((scores + 10) / 0.05).astype(int)))
    assert null.log_p(-20) == 0
    assert [null.log_p(score) for score in (3, 15, 30, 60)] == pytest.approx([-1, -5, -10, -20], rel=0.05)
    for p in (0.01, 1e-8):
        assert null.log_p(null.least_score(p) - 0.06) > math.log(p) > null.log_p(null.least_score(p) + 0.11)
