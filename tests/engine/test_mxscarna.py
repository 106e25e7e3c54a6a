from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest

from rnaeditor.engine.matrices.groups import Group
from rnaeditor.engine.methods.mxscarna import consistency, stems
from rnaeditor.engine.methods.mxscarna.aligner import MxscarnaAligner
from rnaeditor.engine.methods.mxscarna.pair_hmm import fitted_hmm
from rnaeditor.engine.methods.mxscarna.parameters import MxscarnaParameters
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import encode
from tests.engine.toy_molecules import all_matchings, as_dict, folded_as, group_of, random_molecule


def components(probabilities, size):
    """The stem component sequence: (position, the partner's position), by position and loop distance."""
    fragments = [(i, j) for i, j in probabilities if all((i + w, j - w) in probabilities for w in range(size))]
    return sorted(pair for i, j in fragments for pair in ((i, j - size + 1), (j - size + 1, i)))


def papers_recursion(pairs_x, pairs_y, posteriors, size):
    xs, ys = components(pairs_x, size), components(pairs_y, size)

    def term(i, j, w):
        (p, partner_p), (q, partner_q) = xs[i], ys[j]
        x, y = (p + w, partner_p + size - 1 - w), (q + w, partner_q + size - 1 - w)
        return posteriors[x[0], y[0]] * posteriors[x[1], y[1]] * pairs_x[min(x), max(x)] * pairs_y[min(y), max(y)]

    @cache
    def matched(i, j):
        if min(i, j) < 0 or (xs[i][0] < xs[i][1]) != (ys[j][0] < ys[j][1]):
            return -np.inf
        p, q = (sum(other[0] + size <= own[at][0] for other in own) - 1 for own, at in ((xs, i), (ys, j)))
        best = max(matched(p, q), unmatched(p, q)) + sum(term(i, j, w) for w in range(size))
        alpha, beta = (xs[i][0] - 1, xs[i][1] + 1), (ys[j][0] - 1, ys[j][1] + 1)
        if alpha in xs and beta in ys and (alpha[0] < alpha[1]) == (beta[0] < beta[1]) == (xs[i][0] < xs[i][1]):
            best = max(best, matched(xs.index(alpha), ys.index(beta)) + term(i, j, size - 1))
        return best

    @cache
    def unmatched(i, j):
        if min(i, j) < 0:
            return 0
        return max(matched(i - 1, j), matched(i, j - 1), unmatched(i - 1, j), unmatched(i, j - 1))

    return max(matched(len(xs) - 1, len(ys) - 1), unmatched(len(xs) - 1, len(ys) - 1))


@pytest.mark.parametrize(("size", "sparse"), [(1, True), (2, True), (2, False), (3, False)])
def test_the_component_alignment_agrees_with_the_papers_recursion(size, sparse, monkeypatch):
    monkeypatch.setattr(stems, "_PAIRS_PER_BLOCK", 30)
    for seed in range(40):
        random = np.random.default_rng(seed)
        a, b = (random_molecule(random, length, stems=6).pairs for length in random.integers(12, 30, 2))
        posteriors = random.random((a.length, b.length), np.float32)
        posteriors[posteriors < 0.5 * sparse] = 0
        found = stems.component_matches(*(stems.Fragments.of(p, size, 0.01) for p in (a, b)), posteriors, Task())
        score, chain = stems.align_components(found, size)
        assert score == pytest.approx(papers_recursion(as_dict(a), as_dict(b), posteriors, size), rel=1e-4)
        assert (np.diff(stems.consistent_stems(found, chain, size), axis=0) > 0).all()


def test_a_stem_whose_halves_go_to_different_stems_is_dropped():
    a = folded_as("N" * 20, "((....))....((....))").pairs
    b = folded_as("N" * 20, "((....((....))....))").pairs
    posteriors = np.zeros((20, 20), np.float32)
    # Both stems of the first sequence like the outer stem of the second: one by its 5' half, one by its 3' half.
    posteriors[[0, 1, 6, 7, 12, 13, 18, 19], [0, 1, 18, 19, 0, 1, 18, 19]] = 0.5
    found = stems.component_matches(stems.Fragments.of(a, 2, 0.01), stems.Fragments.of(b, 2, 0.01), posteriors, Task())
    assert found.positions.tolist() == [[0, 0], [12, 0], [6, 18], [18, 18]]
    assert len(stems.consistent_stems(found, np.array([0, 3]), 2)) == 0
    assert stems.consistent_stems(found, np.array([0, 2]), 2).tolist() == [[0, 0], [1, 1], [6, 18], [7, 19]]


