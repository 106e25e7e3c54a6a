"""What Infernal, ViennaRNA, RNAstructure, tRNAscan-SE, bpRNA, genome browsers and spreadsheets write."""

import subprocess

import pytest
from hypothesis import given

from rnaeditor import Alignment, RnaEditorError, formats
from rnaeditor.formats.brackets import parse
from rnaeditor.model.marks import note_text
from tests.formats.helpers import alignments, load, read, stockholm, texts, track, written
from tests.formats.samples import ALL, SEQUENCES

WITH_INSERTIONS = stockholm(
    "one   ..GGGA..AACCC-U.", "two   acGGCAuuAAGCCAUg", "three g.G-GAc.AAC-CAU.", "#=GC RF ..xxxx..xxxxxxx."
)


def notes(row):
    return {note.tag: note.text for note in row.notes}


@pytest.mark.parametrize("format", ["a2m", "a3m"])
def test_a2m_and_a3m_keep_the_match_columns(format):
    alignment = read(WITH_INSERTIONS)
    text, notices = formats.render(alignment, format)
    assert ("." in text, notices, formats.losses(alignment, format)) == (format == "a2m", [], [])
    assert (load(text).format, read(text)) == (format, alignment)


@pytest.mark.parametrize("format", ["a2m", "a3m"])
@given(alignment=alignments("ACGUacgu-."))
def test_any_alignment_keeps_its_match_columns(format, alignment):
    def matches(rows):
        return ["".join(letter for letter in row.text if not letter.islower() and letter != ".") for row in rows]

    if any(row.residues for row in alignment.rows):
        dotted, back = read(written(alignment, "a2m"), format="fasta"), read(written(alignment, format), format=format)
        assert matches(back.rows) == matches(dotted.rows)
        assert {"".join("x" if own == "-" or own.isupper() else "." for own in row.text) for row in back.rows} == {
            track(back, "RF")
        }


def test_without_gaps_only_the_extension_or_the_user_makes_it_a2m():
    text = ">a\nacGGAAACC\n>b\nGGAAACCg\n"
    contents = load(text)
    assert (contents.alignments[0].aligned, contents.other_formats) == (False, ["a2m"])
    for contents in (load(text, "x.A2M.gz"), load(text, format="a2m")):
        assert (texts(contents.alignments[0]), contents.notices) == ({"a": "acGGAAACC.", "b": "..GGAAACCg"}, [])
    assert not read(ALL["a3m"], format="fasta").aligned


def test_annotation_follows_the_residues_of_a3m():
    rows = read(">a\nGGAAAC7-\n>b\nGGaaAAACCA\n").rows
    assert (rows[0].text, track(rows[0], "modification")) == ("GG..AAACG-", "........7.")


def test_unaligned_sequences_are_not_written_as_a2m():
    with pytest.raises(RnaEditorError, match="Align the sequences first"):
        written(read(">a\nACGU\n>b\nAC\n"), "a2m")


