import numpy as np

from rnaeditor.model.alphabet import encode
from rnaeditor.model.ends import missing_ends, spans


def codes(*rows):
    return np.array([encode(row) for row in rows])


def unknown(*rows):
    return ["".join("?" if cell else "." for cell in row) for row in missing_ends(codes(*rows))]


def test_a_span_runs_from_the_first_residue_to_the_last():
    starts, stops = spans(codes("ACGU", "-C-U", "~C..", "----"))
    assert list(zip(starts, stops, strict=True)) == [(0, 4), (1, 4), (1, 2), (0, 0)]


def test_end_gaps_are_unknown_however_they_are_spelt_and_inner_gaps_are_not():
    assert unknown("ACGUAC", "AC--AC", "~~GUAC", "ACG-..") == ["......", "......", "??....", "...???"]


def test_the_rows_beside_a_flank_lack_nothing():
    assert unknown("GGACGU", "--ACGU", "--ACGU", "---CGU") == ["......", "......", "......", "..?..."]


def test_an_alignment_without_columns_has_no_missing_ends():
    assert missing_ends(np.zeros((2, 0), np.uint8)).shape == (2, 0)
