"""Public files in the formats that users bring."""

from collections import Counter

import numpy as np
import pytest

from rnaeditor import RnaEditorError, formats
from rnaeditor.model.alignment import find_track
from rnaeditor.model.placement import move_columns, place_rows
from tests.formats.helpers import cmbuild, load, written

PROTEIN = ["biopython_W_protein.msf", "biopython_globins45_protein.ali", "easel_good1.sto"]
INVALID = "rfam3d_RF00207_invalid.sto"
# Rows, columns and consensus pairs.
SHAPES = {
    "biopython_input.nex": (9, 48, 0),
    "biopython_simple.sth": (2, 104, 22),
    "infernal_PK-HAV.sto": (2, 56, 17),
    "infernal_mrum-tRNAs10.fa": (10, 110, 0),
    "its2_test_aligned.xfasta": (2, 12, 4),
    "jalview_dna_interleaved.phy": (10, 705, 0),
    "jalview_dna_sequential.phy": (10, 705, 0),
    "jalview_rna_ss_test.stk": (1, 14, 7),
    "jalview_unfolded_RF00031.aln": (61, 93, 0),
    "locarna_constraints.fa": (2, 42, 0),
    "locarna_example.pp": (2, 14, 0),
    "locarna_realign.aln": (3, 49, 13),
    "r4rna.bpseq": (1, 124, 38),
    "r4rna_connect.ct": (1, 210, 66),
    "vienna_TPP.db": (1, 79, 22),
    "vienna_rnafold_mfe.fa": (3, 1000, 0),
}


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "formats"


@pytest.fixture(scope="module")
def opened(folder):
    paths = [path for path in folder.iterdir() if path.name not in (*PROTEIN, "SOURCES.md")]
    return {path.name: formats.load_path(path) for path in paths}


def content(text):
    """A Stockholm file's free lines and its joined aligned lines, by a parser that shares nothing with ours."""
    free, joined, entry = [], Counter(), 0
    for words in filter(None, map(str.split, text.splitlines())):
        entry += words == ["//"]
        if words[0] in ("#=GC", "#=GR") or words[0][0] not in "#/":
            joined[entry, *words[:-1]] = (joined[entry, *words[:-1]] or "") + words[-1]
        else:
            free.append((entry, words[0] == "#=GS", words))
    return sorted(free, key=lambda line: line[:2]), dict(joined)


def test_shapes(opened):
    first = {name: opened[name].alignments[0] for name in SHAPES}
    assert {name: (len(a.rows), a.width, len(a.structure or ())) for name, a in first.items()} == SHAPES
    assert opened["jalview_dna_interleaved.phy"].alignments == opened["jalview_dna_sequential.phy"].alignments
    assert opened["ralee_U12_blocked.stk"].alignments == opened["ralee_U12_unblocked.stk"].alignments


def test_files_without_sequences_are_attachments(opened):
    alone = {name: contents.attachment.kind for name, contents in opened.items() if not contents.alignments}
    assert alone == {"r4rna_vienna.dbn": "structure", "vienna_alifold_dp.ps": "dot plot"}


@pytest.mark.parametrize("name", PROTEIN)
def test_protein_files_are_named_as_such(name, folder):
    with pytest.raises(RnaEditorError, match="is a protein"):
        formats.load_path(folder / name)


def test_the_invalid_file_opens_with_its_repairs_listed(opened):
    contents = opened[INVALID]
    assert [len(row.tracks) for row in contents.alignments[0].rows] == [0] * 10 + [1] * 5
    assert len(contents.notices) == 10


def test_valid_stockholm_keeps_everything_and_is_stable(opened, folder):
    names = [name for name, contents in opened.items() if contents.format == "stockholm" and name != INVALID]
    assert len(names) > 20
    for name in names:
        text = written(opened[name].alignments)
        original = (folder / name).read_bytes().decode("latin-1" if "latin1" in name else "utf-8")
        assert content(text) == content(original), name
        assert written(load(text).alignments) == text, name


@pytest.mark.parametrize("rfam", [False, True])
def test_cmbuild_accepts_every_export_with_a_structure(rfam, opened, program, tmp_path):
    small = [a for contents in opened.values() for a in contents.alignments if a.structure and a.width <= 160]
    seen = cmbuild(program, tmp_path, written(small, rfam=rfam))
    assert [alignment.names for alignment in seen] == [alignment.names for alignment in small]


def test_annotation_follows_an_edit_into_the_file(opened):
    def labelled_residues(alignment):
        label = find_track(alignment.tracks, "R2R_LABEL").symbols
        return [(symbol, alignment.rows[0].positions[c]) for c, symbol in enumerate(label) if symbol != "."]

    def edited(alignment):
        wider = move_columns(alignment, np.arange(alignment.width) * 2, 2 * alignment.width)
        return load(written(place_rows(wider, {1: wider.rows[1].columns + 1}))).alignments[0]

    drawn, folded = opened["r2r_THF.sto"].alignments[0], opened["jalview_RF00031_folded.stk"].alignments[0]
    assert labelled_residues(edited(drawn)) == labelled_residues(drawn)
    assert [row.structure for row in edited(folded).rows] == [row.structure for row in folded.rows]
