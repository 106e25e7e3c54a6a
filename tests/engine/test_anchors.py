"""Anchors are obeyed by every method and every job, or refused with the cause."""

import io
from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.methods import METHODS
from rnaeditor.model.anchors import anchors_of, unmet_anchors
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.tying import untie
from rnaeditor.model.errors import RnaEditorError
from tests.conftest import ROOT
from tests.engine.families import family, mutual, unaligned
from tests.formats.helpers import read

LOCARNA = """>a
GGGCGCAAGCCUAUGCGCUUCGGCGCAUA
...AAA....................... #1
...123....................... #2
>b
GGCCGAAAGGCUAAUGCGCUUUUGCGCAUA
..........AAA................. #1
..........123................. #2
>c
GACGGCAACGUCAUGGGCGAAAGCCCAU
"""


def column(alignment, row, position):
    return alignment.rows[alignment.index(row)].columns[position]


def scattered(alignment, seed, count=8):
    """Anchors far from the true alignment, each on two or three rows, so that most rows lack most of them."""
    random = np.random.default_rng(seed)
    while len(anchors_of(alignment)) < count:
        rows = random.choice(len(alignment.rows), random.integers(2, 4), replace=False)
        centre = random.integers(8, 32)
        try:
            alignment = rnaeditor.anchor(alignment, {int(row): int(centre + random.integers(-8, 9)) for row in rows})
        except RnaEditorError:
            continue
    return alignment


def assert_met(before, after):
    assert [anchor.residues for anchor in anchors_of(after)] == [anchor.residues for anchor in anchors_of(before)]
    for anchor in anchors_of(before):
        assert len({after.rows[row].columns[position] for row, position in anchor.residues}) == 1, anchor
    assert not any(" " in track.tag for row in after.rows for track in row.tracks)


