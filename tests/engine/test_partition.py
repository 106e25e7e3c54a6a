"""Our partition function beside ViennaRNA's, and its gradient beside finite differences."""

import subprocess
import sys
import threading

import numpy as np
import pytest
import RNA

from rnaeditor.engine.folding import partition
from rnaeditor.engine.folding.energies import turner_terms
from rnaeditor.engine.folding.factors import Candidates, Letters, at_left_ends, mean_terms
from rnaeditor.engine.folding.partition import Factors, fold_ensemble
from rnaeditor.engine.folding.roles import ROLES
from rnaeditor.engine.folding.sequence import Evidence, fold_sequence
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alphabet import CAN_PAIR, encode
from rnaeditor.model.errors import Cancelled


def letters(random, length, alphabet="ACGU"):
    return "".join(random.choice(list(alphabet), length))


def assert_agrees(sequence, evidence=None, temperature=37.0, span=0):
    evidence = evidence or Evidence()
    compound = RNA.fold_compound(sequence, RNA.md(temperature=temperature, max_bp_span=span or -1))
    for i, j in evidence.pairs:
        compound.hc_add_bp(i + 1, j + 1, RNA.CONSTRAINT_CONTEXT_ALL_LOOPS | RNA.CONSTRAINT_CONTEXT_ENFORCE)
    for i in np.flatnonzero(evidence.unpaired).tolist():
        compound.hc_add_up(i + 1, RNA.CONSTRAINT_CONTEXT_ALL_LOOPS)
    if evidence.reactivities is not None:
        compound.sc_add_SHAPE_deigan([-999, *np.nan_to_num(evidence.reactivities, nan=-999).tolist()], 1.8, -0.6)
    compound.exp_params_rescale(compound.mfe()[1])
    compound.pf()
    expected = np.array(compound.bpp())[1:, 1:]
    found = fold_sequence(encode(sequence), evidence, temperature, span, Task())
    np.testing.assert_allclose(found.probability, expected[found.left, found.right], atol=1e-5)
    np.testing.assert_allclose(found.lookup(*np.indices(expected.shape)), expected, atol=1e-4)
    ends = np.concatenate([found.left, found.right])
    assert np.bincount(ends, np.tile(found.probability, 2)).max(initial=0) < 1 + 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_probabilities_are_viennas_under_any_mixture_of_settings_and_evidence(seed):
    random = np.random.default_rng(seed)
    length = int(random.integers(5, 130))
    sequence = letters(random, length, random.choice(["ACGU", "ACGU" * 6 + "NRYSW", "GCGCAU", "AUGU"]))
    temperature = float(random.choice([0, 37, 100, random.uniform(0, 100)]))
    span = int(random.choice([0, 0, random.integers(8, 90)]))
    best = RNA.ptable(RNA.fold_compound(sequence, RNA.md(temperature=20, max_bp_span=span or -1)).mfe()[0])
    pairs = [(i - 1, j - 1) for i, j in enumerate(best) if 0 < i < j and seed % 3 == 0 and random.random() < 0.7]
    unpaired = (random.random(length) < 0.15) & (np.array(best[1:]) == 0) if seed % 4 == 0 else None
    reactivities = np.where(random.random(length) < 0.2, np.nan, random.exponential(0.5, length))
    assert_agrees(sequence, Evidence(tuple(pairs), unpaired, reactivities if seed % 5 < 2 else None), temperature, span)


@pytest.mark.parametrize("loop", ["CUUCGG", "CAACG", "GUUAC", "ACAGUACU", "CCACGG"])
def test_hairpins_with_energies_of_their_own(loop):
    assert_agrees(f"AGAU{loop}AUCA", temperature=25.0)


def test_800_nt_of_g_and_c():
    assert_agrees(letters(np.random.default_rng(0), 800, "GC"))


def test_a_long_helix_with_a_rival_further_on_keeps_both():
    assert_agrees("G" * 110 + "C" * 260, temperature=0.0)


