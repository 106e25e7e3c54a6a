import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rnaeditor.model.alignment import CONSTRAINT_TAG, Alignment, Note, Row, Track
from rnaeditor.model.edits import columns, holding, locks, pairing, residues, rows, trimming
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import SHAPE_TAG, structure_is_predicted, with_structure
from rnaeditor.model.probing import Probing, Reagent, probing_of, reactivities, remove_probing, with_probing
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_columns, with_columns_held
from tests.model.samples import made_of

NAN = np.nan


def probed(text, values, reagent=Reagent.SHAPE, name="a"):
    return with_probing(Row(name, text), Probing(reagent, np.array(values, float)))


def test_values_are_kept_exactly():
    values = [0.1, NAN, -0.0123456789, 2]
    row = probed("AC-GU", values)
    assert row.notes == (Note(SHAPE_TAG, "0.1 NA -0.0123456789 2"),)
    assert_array_equal(reactivities(row), values)
    assert reactivities(remove_probing(Alignment((row,)), [0]).rows[0]) is None


def test_dms_speaks_only_of_a_and_c():
    row = probed("AcGTN", [1, 0.5, 0, 0, 0], Reagent.DMS)
    assert_array_equal(reactivities(row), [1, 0.5, NAN, NAN, NAN])
    assert_array_equal(probing_of(row).values, [1, 0.5, 0, 0, 0])


@pytest.mark.parametrize("text", ["1 2 3", "1 2 3 four", "1 2 3 inf", ""])
def test_a_damaged_note_counts_as_none(text):
    assert reactivities(Row("a", "ACGU", (Note(SHAPE_TAG, text),))) is None


def test_held_residues_are_counted_without_gaps():
    row = Row("a", "A-CGU", tracks=(Track(CONSTRAINT_TAG, ".xx.."),))
    assert held_unpaired(row).tolist() == [False, True, False, False]
    assert held_unpaired(Row("a", "A-CGU", tracks=(Track(CONSTRAINT_TAG, ".x..."),))) is None
    assert not held_unpaired_columns(Alignment((row,))).any()
    assert held_unpaired_columns(Alignment((row,), row.tracks)).tolist() == [False, True, True, False, False]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda old: residues.type_letter(old, 0, 1, "G"), [1, NAN, 3, 4]),
        (lambda old: residues.type_letter(old, 0, 4, "t"), [1, 2, 3, 4]),
        (lambda old: residues.type_letter(old, 0, 2, "A"), [1, 2, NAN, 3, 4]),
        (lambda old: residues.type_letter(old, 0, 1, "-"), [1, 3, 4]),
        (lambda old: residues.reverse_complement(old, [0]), [4, 3, 2, 1]),
        (lambda old: residues.reverse_complement(old, [0, 1]), [4, 3, 2, 1]),
        (lambda old: trimming.trim(old, [range(1), range(2, 4)]), [2, 4]),
        (lambda old: columns.keep_columns(old, np.arange(5) > 1), [3, 4]),
        (lambda old: rows.delete_rows(rows.append_rows(old, old.rows[:1]), [0, 1]), [1, 2, 3, 4]),
    ],
)
def test_values_follow_their_residues(edit, expected):
    alignment = Alignment((probed("AC-GU", [1, 2, 3, 4]), Row("b", "ACCGU")))
    assert_array_equal(reactivities(edit(alignment).rows[0]), expected)


def mask(text):
    return np.array([symbol == "x" for symbol in text])


def test_holding_residues_skips_gaps_and_releasing_leaves_no_trace():
    free = made_of("GG-AACC", "GGAAACC")
    held = holding.hold_residues(free, [0], mask(".xxx..."))
    assert [row.tracks for row in held.rows] == [(Track(CONSTRAINT_TAG, ".x.x..."),), ()]
    assert holding.hold_residues(held, [0], mask(".xx....")) is held
    assert holding.hold_residues(held, [0, 1], mask("xxxxxxx"), held=False) == free


def test_a_held_column_loses_its_pair_and_gets_no_other():
    paired = with_structure(made_of("GGGAAACCC", "-GGAAACC-"), [(0, 8), (1, 7), (2, 6)], predicted=True)
    held = holding.hold_columns(paired, mask("x........"))
    assert held.structure == pairing.with_prediction(held, paired.structure).structure == ((1, 7), (2, 6))
    assert structure_is_predicted(held)
    assert [held_unpaired(row) is not None for row in with_columns_held(held, held.rows)] == [True, False]
    with pytest.raises(RnaEditorError, match="Column 1 is held unpaired"):
        pairing.add_pairs(held, [(0, 8)])
    with pytest.raises(RnaEditorError, match="Column 9 is locked"):
        holding.hold_columns(locks.lock_columns(paired, [range(8, 9)]), mask("x........"))