def test_posteriors_agree_with_a_sum_over_all_alignments():
    hmm, a, b = fitted_hmm(), "ACGUG", "AGUC"
    background = hmm.emission.sum(axis=0)
    expected, total = np.zeros((len(a), len(b))), 0

    def gap(length, at_end):
        opening, extension = (hmm.end_opening, hmm.end_extension) if at_end else (hmm.opening, hmm.extension)
        return (opening * extension ** (length - 1) * (1 - extension)).sum() / (1 - 2 * opening.sum()) if length else 1

    for matches in all_matchings(len(a), len(b)):
        weight = 1
        for i, k in matches:
            x, y = encode(a[i] + b[k])
            weight *= hmm.emission[x, y] / background[x] / background[y] * (1 - 2 * hmm.opening.sum())
        for (i, k), (j, m) in pairwise([(-1, -1), *matches, (len(a), len(b))]):
            weight *= gap(j - i - 1, k + 1 in (0, len(b))) * gap(m - k - 1, j in (0, len(a)))
        total += weight
        for match in matches:
            expected[match] += weight
    np.testing.assert_allclose(hmm.posteriors(a, b), expected / total, atol=1e-5)


@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_consistency_agrees_with_dense_products(rounds, monkeypatch):
    monkeypatch.setattr(consistency, "LEAST_POSTERIOR", 0)
    texts, hmm = ["ACGUACG", "ACGACG", "AGUACG", "ACUUAC"], fitted_hmm()
    dense = {(x, y): hmm.posteriors(texts[x], texts[y]) for x in range(4) for y in range(x + 1, 4)}
    for _ in range(rounds):
        full = dense | {(y, x): m.T for (x, y), m in dense.items()} | {(x, x): np.eye(len(texts[x])) for x in range(4)}
        dense = {(x, y): sum(full[x, z] @ full[z, y] for z in range(4)) / 4 for x, y in dense}
    a, b = group_of([1, 0], "xxx--xxx", "xxx-xxxx"), group_of([2, 3], "x-xxxxx", "xxxxxx-")
    expected = np.zeros((a.width, b.width))
    for x, y in product(range(2), repeat=2):
        expected[np.ix_(a.columns(x), b.columns(y))] += dense[a.members[x], b.members[y]] / 4

    found = consistency.ConsistentPosteriors(texts, hmm, rounds, Task())
    np.testing.assert_allclose(found.between(found.profile(a), found.profile(b).transposed()), expected, atol=1e-5)


def test_many_sequences_are_aligned_through_a_sample():
    whole = "GGCAUCGAUACGGAUUCAGCUAAGCC"
    cuts = [5 + number % 15 for number in range(consistency.MOST_INTERMEDIATES + 12)]
    molecules = [
        folded_as(whole if number % 4 else whole[:cut] + whole[cut + 1 :], "") for number, cut in enumerate(cuts)
    ]
    group = MxscarnaAligner(molecules, MxscarnaParameters(), Task()).align(range(len(cuts)), Task())
    rows = zip(molecules, group.positions, strict=True)
    assert all(molecule.residues[at] == whole[c] for molecule, row in rows for c, at in enumerate(row) if at >= 0)


@pytest.mark.parametrize(("structure", "unmatched"), [("..((((....))))..", 6), ("...((((...))))..", 2)])
def test_the_stem_places_a_gap_that_the_letters_leave_open(structure, unmatched):
    molecules = [folded_as("AUGGGGGAAACCCCAU", structure), folded_as("AUGGGGAAACCCCAU", "..((((...))))..")]
    aligner = MxscarnaAligner(molecules, MxscarnaParameters(min_posterior=0.01), Task())
    matches = aligner.merge(aligner.single(0), aligner.single(1))
    assert set(range(16)) - set(matches[:, 0].tolist()) == {unmatched}


def test_the_preference_for_pairs_admits_weaker_ones():
    molecules, group = [folded_as("GGGAAACCC", "(((...)))", 0.2)], Group.single(0, 9)
    found = [MxscarnaAligner(molecules, MxscarnaParameters(pair_preference=a), Task()).structure(group) for a in (3, 5)]
    assert found == [(), ((0, 8), (1, 7), (2, 6))]
