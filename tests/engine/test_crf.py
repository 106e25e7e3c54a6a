"""The pair CRF and its gradient, against a sum over every path."""

import math
from itertools import product

import numpy as np
import pytest

from rnaeditor.engine.learned import crf
from rnaeditor.engine.matrices.band import Band
from training.descent import new_network
from training.rounds import Example, add_gradient, expected_counts


def paths(n, m, i=0, k=0, state="M", kind=0):
    """Each path as steps (state, kind, i, k) that end at node (i, k)."""
    if (i, k) == (n, m):
        yield ()
        return
    steps = [("M", 0, i + 1, k + 1)]
    for new in (0, 1):
        if state == "M" or (state, kind) == ("X", new):
            steps.append(("X", new, i + 1, k))
        if state != "Y" or kind == new:
            steps.append(("Y", new, i, k + 1))
    for step in steps:
        if step[2] <= n and step[3] <= m:
            for rest in paths(n, m, step[2], step[3], step[0], step[1]):
                yield (step, *rest)


def uses(path, band):
    """How often a path uses each match score and each gap weight."""
    n, m = len(band.low) - 1, band.high[-1] - 1
    nodes, a, b = np.zeros(band.size), np.zeros((crf.GAP_WEIGHTS, n + 1)), np.zeros((crf.GAP_WEIGHTS, m + 1))
    nodes[0] = 1  # the start counts as a match
    states = ["M", *(step[0] for step in path), "M"]
    for number, (state, kind, i, k) in enumerate(path):
        if state == "M":
            nodes[band.origin[i] + k] += 1
            continue
        skipping, residue, hosting, boundary = (a, i, b, k) if state == "X" else (b, k, a, i)
        extends = states[number] == state
        skipping[(crf.EXTEND if extends else crf.OPEN) + kind, residue] += 1
        hosting[(crf.HOST_EXTEND if extends else crf.HOST_OPEN) + kind, boundary] += 1
        skipping[crf.CLOSE + kind, residue] += states[number + 2] != state
    return nodes, a, b


def random_band(n, m, random):
    low = random.integers(0, m + 1, n + 1)
    return Band.around(np.sort(low), np.sort(low) + random.integers(0, 3, n + 1), m)


@pytest.mark.parametrize(("n", "m", "banded"), list(product((1, 2, 4), (1, 3, 4), (False, True))))
def test_partition_function_posteriors_and_counts_match_enumeration(n, m, banded):
    random = np.random.default_rng([n, m])
    band = random_band(n, m, random) if banded else Band.full(n, m)
    weights = [
        random.normal(0, 2, band.size).astype(np.float32),
        *(-random.exponential(1, (crf.GAP_WEIGHTS, length + 1)).astype(np.float32) for length in (n, m)),
    ]
    weights[0][0] = 0
    allowed = [path for path in paths(n, m) if all(band.low[i] <= k < band.high[i] for _, _, i, k in path)]
    used = [uses(path, band) for path in allowed]
    odds = np.array([math.exp(sum((u * w).sum() for u, w in zip(each, weights, strict=True))) for each in used])

    found = crf.forward_backward(band, *weights, all_planes=True)

    assert found.log_partition == pytest.approx(math.log(odds.sum()), abs=1e-5)
    for part, counts in enumerate(expected_counts(*band, found.planes)):
        expected = sum(each[part] * share for each, share in zip(used, odds / odds.sum(), strict=True))
        np.testing.assert_allclose(counts, expected, atol=1e-5)
    np.testing.assert_allclose(crf.forward_backward(band, *weights).planes, found.planes[:3], atol=1e-12)


@pytest.mark.parametrize("first_round", [True, False])
def test_the_training_gradient_is_the_slope_of_the_loss(first_round):
    random = np.random.default_rng(3)
    band = Band.full(4, 5)

    def features(rows, items):
        return random.normal(size=(rows, items)).astype(np.float16)

    matches = (features(3, 5), features(2, 6)) if first_round else (features(3, band.size),)
    example = Example(band, matches, features(4, 5), features(4, 6), band.origin[[1, 2, 4]] + [1, 2, 5], 1.0)
    weights = new_network("m.gaps_a", 4, 3, np.ones(crf.GAP_WEIGHTS), random)
    weights |= {"m.form": np.zeros((3, 2), np.float32)} if first_round else new_network("m.nodes", 3, 3, [0], random)
    for values in weights.values():
        values += random.normal(0, 0.3, values.shape)

    def loss(gradient=None):
        gradient = gradient or {name: np.zeros_like(values) for name, values in weights.items()}
        return add_gradient("m", weights, example, 2.0, gradient)[0]

    gradient = {name: np.zeros_like(values) for name, values in weights.items()}
    loss(gradient)
    for name, values in weights.items():
        step = (3e-4 * random.normal(size=values.shape)).astype(np.float32)
        values += step
        above = loss()
        values -= 2 * step
        below = loss()
        values += step
        assert (above - below) / 2 == pytest.approx((gradient[name] * step).sum(), rel=0.03, abs=3e-6), name


def test_a_path_far_below_the_best_prefix_is_still_found():
    """B is the second half of A, so the true path spends 600 rows in column 0."""
    letters = np.random.default_rng(0).integers(4, size=1200)
    band = Band.full(1200, 600)
    i, k = band.nodes()
    scores = np.where(letters[i - 1] == letters[600:][k - 1], 1.5, -1).astype(np.float32)
    gaps = [np.tile(np.array([[-3, -5, -1, -0.2, 0, 0, 0, 0, 0, 0]], np.float32).T, length) for length in (1201, 601)]
    found = crf.forward_backward(band, scores, *gaps)
    assert found.planes[crf.MATCH, (i - k == 600) & (k > 0)].mean() > 0.95


def test_a_band_within_zones_holds_every_match_of_one_zone():
    random = np.random.default_rng(1)
    for _ in range(50):
        a, b = (np.sort(random.integers(0, 6, random.integers(1, 9))).astype(np.int32) for _ in range(2))
        band = Band.within_zones(a, b)
        for i, k in zip(*np.nonzero(a[:, None] == b), strict=True):
            assert band.low[i] <= k < band.high[i]
            assert band.low[i + 1] <= k + 1 < band.high[i + 1]
        assert (band.low[1:] < band.high[:-1]).all()
