import pytest

from rnaeditor.model.alignment import Row
from rnaeditor.model.search import Motif


@pytest.mark.parametrize(
    ("motif", "text", "starts"),
    [
        ("GNRA", "cg-A..GAugcaa", [1, 6]),
        ("uu", "TTT", [0, 1]),
        ("G A-A", "CGAA", [1]),
        ("R", "ARNY", [0, 1]),
        ("N", "AXN", [0, 1, 2]),
    ],
)
def test_matches(motif, text, starts):
    assert Motif.parse(motif).starts(Row("a", text)) == starts


@pytest.mark.parametrize("text", ["", " - ", "coli", "A*", "(A"])
def test_what_is_no_motif(text):
    assert Motif.parse(text) is None