@pytest.mark.parametrize("method", METHODS)
def test_locarnas_lines_are_obeyed(method):
    aligned = rnaeditor.align(read(LOCARNA), method)
    assert [column(aligned, "a", 3 + step) - column(aligned, "b", 10 + step) for step in range(3)] == [0, 0, 0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_scattered_anchors_are_met_by_aligning_and_by_realigning(method, seed):
    tied = scattered(family(seed), seed)
    assert unmet_anchors(tied)
    assert_met(tied, rnaeditor.align(tied, method))
    assert_met(tied, rnaeditor.realign(tied, method=method))


def test_anchors_are_met_among_more_rows_than_are_aligned_at_once():
    tied = scattered(unaligned(family(0, 44)), 0, count=25)
    assert_met(tied, rnaeditor.align(tied))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("copy", [0, 1])
def test_where_two_places_are_as_good_rows_without_anchors_follow_their_relatives(method, copy):
    one, other = (row.residues for row in family(0, 2, change=0.1).rows)
    place = 20 + copy * len(other)
    tied = rnaeditor.anchor({"a": one, "b": one, "c": 2 * other}, {"a": 20, "c": place})
    aligned = rnaeditor.align(tied, method)
    assert column(aligned, "a", 20) == column(aligned, "c", place)
    assert abs(column(aligned, "b", 20) - column(aligned, "c", place)) <= 2


@pytest.mark.parametrize("method", METHODS)
def test_an_anchor_that_agrees_with_the_alignment_leaves_it_good(method):
    truth = family(1)
    first, second = (int(row.positions[28]) for row in truth.rows[:2])
    free = rnaeditor.align(unaligned(truth), method)
    tied = rnaeditor.align(rnaeditor.anchor(unaligned(truth), {0: first, 1: second}), method)
    assert rnaeditor.compare(tied, truth).sps >= rnaeditor.compare(free, truth).sps - 0.01


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", ["group", "rigid", "each"])
def test_realigned_rows_go_to_the_anchors_of_rows_that_stay(method, mode):
    tied = rnaeditor.anchor(family(2), {0: 10, 4: 16}, length=2)
    after = rnaeditor.realign(tied, [4, 5], mode=mode, method=method)
    assert_met(tied, after)
    assert mutual(after, range(4)) == mutual(tied, range(4))


@pytest.mark.parametrize("method", METHODS)
def test_added_rows_go_to_the_anchors_of_old_rows_and_of_each_other(method):
    a, b, _ = read(LOCARNA).rows
    old = rnaeditor.align(replace(read(LOCARNA), rows=(a, read(LOCARNA).rows[2])))
    new = replace(read(LOCARNA), rows=(b, replace(a, name="d", tracks=())))
    larger = rnaeditor.add(old, rnaeditor.anchor(new, {"b": 25, "d": 20}), method)
    assert column(larger, "a", 3) == column(larger, "b", 10)
    assert column(larger, "b", 25) == column(larger, "d", 20)
    assert mutual(larger, [0, 1]) == mutual(old, [0, 1])


def test_the_ties_of_two_alignments_stay_apart():
    old, new = rnaeditor.anchor(family(0, 2), {0: 3, 1: 3}), rnaeditor.anchor(unaligned(family(0, 2)), {0: 30, 1: 30})
    larger = rnaeditor.add(old, new, notify=lambda _: None)
    assert [anchor.residues for anchor in anchors_of(larger)] == [((0, 3), (1, 3)), ((2, 30), (3, 30))]


def test_anchored_columns_keep_their_residues():
    text = "CLUSTAL W\n\na   GGGCGCAAGCCUAUGCGC------\nb   ------GGGCGCAAGCCUAUGCGC\n#A1 ........CC..............\n"
    aligned = rnaeditor.align(read(text))
    [line] = [track for track in aligned.tracks if track.tag == "A1"]
    assert line.symbols.index("CC") == column(aligned, "a", 8) == column(aligned, "b", 2)


def test_anchors_outside_the_realigned_columns_are_named_and_left():
    tied, notices = rnaeditor.anchor(family(0), {0: 40, 1: 30}), []
    after = rnaeditor.realign(tied, columns=(0, 20), notify=notices.append)
    assert [row.text[-25:] for row in after.rows] == [row.text[-25:] for row in tied.rows]
    assert notices == ["Anchors that are not met, since their residues were not free to move: 1."]


def test_ties_are_saved_and_the_stored_form_stays_readable():
    stored = rnaeditor.read(ROOT / "tests" / "formats" / "ties1.sto")
    assert [anchor.residues for anchor in anchors_of(stored)] == [((0, 3), (1, 4)), ((0, 5), (2, 6))]
    many, text = rnaeditor.anchor({"a": "ACGU" * 20, "b": "ACGU" * 20}, {"a": 0, "b": 4}, length=70), io.StringIO()
    rnaeditor.write(many, text, notify=lambda _: None)
    assert [anchor.residues for anchor in anchors_of(read(text.getvalue()))] == [
        ((0, n), (1, n + 4)) for n in range(70)
    ]


def test_tying_to_a_tied_residue_joins_its_anchor_and_untying_leaves_it():
    tied = rnaeditor.anchor(rnaeditor.anchor(read(LOCARNA), {"a": 3, "c": 5}), {"b": 20, "c": 18})
    assert ((0, 3), (1, 10), (2, 5)) in [anchor.residues for anchor in anchors_of(tied)]
    assert anchors_of(untie(tied, [2], [range(30)])) == anchors_of(read(LOCARNA))
    with pytest.raises(RnaEditorError, match="None of these"):
        untie(tied, [0], [range(2)])


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (
            lambda: rnaeditor.align(read(LOCARNA.replace("\n...123", "\n...321"))),
            r"in a, anchor A\d \(residue \d\) comes before anchor A\d \(residue \d\); but in b, anchor",
        ),
        (lambda: rnaeditor.align(read(LOCARNA.replace("\n...123", "\n...121"))), "A1 has residues 4 and 6 of a"),
        (
            lambda: rnaeditor.anchor(rnaeditor.anchor(read(LOCARNA), {"b": 5, "c": 9}), {"a": 8, "c": 2}),
            "in a, .*; in b, .*; but in c, ",
        ),
        (
            lambda: rnaeditor.align(lock_columns(rnaeditor.anchor(family(0), {0: 5, 1: 30}), [range(20, 22)])),
            "Anchor 1 cannot be met: row0 .* column 21 is locked",
        ),
        (
            lambda: rnaeditor.align(
                lock_rows(rnaeditor.anchor(rnaeditor.anchor(family(0), {0: 30, 2: 5}), {1: 10, 2: 20}), [0, 1])
            ),
            "row2 needs anchor 1 before anchor 2, but those rows have them in columns",
        ),
        (lambda: rnaeditor.anchor(family(0), {0: 1}), "at least two rows"),
        (lambda: rnaeditor.anchor(family(0), {0: 1, 1: 99}), "row1 has no residue 99"),
        (lambda: rnaeditor.anchor(family(0), [1, 2]), "a dict of rows and positions"),
    ],
)
def test_what_cannot_be_met_is_refused_with_the_cause(attempt, cause):
    with pytest.raises(RnaEditorError, match=cause):
        attempt()