@pytest.mark.parametrize("format", ["a2m", "a3m"])
def test_infernal_reads_our_a2m(format, program, tmp_path):
    (tmp_path / "in.a2m").write_text(written(read(WITH_INSERTIONS), format))
    quick = ["--enone", "--EmN", "5", "--EvN", "5", "--ElfN", "5", "--EgfN", "5"]
    command = [program("cmbuild"), *quick, "--noss", "--hand", "-O", "out.sto", "out.cm", "in.a2m"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    back = formats.load_path(tmp_path / "out.sto").alignments[0]
    assert written(back, "a3m").replace("~", "-") == written(read(WITH_INSERTIONS), "a3m")


def test_maf_blocks_are_alignments_with_coordinates_and_strand():
    more = "q mm39.chr2 99-9999\ni mm39.chr2 N 0 C 0\n\na\ns hg38.chr1 20 4 + 100 ACGU\n"
    contents = load(SEQUENCES["maf"] + more)
    names = [alignment.names for alignment in contents.alignments]
    assert names == [("hg38.chr1/90-84", "mm39.chr2/1-6"), ("hg38.chr1/21-24",)]
    assert track(contents.alignments[0].rows[1], "quality") == "99.9999"
    assert [note_text(alignment.notes, "ID") for alignment in contents.alignments] == ["block_1", "block_2"]
    assert load(SEQUENCES["maf"].partition("\n")[2]).alignments[0].names == names[0]


def test_rnastructure_sequences():
    alignment = read(";\ntRNA\nGGGA AACC\nC1\n; made today\n;\nRD0261 second\n\nGGaaaCC\n1\n")
    assert [(row.name, row.residues) for row in alignment.rows] == [("tRNA", "GGGAAACCC"), ("RD0261", "GGaaaCC")]
    assert notes(alignment.rows[1]) == {"DE": "second", "CC": "made today"}
    assert track(alignment.rows[1], "constraint") == "..xxx...."


@pytest.mark.parametrize(
    "text",
    [
        ">ENERGY = -5.1  hairpin\nGGGAAACCC\n(((...)))\n",
        ">ENERGY = -5.1  hairpin\nGGGAAACCC\n(((...)))\n>ENERGY = -1.0  hairpin\n((.....))\n",
        ">hairpin\nGGGAAACCC\n(((...)))\tENERGY = -5.1  hairpin\n((.....))\tENERGY = -1.0  hairpin\n",
        ">hairpin [100]\nGGGAAACCC  -1.20   1.00\n((.....))  -0.50\n(((...)))  -1.20\n.........   0.00\n",
        ">hairpin\nGGGAAACCC   -120    100\n(((...)))  -1.20\n",
        ">hairpin\nGGGAAACCC\n(((...))) ( -1.20)\n(({...})) [ -1.50]\n((.....)) { -0.50 d=1.2}\n"
        " frequency of mfe structure in ensemble 0.6; ensemble diversity 1.0\n",
        ">hairpin\nlength = 9\nGGGAAACCC\n(((...)))\n minimum free energy =  -1.20 kcal/mol\n",
        "#Name: hairpin\nGGGAAACCC\n(((...)))\n",
        ">hairpin\nGGGAAACCC\n(((...)))\n@\n",
        ">hairpin\nGGGA&AACCC\n(((.&..))) (-1.2)\nFree Energies:\nAB\t\tAA\t\tBB\t\tA\t\tB\n-1.2\t0.0\t0.0\t0.0\t0.0\n",
        ">hairpin\nGGGAAACCC\n>>>...<<<\n",
        "#Name: hairpin\n#Length: 9\n#PageNumber: 1\nGGGAAACCC\n(((...)))\n",
    ],
)
def test_the_output_of_folding_programs(text):
    [row] = read(text).rows
    assert (row.name, row.text, row.structure) == ("hairpin", "GGGAAACCC", parse("(((...)))"))


@pytest.mark.parametrize("symbols", ["((.++.++.++.+~.))", "((.++.++.++.++.))", "++.+~......++.++."])
def test_a_quadruplex_is_annotation_and_no_pair(symbols):
    [row] = read(f">a\nGGAGGAGGAGGAGGACC\n{symbols} (-10.00)\n").rows
    assert (row.text, row.structure) == ("GGAGGAGGAGGAGGACC", parse(symbols.replace("+", ".")))
    assert track(row, "quadruplex") == symbols.replace("(", ".").replace(")", ".")


@pytest.mark.parametrize(
    "text",
    [
        "GG_AAAC\n((...)) ( -1.20 =  -1.00 +  -0.20)\n",
        "2 sequences; length of alignment 7.\n>family\nGGAAACC\n((...)) (-1.20 = -1.00 + -0.20) [sci = 0.9]\n",
        ALL["alifold"],
    ],
)
def test_rnaalifolds_structure_attaches_as_the_consensus(text):
    attached = formats.attach(Alignment.from_sequences({"a": "GGAAACC", "b": "GC-AAGC"}), load(text).attachment)
    assert (attached.structure, attached.rows[0].structure) == (((0, 6), (1, 5)), None)


@pytest.mark.parametrize("text", [">a\nGGAAACC\n>b\nGC-AAGC\n>SS_cons\n((...))\n", "GGAAACC\nGC-AAGC\n((...))\n"])
def test_a_structure_below_the_rows_is_their_consensus(text):
    alignment = read(text)
    assert (len(alignment.rows), alignment.structure) == (2, ((0, 6), (1, 5)))


def test_trnascan_and_bprna():
    [trna], [hairpin] = read(SEQUENCES["trnascan"]).rows, read(SEQUENCES["bprna"]).rows
    assert (trna.name, hairpin.name) == ("chr1.trna1", "hairpin")
    assert trna.structure == hairpin.structure == ((0, 6), (1, 5))
    assert notes(trna)["DE"].startswith("(11-17) Length: 7 bp Type: Phe Anticodon: AAA")
    assert track(hairpin, "loop_type") == "SSHHHSS"


@pytest.mark.parametrize("format", ["ct", "bpseq"])
def test_the_header_of_the_comparative_rna_web(format):
    header = f"Filename: d.5.b.E.coli.{format}\nOrganism: Escherichia coli\nAccession Number: J01695\nCitation at CRW\n"
    body = SEQUENCES[format].partition("\n")[2]
    [row] = read(header + "7 dG = 0.00 [initially 0.0]\n" * (format == "ct") + body).rows
    assert (row.name, notes(row)["OS"], notes(row)["AC"]) == ("d.5.b.E.coli", "Escherichia coli", "J01695")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", ", ", " "])
@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("a|{}\nb|{}\n", "ab"),
        ("1|{}\n2|{}\n", "12"),
        ("name|sequence\na|{}\nb|{}\n", "ab"),
        ("RNA|ID\n{}|a\n{}|b\n", "ab"),
        ("n|Sequence|gene_name\n1|{}|a\n2|{}|b\n", "ab"),
        ("tRNA|{}\nmRNA|{}\n", ["tRNA", "mRNA"]),
        (">a|{}\n>b|{}\n", "ab"),
        ("Results\n\nname|seq\na|{}\n|\nb|{}\n", "ab"),
    ],
)
def test_tables_of_names_and_sequences(table, names, delimiter):
    sequences = "GGGAAACCCAGGGAAACCCA", "GGCAAAGCCAUUUU"
    contents = load(table.replace("|", delimiter).format(*sequences))
    assert [(row.name, row.residues) for row in contents.alignments[0].rows] == list(zip(names, sequences, strict=True))


