import itertools
import random
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.api.files import read
from rnaeditor.engine.drawing.geometry import PAIR_WIDTH, close_pairs
from rnaeditor.engine.drawing.layout import Shape, lay_out
from rnaeditor.engine.drawing.outline import outline_of
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import Cancelled
from rnaeditor.model.stem_turns import Turn
from rnaeditor.model.structure import stacks


def shape(brackets):
    pairs, opened = [], []
    for place, symbol in enumerate(brackets):
        if symbol == "(":
            opened.append(place)
        elif symbol == ")":
            pairs.append((opened.pop(), place))
    return Shape(len(brackets), tuple(sorted(pairs)))


def random_brackets(chance, depth):
    parts = ["." * chance.choice([0, 0, 1, 2, 5, 20])]
    for _ in range(chance.choice([0, 1, 1, 1, 2, 3, 5]) if depth else 0):
        rungs = chance.choice([1, 1, 2, 4, 9])
        parts += ["(" * rungs, random_brackets(chance, depth - 1), ")" * rungs, "." * chance.choice([0, 0, 1, 4])]
    return "".join(parts)


def crossings(starts, stops):
    """By the orientation test on every two segments."""

    def side(points):
        return ((points[None, :] - starts[:, None]) * (stops - starts).conj()[:, None]).imag

    straddles = side(starts) * side(stops) < -1e-9
    return int((straddles & straddles.T).sum())


def assert_clear(drawn):
    layout = lay_out(drawn, Task())
    points, backbone = layout.points, layout.backbone
    assert len(points) == drawn.length
    distances = np.abs(points[:, None] - points) + np.eye(len(points))
    assert distances.min() > 0.85
    rungs = points[np.array(drawn.pairs, int).reshape(-1, 2)]
    assert np.allclose(np.abs(rungs[:, 0] - rungs[:, 1]), PAIR_WIDTH, atol=0.02)
    assert crossings(np.append(backbone[:-1], rungs[:, 0]), np.append(backbone[1:], rungs[:, 1])) == 0


def test_crossings_are_seen_by_the_check_itself():
    assert crossings(np.array([0, 1j]), np.array([1 + 1j, 1])) == 2


@given(st.lists(st.complex_numbers(max_magnitude=4), min_size=1, max_size=30))
def test_close_pairs_are_those_of_comparing_all(points):
    expected = {(i, j) for i, j in itertools.combinations(range(len(points)), 2) if abs(points[i] - points[j]) < 0.9}
    first, second = close_pairs(np.array(points), 0.9)
    assert sorted(zip(first.tolist(), second.tolist(), strict=True)) == sorted(expected)


def random_shape(chance, longest):
    brackets = ""
    while not (20 < len(brackets) < longest and "(" in brackets):
        brackets = random_brackets(chance, chance.randint(2, 7))
    return shape(brackets)


@pytest.mark.parametrize("seed", range(20))
def test_random_structures_are_drawn_without_overlap(seed):
    assert_clear(random_shape(random.Random(seed), 600))


@pytest.mark.parametrize("seed", range(20))
def test_no_turns_make_a_drawing_overlap(seed):
    chance = random.Random(seed)
    drawn = random_shape(chance, 200)
    starts = [stack[0][0] for stack in stacks(drawn.pairs)]
    turns = {chance.choice(starts): Turn(chance.randint(-3, 3), chance.random() < 0.3) for _ in range(4)}
    assert_clear(drawn._replace(turns=tuple(turns.items())))


ODD = {
    "one base": ".",
    "no pair": "." * 40,
    "a pair alone": "()",
    "no hairpin loops": "(()(())())",
    "a comb": "(...)" * 60,
    "a spiral": "(." * 120 + "..." + ")" * 120,
    "a coil of stems": "(((....." * 40 + ")))" * 40,
    "a cloverleaf": "(((((((..((((........)))).(((((.......))))).....(((((.......)))))))))))).",
}


@pytest.mark.parametrize("name", ODD)
def test_odd_structures_are_drawn_without_overlap(name):
    assert_clear(shape(ODD[name]))


def test_the_outer_loop_is_a_line_and_stems_lie_at_multiples_of_45_degrees():
    brackets = "....." + ODD["a cloverleaf"] + "...((((..((....))...(((...)))..((....)).)))).........."
    drawn = shape(brackets)
    points = lay_out(drawn, Task()).points
    outer = [at for at in range(drawn.length) if not any(i < at < j for i, j in drawn.pairs)]
    assert np.allclose(points[outer].imag, 0)
    assert (np.diff(points[outer].real) > 0.99).all()
    eighths = np.angle([points[j] - points[i] for i, j in drawn.pairs]) / (np.pi / 4)
    assert np.allclose(eighths, eighths.round())
    assert len(set(eighths.round())) > 2


def test_a_layout_can_be_cancelled():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        lay_out(shape("((.......))."), Task(cancel=cancel))


@pytest.mark.parametrize("name", ["data/rfam-long.sto", "formats/ralee_RNaseP.stk"])
def test_large_families_are_drawn_without_overlap(shared, name):
    alignment = read(shared / name, notify=lambda _: None)
    outline = outline_of(alignment, alignment.structure, alignment.pseudoknots, Task(), ranges=False)
    found = lay_out(Shape(len(outline.columns), outline.stem_pairs), Task())
    assert not len(close_pairs(found.points, 0.85)[0])
    first, second = close_pairs(found.backbone, 0.71)
    assert (second - first <= 2).all()


def test_a_branch_that_reaches_back_past_its_foot_is_not_flipped_into_its_loop():
    drawn = shape("((..(" + "(((((((((...)))))))))" * 4 + ")..))")._replace(turns=((4, Turn(0, flipped=True)),))
    assert lay_out(drawn, Task()).turns[4] == Turn(0)
    assert_clear(drawn)
