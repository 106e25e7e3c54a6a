"""Predicting pseudoknots and suggesting helices, on families that evolved with a known structure."""

from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from benchmarks.simulation import evolved
from rnaeditor.cli import main
from rnaeditor.engine.pseudoknots.candidates import crossings, shipped_model, with_pseudoknots
from rnaeditor.engine.pseudoknots.crossing_helices import Helices, crossing_helices, letter_features
from rnaeditor.engine.pseudoknots.pair_features import Letters, pair_features
from rnaeditor.engine.pseudoknots.prediction import predicted_structure
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Track, with_pairs
from rnaeditor.model.marks import LOCK_TAG, structure_is_predicted, with_structure, without_structure
from rnaeditor.model.structure import has_crossing, moved, normalised
from rnaeditor.model.unpaired import with_held


def stem(left, right, size):
    return tuple((left + step, right - step) for step in range(size))


NESTED, KNOT, FALSE = stem(3, 36, 8), stem(16, 52, 6), stem(57, 74, 5)
WHOLE = normalised(NESTED + KNOT)
FAMILY = evolved(100, 78, np.random.default_rng(0), pairs=WHOLE, height=1.0, rate_shape=None)
BARE = without_structure(FAMILY)


def with_locks(alignment, columns):
    symbols = "".join("x" if column in columns else "." for column in range(alignment.width))
    return replace(alignment, tracks=(*alignment.tracks, Track(LOCK_TAG, symbols)))


def test_a_pseudoknot_is_predicted_only_on_request():
    assert not has_crossing(rnaeditor.fold(BARE).structure) and rnaeditor.consensus(BARE).pseudoknots == ()
    found, folded = rnaeditor.consensus(BARE, pseudoknots=True), rnaeditor.fold(BARE, pseudoknots=True)
    assert found.pairs == folded.structure == WHOLE and found.pseudoknots == folded.pseudoknots in (NESTED, KNOT)
    assert 0.5 < min(found.probabilities) <= max(found.probabilities) <= 1 and structure_is_predicted(folded)
    assert not has_crossing(rnaeditor.fold(folded).structure)


def test_a_nested_family_gets_none():
    family = evolved(40, 78, np.random.default_rng(1), pairs=NESTED + FALSE, height=0.8, fragments=0.2)
    assert rnaeditor.consensus(family, pseudoknots=True) == rnaeditor.consensus(family)


def test_the_commands_take_the_flag(tmp_path):
    family = evolved(16, 56, np.random.default_rng(2), pairs=WHOLE, height=0.5, rate_shape=None)
    rnaeditor.write(without_structure(family), tmp_path / "in.sto")
    for command in ("fold", "align"):
        for flags in ([], ["--pseudoknots"]):
            assert main([command, str(tmp_path / "in.sto"), "-o", str(tmp_path / "out.sto"), *flags]) == 0
            assert bool(rnaeditor.read(tmp_path / "out.sto").pseudoknots) == bool(flags)


def test_a_users_structure_gets_no_pseudoknot_from_aligning():
    few = with_structure(replace(FAMILY, rows=FAMILY.rows[:12]), NESTED)
    assert len(rnaeditor.align(few, pseudoknots=True).structure) == len(NESTED)


def test_pseudoknots_obey_locks_held_columns_and_the_widest_pair():
    first, last = rnaeditor.fold(BARE, pseudoknots=True).pseudoknots[0]
    held = replace(BARE, tracks=with_held((), np.arange(BARE.width) == first, True))
    for alignment in (with_locks(BARE, [first]), held):
        folded = rnaeditor.fold(alignment, pseudoknots=True)
        assert folded.pseudoknots and first not in np.ravel(folded.structure)
    assert max(j - i for i, j in rnaeditor.fold(BARE, pseudoknots=True, max_span=last - first).structure) < last - first


def test_a_rows_own_pseudoknot_enters_the_consensus():
    row = FAMILY.rows[0]
    known = replace(BARE, rows=(replace(row, tracks=with_pairs((), "SS", WHOLE, BARE.width)),))
    assert set(rnaeditor.fold(known, pseudoknots=True).structure) >= set(WHOLE)


@pytest.mark.parametrize("texts", [["A"], ["GGGAAACCC"], ["GGGGAAAACCCC", "------------"], ["N" * 30] * 3])
def test_tiny_inputs_get_none(texts):
    rows = {f"r{number}": text for number, text in enumerate(texts)}
    assert rnaeditor.fold(rows, pseudoknots=True).pseudoknots == ()