def test_a_tables_other_columns_are_kept():
    table = 'sep=;\n"";name;sequence;structure;energy;description\n0;"a";"GGGA\nAACCC";(((...)));-1,2;"x; y"\n1;b;;;;\n'
    contents = load(table)
    [row] = contents.alignments[0].rows
    assert (row.name, row.text, len(row.structure), notes(row)) == ("a", "GGGAAACCC", 3, {"DE": "0; energy=-1,2; x; y"})
    assert contents.notices == ["Line 5: This line has no sequence, and was left out."]


def test_of_two_columns_of_sequences_the_choice_is_told():
    contents = load("a,GGGAAACCCAGG,GGGAAACCCAGGUUUU\nb,GGGAAACCCAGG,GGGAAACCCAGGAAAA\n")
    assert "Column 3 was read" in contents.notices[0]


@pytest.mark.parametrize(
    ("name", "rows", "pairs"),
    [
        ("constraint-line.fa", [30, 30], [0, 0]),
        ("one-per-line.seq", [100] * 4, [0] * 4),
        ("modomics-digit.fa", [76], [0]),
        ("rnastructure-title.seq", [73], [0]),
        ("rnastructure.seq", [77], [0]),
        ("cmalign.a2m", [120, 82, 73, 73, 72], [0] * 5),
        ("rnaz-trna.maf", [73] * 4, [0] * 4),
        ("trnascan.ss", [120, 82, 73, 73, 72], [24, 24, 21, 21, 20]),
        ("bprna.st", [71], [29]),
        ("gquad.out", [122], [31]),
        ("subopt.out", [73], [21]),
        ("cofold.out", [150], [40]),
        ("crw-name.nopct", [118], [37]),
    ],
)
def test_published_files(name, rows, pairs, shared):
    found = formats.load_path(shared / "cases" / name).alignments[0].rows
    assert ([len(row.residues) for row in found], [len(row.structure or ()) for row in found]) == (rows, pairs)
