from itertools import pairwise, product

import numpy as np
import pytest

from rnaeditor.engine.dp import affine
from rnaeditor.engine.methods.stral.aligner import MATRICES, StralAligner
from rnaeditor.engine.methods.stral.parameters import StralParameters
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import BASES, IUPAC
from tests.engine.toy_molecules import all_matchings, folded_as, group_of, random_molecule


def rescored(matches, scores, a, b, free_ends):
    """With free ends, one side's overhang is free at either end."""
    stops = [(-1, -1), *matches, scores.shape]
    total = sum(scores[i, k] for i, k in matches)
    for number, ((i, k), (j, m)) in enumerate(pairwise(stops)):
        costs = [
            side.opening[start] + side.extension[start:stop].sum() if start < stop else 0
            for side, start, stop in ((a, i + 1, j), (b, k + 1, m))
        ]
        ends = (number == 0) + (number == len(matches)) if free_ends else 0
        total -= sum(sorted(costs)[: 2 - ends])
    return total


@pytest.mark.parametrize("free_ends", [False, True])
def test_the_kernel_agrees_with_exhaustive_enumeration(free_ends, monkeypatch):
    monkeypatch.setattr(affine, "_CELLS_PER_CALL", 10)
    for seed in range(80):
        random = np.random.default_rng(seed)
        a, b = (
            affine.Side(
                random.normal(size=(length, 3)).astype(np.float32),
                np.full(length, random.random() * 2, np.float32),
                random.random(length).astype(np.float32),
            )
            for length in random.integers(1, 7, 2)
        )
        scores = a.features @ b.features.T
        best = max(rescored(matches, scores, a, b, free_ends) for matches in all_matchings(*scores.shape))
        assert affine.affine_score(a, b, free_ends, Task()) == pytest.approx(best, abs=1e-4)
        found = affine.affine_matches(a, b, free_ends, Task()).tolist()
        assert rescored(found, scores, a, b, free_ends) == pytest.approx(best, abs=1e-4)


def equation_one(a, i, b, k, settings):
    down, up, unpaired = np.sqrt(a.vectors[:, i] * b.vectors[:, k])
    if settings.score == "nowhere":
        return settings.alpha * (down + up + unpaired)
    choices = product(IUPAC[a.residues[i]], IUPAC[b.residues[k]])
    letters = np.mean([MATRICES[settings.matrix][BASES.index(x)][BASES.index(y)] for x, y in choices])
    return settings.alpha * (down + up) + letters * (unpaired if settings.score == "loops" else 1)


@pytest.mark.parametrize("score", ["everywhere", "loops", "nowhere"])
@pytest.mark.parametrize("matrix", ["ribosum", "gotoh"])
def test_two_columns_score_the_mean_of_equation_one_over_their_rows(score, matrix):
    random = np.random.default_rng(1)
    molecules = [random_molecule(random, 6, "ACGURN") for _ in range(4)]
    settings = StralParameters(score=score, matrix=matrix, alpha=3)
    aligner = StralAligner(molecules, settings, Task())
    a, b = group_of([2, 0], "xx-xxx-x", "-xxxxx-x"), group_of([1, 3], "xxxxxx-", "x-xxxxx")
    found = aligner._weighted(aligner._side(a)).features @ aligner._side(b).features.T
    for p, q in np.ndindex(found.shape):
        rows = product(zip(a.members, a.positions[:, p], strict=True), zip(b.members, b.positions[:, q], strict=True))
        terms = [equation_one(molecules[x], i, molecules[y], k, settings) for (x, i), (y, k) in rows if min(i, k) >= 0]
        assert found[p, q] == pytest.approx(sum(terms) / 4, abs=1e-4)


def test_alpha_decides_between_letters_and_structure():
    molecules = [
        folded_as("GGGAAACCCAUAUAUAUA", "(((...)))........."),
        folded_as("GGGAAACCCAUAUAUAUA", ".........(((...)))"),
    ]

    def shift(alpha):
        aligner = StralAligner(molecules, StralParameters(alpha=alpha), Task())
        return set(np.diff(aligner.merge(aligner.single(0), aligner.single(1))).ravel().tolist())

    assert (shift(0), shift(30)) == ({0}, {9})


@pytest.mark.parametrize("tree", ["upgma", "nj", "bionj", "weighbor"])
def test_each_tree_parts_two_families_at_its_root(tree):
    texts = ["ACGUACGGAUCCAU", "UUUUGGCGCGAAAA", "ACGUACGGAUCGAU", "UUUUGGCCCGAAAA", "ACGAACGGAUCCAU", "UUAUGGCGCGAAAA"]
    aligner = StralAligner([folded_as(text, "") for text in texts], StralParameters(tree=tree, midpoint=True), Task())
    found = aligner.guide_tree(range(6), Task())
    assert sorted(sorted(found.leaves(side)) for side in found.joins[-1]) == [[0, 2, 4], [1, 3, 5]]
