"""Alignments, dot plots and trees fit the page that they are given, and lose nothing to it."""

import re
from collections import Counter

import pytest

from rnaeditor.api.files import read
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.labels import hide_rows
from rnaeditor.ui.figures.drawing import draw
from tests.ui.panels import svg
from tests.ui.panels.mouse import FIRST_HELIX, HAIRPINS, SECOND_HELIX, family

FAMILY = family(FIRST_HELIX, SECOND_HELIX)
BARE = {"tracks": ["none"], "legend": False, "arcs": False, "numbers": "none"}


@pytest.fixture
def words(qapp, tmp_path):
    def drawn(alignment, view, **options):
        draw(alignment, view, tmp_path / "figure.svg", **options)
        return svg.words(tmp_path / "figure.svg")

    return drawn


def page_sizes(path):
    """In centimetres."""
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", path.read_bytes())
    return [(float(width) * 2.54 / 72, float(height) * 2.54 / 72) for width, height in boxes]


@pytest.mark.parametrize("view", ["alignment", "dotplot", "structure", "tree"])
@pytest.mark.parametrize("width", [8.5, 18])
def test_a_figure_has_the_width_that_was_asked_for(words, tmp_path, view, width):
    words(FAMILY, view, width=width, title="A title that is far too long for one column of a journal " * 3)
    assert svg.size(tmp_path / "figure.svg")[0] == pytest.approx(width, abs=0.03)


def test_blocks_hold_every_letter_once_and_no_hidden_row(words):
    found = Counter(words(hide_rows(FAMILY, [3]), "alignment", width=5, **BARE))
    assert found["one"] == found["two"] > 1
    assert "four" not in found
    assert {base: found[base] for base in "ACGU"} == Counter("".join(row.residues for row in FAMILY.rows[:3]))


def test_a_marker_counts_a_rows_insertion_and_is_left_out_if_no_drawn_row_has_one(words, tmp_path):
    rows = {f"row{number}": "GGGA" + "-" * 60 + "AACCC" for number in range(12)}
    alignment = Alignment.from_sequences(rows | {"long": "GGGA" + "U" * 37 + "-" * 23 + "AACCC"})
    found = words(alignment, "alignment", **BARE)
    assert "37" in found and "U" not in found
    assert words(alignment, "alignment", collapse="none", **BARE).count("U") == 37
    words(alignment, "alignment", rows=["row0"], **BARE)
    collapsed = svg.size(tmp_path / "figure.svg")
    words(Alignment.from_sequences({"row0": "GGGAAACCC", "row1": "GGGA-ACCC"}), "alignment", rows=["row0"], **BARE)
    assert collapsed == svg.size(tmp_path / "figure.svg")


def test_tracks_arcs_and_columns_can_be_chosen(words):
    assert {"SS_cons", "Conservation", "P1", "a colour for each helix"} <= set(words(FAMILY, "alignment"))
    found = words(FAMILY, "alignment", tracks=["ss_cons"], arcs=False, rows=["one"], columns=range(2, 7))
    assert not {"Conservation", "P1"} & set(found)
    assert "".join(found[found.index("one") + 1 : found.index("SS_cons")]) == HAIRPINS["one"][2:7]


def test_a_dot_plot_has_a_title_on_each_axis(words):
    assert words(FAMILY, "dotplot").count("Alignment column") == 2
    assert words(FAMILY, "dotplot", rows=["one"], numbers="row", lower_row="two").count("Residue") == 2


def test_25_rows_of_the_sam_seed_fit_one_page(shared, qapp, tmp_path):
    seed = read(shared / "data/seeds/RF00162.sto")
    draw(seed, "alignment", tmp_path / "figure.pdf", rows=seed.names[:25], tracks=["SS_cons", "Conservation"])
    ((width, height),) = page_sizes(tmp_path / "figure.pdf")
    assert width <= 18 and height <= 24


def test_a_tree_of_433_rows_fills_pages_with_each_name_once_as_text(shared, words, tmp_path):
    seed = read(shared / "data/seeds/RF00162.sto")
    draw(seed, "tree", tmp_path / "figure.pdf")
    sizes = page_sizes(tmp_path / "figure.pdf")
    assert len(sizes) > 1
    assert all(width <= 18.02 and height <= 24 for width, height in sizes)
    assert b"/ToUnicode" in (tmp_path / "figure.pdf").read_bytes()
    found = [word for page in range(len(sizes)) for word in words(seed, "tree", page=page + 1)]
    assert sorted(word for word in found if "/" in word) == sorted(seed.names)
