"""Reading probing data, fitting them to a row, and saving them."""

import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rnaeditor
from rnaeditor.formats import load, losses, render
from rnaeditor.model.probing import Reagent, probing_of
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_columns

NAN = np.nan
FROZEN = Path(__file__).with_name("probing1.sto")
ROWS = {"a": "GA-CUA", "b": "GGGCCC", "c": "GA-GUA"}
VALUES = [0.1, 1.5, NAN, 0, -0.2]
HAIRPINS = "GGGCUGUAAACAGCCCAUGGUCGCAUUCGACC"


def attached(text, row="a", name="data.txt", rows=ROWS, **options):
    file, notices = io.BytesIO(text.encode()), []
    file.name = name
    return rnaeditor.attach(rows, file, row, notify=notices.append, **options), notices


def table(values, letters=None, start=1):
    cells = zip(letters or [""] * len(values), values, strict=True)
    return "".join(f"{position} {letter} {value}\n" for position, (letter, value) in enumerate(cells, start))


@pytest.mark.parametrize(
    "text",
    [
        "1 0.1\n2 1.5\n3 -999\n4 0\n5 -0.2\n",
        "1\t0.1\r\n2\t1.5\r\n3\t\r\n4\t0\r\n5\t-0.2",
        "  1   0.1\n  2   1.5\n  3\n\n  4   0\n  5  -0.2\n",
        "1 0.1\n2 1.5\n4 0\n5 -0.2\n",
        "5 -0.2\n4 0\n3 nan\n2 1.5\n1 1e-1\n",
        "1 G 0.1\n2 A 1.5\n3 C\n4 U 0\n5 A -0.2\n",
        "# by hand\n1 g 0.1\n2 a 1.5\n# lost\n3 n NA\n4 t 0\n5 a -0.2\n",
        "1\t0.1\t0.01\tG\n2\t1.5\t0.2\tA\n3\t-999\t0\tC\n4\t0\t0.01\tT\n5\t-0.2\t0.3\tA\n",
        "1,0.1\n2,1.5\n3,\n4,0\n5,-0.2\n",
        '\ufeff"position","value"\n"1","0.1"\n"2","1.5"\n"3","N/A"\n"4","0"\n"5","-0.2"\n',
        "Run 7\n\nPosition;Reactivity\n1;0,1\n2;1,5\n3;\n4;0\n5;−0,2\n;\n",
        "1.00e+00 1.0e-01\n2.00e+00 1.5e+00\n3.00e+00 nan\n4.00e+00 0.0e+00\n5.00e+00 -2.0e-01\n",
        "Run 7\n1 0.1\n2 1.5\n3 NA\n4 0\n5 -0.2\n",
        "1 0,1\n2 1,5\n3 NA\n4 0\n5 -0,2\n",
        ",pos,base,depth,reactivity\n0,1,G,9,0.1\n1,2,A,9,1.5\n2,3,C,0,\n3,4,U,9,0\n4,5,A,9,-0.2\n",
        "rna,position,value\nx1,1,0.1\nx1,2,1.5\nx1,3,NA\nx1,4,0\nx1,5,-0.2\n",
        "Nucleotide\tSequence\tReactivity_profile\tNorm_profile\tNorm_stderr\n"
        + "".join(f"{at}\t{base}\t0.01\t{VALUES[at - 1]}\t0.1\n" for at, base in enumerate("GACUA", 1)),
    ],
)
def test_every_spelling_gives_the_same_values(text):
    alignment, notices = attached(text)
    assert_array_equal(rnaeditor.reactivities(alignment, "a"), VALUES)
    assert not notices


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table([0.5] * 4), "has 4 positions, but a has 5 residues"),
        (table([0.5] * 6), "has 6 positions, but a has 5 residues"),
        (table([0.5] * 4, "GACU"), "has 4 positions, but a has 5 residues"),
        ("1 0.5\n3 0.5\n9 0.5\n", "covers positions 1 to 9, but a has 5"),
        (table([0.5] * 5, "GAGAA"), "it has G at position 3, where a has C. 1 more letter differs"),
        ("1 0.5\n2 0.5\n2 0.5\n4 0.5\n5 0.5\n", "line 3: Position 2 appears twice"),
        ("1 0.5\n2 high\n3 0.5\n4 0.5\n5 0.5\n", "line 2: A reactivity is expected here, not 'high'"),
        ("1 1e999\n2 0.5\n3 0.5\n4 0.5\n5 0.5\n", "line 1: A reactivity is expected"),
        ("1 0.5\n2 0.5\nx3 0.5\n4 0.5\n5 0.5\n", "line 3: A position is expected"),
        ("pos,value\n#REF!,0.5\n2,0.5\n3,0.5\n4,0.5\n5,0.5\n", "line 2: A position is expected"),
        (table([0.5] * 5, "GAZUA"), "line 3: A base is expected here, not 'Z'"),
        (table([-999] * 5), "Every reactivity in this file is missing"),
        (">a\nGACUA\n", "cannot be attached"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(rnaeditor.RnaEditorError, match=f"^data.txt.*{cause}"):
        attached(text)


def test_the_row_is_found_by_the_letters_or_the_name_and_never_by_length():
    def probed(*arguments):
        return [row.name for row in attached(*arguments)[0].rows if probing_of(row)]

    assert probed(table(VALUES, "GAGUA"), None) == ["c"]
    assert probed(table(VALUES), None, "folder/c.shape") == ["c"]
    with pytest.raises(rnaeditor.RnaEditorError, match="Choose the row"):
        probed(table([0.5] * 6), None)
    with pytest.raises(rnaeditor.RnaEditorError, match=r"the nearest is c\. .* G at position 4"):
        probed(table(VALUES, "GAGGA"), None)


@pytest.mark.parametrize("start", [0, 101, -2])
def test_a_whole_list_may_be_numbered_from_anywhere(start):
    alignment, [notice] = attached(table(VALUES, start=start))
    assert_array_equal(rnaeditor.reactivities(alignment, "a"), VALUES)
    assert f"Position {start} " in notice


def test_only_a_file_with_letters_may_end_a_little_early():
    rows, values = {"a": HAIRPINS}, [0.5] * 31
    alignment, [notice] = attached(table(values, HAIRPINS[:-1]), rows=rows)
    assert_array_equal(rnaeditor.reactivities(alignment, "a"), [*values, NAN])
    assert "ends at residue 31 of 32" in notice
    with pytest.raises(rnaeditor.RnaEditorError, match="has 31 positions"):
        attached(table(values), rows=rows)


def test_dms_is_known_by_name_title_or_silence():
    def reagent(text, name="data.txt", **options):
        return probing_of(attached(text, name=name, rows={"a": HAIRPINS}, **options)[0].rows[0]).reagent

    loud, silent = table([0.5] * 32), table([0.9 * (base in "AC") for base in HAIRPINS])
    assert reagent(loud) is reagent(loud, "dmso.shape") is reagent(silent, reagent="shape") is Reagent.SHAPE
    assert reagent(loud, "a.dms") is reagent(loud, "a_DMS.csv") is reagent(f"pos DMS\n{loud}") is Reagent.DMS
    assert reagent(silent) is Reagent.DMS


def test_mutation_rates_are_normalised_and_low_reactivities_are_not():
    rates = np.linspace(0.001, 0.05, 32)
    alignment, [notice] = attached(table(rates), rows={"a": HAIRPINS})
    assert_allclose(rnaeditor.reactivities(alignment, "a"), rates / rates[-3:].mean(), atol=1e-4)
    assert "not normalised" in notice
    assert_array_equal(rnaeditor.reactivities(rnaeditor.attach({"a": HAIRPINS}, [0.05] * 32), "a"), [0.05] * 32)


def test_whole_numbers_are_pairs_unless_the_extension_says_otherwise():
    text = table([0, 0, 0, 0, 0], "GACUA").encode()
    assert load(text, "a.txt").format == "bpseq"
    assert load(text, "a.shape").format == "probing"


def test_a_file_with_letters_opens_as_a_sequence():
    [row] = load(table(VALUES, "GACUA").encode(), "leader.shape").alignments[0].rows
    assert (row.name, row.text) == ("leader", "GACUA")
    assert_array_equal(probing_of(row).values, VALUES)


@pytest.mark.parametrize("data", [[], ["a"] * 5, [np.inf] * 5, {1: 0.5}, 7, np.zeros((5, 1))])
def test_the_api_refuses_what_is_no_list_of_numbers(data):
    with pytest.raises(rnaeditor.RnaEditorError, match="The argument"):
        rnaeditor.attach(ROWS, data, "a")


@pytest.mark.parametrize(
    ("text", "row"), [("..x\nx.\n", "a"), ("(.xx)\n", "a"), (">s\nGACUA\n..xx.\n", None), ("GACUA\n(.xx)\n", None)]
)
def test_a_constraint_attaches_to_the_residues_of_its_row(text, row):
    first, *others = attached(text, row)[0].rows
    assert np.flatnonzero(held_unpaired(first)).tolist() == [2, 3]
    assert first.structure == (((0, 4),) if "(" in text else None)
    assert not any(other.tracks for other in others)


def test_a_constraint_as_wide_as_the_alignment_holds_columns():
    assert np.flatnonzero(held_unpaired_columns(attached("..xx..", None)[0])).tolist() == [2, 3]


def test_the_frozen_example_opens_whole_and_is_written_back_alike():
    contents = load(FROZEN.read_bytes(), FROZEN.name)
    [alignment] = contents.alignments
    assert not contents.notices
    shape = [0, 0.05, NAN, 0.1, 1.25, 2, 0.9, 0.7, -0.02, 0, 0.1, 0.00001]
    assert_array_equal(rnaeditor.reactivities(alignment, 0), shape)
    assert_array_equal(rnaeditor.reactivities(alignment, 1), [NAN, 0.1, NAN, 0, 1.4, 0.8, NAN, 0, NAN, 0.1, NAN, 0.2])
    assert np.flatnonzero(held_unpaired(alignment.rows[1])).tolist() == [5, 6]
    assert np.flatnonzero(held_unpaired_columns(alignment)).tolist() == [7, 8]
    assert render(rnaeditor.attach(alignment, shape, 0), "stockholm") == (FROZEN.read_text(), [])
    assert {"the SHAPE data", "the DMS data"} <= set(losses(alignment, "fasta"))


def test_data_that_another_program_left_behind_are_reported():
    contents = load(FROZEN.read_bytes().replace(b"GGGC-GAAAGCCC", b"--GC-GAAAGCCC"), FROZEN.name)
    assert contents.notices == [
        "The probing data of shape/11-22 are not one number for each residue, and are not used."
    ]


def test_cmbuild_takes_probing_data_and_constraints(tmp_path, program):
    done = subprocess.run([program("cmbuild"), tmp_path / "model.cm", FROZEN], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
