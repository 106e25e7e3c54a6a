"""The sparse and banded kernels of the default method, against dense arithmetic."""

from itertools import combinations, product

import numpy as np
import pytest

from rnaeditor.engine.fitting.features import partner_features
from rnaeditor.engine.fitting.profile import Profile
from rnaeditor.engine.learned.features import Factors, along_diagonal, side_means
from rnaeditor.engine.learned.lattice import bilinear_scores
from rnaeditor.engine.learned.merge import mean_matches, stem_aware_matches
from rnaeditor.engine.learned.network import Network
from rnaeditor.engine.matrices.band import Band
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.matrices.sparse import Sparse, Stack
from rnaeditor.engine.methods.posterior.consistency import (
    consistency_transform,
    coverage,
    gapless,
    matched_shares,
    partner_support,
    projected_pairs,
)
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, GAP


@pytest.fixture(params=range(4))
def random(request):
    return np.random.default_rng(request.param)


def scattered(random, *shape):
    return (random.uniform(0.05, 0.4, shape) * (random.random(shape) < 0.5)).astype(np.float32)


def sparse(matrix):
    rows, columns = np.nonzero(matrix)
    return Sparse.of(rows, columns, matrix[rows, columns], matrix.shape)


def pairs_of(upper):
    return PairProbabilities.summed(len(upper), *np.nonzero(upper), upper[upper > 0])


def diagonal_band(n, m):
    return Band.around(np.arange(n + 1) - 2, np.arange(n + 1) + 3, m)


def at_nodes(matrix, band):
    return np.pad(matrix, ((1, 0), (1, 0)))[band.nodes()]


