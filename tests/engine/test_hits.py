"""Aligning, adding, realigning and checking fragments, and rows with flanks or long insertions."""

from functools import cache

import numpy as np
import pytest

import rnaeditor
from benchmarks.as_found import background, extended, truncated
from benchmarks.reference import Case, only
from rnaeditor.engine.realignment import realigner
from rnaeditor.engine.statistics.metrics import mcc, sps
from rnaeditor.model.alignment import Row, with_rows
from tests.conftest import ROOT
from tests.formats.helpers import read


@cache
def trnas():
    """The example's tRNAs as we align them while they are whole, which is as Rfam does."""
    return rnaeditor.align(ROOT / "resources" / "examples" / "trna.fa")


def sequences(alignment):
    return Case("", alignment).sequences


def with_extras(places, length, seed=0):
    draw = background(trnas(), np.random.default_rng(seed))
    return extended(trnas(), {place: draw(length + number) for number, place in enumerate(places)})


def flanked(seed=0):
    return with_extras([(row, end) for row in range(len(trnas().rows)) for end in (0, trnas().width)], 25, seed)


def with_intron(seed=0):
    """After the anticodon, where tRNAs have theirs."""
    return with_extras([(0, int(trnas().rows[0].columns[38]))], 80, seed)


def added_columns(result, reference):
    """Where the residues that were added in lower case stand in the result."""
    rows = {row.name: row for row in result.rows}
    return np.concatenate([rows[row.name].columns[[each.islower() for each in row.residues]] for row in reference.rows])


@pytest.mark.parametrize("lost", [(0, 0.22), (0.25, 0), (0, 0.5), (0.2, 0.25)])
def test_a_fragment_is_not_torn_apart_to_close_a_helix(lost):
    reference = truncated(trnas(), {2: lost})
    others = only(reference, [0, 1, *range(3, len(reference.rows))])
    for result in (
        rnaeditor.align(sequences(reference)),
        rnaeditor.add(others, sequences(only(reference, [2]))),
        rnaeditor.realign(reference),
        rnaeditor.realign(reference, [2]),
    ):
        [fragment] = (row for row in result.rows if row.name == reference.rows[2].name)
        assert fragment.text.strip("-").count("-") <= reference.rows[2].text.strip("-").count("-") + 5
        assert sps(result, reference) > 0.97 and mcc(result, reference) > 0.95


@pytest.mark.parametrize("gap", "-~")
def test_no_fix_is_suggested_for_a_missing_end(gap):
    cut = truncated(trnas(), {2: (0, 0.22), 3: (0.25, 0)})
    rows = {
        2: cut.rows[2].text.rstrip("-").ljust(cut.width, gap),
        3: cut.rows[3].text.lstrip("-").rjust(cut.width, gap),
    }
    cut = with_rows(cut, {number: Row(cut.rows[number].name, text) for number, text in rows.items()})
    assert not {fix.row for fix in rnaeditor.check(cut).suggestions} & {cut.rows[number].name for number in rows}


@pytest.mark.parametrize("make", [flanked, with_intron])
@pytest.mark.parametrize("seed", range(2))
def test_unrelated_residues_are_packed_outside_the_pairs(make, seed):
    reference = make(seed)
    first, others = sequences(only(reference, [0])), only(trnas(), range(1, len(reference.rows)))
    for result, truth in (
        (rnaeditor.align(sequences(reference)), reference),
        (rnaeditor.realign(reference), reference),
        (rnaeditor.add(others, first), only(reference, [0])),
    ):
        assert np.isin(added_columns(result, truth), result.structure).mean() < 0.07
        assert len(result.structure) >= 20
        assert result.width < 1.7 * max(len(row.residues) for row in reference.rows)
    assert sps(rnaeditor.align(sequences(reference)), reference) > 0.96


def test_a_flank_keeps_its_own_pairs_and_the_row_its_name():
    row = flanked().rows[0]
    marks = "(((....)))".ljust(len(row.residues), ".")
    new = read(f">hit/101-{100 + len(marks)}\n{row.residues}\n{marks}\n")
    added = rnaeditor.add(only(trnas(), range(1, 6)), new).rows[-1]
    assert (added.name, added.residues, added.structure) == (new.names[0], row.residues, new.rows[0].structure)


def test_whole_rows_get_no_second_pass(monkeypatch):
    monkeypatch.setattr(realigner, "SetAside", lambda *_: pytest.fail("something was set aside"))
    assert rnaeditor.align(sequences(trnas())).width == trnas().width


def test_among_more_rows_than_are_aligned_at_once(monkeypatch):
    monkeypatch.setattr(realigner.Realigner, "_most_rows", lambda *_: 8)
    reference = truncated(flanked(), {1: (0, 0.5)})
    result = rnaeditor.align(sequences(reference))
    assert sps(result, reference) > 0.9
    assert np.isin(added_columns(result, reference), result.structure).mean() < 0.07
