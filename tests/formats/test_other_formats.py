import io

import pytest
from Bio import AlignIO, Phylo, SeqIO
from Bio.Nexus.Nexus import Nexus
from hypothesis import given

from rnaeditor import RnaEditorError, formats
from rnaeditor.formats import newick
from rnaeditor.model import marks
from rnaeditor.model.alignment import Alignment, find_track
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.tree import Tree
from tests.formats.helpers import alignments, cmbuild, load, read, texts, written
from tests.formats.samples import ALIGNMENTS, ROWS, SEQUENCES, TREE

WRITABLE = [name for name, format in formats.FORMATS.items() if format.writable]


@pytest.mark.parametrize("format", ALIGNMENTS)
def test_alignment_formats_are_known_by_content(format):
    contents = load(ALIGNMENTS[format])
    assert (contents.format, texts(contents.alignments[0]), contents.notices) == (format, ROWS, [])
    assert contents.alignments[0].aligned


@pytest.mark.parametrize("format", SEQUENCES)
def test_sequence_formats_are_known_by_content(format):
    contents = load(SEQUENCES[format])
    assert (contents.format, contents.alignments[0].rows[0].text) == (format, "GGAAACC")


@pytest.mark.parametrize(
    "text",
    [
        "2 12\nlong_name_one GGGAAA-CCCAU\ntwo GGCAAAUGCCAU\n",
        "2 12\nname  one GGGAAA -CCCAU\nexactly_10GGCAAA UGCCAU\n",
        "2 12\none GGGAAA\n-CCCAU\ntwo GGCAAA\nUGCCAU\n",
        "2 12\nname one  GGGAAA\n-CCCAU\nexactly_10GGCAAA\nUGCCAU\n",
    ],
)
def test_every_layout_of_phylip(text):
    assert list(texts(read(text)).values()) == list(ROWS.values())


def test_nexus_rows_may_wrap_and_spell_out_ambiguity():
    text = "#nexus\nBEGIN DATA; DIMENSIONS NTAX=2 NCHAR=4; FORMAT DATATYPE=DNA; MATRIX\na\nAC\n{AG}T\nb AC-T;END;"
    assert texts(read(text)) == {"a": "ACRT", "b": "AC-T"}


@pytest.mark.parametrize(
    ("text", "structures"),
    [
        ("GGGAAACCC\n(((...))) ( -1.20)\n", ["(((...)))"]),
        ("GGGAAACCC\n(((...)))\nAAAA\n....\n", ["(((...)))", "...."]),
        (">a\nAAAGGG\nAAACCC\n......\n(....)\n", ["......(....)"]),
        (">a\nGGGAA\nACCC\n<<<...\n>>>\n>b\nAAAA\n.... (  0.00)\n", ["(((...)))", "...."]),
        (">a\nGGGAAACCC\n(((...))) (-1.2)\n(({...})) [-1.5]\n frequency of mfe structure 0.6\n", ["(((...)))"]),
        (">a\nGGGAAACCC\n((xx..)). #S\n...1..... #1\n", ["((....))."]),
        (">a\nGGAGGACCACC\n((.[[.)).]]\n", ["((.[[.)).]]"]),
    ],
)
def test_structure_lines(text, structures):
    assert [row.structure for row in read(text).rows] == list(map(formats.brackets.parse, structures))


def test_lines_of_dots_in_aligned_fasta_are_gaps():
    assert texts(read(">a\nACGU\n....\n>b\nACGU\nACGU\n")) == {"a": "ACGU....", "b": "ACGUACGU"}
    assert texts(read(">a\n....\nACGU\n>b\nAC.U\n....\n")) == {"a": "....ACGU", "b": "AC.U...."}


def test_named_rows_without_a_header_are_not_one_bare_sequence():
    assert read("tRNA1\tGGGAAA-CCCAU\ntRNA2\tGGCAAAUGCCAU\n").names == ("tRNA1", "tRNA2")


def test_a_bare_sequence_with_numbers():
    assert texts(read("  1 gggaaa ccc\n 10 ACGU\n")) == {"sequence_1": "gggaaacccACGU"}


@pytest.mark.parametrize("format", ["ct", "bpseq"])
def test_one_folded_sequence_builds_a_model(format, program, tmp_path):
    assert cmbuild(program, tmp_path, written(read(SEQUENCES[format])))[0].structure == ((0, 6), (1, 5))


