import pytest

from rnaeditor.formats.brackets import dot_bracket, parse
from rnaeditor.model.edits import pairing
from rnaeditor.model.edits.columns import gap_columns
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.edits.trimming import trim
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import structure_is_predicted, with_structure
from tests.model.samples import made_of, saved

HAIRPIN = made_of("GG-GCAAAAGCCC", "GC-GUAAAAACGC", structure="...(......)..")


def _brackets(alignment):
    return dot_bracket(alignment.structure, alignment.width)


def test_a_new_pair_displaces_those_of_its_columns():
    assert _brackets(pairing.add_pairs(HAIRPIN, [(11, 3)])) == "...(.......)."


def test_a_crossing_helix_is_saved_as_a_pseudoknot():
    knotted = pairing.add_helix(pairing.add_pairs(HAIRPIN, [(4, 9), (1, 11)]), [7, 12])
    assert knotted.structure == ((1, 11), (3, 10), (4, 9), (7, 12))
    line = next(line for line in saved(knotted).splitlines() if "SS_cons" in line).split()[-1]
    assert (line[7], line[12], parse(line)) == ("A", "a", knotted.structure)


def test_a_helix_extends_past_columns_of_gaps():
    assert _brackets(pairing.extend_helix(HAIRPIN, 10, inward=False)) == ".(.(......))."
    assert _brackets(pairing.extend_helix(HAIRPIN, 3, inward=True)) == "...((....)).."


def test_zipping_stops_where_most_rows_cannot_pair():
    assert _brackets(pairing.zip_helix(pairing.set_structure(HAIRPIN, ()), 0, 12)) == "((.((....))))"


def test_removing_a_helix_spares_the_others():
    alignment = made_of("A" * 12, structure="((.()..)).()")
    assert _brackets(pairing.remove_helix(alignment, 4)) == "..........()"


def test_an_edited_prediction_becomes_the_users_own():
    predicted = with_structure(HAIRPIN, [(0, 12)], predicted=True)
    assert not structure_is_predicted(pairing.add_pairs(predicted, [(1, 11)]))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda a: pairing.add_pairs(a, [(1, 1)]), "only one other column"),
        (lambda a: pairing.add_pairs(a, [(1, 13)]), "Only columns 1 to 13"),
        (lambda a: pairing.add_helix(a, [0, 1, 12]), "as many columns"),
        (lambda a: pairing.unpair_columns(a, [0]), "Nothing is paired"),
        (lambda a: pairing.remove_helix(a, 0), "not in a helix"),
        (lambda a: pairing.unpair_columns(lock_columns(a, [range(10, 11)]), [3]), "Column 11 is locked"),
        (lambda a: pairing.extend_helix(pairing.add_pairs(a, [(0, 12)]), 0, inward=False), "No columns are left"),
        (lambda a: pairing.extend_helix(pairing.add_pairs(a, [(0, 1)]), 3, inward=False), "2 is paired already"),
    ],
)
def test_refusals(edit, message):
    with pytest.raises(RnaEditorError, match=message):
        edit(HAIRPIN)


GAPPY = made_of("C-U--GGAAAAC-C--AG", "C-U--GGAAAAC-C--AG", "CAUA-GGAAAACAC-UAG")


@pytest.mark.parametrize(
    "edit",
    [
        lambda a: pairing.add_helix(a, [*range(7), *range(11, 18)]),
        lambda a: pairing.zip_helix(a, 0, 17),
        lambda a: pairing.add_pairs(pairing.zip_helix(a, 1, 16), [(0, 17)]),
        lambda a: pairing.extend_helix(pairing.add_helix(a, [*range(2, 7), *range(11, 17)]), 2, inward=False),
    ],
)
def test_helices_pass_over_columns_that_few_rows_fill(edit):
    assert _brackets(edit(GAPPY)) == "(.(..((....).)..))"


def test_a_helix_that_few_rows_have_can_be_added():
    alignment = made_of("AGGCAAAAGCCA", "A----------A", "A----------A")
    assert _brackets(pairing.add_helix(alignment, [1, 2, 3, 8, 9, 10])) == ".(((....)))."
    assert _brackets(pairing.zip_helix(alignment, 1, 10)) == ".(((....)))."


def test_no_column_goes_whose_partner_is_locked():
    alignment = lock_columns(made_of("-GAAAC-", structure="((...))"), [range(5, 7)])
    with pytest.raises(RnaEditorError, match="Column 2 pairs with column 6, which is locked"):
        trim(alignment, [range(1, 2)])
    with pytest.raises(RnaEditorError, match="locked"):
        gap_columns(alignment)
