"""Telling flanks and long insertions from the core, and putting them back afterwards."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from rnaeditor.engine.realignment import unrelated
from rnaeditor.engine.realignment.packing import SetAside, packed, without_residues
from rnaeditor.engine.realignment.unrelated import anchored_as_related, levelled, unrelated_residues, with_margins
from rnaeditor.model.alignment import Alignment, Row, find_track, with_rows
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.marks import with_structure
from tests.engine.families import family, mutual


def related(*stretches):
    return np.concatenate([np.full(length, value) for length, value in stretches])


def found_in(*rows, **options):
    return {row: spans_of(mask) for row, mask in unrelated_residues(rows, **options).items()}


WHOLE = related((60, 0.9))


def test_flanks_and_long_insertions_are_found_and_short_insertions_stay():
    flanked = related((30, 0.02), (60, 0.9), (5, 0.02))
    split = related((20, 0.9), (6, 0.02), (20, 0.9), (40, 0.02), (20, 0.9))
    assert found_in(WHOLE, flanked, split) == {1: (range(30), range(90, 95)), 2: (range(46, 86),)}


def test_little_that_is_unrelated_is_no_reason_for_a_second_pass():
    ragged, flanked = related((5, 0.02), (60, 0.9)), related((40, 0.02), (60, 0.9))
    assert not found_in(WHOLE, ragged)
    assert set(found_in(ragged, flanked)) == {0, 1}
    assert set(found_in(ragged, flanked, usual_length=60)) == {1}


def test_a_row_without_a_core_stays_whole():
    assert not found_in(WHOLE, WHOLE, related((30, 0.02), (8, 0.9), (30, 0.02)))


def test_in_a_remote_family_only_what_is_surely_unrelated_is_set_aside():
    def family_with(core, flank):
        return [related((60, core)), related((40, flank), (60, core))]

    assert found_in(*family_with(0.95, 0.12)) and found_in(*family_with(0.8, 0.02))
    assert not found_in(*family_with(0.8, 0.12))


def test_an_anchored_residue_is_never_set_aside():
    [mask] = unrelated_residues([anchored_as_related(related((50, 0.0), (60, 0.9)), np.array([-1, 30]))]).values()
    assert mask[:30].all() and not mask[30]


@pytest.mark.parametrize(
    ("first_column", "overhang", "flank"),
    [(10, 0.5, range(30)), (14, 0.5, range(26)), (7, 0.5, range(33)), (7, 0.9, range(30)), (40, 0.5, range(30))],
)
def test_a_flank_ends_where_the_family_begins_unless_it_is_a_fragment_or_surely_longer(first_column, overhang, flank):
    own, family = related((30, 0.0), (3, overhang), (57, 0.9)), np.arange(100) >= 10
    columns = np.append(np.full(30, -1), first_column + np.arange(60))
    assert spans_of(levelled(own == 0, own, columns, family)) == (flank,)
    mirrored = levelled(own[::-1] == 0, own[::-1], np.where(columns < 0, -1, 99 - columns)[::-1], family[::-1])
    assert spans_of(mirrored[::-1]) == (flank,)


def test_only_insertions_get_margins():
    assert spans_of(with_margins(related((9, 1), (20, 0), (30, 1), (20, 0)) == 1)) == (range(9), range(33, 55))


@pytest.mark.parametrize("seed", range(5))
def test_the_labels_are_the_best_of_all(seed):
    gains = np.random.default_rng(seed).normal(0, unrelated._BOUNDARY_COST, 9)

    def score(labels):
        return gains[np.array(labels)].sum() - unrelated._BOUNDARY_COST * np.count_nonzero(np.diff(labels))

    assert score(unrelated._best_labels(gains.tolist())) == pytest.approx(
        max(map(score, product([False, True], repeat=9)))
    )


def test_flanks_touch_the_family_and_insertions_share_columns_outside_its_pairs():
    cores = Alignment(
        tuple(Row(name, text) for name, text in zip("abc", ["GGAAACC", "GGAAACC", "-GAAAC-"], strict=True))
    )
    wholes = ["uuuGGAAcccACCa", "uGGAAgACC", "uGAAACgg"]
    aside = {
        number: SetAside(Row(name, text), np.array([letter.islower() for letter in text]), None)
        for number, (name, text) in enumerate(zip("abc", wholes, strict=True))
    }
    result = packed(with_structure(cores, [(0, 6), (1, 5)]), aside)
    assert [row.text for row in result.rows] == ["uuuGGAAcccACCa-", "--uGGAAg--ACC--", "--u-GAA---AC-gg"]
    assert result.structure == ((3, 12), (4, 11))


@pytest.mark.parametrize("seed", range(20))
def test_whatever_is_set_aside_returns_with_its_annotation_and_the_cores_stay_as_aligned(seed):
    random, before, aside = np.random.default_rng(seed), family(seed, annotated=True), {}
    before = replace(before, rows=tuple(replace(row, name=f"{row.name}/1-{len(row.residues)}") for row in before.rows))
    for number, row in enumerate(before.rows[:3]):
        cuts = np.sort(random.choice(len(row.residues), 4, replace=False))
        aside[number] = SetAside(row, np.searchsorted(cuts, np.arange(len(row.residues)), "right") % 2 == 0, None)
    cores = with_rows(before, {number: without_residues(each.row, each.unrelated) for number, each in aside.items()})
    after = packed(cores, aside)
    assert [(row.name, row.residues, row.notes) for row in after.rows] == [
        (row.name, row.residues, row.notes) for row in before.rows
    ]
    assert all(find_track(row.tracks, "echo").symbols == row.text.lower().replace("-", ".") for row in after.rows)
    again = with_rows(after, {at: without_residues(after.rows[at], each.unrelated) for at, each in aside.items()})
    assert mutual(again, range(6)) == mutual(cores, range(6))
    paired = np.ravel(after.structure)
    assert not any(np.isin(after.rows[at].columns[each.unrelated], paired).any() for at, each in aside.items())
