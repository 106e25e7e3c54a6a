from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.formats import decoding


@given(st.text("a\n"), st.integers(0, 5))
def test_lines_are_the_same_whatever_the_size_of_the_pieces(text, piece):
    with patch.object(decoding, "_PIECE", piece):
        assert list(decoding.lines_of(text)) == text.split("\n")