def test_the_model_was_trained_on_the_features_that_are_computed():
    letters, model = Letters.of(BARE), shipped_model()
    assert tuple(pair_features(letters, np.array([3]), np.array([36]), Task())) == model.pairs.inputs
    nested = predicted_structure(BARE, Settings(), 0.3, Task(), pseudoknots=False)
    helices = crossing_helices(letters, nested.pairs, nested.candidates, model.pairs, Task())
    assert list(helices.features) == list(model.helices)
    outermost = zip(helices.left[helices.start], helices.right[helices.start], strict=True)
    assert min(crossings(pair, nested.pairs) for pair in outermost) >= 2


def test_the_halves_of_a_bulged_helix_speak_for_each_other():
    outer, inner, apart = stem(2, 70, 3), stem(6, 67, 4), stem(20, 50, 3)
    family = evolved(60, 78, np.random.default_rng(3), pairs=outer + inner + apart, height=1.0, rate_shape=None)
    letters, possible = Letters.of(family), np.zeros((78, 78), np.bool_)
    possible[*np.transpose(family.structure)] = True
    helices = Helices.among(possible, letters.columns)
    continued = letter_features(helices, letters, shipped_model().pairs, Task())["continued"]
    starts, sizes = helices.left[helices.start].tolist(), (helices.stop - helices.start).tolist()
    found = dict(zip(zip(starts, sizes, strict=True), (continued > 2).tolist(), strict=True))
    assert found == {(2, 3): True, (6, 3): True, (6, 4): True, (7, 3): False, (20, 3): False}


def test_the_likelier_pseudoknot_wins_a_column_and_takes_it_from_a_nested_pair():
    best, rival, unlikely = dict.fromkeys(stem(10, 52, 4), 0.9), dict.fromkeys(stem(11, 60, 4), 0.8), stem(20, 70, 4)
    pairs, chosen = with_pseudoknots(NESTED, [best, rival, dict.fromkeys(unlikely, 0.05)], 0.3)
    assert chosen == [best] and pairs == normalised([*NESTED[:-1], *best])


def test_a_slipped_side_of_a_pseudoknot_is_mended_like_any_helix():
    rows = [replace(row, text=f"{row.text[:44]}---{row.text[44:56]}---") for row in FAMILY.rows[:30]]
    targets = np.arange(78) + 3 * (np.arange(78) >= 44)
    true = with_structure(rnaeditor.Alignment(tuple(rows)), moved(WHOLE, targets), pseudoknots=moved(KNOT, targets))
    slipped = replace(true, rows=(replace(rows[0], text=f"{FAMILY.rows[0].text[:56]}------"), *rows[1:]))
    fix = rnaeditor.check(slipped).suggestions[0]
    added = rnaeditor.add(replace(true, rows=true.rows[1:]), {rows[0].name: rows[0].residues})
    for mended in (fix.apply(slipped), rnaeditor.realign(slipped, 0), added):
        assert moved(mended.pseudoknots, mended.rows[mended.index(rows[0].name)].positions) == KNOT


@pytest.fixture(scope="module")
def flawed():
    """SS_cons lacks the pseudoknot and half of the helix, and has a helix that is not real."""
    alignment = with_structure(BARE, NESTED[:4] + FALSE)
    return alignment, rnaeditor.check(alignment)


def test_the_suggested_changes_lead_to_the_true_structure(flawed):
    alignment, report = flawed
    assert [(change.kind, change.added, change.removed) for change in report.helix_changes] == [
        ("pseudoknot", KNOT, ()),
        ("covarying", NESTED[4:], ()),
        ("unsupported", (), FALSE),
    ]
    assert report.statistics["significant_pairs"] == 4 <= report.statistics["covarying_pairs"]
    for change in report.helix_changes:
        alignment = change.apply(alignment)
    assert (alignment.structure, alignment.pseudoknots) == (WHOLE, KNOT)
    for change in report.helix_changes:
        with pytest.raises(rnaeditor.RnaEditorError, match="has changed"):
            change.apply(alignment)


def test_more_pairs_of_a_nested_helix_are_not_called_a_pseudoknot():
    known = with_structure(BARE, NESTED[:4] + KNOT, pseudoknots=KNOT)
    assert [(change.kind, change.added) for change in rnaeditor.check(known).helix_changes] == [
        ("covarying", NESTED[4:])
    ]


def test_a_helix_out_of_register_is_replaced_and_locked_columns_are_left_alone(flawed):
    few = replace(BARE, rows=BARE.rows[:60])
    change = rnaeditor.check(with_structure(few, stem(3, 37, 8) + KNOT)).helix_changes[0]
    assert change.added == NESTED and "in the place of 8 pairs" in change.description
    assert rnaeditor.check(with_locks(replace(flawed[0], rows=few.rows), range(78))).helix_changes == ()
