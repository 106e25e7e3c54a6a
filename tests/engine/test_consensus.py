"""The consensus fold: what it counts, and what it listens to."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.folding.composition import pair_shares, stacking_candidates
from rnaeditor.engine.folding.factors import Letters
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.structure.consensus import pair_candidates
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import CAN_PAIR, GAP, UNKNOWN

HAIRPIN = "GGCGCAGCGAAAGCUGCGCC"


def random_letters(seed):
    random = np.random.default_rng(seed)
    codes = random.choice([0, 1, 2, 3, GAP], (7, 18)).astype(np.uint8)
    weights = random.random(7)[:, None] * (random.random(codes.shape) > 0.15)
    return codes, weights, Letters.of(codes, weights)


def slow_shares(codes, weights, i, j):
    known = np.minimum(weights[:, i], weights[:, j])
    rows = [(a, b, weight / known.sum()) for a, b, weight in zip(codes[:, i], codes[:, j], known, strict=True)]
    pairing = [row for row in rows if CAN_PAIR[row[:2]]]
    bases = [row for row in rows if max(row[:2]) < UNKNOWN]
    by_chance = sum(x[2] * y[2] * CAN_PAIR[x[0], y[1]] for x, y in product(bases, bases))
    return {
        "canonical": (canonical := sum(row[2] for row in pairing)),
        "mismatched": sum(row[2] for row in bases) - canonical,
        "one_gap": sum(weight for a, b, weight in rows if (a == GAP) != (b == GAP)),
        "GC": sum(weight for a, b, weight in rows if {a, b} == {1, 2}),
        "GU": sum(weight for a, b, weight in rows if {a, b} == {2, 3}),
        "GA": sum(weight for a, b, weight in rows if {a, b} == {0, 2}),
        "compensatory": sum(x[2] * y[2] for x, y in product(pairing, pairing) if x[0] != y[0] and x[1] != y[1]),
        "covariance": canonical - by_chance / (sum(row[2] for row in bases) or 1),
        "known": known.sum(),
    }


@pytest.mark.parametrize("seed", range(3))
def test_the_shares_of_a_pair_are_those_of_plain_counting(seed):
    codes, weights, letters = random_letters(seed)
    left, right = (ends.astype(np.int32) for ends in np.triu_indices(18, 4))
    found = pair_shares(letters, left, right, Task())
    for at, (i, j) in enumerate(zip(left, right, strict=True)):
        assert {name: own[at] for name, own in found.items()} == pytest.approx(
            slow_shares(codes, weights, i, j), abs=1e-5
        )


@pytest.mark.parametrize("seed", range(3))
def test_candidates_are_the_pairs_that_enough_rows_form_and_that_stack(seed):
    codes, weights, letters = random_letters(seed)
    within = [(i, j) for i, j in product(range(18), repeat=2) if 3 < j - i < 14]
    formed = {pair for pair in within if slow_shares(codes, weights, *pair)["canonical"] > 0.25}
    expected = {(i, j) for i, j in formed if (i + 1, j - 1) in formed or (i - 1, j + 1) in formed}
    _, left, right = stacking_candidates(letters, 14, 0.25, Task())
    assert expected
    assert set(zip(left.tolist(), right.tolist(), strict=True)) == expected


def alignment_of(*texts):
    return replace(Alignment.from_sequences({f"s{n}": text for n, text in enumerate(texts)}), aligned=True)


def probability(alignment, pair, **settings):
    return float(pair_candidates(alignment, Settings(**settings), Task()).lookup(*pair))


def test_missing_ends_say_nothing_against_a_pair_and_mismatches_do():
    whole = ["AA" + HAIRPIN + "AA", "AA" + HAIRPIN.replace("GAAA", "UUCG") + "AA"]
    fragments = [text[:12] + "-" * 12 for text in whole] + ["-" * 12 + text[12:] for text in whole]
    assert probability(alignment_of(*whole, *fragments * 3), (4, 19)) > 0.8
    clashing = [text.replace("-", "A") for text in fragments]
    assert probability(alignment_of(*whole, *clashing * 3), (4, 19)) < 0.3


def test_a_hundred_copies_of_one_row_do_not_outvote_the_others():
    random, others = np.random.default_rng(0), []
    for _ in range(12):
        stem = "".join(random.choice(list("GGCCAU"), 8))
        others.append(stem + "GAAA" + stem[::-1].translate(str.maketrans("ACGU", "UGCA")))
    assert probability(alignment_of(*["A" * 20] * 100, *others), (3, 16)) > 0.5


def test_a_result_is_not_taken_from_the_cache_once_what_it_depends_on_has_changed(tmp_path):
    alignment, path = alignment_of(HAIRPIN), tmp_path / "reactive.shape"
    assert probability(alignment, (2, 17)) > 0.9
    assert probability(alignment, (2, 17), max_span=12) == 0
    assert probability(rnaeditor.hold_unpaired(alignment, columns=range(2, 3)), (2, 17)) == 0
    assert probability(rnaeditor.hold_unpaired(alignment, rows=[0], columns=range(2, 3)), (2, 17)) == 0
    path.write_text("".join(f"{position + 1} 4.0\n" for position in range(20)))
    assert probability(rnaeditor.attach(alignment, path), (2, 17)) < 0.5
    assert probability(alignment, (2, 17), temperature=100.0) < probability(alignment, (2, 17))
