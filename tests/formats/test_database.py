"""Genomes, read as a stream."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor import RnaEditorError
from rnaeditor.formats import database


@given(
    st.lists(st.text("ACGTUNacgtuRy", min_size=1, max_size=60), min_size=1, max_size=4),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 70),
    st.integers(3, 40),
    st.integers(0, 9),
    st.booleans(),
)
def test_pieces_cover_each_sequence_however_it_was_saved(tmp_path_factory, texts, end, width, block, overlap, packed):
    lines = ["\ufeff; a comment"]
    for number, text in enumerate(texts):
        lines += [f">s{number} é > x", *(text[at : at + width] + " " for at in range(0, len(text), width)), ">empty"]
    data = end.join(lines).encode()
    path = tmp_path_factory.getbasetemp() / "genome"
    path.write_bytes(gzip.compress(data) if packed else data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "_BLOCK_BYTES", block)
        pieces = list(database.pieces([path], 10, overlap))
    for number, text in enumerate(text.upper().replace("U", "T").encode() for text in texts):
        own = [piece for piece in pieces if piece.source.name == f"s{number}"]
        assert [piece.start for piece in own] == list(range(0, max(len(text) - overlap, 1), 10 - overlap))
        assert all(piece.letters == text[piece.start : piece.start + 10] for piece in own)
        assert [piece.is_last for piece in own] == [False] * (len(own) - 1) + [True]
        assert own[0].source.description == "é > x"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", ": There are no sequences"),
        (b">a\n>b\n", ": There are no sequences"),
        (b"LOCUS NC_1\nORIGIN\n1 acgt\n//\n", ": This is not FASTA"),
        (b"BZh91AY&SY", ": This file is compressed with bzip2"),
        (b">a\r\nACGT\r\n>p\r\nACGT\r\nMKLV\r\n", ", line 5: p has the character 'L'"),
        (b">a\nACGT\n> \nACGT\n", ", line 3: This sequence has no name"),
        (gzip.compress(b">a\n" + b"ACGT" * 99, mtime=0)[:-9], ": This gzip file is damaged"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, data, cause):
    (tmp_path / "bad.fa").write_bytes(data)
    with pytest.raises(RnaEditorError, match=f"bad.fa{cause}"):
        list(database.pieces([tmp_path / "bad.fa"], 10, 0))
