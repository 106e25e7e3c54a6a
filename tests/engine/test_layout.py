import itertools
import random
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.api.files import read
from rnaeditor.engine.folding import vienna
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.structure.layout import Shape, cached_layout, drawn_columns, lay_out, shape_of
from rnaeditor.engine.structure.loop_layout import PAIR_WIDTH, close_pairs, loop_layout
from rnaeditor.model.errors import Cancelled


def shape(brackets):
    pairs, opened = [], {")": [], "]": []}
    for place, symbol in enumerate(brackets):
        if symbol in "([":
            opened[")" if symbol == "(" else "]"].append(place)
        elif symbol in opened:
            pairs.append((opened[symbol].pop(), place))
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


def assert_clear(drawn, points, backbone, knots=()):
    assert len(points) == drawn.length
    distances = np.abs(points[:, None] - points) + np.eye(len(points))
    assert distances.min() > 0.85
    rungs = points[np.array([pair for pair in drawn.pairs if pair not in knots], int).reshape(-1, 2)]
    assert np.allclose(np.abs(rungs[:, 0] - rungs[:, 1]), PAIR_WIDTH, atol=0.02)
    assert crossings(np.append(backbone[:-1], rungs[:, 0]), np.append(backbone[1:], rungs[:, 1])) == 0


def test_crossings_are_seen_by_the_check_itself():
    assert crossings(np.array([0, 1j]), np.array([1 + 1j, 1])) == 2


@given(st.lists(st.complex_numbers(max_magnitude=4), min_size=1, max_size=30))
def test_close_pairs_are_those_of_comparing_all(points):
    expected = {(i, j) for i, j in itertools.combinations(range(len(points)), 2) if abs(points[i] - points[j]) < 0.9}
    first, second = close_pairs(np.array(points), 0.9)
    assert sorted(zip(first.tolist(), second.tolist(), strict=True)) == sorted(expected)


@pytest.mark.parametrize("seed", range(40))
def test_random_structures_are_drawn_without_overlap(seed):
    chance, brackets = random.Random(seed), ""
    while not 20 < len(brackets) < 900:
        brackets = random_brackets(chance, chance.randint(2, 7))
    drawn = shape(brackets)
    assert_clear(drawn, *loop_layout(drawn.length, drawn.pairs, Task()))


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
    drawn = shape(ODD[name])
    found = lay_out(drawn, Task())
    assert_clear(drawn, found.points, found.backbone)
    assert cached_layout(drawn) is found


def test_the_shorter_of_two_crossing_helices_is_the_pseudoknot():
    drawn = shape("((((..[[..))))..]]")
    found = lay_out(drawn, Task())
    assert list(itertools.compress(drawn.pairs, found.is_knot)) == [(6, 17), (7, 16)]
    assert_clear(drawn, found.points, found.backbone, knots=[(6, 17), (7, 16)])


def test_rnapuzzler_draws_a_hairpin():
    drawn = shape("((((((.....))))))")
    points = np.array(vienna.call("layout", drawn.length, list(drawn.pairs), task=Task())) @ [1, 1j]
    assert np.allclose(lay_out(drawn, Task()).points * 25, points)


@pytest.mark.parametrize("fault", ["hangs", "heaps", "crosses", "is not a number"])
def test_a_bad_result_of_rnapuzzler_is_not_used(fault, monkeypatch):
    def call(name, length, pairs, *, task):
        if fault == "hangs" and length > 5:
            assert task.cancel.wait(30)
            raise Cancelled
        turn = (np.arange(length) + 0.5) * 2 * np.pi / (length + 1)
        eight = np.stack([110 * np.cos(turn), 50 * np.sin(2 * turn)], axis=1)
        return {"crosses": eight, "heaps": 0 * eight}.get(fault, np.nan * eight).tolist()

    monkeypatch.setattr(vienna, "call", call)
    clear_caches()
    drawn = shape("(((((......)))))")
    found = lay_out(drawn, Task())
    assert_clear(drawn, found.points, found.backbone)


def test_gap_rich_columns_are_left_out_unless_they_pair():
    pairs = ((1, 5),)
    columns = drawn_columns(np.array([1, 0.1, 0.49, 0.5, 0, 1, 0.2]), pairs)
    assert columns.tolist() == [0, 1, 3, 5]
    assert shape_of(columns, pairs) == Shape(4, ((1, 3),))


def test_a_layout_can_be_cancelled():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        lay_out(shape("((.......))."), Task(cancel=cancel))


@pytest.mark.parametrize("name", ["data/rfam-23S-seed.sto", "data/rfam-long.sto", "formats/ralee_RNaseP.stk"])
def test_large_families_are_drawn_without_overlap(shared, name):
    alignment = read(shared / name, notify=lambda _: None)
    drawn = shape_of(drawn_columns(ColumnCounts.of(alignment).occupancy, alignment.structure), alignment.structure)
    found = lay_out(drawn, Task())
    assert not len(close_pairs(found.points, 0.85)[0])
    first, second = close_pairs(found.backbone, 0.71)
    assert (second - first <= 2).all()
