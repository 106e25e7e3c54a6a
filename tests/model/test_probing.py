import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rnaeditor.model.alignment import CONSTRAINT_TAG, Alignment, Note, Row, Track
from rnaeditor.model.marks import SHAPE_TAG
from rnaeditor.model.probing import Probing, Reagent, probing_of, reactivities, remove_probing, with_probing
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_columns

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
