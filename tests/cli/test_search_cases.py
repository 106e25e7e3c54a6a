"""Real search hits that release 045cda9 misaligned. The files are in ../shared/cases."""

import pytest

import rnaeditor
from rnaeditor.engine.statistics.metrics import sps


@pytest.fixture
def cases(run, shared, monkeypatch):
    monkeypatch.chdir(shared / "cases")
    return run


def row_of(alignment, name):
    return next(row for row in alignment.rows if row.name.split("/")[0] == name)


def test_a_truncated_trna_is_aligned_without_a_gap(cases):
    aligned = cases("align truncated-hit.fa").alignment
    assert (aligned.width, row_of(aligned, "cut_3p").columns.tolist()) == (74, list(range(58)))


def test_a_truncated_hit_of_cmsearch_is_left_as_it_is(cases):
    assert not [fix for fix in rnaeditor.check("truncated-hit.sto").suggestions if fix.row.startswith("c3/")]
    assert row_of(cases("realign truncated-hit.sto").alignment, "c3").text.endswith("GGGUGAGGUCCCUGGUUCA" + "-" * 16)


def test_a_known_row_starts_where_the_cores_of_flanked_rows_do(cases):
    larger = cases("add flanks-known.dbn flanks-new.fa").alignment
    assert {row_of(larger, name).columns[30] for name in ("h1", "h3", "h10")} == {row_of(larger, "phe").columns[0]}


def test_an_intron_draws_no_anticodon_arm_into_itself(cases):
    aligned = cases("align intron-trnas.fa").alignment
    assert row_of(aligned, "cel1").columns[34:37].tolist() == row_of(aligned, "cel2").columns[33:36].tolist()


def test_an_added_row_closes_the_anticodon_helix_after_its_intron(cases):
    larger = cases("add six-trnas.sto intron-trnas.fa").alignment
    closing = sorted(right for _, right in larger.structure)[4:9]
    assert row_of(larger, "cel1").columns[75:80].tolist() == closing


def test_rows_on_the_other_strand_are_named_and_turned(cases):
    warning = cases("align mixed-strands.fa").err
    assert "M11464.1_minus" in warning and "K02322.1_minus" in warning
    turned = cases("align mixed-strands.fa --orient").alignment
    assert (turned.width, len(turned.structure)) == (74, 21)


def test_locarnas_anchors_are_met(cases):
    a, b = cases("align anchors.fa").alignment.rows
    assert a.columns[10:16].tolist() == b.columns[8:14].tolist()


def test_two_alignments_are_joined_whole_on_request(cases):
    assert "--keep-aligned" in cases("add merge-a.sto merge-b.sto").err
    both = cases("add merge-a.sto merge-b.sto --keep-aligned").alignment
    assert len(both.rows) == 12
    assert [sps(both, rnaeditor.read(name)) for name in ("merge-a.sto", "merge-b.sto")] == [1, 1]
