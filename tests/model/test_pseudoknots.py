"""Which helix is the pseudoknot, and pseudoknots on lines of their own."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rnaeditor
from rnaeditor.formats import attach, load, render
from rnaeditor.formats.brackets import parse
from rnaeditor.model.alignment import find_track
from rnaeditor.model.edits import columns, locks, pairing, residues, trimming
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import structure_is_predicted, with_structure
from rnaeditor.model.structure import has_crossing, without
from tests.model.samples import saved, structures

ROW = "GGAAGCGCAACCAAGCGCAA"
# The pseudoknot is the longer helix, so a choice by length would go the other way.
LONG_KNOT = "<<..AAAA..>>..aaaa.."
HAIRPIN = "<<........>>........"
KNOT_LINE = "....<<<<......>>>>.."
KNOT = parse(KNOT_LINE)


def read(**lines):
    markup = "".join(f"#=GC {tag} {symbols}\n" for tag, symbols in lines.items())
    return load(f"# STOCKHOLM 1.0\na {ROW}\nb {ROW}\n{markup}//\n".encode(), "test").alignments[0]


def line(alignment, tag="SS_cons"):
    return find_track(load(saved(alignment).encode(), "saved").alignments[0].tracks, tag).symbols


@pytest.mark.parametrize("symbols", [LONG_KNOT, "((..[[[[..))..]]]]..", "<<..{{{{..>>..}}}}..", "((..<<<<..))..>>>>.."])
def test_the_spelling_says_which_helix_is_the_pseudoknot(symbols):
    alignment = read(SS_cons=symbols)
    assert alignment.pseudoknots == KNOT
    assert line(alignment)[4:8] == "AAAA"
    assert render(alignment, "dot-bracket")[0].splitlines()[2] == "((..[[[[..))..]]]].."


def test_the_choice_lasts_through_edits():
    alignment = read(SS_cons=LONG_KNOT)
    assert line(pairing.extend_helix(alignment, 4, inward=False)) == "<<.AAAAA..>>..aaaaa."
    assert line(pairing.add_pairs(pairing.remove_helix(alignment, 0), [(2, 12)])) == "..<.AAAA....>.aaaa.."
    assert line(columns.insert_gap_column(alignment, 5)) == "<<..A.AAA..>>..aaaa.."
    assert line(trimming.trim(alignment, [range(1)])) == "<..AAAA..>...aaaa.."
    assert line(residues.reverse_complement(alignment, [0, 1])) == "..AAAA..<<..aaaa..>>"


def test_a_helix_that_the_curator_adds_across_another_is_the_pseudoknot():
    assert pairing.add_pairs(read(SS_cons=HAIRPIN), KNOT).pseudoknots == KNOT


@pytest.mark.parametrize("column", [0, 5])
def test_the_curator_can_switch_the_two(column):
    switched = pairing.toggle_pseudoknot(read(SS_cons=LONG_KNOT), column)
    assert line(switched) == "AA..<<<<..aa..>>>>.."
    assert line(pairing.toggle_pseudoknot(switched, column)) == LONG_KNOT


def test_switching_is_refused_without_a_crossing_or_against_a_lock():
    with pytest.raises(RnaEditorError, match="crosses no other"):
        pairing.toggle_pseudoknot(read(SS_cons=HAIRPIN), 0)
    with pytest.raises(RnaEditorError, match="Column 1 is locked"):
        pairing.toggle_pseudoknot(locks.lock_columns(read(SS_cons=LONG_KNOT), [range(1)]), 5)


@pytest.mark.parametrize("tag", ["SS_cons_1", "SS_cons_pk_1"])
def test_a_pseudoknot_line_counts_and_takes_its_pairs_back(tag):
    alignment = read(SS_cons=HAIRPIN, **{tag: KNOT_LINE})
    assert (alignment.structure, alignment.pseudoknots) == (parse(LONG_KNOT), KNOT)
    longer = pairing.extend_helix(alignment, 4, inward=False)
    assert (line(longer), line(longer, tag)) == (HAIRPIN, "...<<<<<......>>>>>.")
    displaced = pairing.add_pairs(alignment, [(4, 9)])
    assert (line(displaced), line(displaced, tag)) == ("<<..<....>>>........", ".....<<<......>>>...")
    assert line(pairing.set_structure(alignment, ()), tag) == "." * 20


@pytest.mark.parametrize("tag", ["SS_cons2", "SS_cons_nc_1"])
def test_alternative_structures_and_tertiary_contacts_do_not_count(tag):
    assert read(SS_cons=HAIRPIN, **{tag: KNOT_LINE}).structure == parse(HAIRPIN)


def test_a_base_triple_does_not_count_and_is_kept():
    triple = "<...<<<<......>>>>.>"
    edited = pairing.add_pairs(read(SS_cons=HAIRPIN, SS_cons_1=triple), [(2, 9)])
    assert (0, 19) not in edited.structure
    assert line(edited, "SS_cons_1") == triple


def test_a_prediction_leaves_pseudoknot_lines_and_locked_columns_alone():
    alignment = locks.lock_columns(read(SS_cons=HAIRPIN, SS_cons_1=KNOT_LINE), [range(1), range(19, 20)])
    folded = pairing.with_prediction(alignment, [(1, 19), (2, 9), (3, 7)])
    assert (line(folded), line(folded, "SS_cons_1")) == ("<.<......>.>........", KNOT_LINE)
    assert not structure_is_predicted(folded)
    assert structure_is_predicted(pairing.with_prediction(read(SS_cons=LONG_KNOT), KNOT))


@given(structures(20), st.data())
def test_any_pairs_and_choice_are_what_the_saved_file_has(pairs, data):
    chosen = tuple(pair for pair in pairs if data.draw(st.booleans()))
    alignment = with_structure(read(SS_cons=HAIRPIN, SS_cons_1=KNOT_LINE), pairs, pseudoknots=chosen)
    back = load(saved(alignment).encode(), "saved").alignments[0]
    assert back.structure == alignment.structure == pairs
    assert set(chosen) <= set(back.pseudoknots) == set(alignment.pseudoknots)
    assert not has_crossing(without(pairs, back.pseudoknots))


def test_an_attached_structure_brings_its_choice():
    attachment = load(b"((..[[[[..))..]]]]..\n", "test").attachment
    assert attach(read(), attachment).pseudoknots == KNOT
    assert attach(read(), attachment, row=1).rows[1].pseudoknots == KNOT


def test_a_line_from_a_3d_model_is_the_rows_structure():
    text = f"# STOCKHOLM 1.0\na {ROW}\n#=GR a 2EEV_A_SS ((..{{{{{{{{..))..}}}}}}}}..\nb {ROW}\n//\n"
    alignment = load(text.encode(), "test").alignments[0]
    taken = pairing.take_row_structure(alignment, alignment.rows[0])
    assert (taken.structure, taken.pseudoknots) == (parse(LONG_KNOT), KNOT)


def test_realigning_loops_holds_a_pseudoknot_line_and_keeps_it_there():
    text = f"# STOCKHOLM 1.0\na {ROW}\nb GGGCGC--AACCAAGCGCAA\n#=GC SS_cons {HAIRPIN}\n#=GC SS_cons_1 {KNOT_LINE}\n//\n"
    alignment = load(text.encode(), "test").alignments[0]
    paired = [end for pair in KNOT for end in pair]
    for result, moves in ((rnaeditor.realign(alignment, loops=True), False), (rnaeditor.align(alignment), True)):
        ends = [end for pair in result.pseudoknots for end in pair]
        assert parse(line(result, "SS_cons_1")) == result.pseudoknots
        expected = alignment.rows[0 if moves else 1].text
        assert [result.rows[1].text[end] for end in ends] == [expected[end] for end in paired]


def test_rnase_p_has_p4_as_its_pseudoknot(shared):
    alignment = rnaeditor.read(shared / "data/seeds/RF00010.sto")
    symbols = find_track(alignment.tracks, "SS_cons").symbols
    assert alignment.pseudoknots == tuple(pair for pair in alignment.structure if symbols[pair[0]].isalpha())
