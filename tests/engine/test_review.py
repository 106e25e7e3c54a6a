"""Suggestions, suspect rows, helix extensions and problems."""

from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from benchmarks.knocks import knocked
from benchmarks.reference import load_cases
from rnaeditor.engine.statistics.metrics import mcc
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.pairing import remove_pairs
from rnaeditor.model.edits.residues import reverse_complemented
from tests.engine.families import family, unaligned


@pytest.fixture(scope="module")
def truth():
    return family(0, rows=12)


@pytest.fixture(scope="module")
def knock(truth):
    return knocked(truth, np.random.default_rng(0))


def test_a_sound_alignment_gets_no_findings(truth):
    report = rnaeditor.check(truth)
    assert (report.problems, report.suggestions, report.suspects) == ((), (), ())
    assert (report.statistics["rows"], report.statistics["helices"], report.statistics["broken_pairs"]) == (12, 2, 0)


def test_a_knocked_helix_is_the_first_suggestion_and_accepting_mends_it(truth, knock):
    first = rnaeditor.check(knock.alignment).suggestions[0]
    assert knock.is_among([first])
    assert "restores" in first.description
    mended = first.apply(knock.alignment)
    assert mcc(mended, truth) == 1 > mcc(knock.alignment, truth)
    for old, new in zip(knock.alignment.rows, mended.rows, strict=True):
        assert (old.text[: first.start], old.text[first.stop :]) == (new.text[: first.start], new.text[first.stop :])
        assert (old == new) == (old.name != first.row)
    with pytest.raises(rnaeditor.RnaEditorError, match="has changed there"):
        first.apply(mended)


def test_nothing_locked_is_suggested(knock):
    alignment = knock.alignment
    for locked in (lock_rows(alignment, [alignment.index(knock.row)]), lock_columns(alignment, [knock.columns])):
        assert not knock.is_among(rnaeditor.check(locked).suggestions)


def test_knocks_are_found_in_real_families(shared):
    random = np.random.default_rng(0)
    knocks = [knocked(case.reference, random) for case in load_cases(shared / "data" / "rfam-test-deep.sto")[::6]]
    assert sum(not knock.is_among(rnaeditor.check(knock.alignment).suggestions[:5]) for knock in knocks) <= 1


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
    assert rnaeditor.check(unaligned(truth)).problems == ("The sequences are not aligned yet.",)
