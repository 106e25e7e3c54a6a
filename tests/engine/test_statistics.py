from itertools import combinations

import pytest
from hypothesis import given

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts, Covariation
from rnaeditor.engine.statistics.row_scores import redundant_rows, row_fits
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import BASES, CANONICAL_PAIRS, as_rna
from rnaeditor.model.edits.locks import lock_rows
from tests.model.samples import alignments, made_of, texts


@given(alignments())
def test_counts_agree_with_plain_counting(alignment):
    rows = [as_rna(text).replace(".", "-") for text in texts(alignment)]
    counts = ColumnCounts.of(alignment)
    assert counts.bases.tolist() == [
        [column.count(letter) for letter in "ACGUN-"] for column in zip(*rows, strict=True)
    ]
    kinds = [
        row[i] + row[j]
        for row in rows
        for i, j in alignment.structure
        if row[: i + 1].strip("-") and row[j:].strip("-")
    ]
    broken = [
        kind for kind in kinds if kind.count("-") == 1 or (set(kind) <= set(BASES) and kind not in CANONICAL_PAIRS)
    ]
    assert counts.broken_pairs == len(broken)
    letters = (pair for two in combinations(rows, 2) for pair in zip(*two, strict=True))
    same = [a == b for a, b in letters if a in BASES and b in BASES]
    assert counts.mean_identity == pytest.approx(sum(same) / len(same) if same else 1)


def test_more_rows_than_a_byte_counts():
    many = Alignment(tuple(Row(str(number), "A") for number in range(700)))
    assert ColumnCounts.of(many).bases[0, 0] == 700


def test_covariation_and_consensus():
    counts = ColumnCounts.of(made_of("GGGA-ACCC", "GGGA-ACCC", "GGAGAUUUC", structure="((((.))))"))
    assert counts.covariation.tolist() == list(Covariation)[:4]
    assert counts.consensus == "GGga-accC"


def test_a_pair_that_no_row_forms_or_breaks_is_empty():
    counts = ColumnCounts.of(made_of("-NGAAAC-A", "-NGAAAC-A", "-N-AAA-C-", structure="(((...)))"))
    assert counts.covariation.tolist() == [Covariation.EMPTY, Covariation.BROKEN, Covariation.CONSERVED]
    assert ColumnCounts.of(made_of("NAAAC", structure="(...)")).covariation.tolist() == [Covariation.EMPTY]


@pytest.mark.parametrize("end", "-.~")
def test_a_missing_end_is_neither_a_gap_nor_half_of_a_broken_pair(end):
    rows = "GGGAAACCC", "GGGAAACCC", "GGGAAAC" + 2 * end, 3 * end + "AAACCC", "G-GAAACCC"
    alignment = made_of(*rows, structure="(((...)))")
    counts = ColumnCounts.of(alignment)
    assert counts.broken_rows.tolist() == [0, 1, 0]
    assert counts.spanning_rows.tolist() == [3, 3, 4]
    assert counts.occupancy.tolist() == counts.conservation.tolist() == [1, 0.75, *[1] * 7]
    assert row_fits(alignment, Task()).argmin() == 4


def test_the_rows_beside_one_with_a_flank_have_gaps_there():
    assert ColumnCounts.of(made_of("UUGAC", "--GAC", "--GAC", "--GAC")).consensus == "--GAC"


def test_the_shifted_row_fits_least():
    alignment = made_of("GGGAAACCC-", "GGGAAACCC-", "-GGGAAACCC", "GGCAAAGCC-", structure="(((...))).")
    assert row_fits(alignment, Task()).argsort().tolist()[:2] == [2, 3]


def test_of_redundant_rows_the_locked_or_else_the_longest_stays():
    alignment = made_of("ACGUACGUA-", "ACGUACGUAC", "ACGUACGUAG", "UUUUGGGGCC")
    assert redundant_rows(alignment, 0.9, Task()) == [0, 2]
    assert redundant_rows(alignment, 0.95, Task()) == [0]
    assert redundant_rows(lock_rows(alignment, [0]), 0.9, Task()) == [1, 2]
