"""Rows on the other strand: the score, the warning, and turning them."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.dp import local_odds
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.edits.locks import lock_rows
from rnaeditor.model.edits.residues import reverse_complemented
from tests.engine.families import family


def hits(rows=6, turned=(1, 4), seed=0):
    """Sequences with coordinates, as they should be and as they were found."""
    right = {f"s{n}/101-{100 + len(row.residues)}": row.residues for n, row in enumerate(family(seed, rows).rows)}
    found = dict(
        (f"s{n}/{100 + len(text)}-101", reverse_complemented(text)) if n in turned else (name, text)
        for n, (name, text) in enumerate(right.items())
    )
    return right, found


def residues(alignment):
    return {row.name: row.residues for row in alignment.rows}


def test_the_odds_are_the_sum_over_all_local_alignments(monkeypatch):
    random, opening, extension = np.random.default_rng(0), 0.1, 0.5
    odds = random.uniform(0.2, 3, (5, 5))
    query, *targets = (random.integers(5, size=length).astype(np.uint8) for length in (7, 1, 5, 9))

    def summed(target):
        @cache
        def ending_at(i, k):
            """The last match before (i, k) is followed by a gap in one sequence at most."""
            earlier = [(i - 1, k - 1, 1)]
            earlier += [(i - 1 - n, k - 1, opening * extension ** (n - 1)) for n in range(1, i)]
            earlier += [(i - 1, k - 1 - n, opening * extension ** (n - 1)) for n in range(1, k)]
            return odds[query[i], target[k]] * (1 + sum(w * ending_at(a, b) for a, b, w in earlier if min(a, b) >= 0))

        return np.log(np.mean([ending_at(i, k) for i in range(len(query)) for k in range(len(target))]))

    monkeypatch.setattr(local_odds, "_CELLS_PER_CALL", 60)
    found = local_odds.local_log_odds(query, local_odds.Targets.of(targets, odds), opening, extension, Task())
    assert found == pytest.approx([summed(target) for target in targets])


def test_align_names_the_rows_and_changes_no_residue():
    _, found = hits()
    with pytest.warns(UserWarning, match=r"2 rows seem to be on the other strand: s1/\d+-101, s4/\d+-101\. ") as caught:
        assert residues(rnaeditor.align(found)) == found
    assert caught[0].filename == __file__


def test_orient_turns_them_with_their_coordinates():
    (right, found), notices = hits(), []
    assert rnaeditor.align(found, orient=True, notify=notices.append) == rnaeditor.align(right)
    assert len(notices) == 1 and notices[0].startswith("2 rows were turned")


def test_rows_on_one_strand_are_left_without_a_word():
    right, _ = hits()
    with warnings.catch_warnings(action="error"):
        assert residues(rnaeditor.align(right, orient=True)) == right


def test_new_rows_follow_the_alignment_however_many_they_are():
    right, found = hits(9, turned=range(2, 9))
    old, new = rnaeditor.align(dict(list(found.items())[:2])), dict(list(found.items())[2:])
    notices = []
    assert residues(rnaeditor.add(old, new, notify=notices.append)) == found
    assert residues(rnaeditor.add(old, new, orient=True, notify=notices.append)) == right
    assert [notice[:11] for notice in notices] == ["7 rows seem", "7 rows were"]


@pytest.mark.parametrize(("rows", "turned"), [(2, [1]), (40, range(0, 40, 5)), (41, range(0, 40, 2))])
def test_the_fewer_rows_are_turned_and_of_as_many_the_later(rows, turned):
    _, found = hits(rows, turned)
    assert rnaeditor.reversed_rows(found) == tuple(list(found)[number] for number in turned)


def test_flanked_fragments_are_told_apart():
    random, (_, found) = np.random.default_rng(1), hits(10, turned=(2, 7))

    def flank():
        return "".join(random.choice(list("ACGU"), random.integers(20, 60)))

    found = {name: flank() + (text[:32] if n % 2 else text) + flank() for n, (name, text) in enumerate(found.items())}
    assert rnaeditor.reversed_rows(found) == (list(found)[2], list(found)[7])


def test_locked_and_anchored_rows_set_the_strand():
    found = rnaeditor.Alignment.from_sequences(hits()[1])
    others = tuple(found.names[number] for number in (0, 2, 3, 5))
    assert rnaeditor.reversed_rows(lock_rows(found, [1])) == others
    assert rnaeditor.reversed_rows(rnaeditor.anchor(found, {1: 5, 4: 5})) == others


def test_long_rows_that_agree_beyond_doubt_do_not_overflow():
    text = "".join(np.random.default_rng(0).choice(list("ACGU"), 1500))
    assert rnaeditor.reversed_rows({"a": text, "b": reverse_complemented(text), "c": text}) == ("b",)


@pytest.mark.parametrize("rows", [{}, {"a": "ACGU"}, {"a": "", "b": "A"}, {"a": "NNNN", "b": "NNN", "c": "A"}])
def test_nothing_is_turned_without_evidence(rows):
    assert rnaeditor.reversed_rows(replace(rnaeditor.Alignment.from_sequences(rows), aligned=False)) == ()