def close(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_sparse_matrices_transpose_multiply_and_land_on_a_band(random):
    matrix, other, band = scattered(random, 7, 9), scattered(random, 3, 9), diagonal_band(7, 9)
    close(sparse(matrix).transposed().dense(), matrix.T)
    close(sparse(matrix).weigh(other), other @ matrix.T)
    close(sparse(matrix).times(sparse(other.T)).dense(), matrix @ other.T)
    close(sparse(matrix).on(band), at_nodes(matrix, band))
    close(Stack.of([sparse(other), sparse(matrix)]).matrix(1).dense(), matrix)
    wide = Band.around(*sparse(matrix).node_ranges(0), 9)
    assert sparse(matrix).on(wide).sum() == pytest.approx(matrix.sum())


def test_a_network_is_linear_plus_one_hidden_layer(random):
    hidden, output, inputs = (random.normal(size=shape).astype(np.float32) for shape in ((5, 8), (2, 13), (7, 600)))
    one = np.ones((1, 600))
    units = np.maximum(hidden @ np.vstack([inputs, one]), 0)
    close(Network(hidden, output)(inputs), output @ np.vstack([inputs, units, one]))


def test_node_features(random):
    band, a, b, form = diagonal_band(7, 9), scattered(random, 3, 8), scattered(random, 4, 10), scattered(random, 3, 4)
    close(bilinear_scores(*band, a, form, b), (a.T @ form @ b)[band.nodes()])
    as_a, as_b = Factors.of({"two rows": (a[:2, 1:], b[:2, 1:]), "one row": (a[2, 1:], b[2, 1:])})
    products = list(as_a.times(as_b, band).values())
    close(products, [at_nodes(a[:2, 1:].T @ b[:2, 1:], band), at_nodes(np.outer(a[2, 1:], b[2, 1:]), band)])
    values = random.random(band.size).astype(np.float32)
    by_node = dict(zip(zip(*band.nodes(), strict=True), values, strict=True))
    expected = [[sum(by_node.get((i + s * d, k + s * d), 0) for d in (2, 3)) / 2 for i, k in by_node] for s in (-1, 1)]
    close(along_diagonal(*band, values, 2, 3), expected)


def test_consistency_and_projected_pairs(random):
    ab, az, zb, za = (scattered(random, *shape) for shape in ((6, 7), (6, 8), (8, 7), (8, 6)))
    stack = Stack.of([sparse(matrix) for matrix in (ab, az, zb, za)])
    covered = random.random((2, 6)).astype(np.float32)
    expected = (2 * ab + az @ zb) / (2 + covered[1, :, None])
    close(
        Sparse(*consistency_transform(*stack.arrays, 0, np.array([[1, 2, 1]]), covered, 7, 0.02), 7).dense(),
        expected * (expected > 0.02),
    )
    upper = np.triu(scattered(random, 8, 8), 1)
    lent = Stack.of([Sparse.of_pairs(pairs_of(upper))])
    projected = Sparse(*projected_pairs(*stack.arrays, *lent.arrays, np.array([[1, 0, 3]]), 0.0), 6)
    close(projected.dense(), np.triu(az @ upper @ za, 1))
    close(gapless(*sparse(ab).arrays)[1:], np.minimum(ab[1:, 1:], ab[:-1, :-1]).sum(axis=1))


def test_a_molecule_covers_what_lies_between_the_matches_of_its_ends(random):
    za = scattered(random, 5, 8) / 4
    stack = Stack.of([sparse(za.T), sparse(za)])
    expected = [1 - za[0, i + 1 :].sum() - za[-1, :i].sum() for i in range(8)]
    close(coverage(*stack.arrays, np.array([-1, 1]), 8), [np.zeros(8), expected])
    close(matched_shares(*stack.arrays, np.array([0]), 8), [za.sum(axis=0)])


def test_means_on_each_side_of_a_boundary(random):
    values = random.random(25)
    means = side_means({"x": values})
    close(means["x@-1..10"], [values[max(at - 10, 0) : at].sum() / 10 for at in range(26)])
    close(means["x@+1..10"], [values[at : at + 10].sum() / 10 for at in range(26)])
    close(means["x@-all"], [values[:at].sum() / (at + 2) for at in range(26)])
    close(means["x@+all"], [values[at:].sum() / (27 - at) for at in range(26)])


def test_partner_support(random):
    band, matches = diagonal_band(7, 8), scattered(random, 7, 8)
    upper_a, upper_b = (np.triu(scattered(random, n, n), 1) for n in (7, 8))
    codes_a, codes_b = (random.integers(4, size=n).astype(np.uint8) for n in (7, 8))
    pairs = [Sparse.of_pairs(pairs_of(upper)).arrays for upper in (upper_a, upper_b)]

    def support(middle, power=0.5):
        a, b = upper_a**power, upper_b**power
        return at_nodes(a @ middle @ b.T + a.T @ middle @ b, band)

    expected = [
        support(matches),
        support(matches**0.5),
        support(matches, 1),
        support(matches * (codes_a[:, None] != codes_b)),
    ]
    close(partner_support(*band, sparse(matches).arrays, *pairs, codes_a, codes_b), expected)


def test_mean_matches_by_column(random):
    first, second = scattered(random, 3, 2), scattered(random, 2, 2)
    positions_a, columns_b = np.array([[0, 1, -1, 2], [-1, 0, 1, -1]], np.int32), np.array([[0, 2]], np.int32)
    expected = np.zeros((4, 3))
    expected[np.ix_([0, 1, 3], [0, 2])] += first / 2
    expected[np.ix_([1, 2], [0, 2])] += second / 2
    stack = Stack.of([sparse(first), sparse(second)])
    close(mean_matches(stack, np.array([[0], [1]]), positions_a, columns_b, 3).dense(), expected)


def test_the_stem_aware_merge_is_the_best_of_all_alignments(random):
    accuracy, upper_a, upper_b = (
        scattered(random, 6, 6),
        np.triu(scattered(random, 6, 6), 1),
        np.triu(scattered(random, 6, 6), 1),
    )

    def stems(matches):
        if len(matches) < 2:
            return 0
        (i, k), options = matches[0], [stems(matches[1:])]
        for place, (j, m) in enumerate(matches[1:], 1):
            if min(upper_a[i, j], upper_b[k, m], accuracy[i, k], accuracy[j, m]) > 0:
                gain = 2 * ((upper_a[i, j] + upper_b[k, m]) / 2 - 0.05)
                options.append(gain + stems(matches[1:place]) + stems(matches[place + 1 :]))
        return max(options)

    def score(matches):
        return sum(accuracy[cell] for cell in matches) + stems(matches)

    everything = (
        list(zip(a, b, strict=True)) for n in range(7) for a, b in product(combinations(range(6), n), repeat=2)
    )
    found = stem_aware_matches(sparse(accuracy), pairs_of(upper_a), pairs_of(upper_b), 2.0, Task())
    assert score([tuple(match) for match in found]) == pytest.approx(max(map(score, everything)), abs=1e-3)


def test_a_profile_counts_bases_steps_pairs_and_identity(random):
    codes = random.integers(4, size=(5, 12)).astype(np.uint8)
    codes[np.arange(5), random.integers(1, 11, size=5)] = GAP
    weights, letters = random.random(5).astype(np.float32), scattered(random, 4, 12) + np.float32(0.1)
    profile = Profile(codes, PairProbabilities.certain(12, [(1, 10)]))
    weighted_counts, onehot, gap = profile.weighted_counts(weights), np.eye(6)[codes], codes == GAP
    close(weighted_counts.codes, np.einsum("r,rcb->bc", weights, onehot))
    close(
        weighted_counts.steps,
        np.einsum("r,rcs->sc", weights, np.eye(4)[2 * np.pad(gap, ((0, 0), (1, 0)))[:, :-1] + gap]),
    )
    close(weighted_counts.pairs[0], np.einsum("r,ra,rb->ab", weights, onehot[:, 1, :4], onehot[:, 10, :4]))
    close(profile.identities(letters), 2 * np.einsum("rcb,bc->r", onehot[:, :, :4], letters) / (letters.sum() + 12))


def test_copies_of_a_row_share_its_weight_and_a_fragment_has_no_end_gaps():
    codes = np.array([[0] * 8, [0] * 8, [0] * 8, [1] * 8, [GAP] * 6 + [2] * 2], np.uint8)
    profile = Profile(codes, PairProbabilities.certain(8, ()))
    assert profile.weights[3] == pytest.approx(profile.weights[:3].sum(), rel=0.01)
    assert not profile.counts.codes[GAP].any()


def test_partner_features(random):
    band, posterior = Band.full(9, 8), scattered(random, 9, 8)
    codes, upper = random.integers(4, size=9).astype(np.uint8), np.triu(scattered(random, 9, 9), 1)
    odds, quality = random.uniform(0.5, 2, (1, 4, 4)).astype(np.float32), np.array([0.9], np.float32)
    expected = np.zeros((8, 9, 8))
    for i, (column, partner) in product(range(9), ((1, 6), (6, 1))):
        mean_odds = 1
        for j, p in enumerate(posterior[:, partner]):
            expected[0, i, column] += p
            if (j - i if column < partner else i - j) >= 3:
                first, second = sorted((i, j))
                pairs, own = CAN_PAIR[codes[i], codes[j]], upper[first, second] ** 0.5
                inside = [step for step in (-2, -1, 1, 2) if 0 <= i + step < 9 and 0 <= j - step < 9]
                stacked = (sum(CAN_PAIR[codes[i + step], codes[j - step]] for step in inside) / 4) ** 2
                weighed = np.outer([stacked, own], [p, p**0.5]).ravel() * pairs
                expected[:, i, column] += [0, p * pairs, p * (not pairs) * 0.81, 0, *weighed]
                mean_odds += p * (odds[0, codes[first], codes[second]] - 1)
        expected[3, i, column] = np.log(mean_odds)
    own_pairs, column_pairs = Sparse.of_pairs(pairs_of(upper)).arrays, PairProbabilities.certain(8, [(1, 6)])[1:]
    found = partner_features(*band, sparse(posterior.T).arrays, codes, own_pairs, *column_pairs, odds, quality)
    close(found, [at_nodes(plane, band) for plane in expected])