@pytest.mark.parametrize("format", WRITABLE)
@given(alignment=alignments("ACGUacguNR-."))
def test_each_format_reads_back_its_residues(format, alignment):
    rows = [row for row in alignment.rows if row.residues or format not in ("ct", "bpseq")]
    if any(row.residues for row in rows):
        back = read(written(alignment, format))
        case = str.upper if format in ("a2m", "a3m") else str
        assert [(row.name, case(row.residues)) for row in back.rows] == [(row.name, case(row.residues)) for row in rows]


@pytest.mark.parametrize("format", ["dot-bracket", "ct", "bpseq"])
def test_rows_get_the_consensus_pairs_that_they_have_residues_for(format):
    alignment = Alignment.from_sequences({"a": "GGAGACCAC", "b": "G-AGACCAC"})
    back = read(written(marks.with_structure(alignment, [(0, 6), (1, 5), (3, 8)]), format))
    assert [row.structure for row in back.rows] == [((0, 6), (1, 5), (3, 8)), ((0, 5), (2, 7))]


def test_locarna_lines_come_back():
    alignment = read(ALIGNMENTS["locarna"])
    assert find_track(alignment.tracks, "A1") and len(alignment.structure) == 3
    assert read(written(alignment, "locarna")) == alignment


@pytest.mark.parametrize(
    ("ours", "theirs"), [("fasta", "fasta"), ("clustal", "clustal"), ("phylip", "phylip-relaxed"), ("nexus", "nexus")]
)
def test_biopython_reads_what_we_write(ours, theirs):
    rows = {"AANU01225121.1/438-603_and_a_very_long_tail": "GGgaa-RCCU" * 13, "it's": "GGCAAAUG-C" * 13}
    alignment = marks.with_structure(Alignment.from_sequences(rows), [(0, 8)])
    assert {entry.id: str(entry.seq) for entry in AlignIO.read(io.StringIO(written(alignment, ours)), theirs)} == rows


def test_short_names_give_strict_phylip_and_unaligned_fasta_has_no_padding():
    strict = AlignIO.read(io.StringIO(written(read(ALIGNMENTS["fasta"]), "phylip")), "phylip")
    assert {entry.id: str(entry.seq) for entry in strict} == ROWS
    loose = SeqIO.parse(io.StringIO(written(read(">a x y\nACGU\n>b\nAC\n"), "fasta")), "fasta")
    assert [(entry.description, str(entry.seq)) for entry in loose] == [("a x y", "ACGU"), ("b", "AC")]


def test_losses_name_what_a_format_drops():
    alignment = read(ALIGNMENTS["stockholm"])
    assert formats.losses(alignment, "stockholm") == []
    assert formats.losses(read(ALIGNMENTS["fasta"]), "fasta") == []
    expected = ["the consensus structure", "the file annotation (AU)", "the residue annotation (PP)"]
    assert formats.losses(alignment, "fasta") == expected
    assert "the rows' descriptions" in formats.losses(alignment, "clustal")
    predicted = marks.with_structure(read(ALIGNMENTS["fasta"]), [(0, 9)], predicted=True)
    assert formats.losses(predicted, "fasta") == ["the consensus structure"]
    assert "the gaps" in formats.losses(alignment, "ct")
    with pytest.raises(RnaEditorError, match="FASTA holds one alignment"):
        formats.render([alignment, alignment], "fasta")


TARGET = Alignment.from_sequences({"other": "GGGAAACCC", "same": "-ggaaa-cc"})


def test_a_structure_or_dot_plot_finds_the_row_with_its_sequence():
    folded = formats.attach(TARGET, load(SEQUENCES["ct"]).attachment, None)
    assert [row.structure for row in folded.rows] == [None, ((0, 6), (1, 5))]
    plotted = formats.attach(TARGET, load(SEQUENCES["dot-plot"]).attachment, None)
    assert [marks.imported_probabilities(row) for row in plotted.rows] == [None, [(0, 6, 0.81), (1, 5, 0.25)]]


def test_a_structure_alone_goes_to_the_alignment_or_a_chosen_row():
    attachment = load("(((...)))\n").attachment
    assert formats.attach(TARGET, attachment, None).structure == ((0, 8), (1, 7), (2, 6))
    assert formats.attach(TARGET, attachment, 1).rows[1].structure == ((0, 5),)


