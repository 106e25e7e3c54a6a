import pytest

from rnaeditor.model.alignment import Alignment, find_track
from rnaeditor.model.edits.coordinates import shortened_name
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.residues import convert, reverse_complement, type_letter
from rnaeditor.model.edits.trimming import trim
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import imported_probabilities, note_text
from tests.model.samples import annotated, made_of, saved, texts


def _symbols(owner, tag):
    return find_track(owner.tracks, tag).symbols


def test_trimming_keeps_coordinates_true_on_both_strands():
    after = trim(annotated(), [range(2), range(16, 18)])
    assert after.names == ("plus/103-112", "minus/88-80", "fragment", "dna", "twin/3-12")
    assert after.rows[0].text == "GA--AACU-UC-CC"
    assert _symbols(after.rows[0], "ID") == "cd..efgh.ij.kl"
    assert _symbols(after, "R2R_LABEL") == ".......2......"


def test_trimming_unpairs_what_it_cuts_and_renumbers_imported_probabilities():
    after = trim(annotated(), [range(1)])
    assert after.structure == ((0, 13), (1, 11), (5, 16), (6, 15))
    assert after.rows[0].structure == ((0, 9), (1, 8))
    assert imported_probabilities(after.rows[0]) == [(0, 11, 0.8), (1, 10, 0.7)]


def test_trimming_deletes_an_emptied_row_and_recounts():
    after = trim(annotated(), [range(3, 18)])
    assert "fragment" not in after.names
    assert note_text(after.notes, "SQ") == "4"


def test_names_that_trimming_makes_equal_stay_apart():
    alignment = Alignment.from_sequences({"x/1-4": "ACGU-", "x/1-5": "ACGUA", "x/1-3": "ACG--"})
    assert trim(alignment, [range(3, 5)]).names == ("x_2/1-3", "x_3/1-3", "x/1-3")


def test_coordinates_that_cannot_be_true_are_dropped():
    assert shortened_name("x/5-6", 3, 0) == "x"
    assert shortened_name("x/1-6", -1, 0) == "x"


def test_trimming_respects_locks():
    with pytest.raises(RnaEditorError, match="Row dna is locked"):
        trim(lock_rows(annotated(), [3]), [range(1)])
    assert trim(lock_rows(annotated(), [3]), [range(16, 18)]).width == 16
    with pytest.raises(RnaEditorError, match="Column 2 is locked"):
        trim(lock_columns(annotated(), [range(1, 2)]), [range(3)])


def test_reverse_complement_of_some_rows_keeps_their_gaps():
    plus, minus, _, dna, _ = reverse_complement(annotated(), [0, 1, 3]).rows
    assert (plus.name, plus.text) == ("plus/114-101", "AUGG--GAAG-UU-UCCC")
    assert _symbols(plus, "ID") == "nmlk..jihg.fe.dcba"
    assert plus.structure == ((2, 13), (3, 12), (4, 11))
    assert imported_probabilities(plus) is None
    assert (minus.name, set(_symbols(minus, "PP"))) == ("minus/79-90", {"."})
    assert dna.text == "GAGA--AGNT-AC-TC--"


def test_reverse_complement_of_all_rows_turns_the_columns_too():
    alignment = made_of("GGA-CCu", "GR--YCA", structure="((..)).")
    after = reverse_complement(alignment, [0, 1])
    assert (texts(after), after.structure) == (["aGG-UCC", "UGR--YC"], ((1, 6), (2, 5)))
    assert saved(reverse_complement(after, [0, 1])) == saved(alignment)


def test_conversion_passes_over_what_is_locked():
    alignment = lock_rows(lock_columns(made_of("TtT", "TTT"), [range(2, 3)]), [1])
    assert texts(convert(alignment, [0, 1], [range(3)], "rna")) == ["UuT", "TTT"]
    assert texts(convert(alignment, [0], [range(1)], "lower")) == ["ttT", "TTT"]


def test_typing_beyond_an_end_extends_the_coordinates():
    assert type_letter(annotated(), 1, 17, "G").rows[1].name == "minus/90-78"
    assert type_letter(annotated(), 1, 0, "-").rows[1].name == "minus/89-79"


def test_typing_keeps_annotation_with_the_residues_that_remain():
    inserted = type_letter(annotated(), 0, 4, "U").rows[0]
    assert imported_probabilities(inserted) == [(0, 14, 0.9), (1, 13, 0.8), (2, 12, 0.7)]
    erased = type_letter(annotated(), 0, 1, "-")
    assert _symbols(erased.rows[0], "ID").startswith("a.cd")
    assert find_track(erased.rows[0].tracks, "SS").pairs == ((0, 15), (2, 12))
    assert _symbols(erased, "PP_cons").startswith("*.**")
    replaced = type_letter(annotated(), 1, 0, "A").rows[1]
    assert (_symbols(replaced, "PP")[:3], _symbols(replaced, "ID")[:3]) == (".**", "abc")


@pytest.mark.parametrize(("letter", "message"), [("E", "neither a nucleotide"), ("-", "last residue")])
def test_typing_is_refused_with_a_reason(letter, message):
    with pytest.raises(RnaEditorError, match=message):
        type_letter(made_of("A-"), 0, 0, letter)
