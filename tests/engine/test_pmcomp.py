from functools import cache
from itertools import combinations, product
from math import inf, log

import numpy as np
import pytest

from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods.foldalignm.aligner import FoldalignmAligner
from rnaeditor.engine.methods.foldalignm.parameters import FoldalignmParameters
from rnaeditor.engine.methods.pmmulti import pmcomp as module
from rnaeditor.engine.methods.pmmulti.aligner import PmmultiAligner
from rnaeditor.engine.methods.pmmulti.parameters import STRUCTURE_ONLY, PmmultiParameters
from rnaeditor.engine.methods.pmmulti.pmcomp import KIND_OF_PAIR, Profile, pmcomp, substitution_scores
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import as_bytes, encode
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.tree import Tree
from tests.engine.toy_molecules import as_dict, folded_as, group_of, random_molecule


def papers_recursion(a, b, settings):
    """S(i, j; k, l) for half-open ranges, in quartic memory."""
    (sigma, tau), x, y = substitution_scores(), encode(a.residues), encode(b.residues)
    least = settings.min_probability
    psi_a, psi_b = ({pair: log(p / least) for pair, p in as_dict(m.pairs).items() if p > least} for m in (a, b))

    @cache
    def best(i, j, k, m):
        if i == j or k == m:
            return -settings.gap * (j - i + m - k)
        options = [
            max(best(i + 1, j, k, m), best(i, j, k + 1, m)) - settings.gap,
            best(i + 1, j, k + 1, m) + settings.base_weight * sigma[x[i], y[k]],
        ]
        for h, q in product(range(i, j), range(k, m)):
            if (i, h) in psi_a and (k, q) in psi_b and abs((h - i) - (q - k)) <= (settings.delta or inf):
                letters = settings.pair_weight * tau[KIND_OF_PAIR[x[i], x[h]], KIND_OF_PAIR[y[k], y[q]]]
                options.append(
                    psi_a[i, h] + psi_b[k, q] + letters + best(i + 1, h, k + 1, q) + best(h + 1, j, q + 1, m)
                )
        return max(options)

    return best


def profile_of(molecule, settings):
    return Profile.of(as_bytes(molecule.residues)[None], molecule.pairs, settings.min_probability)


@pytest.mark.parametrize("local", [False, True])
@pytest.mark.parametrize(
    "values", [{}, STRUCTURE_ONLY, {"gap": 1, "delta": 1}, {"gap": 0.5, "delta": 0, "min_probability": 0.1}]
)
def test_pmcomp_agrees_with_the_papers_recursion(values, local, monkeypatch):
    monkeypatch.setattr(module, "_ARCS_PER_CALL", 20)
    settings = PmmultiParameters(**values)
    for seed in range(15):
        random = np.random.default_rng(seed)
        a, b = (random_molecule(random, length, stems=4) for length in random.integers(1, 12, 2))
        best, rows, columns = papers_recursion(a, b, settings), len(a.residues), len(b.residues)
        segments = product(combinations(range(rows + 1), 2), combinations(range(columns + 1), 2))
        expected = max(0, *(best(*x, *y) for x, y in segments)) if local else best(0, rows, 0, columns)
        found = pmcomp(profile_of(a, settings), profile_of(b, settings), settings, Task(), local=local)
        assert found.score == pytest.approx(expected, abs=1e-3)


def test_structure_alone_aligns_hairpins_with_no_letter_in_common():
    molecules = [folded_as("GGGGAAACCCCAAA", "((((...))))..."), folded_as("CCCAUAUGGGAUAU", "...((((...))))")]
    aligner = PmmultiAligner(molecules, PmmultiParameters(**STRUCTURE_ONLY), Task())
    group = aligner.align([0, 1], Task())
    assert group.positions.tolist() == [[-1] * 3 + list(range(14)), list(range(14)) + [-1] * 3]
    assert aligner.structure(group) == ((3, 13), (4, 12), (5, 11), (6, 10))


@pytest.mark.parametrize(("absent", "inner"), [(0.0, 0.0), (0.001, 0.03)])
def test_the_consensus_matrix_is_the_geometric_mean(absent, inner):
    molecules = [folded_as("GGAAACC", "((...))", 0.9), folded_as("GAAAC", "(...)", 0.4)]
    aligner = PmmultiAligner(molecules, PmmultiParameters(absent_probability=absent), Task())
    found = as_dict(aligner.consensus_matrix(group_of([0, 1], "GGAAACC", "G-AAA-C")))
    assert found == pytest.approx({(0, 6): 0.6, (1, 5): inner}, abs=1e-6)


def test_the_exact_count_of_arcs_is_held_to_the_cap():
    settings = PmmultiParameters(max_memory=0.01, min_probability=0.001, delta=0)
    left, right = np.triu_indices(40, 4)
    pairs = PairProbabilities.summed(40, left, right, np.full(len(left), 0.02))
    crowded = profile_of(Molecule.of("N" * 40, pairs), settings)
    with pytest.raises(RnaEditorError, match="least pair probability"):
        pmcomp(crowded, crowded, settings, Task())


HAIRPIN = folded_as("GGGGAAAACCCCAA", "((((....))))..")


def test_the_final_pass_recovers_pairs_that_the_geometric_mean_lost():
    # Joined first to a row that has no pairs, the hairpins have none left to offer the last row.
    molecules = [HAIRPIN, HAIRPIN, folded_as(HAIRPIN.residues, ""), folded_as("AAUAUAAAAAUAUA", "..((((....))))")]
    tree = Tree(((0, 1), (4, 2), (5, 3)), (0,) * 7)

    def stem_is_shared(final_pass):
        settings = FoldalignmParameters(**STRUCTURE_ONLY, absent_probability=0.0, final_pass=final_pass)
        aligner = FoldalignmAligner(molecules, settings, Task())
        group = aligner.follow(tree, range(4), Task())
        assert len(aligner.structure(group)) == 4
        return group.columns(0)[:12].tolist() == group.columns(3)[2:].tolist()

    assert (stem_is_shared(False), stem_is_shared(True)) == (False, True)


def test_pairwise_probabilities_count_how_often_a_pair_is_matched():
    molecules = [HAIRPIN, HAIRPIN, folded_as(HAIRPIN.residues, "((........)).."), folded_as(HAIRPIN.residues, "")]
    aligner = FoldalignmAligner(molecules, FoldalignmParameters(pairs_from="pairwise"), Task())
    tree = aligner.guide_tree(range(4), Task())
    assert as_dict(aligner.pairs[0]) == pytest.approx({(0, 11): 2 / 3, (1, 10): 2 / 3, (2, 9): 1 / 3, (3, 8): 1 / 3})
    assert tree.joins == ((0, 1), (4, 2), (5, 3))