def test_a_consensus_dot_plot_is_shared_out_to_the_rows():
    rows = read(ALIGNMENTS["pp"]).rows
    assert [marks.imported_probabilities(row) for row in rows] == [[(0, 8, 0.8)], [(0, 9, 0.8), (1, 6, 0.1)]]


@pytest.mark.parametrize(
    ("text", "row", "message"),
    [
        ("(...)", None, "5 positions, but the alignment has 9"),
        ("(...)", 0, "5 positions, but other has 9"),
        ("UUUAAAAAA\n(((...)))", None, "No row has the sequence"),
        (TREE, None, "no leaf for other"),
    ],
)
def test_an_attachment_that_does_not_fit_is_refused(text, row, message):
    with pytest.raises(RnaEditorError, match=message):
        formats.attach(TARGET, load(text).attachment, row)


def test_newick_is_pruned_resolved_and_numbered_by_the_rows():
    tree = newick.read("[&R] ((c:1,x:5):2,'a b':3,b:4)root;", ["a_b", "b", "c"])
    assert tree == Tree(((2, 0), (3, 1)), (3.0, 4.0, 3.0, 0.0, 0.0))


def test_biopython_reads_our_newick():
    names = ["a/1-9", "odd (name):1", "c"]
    parsed = Phylo.read(io.StringIO(newick.write(Tree(((0, 1), (3, 2)), (1, 2, 3, 0.5, 0)), names)), "newick")
    assert [leaf.name for leaf in parsed.get_terminals()] == names
    assert parsed.distance(names[1], "c") == 5.5


def test_a_very_deep_tree_comes_back():
    count = 5000
    joins = ((0, 1), *((count + k, k + 2) for k in range(count - 2)))
    tree, names = Tree(joins, (1.0,) * (2 * count - 2) + (0.0,)), [f"it's_{k}" for k in range(count)]
    assert newick.read(load(newick.write(tree, names)).attachment.newick, names) == tree


def test_clustal_rows_whose_names_were_cut_to_one_stay_apart():
    alignment = read("CLUSTAL W\n\nx GGGAAA\nx GGGAA-\n  *****\n\nx CC\nx CU\n")
    assert texts(alignment) == {"x": "GGGAAACC", "x_2": "GGGAA-CU"}


def test_pasted_rows_without_names_are_not_one_sequence():
    assert list(texts(read("GGGAAACCC\nGGGAA-CCC\n")).values()) == ["GGGAAACCC", "GGGAA-CCC"]


def test_the_rest_of_a_nexus_file_is_written_back():
    rest = ["[by hand]", "begin sets; charset stem=1-2; end;", "begin trees;", "tree t = [&R] (a,b);", "end;"]
    taxa = "begin taxa; dimensions ntax=2; taxlabels a b; end;"
    matrix = "begin characters; dimensions nchar=4; format datatype=rna;\nmatrix\na AC[2]GU\nb AC-U;\nend;"
    alignment = read("\n".join(["#NEXUS", rest[0], taxa, matrix, *rest[1:]]))
    text, notices = formats.render(read(written(alignment)), "nexus")
    assert (text.splitlines()[-6:], notices) == (["end;", *rest], [])
    assert read(text) == alignment
    assert [str(entry.seq) for entry in AlignIO.read(io.StringIO(text), "nexus")] == ["ACGU", "AC-U"]
    assert formats.losses(alignment, "nexus") == []
    assert formats.losses(alignment, "fasta") == ["the NEXUS file's other blocks and comments"]


def test_nexus_sets_follow_repaired_names_and_become_a_comment_when_they_no_longer_fit():
    matrix = (
        "begin data; dimensions ntax=2 nchar=4; format datatype=rna; charlabels 2 tip;\nmatrix\n'a 1' ACGU\nb AC-U;"
    )
    alignment = read(f"#NEXUS\n{matrix}\nend;\nbegin sets; taxset both = 'a 1' b; charset loop = tip; end;")
    assert Nexus(written(alignment, "nexus")).charsets == {"loop": [1]}
    assert Nexus(written(alignment, "nexus")).taxsets == {"both": ["a_1", "b"]}
    text, [notice] = formats.render(delete_rows(alignment, [1]), "nexus")
    assert "now a comment" in notice
    assert "taxset both" in text
    assert Nexus(text).taxsets == {}
