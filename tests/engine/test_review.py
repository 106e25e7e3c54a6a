"""Suggestions, suspect rows, helix extensions and problems."""

from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from benchmarks.driving import made_up_family
from benchmarks.perturbations import perturbed
from benchmarks.reference import load_cases
from rnaeditor.engine.review.findings import with_fixes
from rnaeditor.engine.review.fixes import _pairs_restored
from rnaeditor.engine.review.refits import OtherRows
from rnaeditor.engine.review.report import report_of
from rnaeditor.engine.review.row_checks import check_rows, rechecked
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.engine.statistics.metrics import mcc
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import encode
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.pairing import remove_pairs
from rnaeditor.model.edits.residues import reverse_complemented
from rnaeditor.model.placement import move_columns
from rnaeditor.model.structure import partners
from tests.engine.families import family, unaligned


@pytest.fixture(scope="module")
def truth():
    return family(0, rows=12)


@pytest.fixture(scope="module")
def perturbation(truth):
    return perturbed(truth, np.random.default_rng(0))


def test_a_sound_alignment_gets_no_findings(truth):
    report = rnaeditor.check(truth)
    assert (report.problems, report.suggestions, report.suspects) == ((), (), ())
    assert (report.statistics["rows"], report.statistics["helices"], report.statistics["broken_pairs"]) == (12, 2, 0)


def test_no_fix_takes_a_residue_from_its_anchor(perturbation):
    shifted = perturbation.alignment
    first = rnaeditor.check(shifted).suggestions[0]
    row = shifted.rows[shifted.index(first.row)]
    other = next(each for each in shifted.rows if each is not row)
    column = next(at for at in range(first.start, first.stop) if min(row.positions[at], other.positions[at]) >= 0)
    met = rnaeditor.anchor(shifted, {each.name: int(each.positions[column]) for each in (row, other)})
    assert not perturbation.is_among(rnaeditor.check(met).suggestions)
    apart = rnaeditor.anchor(shifted, {row.name: int(row.positions[column]), other.name: 0})
    assert perturbation.is_among(rnaeditor.check(apart).suggestions)


def test_a_shifted_helix_is_the_first_suggestion_and_accepting_mends_it(truth, perturbation):
    first = rnaeditor.check(perturbation.alignment).suggestions[0]
    assert perturbation.is_among([first])
    assert "restores" in first.description
    mended = first.apply(perturbation.alignment)
    assert mcc(mended, truth) == 1 > mcc(perturbation.alignment, truth)
    for old, new in zip(perturbation.alignment.rows, mended.rows, strict=True):
        assert (old.text[: first.start], old.text[first.stop :]) == (new.text[: first.start], new.text[first.stop :])
        assert (old == new) == (old.name != first.row)
    with pytest.raises(rnaeditor.RnaEditorError, match="has changed there"):
        first.apply(mended)


def test_nothing_locked_is_suggested(perturbation):
    alignment = perturbation.alignment
    for locked in (
        lock_rows(alignment, [alignment.index(perturbation.row)]),
        lock_columns(alignment, [perturbation.columns]),
    ):
        assert not perturbation.is_among(rnaeditor.check(locked).suggestions)


def test_perturbations_are_found_in_real_families(shared):
    random = np.random.default_rng(0)
    perturbations = [
        perturbed(case.reference, random) for case in load_cases(shared / "data" / "rfam-test-deep.sto")[::6]
    ]
    assert (
        sum(
            not perturbation.is_among(rnaeditor.check(perturbation.alignment).suggestions[:5])
            for perturbation in perturbations
        )
        <= 1
    )


def test_suspect_rows(truth):
    text = truth.rows[0].text
    odd = {
        "duplicate": text.lower(),
        "truncated": "-" * 20 + text[20:],
        "reversed": reverse_complemented(truth.rows[1].text),
        "foreign": "".join(np.random.default_rng(0).choice(list("ACGU"), truth.width)),
    }
    report = rnaeditor.check(replace(truth, rows=(*truth.rows, *(Row(kind, text) for kind, text in odd.items()))))
    assert {suspect.row: suspect.kind for suspect in report.suspects} == {kind: kind for kind in odd}


def test_a_shortened_helix_can_be_extended(truth):
    short = remove_pairs(truth, truth.structure[:2])
    [extension] = rnaeditor.check(short).extensions
    assert extension.apply(short).structure == truth.structure
    with pytest.raises(rnaeditor.RnaEditorError, match="has changed there"):
        extension.apply(truth)


def test_problems_are_named(truth):
    problems = rnaeditor.check(Alignment.from_sequences({"a": "AC-GU", "b": "-----"})).problems
    assert problems[1:] == ("Rows without residues: b.", "Columns of gaps alone: 3.")
    assert "no consensus structure" in problems[0]
    apart = rnaeditor.anchor(truth, {0: 3, 1: 20})
    assert rnaeditor.check(apart).problems == ("Anchors whose residues do not share a column: 1.",)
    assert rnaeditor.check(unaligned(truth)).problems == ("The sequences are not aligned yet.",)


def test_after_an_edit_only_that_row_is_fitted_again_and_the_fixes_follow_new_columns(monkeypatch):
    chance, sound = np.random.default_rng(1), family(0, rows=24)
    first = perturbed(sound, chance)
    earlier = check_rows(first.alignment, Settings(), Task())
    edited = perturbed(first.alignment, chance).alignment
    edited = move_columns(edited, np.arange(edited.width) + 2, edited.width + 2)
    afresh = report_of(edited, check_rows(edited, Settings(), Task()))
    fitted, fit = [], OtherRows.fit
    monkeypatch.setattr(OtherRows, "fit", lambda *arguments: fitted.append(arguments) or fit(*arguments))
    updated = report_of(edited, rechecked(earlier, edited, Settings(), Task()))
    assert len({fix.row for fix in afresh.suggestions}) == 2
    assert len(fitted) == 1
    assert with_fixes(edited, updated.suggestions) == with_fixes(edited, afresh.suggestions)
    assert rechecked(earlier, remove_pairs(edited, edited.structure[:1]), Settings(), Task()) is None
    assert rechecked(earlier, replace(edited, rows=edited.rows[:18]), Settings(), Task()) is None


def test_in_a_deep_alignment_few_rows_are_fitted_and_the_faults_are_still_found():
    chance = np.random.default_rng(1)
    fault = perturbed(made_up_family(120, 80), chance)
    rows = fault.alignment.rows
    foreign = Row(
        "foreign", "".join(letter if letter == "-" else chance.choice(list("ACGU")) for letter in rows[0].text)
    )
    alignment = replace(fault.alignment, rows=(*rows[:50], foreign, *rows[50:]))
    checks = check_rows(alignment, Settings(), Task())
    assert sum(not np.isnan(check.score) for check in checks.by_key.values()) < 60
    report = report_of(alignment, checks)
    assert fault.is_among(report.suggestions[:1])
    assert [(suspect.row, suspect.kind) for suspect in report.suspects] == [("foreign", "foreign")]


def test_a_shift_that_leaves_more_pairs_broken_than_it_forms_restores_none():
    partner = partners(((1, 14), (2, 13), (3, 12), (4, 11)), 16)
    loop = encode("A----GAAAUC----A")
    assert _pairs_restored(loop, encode("A---GAAAU--C---A"), partner) == 1
    assert _pairs_restored(loop, encode("AGAAAU--------CA"), partner) < 0
