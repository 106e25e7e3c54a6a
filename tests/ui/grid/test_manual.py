import re

from tests.conftest import ROOT
from tests.model.samples import made_of


def test_the_table_of_gap_edits_is_true(curator):
    page = (ROOT / "docs" / "editing.md").read_text(encoding="utf-8")
    (start,) = re.findall(r"on the C of `(.+)`", page)
    examples = re.findall(r"^\| (`.+`) \| .+ \| `([-ACGU]+)` \|$", page, re.MULTILINE)
    assert examples
    for keys, expected in examples:
        curator.open(made_of(start))
        curator.click(curator.cell(0, start.index("C")))
        curator.press(*re.findall("`(.+?)`", keys))
        assert curator.rows == [expected]
