import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Row
from rnaeditor.model.tree import Tree
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.atlas import Atlas, letter_size
from rnaeditor.ui.grid.drawing.axis import Axis
from rnaeditor.ui.grid.drawing.schemes import SCHEMES, Colouring
from rnaeditor.ui.grid.drawing.tree_layout import CROWDED_PIXELS, TreeLayout
from rnaeditor.ui.grid.row_values import carried_confidence
from rnaeditor.ui.widgets.theme import DARK, LIGHT, fixed_font
from tests.model.samples import made_of

TREE = Tree(((0, 2), (3, 1)), (0.1, 0.3, 0.1, 0.2, 0))
# On linear RGB: Machado, Oliveira and Fernandes (2009), at full severity.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
XYZ_OF_RGB = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def _xyz(colour, vision="normal"):
    rgb = np.array(colour.getRgbF()[:3])
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    return XYZ_OF_RGB @ np.clip(VISION[vision] @ linear, 0, 1) / XYZ_OF_RGB.sum(axis=1)


def _lab(colour, vision):
    x, y, z = np.cbrt(_xyz(colour, vision))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_letters_are_readable_on_every_ground(theme):
    for style in styles.styles_of(theme):
        darker, lighter = sorted(_xyz(colour)[1] for colour in (style.foreground, style.background or theme.base))
        assert (lighter + 0.05) / (darker + 0.05) >= 3.5


@pytest.mark.parametrize("vision", VISION)
@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_colours_that_must_be_told_apart_can_be(theme, vision):
    backgrounds = np.array([_lab(style.background or theme.base, vision) for style in styles.styles_of(theme)])
    distances = np.linalg.norm(backgrounds[:, None] - backgrounds, axis=2)
    for scheme in SCHEMES.values():
        shown = [styles.PLAIN, *(n for entry in scheme.legend for n in entry.styles if n >= styles.FIRST_HELIX)]
        assert distances[np.ix_(shown, shown)][np.triu_indices(len(shown), 1)].min() > 7, scheme.label
    helices = np.arange(styles.FIRST_HELIX, styles.FIRST_COVARIATION)
    assert distances[helices, np.roll(helices, 1)].min() > 7


@pytest.mark.parametrize(("width", "height", "ratio"), [(11, 17, 1), (16, 26, 1.5)])
def test_the_atlas_gives_what_painting_each_cell_would(width, height, ratio):
    chance = np.random.default_rng(0)
    letters = chance.choice(np.frombuffer(b"ACGu-", np.uint8), (3, 5))
    looks = chance.integers(2 * styles.MOVED, size=(3, 5)).astype(np.uint8)
    expected = QImage(5 * width, 3 * height, QImage.Format.Format_ARGB32_Premultiplied)
    expected.fill(DARK.base)
    with QPainter(expected) as painter:
        painter.setFont(fixed_font(letter_size(width, height)))
        for (line, column), look in np.ndenumerate(looks):
            cell = QRectF(column * width, line * height, width, height)
            styles.paint_cell(painter, cell, chr(letters[line, column]), styles.styles_of(DARK)[look], DARK)
    image = Atlas(DARK, width, height, ratio).image(letters, looks)
    assert (image.devicePixelRatio(), bytes(image.constBits())) == (ratio, bytes(expected.constBits()))


def test_a_fork_knows_whether_its_rows_lie_together():
    assert TreeLayout(TREE, [0, 1, 2]).together[3:].tolist() == [False, True]
    assert TreeLayout(TREE, [0, 2, 1]).together.all()
    assert TreeLayout(TREE, [0, -1, 1]).together.all()


def test_an_untangled_tree_has_no_crossing_and_leaves_hidden_rows_out():
    assert TreeLayout(TREE, [0, 1, 2]).untangled().together.all()
    assert TreeLayout(TREE, [7, -1, 3]).untangled().y[:3].tolist() == [1, -1, 0]


def test_branches_that_overlap_are_drawn_as_one_stroke():
    layout = TreeLayout(Tree(((0, 1), (3, 2)), (1, 1, 2, 1, 0)), [0, 1, 2])
    strokes = layout.branches(layout.present, Axis(range(3), 20), 0, 100)
    upright = [(0.5, 20.5, 0.5, 50.5), (50.5, 10.5, 50.5, 30.5)]
    assert [line.toTuple() for line in strokes if line.dy()] == upright
    level = {(50.5, 10.5, 100.5), (50.5, 30.5, 100.5), (0.5, 50.5, 100.5), (0.5, 20.5, 50.5)}
    assert {(line.x1(), line.y1(), line.x2()) for line in strokes if line.dx()} == level


def test_the_uprights_of_a_crowded_tree_stand_apart():
    # A ladder of 400 leaves, whose forks lie a fraction of a pixel from each other.
    count = 400
    joins = ((0, 1), *((count + step, step + 2) for step in range(count - 2)))
    layout = TreeLayout(Tree(joins, (1,) * (2 * count - 2) + (0,)), range(count))
    strokes = layout.branches(layout.present, Axis(range(count), 1.5), 0, 60)
    assert np.diff(sorted({line.x1() for line in strokes if line.dy()})).min() >= CROWDED_PIXELS


def test_a_residue_without_confidence_does_not_look_sure():
    alignment, values = made_of("ACG"), np.array([0.2, 0.99, np.nan], np.float32)
    colouring = Colouring(alignment, ColumnCounts.of(alignment), LIGHT, "confidence", lambda row: values)
    assert colouring.cells(alignment.rows, np.arange(3))[1].tolist() == [
        [styles.FIRST_DOUBT, styles.PLAIN, styles.MUTED]
    ]


def test_confidence_is_unknown_for_a_residue_that_slid():
    values = np.array([0.5, 1, np.nan], np.float32)
    np.testing.assert_equal(carried_confidence(Row("a", "A-C"), Row("a", "AC-"), values), [0.5, np.nan, np.nan])
    np.testing.assert_equal(carried_confidence(Row("a", "-AC-"), Row("a", "AC-"), values), [np.nan, 0.5, 1, np.nan])


@pytest.mark.parametrize("scheme", ["helix", "changes"])
def test_a_base_opposite_a_missing_end_is_plain_and_one_opposite_a_deletion_is_not(scheme):
    alignment = made_of("GGGAAACCCA", "GGGAAAC---", "GGGAAAC~~~", "GGGAAAC--A", structure="(((...))).")
    colouring = Colouring(alignment, ColumnCounts.of(alignment), LIGHT, scheme, lambda row: None)
    _, colours = colouring.cells(alignment.rows, np.arange(3))
    assert (colours == styles.PLAIN).tolist() == [[False] * 3, [True, True, False], [True, True, False], [False] * 3]