@pytest.mark.parametrize("sequence", ["", "G", "GAAC", "A" * 50, "N" * 50])
def test_what_cannot_pair_has_no_pairs(sequence):
    found = fold_sequence(encode(sequence), Evidence(), 37.0, 0, Task())
    assert (found.length, len(found.left)) == (len(sequence), 0)


def test_a_held_base_wins_over_a_known_pair():
    evidence = Evidence(((0, 11), (1, 10)), np.arange(12) == 0)
    found = fold_sequence(encode("GGGGAAAACCCC"), evidence, 37.0, 0, Task())
    assert 0 not in found.left
    assert found.lookup([1], [10])[0] == 1


def candidates_of(codes):
    return Candidates.of(CAN_PAIR[at_left_ends(codes, len(codes), 4), codes[:, None]])


def test_the_terms_of_rows_are_averaged_over_those_that_are_known_at_both_ends():
    random, terms = np.random.default_rng(1), turner_terms(37.0)
    codes = np.array([encode(letters(random, 40)) for _ in range(3)])
    weights = np.array([1.0, 2.0, 5.0])[:, None] * (np.arange(40) >= np.array([0, 0, 15])[:, None])
    candidates = candidates_of(codes[0])
    alone = [mean_terms(Letters.of(row[None], np.ones((1, 40))), candidates, terms, Task()) for row in codes]
    shares = weights[:, candidates.left, None] / weights[:, candidates.left, None].sum(axis=0)
    found = mean_terms(Letters.of(codes, weights), candidates, terms, Task())
    np.testing.assert_allclose(found, (shares * alone).sum(axis=0), atol=1e-4)


def test_the_probabilities_of_pairs_and_roles_are_the_gradient():
    random = np.random.default_rng(2)
    _, left, right = candidates_of(encode(letters(random, 60)))
    roles = np.exp(random.normal(-1, 1, (len(left), ROLES))).astype(np.float32)
    factors = Factors(60, left, right, roles, random.uniform(0.5, 2, len(left)), np.exp(turner_terms(37.0).loop_sizes))
    ensemble = fold_ensemble(factors, Task(), with_roles=True)

    def slope(name, direction):
        given = getattr(factors, name)
        changed = [(given * np.exp(step * direction)).astype(given.dtype) for step in (1e-2, -1e-2)]
        above, below = (fold_ensemble(factors._replace(**{name: each}), Task()).log_partition for each in changed)
        return (above - below) / 2e-2

    direction = random.uniform(0, 1, len(left))
    assert slope("pairs", direction) == pytest.approx(direction @ ensemble.probability, rel=1e-3)
    for role, only in enumerate(np.eye(ROLES)):
        expected = direction @ ensemble.role_probability[:, role]
        assert slope("roles", direction[:, None] * only) == pytest.approx(expected, rel=0.02, abs=2e-6)


def test_cancel_stops_a_fold_half_way(monkeypatch):
    cancel, calls, inside = threading.Event(), [], partition._inside
    monkeypatch.setattr(partition, "_inside", lambda *given: (calls.append(given[1]), cancel.set(), inside(*given)))
    with pytest.raises(Cancelled):
        fold_sequence(encode("GCAU" * 200), Evidence(), 37.0, 0, Task(cancel=cancel))
    assert len(calls) == 1
    assert calls[0] < 800


def test_energies_that_the_callers_program_loaded_are_neither_used_nor_changed():
    script = (
        "import RNA\n"
        "from rnaeditor.engine.folding.energies import turner_terms\n"
        "RNA.params_load_RNA_Andronescu2007()\n"
        "print(turner_terms(37.0).stack[0, 1], RNA.last_parameter_file())"
    )
    stack, loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split(maxsplit=1)
    assert float(stack) == pytest.approx(turner_terms(37.0).stack[0, 1])
    assert "Andronescu" in loaded
